//! A process's page, which for a kiln shows all its parts as one thing, and its worked calculation.

mod parts;
mod records;

use askama::Template;
use axum::{
    extract::State,
    response::{IntoResponse, Redirect},
};
use serde::Deserialize;
use serde_json::Value;

use self::{
    parts::Part,
    records::{CleanerTable, FuelTable, MonthTable},
};
use super::{
    AppState, Error, Frame, Link, Path, Query, Result, Routes, Tone, Urls, Working, YearVisit,
    audit::Trail,
    campaigns::CampaignList,
    figures::{EmissionsTable, Remark},
    method_form::{self, NamedValue},
    monitoring::BasisTable,
    render,
    sources::{ById, facts},
    verdicts::VerdictTable,
};
use crate::{
    calc::{Method, NodeId, Pollutant},
    inventory::{Described, Id, Inventory, Process, ProcessResult, Record, Row, Supply, SupplyState, Totals},
    text::{FieldError, Message},
};

pub fn routes() -> Routes {
    Routes::new()
        .get("/e/{enterprise}/{year}/processes/{id}", page)
        .get("/e/{enterprise}/{year}/processes/{id}/working", working)
}

#[derive(Template)]
#[template(path = "inventory/process.html")]
struct ProcessPage {
    frame: Frame,
    urls: Urls,
    can_edit: bool,
    id: Id<Process>,
    is_whole: bool,
    method: &'static Method,
    /// The main figures of a measured process.
    headline: Vec<NamedValue>,
    remarks: Vec<Remark>,
    /// The process's own emissions with those of its parts.
    emissions: EmissionsTable,
    values: Vec<NamedValue>,
    verdicts: Option<VerdictTable>,
    /// The address of a kiln's form, and its facts.
    kiln: Option<(String, Vec<Described>)>,
    parts: Vec<Part>,
    basis: Option<BasisTable>,
    campaigns: Option<CampaignList>,
    months: Option<MonthTable>,
    fuels: Option<FuelTable>,
    cleaners: Option<CleanerTable>,
    /// Other stacks that carry a share of its metals and organics, and the form that adds one.
    shares: Option<(Vec<Link>, String)>,
    working: Option<Working>,
    /// Its quantities, or those of a part, were copied from another year.
    unconfirmed: bool,
    trail: Trail,
}

#[derive(Template)]
#[template(path = "inventory/process_working.html")]
struct WorkingPage {
    frame: Frame,
    method: &'static Method,
    edit: Option<String>,
    /// The address of the whole calculation, while only a part of it is shown.
    whole: Option<String>,
    remarks: Vec<Remark>,
    emissions: EmissionsTable,
    working: Option<Working>,
}

/// A process's errors and findings, each with a link to where it is mended.
pub fn remarks(at: &YearVisit, inventory: &Inventory, result: &ProcessResult) -> Vec<Remark> {
    let (lang, inputs) = (at.lang, Value::Object(result.inputs.clone()));
    let link = |path: &str| {
        at.can_edit().then(|| Link::new(lang.t("process-mend"), at.urls.input(result, path, &inventory.data)))
    };
    let method = crate::methods::find(&result.method);
    let label = |path: &str| -> String {
        method.map(|method| method_form::field_label(method, &inputs, path, lang)).unwrap_or_default()
    };
    let labelled = |path: &str, text: String| -> String {
        let label = label(path);
        if label.is_empty() { text } else { format!("{label}: {text}") }
    };
    let is_blank = |error: &&FieldError| {
        ["calc-error-missing", "calc-error-empty_list"].contains(&&*error.message.key)
            && !label(&error.field).is_empty()
    };
    let (blank, wrong): (Vec<_>, Vec<_>) = result.errors().take(12).partition(is_blank);
    let blank = by_record(result, &blank).into_iter().map(|(record, paths)| {
        let message = record.map_or_else(
            || Message::new("process-blank"),
            |record| Message::new("process-blank-elsewhere").with("record", record.name()),
        );
        let fields: Vec<String> = paths.iter().map(|path| label(path)).collect();
        Remark {
            tone: Tone::Unknown,
            text: lang.text(&message.with("fields", fields.join("; "))),
            link: link(paths[0]).map(|link| Link::new(lang.t("process-fill-in"), link.href)),
        }
    });
    let errors = wrong.into_iter().map(|error| Remark {
        tone: Tone::Unknown,
        text: labelled(&error.field, lang.text(&error.message)),
        link: link(&error.field),
    });
    let findings = result.findings.iter().map(|finding| {
        let (remark, field) = (Remark::of(finding, lang), finding.field.as_deref());
        let in_list = field.filter(|path| path.contains('['));
        Remark { text: labelled(in_list.unwrap_or_default(), remark.text), link: field.and_then(link), ..remark }
    });
    blank.chain(errors).chain(findings).collect()
}

/// The paths of inputs, grouped by the record where they are entered. `None` is the process's own form.
fn by_record<'a>(result: &ProcessResult, errors: &[&'a FieldError]) -> Vec<(Option<Supply>, Vec<&'a str>)> {
    let mut groups: Vec<(Option<Supply>, Vec<&str>)> = Vec::new();
    for &error in errors {
        let supplied = result.supply_of(&error.field).filter(|supplied| supplied.state != SupplyState::Overridden);
        let record = supplied.map(|supplied| supplied.from);
        match groups.iter_mut().find(|(known, _)| *known == record) {
            Some((_, paths)) => paths.push(error.field.as_str()),
            None => groups.push((record, vec![error.field.as_str()])),
        }
    }
    groups
}

fn find(inventory: &Inventory, id: Id<Process>) -> Result<(&Row<Process>, &ProcessResult, &'static Method)> {
    let (process, result) =
        inventory.data.processes.get(id).zip(inventory.results.process(id)).ok_or(Error::NotFound)?;
    Ok((process, result, process.method().ok_or(Error::NotFound)?))
}

fn frame(at: &YearVisit, inventory: &Inventory, process: &Row<Process>, title: &str) -> Frame {
    let tab = if inventory.data.kiln_of(inventory.data.whole_of(process).id).is_some() { "kilns" } else { "sources" };
    let source =
        inventory.data.sources.get(process.source_id).map(|source| format!("{} {}", source.number, source.name));
    let frame = at.frame(title, tab).crumb(at.t(&format!("tab-{tab}")), at.urls.page(tab));
    frame.crumb(source.unwrap_or_default(), at.urls.source(process.source_id))
}

async fn page(State(state): State<AppState>, at: YearVisit, Path(ById { id }): Path<ById<Process>>) -> Result {
    let inventory = at.inventory(&state).await?;
    let (lang, urls, data) = (at.lang, &at.urls, &inventory.data);
    let (process, result, method) = find(&inventory, id)?;
    if let Some(whole) = process.parent_id.filter(|_| !process.is_share(data) && !method.split_by_stacks) {
        return Ok(Redirect::to(&format!("{}#part-{}", urls.process(whole), method.id)).into_response());
    }
    let (measured, is_whole) = (process.is_measured(), process.parent_id.is_none());
    let parts = data.parts_of(id).filter(|_| measured).filter_map(|part| inventory.results.process(part.id));
    let family: Vec<&ProcessResult> = [result].into_iter().chain(parts).collect();
    let explain = |pollutant: Pollutant| -> Option<String> {
        let mut emitters =
            family.iter().filter(|member| member.emissions.iter().any(|emission| emission.pollutant == pollutant));
        Some(match (emitters.next()?, emitters.next()) {
            (only, None) => urls.working(only.id, pollutant.code()),
            _ => format!("{}#source-{}", urls.pollutant(pollutant), process.source_id),
        })
    };
    let burns = measured || ["fuels", "fuel_t"].iter().any(|name| method.input(name).is_some());
    let emits_dust =
        measured || !result.is_complete() || result.emissions.iter().any(|emission| emission.pollutant.is_dust());
    let shares = data.parts_of(id).map(|share| Link::new(data.process_title(share.id), urls.process(share.id)));
    let add_share = urls.create("processes", &format!("method={}&parent_id={id}", method.id));
    let only_values = result.outcome.as_deref().filter(|_| result.emissions.is_empty() && !measured);
    let trail = Trail::of(&state, &at, Process::kind(), id.0).await?;
    render(&ProcessPage {
        trail,
        unconfirmed: process.unconfirmed || data.parts_of(id).any(|part| part.unconfirmed),
        frame: frame(&at, &inventory, process, &process.name),
        urls: urls.clone(),
        can_edit: at.can_edit(),
        id,
        is_whole,
        method,
        headline: if measured { parts::headline(&at, &inventory, process, &family) } else { Vec::new() },
        remarks: remarks(&at, &inventory, result),
        emissions: EmissionsTable::new(
            &Totals::of(data, family.iter().copied()),
            Some(at.enterprise.country),
            lang,
            explain,
        ),
        values: only_values
            .map(|outcome| method_form::published(outcome, lang, |name, _| urls.working(id, name)))
            .unwrap_or_default(),
        verdicts: inventory
            .results
            .compliance_of(process.source_id)
            .filter(|stack| stack.kilns.contains(&id))
            .map(|stack| VerdictTable::new(stack, &inventory, urls, lang)),
        kiln: data
            .kiln_of(id)
            .map(|kiln| (urls.supply(Supply::Kiln(id), data), facts(kiln, &inventory, lang, &["process_id"]))),
        parts: if measured { parts::of(&at, &inventory, process) } else { Vec::new() },
        basis: measured.then(|| BasisTable::new(&at, data, process, result)).flatten(),
        campaigns: measured.then(|| CampaignList::new(&at, data, process.source_id)),
        months: is_whole.then(|| MonthTable::new(&at, &inventory, process, &family)),
        fuels: (is_whole && burns).then(|| FuelTable::new(&at, data, process)),
        cleaners: (is_whole && (emits_dust || !data.cleaners_of(id).is_empty()))
            .then(|| CleanerTable::new(&at, data, id)),
        shares: (method.split_by_stacks && !process.is_share(data)).then(|| (shares.collect(), add_share)),
        working: result.explanation().filter(|_| !measured).map(|explanation| Working::new(&explanation, lang)),
    })
}

#[derive(Deserialize)]
struct Focus {
    /// Pollutant codes or names of published values, with commas between.
    #[serde(default, rename = "for")]
    results: String,
}

async fn working(
    State(state): State<AppState>,
    at: YearVisit,
    Path(ById { id }): Path<ById<Process>>,
    Query(focus): Query<Focus>,
) -> Result {
    let inventory = at.inventory(&state).await?;
    let (process, result, method) = find(&inventory, id)?;
    let wanted = |name: &str| focus.results.split(',').any(|wanted| wanted == name);
    let emissions: Vec<_> =
        result.emissions.iter().filter(|emission| wanted(emission.pollutant.code())).cloned().collect();
    let values =
        result.values.keys().filter(|name| wanted(name)).filter_map(|name| result.outcome.as_ref()?.value_node(name));
    let mut lines: Vec<NodeId> = values.collect();
    let explanation = result.explanation();
    let about_them =
        |line: &&crate::calc::Line| emissions.iter().any(|emission| Some(emission.pollutant) == line.about);
    lines.extend(explanation.iter().flat_map(|explanation| &explanation.lines).filter(about_them).map(|line| line.id));
    lines.extend(emissions.iter().flat_map(|emission| [Some(emission.gross_node), emission.peak_node]).flatten());

    let is_whole = lines.is_empty();
    let explanation =
        explanation.map(|explanation| if is_whole { explanation } else { explanation.needed_for(&lines) });
    let whole = inventory.data.whole_of(process);
    render(&WorkingPage {
        frame: frame(&at, &inventory, process, &at.lang.t_with("working-of", "name", &process.name))
            .crumb(&whole.name, at.urls.process(whole.id)),
        method,
        edit: at.can_edit().then(|| at.urls.edit(id)),
        whole: (!is_whole).then(|| at.urls.working(id, "")),
        remarks: remarks(&at, &inventory, result),
        emissions: EmissionsTable::of_run(
            if is_whole { &result.emissions } else { &emissions },
            Some(at.enterprise.country),
            at.lang,
        ),
        working: explanation.map(|explanation| Working::new(&explanation, at.lang)),
    })
}
