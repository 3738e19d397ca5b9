//! The JSON API under `/api/v1`.

mod inventory;

use axum::{extract::FromRequestParts, http::request::Parts};

use super::{
    ApiUser, AppState, Error, Result, Routes,
    year_visit::{EnterpriseAccess, find_year, path_param},
};
use crate::inventory::{Year, YearHead};

pub fn routes() -> Routes {
    inventory::routes()
}

/// For routes with `{enterprise}` and `{year}`: a year that the token's holder may read.
pub struct ApiYear {
    pub user: ApiUser,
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
        Ok(ApiYear { user: ApiUser::from_request_parts(parts, state).await?, head })
    }
}
