//! Starting a new permit from the one before it.

use super::{Change, Error, Result};
use crate::inventory::{Id, Permit, PermitSource};

/// Gives a permit the limits of the one before it, for the site and for each of this year's sources,
/// wherever it has none of its own.
pub async fn copy_limits(change: &mut Change<'_>, id: Id<Permit>) -> Result<()> {
    let year = change.year();
    let permit = year.permits.get(id).ok_or(Error::NotFound)?;
    let earlier = year.permit_before(permit).ok_or_else(|| Error::Refused("permit-error-none_before".into()))?;
    let site = permit.limits.is_empty().then(|| earlier.limits.clone());
    let is_wanted = |entry: &PermitSource| {
        year.sources.by_identity(entry.source).is_some()
            && !year.permit_sources.iter().any(|own| own.permit_id == id && own.source == entry.source)
    };
    let entries = year.permit_sources.iter().filter(|entry| entry.permit_id == earlier.id && is_wanted(entry));
    let copies: Vec<PermitSource> = entries.map(|entry| PermitSource { permit_id: id, ..entry.data.clone() }).collect();
    if let Some(limits) = site {
        change.edit(id, |permit| permit.limits = limits).await?;
    }
    for copy in copies {
        change.add(&copy).await?;
    }
    Ok(())
}
