//! Starting a year from another or from its totals, confirming what was copied, and deleting a year.

use serde_json::json;
use sqlx::{Connection, PgConnection};

use super::{Change, Error, Result, audit, revisions, years};
use crate::{
    calc::Values,
    inventory::{
        Actor, EnterpriseId, Id, PlannedSource, Process, Record, Role, Source, Year, YearData, YearId, YearState,
        carry::{self, Quantities},
    },
    text::Lang,
};

pub enum Start {
    Empty,
    From(Year, Quantities),
    /// The inputs of `generic.declared`, and the language to name their source in.
    Declared(Values, Lang),
}

pub async fn start(
    conn: &mut PgConnection,
    actor: &Actor,
    enterprise: EnterpriseId,
    year: Year,
    start: Start,
) -> Result<YearId> {
    let mut tx = conn.begin().await?;
    let id = years::create(&mut tx, actor, enterprise, year).await?;
    let mut others = years::list(&mut tx, enterprise).await?;
    others.retain(|other| other.id != id);
    let mut change = Change::begin(&mut tx, actor, id).await?;
    match start {
        Start::Empty => {}
        Start::From(from, quantities) => {
            let found = others.iter().find(|other| other.year == from);
            let data =
                read_still(change.conn(), found.ok_or(Error::invalid("from", "years-error-no_such_year"))?.id).await?;
            let (object, new) =
                (&year.to_string(), Some(json!({ "from_year": from, "quantities": quantities.code() })));
            change
                .audit(audit::Entry {
                    action: "carry",
                    kind: "year",
                    object_id: id.0,
                    object,
                    new,
                    ..Default::default()
                })
                .await?;
            change.create_all(revisions::aside(move || carry::carry(&data, year, quantities)).await?).await?;
        }
        Start::Declared(inputs, lang) => {
            let declared = sqlx::query_scalar!(
                "select year_id from sources join years on years.id = year_id
                 where enterprise_id = $1 and number = $2 and deleted_at is null limit 1",
                enterprise.0,
                carry::WHOLE_SITE
            );
            let other: Vec<YearId> = declared.fetch_all(change.conn()).await?.into_iter().map(YearId).collect();
            let other = years::read(change.conn(), &other).await?.pop();
            change.create_all(carry::declared_totals(inputs, other.as_ref(), lang)).await?;
        }
    }
    change.commit().await?;
    tx.commit().await?;
    Ok(id)
}

/// Adds sources of a plant template, with their shops and processes. Returns the new sources.
pub async fn add_planned(
    conn: &mut PgConnection,
    actor: &Actor,
    year: YearId,
    planned: Vec<PlannedSource>,
    lang: Lang,
) -> Result<Vec<i64>> {
    let mut change = Change::begin(conn, actor, year).await?;
    if planned.is_empty() {
        return Err(Error::Refused("templates-none".into()));
    }
    let stored = change.create_all(change.year().with_planned(planned, lang)).await?;
    change.commit().await?;
    let mut sources: Vec<i64> =
        stored.into_iter().filter(|((kind, _), _)| *kind == Source::kind().name).map(|(_, id)| id).collect();
    sources.sort_unstable();
    Ok(sources)
}

/// Accepts copied quantities as this year's: of one process with its parts, or of all. Returns how many changed.
pub async fn confirm(change: &mut Change<'_>, only: Option<Id<Process>>) -> Result<usize> {
    let year = change.year();
    if only.is_some_and(|id| year.processes.get(id).is_none()) {
        return Err(Error::NotFound);
    }
    let chosen = year.processes.iter().filter(|row| only.is_none_or(|id| row.id == id || year.whole_of(row).id == id));
    let ids: Vec<Id<Process>> = chosen.filter(|row| row.unconfirmed).map(|row| row.id).collect();
    for id in &ids {
        change.edit(*id, |process| process.unconfirmed = false).await?;
    }
    Ok(ids.len())
}

/// Deletes for good a draft that was never approved, unless it has changed since `stamp`. Its audit trail stays.
pub async fn delete(conn: &mut PgConnection, actor: &Actor, year: YearId, stamp: i64) -> Result<()> {
    let mut change = Change::lock(conn, actor, year, Role::Approver).await?;
    let head = change.year().head;
    if head.state != YearState::Draft || !revisions::list(change.conn(), &[year]).await?.is_empty() {
        return Err(Error::Refused("years-error-signed".into()));
    }
    if head.stamp - 1 != stamp {
        return Err(Error::Stale);
    }
    let (object, old) = (&head.year.to_string(), Some(json!({ "year": head.year })));
    change
        .audit(audit::Entry { action: "delete", kind: "year", object_id: year.0, object, old, ..Default::default() })
        .await?;
    sqlx::query!("delete from years where id = $1", year.0).execute(change.conn()).await?;
    change.commit().await?;
    Ok(())
}

/// Writes to the year wait until the transaction ends.
async fn read_still(conn: &mut PgConnection, year: YearId) -> Result<YearData> {
    sqlx::query!("select id from years where id = $1 for share", year.0).fetch_one(&mut *conn).await?;
    years::read(conn, &[year]).await?.pop().ok_or(Error::NotFound)
}
