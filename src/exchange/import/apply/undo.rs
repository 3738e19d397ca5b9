//! Taking an import back, unless that would take later work with it.

use std::collections::HashSet;

use sqlx::PgConnection;

use super::{Changed, Outcome};
use crate::{
    inventory::{Actor, Id, RecordKind, YearData, YearId, records},
    store::{Change, Error, Result, archives, imports, protocols},
    text::Message,
};

const MAX_NAMED: usize = 10;

pub async fn undo(conn: &mut PgConnection, actor: &Actor, year: YearId, id: i64) -> Result<()> {
    let mut change = Change::begin(conn, actor, year).await?;
    let outcome =
        imports::get(change.conn(), year, id).await?.outcome.and_then(|outcome| serde_json::from_value(outcome).ok());
    let outcome: Outcome = outcome.ok_or(Error::Stale)?;
    imports::mark_undone(&mut change, id).await?;

    let mut in_the_way = later_work(&outcome.changes, change.year());
    for campaign in outcome.changes.iter().filter(|changed| changed.kind == "campaign" && changed.old.is_none()) {
        in_the_way
            .extend(protocols::list(change.conn(), Id::new(campaign.id)).await?.into_iter().map(|file| file.name));
    }
    if !in_the_way.is_empty() {
        in_the_way.truncate(MAX_NAMED);
        return Err(Error::Refused(Message::new("upload-undo-edited").with("records", in_the_way)));
    }
    for changed in outcome.changes.iter().rev() {
        let Some(kind) = RecordKind::named(&changed.kind) else { continue };
        let Some(row) = kind.find(change.year(), changed.id) else { continue };
        match &changed.old {
            Some(old) => change.update(kind, changed.id, row.version, old).await?,
            None => change.delete(kind, changed.id, row.version).await?,
        }
    }
    let sources: Vec<_> = outcome.loads.iter().map(|load| load.source).collect();
    archives::take_back(&mut change, id, &sources).await?;
    change.commit().await.map(drop)
}

/// The titles of imported records that have been edited since, and of what has been added to them.
fn later_work(changes: &[Changed], year: &YearData) -> Vec<String> {
    let is_edited = |changed: &&Changed| {
        RecordKind::named(&changed.kind)
            .and_then(|kind| kind.find(year, changed.id))
            .is_some_and(|row| row.data != changed.new)
    };
    let mut titles: Vec<String> = changes.iter().filter(is_edited).map(|changed| changed.title.clone()).collect();
    let touched: HashSet<(&str, i64)> = changes.iter().map(|changed| (changed.kind.as_str(), changed.id)).collect();
    let created: HashSet<(&str, i64)> =
        changes.iter().filter(|one| one.old.is_none()).map(|one| (one.kind.as_str(), one.id)).collect();
    for kind in records::KINDS {
        let references = kind.references();
        for row in kind.list(year).iter().filter(|row| !touched.contains(&(kind.name, row.id.0))) {
            let mut owners =
                references.iter().filter_map(|(input, target)| Some((target.name, row.data[input.name].as_i64()?)));
            titles.extend(owners.any(|owner| created.contains(&owner)).then(|| kind.title(year, row.id.0)).flatten());
        }
    }
    let monitored = year.archives.keys().filter(|source| created.contains(&("source", source.0)));
    titles.extend(monitored.filter_map(|source| Some(year.sources.get(*source)?.number.clone())));
    titles
}
