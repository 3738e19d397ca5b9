//! What administrators do to other people's accounts, and who may.

use serde_json::json;
use sqlx::{Connection, PgConnection};

use super::{
    Error, Result, audit, secret,
    users::{self, NewPassword, User},
};
use crate::inventory::{Actor, EnterpriseId, Role, UserId};

pub const RESET_HOURS: i32 = 24;

/// An account as an administrator sees it.
pub struct Account {
    pub id: UserId,
    pub login: String,
    pub name: String,
    pub is_site_admin: bool,
    pub disabled: bool,
    /// In the enterprise that was asked about.
    pub role: Option<Role>,
    /// Whether the actor may reset its password or disable it.
    pub manageable: bool,
    /// Whether it shares an enterprise with the actor.
    visible: bool,
}

/// Every account, for a site administrator.
pub async fn all(conn: &mut PgConnection, actor: &Actor) -> Result<Vec<Account>> {
    if actor.is_site_admin { select(conn, actor, None, None).await } else { Err(Error::Forbidden) }
}

/// An enterprise's members, for its administrator.
pub async fn in_enterprise(conn: &mut PgConnection, actor: &Actor, enterprise: EnterpriseId) -> Result<Vec<Account>> {
    super::members::require(conn, actor, enterprise, Role::Admin).await?;
    select(conn, actor, Some(enterprise), None).await
}

/// Control of an account is control of everything that it can reach, so it takes the admin role in all of its enterprises.
/// Nobody manages their own, so the last administrator cannot lock everyone out.
async fn select(
    conn: &mut PgConnection,
    actor: &Actor,
    enterprise: Option<EnterpriseId>,
    user: Option<UserId>,
) -> Result<Vec<Account>> {
    let query = sqlx::query_as!(
        Account,
        r#"select u.id, u.login, u.name, u.is_site_admin, u.disabled,
                  max(theirs.role) filter (where theirs.enterprise_id = $3) as "role: Role",
                  u.id <> $1 and ($2 or not u.is_site_admin and bool_and(mine.role is not distinct from 'admin')) as "manageable!",
                  $2 or bool_or(mine.role is not null) as "visible!"
           from users u
           left join memberships theirs on theirs.user_id = u.id
           left join memberships mine on mine.enterprise_id = theirs.enterprise_id and mine.user_id = $1
           where $4::bigint is null or u.id = $4
           group by u.id
           having $3::bigint is null or bool_or(theirs.enterprise_id = $3)
           order by u.name, u.id"#,
        actor.id.0,
        actor.is_site_admin,
        enterprise.map(|id| id.0),
        user.map(|id| id.0),
    );
    Ok(query.fetch_all(conn).await?)
}

/// The account, if the actor may manage it now.
async fn managed(conn: &mut PgConnection, actor: &Actor, user: UserId) -> Result<User> {
    let actor = users::current(conn, actor).await?;
    let account = select(conn, &actor, None, Some(user)).await?.pop().filter(|account| account.visible);
    if account.ok_or(Error::NotFound)?.manageable { users::get(conn, user).await } else { Err(Error::Forbidden) }
}

/// A disabled account keeps its roles and history, but cannot sign in or use its tokens.
pub async fn set_disabled(conn: &mut PgConnection, actor: &Actor, user: UserId, disabled: bool) -> Result<()> {
    let mut tx = conn.begin().await?;
    users::lock_access(&mut tx).await?;
    let user = managed(&mut tx, actor, user).await?;
    if user.disabled != disabled {
        sqlx::query!("update users set disabled = $2 where id = $1", user.id.0, disabled).execute(&mut *tx).await?;
        users::void_access(&mut tx, user.id).await?;
        record(&mut tx, actor, user.change("disabled", user.disabled, disabled)).await?;
    }
    Ok(tx.commit().await?)
}

pub async fn set_site_admin(conn: &mut PgConnection, actor: &Actor, user: UserId, is_site_admin: bool) -> Result<()> {
    let mut tx = conn.begin().await?;
    users::lock_access(&mut tx).await?;
    if !users::current(&mut tx, actor).await?.is_site_admin {
        return Err(Error::Forbidden);
    }
    let user = managed(&mut tx, actor, user).await?;
    if user.is_site_admin != is_site_admin {
        sqlx::query!("update users set is_site_admin = $2 where id = $1", user.id.0, is_site_admin)
            .execute(&mut *tx)
            .await?;
        audit::append(&mut tx, actor, user.change("site_admin", user.is_site_admin, is_site_admin)).await?;
    }
    Ok(tx.commit().await?)
}

/// The token of a link that sets a new password. It replaces any earlier one.
pub async fn issue_reset(conn: &mut PgConnection, actor: &Actor, user: UserId) -> Result<(User, String)> {
    let mut tx = conn.begin().await?;
    let user = managed(&mut tx, actor, user).await?;
    if user.disabled {
        return Err(Error::Refused("members-enable-first".into()));
    }
    let token = secret::generate();
    sqlx::query!(
        "insert into reset_links values ($1, $2, $3, now() + make_interval(hours => $4))
         on conflict (user_id) do update
         set token_hash = excluded.token_hash, issued_by = excluded.issued_by, expires_at = excluded.expires_at",
        user.id.0,
        secret::hash(&token),
        actor.id.0,
        RESET_HOURS,
    )
    .execute(&mut *tx)
    .await?;
    let new = Some(json!({"login": user.login}));
    record(&mut tx, actor, audit::Entry { new, ..user.entry("issue_reset") }).await?;
    tx.commit().await?;
    Ok((user, token))
}

/// Whose password a link resets. It dies as soon as its issuer could no longer issue it.
pub async fn reset_target(conn: &mut PgConnection, token: &str) -> Result<User> {
    let link = sqlx::query!(
        "select user_id, issued_by from reset_links where token_hash = $1 and expires_at > now()",
        secret::hash(token)
    )
    .fetch_one(&mut *conn)
    .await?;
    let issuer = users::get(conn, UserId(link.issued_by)).await?;
    match managed(conn, &issuer.actor(), UserId(link.user_id)).await {
        Ok(User { disabled: true, .. }) | Err(Error::Forbidden) => Err(Error::NotFound),
        outcome => outcome,
    }
}

pub async fn complete_reset(conn: &mut PgConnection, token: &str, password: NewPassword) -> Result<User> {
    let mut tx = conn.begin().await?;
    users::lock_access(&mut tx).await?;
    let user = reset_target(&mut tx, token).await?;
    users::set_password(&mut tx, &user.actor(), &user, password).await?;
    tx.commit().await?;
    Ok(user)
}

/// Puts an entry about an account in the trail of each enterprise that it belongs to.
async fn record(conn: &mut PgConnection, actor: &Actor, entry: audit::Entry<'_>) -> Result<()> {
    let enterprises = sqlx::query_scalar!("select enterprise_id from memberships where user_id = $1", entry.object_id)
        .fetch_all(&mut *conn)
        .await?;
    for &id in &enterprises {
        audit::append(conn, actor, audit::Entry { enterprise: Some(EnterpriseId(id)), ..entry.clone() }).await?;
    }
    if enterprises.is_empty() { audit::append(conn, actor, entry).await } else { Ok(()) }
}
