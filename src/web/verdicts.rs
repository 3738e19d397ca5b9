//! A stack's concentrations beside their limits.

use askama::Template;

use super::{Figure, Link, Tone, Urls, figures::Remark};
use crate::{
    inventory::{Id, Inventory, KeyCompliance, Measurement, Source, StackCompliance, YearData, to_json},
    norms::Verdict,
    text::{Lang, Message},
};

#[derive(Template)]
#[template(path = "inventory/verdicts.html")]
pub struct VerdictTable {
    lang: Lang,
    /// The table and edition that the limits come from.
    basis: String,
    rows: Vec<VerdictRow>,
    remarks: Vec<Remark>,
    sufficient: bool,
    missing_evidence: Vec<String>,
}

struct VerdictRow {
    key: &'static str,
    label: String,
    unit: &'static str,
    mean: Figure,
    highest: Figure,
    limit: Figure,
    /// The highest as a percentage of the limit.
    share: Figure,
    verdict: Badge,
    found_in: Option<Link>,
    notes: Vec<String>,
}

pub struct Badge {
    pub tone: Tone,
    pub text: String,
}

/// A stack's verdicts in one line.
pub struct StackBadges {
    pub link: Link,
    pub badges: Vec<Badge>,
}

pub fn tone(verdict: Verdict) -> Tone {
    match verdict {
        Verdict::Complies => Tone::Ok,
        Verdict::Near => Tone::Near,
        Verdict::Exceeds => Tone::Bad,
        Verdict::NotMeasured => Tone::Unknown,
    }
}

/// Compliance that rests on too little evidence says so, and does not look like compliance.
pub fn badge(verdict: Verdict, sufficient_evidence: bool, lang: Lang) -> Badge {
    match verdict {
        Verdict::Complies if !sufficient_evidence => {
            Badge { tone: Tone::Unknown, text: lang.t("verdicts-complies-unproven") }
        }
        _ => Badge { tone: tone(verdict), text: lang.text(&verdict.label()) },
    }
}

/// Until a kiln's data and fuel are known there is no limit to compare with, whatever was measured.
fn key_badge(key: &KeyCompliance, lang: Lang) -> Badge {
    match key.limit {
        None => Badge { tone: Tone::Unknown, text: lang.t("verdicts-no-limit") },
        Some(_) => badge(key.assessment.verdict, key.sufficient, lang),
    }
}

pub fn stack_badges(stack: &StackCompliance, year: &YearData, urls: &Urls, lang: Lang) -> StackBadges {
    let of_verdict = |(verdict, proven): (Verdict, bool)| -> Option<Badge> {
        let is_such = |key: &&KeyCompliance| key.assessment.verdict == verdict && key.is_unproven() != proven;
        let keys: Vec<&KeyCompliance> = stack.keys.iter().filter(is_such).collect();
        let named: Vec<String> = keys.iter().map(|key| lang.text(&key.key.label())).collect();
        let which =
            if verdict == Verdict::Exceeds && keys.len() <= 2 { named.join(", ") } else { keys.len().to_string() };
        let badge = key_badge(keys.iter().max_by_key(|key| key.limit.is_some())?, lang);
        Some(Badge { text: format!("{}: {which}", badge.text), ..badge })
    };
    let no_data = stack.without_data.first().map(|_| Badge { tone: Tone::Near, text: lang.t("kiln-data-badge") });
    let names: Vec<String> = stack.kilns.iter().map(|kiln| year.process_title(*kiln)).collect();
    StackBadges {
        link: Link::new(names.join(" + "), stack.kilns.first().map(|kiln| urls.process(*kiln)).unwrap_or_default()),
        badges: [
            (Verdict::Exceeds, true),
            (Verdict::Near, true),
            (Verdict::NotMeasured, true),
            (Verdict::Complies, false),
            (Verdict::Complies, true),
        ]
        .into_iter()
        .filter_map(of_verdict)
        .chain(no_data)
        .collect(),
    }
}

impl VerdictTable {
    pub fn new(stack: &StackCompliance, inventory: &Inventory, urls: &Urls, lang: Lang) -> VerdictTable {
        let year = &inventory.data;
        let remark =
            |tone: Tone, message: Message, link: Option<Link>| Remark { tone, text: lang.text(&message), link };
        let no_fuel = stack.without_fuel.iter().map(|kiln| {
            let link = Link::new(year.process_title(*kiln), format!("{}#fuels", urls.process(*kiln)));
            remark(Tone::Near, "verdicts-no-fuel".into(), Some(link))
        });
        let no_data = stack.without_data.iter().filter_map(|kiln| year.processes.get(*kiln)).map(|kiln| {
            let product = to_json(&kiln.kiln_product());
            let query = format!("process_id={}&product={}", kiln.id, product.as_str().unwrap_or_default());
            let link = Link::new(lang.t("kiln-data-enter"), urls.create("kilns", &query));
            remark(Tone::Near, Message::new("kiln-data-owed").with("kiln", &kiln.name), Some(link))
        });
        let exceeds =
            (stack.verdict() == Verdict::Exceeds).then(|| remark(Tone::Bad, "verdicts-plan-required".into(), None));
        let missing = stack.missing_evidence();
        VerdictTable {
            lang,
            basis: lang.text(&stack.basis(year)),
            rows: stack.keys.iter().map(|key| row(key, stack, inventory, urls, lang)).collect(),
            remarks: no_data.chain(no_fuel).chain(exceeds).collect(),
            sufficient: missing.is_empty(),
            missing_evidence: missing.iter().map(|message| lang.text(message)).collect(),
        }
    }
}

fn row(key: &KeyCompliance, stack: &StackCompliance, inventory: &Inventory, urls: &Urls, lang: Lang) -> VerdictRow {
    let assessment = &key.assessment;
    let working = |prefix: &str| -> Option<String> {
        let result = inventory.results.process(*stack.kilns.first()?)?;
        let codes = [key.key.pollutant()].into_iter().chain(key.key.members());
        let names: Vec<String> =
            codes.map(|code| format!("{prefix}_{code}")).filter(|name| result.value(name).is_some()).collect();
        (!names.is_empty()).then(|| urls.working(result.id, &names.join(",")))
    };
    let measured = |value: Option<f64>, href: Option<String>| -> Figure {
        let figure = value.map_or_else(Figure::not_applicable, |value| Figure::number(value, lang).linked(href));
        if assessment.below_detection { figure.prefixed("<\u{a0}") } else { figure }
    };
    let found = key.found_in.map(|found| found_in(found, stack.source, urls, lang));
    // With an archive beside campaigns, the highest of both need not be the one that the mass was worked out from.
    let origin =
        found.as_ref().filter(|_| inventory.data.archive_of(stack.source).is_some()).map(|link| link.href.clone());
    let share = assessment.highest.zip(key.limit_value()).map(|(highest, limit)| 100.0 * highest / limit);
    VerdictRow {
        key: key.key.code(),
        label: lang.text(&key.key.label()),
        unit: key.key.unit().get(lang),
        mean: measured(assessment.mean, working("c10_mean")),
        highest: measured(assessment.highest, origin.or_else(|| working("c10_max"))),
        limit: Figure::maybe(key.limit_value(), lang),
        share: share.map_or_else(Figure::not_applicable, |share| Figure::number((share * 10.0).round() / 10.0, lang)),
        verdict: key_badge(key, lang),
        found_in: found,
        notes: key.grounds(stack).iter().map(|message| lang.text(message)).collect(),
    }
}

/// The test or the monitor's period that decided a verdict.
pub fn found_in(found: Measurement, source: Id<Source>, urls: &Urls, lang: Lang) -> Link {
    let href = match found {
        Measurement::Test { campaign, index, .. } => format!("{}#test-{}", urls.campaign(campaign), index + 1),
        Measurement::Period { start } => urls.archive(source, Some(start.date())),
    };
    Link::new(lang.text(&found.label()), href)
}
