//! Checking a login and password. Attempts are counted in the database, so the limit holds across server copies.

use sqlx::{PgConnection, PgPool};

use super::{
    Error, Result, passwords, secret,
    users::{self, NewPassword, User},
};
use crate::text::Message;

pub const MAX_ATTEMPTS: i32 = 10;
const PAUSE_MINUTES: i32 = 15;

/// An unknown login, a disabled account and a wrong password all look and count the same.
pub enum Outcome {
    Accepted(User),
    Wrong,
    Paused,
}

/// Takes the pool so as to hold no connection while the password is hashed.
pub async fn attempt(pool: &PgPool, login: &str, password: &str) -> Result<Outcome> {
    let login = users::normal_login(login);
    if count_attempt(&mut *pool.acquire().await?, &login).await? > MAX_ATTEMPTS {
        return Ok(Outcome::Paused);
    }
    let stored = sqlx::query_scalar!("select password_hash from users where login = $1 and not disabled", login)
        .fetch_optional(pool)
        .await?;
    if !passwords::verify(password, stored).await {
        return Ok(Outcome::Wrong);
    }
    let mut conn = pool.acquire().await?;
    forget_attempts(&mut conn, &login).await?;
    Ok(users::find(&mut conn, &login).await?.map_or(Outcome::Wrong, Outcome::Accepted))
}

pub fn pause_notice() -> Message {
    Message::new("sign-in-paused").with("minutes", PAUSE_MINUTES)
}

/// Checking the current password counts as an attempt, so an unattended session is no way round the limit.
pub async fn change_password(pool: &PgPool, user: &User, current: &str, new: &str) -> Result<()> {
    let problem = match attempt(pool, &user.login, current).await? {
        Outcome::Accepted(_) => None,
        Outcome::Wrong => Some("account-password-wrong".into()),
        Outcome::Paused => Some(pause_notice()),
    };
    Error::check([("current_password", problem), ("password", passwords::problem(new))])?;
    let password = NewPassword::new(new).await?;
    users::set_password(&mut *pool.acquire().await?, &user.actor(), user, password).await
}

/// Counts before the password is checked, so that simultaneous guesses cannot slip past the limit.
async fn count_attempt(conn: &mut PgConnection, login: &str) -> Result<i32> {
    sqlx::query!("delete from sign_in_attempts where expires_at < now()").execute(&mut *conn).await?;
    let query = sqlx::query_scalar!(
        "insert into sign_in_attempts (login_hash, attempts, expires_at)
         values ($1, 1, now() + make_interval(mins => $2))
         on conflict (login_hash) do update set attempts = sign_in_attempts.attempts + 1
         returning attempts",
        secret::hash(login),
        PAUSE_MINUTES,
    );
    Ok(query.fetch_one(conn).await?)
}

pub(super) async fn forget_attempts(conn: &mut PgConnection, login: &str) -> Result<()> {
    sqlx::query!("delete from sign_in_attempts where login_hash = $1", secret::hash(login)).execute(conn).await?;
    Ok(())
}
