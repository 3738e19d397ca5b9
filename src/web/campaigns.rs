//! A source's measurement campaigns, as a part of a page.

use askama::Template;

use super::{Urls, YearVisit};
use crate::{
    inventory::{Campaign, Id, Row, Source, YearData},
    text::Lang,
};

#[derive(Template)]
#[template(path = "inventory/campaigns.html")]
pub struct CampaignList {
    lang: Lang,
    urls: Urls,
    can_edit: bool,
    source: Id<Source>,
    campaigns: Vec<Row<Campaign>>,
}

impl CampaignList {
    pub fn new(at: &YearVisit, year: &YearData, source: Id<Source>) -> CampaignList {
        let campaigns = year.campaigns_of(source).into_iter().cloned().collect();
        CampaignList { lang: at.lang, urls: at.urls.clone(), can_edit: at.can_edit(), source, campaigns }
    }
}
