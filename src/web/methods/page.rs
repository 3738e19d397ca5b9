//! A method's reference page, made from its declaration.

use askama::Template;

use super::{ByMethod, citation};
use crate::{
    calc::{Cleaning, Input, Kind, Line, Method, Origin, Range, Standing, Symbol},
    methods::reference::Reference,
    text::Lang,
    web::{
        Frame, Link, Path, Result, Visit, mathml,
        reference::tables::{self, table_link},
        render,
        working::WorkingLine,
    },
};

/// Ranges that are open at the top end far above this.
const UNBOUNDED: f64 = 1e9;

#[derive(Template)]
#[template(path = "methods/page.html")]
struct MethodPage {
    frame: Frame,
    lang: Lang,
    method: &'static Method,
    citation: String,
    remarks: Vec<String>,
    formulas: Vec<WorkingLine>,
    /// Those that the formulas have.
    standings: Vec<Standing>,
    /// Some symbols carry the number of a list's element.
    has_lists: bool,
    coefficients: Vec<WorkingLine>,
    inputs: Vec<InputRow>,
    tables: Vec<TableEntry>,
}

struct InputRow {
    /// Its path in `calc` and the API: `fuels[].rate`.
    path: String,
    nested: bool,
    label: String,
    help: Option<String>,
    /// MathML.
    symbol: String,
    unit: &'static str,
    /// Its range or kind, and its default.
    allowed: Vec<String>,
    /// Labels, with their keys.
    choices: Vec<(String, &'static str)>,
    tables: Vec<Link>,
}

struct TableEntry {
    link: Link,
    notes: Vec<String>,
}

pub(super) async fn page(visit: Visit, Path(target): Path<ByMethod>) -> Result {
    let (method, lang) = (target.find()?, visit.lang);
    let reference = Reference::of(method);
    // The lines come from several runs, so their own ids repeat.
    let mut lines = (0..)
        .zip(reference.formulas.iter().chain(reference.terms.iter().filter(is_looked_up)))
        .map(|(id, line)| WorkingLine { id, ..WorkingLine::new(line, false, lang) });
    let formulas: Vec<WorkingLine> = lines.by_ref().take(reference.formulas.len()).collect();
    let coefficients = lines.zip(reference.terms.iter().filter(is_looked_up)).map(|(shown, line)| match &line.origin {
        Origin::Table(table) => {
            WorkingLine { source: lang.text(&table.citation), href: Some(format!("/tables/{}", table.id)), ..shown }
        }
        _ => shown,
    });
    let has_standing = |standing: &Standing| formulas.iter().any(|line| line.standing == Some(*standing));
    let mut inputs = Vec::new();
    add_inputs(method, method.inputs(), "", lang, &mut inputs);
    render(&MethodPage {
        frame: visit.frame(method.title(lang)).crumb(lang.t("reference-methods"), "/methods"),
        lang,
        method,
        citation: citation(method, lang),
        remarks: remarks(&reference, lang),
        standings: [Standing::Printed, Standing::Rebuilt, Standing::Added].into_iter().filter(has_standing).collect(),
        has_lists: reference.terms.iter().any(|line| !line.place.is_empty()),
        coefficients: coefficients.collect(),
        formulas,
        inputs,
        tables: reference
            .tables
            .iter()
            .map(|table| TableEntry { link: table_link(table, lang), notes: tables::notes(table, lang) })
            .collect(),
    })
}

fn is_looked_up(line: &&Line) -> bool {
    matches!(line.origin, Origin::Table(_))
}

/// The rules that hold for the whole method, and the rulings on inputs, which have no formula to stand beside.
fn remarks(reference: &Reference, lang: Lang) -> Vec<String> {
    let method = reference.method;
    let rules = [(method.burst, "methods-burst"), (method.cleaning == Cleaning::Included, "methods-after-cleaning")];
    let on_inputs =
        reference.notes().into_iter().filter(|(line, _)| line.expression().is_none() && !is_looked_up(line));
    let rules = rules.into_iter().filter(|(holds, _)| *holds).map(|(_, key)| lang.t(key));
    rules.chain(on_inputs.map(|(line, note)| format!("{}: {}", line.title(lang), lang.text(note)))).collect()
}

fn add_inputs(method: &Method, inputs: &[&'static Input], parent: &str, lang: Lang, rows: &mut Vec<InputRow>) {
    for input in inputs.iter().copied() {
        let path = format!("{parent}{}", input.name);
        let choices = input.choices().iter().map(|choice| (choice.label.get(lang).to_owned(), choice.key));
        rows.push(InputRow {
            path: path.clone(),
            nested: !parent.is_empty(),
            label: method.labels().label(input, lang),
            help: method.labels().help(input, lang),
            symbol: if input.symbol.is_empty() { String::new() } else { mathml::lone(&Symbol::parse(input.symbol)) },
            unit: input.unit.get(lang),
            allowed: allowed(input, lang),
            choices: choices.collect(),
            tables: match input.kind {
                Kind::Rows(tables) => tables.iter().map(|table| table_link(table.get(), lang)).collect(),
                _ => Vec::new(),
            },
        });
        add_inputs(method, input.item_fields(), &format!("{path}[]."), lang, rows);
    }
}

fn allowed(input: &Input, lang: Lang) -> Vec<String> {
    let kind = match input.kind {
        Kind::Number => Some(range(input.range, lang)),
        Kind::Flag { default: false } => Some(lang.t("methods-kind-flag")),
        Kind::Flag { default: true } => Some(lang.t("methods-kind-flag-on")),
        Kind::Text { max_chars } => Some(lang.t_with("methods-kind-text", "limit", max_chars)),
        Kind::Pollutant => Some(lang.t("methods-kind-pollutant")),
        Kind::PerPollutant => Some(lang.t("methods-kind-per-pollutant")),
        Kind::List { max_items, .. } => Some(lang.t_with("methods-kind-list", "limit", max_items)),
        _ => None,
    };
    let chosen =
        input.default_choice.and_then(|key| input.find_choice(key)).map(|choice| choice.label.get(lang).to_owned());
    let default = input.default.map(|value| lang.precise(value)).or(chosen);
    let default = default.map(|value| lang.t_with("methods-default", "value", value));
    kind.into_iter().chain(input.detection.then(|| lang.t("methods-detection"))).chain(default).collect()
}

/// "≥ 0; < 21".
fn range(range: Range, lang: Lang) -> String {
    let edge = |sign: &str, value: f64| format!("{sign}\u{a0}{}", lang.precise(value));
    let lower = edge(if range.min_excluded { ">" } else { "≥" }, range.min);
    let upper = (range.max < UNBOUNDED).then(|| edge(if range.max_excluded { "<" } else { "≤" }, range.max));
    let whole = range.whole.then(|| lang.t("methods-kind-whole"));
    [Some(lower), upper, whole].into_iter().flatten().collect::<Vec<_>>().join("; ")
}
