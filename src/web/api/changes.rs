//! Changing a process's inputs, and reading who changed what.

use axum::{Json, extract::State};
use serde_json::{Value, json};

use super::{ApiYear, Operation, Page, inventory::process_json, shapes, version_of};
use crate::{
    inventory::{Inventory, Process, Record, patched, to_json},
    store::{
        self, Change,
        trail::{self, Filter, Logged},
        years,
    },
    text::FieldError,
    web::{ApiJson, ApiUser, AppState, Error, Path, Posted, Query, Result, Routes, audit, sources::ById},
};

pub fn routes() -> Routes {
    let entry = json!({
        "id": "integer", "at": "date-time", "user": "string", "action": "string", "kind": "string", "object_id": "integer",
        "object": "string", "old": "object?", "new": "object?", "changes": [{ "field": "string", "old": "string?", "new": "string?" }],
    });
    let read =
        Operation::get("/api/v1/enterprises/{enterprise}/years/{year}/audit", "A year's audit trail, newest first")
            .about(
                "`old` and `new` are the object as it was stored. `changes` is their difference in the user's terms.",
            )
            .query("kind?", "string", "Of one kind of object: `source`, `process`, `year`…")
            .query("action?", "string", "`create`, `update`, `delete`, `approve`…")
            .query("user?", "string", "A login.")
            .query("about?", "string", "One record with those that belong to it: `process.12`.");
    let change = Operation::put("/api/v1/processes/{id}", "Change some of a process's inputs").about(
        "Changes only the inputs named; null removes one. A value equal to what a record supplies goes on following \
         that record, so resolved `inputs` can be sent back whole. The id is that of one year's row.",
    );
    let change = change.body(json!({ "version": "integer", "inputs": "object" })).reply(shapes::process());
    Routes::new().api(read.list_of(entry), audit_trail).api(change, change_inputs)
}

async fn audit_trail(
    State(state): State<AppState>,
    at: ApiYear,
    Query(query): Query<Vec<(String, String)>>,
    page: Page,
) -> Result {
    let mut conn = state.conn().await?;
    let filter = Filter { enterprise: Some(at.enterprise), year: Some(at.head.id), ..audit::filter(&Posted(query)) };
    let entries = trail::list(&mut conn, &filter, page.limit, page.offset).await?;
    let names = trail::names(&mut conn, at.enterprise, &entries).await?;
    let entry = |entry: &Logged| {
        let changes = audit::words::changes(entry, &names, at.user.lang).into_iter();
        json!({
            "id": entry.id, "at": entry.at, "user": entry.user, "action": entry.action, "kind": entry.kind,
            "object_id": entry.object_id, "object": entry.object, "old": entry.old, "new": entry.new,
            "changes": changes.map(|change| json!({ "field": change.label, "old": change.old, "new": change.new })).collect::<Value>(),
        })
    };
    Ok(page.reply(entries.iter().map(entry).collect(), trail::count(&mut conn, &filter).await?))
}

async fn change_inputs(
    State(state): State<AppState>,
    user: ApiUser,
    Path(ById { id }): Path<ById<Process>>,
    ApiJson(body): ApiJson<Value>,
) -> Result<Json<Value>> {
    let mut conn = state.conn().await?;
    let year = years::of_process(&mut conn, id).await?;
    let mut change = Change::begin(&mut conn, &user.actor, year).await?;
    let (process, version) = (change.year().processes.get(id).ok_or(Error::NotFound)?, version_of(&body)?);
    if process.version != version {
        return Err(Error::Stale);
    }
    let patch = body["inputs"].as_object().ok_or_else(|| store::Error::invalid("inputs", "calc-error-object"))?;
    let changed = patched(change.year(), process, patch).map_err(Error::Invalid)?;
    change.update(Process::kind(), id.0, version, &to_json(&changed)).await.map_err(as_sent)?;
    let data = change.commit().await?;
    let inventory = tokio::task::spawn_blocking(|| Inventory::compute(data)).await.map_err(Error::internal)?;
    process_json(&inventory, id, user.lang).map(Json).ok_or(Error::NotFound)
}

/// A record's errors say `inputs.hours` where the client said `hours`.
fn as_sent(error: store::Error) -> Error {
    let bare = |error: FieldError| FieldError::new(error.field.trim_start_matches("inputs."), error.message);
    match error {
        store::Error::Invalid(errors) => Error::Invalid(errors.into_iter().map(bare).collect()),
        other => other.into(),
    }
}
