//! A year's results: emissions, their working, and compliance.

use axum::{Json, extract::State};
use serde_json::{Value, json};

use super::{ApiYear, Operation, Page, shapes};
use crate::{
    calc::Pollutant,
    inventory::{Id, Inventory, KeyCompliance, Process, SourceResult, StackCompliance, Total, Totals},
    text::Lang,
    web::{AppState, Error, Path, Result, Routes, sources::ById, year_visit::load_inventory},
};

pub fn routes() -> Routes {
    let of_year = Operation::get("/api/v1/enterprises/{enterprise}/years/{year}/emissions", "A year's emissions")
        .about(
            "A process's `inputs` are fully resolved: `calc` gives the same `emissions` from them. \
         While `complete` is false the totals are lower bounds. An unknown `g_s` is null.",
        );
    let steps = Operation::get(
        "/api/v1/enterprises/{enterprise}/years/{year}/processes/{id}/working",
        "A process's worked calculation",
    );
    let of_stacks = Operation::get("/api/v1/enterprises/{enterprise}/years/{year}/compliance", "The kilns' verdicts");
    Routes::new()
        .api(of_year.reply(emissions_shape()), emissions)
        .api(steps.about("Empty while the process is incomplete.").list_of(shapes::step()), working)
        .api(of_stacks.list_of(verdict_shape()), compliance)
}

pub(super) fn emissions_shape() -> Value {
    let source = json!({
        "id": "integer", "identity": "integer", "number": "string", "name": "string",
        "totals": [shapes::total()], "processes": [shapes::process()],
    });
    json!({ "totals": [shapes::total()], "complete": "boolean", "incomplete_processes": ["integer"], "sources": [source] })
}

pub(super) fn verdict_shape() -> Value {
    json!({
        "source": "string", "source_id": "integer", "key": "string", "unit": "string", "limit": "number?", "table": "string?",
        "permit": "string?",
        "highest": "number?", "mean": "number?", "below_detection": "boolean", "calculated": "number?",
        "verdict": "complies|near|exceeds|not_measured", "evidence_sufficient": "boolean",
    })
}

async fn working(
    State(state): State<AppState>,
    at: ApiYear,
    Path(ById { id }): Path<ById<Process>>,
    page: Page,
) -> Result {
    let inventory = load_inventory(&state, at.head).await?;
    let explanation = inventory.results.process(id).ok_or(Error::NotFound)?.explanation();
    Ok(page.of(explanation.into_iter().flat_map(|explanation| explanation.lines).map(|line| line.report(at.user.lang))))
}

async fn emissions(State(state): State<AppState>, at: ApiYear) -> Result<Json<Value>> {
    Ok(Json(emissions_json(&load_inventory(&state, at.head).await?, at.user.lang)))
}

pub(super) fn emissions_json(inventory: &Inventory, lang: Lang) -> Value {
    let results = &inventory.results;
    let sources: Value = results.sources.iter().filter_map(|source| source_json(inventory, source, lang)).collect();
    json!({
        "totals": totals_json(&results.totals),
        "complete": results.totals.is_complete(),
        "incomplete_processes": results.totals.incomplete,
        "sources": sources,
    })
}

pub(super) fn total_json(total: &Total) -> Value {
    json!({
        "pollutant": total.pollutant,
        "g_s": total.g_s(),
        "t_year": total.t_year,
        "burst_g_s": total.burst_g_s,
        "generated_t": total.generated_t,
        "captured_t": total.captured_t,
    })
}

pub(super) fn totals_json(totals: &Totals) -> Value {
    totals.pollutants.iter().map(total_json).collect()
}

/// A pollutant on two sides, as `shapes::pair` describes it.
pub(super) fn pair_json((pollutant, [old, new]): (Pollutant, [Option<&Total>; 2])) -> Value {
    json!({ "pollutant": pollutant, "old": old.map(total_json), "new": new.map(total_json) })
}

fn source_json(inventory: &Inventory, result: &SourceResult, lang: Lang) -> Option<Value> {
    let source = inventory.data.sources.get(result.id)?;
    Some(json!({
        "id": source.id,
        "identity": source.identity,
        "number": source.number,
        "name": source.name,
        "totals": totals_json(&result.totals),
        "processes": result.processes.iter().filter_map(|id| process_json(inventory, *id, lang)).collect::<Value>(),
    }))
}

pub(super) fn process_json(inventory: &Inventory, id: Id<Process>, lang: Lang) -> Option<Value> {
    let (process, result) = (inventory.data.processes.get(id)?, inventory.results.process(id)?);
    Some(json!({
        "id": id,
        "identity": process.identity,
        "version": process.version,
        "name": process.name,
        "parent_id": process.parent_id,
        "exclusive_group": inventory.data.whole_of(process).exclusive_group,
        "method": process.method,
        "inputs": result.inputs,
        "emissions": result.emissions,
        "basis": result.emissions.iter().filter_map(|emission| Some((emission.pollutant.to_string(), json!(result.basis_of(emission.pollutant)?)))).collect::<Value>(),
        "values": result.values,
        "findings": result.findings.iter().map(|finding| finding.report(lang)).collect::<Vec<_>>(),
        "errors": result.errors().map(|error| json!({ "field": error.field, "message": lang.text(&error.message) })).collect::<Value>(),
    }))
}

async fn compliance(State(state): State<AppState>, at: ApiYear, page: Page) -> Result {
    Ok(page.of(verdicts_json(&load_inventory(&state, at.head).await?)))
}

pub(super) fn verdicts_json(inventory: &Inventory) -> Vec<Value> {
    let row = |stack: &StackCompliance, key: &KeyCompliance| {
        json!({
            "source": inventory.data.sources.get(stack.source).map(|source| &source.number),
            "source_id": stack.source,
            "key": key.key,
            "unit": key.key.unit().get(Lang::En),
            "limit": key.limit_value(),
            "table": key.limit.as_ref().and_then(|limit| limit.table),
            "permit": key.limit.as_ref().and_then(|limit| limit.permit.as_ref()),
            "highest": key.assessment.highest,
            "mean": key.assessment.mean,
            "below_detection": key.assessment.below_detection,
            "calculated": key.calculated,
            "verdict": key.assessment.verdict,
            "evidence_sufficient": key.sufficient,
        })
    };
    let stacks = inventory.results.compliance.iter().chain(&inventory.results.other_stacks);
    stacks.flat_map(|stack| stack.keys.iter().map(move |key| row(stack, key))).collect()
}
