//! One-time links that give a role in an enterprise to a new or an existing account.

use chrono::{DateTime, Utc};
use serde_json::json;
use sqlx::{Connection, PgConnection};

use super::{
    Error, Result, audit, members, secret,
    users::{self, NewUser, User},
};
use crate::inventory::{Actor, EnterpriseId, Role, UserId};

crate::id_type!(InvitationId);

pub const LIFETIME_DAYS: i32 = 7;

pub struct Invitation {
    pub id: InvitationId,
    pub enterprise: EnterpriseId,
    /// Whom the administrator meant it for.
    pub invitee: String,
    pub role: Role,
    pub expires_at: DateTime<Utc>,
    issued_by: UserId,
}

impl Invitation {
    fn entry<'a>(&'a self, action: &'a str) -> audit::Entry<'a> {
        let values = Some(json!({"name": self.invitee, "role": self.role}));
        let (old, new) = if action == "create" { (None, values) } else { (values, None) };
        let (object_id, object) = (self.id.0, self.invitee.as_str());
        audit::Entry {
            enterprise: Some(self.enterprise),
            year: None,
            action,
            kind: "invitation",
            object_id,
            object,
            old,
            new,
        }
    }
}

/// Returns the link's token.
pub async fn issue(
    conn: &mut PgConnection,
    actor: &Actor,
    enterprise: EnterpriseId,
    invitee: &str,
    role: Role,
) -> Result<String> {
    let mut tx = conn.begin().await?;
    members::require(&mut tx, actor, enterprise, Role::Admin).await?;
    Error::check([("invitee", users::name_problem(invitee.trim()))])?;
    let token = secret::generate();
    sqlx::query!(
        "insert into invitations (token_hash, enterprise_id, invitee, role, issued_by, expires_at)
         values ($1, $2, $3, $4, $5, now() + make_interval(days => $6))",
        secret::hash(&token),
        enterprise.0,
        invitee.trim(),
        role.code(),
        actor.id.0,
        LIFETIME_DAYS,
    )
    .execute(&mut *tx)
    .await?;
    let invitation = find(&mut tx, &token).await?;
    audit::append(&mut tx, actor, invitation.entry("create")).await?;
    tx.commit().await?;
    Ok(token)
}

pub async fn pending(conn: &mut PgConnection, actor: &Actor, enterprise: EnterpriseId) -> Result<Vec<Invitation>> {
    members::require(conn, actor, enterprise, Role::Admin).await?;
    select(conn, Some(enterprise), None).await
}

pub async fn revoke(conn: &mut PgConnection, actor: &Actor, enterprise: EnterpriseId, id: InvitationId) -> Result<()> {
    let mut tx = conn.begin().await?;
    users::lock_access(&mut tx).await?;
    let found = pending(&mut tx, actor, enterprise).await?.into_iter().find(|invitation| invitation.id == id);
    remove(&mut tx, actor, &found.ok_or(Error::NotFound)?, "delete").await?;
    Ok(tx.commit().await?)
}

/// The invitation behind a link. It dies as soon as its issuer could no longer issue it.
pub async fn find(conn: &mut PgConnection, token: &str) -> Result<Invitation> {
    let invitation = select(conn, None, Some(secret::hash(token))).await?.pop().ok_or(Error::NotFound)?;
    let issuer = users::get(conn, invitation.issued_by).await?;
    let role = members::role_of(conn, &issuer.actor(), invitation.enterprise).await?;
    if role == Some(Role::Admin) && !issuer.disabled { Ok(invitation) } else { Err(Error::NotFound) }
}

/// Adds an existing account. A member cannot use up a link that was meant for someone else.
pub async fn accept(conn: &mut PgConnection, token: &str, user: &User) -> Result<()> {
    let mut tx = conn.begin().await?;
    users::lock_access(&mut tx).await?;
    let (invitation, actor) = (find(&mut tx, token).await?, user.actor());
    if members::role_of(&mut tx, &actor, invitation.enterprise).await?.is_some() {
        return Err(Error::Refused("invitation-already-member".into()));
    }
    remove(&mut tx, &actor, &invitation, "accept").await?;
    members::write_role(&mut tx, &actor, invitation.enterprise, user, Some(invitation.role)).await?;
    Ok(tx.commit().await?)
}

pub async fn accept_as_new(conn: &mut PgConnection, token: &str, new: NewUser) -> Result<User> {
    let mut tx = conn.begin().await?;
    let user = users::create(&mut tx, None, new, false).await?;
    accept(&mut tx, token, &user).await?;
    tx.commit().await?;
    Ok(user)
}

async fn select(
    conn: &mut PgConnection,
    enterprise: Option<EnterpriseId>,
    token_hash: Option<Vec<u8>>,
) -> Result<Vec<Invitation>> {
    let query = sqlx::query_as!(
        Invitation,
        r#"select id, enterprise_id as enterprise, invitee, role as "role: Role", expires_at, issued_by
           from invitations where (enterprise_id = $1 or token_hash = $2) and expires_at > now() order by id"#,
        enterprise.map(|id| id.0),
        token_hash,
    );
    Ok(query.fetch_all(conn).await?)
}

async fn remove(conn: &mut PgConnection, actor: &Actor, invitation: &Invitation, action: &str) -> Result<()> {
    sqlx::query!("delete from invitations where id = $1", invitation.id.0).execute(&mut *conn).await?;
    audit::append(conn, actor, invitation.entry(action)).await
}
