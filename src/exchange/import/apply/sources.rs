//! Sources with their shops, processes and cleaners. A blank cell leaves what is stored.

use serde_json::{Value, json};

use super::{Writer, writer::numbered};
use crate::{
    exchange::import::SourceRow,
    inventory::{Cleaner, Id, Process, Record, Shop, Source, to_json},
    store::Result,
    text::{Lang, fold},
};

const SOURCE_FIELDS: [&str; 11] =
    ["name", "kind", "height_m", "diameter_m", "x1", "y1", "x2", "y2", "velocity_m_s", "flow_m3_s", "temperature_c"];

pub(super) async fn import(rows: Vec<SourceRow>, writer: &mut Writer<'_, '_>) -> Result<()> {
    let mut above: Option<(Value, Option<i64>)> = None;
    for row in rows {
        writer.advance(1);
        let (id, data) = source(&row, writer).await?;
        // The further processes of a source repeat it, and would repeat its errors.
        let source = match above.filter(|(known, _)| known["number"] == data["number"] && agrees(known, &data)) {
            Some((_, source)) => source,
            None => writer.put(Source::kind(), id, &data, &|_| row.row).await?,
        };
        above = Some((data, source));
        if let Some(source) = source
            && let Some(process) = process(&row, Id::new(source), writer).await?
        {
            cleaner(&row, Id::new(process), writer).await?;
        }
    }
    Ok(())
}

fn agrees(a: &Value, b: &Value) -> bool {
    SOURCE_FIELDS.iter().chain(&["shop_id"]).all(|field| a[field] == b[field])
}

/// The stored source that the row is about, if there is one, and its fields with the row's over them.
async fn source(row: &SourceRow, writer: &mut Writer<'_, '_>) -> Result<(Option<i64>, Value)> {
    let stored = numbered(writer.year(), &row.number).and_then(|id| Source::kind().find(writer.year(), id.0));
    // By custom fugitive sources are numbered from 6001.
    let kind = if row.number.len() == 4 && row.number.starts_with('6') { "fugitive" } else { "stack" };
    let fresh = json!({ "number": row.number, "name": row.process, "kind": kind });
    let (id, mut data) = stored.map_or((None, fresh), |stored| (Some(stored.id.0), stored.data));
    let given = json!(row);
    for field in SOURCE_FIELDS.into_iter().filter(|field| !given[field].is_null()) {
        data[field] = given[field].clone();
    }
    if let Some(name) = &row.shop {
        data["shop_id"] = match writer.year().shops.iter().find(|shop| fold(&shop.name) == fold(name)) {
            Some(shop) => shop.id.0.into(),
            None => writer.put(Shop::kind(), None, &json!({ "name": name }), &|_| row.row).await?.into(),
        };
    }
    Ok((id, data))
}

async fn process(row: &SourceRow, source_id: Id<Source>, writer: &mut Writer<'_, '_>) -> Result<Option<i64>> {
    let year = writer.year();
    // A process with no name of its own is named after its source.
    let name = row.process.clone().or_else(|| Some(year.sources.get(source_id)?.name.clone())).unwrap_or_default();
    let stored = year.processes_of(source_id).find(|known| {
        known.parent_id.is_none()
            && fold(&known.name) == fold(&name)
            && row.method.is_none_or(|method| method == known.method)
    });
    let id = stored.map(|stored| stored.id.0);
    let fresh = row.method.map(|method| Process { source_id, name, method: method.to_owned(), ..Process::default() });
    let Some(mut process) = stored.map(|stored| stored.data.clone()).or(fresh) else {
        if row.process.is_some() || row.hours.is_some() || row.cleaning_pct.is_some() {
            writer.outcome.report.notice(Some(row.row), None, "upload-no-method");
        }
        return Ok(None);
    };
    let monthly = stored.and_then(|stored| year.operation_of(stored.id)?.hours());
    process.inputs.extend(row.inputs.clone());
    process
        .inputs
        .extend(row.hours.filter(|hours| Some(*hours) != monthly).map(|hours| ("hours".to_owned(), hours.into())));
    writer.put(Process::kind(), id, &to_json(&process), &|_| row.row).await
}

async fn cleaner(row: &SourceRow, process_id: Id<Process>, writer: &mut Writer<'_, '_>) -> Result<()> {
    let Some(efficiency_pct) = row.cleaning_pct.filter(|percent| *percent > 0.0) else {
        if row.cleaner.is_some() && row.cleaning_pct.is_none() {
            writer.outcome.report.notice(Some(row.row), None, "upload-no-efficiency");
        }
        return Ok(());
    };
    let stages = writer.year().cleaners_of(process_id);
    let named = stages.iter().find(|stage| row.cleaner.as_ref().is_some_and(|name| fold(name) == fold(&stage.name)));
    let stored = named.or(stages.first()).copied();
    if named.is_none() && stages.len() > 1 {
        writer.error(Some(row.row), "upload-which-stage");
        return Ok(());
    }
    let fresh = Cleaner { process_id, stage: 1, name: Lang::default().t("record-cleaner"), ..Cleaner::default() };
    let (id, mut cleaner) = (stored.map(|stored| stored.id.0), stored.map_or(fresh, |stored| stored.data.clone()));
    (cleaner.efficiency_pct, cleaner.name) = (efficiency_pct, row.cleaner.clone().unwrap_or(cleaner.name));
    writer.put(Cleaner::kind(), id, &to_json(&cleaner), &|_| row.row).await.map(drop)
}
