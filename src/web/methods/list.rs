//! The methods by regulation, under a search box.

use askama::Template;

use super::{calculator_url, reference_url};
use crate::{
    calc::Country,
    methods::catalog::{self, Start},
    text::{Lang, Search},
    web::{Frame, Link, Query, Result, Visit, reference, render, search::Words},
};

#[derive(Template)]
#[template(path = "methods/list.html")]
pub(super) struct ListPage {
    pub frame: Frame,
    pub lead: String,
    pub tabs: Vec<Link>,
    pub typed: String,
    pub listing: Listing,
}

pub(super) struct Listing {
    groups: Vec<Group>,
    partly: bool,
}

struct Group {
    code: &'static str,
    name: String,
    about: String,
    /// It is the regulation of the enterprise's country.
    own: bool,
    entries: Vec<Entry>,
}

struct Entry {
    link: Link,
    method: &'static str,
    keywords: String,
    aside: Link,
}

impl Listing {
    /// `links` gives where an entry leads, and a lesser link to put beside it.
    pub fn new(
        starts: impl Iterator<Item = Start>,
        search: &Search,
        country: Option<Country>,
        lang: Lang,
        links: &dyn Fn(Start) -> (String, Link),
    ) -> Listing {
        let found = catalog::find(starts, search, country);
        let entry = |start: Start| -> Entry {
            let (href, aside) = links(start);
            let link = Link::new(start.title(lang), href);
            Entry { link, method: start.method().id, keywords: start.keywords(lang), aside }
        };
        let groups = found.groups.into_iter().map(|(regulation, starts)| Group {
            code: regulation.code(),
            name: regulation.name(lang),
            about: regulation.about(lang),
            own: country.map(Country::regulation) == Some(regulation),
            entries: starts.into_iter().map(entry).collect(),
        });
        Listing { groups: groups.collect(), partly: found.partly }
    }
}

pub(super) async fn page(visit: Visit, Query(words): Query<Words>) -> Result {
    let links = |start: Start| {
        (reference_url(start.method()), Link::new(visit.t("methods-calculator"), calculator_url(start.method())))
    };
    render(&ListPage {
        frame: visit.frame(visit.t("reference-methods")),
        lead: visit.t("methods-lead"),
        tabs: reference::tabs("methods", visit.lang),
        listing: Listing::new(Start::methods(), &words.search(), None, visit.lang, &links),
        typed: words.q,
    })
}
