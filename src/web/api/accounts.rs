//! The token's own account, and other people's. A token may take access away, but makes no password, token or
//! site administrator: those would outlive its revocation.

use axum::{Json, extract::State, http::StatusCode};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Operation, Page, members::ROLE};
use crate::{
    inventory::UserId,
    store::{
        accounts,
        api_tokens::{self, TokenId},
        members,
        sessions::{self, SessionId},
        users,
    },
    text::{FieldError, Lang},
    web::{ApiJson, ApiUser, AppState, Error, Path, Result, Routes},
};

pub fn routes() -> Routes {
    let me = json!({
        "id": "integer", "login": "string", "name": "string", "language": "ru|en?", "site_admin": "boolean",
        "roles": [{ "enterprise": "integer", "role": ROLE }],
    });
    let profile = json!({ "name": "string", "language": "ru|en" });
    let token = json!({ "id": "integer", "name": "string", "created_at": "date-time", "used_at": "date-time?" });
    let session = json!({ "id": "integer", "browser": "string", "created_at": "date-time", "seen_at": "date-time" });
    let account =
        json!({ "id": "integer", "login": "string", "name": "string", "site_admin": "boolean", "disabled": "boolean" });
    let disabling = Operation::put("/api/v1/users/{user}/disabled", "Disable or enable an account")
        .about("Takes the admin role in all of its enterprises. Nobody can disable their own.")
        .body(json!({ "disabled": "boolean" }));
    let demoting = Operation::delete("/api/v1/users/{user}/site-admin", "Take site administration from an account")
        .about("It is given only on the pages.");
    Routes::new()
        .api(Operation::get("/api/v1/me", "The token's holder and their roles").reply(me), who_am_i)
        .api(Operation::put("/api/v1/me", "Set one's name and language").body(profile), set_profile)
        .api(Operation::get("/api/v1/me/tokens", "List one's tokens").list_of(token), list_tokens)
        .api(Operation::delete("/api/v1/me/tokens/{api_token}", "Revoke one of one's tokens"), revoke_token)
        .api(Operation::get("/api/v1/me/sessions", "List one's signed-in browsers").list_of(session), list_sessions)
        .api(Operation::delete("/api/v1/me/sessions/{session}", "Sign a browser out"), end_session)
        .api(Operation::get("/api/v1/users", "List all accounts, for site administrators").list_of(account), list_users)
        .api(disabling, set_disabled)
        .api(demoting, demote)
}

async fn who_am_i(State(state): State<AppState>, ApiUser { actor, .. }: ApiUser) -> Result<Json<Value>> {
    let mut conn = state.conn().await?;
    let (user, memberships) = (users::get(&mut conn, actor.id).await?, members::memberships(&mut conn, &actor).await?);
    let roles = memberships.iter().map(|member| json!({ "enterprise": member.enterprise, "role": member.role }));
    Ok(Json(json!({
        "id": user.id, "login": user.login, "name": user.name, "language": user.lang().map(Lang::code),
        "site_admin": user.is_site_admin, "roles": roles.collect::<Value>(),
    })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Profile {
    name: String,
    language: String,
}

async fn set_profile(
    State(state): State<AppState>,
    user: ApiUser,
    ApiJson(profile): ApiJson<Profile>,
) -> Result<StatusCode> {
    let unknown = || Error::Invalid(vec![FieldError::new("language", "api-error-language")]);
    let (lang, mut conn) = (Lang::from_code(&profile.language).ok_or_else(unknown)?, state.conn().await?);
    let user = users::get(&mut conn, user.actor.id).await?;
    users::set_profile(&mut conn, &user, &profile.name, lang).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn list_tokens(State(state): State<AppState>, user: ApiUser, page: Page) -> Result {
    let tokens = api_tokens::list(&mut *state.conn().await?, user.actor.id).await?;
    Ok(page.of(tokens
        .iter()
        .map(|one| json!({ "id": one.id, "name": one.name, "created_at": one.created_at, "used_at": one.used_at }))))
}

async fn revoke_token(State(state): State<AppState>, user: ApiUser, Path(token): Path<TokenId>) -> Result<StatusCode> {
    let mut conn = state.conn().await?;
    let user = users::get(&mut conn, user.actor.id).await?;
    api_tokens::revoke(&mut conn, &user, token).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn list_sessions(State(state): State<AppState>, user: ApiUser, page: Page) -> Result {
    let live = sessions::list(&mut *state.conn().await?, user.actor.id).await?;
    Ok(page.of(live.iter().map(
        |one| json!({ "id": one.id, "browser": one.browser, "created_at": one.created_at, "seen_at": one.seen_at }),
    )))
}

async fn end_session(
    State(state): State<AppState>,
    user: ApiUser,
    Path(session): Path<SessionId>,
) -> Result<StatusCode> {
    let mut conn = state.conn().await?;
    let user = users::get(&mut conn, user.actor.id).await?;
    sessions::revoke(&mut conn, &user, session).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn list_users(State(state): State<AppState>, user: ApiUser, page: Page) -> Result {
    let all = accounts::all(&mut *state.conn().await?, &user.actor).await?;
    Ok(page.of(all.iter().map(|one| {
        json!({ "id": one.id, "login": one.login, "name": one.name, "site_admin": one.is_site_admin, "disabled": one.disabled })
    })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Switch {
    disabled: bool,
}

async fn set_disabled(
    State(state): State<AppState>,
    user: ApiUser,
    Path(other): Path<UserId>,
    ApiJson(switch): ApiJson<Switch>,
) -> Result<StatusCode> {
    accounts::set_disabled(&mut *state.conn().await?, &user.actor, other, switch.disabled).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn demote(State(state): State<AppState>, user: ApiUser, Path(other): Path<UserId>) -> Result<StatusCode> {
    accounts::set_site_admin(&mut *state.conn().await?, &user.actor, other, false).await?;
    Ok(StatusCode::NO_CONTENT)
}
