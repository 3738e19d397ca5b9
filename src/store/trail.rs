//! Reading the audit trail.

use std::collections::HashMap;

use chrono::{DateTime, Utc};
use serde_json::Value;
use sqlx::PgConnection;

use super::Result;
use crate::inventory::{EnterpriseId, RecordKind, YearId};

/// What is left empty lets everything through.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// `None` asks for the entries that belong to no enterprise: those about accounts.
    pub enterprise: Option<EnterpriseId>,
    pub year: Option<YearId>,
    /// A record by kind and id. A source, process or permit brings the records that belong to it.
    pub about: Option<(String, i64)>,
    pub kind: String,
    pub action: String,
    pub user: String,
    /// A part of the object's name.
    pub text: String,
    pub since: Option<DateTime<Utc>>,
    pub before: Option<DateTime<Utc>>,
}

#[derive(Clone, Debug)]
pub struct Logged {
    pub id: i64,
    pub at: DateTime<Utc>,
    pub user: String,
    pub year_id: Option<i64>,
    pub action: String,
    pub kind: String,
    pub object_id: i64,
    pub object: String,
    pub old: Option<Value>,
    pub new: Option<Value>,
    /// How many entries pass the filter.
    pub total: i64,
}

/// What records were last called, by kind and by the number that references to them hold.
pub type Names = HashMap<(String, i64), String>;

/// The values that a filter can choose from.
pub struct Choices {
    pub users: Vec<String>,
    pub kinds: Vec<String>,
    pub actions: Vec<String>,
}

/// Newest first. The caller has checked access.
pub async fn list(conn: &mut PgConnection, filter: &Filter, limit: usize, offset: usize) -> Result<Vec<Logged>> {
    let (about_kind, about_id) = filter.about.clone().unzip();
    let query = sqlx::query_as!(
        Logged,
        r#"with page as (
               select id, count(*) over () as total from audit
               where (enterprise_id = $1 or ($1 is null and enterprise_id is null))
                 and ($2::bigint is null or year_id = $2)
                 and ($3::text is null
                      or (object_id = $4 and (kind = $3 or ($3, kind) = ('campaign', 'protocol_file')))
                      or ($3 in ('source', 'process', 'permit') and new -> ($3 || '_id') = to_jsonb($4))
                      or ($3 in ('source', 'process', 'permit') and old -> ($3 || '_id') = to_jsonb($4))
                      or ($3 = 'process' and coalesce(new, old) -> 'parent_id' = to_jsonb($4)))
                 and $5 in ('', kind) and $6 in ('', action) and $7 in ('', user_login)
                 and ($8 = '' or strpos(lower(object), lower($8)) > 0)
                 and at >= coalesce($9::timestamptz, '-infinity') and at < coalesce($10::timestamptz, 'infinity')
               order by id desc limit $11 offset $12)
           select id as "id!", at, user_login as user, year_id, action, kind, object_id, object, old, new, total as "total!"
           from page join audit using (id) order by id desc"#,
        filter.enterprise.map(|id| id.0),
        filter.year.map(|id| id.0),
        about_kind,
        about_id,
        filter.kind,
        filter.action,
        filter.user,
        filter.text,
        filter.since,
        filter.before,
        limit as i64,
        offset as i64
    );
    Ok(query.fetch_all(conn).await?)
}

/// How many entries pass the filter.
pub async fn count(conn: &mut PgConnection, filter: &Filter) -> Result<usize> {
    Ok(list(conn, filter, 1, 0).await?.first().map_or(0, |entry| entry.total as usize))
}

pub async fn choices(conn: &mut PgConnection, enterprise: Option<EnterpriseId>) -> Result<Choices> {
    let query = sqlx::query_as!(
        Choices,
        r#"select coalesce(array_agg(distinct user_login), '{}') as "users!", coalesce(array_agg(distinct kind), '{}') as "kinds!",
                  coalesce(array_agg(distinct action), '{}') as "actions!"
           from (select distinct user_login, kind, action from audit
                 where enterprise_id = $1 or ($1 is null and enterprise_id is null)) used"#,
        enterprise.map(|id| id.0)
    );
    Ok(query.fetch_one(conn).await?)
}

/// The latest entry about each of some records of one kind.
pub async fn latest(conn: &mut PgConnection, enterprise: EnterpriseId, kind: &str, ids: &[i64]) -> Result<Vec<Logged>> {
    let query = sqlx::query_as!(
        Logged,
        r#"select distinct on (object_id) id, at, user_login as user, year_id, action, kind, object_id, object,
                  null::jsonb as old, null::jsonb as new, 1::bigint as "total!"
           from audit where enterprise_id = $1 and kind = $2 and object_id = any($3) order by object_id, id desc"#,
        enterprise.0,
        kind,
        ids
    );
    Ok(query.fetch_all(conn).await?)
}

/// Names what some entries refer to, be it deleted since. Sources that go by identity are under `identity`,
/// and fuels that are gases also under `gas`.
pub async fn names(conn: &mut PgConnection, enterprise: EnterpriseId, entries: &[Logged]) -> Result<Names> {
    let mut wanted: HashMap<&str, Vec<i64>> = HashMap::new();
    for (entry, kind) in entries.iter().filter_map(|entry| Some((entry, RecordKind::named(&entry.kind)?))) {
        for (input, target) in [kind.references(), kind.identity_references()].concat() {
            let held = [&entry.old, &entry.new].into_iter().flatten().filter_map(|data| data[input.name].as_i64());
            wanted.entry(if input.by_identity { "identity" } else { target.name }).or_default().extend(held);
        }
    }
    let sources = sqlx::query!(
        r#"select distinct on (identity_id) identity_id, number || ' ' || name as "title!"
           from sources join years on years.id = year_id
           where enterprise_id = $1 and identity_id = any($2) order by identity_id, year desc"#,
        enterprise.0,
        &wanted.remove("identity").unwrap_or_default()
    );
    let sources = sources.fetch_all(&mut *conn).await?;
    let mut names: Names =
        sources.into_iter().map(|row| (("identity".to_owned(), row.identity_id), row.title)).collect();
    let fuels = wanted.get("fuel").map_or(&[][..], Vec::as_slice);
    let gases = sqlx::query!("select id, name from fuels where id = any($1) and state = 'gas'", fuels);
    names.extend(gases.fetch_all(&mut *conn).await?.into_iter().map(|gas| (("gas".to_owned(), gas.id), gas.name)));
    for (kind, ids) in wanted {
        let found = latest(conn, enterprise, kind, &ids).await?;
        names.extend(found.into_iter().map(|entry| ((entry.kind, entry.object_id), entry.object)));
    }
    Ok(names)
}
