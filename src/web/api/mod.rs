//! The JSON API under `/api/v1`. A route is added with `Routes::api`, which also documents it.

mod accounts;
mod archives;
mod calculation;
mod changes;
mod docs;
mod enterprises;
mod inventory;
mod months;
pub mod openapi;
mod operation;
mod paging;
mod records;
mod reports;
mod shapes;

use axum::{extract::FromRequestParts, http::request::Parts};

pub use operation::Operation;
pub use paging::Page;

use super::{
    ApiUser, AppState, Error, Result, Routes,
    year_visit::{EnterpriseAccess, find_year, path_param},
};
use crate::{
    inventory::{EnterpriseId, Year, YearHead},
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
        .merge(accounts::routes())
        .merge(docs::routes())
}

/// The `version` of a body or a query.
fn version_of(sent: &serde_json::Value) -> Result<i32> {
    let version = sent["version"].as_i64().or_else(|| sent["version"].as_str()?.parse().ok());
    version
        .and_then(|version| version.try_into().ok())
        .ok_or_else(|| Error::Invalid(vec![FieldError::new("version", "api-error-version")]))
}

/// For routes with `{enterprise}` and `{year}`: a year that the token's holder may read.
pub struct ApiYear {
    pub user: ApiUser,
    pub enterprise: EnterpriseId,
    pub head: YearHead,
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
        Ok(ApiYear { user: ApiUser::from_request_parts(parts, state).await?, enterprise: access.enterprise.id, head })
    }
}
