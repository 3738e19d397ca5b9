//! Downloading one enterprise as a file, and adding an enterprise from such a file.

use std::io::{BufWriter, Seek};

use askama::Template;
use axum::{
    body::Body,
    extract::{Multipart, State},
};
use futures_util::stream;
use tokio::io::AsyncReadExt;

use super::{
    AppState, EnterpriseVisit, Error, Frame, Result, Routes, Visit, files,
    form::{Control, Field, Form},
    render_as,
};
use crate::{
    inventory::{Actor, EnterpriseId},
    store::transfer,
};

/// The file is held in memory while it is imported. The command takes a file of any size.
const MAX_MEGABYTES: usize = 256;
pub const MAX_BYTES: usize = MAX_MEGABYTES << 20;
const CHUNK_BYTES: usize = 64 << 10;

pub fn routes() -> Routes {
    Routes::new()
        .get("/e/{enterprise}/export", download)
        .get("/enterprises/import", async |visit: Visit| page(&visit, form(&visit)?))
        .upload("/enterprises/import", MAX_BYTES + files::FORM_OVERHEAD, upload)
}

#[derive(Template)]
#[template(path = "years/import.html")]
struct ImportPage {
    frame: Frame,
    form: Form,
}

async fn download(State(state): State<AppState>, at: EnterpriseVisit) -> Result {
    exported(&state, &at.actor, at.enterprise.id).await
}

/// It goes through a temporary file, so that a slow download holds neither memory nor a connection.
pub async fn exported(state: &AppState, actor: &Actor, enterprise: EnterpriseId) -> Result {
    let mut out = BufWriter::new(tempfile::tempfile().map_err(Error::internal)?);
    transfer::export(&mut *state.conn().await?, actor, enterprise, &mut out).await?;
    let mut file = out.into_inner().map_err(Error::internal)?;
    file.rewind().map_err(Error::internal)?;
    let chunks = stream::try_unfold(tokio::fs::File::from_std(file), |mut file| async move {
        let mut chunk = Vec::with_capacity(CHUNK_BYTES);
        std::io::Result::Ok((file.read_buf(&mut chunk).await? > 0).then_some((chunk, file)))
    });
    let name = format!("kilnbook-{enterprise}-{}.json", chrono::Local::now().format("%Y-%m-%d"));
    Ok(files::attachment(&name, Vec::new()).map(|_| Body::from_stream(chunks)))
}

fn form(visit: &Visit) -> Result<Form> {
    let help = Some(visit.lang.t_with("transfer-file-help", "limit", MAX_MEGABYTES));
    let file = Field { help, wide: true, ..Field::new(Control::File, "file", visit.t("transfer-file")).required() };
    if visit.actor.is_site_admin { Ok(Form::new([file])) } else { Err(Error::Forbidden) }
}

fn page(visit: &Visit, form: Form) -> Result {
    render_as(form.status(), &ImportPage { frame: visit.frame(visit.t("transfer-import")), form })
}

async fn upload(State(state): State<AppState>, visit: Visit, mut parts: Multipart) -> Result {
    let (form, mut file) = (form(&visit)?, None);
    while let Some(field) = parts.next_field().await? {
        if field.name() == Some("file") {
            file = Some((files::name_of(&field), field.bytes().await?));
        }
    }
    let (name, content) = file.unwrap_or_default();
    match transfer::import(&mut *state.conn().await?, &visit.actor, &name, &content).await {
        Ok(enterprise) => Ok(visit.redirect(&format!("/e/{}/years", enterprise.id), "transfer-imported")),
        Err(refusal) => page(&visit, form.refused(visit.lang, refusal)?),
    }
}
