//! The inventory report, as a page that prints and as a Word file.

use askama::Template;
use axum::extract::State;

use super::{Language, TableView, making::Scope};
use crate::{
    calc::Line,
    exchange::report::{
        Subject, Table,
        appendix::{self, Block, SourceWorkings},
        document::Document,
    },
    text::Lang,
    web::{AppState, Frame, Query, Result, Routes, Urls, YearVisit, mathml, render},
};

pub fn routes() -> Routes {
    Routes::new()
        .get("/e/{enterprise}/{year}/reports/report", page)
        .get("/e/{enterprise}/{year}/reports/report.docx", word)
}

/// It stands outside the application's layout, so that what is on screen is what prints.
#[derive(Template)]
#[template(path = "reports/report.html")]
struct ReportPage<'a> {
    frame: Frame,
    urls: Urls,
    subject: &'a Subject,
    document: Document,
}

impl ReportPage<'_> {
    fn view<'t>(&self, table: &'t Table) -> TableView<'t> {
        TableView { table, lang: self.subject.lang, urls: None }
    }

    fn workings(&self) -> impl Iterator<Item = SourceWorkings> {
        appendix::workings(self.subject)
    }

    fn equation(&self, line: &Line) -> String {
        mathml::equation(line, true, self.subject.lang)
    }

    fn citation(&self, line: &Line) -> String {
        appendix::citation(line, self.subject.lang)
    }

    fn other_lang(&self) -> Lang {
        self.subject.lang.pick(Lang::En, Lang::Ru)
    }
}

async fn page(State(state): State<AppState>, at: YearVisit, Query(asked): Query<Language>) -> Result {
    let (frame, urls) = (at.report_frame(at.t("report-title")), at.urls.clone());
    let page = move |subject: &Subject| render(&ReportPage { frame, urls, subject, document: Document::of(subject) });
    asked.order(&at).make(&state, Scope::Report, page).await
}

async fn word(State(state): State<AppState>, at: YearVisit, Query(asked): Query<Language>) -> Result {
    asked.order(&at).report(&state).await
}
