//! What management reads: the dashboard of an enterprise and of a holding, permits, plans and the printed summary.

mod attention;
mod charts;
mod grid;
mod holding;
mod page;
mod permits;
mod plans;
mod producers;
mod words;

use std::sync::Arc;

use askama::Template;
use chrono::{Local, NaiveDate};

pub use grid::Cell;
pub use words::{key_name, percent};

use super::{AppState, Error, Link, Result, Routes, Urls, YearVisit};
use crate::{
    inventory::{
        EnterpriseId, Year,
        standing::{Standing, Summary},
    },
    store::summaries,
    text::Lang,
};

pub const TAB: &str = "dashboard";
/// The pages under the tab: the end of the address, which also names the label.
const SECTIONS: [&str; 4] = [TAB, "permits", "plans", "scenarios"];

pub fn routes() -> Routes {
    page::routes().merge(permits::routes()).merge(plans::routes()).merge(holding::routes())
}

fn today() -> NaiveDate {
    Local::now().date_naive()
}

/// The summaries of all an enterprise's years, oldest first.
struct Years(Vec<Arc<Summary>>);

impl Years {
    async fn load(state: &AppState, at: &YearVisit) -> Result<Years> {
        Ok(Years(summaries::of_enterprise(&mut *state.conn().await?, at.enterprise.id).await?))
    }

    fn standing(&self, at: &YearVisit) -> Result<Standing<'_>> {
        let years: Vec<&Summary> = self.0.iter().map(Arc::as_ref).collect();
        let shown = years.iter().find(|summary| summary.head.id == at.head.id).ok_or(Error::NotFound)?;
        Ok(Standing { country: at.enterprise.country, today: today(), shown, years })
    }
}

/// What turns a standing into words and links.
struct View<'a> {
    standing: &'a Standing<'a>,
    enterprise: EnterpriseId,
    urls: Urls,
    lang: Lang,
}

impl<'a> View<'a> {
    fn new(standing: &'a Standing<'a>, enterprise: EnterpriseId, lang: Lang) -> View<'a> {
        View { standing, enterprise, urls: Urls::new(enterprise, standing.shown.head.year), lang }
    }

    fn urls_of(&self, year: Year) -> Urls {
        Urls::new(self.enterprise, year)
    }
}

#[derive(Template)]
#[template(path = "dashboard/sections.html")]
pub struct Sections {
    label: String,
    links: Vec<Link>,
}

impl Sections {
    pub fn new(at: &YearVisit, current: &str) -> Sections {
        let link = |name: &&str| {
            Link::new(at.t(&format!("dashboard-section-{name}")), at.urls.page(name)).current(*name == current)
        };
        Sections { label: at.t("tab-dashboard"), links: SECTIONS.iter().map(link).collect() }
    }
}
