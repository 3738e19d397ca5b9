//! The user guide: the pages and pictures of `docs/guide/`, compiled in.

use askama::Template;
use axum::{http::header, response::IntoResponse};
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};
use rust_embed::Embed;

use super::{Error, Frame, Link, Path, Result, Routes, Visit, render};

#[derive(Embed)]
#[folder = "docs/guide/"]
struct Files;

pub fn routes() -> Routes {
    Routes::new().get("/guide", page).get("/guide/images/{*picture}", picture)
}

#[derive(Template)]
#[template(path = "guide.html")]
struct GuidePage {
    frame: Frame,
    contents: Vec<Link>,
    body: String,
}

async fn page(visit: Visit) -> Result {
    let file = Files::get(&format!("{}.md", visit.lang.code())).ok_or(Error::NotFound)?;
    let (contents, body) = to_html(&String::from_utf8_lossy(&file.data));
    render(&GuidePage { frame: visit.frame(visit.t("guide-title")), contents, body })
}

async fn picture(Path(name): Path<String>) -> Result {
    let file = Files::get(&format!("images/{name}")).filter(|_| name.ends_with(".png")).ok_or(Error::NotFound)?;
    let headers = [(header::CONTENT_TYPE, "image/png"), (header::CACHE_CONTROL, "private, max-age=3600")];
    Ok((headers, file.data).into_response())
}

/// Links to the sections, and all the text after the title, which the page has already.
fn to_html(markdown: &str) -> (Vec<Link>, String) {
    let within_title = |event: &Event<'_>| !matches!(event, Event::End(TagEnd::Heading(HeadingLevel::H1)));
    let mut events: Vec<Event<'_>> =
        Parser::new_ext(markdown, Options::ENABLE_TABLES).skip_while(within_title).skip(1).collect();
    let (mut contents, mut open_heading) = (Vec::new(), None);
    for event in &mut events {
        match event {
            Event::Start(Tag::Heading { level: HeadingLevel::H2, id, .. }) => {
                let anchor = format!("section-{}", contents.len() + 1);
                open_heading = Some(format!("#{anchor}"));
                *id = Some(anchor.into());
            }
            Event::Text(text) => contents.extend(open_heading.take().map(|href| Link::new(text.to_string(), href))),
            Event::Start(Tag::Image { dest_url, .. }) => *dest_url = format!("/guide/{dest_url}").into(),
            _ => {}
        }
    }
    let mut body = String::new();
    html::push_html(&mut body, events.into_iter());
    (contents, body)
}
