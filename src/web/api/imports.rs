//! Importing a file in one call, and the year's list of imports.

use std::{collections::BTreeMap, sync::Arc};

use axum::{Json, body::Body, extract::State, http::StatusCode, response::IntoResponse};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::{ApiYear, FILE, Operation, Page, whole};
use crate::{
    exchange::import::{
        Kind, MAX_FILE_BYTES, Problem, Setting,
        apply::{self, Choices, Job, MAX_JSON_BYTES, Mode, Outcome},
    },
    inventory::Role,
    store::{
        archives::Overlap,
        imports::{self, Import},
    },
    text::{FieldError, Lang, Message},
    web::{ApiQuery, ApiUser, AppState, Error, Path, Result, Routes, files, imports::Wanted},
};

const SEND: &str = "/api/v1/enterprises/{enterprise}/years/{year}/import/{file_kind}";
const LIST: &str = "/api/v1/enterprises/{enterprise}/years/{year}/imports";
const ONE: &str = "/api/v1/enterprises/{enterprise}/years/{year}/imports/{upload}";
const UNDO: &str = "/api/v1/enterprises/{enterprise}/years/{year}/imports/{upload}/undo";

pub fn routes() -> Routes {
    let kinds = Kind::ALL.map(Kind::code).join("|");
    let send = Operation::post(SEND, "Import a file")
        .about("All or nothing. Where a file can be read in several ways, the refusal's field has `answers`: send the `setting` of the right one.")
        .path_param("file_kind", kinds.as_str())
        .query("name?", "string", "What to call the import in the list.")
        .query("dry_run?", "boolean", "Only say what would happen.")
        .query("source?", "string", "The number of the source, for rows that name none.")
        .query("sources?", "string", "A JSON object from the file's own names to source numbers. An empty number leaves those rows out.")
        .query("answers?", "string", "A JSON array of settings from earlier refusals.")
        .query("overlap?", "keep|replace", "What to do with readings or campaigns that are stored with other values.")
        .query("covers_all_periods?", "boolean", "Whether new campaigns cover all the kiln's operating periods.")
        .file_body(FILE, MAX_FILE_BYTES);
    let listed = json!({
        "id": "integer", "kind": kinds, "name": "string", "user": "string", "at": "date-time",
        "state": "uploading|reading|review|applying|done|undone",
    });
    let mut one = listed.clone();
    one["outcome"] = json!({ "?": outcome_shape() });
    let blank = Operation::get("/api/v1/import-template", "A blank file to fill in")
        .query("kind?", kinds.as_str(), "By default `sources`.")
        .query("method?", "string", "For sources with the inputs of this method.")
        .query("format?", "xlsx|csv", "By default `xlsx`.");
    let undoing = Operation::post(UNDO, "Undo an import").about("Refused if that would take later work with it.");
    Routes::new()
        .api(send.reply(outcome_shape()), receive)
        .api(Operation::get(LIST, "List a year's latest imports").list_of(listed), list)
        .api(Operation::get(ONE, "What an import did").reply(one), read)
        .api(Operation::delete(ONE, "Discard an upload that awaits review"), discard)
        .api(undoing, undo)
        .api(blank.file(FILE), async |user: ApiUser, ApiQuery(wanted): ApiQuery<Wanted>| wanted.file(user.lang))
}

/// A file that is imported, or tried, with nobody to ask.
pub(super) struct Sent {
    pub kind: Kind,
    pub choices: Choices,
    pub name: Option<String>,
    pub dry_run: bool,
}

impl Sent {
    pub async fn import(self, state: &AppState, at: &ApiYear, body: Body) -> Result {
        let Sent { kind, choices, name, dry_run } = self;
        let (content, _turn) = whole(body, if choices.is_json { MAX_JSON_BYTES } else { MAX_FILE_BYTES }).await?;
        let content = Arc::new(content);
        let mut conn = state.conn().await?;
        let choices = choices.recall(&mut conn, at.enterprise, kind).await?;
        let job =
            Job { actor: at.user.actor.clone(), year: at.head.id, kind, choices, content, progress: Arc::new(drop) };
        let mode =
            if dry_run { Mode::Trial } else { Mode::Direct(files::plain_name(name.as_deref().unwrap_or("API"))) };
        let outcome = apply::run(&mut conn, job, mode).await?;
        Ok(match outcome.is_ready() {
            true => Json(outcome_json(&outcome, at.user.lang)).into_response(),
            false => refusal(&outcome, at.user.lang).into_response(),
        })
    }
}

pub(super) fn outcome_shape() -> Value {
    json!({
        "import": "integer?", "added": "integer", "changed": "integer", "same": "integer",
        "notices": [{ "row": "integer?", "field": "string", "message": "string" }],
        "columns": [{ "header": "string", "key": "string", "mapping": "object?" }],
        "changes": [{ "kind": "string", "title": "string", "old": "object?", "new": "object" }],
    })
}

fn problem_json(problem: &Problem, lang: Lang) -> Value {
    json!({ "row": problem.row, "field": problem.column.as_deref().unwrap_or_default(), "message": lang.text(&problem.message) })
}

fn outcome_json(outcome: &Outcome, lang: Lang) -> Value {
    let columns = outcome.report.tables.iter().flat_map(|table| &table.columns);
    let changes = outcome.changes.iter();
    json!({
        "import": outcome.import, "added": outcome.added(), "changed": outcome.changed(), "same": outcome.same(),
        "notices": outcome.report.notices.iter().map(|notice| problem_json(notice, lang)).collect::<Value>(),
        "columns": columns.map(|one| json!({ "header": one.header, "key": one.key, "mapping": one.mapping })).collect::<Value>(),
        "changes": changes.map(|one| json!({ "kind": one.kind, "title": one.title, "old": one.old, "new": one.new })).collect::<Value>(),
    })
}

/// The API's usual error, with a row beside each field, and the possible answers beside a question.
fn refusal(outcome: &Outcome, lang: Lang) -> (StatusCode, Json<Value>) {
    let obstacles = outcome.obstacles();
    let (status, code) = if outcome.needs_overlap() && obstacles.len() == 1 {
        (StatusCode::CONFLICT, "overlap")
    } else {
        (StatusCode::UNPROCESSABLE_ENTITY, "invalid")
    };
    let field = |problem: &Problem| {
        let mut json = problem_json(problem, lang);
        if let Some(question) = outcome.report.questions.iter().find(|question| question.problem == *problem) {
            let answers = question.answers.iter();
            json["answers"] =
                answers.map(|one| json!({ "label": lang.text(&one.label), "setting": one.setting })).collect();
        }
        json
    };
    let message = obstacles.first().map(|problem| lang.text(&problem.located())).unwrap_or_default();
    let fields: Value = obstacles.iter().map(field).collect();
    (status, Json(json!({ "error": { "code": code, "message": message, "fields": fields } })))
}

#[derive(Deserialize)]
struct OfKind {
    file_kind: Kind,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Sending {
    name: Option<String>,
    dry_run: bool,
    source: Option<String>,
    sources: Option<String>,
    answers: Option<String>,
    overlap: Option<Overlap>,
    covers_all_periods: bool,
}

/// A parameter of the query that holds JSON.
fn embedded<T: DeserializeOwned + Default>(name: &str, text: Option<&str>) -> Result<T> {
    text.map_or_else(|| Ok(T::default()), serde_json::from_str).map_err(|error| {
        Error::Invalid(vec![FieldError::new(name, Message::new("error-json").with("detail", error.to_string()))])
    })
}

async fn receive(
    State(state): State<AppState>,
    at: ApiYear,
    Path(OfKind { file_kind: kind }): Path<OfKind>,
    ApiQuery(sending): ApiQuery<Sending>,
    body: Body,
) -> Result {
    at.require(Role::Engineer)?;
    let sources: BTreeMap<String, String> = embedded("sources", sending.sources.as_deref())?;
    let mut choices = Choices {
        sources,
        overlap: sending.overlap,
        covers_all_periods: sending.covers_all_periods,
        ..Choices::default()
    };
    choices.options.source = sending.source;
    for setting in embedded::<Vec<Setting>>("answers", sending.answers.as_deref())? {
        choices.options.apply(setting);
    }
    Sent { kind, choices, name: sending.name, dry_run: sending.dry_run }.import(&state, &at, body).await
}

#[derive(Deserialize)]
struct Target {
    upload: i64,
}

fn import_json(import: &Import) -> Value {
    json!({
        "id": import.id, "kind": import.kind, "name": import.file_name, "user": import.user_login,
        "at": import.touched_at, "state": import.state,
    })
}

async fn list(State(state): State<AppState>, at: ApiYear, page: Page) -> Result {
    Ok(page.of(imports::list(&mut *state.conn().await?, at.head.id).await?.iter().map(import_json)))
}

async fn read(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>) -> Result<Json<Value>> {
    let import = imports::get(&mut *state.conn().await?, at.head.id, target.upload).await?;
    let mut reply = import_json(&import);
    let outcome = import.outcome.and_then(|outcome| serde_json::from_value::<Outcome>(outcome).ok());
    reply["outcome"] = outcome.map(|outcome| outcome_json(&outcome, at.user.lang)).into();
    Ok(Json(reply))
}

async fn discard(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>) -> Result<StatusCode> {
    at.require(Role::Engineer)?;
    let mut conn = state.conn().await?;
    let import = imports::get(&mut conn, at.head.id, target.upload).await?;
    if matches!(import.state, imports::State::Applying | imports::State::Done | imports::State::Undone) {
        return Err(Error::Refused("api-error-import_kept".into()));
    }
    imports::discard(&mut conn, import.id).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn undo(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>) -> Result<StatusCode> {
    apply::undo(&mut *state.conn().await?, &at.user.actor, at.head.id, target.upload).await?;
    Ok(StatusCode::NO_CONTENT)
}
