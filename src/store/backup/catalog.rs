//! What the current schema holds. Every name comes back quoted, ready for SQL.

use serde::{Deserialize, Serialize};
use sqlx::{PgConnection, Result};

#[derive(Serialize, Deserialize)]
pub struct Table {
    pub name: String,
    /// Without generated columns.
    pub columns: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Sequence {
    pub name: String,
    pub last_value: Option<i64>,
}

#[derive(PartialEq, Serialize, Deserialize, sqlx::FromRow)]
pub struct Migration {
    pub version: i64,
    checksum: String,
}

impl From<&sqlx::migrate::Migration> for Migration {
    fn from(migration: &sqlx::migrate::Migration) -> Migration {
        let checksum = migration.checksum.iter().map(|byte| format!("{byte:02x}")).collect();
        Migration { version: migration.version, checksum }
    }
}

/// Statements that switch a check off, and on again.
pub struct Guard {
    pub off: String,
    pub on: String,
}

/// None in a database that Kilnbook has never opened.
pub async fn migrations(conn: &mut PgConnection) -> Result<Vec<Migration>> {
    let exists = sqlx::query_scalar!(r#"select to_regclass('_sqlx_migrations') is not null as "exists!""#);
    if !exists.fetch_one(&mut *conn).await? {
        return Ok(Vec::new());
    }
    // The migrator makes this table itself, so the query cannot be checked against the migrations.
    sqlx::query_as("select version, encode(checksum, 'hex') as checksum from _sqlx_migrations order by version")
        .fetch_all(conn)
        .await
}

pub async fn tables(conn: &mut PgConnection) -> Result<Vec<Table>> {
    sqlx::query_as!(
        Table,
        r#"select quote_ident(relname) as "name!", array_agg(quote_ident(attname) order by attnum) as "columns!"
           from pg_class c join pg_attribute on attrelid = c.oid
           where relnamespace = (select oid from pg_namespace where nspname = current_schema())
             and relkind in ('r', 'p') and not relispartition and relname <> '_sqlx_migrations'
             and attnum > 0 and not attisdropped and attgenerated = ''
             and not exists (select from pg_depend where objid = c.oid and deptype = 'e')
           group by relname order by relname"#
    )
    .fetch_all(conn)
    .await
}

pub async fn sequences(conn: &mut PgConnection) -> Result<Vec<Sequence>> {
    sqlx::query_as!(
        Sequence,
        r#"select quote_ident(sequencename) as "name!", last_value from pg_sequences
           where schemaname = current_schema() order by sequencename"#
    )
    .fetch_all(conn)
    .await
}

/// Foreign keys and triggers, which would refuse rows that arrive out of order or belong to an approved year.
/// A table's owner may lift them; `session_replication_role` would need a superuser.
pub async fn guards(conn: &mut PgConnection) -> Result<Vec<Guard>> {
    sqlx::query_as!(
        Guard,
        r#"with own as (
               select oid from pg_class
               where relnamespace = (select oid from pg_namespace where nspname = current_schema()))
           select format('alter table %s drop constraint %I', conrelid::regclass, conname) as "off!",
                  format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) as "on!"
           from pg_constraint where contype = 'f' and conparentid = 0 and conrelid in (select oid from own)
           union all
           select format('alter table %s disable trigger %I', tgrelid::regclass, tgname),
                  format('alter table %s enable %s trigger %I', tgrelid::regclass, case tgenabled when 'A' then 'always' end, tgname)
           from pg_trigger where not tgisinternal and tgenabled in ('O', 'A') and tgrelid in (select oid from own)"#
    )
    .fetch_all(conn)
    .await
}

/// Statements that empty the schema. Dropping the schema itself would lose its grants, and may not be ours to do.
pub async fn drops(conn: &mut PgConnection) -> Result<Vec<String>> {
    sqlx::query_scalar!(
        r#"select format('drop %s if exists %s cascade', replace(object.type, 'composite ', ''), object.identity) as "drop!"
           from pg_depend d, pg_identify_object(d.classid, d.objid, 0) object
           where d.refclassid = 'pg_namespace'::regclass
             and d.refobjid = (select oid from pg_namespace where nspname = current_schema())
             and object.type in ('table', 'view', 'materialized view', 'sequence', 'function', 'procedure', 'aggregate', 'type', 'collation')
             and not exists (select from pg_depend where classid = d.classid and objid = d.objid and deptype in ('e', 'i'))
           order by d.objid desc"#
    )
    .fetch_all(conn)
    .await
}
