//! The files of `static/`, compiled in.

use axum::{extract::RawQuery, http::header, response::IntoResponse};
use rust_embed::{Embed, EmbeddedFile};

use super::{Error, Path, Result, Routes};

#[derive(Embed)]
#[folder = "static/"]
struct Files;

pub fn routes() -> Routes {
    Routes::new().bare_get("/static/{*file}", file)
}

/// The address changes with the contents, so browsers may keep the file for good.
pub fn address(name: &str) -> String {
    format!("/static/{name}?{}", Files::get(name).map(|file| version(&file)).unwrap_or_default())
}

fn version(file: &EmbeddedFile) -> String {
    file.metadata.sha256_hash()[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

async fn file(Path(name): Path<String>, RawQuery(query): RawQuery) -> Result {
    let file = Files::get(&name).ok_or(Error::NotFound)?;
    let caching = if query == Some(version(&file)) { "public, max-age=31536000, immutable" } else { "no-cache" };
    let content_type = match file.metadata.mimetype() {
        text if text.starts_with("text/") => format!("{text}; charset=utf-8"),
        other => other.to_owned(),
    };
    Ok(([(header::CONTENT_TYPE, content_type.as_str()), (header::CACHE_CONTROL, caching)], file.data).into_response())
}
