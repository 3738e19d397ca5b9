//! Adding a process to a source starts from what the user has.

use axum::extract::State;

use super::{
    list::{ListPage, Listing},
    reference_url,
};
use crate::{
    calc::{Method, join_path},
    inventory::{Id, Process, Role, Rules, Source, YearData, records::process::PART_METHODS},
    methods::catalog::Start,
    text::Search,
    web::{
        AppState, Error, Link, Path, Posted, Query, Result, YearVisit, method_form::PREFIX, render, search::Words,
        sources::ById,
    },
};

pub(super) async fn page(
    State(state): State<AppState>,
    at: YearVisit,
    Path(ById { id }): Path<ById<Source>>,
    Query(words): Query<Words>,
) -> Result {
    at.require(Role::Engineer)?;
    let (year, search) = (at.data(&state).await?, words.search());
    let source = year.sources.get(id).ok_or(Error::NotFound)?;
    let links = |start: Start| {
        (form_url(&at, &year, id, start, &search), Link::new(at.t("methods-about"), reference_url(start.method())))
    };
    render(&ListPage {
        frame: at
            .frame(at.t("source-add-process"), "sources")
            .crumb(at.t("tab-sources"), at.urls.page("sources"))
            .crumb(source.data.title(&year), at.urls.source(id)),
        lead: at.t("methods-pick-lead"),
        tabs: Vec::new(),
        listing: Listing::new(Start::all(), &search, Some(at.enterprise.country), at.lang, &links),
        typed: words.q,
    })
}

fn form_url(at: &YearVisit, year: &YearData, source: Id<Source>, start: Start, search: &Search) -> String {
    let method = start.method();
    let mut query = vec![("source_id".to_owned(), source.to_string()), ("method".to_owned(), method.id.to_owned())];
    match start {
        Start::Kiln => return at.urls.page(&format!("kilns/new?source_id={source}")),
        Start::Measured { .. } => query.push(("name".to_owned(), start.title(at.lang))),
        Start::Method(_) => {
            query.extend(whole_for(method, source, year).map(|id| ("parent_id".to_owned(), id.to_string())))
        }
    }
    query.extend(start.presets(search).into_iter().map(|(name, value)| (join_path(PREFIX, name), value)));
    at.urls.create("processes", &Posted(query).encode())
}

/// A gas balance or a start-up belongs to the source's kiln or dryer, where there is just one that lacks it.
fn whole_for(method: &Method, source: Id<Source>, year: &YearData) -> Option<Id<Process>> {
    let mut lacking = year
        .processes_of(source)
        .filter(|process| process.is_measured() && year.parts_of(process.id).all(|part| part.method != method.id));
    let whole = lacking.next().filter(|_| PART_METHODS.contains(&method.id) && lacking.next().is_none())?;
    Some(whole.id)
}
