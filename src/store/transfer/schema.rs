//! Which tables hold an enterprise's data, and which of their columns hold ids.

use std::collections::{BTreeMap, HashMap};

use sqlx::PgConnection;

use crate::store::Result;

/// Accounts belong to a server, and so does their access to an enterprise.
const ACCESS: [&str; 2] = ["memberships", "invitations"];

pub struct Table {
    pub name: String,
    pub columns: Vec<String>,
    /// For each column that holds an id, the table that it is an id of.
    pub targets: BTreeMap<String, String>,
    /// Its primary key, or else all its columns.
    pub(super) order: Vec<String>,
    /// SQL that picks the rows of the enterprise `$1`.
    pub(super) condition: String,
    /// The other tables that its rows refer to.
    needs: Vec<String>,
}

/// The table of a kind of thing: `source` is in `sources`, and `process` in `processes`.
pub(super) fn table_of(kind: &str) -> String {
    format!("{kind}{}", if kind.ends_with('s') { "es" } else { "s" })
}

pub(super) fn quoted(columns: &[String]) -> String {
    columns.iter().map(|column| format!("\"{column}\"")).collect::<Vec<_>>().join(", ")
}

/// The enterprise itself and every table that leads to it, each after those it refers to.
pub async fn tables(conn: &mut PgConnection) -> Result<Vec<Table>> {
    let mut pending = all_tables(conn).await?;
    pending.retain(|table| !ACCESS.contains(&table.name.as_str()));
    let mut owned: Vec<Table> = Vec::new();
    let is_ready = |table: &Table, pending: &[Table]| pending.iter().all(|other| !table.needs.contains(&other.name));
    while let Some(index) = pending.iter().position(|table| is_ready(table, &pending)) {
        let table = pending.remove(index);
        if let Some(condition) = condition(&table, &owned) {
            owned.push(Table { condition, ..table });
        }
    }
    Ok(owned)
}

/// By the enterprise or the year where the table names one, and otherwise by any of its owners.
fn condition(table: &Table, owned: &[Table]) -> Option<String> {
    if table.name == "enterprises" {
        return Some("id = $1".to_owned());
    }
    let through = |(column, target): (&String, &String)| {
        let owner = owned.iter().find(|owner| owner.name == *target)?;
        Some(format!("\"{column}\" in (select id from \"{target}\" where {})", owner.condition))
    };
    let direct = ["enterprise_id", "year_id"].iter().find_map(|column| through(table.targets.get_key_value(*column)?));
    let any: Vec<String> = table.targets.iter().filter_map(through).collect();
    direct.or_else(|| (!any.is_empty()).then(|| any.join(" or ")))
}

async fn all_tables(conn: &mut PgConnection) -> Result<Vec<Table>> {
    let keys = sqlx::query!(
        r#"select own.relname::text as "table!", other.relname::text as "target!",
                  (select attname::text from pg_attribute where attrelid = conrelid and attnum = pair.own) as "column!",
                  (select attname = 'id' from pg_attribute where attrelid = confrelid and attnum = pair.other) as "is_id!"
           from pg_constraint join pg_class own on own.oid = conrelid join pg_class other on other.oid = confrelid,
                unnest(conkey, confkey) as pair (own, other)
           where contype = 'f' and connamespace = (select oid from pg_namespace where nspname = current_schema())"#
    );
    let keys = keys.fetch_all(&mut *conn).await?;
    let found = sqlx::query!(
        r#"select relname::text as "name!", array_agg(attname::text order by attnum) as "columns!",
                  array_agg(attname::text order by array_position(conkey, attnum)) filter (where attnum = any(conkey)) as key
           from pg_class c join pg_attribute on attrelid = c.oid left join pg_constraint on conrelid = c.oid and contype = 'p'
           where relnamespace = (select oid from pg_namespace where nspname = current_schema())
             and relkind in ('r', 'p') and not relispartition and attnum > 0 and not attisdropped and attgenerated = ''
           group by relname order by relname"#
    );
    let found = found.fetch_all(conn).await?;
    let has_ids: HashMap<&String, bool> =
        found.iter().map(|table| (&table.name, table.columns.iter().any(|name| name == "id"))).collect();
    let tables = found.iter().map(|table| {
        let keys = || keys.iter().filter(|key| key.table == table.name);
        // Tables that are written in bulk, and the audit trail, have no foreign keys; their columns' names tell.
        let target = |column: &String| {
            let by_key = keys().find(|key| key.is_id && key.column == *column).map(|key| key.target.clone());
            let by_name = || column.strip_suffix("_id").map(table_of).filter(|name| has_ids.get(name) == Some(&true));
            let target = if column == "id" { Some(table.name.clone()) } else { by_key.or_else(by_name) };
            Some((column.clone(), target?))
        };
        let targets: BTreeMap<String, String> = table.columns.iter().filter_map(target).collect();
        let needs = keys().map(|key| &key.target).chain(targets.values()).filter(|name| **name != table.name);
        Table {
            name: table.name.clone(),
            columns: table.columns.clone(),
            order: table.key.clone().unwrap_or_else(|| table.columns.clone()),
            condition: String::new(),
            needs: needs.cloned().collect(),
            targets,
        }
    });
    Ok(tables.collect())
}
