//! Signed-in browsers.

use chrono::{DateTime, Utc};
use sqlx::{Connection, PgConnection};

use super::{Result, audit, secret, users, users::User};
use crate::inventory::UserId;

crate::id_type!(SessionId);

/// A session ends after this long without a request,
const IDLE_HOURS: i32 = 12;
/// and after this long in any case.
const LIFETIME_DAYS: i32 = 7;

pub struct Session {
    pub id: SessionId,
    pub browser: String,
    pub created_at: DateTime<Utc>,
    pub seen_at: DateTime<Utc>,
}

/// Returns the session and the token for its cookie.
pub async fn start(conn: &mut PgConnection, user: UserId, browser: &str) -> Result<(SessionId, String)> {
    sqlx::query!("delete from sessions where expires_at < now()").execute(&mut *conn).await?;
    let token = secret::generate();
    let id = sqlx::query_scalar!(
        "insert into sessions (token_hash, user_id, browser, expires_at)
         values ($1, $2, left($3, 300), now() + make_interval(hours => $4)) returning id",
        secret::hash(&token),
        user.0,
        browser,
        IDLE_HOURS,
    )
    .fetch_one(conn)
    .await?;
    Ok((SessionId(id), token))
}

/// The live session with this token and its user. Use keeps it alive, at the cost of one write in five minutes.
pub async fn resume(conn: &mut PgConnection, token: &str) -> Result<Option<(SessionId, User)>> {
    let found = sqlx::query!(
        "with live as (select id, user_id, seen_at from sessions where token_hash = $1 and expires_at > now()),
         prolonged as (
             update sessions
             set seen_at = now(),
                 expires_at = least(now() + make_interval(hours => $2), created_at + make_interval(days => $3))
             where id in (select id from live where seen_at < now() - interval '5 minutes'))
         select id, user_id from live",
        secret::hash(token),
        IDLE_HOURS,
        LIFETIME_DAYS,
    )
    .fetch_optional(&mut *conn)
    .await?;
    let Some(session) = found else { return Ok(None) };
    let user = users::get(conn, UserId(session.user_id)).await?;
    Ok((!user.disabled).then_some((SessionId(session.id), user)))
}

pub async fn list(conn: &mut PgConnection, user: UserId) -> Result<Vec<Session>> {
    let query = sqlx::query_as!(
        Session,
        "select id, browser, created_at, seen_at from sessions
         where user_id = $1 and expires_at > now() order by seen_at desc",
        user.0
    );
    Ok(query.fetch_all(conn).await?)
}

/// Signs out.
pub async fn end(conn: &mut PgConnection, id: SessionId) -> Result<()> {
    sqlx::query!("delete from sessions where id = $1", id.0).execute(conn).await?;
    Ok(())
}

/// Ends one of the user's own sessions from another.
pub async fn revoke(conn: &mut PgConnection, user: &User, id: SessionId) -> Result<()> {
    let mut tx = conn.begin().await?;
    sqlx::query!("delete from sessions where id = $1 and user_id = $2 returning id", id.0, user.id.0)
        .fetch_one(&mut *tx)
        .await?;
    audit::append(&mut tx, &user.actor(), user.entry("end_session")).await?;
    Ok(tx.commit().await?)
}
