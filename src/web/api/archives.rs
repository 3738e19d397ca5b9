//! A source's monitor archive: sending readings, and what they come to.

use axum::{
    Json,
    body::Body,
    extract::State,
    http::{HeaderMap, header},
};
use chrono::{NaiveDate, TimeDelta};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    ApiYear, FILE, Operation, Page,
    imports::{self, Sent},
};
use crate::{
    exchange::import::{DateOrder, DecimalMark, Kind, MAX_FILE_BYTES, apply::Choices},
    inventory::{
        Id, Resolver, Role, Source, YearData,
        archive::{Day, Level, Period, Status},
    },
    store::{
        archives::{self, Overlap},
        years,
    },
    web::{ApiQuery, AppState, Error, Path, Result, Routes, gate::header_text, sources::ById},
};

const READINGS: &str = "/api/v1/enterprises/{enterprise}/years/{year}/sources/{id}/readings";
const ARCHIVE: &str = "/api/v1/enterprises/{enterprise}/years/{year}/sources/{id}/archive";
const PERIODS: &str = "/api/v1/enterprises/{enterprise}/years/{year}/sources/{id}/archive/periods";
const EPISODES: &str = "/api/v1/enterprises/{enterprise}/years/{year}/sources/{id}/archive/episodes";
const MAX_DAYS: i64 = 31;

pub fn routes() -> Routes {
    let row = json!({
        "time": "string", "status?": "ok|off|startup|invalid", "flow_nm3_h?": "number?", "o2_pct?": "number?", "dust_mg_nm3?": "number?",
        "no_ppm?": "number?", "no2_ppm?": "number?", "co_ppm?": "number?", "so2_ppm?": "number?", "other_mg_nm3?": { "*": "number" },
        "corrected?": "boolean",
    });
    let send = Operation::post(READINGS, "Add a monitor's readings")
        .about("JSON rows with times on the plant's clock, or a file as an import takes it. All or nothing; sending the same again adds nothing.")
        .query("overlap?", "keep|replace", "What to do with readings that are stored with other values. Without it they are refused.")
        .query("stack?", "string", "The file's own name for this source.")
        .query("name?", "string", "What to call the import in the list.")
        .query("date_order?", "day-first|month-first", "For a file whose dates can be read both ways.")
        .query("decimal_mark?", "comma|point", "For a file whose numbers can be read both ways.")
        .query("utc_offset_minutes?", "integer", "The plant's clock, for a file whose times have a zone.")
        .query("corrected?", "boolean", "Whether a file's concentrations are already at 10 % O2.")
        .query("dry_run?", "boolean", "Only say what would happen.");
    let by_status = |shape: &str| json!({ "ok": shape, "startup": shape, "invalid": shape, "off": shape });
    let level = json!({ "pollutant": "string", "mean": "number", "max": "number", "periods": "integer", "availability": "number" });
    let summary = json!({
        "settings": "object", "first": "date", "last": "date", "step_seconds": "integer", "readings": by_status("integer"),
        "hours": by_status("number"), "v10": "number?", "levels": [level],
    });
    let periods = Operation::get(PERIODS, "Valid periods with their means")
        .query("from?", "date", "The first day; by default the last with readings.")
        .query("to?", "date", "The last day, at most 30 days later.");
    let episode =
        json!({ "key": "string", "start": "string", "end": "string", "highest": "number", "limit": "number" });
    Routes::new()
        .api(send.body(json!([row])).file_body(FILE, MAX_FILE_BYTES).reply(imports::outcome_shape()), add)
        .api(
            Operation::get(ARCHIVE, "What a source's archive comes to")
                .about("Concentrations are mg/m³. Null if it has none.")
                .reply(json!({ "?": summary })),
            summary_of,
        )
        .api(periods.list_of(json!({ "start": "string", "v10": "number?", "means": { "*": "number" } })), periods_of)
        .api(Operation::get(EPISODES, "Exceedance episodes under the limits in force").list_of(episode), episodes_of)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Sending {
    overlap: Option<Overlap>,
    stack: Option<String>,
    name: Option<String>,
    date_order: Option<DateOrder>,
    decimal_mark: Option<DecimalMark>,
    utc_offset_minutes: Option<i32>,
    corrected: Option<bool>,
    #[serde(default)]
    dry_run: bool,
}

async fn year_with(state: &AppState, at: &ApiYear, source: Id<Source>) -> Result<(YearData, String)> {
    let year = years::load(&mut *state.conn().await?, at.head.id).await?;
    let number = year.sources.get(source).ok_or(Error::NotFound)?.number.clone();
    Ok((year, number))
}

async fn add(
    State(state): State<AppState>,
    at: ApiYear,
    Path(ById { id }): Path<ById<Source>>,
    ApiQuery(sending): ApiQuery<Sending>,
    headers: HeaderMap,
    body: Body,
) -> Result {
    at.require(Role::Engineer)?;
    let (_, number) = year_with(&state, &at, id).await?;
    let is_json =
        header_text(&headers, header::CONTENT_TYPE.as_str()).is_some_and(|text| text.starts_with("application/json"));
    let mut choices = Choices { overlap: sending.overlap, only: Some(id), is_json, ..Choices::default() };
    choices.sources.extend(sending.stack.map(|name| (name.replace('\0', ""), number.clone())));
    let options = &mut choices.options;
    (options.source, options.date_order, options.decimal_mark) =
        (Some(number), sending.date_order, sending.decimal_mark);
    (options.utc_offset_minutes, options.corrected) = (sending.utc_offset_minutes, sending.corrected);

    let sent = Sent { kind: Kind::Readings, choices, name: sending.name, dry_run: sending.dry_run };
    sent.import(&state, &at, body).await
}

async fn summary_of(
    State(state): State<AppState>,
    at: ApiYear,
    Path(ById { id }): Path<ById<Source>>,
) -> Result<Json<Value>> {
    let (year, _) = year_with(&state, &at, id).await?;
    let (resolver, Some(archive)) = (Resolver::new(&year), year.archive_of(id)) else { return Ok(Json(Value::Null)) };
    let by_status = |values: Value| -> Value {
        Status::ALL.iter().map(|status| (status.code(), values[*status as usize].clone())).collect()
    };
    let levels = archive.levels.iter().map(|(pollutant, channel)| {
        let availability = resolver.availability(id, archive, channel);
        json!({ "pollutant": pollutant, "mean": channel.mean, "max": channel.max, "periods": channel.periods, "availability": availability })
    });
    Ok(Json(json!({
        "settings": archive.settings, "first": archive.first, "last": archive.last, "step_seconds": archive.step,
        "readings": by_status(json!(archive.readings)), "hours": by_status(json!(archive.hours)),
        "v10": archive.flow.as_ref().map(|flow| flow.mean), "levels": levels.collect::<Value>(),
    })))
}

#[derive(Deserialize)]
struct Days {
    from: Option<NaiveDate>,
    to: Option<NaiveDate>,
}

async fn periods_of(
    State(state): State<AppState>,
    at: ApiYear,
    Path(ById { id }): Path<ById<Source>>,
    ApiQuery(days): ApiQuery<Days>,
    page: Page,
) -> Result {
    let (year, _) = year_with(&state, &at, id).await?;
    let from = days.from.or(year.archive_of(id).map(|archive| archive.last)).unwrap_or(year.year().first_day());
    let to = days.to.unwrap_or(from);
    if !year.year().contains(from) || !(TimeDelta::zero()..TimeDelta::days(MAX_DAYS)).contains(&(to - from)) {
        return Err(Error::Refused("archive-error-days".into()));
    }
    let dates: Vec<NaiveDate> = from.iter_days().take_while(|day| *day <= to).collect();
    let days = archives::days(&mut *state.conn().await?, id, &dates).await?;
    let all = || days.iter().flat_map(|day| day.periods.iter().map(move |period| (day, period)));
    let shown = |(day, period): (&Day, &Period)| {
        let means: Value = period.levels.iter().map(|Level(pollutant, mean, ..)| (pollutant.code(), *mean)).collect();
        json!({ "start": day.totals.at(period.minute), "v10": period.v10, "means": means })
    };
    Ok(page.reply(all().skip(page.offset).take(page.limit).map(shown).collect(), all().count()))
}

async fn episodes_of(
    State(state): State<AppState>,
    at: ApiYear,
    Path(ById { id }): Path<ById<Source>>,
    page: Page,
) -> Result {
    let (year, _) = year_with(&state, &at, id).await?;
    Ok(page.of(archives::episodes(&mut *state.conn().await?, &year, id).await?))
}
