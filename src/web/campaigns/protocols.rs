//! Attaching, fetching and removing a campaign's scanned protocol.

use axum::extract::{Multipart, State};

use super::page::Target;
use crate::{
    inventory::Role,
    store::{Change, protocols},
    web::{AppState, Error, Path, Result, Routes, YearVisit, files},
};

pub fn routes() -> Routes {
    Routes::new()
        .upload(
            "/e/{enterprise}/{year}/campaigns/{campaign}/files",
            protocols::MAX_BYTES + files::FORM_OVERHEAD,
            attach,
        )
        .get("/e/{enterprise}/{year}/campaigns/{campaign}/files/{file}", fetch)
        .post("/e/{enterprise}/{year}/campaigns/{campaign}/files/{file}/delete", remove)
}

async fn attach(
    State(state): State<AppState>,
    at: YearVisit,
    Path(target): Path<Target>,
    mut form: Multipart,
) -> Result {
    at.require(Role::Engineer)?;
    let mut file = None;
    while let Some(field) = form.next_field().await? {
        if field.name() == Some("file") {
            file = Some((files::name_of(&field), field.bytes().await?));
        }
    }
    let (name, content) = file.unwrap_or_default();
    let mut conn = state.conn().await?;
    let mut change = Change::begin(&mut conn, &at.actor, at.head.id).await?;
    protocols::attach(&mut change, target.campaign, &name, &content).await?;
    change.commit().await?;
    Ok(at.redirect(&at.urls.campaign(target.campaign), "campaign-file-attached"))
}

async fn fetch(State(state): State<AppState>, at: YearVisit, Path(target): Path<Target>) -> Result {
    at.data(&state).await?.campaigns.get(target.campaign).ok_or(Error::NotFound)?;
    let (name, content) = protocols::get(&mut *state.conn().await?, at.head.id, target.campaign, target.file).await?;
    Ok(files::attachment(&name, content))
}

async fn remove(State(state): State<AppState>, at: YearVisit, Path(target): Path<Target>) -> Result {
    let mut conn = state.conn().await?;
    let mut change = Change::begin(&mut conn, &at.actor, at.head.id).await?;
    protocols::remove(&mut change, target.campaign, target.file).await?;
    change.commit().await?;
    Ok(at.redirect(&at.urls.campaign(target.campaign), "campaign-file-removed"))
}
