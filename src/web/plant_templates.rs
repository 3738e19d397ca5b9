//! Starting a year from the typical sources of a kind of plant.

use askama::Template;
use axum::extract::State;
use serde::Deserialize;

use super::{AppState, Error, Frame, Path, Posted, Result, Routes, Urls, YearVisit, form::Problem, render, render_as};
use crate::{
    inventory::{PlannedSource, PlantTemplate, Process, Role, SourceKind, YearData},
    store::year_setup,
    text::Message,
};

const CHOSEN: &str = "source";

pub fn routes() -> Routes {
    Routes::new()
        .get("/e/{enterprise}/{year}/templates", list)
        .get("/e/{enterprise}/{year}/templates/{template}", preview)
        .post("/e/{enterprise}/{year}/templates/{template}", apply)
}

#[derive(Deserialize)]
pub struct ByTemplate {
    pub template: String,
}

#[derive(Template)]
#[template(path = "inventory/templates.html")]
struct ListPage {
    frame: Frame,
    urls: Urls,
    /// Each with its count of sources.
    templates: Vec<(&'static PlantTemplate, usize)>,
}

#[derive(Template)]
#[template(path = "inventory/template.html")]
struct PreviewPage {
    frame: Frame,
    about: String,
    cancel: String,
    problems: Vec<Problem>,
    shops: Vec<(String, Vec<SourceRow>)>,
}

struct SourceRow {
    index: usize,
    name: String,
    kind: String,
    ticked: bool,
    exists: bool,
    /// Each with its method.
    processes: Vec<(String, String)>,
}

fn frame(at: &YearVisit, title: &str) -> Frame {
    at.frame(title, "sources").crumb(at.t("tab-sources"), at.urls.page("sources"))
}

async fn list(at: YearVisit) -> Result {
    at.require(Role::Engineer)?;
    let counted = |template: &'static PlantTemplate| (template, template.sources(at.enterprise.country, at.lang).len());
    render(&ListPage {
        frame: frame(&at, &at.t("templates-title")),
        urls: at.urls.clone(),
        templates: PlantTemplate::all().iter().map(counted).collect(),
    })
}

async fn preview(State(state): State<AppState>, at: YearVisit, Path(target): Path<ByTemplate>) -> Result {
    at.require(Role::Engineer)?;
    let template = PlantTemplate::find(&target.template).ok_or(Error::NotFound)?;
    let year = at.data(&state).await?;
    render(&page(&at, &year, template, &|source| !source.exists_in(&year)))
}

async fn apply(State(state): State<AppState>, at: YearVisit, Path(target): Path<ByTemplate>, posted: Posted) -> Result {
    let template = PlantTemplate::find(&target.template).ok_or(Error::NotFound)?;
    let is_chosen = |source: &PlannedSource| posted.all(CHOSEN).any(|index| index == source.index.to_string());
    let mut chosen = template.sources(at.enterprise.country, at.lang);
    chosen.retain(is_chosen);
    let saved = year_setup::add_planned(&mut *state.conn().await?, &at.actor, at.head.id, chosen, at.lang).await;
    match saved.map_err(Error::from) {
        Ok(added) => {
            Ok(at.redirect(&at.urls.page("sources"), Message::new("templates-done").with("count", added.len())))
        }
        Err(error @ (Error::Refused(_) | Error::Frozen)) => {
            let problems = vec![Problem { field: None, text: at.lang.text(&error.message()) }];
            render_as(
                error.status(),
                &PreviewPage { problems, ..page(&at, &at.data(&state).await?, template, &is_chosen) },
            )
        }
        Err(other) => Err(other),
    }
}

fn page(
    at: &YearVisit,
    year: &YearData,
    template: &'static PlantTemplate,
    ticked: &dyn Fn(&PlannedSource) -> bool,
) -> PreviewPage {
    let lang = at.lang;
    let described = |process: &Process| {
        let method =
            process.method().map(|method| format!("{} · {}", method.title(lang), method.regulation().name(lang)));
        (process.name.clone(), method.unwrap_or_default())
    };
    let row = |source: &PlannedSource| SourceRow {
        index: source.index,
        name: source.name.get(lang).to_owned(),
        kind: lang.t(if source.kind == SourceKind::Stack {
            "record-source-kind-stack"
        } else {
            "record-source-kind-fugitive"
        }),
        ticked: ticked(source),
        exists: source.exists_in(year),
        processes: source
            .processes
            .iter()
            .flat_map(|(whole, parts)| [whole].into_iter().chain(parts))
            .map(described)
            .collect(),
    };
    let sources = template.sources(at.enterprise.country, lang);
    let shops = sources.chunk_by(|a, b| a.shop == b.shop);
    PreviewPage {
        frame: frame(at, template.name.get(lang)).crumb(at.t("templates-title"), at.urls.page("templates")),
        about: template.about.get(lang).to_owned(),
        cancel: at.urls.page("templates"),
        problems: Vec::new(),
        shops: shops.map(|sources| (sources[0].shop.get(lang).to_owned(), sources.iter().map(row).collect())).collect(),
    }
}
