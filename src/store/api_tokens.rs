//! Bearer tokens. One acts with its user's roles.

use chrono::{DateTime, Utc};
use serde_json::json;
use sqlx::{Connection, PgConnection};

use super::{Error, Result, audit, secret, users, users::User};
use crate::inventory::{Actor, UserId};

crate::id_type!(TokenId);

pub struct ApiToken {
    pub id: TokenId,
    pub name: String,
    pub created_at: DateTime<Utc>,
    pub used_at: Option<DateTime<Utc>>,
}

/// Returns the token, which cannot be read again.
pub async fn create(conn: &mut PgConnection, by: &Actor, user: &User, name: &str) -> Result<String> {
    let name = name.trim();
    Error::check([("token_name", users::name_problem(name))])?;
    // The prefix lets people and secret scanners recognise a leaked token.
    let token = format!("kiln_{}", secret::generate());
    let mut tx = conn.begin().await?;
    sqlx::query!(
        "insert into api_tokens (token_hash, user_id, name) values ($1, $2, $3)",
        secret::hash(&token),
        user.id.0,
        name
    )
    .execute(&mut *tx)
    .await?;
    let new = Some(json!({"name": name}));
    audit::append(&mut tx, by, audit::Entry { new, ..user.entry("create_token") }).await?;
    tx.commit().await?;
    Ok(token)
}

pub async fn holder(conn: &mut PgConnection, token: &str) -> Result<Option<User>> {
    let found = sqlx::query_scalar!(
        "with found as (select id, user_id, used_at from api_tokens where token_hash = $1),
         noted as (
             update api_tokens set used_at = now()
             where id in (select id from found where used_at is null or used_at < now() - interval '5 minutes'))
         select user_id from found",
        secret::hash(token)
    )
    .fetch_optional(&mut *conn)
    .await?;
    let Some(id) = found else { return Ok(None) };
    Ok(Some(users::get(conn, UserId(id)).await?).filter(|user| !user.disabled))
}

pub async fn list(conn: &mut PgConnection, user: UserId) -> Result<Vec<ApiToken>> {
    let query = sqlx::query_as!(
        ApiToken,
        "select id, name, created_at, used_at from api_tokens where user_id = $1 order by id desc",
        user.0
    );
    Ok(query.fetch_all(conn).await?)
}

pub async fn revoke(conn: &mut PgConnection, user: &User, id: TokenId) -> Result<()> {
    let mut tx = conn.begin().await?;
    let name =
        sqlx::query_scalar!("delete from api_tokens where id = $1 and user_id = $2 returning name", id.0, user.id.0)
            .fetch_one(&mut *tx)
            .await?;
    let old = Some(json!({"name": name}));
    audit::append(&mut tx, &user.actor(), audit::Entry { old, ..user.entry("revoke_token") }).await?;
    Ok(tx.commit().await?)
}
