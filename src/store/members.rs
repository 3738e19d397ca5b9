//! Who has which role in an enterprise.

use serde_json::json;
use sqlx::{Connection, PgConnection};

use super::{Error, Result, audit, users, users::User};
use crate::inventory::{Actor, EnterpriseId, Role, UserId};

/// `None` if the actor does not belong to the enterprise, or there is no such enterprise.
pub async fn role_of(conn: &mut PgConnection, actor: &Actor, enterprise: EnterpriseId) -> Result<Option<Role>> {
    let found = sqlx::query_scalar!(
        r#"select (select role from memberships where enterprise_id = $1 and user_id = $2) as "role: Role"
           from enterprises where id = $1"#,
        enterprise.0,
        actor.id.0,
    )
    .fetch_optional(conn)
    .await?;
    Ok(found.and_then(|role| if actor.is_site_admin { Some(Role::Admin) } else { role }))
}

/// The actor's role, if it is at least `needed`. To an outsider the enterprise does not exist.
pub async fn require(conn: &mut PgConnection, actor: &Actor, enterprise: EnterpriseId, needed: Role) -> Result<Role> {
    let role = role_of(conn, actor, enterprise).await?.ok_or(Error::NotFound)?;
    if role >= needed { Ok(role) } else { Err(Error::Forbidden) }
}

/// An enterprise as one of its members sees it.
pub struct Membership {
    pub enterprise: EnterpriseId,
    pub name: String,
    pub role: Role,
}

/// The enterprises that the actor may see, by name.
pub async fn memberships(conn: &mut PgConnection, actor: &Actor) -> Result<Vec<Membership>> {
    let query = sqlx::query_as!(
        Membership,
        r#"select e.id as enterprise, e.name, case when $2 then 'admin' else m.role end as "role!: Role"
           from enterprises e left join memberships m on m.enterprise_id = e.id and m.user_id = $1
           where $2 or m.role is not null
           order by e.name, e.id"#,
        actor.id.0,
        actor.is_site_admin,
    );
    Ok(query.fetch_all(conn).await?)
}

/// Gives a user a role, or with `None` removes them. Only a site administrator adds someone uninvited.
pub async fn set_role(
    conn: &mut PgConnection,
    actor: &Actor,
    enterprise: EnterpriseId,
    user: UserId,
    role: Option<Role>,
) -> Result<()> {
    let mut tx = conn.begin().await?;
    users::lock_access(&mut tx).await?;
    let actor = &users::current(&mut tx, actor).await?;
    require(&mut tx, actor, enterprise, Role::Admin).await?;
    let old = own_role(&mut tx, enterprise, user).await?;
    if old.is_none() && !actor.is_site_admin {
        return Err(Error::NotFound);
    }
    // A site administrator can always appoint another.
    if old == Some(Role::Admin)
        && role != old
        && !actor.is_site_admin
        && !has_admin_besides(&mut tx, enterprise, user).await?
    {
        return Err(Error::Refused("members-last-admin".into()));
    }
    let user = users::get(&mut tx, user).await?;
    write_role(&mut tx, actor, enterprise, &user, role).await?;
    Ok(tx.commit().await?)
}

/// The role given in this enterprise, whether or not the user is a site administrator.
async fn own_role(conn: &mut PgConnection, enterprise: EnterpriseId, user: UserId) -> Result<Option<Role>> {
    let query = sqlx::query_scalar!(
        r#"select role as "role: Role" from memberships where enterprise_id = $1 and user_id = $2"#,
        enterprise.0,
        user.0
    );
    Ok(query.fetch_optional(conn).await?)
}

async fn has_admin_besides(conn: &mut PgConnection, enterprise: EnterpriseId, user: UserId) -> Result<bool> {
    let query = sqlx::query_scalar!(
        r#"select exists (
               select from memberships join users on users.id = user_id
               where enterprise_id = $1 and user_id <> $2 and role = 'admin' and not disabled) as "any!""#,
        enterprise.0,
        user.0
    );
    Ok(query.fetch_one(conn).await?)
}

/// The write and its audit record, once the caller has checked that it is allowed.
pub(super) async fn write_role(
    conn: &mut PgConnection,
    actor: &Actor,
    enterprise: EnterpriseId,
    user: &User,
    role: Option<Role>,
) -> Result<()> {
    let old = own_role(conn, enterprise, user.id).await?;
    let action = match (old, role) {
        _ if old == role => return Ok(()),
        (None, _) => "create",
        (_, None) => "delete",
        _ => "update",
    };
    sqlx::query!("delete from memberships where enterprise_id = $1 and user_id = $2", enterprise.0, user.id.0)
        .execute(&mut *conn)
        .await?;
    if let Some(role) = role {
        sqlx::query!("insert into memberships values ($1, $2, $3)", enterprise.0, user.id.0, role.code())
            .execute(&mut *conn)
            .await?;
    }
    let [old, new] = [old, role].map(|role| role.map(|role| json!({"role": role})));
    let entry = audit::Entry { enterprise: Some(enterprise), kind: "member", old, new, ..user.entry(action) };
    audit::append(conn, actor, entry).await
}
