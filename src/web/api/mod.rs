//! The JSON API under `/api/v1`. A route is added with `Routes::api`, which also documents it.

mod accounts;
mod approval;
mod archives;
mod audit;
mod calculation;
mod campaigns;
mod changes;
mod copies;
mod docs;
mod enterprises;
mod history;
mod imports;
mod inventory;
mod members;
mod months;
mod norms;
pub mod openapi;
mod operation;
mod paging;
mod records;
mod reports;
mod revisions;
mod scenarios;
mod search;
mod shapes;
mod standing;
mod years;

use axum::{body::Body, extract::FromRequestParts, http::request::Parts};
use futures_util::StreamExt;
use tokio::sync::SemaphorePermit;

pub use operation::Operation;
pub use paging::Page;

use super::{
    ApiUser, AppState, Error, Result, Routes,
    year_visit::{EnterpriseAccess, find_year, path_param},
};
use crate::{
    inventory::{EnterpriseId, Role, Year, YearHead},
    text::FieldError,
};

pub fn routes() -> Routes {
    enterprises::routes()
        .merge(inventory::routes())
        .merge(months::routes())
        .merge(changes::routes())
        .merge(archives::routes())
        .merge(reports::routes())
        .merge(records::routes())
        .merge(calculation::routes())
        .merge(norms::routes())
        .merge(search::routes())
        .merge(years::routes())
        .merge(approval::routes())
        .merge(revisions::routes())
        .merge(history::routes())
        .merge(audit::routes())
        .merge(campaigns::routes())
        .merge(imports::routes())
        .merge(copies::routes())
        .merge(standing::routes())
        .merge(scenarios::routes())
        .merge(members::routes())
        .merge(accounts::routes())
        .merge(docs::routes())
}

/// The media type of a body or a reply that is a file of any kind.
const FILE: &str = "application/octet-stream";

/// The `version` of a body or a query.
fn version_of(sent: &serde_json::Value) -> Result<i32> {
    let version = sent["version"].as_i64().or_else(|| sent["version"].as_str()?.parse().ok());
    version
        .and_then(|version| version.try_into().ok())
        .ok_or_else(|| Error::Invalid(vec![FieldError::new("version", "api-error-version")]))
}

const SMALL_BYTES: usize = 1 << 20;

/// A body that is a file. A large one waits for its turn with other imports; a logger's few rows do not.
async fn whole(body: Body, limit: usize) -> Result<(Vec<u8>, Option<SemaphorePermit<'static>>)> {
    let (mut content, mut chunks, mut turn) = (Vec::new(), body.into_data_stream(), None);
    while let Some(chunk) = chunks.next().await {
        content.extend_from_slice(&chunk.map_err(|_| Error::BadRequest)?);
        if content.len() > limit {
            return Err(Error::TooLarge(Some(limit)));
        }
        if content.len() > SMALL_BYTES && turn.is_none() {
            turn = Some(super::imports::turn().await?);
        }
    }
    Ok((content, turn))
}

/// For routes with `{enterprise}` and `{year}`: a year that the token's holder may read.
pub struct ApiYear {
    pub user: ApiUser,
    pub enterprise: EnterpriseId,
    pub head: YearHead,
    role: Role,
}

impl ApiYear {
    fn require(&self, role: Role) -> Result<()> {
        if self.role >= role { Ok(()) } else { Err(Error::Forbidden) }
    }
}

impl FromRequestParts<AppState> for EnterpriseAccess {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> Result<EnterpriseAccess> {
        let user = ApiUser::from_request_parts(parts, state).await?;
        EnterpriseAccess::open(state, &user.actor, path_param(parts, "enterprise").await?).await
    }
}

impl FromRequestParts<AppState> for ApiYear {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> Result<ApiYear> {
        let access = EnterpriseAccess::from_request_parts(parts, state).await?;
        let head = find_year(&access.years, Year(path_param(parts, "year").await?))?;
        Ok(ApiYear {
            user: ApiUser::from_request_parts(parts, state).await?,
            enterprise: access.enterprise.id,
            head,
            role: access.role,
        })
    }
}
