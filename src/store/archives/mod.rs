//! Monitor archives. Pages read the summary and the days; only writes read the readings.

mod loader;
mod readings;

use std::{collections::BTreeSet, sync::Arc};

use chrono::NaiveDate;
use sqlx::PgConnection;

pub use loader::{Load, Loader, Overlap};
pub use readings::take_back;

use super::{Change, Result, years::undecodable};
use crate::inventory::{
    Id, Resolver, Source, YearData, YearId,
    archive::{Archive, Day, DayTotals, Episode},
};

/// Readings are read back for so many days at a time.
const DAYS_AT_ONCE: usize = 10;

/// Puts their summaries into years, which are in order of id.
pub(super) async fn fill(conn: &mut PgConnection, years: &mut [YearData]) -> Result<()> {
    let ids: Vec<i64> = years.iter().map(|year| year.head.id.0).collect();
    let query = sqlx::query!(
        r#"select year_id, source_id, summary::text as "summary!" from archives where year_id = any($1)"#,
        &ids
    );
    for stored in query.fetch_all(conn).await? {
        if let Ok(index) = ids.binary_search(&stored.year_id) {
            years[index]
                .archives
                .insert(Id::new(stored.source_id), serde_json::from_str(&stored.summary).map_err(undecodable)?);
        }
    }
    Ok(())
}

/// Of the days from `from` to `to`, in order.
pub async fn totals(
    conn: &mut PgConnection,
    source: Id<Source>,
    from: NaiveDate,
    to: NaiveDate,
) -> Result<Vec<DayTotals>> {
    let query = sqlx::query_scalar!(
        r#"select totals::text as "totals!" from archive_days where source_id = $1 and day between $2 and $3 order by day"#,
        source.0,
        from,
        to
    );
    query.fetch_all(conn).await?.iter().map(|totals| serde_json::from_str(totals).map_err(undecodable)).collect()
}

/// Those of some days that have readings, in order.
pub async fn days(conn: &mut PgConnection, source: Id<Source>, dates: &[NaiveDate]) -> Result<Vec<Day>> {
    let query = sqlx::query!(
        r#"select totals::text as "totals!", periods::text as "periods!" from archive_days
           where source_id = $1 and day = any($2) order by day"#,
        source.0,
        dates
    );
    let day = |totals: &str, periods: &str| {
        Ok(Day { totals: serde_json::from_str(totals)?, periods: serde_json::from_str(periods)? })
    };
    query
        .fetch_all(conn)
        .await?
        .iter()
        .map(|stored| day(&stored.totals, &stored.periods).map_err(undecodable))
        .collect()
}

/// A stack's exceedance episodes under the limits that `year` gives, in order of start. Only days above a limit are read.
pub async fn episodes(conn: &mut PgConnection, year: &YearData, source: Id<Source>) -> Result<Vec<Episode>> {
    let Some(archive) = year.archive_of(source) else { return Ok(Vec::new()) };
    let limits = Resolver::new(year).limit_spans(source);
    let over: Vec<NaiveDate> = archive.days_over(&limits).into_iter().collect();
    Ok(if over.is_empty() { Vec::new() } else { archive.episodes(&days(conn, source, &over).await?, &limits) })
}

/// Works out anew every archive whose settings a change has altered.
pub(super) async fn follow_settings(change: &mut Change<'_>) -> Result<()> {
    let year = change.year();
    let stale = year.archives.iter().filter(|(source, archive)| archive.settings != year.archive_settings(**source));
    let stale: Vec<_> = stale.map(|(source, archive)| (*source, archive.first, archive.last)).collect();
    for (source, first, last) in stale {
        rebuild(change, source, &first.iter_days().take_while(|day| *day <= last).collect()).await?;
    }
    Ok(())
}

/// Works out some days from their stored readings, and then the summary from all days.
async fn rebuild(change: &mut Change<'_>, source: Id<Source>, dates: &BTreeSet<NaiveDate>) -> Result<()> {
    let (head, settings) = (change.year().head, change.year().archive_settings(source));
    let dates: Vec<NaiveDate> = dates.iter().copied().collect();
    sqlx::query!("delete from archive_days where source_id = $1 and day = any($2)", source.0, &dates)
        .execute(change.conn())
        .await?;
    for run in dates.chunk_by(|a, b| a.succ_opt() == Some(*b)).flat_map(|run| run.chunks(DAYS_AT_ONCE)) {
        let mut readings = readings::between(change.conn(), source, run[0], run[run.len() - 1]).await?;
        let by_day = readings.chunk_by_mut(|a, b| a.time.date() == b.time.date());
        let days: Vec<Day> = by_day.filter_map(|readings| Day::of(readings, &settings)).collect();
        insert_days(change.conn(), head.id, source, &days).await?;
    }

    let all = totals(change.conn(), source, head.year.first_day(), head.year.last_day()).await?;
    sqlx::query!("delete from archives where (year_id, source_id) = ($1, $2)", head.id.0, source.0)
        .execute(change.conn())
        .await?;
    let archive = Archive::of(&all, settings).map(Arc::new);
    if let Some(archive) = &archive {
        let summary = serde_json::to_string(archive).map_err(undecodable)?;
        let insert = sqlx::query!("insert into archives values ($1, $2, $3::text::json)", head.id.0, source.0, summary);
        insert.execute(change.conn()).await?;
    }
    change.set_archive(source, archive);
    Ok(())
}

async fn insert_days(conn: &mut PgConnection, year: YearId, source: Id<Source>, days: &[Day]) -> Result<()> {
    let (mut dates, mut totals, mut periods) = (Vec::new(), Vec::new(), Vec::new());
    for day in days {
        dates.push(day.totals.date);
        totals.push(serde_json::to_string(&day.totals).map_err(undecodable)?);
        periods.push(serde_json::to_string(&day.periods).map_err(undecodable)?);
    }
    sqlx::query!(
        "insert into archive_days select $1, $2, day, totals::json, periods::json
         from unnest($3::date[], $4::text[], $5::text[]) as given (day, totals, periods)",
        year.0,
        source.0,
        &dates,
        &totals,
        &periods
    )
    .execute(conn)
    .await?;
    Ok(())
}
