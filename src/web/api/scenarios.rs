//! What-if scenarios: their steps, and what they come to beside the real year.

use axum::{Json, extract::State, http::StatusCode, response::IntoResponse};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    ApiYear, Operation, Page,
    inventory::{pair_json, verdict_shape, verdicts_json},
    records::{own_fields, records_json, row_json},
    shapes, version_of,
};
use crate::{
    inventory::{
        Id, Inventory, RecordKind, Role, comparison,
        scenario::{Quick, QuickChange, Scenario, Step},
    },
    store::{
        scenarios::{self, Draft},
        years,
    },
    text::{FieldError, Lang},
    web::{ApiJson, AppState, Error, Path, Query, Result, Routes, scenarios::caveat_message},
};

const LIST: &str = "/api/v1/enterprises/{enterprise}/years/{year}/scenarios";
const ONE: &str = "/api/v1/enterprises/{enterprise}/years/{year}/scenarios/{scenario}";
const RESULTS: &str = "/api/v1/enterprises/{enterprise}/years/{year}/scenarios/{scenario}/results";
const STEP: &str = "/api/v1/enterprises/{enterprise}/years/{year}/scenarios/{scenario}/steps/{step}";
const RECORDS: &str = "/api/v1/enterprises/{enterprise}/years/{year}/scenarios/{scenario}/records";
const OF_KIND: &str = "/api/v1/enterprises/{enterprise}/years/{year}/scenarios/{scenario}/records/{kind}";
const RECORD: &str = "/api/v1/enterprises/{enterprise}/years/{year}/scenarios/{scenario}/records/{kind}/{id}";
const QUICK: &str = "/api/v1/enterprises/{enterprise}/years/{year}/scenarios/{scenario}/processes/{id}/{what}";

pub fn routes() -> Routes {
    let scenario = json!({ "id": "integer", "version": "integer", "name": "string", "steps": ["object"] });
    let name = json!({ "name": "string" });
    let versioned =
        |operation: Operation| operation.query("version", "integer", "The scenario's version that was read.");
    let outcome = Operation::get(RESULTS, "A scenario beside the real year")
        .about("`old` is the real year. `caveats` say what is only estimated. `skipped` are the steps that no longer fit.")
        .reply(json!({
            "complete": "boolean", "pollutants": [shapes::pair()], "compliance": [verdict_shape()],
            "caveats": [{ "source_id": "integer", "message": "string" }], "skipped": [{ "step": "integer", "messages": ["string"] }],
        }));
    let kinds: Vec<&str> = RecordKind::all().filter(|kind| Scenario::may_change(kind)).map(|kind| kind.path).collect();
    let of_record = |operation: Operation| operation.path_param("kind", kinds.join("|"));
    let writing = |operation| {
        of_record(operation).about("Body and reply are as for the year's own records.").body(json!("object"))
    };
    let quick = Operation::post(QUICK, "Change a process by a percentage in a scenario")
        .about("`output` takes `output_pct`. `concentration` takes `key` and `concentration_pct`.")
        .path_param("what", "output|concentration")
        .body(json!({ "output_pct?": "number", "key?": "string", "concentration_pct?": "number" }));
    let undoing = Operation::delete(STEP, "Take back a step")
        .about("With all the others about the same thing. Steps are counted from 0.");
    Routes::new()
        .api(Operation::get(LIST, "List a year's scenarios").list_of(scenario.clone()), list)
        .api(Operation::post(LIST, "Create a scenario").body(name.clone()).created(scenario.clone()), create)
        .api(Operation::get(ONE, "Read a scenario").reply(scenario), read)
        .api(Operation::put(ONE, "Rename a scenario").body(name), rename)
        .api(versioned(Operation::delete(ONE, "Delete a scenario")), delete)
        .api(outcome, results)
        .api(versioned(undoing), undo)
        .api(
            Operation::get(RECORDS, "The year's records as a scenario has them").reply(json!({ "*": ["object"] })),
            records,
        )
        .api(writing(Operation::post(OF_KIND, "Add a record in a scenario")).created(json!("object")), save)
        .api(writing(Operation::put(RECORD, "Replace a record in a scenario")).reply(json!("object")), save)
        .api(of_record(Operation::delete(RECORD, "Remove a record in a scenario")), remove)
        .api(quick, change_quickly)
}

#[derive(Deserialize)]
struct Target {
    scenario: i64,
    #[serde(default)]
    kind: String,
    id: Option<i64>,
    #[serde(default)]
    step: usize,
    what: Option<Quick>,
}

impl Target {
    fn kind(&self) -> Result<&'static RecordKind> {
        RecordKind::at_path(&self.kind).filter(|kind| Scenario::may_change(kind)).ok_or(Error::NotFound)
    }

    async fn load(&self, state: &AppState, at: &ApiYear) -> Result<Scenario> {
        Ok(scenarios::get(&mut *state.conn().await?, at.head.id, self.scenario).await?)
    }

    async fn open<'c>(&self, conn: &'c mut sqlx::PgConnection, at: &ApiYear) -> Result<Draft<'c>> {
        Ok(Draft::begin(conn, &at.user.actor, at.head.id, self.scenario).await?)
    }
}

async fn list(State(state): State<AppState>, at: ApiYear, page: Page) -> Result {
    Ok(page.of(scenarios::list(&mut *state.conn().await?, at.head.id).await?))
}

async fn create(State(state): State<AppState>, at: ApiYear, ApiJson(body): ApiJson<Value>) -> Result {
    at.require(Role::Engineer)?;
    let (name, mut conn) = (Scenario::parse_name(&body).map_err(Error::Invalid)?, state.conn().await?);
    let id = scenarios::create(&mut conn, &at.user.actor, at.head.id, &name).await?;
    Ok((StatusCode::CREATED, Json(scenarios::get(&mut conn, at.head.id, id).await?)).into_response())
}

async fn read(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>) -> Result<Json<Scenario>> {
    target.load(&state, &at).await.map(Json)
}

async fn rename(
    State(state): State<AppState>,
    at: ApiYear,
    Path(target): Path<Target>,
    ApiJson(body): ApiJson<Value>,
) -> Result<StatusCode> {
    let mut conn = state.conn().await?;
    let mut draft = target.open(&mut conn, &at).await?;
    draft.scenario.name = Scenario::parse_name(&body).map_err(Error::Invalid)?;
    draft.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn delete(
    State(state): State<AppState>,
    at: ApiYear,
    Path(target): Path<Target>,
    Query(query): Query<Value>,
) -> Result<StatusCode> {
    let mut conn = state.conn().await?;
    let draft = target.open(&mut conn, &at).await?;
    draft.expect_version(version_of(&query)?)?;
    draft.delete().await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn undo(
    State(state): State<AppState>,
    at: ApiYear,
    Path(target): Path<Target>,
    Query(query): Query<Value>,
) -> Result<StatusCode> {
    let mut conn = state.conn().await?;
    let mut draft = target.open(&mut conn, &at).await?;
    draft.expect_version(version_of(&query)?)?;
    draft.scenario.steps.get(target.step).ok_or(Error::NotFound)?;
    draft.scenario.undo(target.step);
    draft.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn records(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>) -> Result<Json<Value>> {
    let scenario = target.load(&state, &at).await?;
    let real = years::load(&mut *state.conn().await?, at.head.id).await?;
    Ok(Json(records_json(&scenario.apply(&real).edited)))
}

/// A new record, or with an id another version of one.
async fn save(
    State(state): State<AppState>,
    at: ApiYear,
    Path(target): Path<Target>,
    ApiJson(body): ApiJson<Value>,
) -> Result {
    let (kind, mut conn) = (target.kind()?, state.conn().await?);
    let mut draft = target.open(&mut conn, &at).await?;
    if let Some(id) = target.id
        && kind.find(&draft.edited, id).ok_or(Error::NotFound)?.version != version_of(&body)?
    {
        return Err(Error::Stale);
    }
    let id = draft.scenario.save(kind, target.id, &own_fields(body), &mut draft.edited).map_err(Error::Invalid)?;
    let row = kind.find(&draft.edited, id).ok_or(Error::NotFound)?;
    draft.commit().await?;
    Ok((if target.id.is_some() { StatusCode::OK } else { StatusCode::CREATED }, Json(row_json(row))).into_response())
}

async fn remove(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>) -> Result<StatusCode> {
    let (kind, mut conn) = (target.kind()?, state.conn().await?);
    let mut draft = target.open(&mut conn, &at).await?;
    let id = target.id.filter(|id| kind.find(&draft.edited, *id).is_some()).ok_or(Error::NotFound)?;
    draft.scenario.push(Step::Remove { kind: kind.name.to_owned(), id }, &mut draft.edited).map_err(Error::Invalid)?;
    draft.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn change_quickly(
    State(state): State<AppState>,
    at: ApiYear,
    Path(target): Path<Target>,
    ApiJson(body): ApiJson<Value>,
) -> Result<StatusCode> {
    let ((what, id), mut conn) = (target.what.zip(target.id).ok_or(Error::NotFound)?, state.conn().await?);
    let mut draft = target.open(&mut conn, &at).await?;
    let process = draft.edited.processes.get(Id::new(id)).ok_or(Error::NotFound)?.id;
    let change = QuickChange { what, process, typed: &body };
    draft.scenario.change_quickly(&change, &mut draft.edited).map_err(Error::Invalid)?;
    draft.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn results(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>) -> Result<Json<Value>> {
    let (scenario, lang) = (target.load(&state, &at).await?, at.user.lang);
    let real = years::load(&mut *state.conn().await?, at.head.id).await?;
    let compare = move || {
        let applied = scenario.apply(&real);
        let (estimated, caveats) = scenario.estimate(&real, &applied.edited);
        let (real, what_if) = (Inventory::compute(real), Inventory::compute(estimated));
        let pairs = comparison::side_by_side(&real.results.totals, &what_if.results.totals);
        let caveats = caveats.iter().map(
            |(source, caveat)| json!({ "source_id": source, "message": lang.text(&caveat_message(*caveat, lang)) }),
        );
        Json(json!({
            "complete": real.results.totals.is_complete() && what_if.results.totals.is_complete(),
            "pollutants": pairs.into_iter().map(pair_json).collect::<Value>(),
            "compliance": verdicts_json(&what_if),
            "caveats": caveats.collect::<Value>(),
            "skipped": applied.skipped.iter().map(|(step, errors)| skipped_json(*step, errors, lang)).collect::<Value>(),
        }))
    };
    tokio::task::spawn_blocking(compare).await.map_err(Error::internal)
}

fn skipped_json(step: usize, errors: &[FieldError], lang: Lang) -> Value {
    json!({ "step": step, "messages": errors.iter().map(|error| lang.text(&error.message)).collect::<Value>() })
}
