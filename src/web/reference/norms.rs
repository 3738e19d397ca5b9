//! The limits of Appendix В, row for row as the verdicts read them.

use askama::Template;

use crate::{
    norms::{self, ListedLimit},
    text::Message,
    web::{Figure, Frame, Link, Result, Visit, render},
};

#[derive(Template)]
#[template(path = "reference/norms.html")]
struct NormsPage {
    frame: Frame,
    tabs: Vec<Link>,
    edition: String,
    rules: Vec<String>,
    tables: Vec<(String, Vec<LimitRow>)>,
}

struct LimitRow {
    /// Only on the first row of a substance.
    label: Option<String>,
    limit: Figure,
    unit: &'static str,
    conditions: String,
    ruling: Option<String>,
}

pub(super) async fn page(visit: Visit) -> Result {
    let lang = visit.lang;
    let row = |(index, limit): (usize, &ListedLimit)| -> LimitRow {
        let conditions: Vec<String> = limit.conditions.iter().map(|condition| lang.text(condition)).collect();
        LimitRow {
            label: (index == 0).then(|| lang.text(&limit.key.label())),
            limit: Figure::typed(Some(limit.value), lang),
            unit: limit.key.unit().get(lang),
            conditions: match (conditions.is_empty(), index) {
                (true, 0) => lang.t("norms-why-any"),
                (true, _) => lang.t("reference-norms-otherwise"),
                (false, _) => conditions.join("; "),
            },
            ruling: limit.ruling.as_ref().map(|ruling| lang.text(ruling)),
        }
    };
    let limits = norms::listed();
    let table = |limits: &[ListedLimit]| {
        let by_key = limits.chunk_by(|a, b| a.key == b.key).flat_map(|rows| rows.iter().enumerate().map(row));
        (lang.text(&limits[0].table.label()), by_key.collect())
    };
    let rules = [
        Message::new("reference-norms-rule-table"),
        Message::new("reference-norms-rule-row"),
        Message::new("reference-norms-rule-stack"),
        Message::new("reference-norms-rule-verdict").with("near", 100.0 * norms::NEAR_SHARE),
        Message::new("reference-norms-rule-evidence")
            .with("share", 100.0 * norms::MIN_MONITOR_SHARE)
            .with("tests", norms::MIN_TESTS)
            .with("minutes", norms::MIN_TEST_MINUTES),
    ];
    render(&NormsPage {
        frame: visit.frame(visit.t("reference-norms")),
        tabs: super::tabs("norms", lang),
        edition: norms::edition().get(lang).to_owned(),
        rules: rules.iter().map(|rule| lang.text(rule)).collect(),
        tables: limits.chunk_by(|a, b| a.table == b.table).map(table).collect(),
    })
}
