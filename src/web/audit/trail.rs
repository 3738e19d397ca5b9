//! Entries of the audit trail, as a part of a page.

use askama::Template;
use chrono::Local;
use sqlx::PgConnection;

use super::words;
use crate::{
    exchange::report::{Cell, Column, Table},
    inventory::{Difference, RecordKind, YearHead},
    store::trail::{self, Filter, Logged, Names},
    text::Lang,
    web::{AppState, Link, Result, Urls, YearVisit},
};

const ON_A_RECORDS_PAGE: usize = 8;
/// An entry with more changes than this is folded.
const SHORT: usize = 4;

#[derive(Template)]
#[template(path = "audit/entries.html")]
pub struct Entries {
    lang: Lang,
    entries: Vec<Entry>,
    pub total: usize,
}

struct Entry {
    time: String,
    user: String,
    action: String,
    kind: String,
    object: String,
    /// The whole trail of this object.
    href: Option<String>,
    /// Named where entries of several years are mixed.
    year: Option<String>,
    /// Whether an empty side of a change means an empty field.
    is_edit: bool,
    changes: Vec<Difference>,
}

/// A record's latest changes.
#[derive(Template)]
#[template(path = "audit/trail.html")]
pub struct Trail {
    lang: Lang,
    entries: Entries,
    all: Link,
}

impl Entries {
    pub async fn load(
        conn: &mut PgConnection,
        filter: &Filter,
        (limit, offset): (usize, usize),
        years: &[YearHead],
        lang: Lang,
    ) -> Result<Entries> {
        let logged = trail::list(conn, filter, limit, offset).await?;
        let names = match filter.enterprise {
            Some(enterprise) => trail::names(conn, enterprise, &logged).await?,
            None => Names::new(),
        };
        let total = logged.first().map_or(0, |entry| entry.total as usize);
        let entry = |entry: Logged| {
            let head = years.iter().find(|head| Some(head.id.0) == entry.year_id);
            let page = head.or(years.last().filter(|_| entry.year_id.is_none())).zip(filter.enterprise);
            let href = page
                .zip(RecordKind::named(&entry.kind))
                .map(|((head, enterprise), kind)| address(&Urls::new(enterprise, head.year), kind, entry.object_id));
            Entry {
                time: lang.date_time(entry.at.with_timezone(&Local).naive_local()),
                action: words::action(&entry.action, lang),
                kind: words::kind(&entry.kind, lang),
                year: head.filter(|_| filter.year.is_none()).map(|head| head.year.to_string()),
                is_edit: entry.action == "update",
                changes: words::changes(&entry, &names, lang),
                user: entry.user,
                object: entry.object,
                href,
            }
        };
        Ok(Entries { lang, entries: logged.into_iter().map(entry).collect(), total })
    }

    /// A row for each changed field.
    pub fn into_table(self) -> Table {
        let lang = self.lang;
        let headings = [
            "audit-when",
            "audit-filter-user",
            "audit-action",
            "audit-filter-kind",
            "audit-object",
            "column-field",
            "column-old",
            "column-new",
        ];
        let mut table = Table::new(String::new(), headings.map(|key| Column::text(key, lang)).to_vec());
        table.warnings.extend(
            (self.entries.len() < self.total).then(|| lang.t_with("table-cut-short", "count", self.entries.len())),
        );
        for entry in self.entries {
            let object = [entry.object].into_iter().chain(entry.year).collect::<Vec<_>>().join(", ");
            let lead = [entry.time, entry.user, entry.action, entry.kind, object];
            let changes = entry.changes.into_iter().map(|change| [Some(change.label), change.old, change.new]);
            let mut changes: Vec<[Option<String>; 3]> = changes.collect();
            changes.resize(changes.len().max(1), Default::default());
            for change in changes {
                table.push(lead.iter().cloned().chain(change.map(Option::unwrap_or_default)).map(Cell::text).collect());
            }
        }
        table
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}

impl Entry {
    fn is_folded(&self) -> bool {
        self.changes.len() > SHORT
    }
}

impl Trail {
    pub async fn of(state: &AppState, at: &YearVisit, kind: &RecordKind, id: i64) -> Result<Trail> {
        let filter = Filter {
            enterprise: Some(at.enterprise.id),
            year: (!kind.belongs_to_enterprise()).then_some(at.head.id),
            about: Some((kind.name.to_owned(), id)),
            ..Filter::default()
        };
        let entries =
            Entries::load(&mut *state.conn().await?, &filter, (ON_A_RECORDS_PAGE, 0), &at.years, at.lang).await?;
        let all = Link::new(at.lang.t_with("audit-all", "count", entries.total), address(&at.urls, kind, id));
        Ok(Trail { lang: at.lang, entries, all })
    }
}

fn address(urls: &Urls, kind: &RecordKind, id: i64) -> String {
    let years = if kind.belongs_to_enterprise() { "&years=all" } else { "" };
    urls.page(&format!("audit?about={}.{id}{years}", kind.name))
}
