//! The one-time link that creates the first administrator.

use sqlx::{Connection, PgConnection};

use super::{
    Error, Result, secret,
    users::{self, NewUser, User},
};

/// A new link's token, unless there are users already.
pub async fn issue(conn: &mut PgConnection) -> Result<Option<String>> {
    if users::any_exist(conn).await? {
        return Ok(None);
    }
    let token = secret::generate();
    sqlx::query!("insert into setup_links values ($1, now() + interval '24 hours')", secret::hash(&token))
        .execute(conn)
        .await?;
    Ok(Some(token))
}

pub async fn check(conn: &mut PgConnection, token: &str) -> Result<()> {
    let link = sqlx::query!(
        "select expires_at from setup_links
         where token_hash = $1 and expires_at > now() and not exists (select from users)",
        secret::hash(token)
    );
    link.fetch_optional(conn).await?.map(drop).ok_or(Error::NotFound)
}

pub async fn complete(conn: &mut PgConnection, token: &str, new: NewUser) -> Result<User> {
    let mut tx = conn.begin().await?;
    users::lock_access(&mut tx).await?;
    check(&mut tx, token).await?;
    let user = users::create(&mut tx, None, new, true).await?;
    sqlx::query!("delete from setup_links").execute(&mut *tx).await?;
    tx.commit().await?;
    Ok(user)
}

/// Whether the database has no users and no enterprises. It stays so for others until the transaction ends.
pub async fn claim_empty(conn: &mut PgConnection) -> Result<bool> {
    users::lock_access(conn).await?;
    let empty =
        sqlx::query_scalar!(r#"select not exists (select from users union all select from enterprises) as "empty!""#);
    Ok(empty.fetch_one(conn).await?)
}
