//! Taking a gas cleaner's efficiency from a campaign's tests.

use sqlx::PgConnection;

use super::{Change, Error, Result};
use crate::inventory::{Actor, Campaign, Cleaner, Id, YearId};

/// Only the percentage that the user has `seen` is adopted.
pub async fn adopt(
    conn: &mut PgConnection,
    actor: &Actor,
    year: YearId,
    campaign: Id<Campaign>,
    cleaner: Id<Cleaner>,
    seen: f64,
) -> Result<()> {
    let mut change = Change::begin(conn, actor, year).await?;
    let year = change.year();
    let campaign = year.campaigns.get(campaign).ok_or(Error::NotFound)?;
    let stage = campaign.cleaners(year).into_iter().find(|row| row.id == cleaner);
    let stage = stage.ok_or_else(|| Error::invalid("cleaner", "record-error-no_such_record"))?;
    let measured = campaign.efficiency(campaign.is_corrected(year)).and_then(|found| found.of_stage(stage, year));
    let measured = measured.filter(|percent| *percent == seen).ok_or(Error::Stale)?;
    let adopt = |cleaner: &mut Cleaner| {
        cleaner.efficiency_pct = measured;
        cleaner.max_efficiency_pct = cleaner.max_efficiency_pct.map(|highest| highest.max(measured));
    };
    change.edit(cleaner, adopt).await?;
    change.commit().await.map(drop)
}
