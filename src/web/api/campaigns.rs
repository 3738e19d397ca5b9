//! What campaigns come to, their scanned protocols, and the calendar of evidence.

use std::collections::BTreeSet;

use axum::{Json, body::Body, extract::State, http::StatusCode};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{ApiYear, FILE, Operation, Page, shapes, whole};
use crate::{
    calc::Pollutant,
    inventory::{Campaign, CampaignResults, Cleaner, Compared, Id, Measured, Role, Row, Source, Test, YearData},
    methods::by::stack,
    norms::{Evidence, Gap},
    store::{Change, efficiency, protocols, years},
    text::Lang,
    web::{
        ApiJson, ApiQuery, AppState, Error, Path, Result, Routes, campaigns::Target, files, monitoring,
        year_visit::load_inventory,
    },
};

const RESULTS: &str = "/api/v1/enterprises/{enterprise}/years/{year}/campaigns/{campaign}/results";
const WORKING: &str = "/api/v1/enterprises/{enterprise}/years/{year}/campaigns/{campaign}/tests/{test}/working";
const EFFICIENCY: &str = "/api/v1/enterprises/{enterprise}/years/{year}/campaigns/{campaign}/efficiency";
const FILES: &str = "/api/v1/enterprises/{enterprise}/years/{year}/campaigns/{campaign}/files";
const ONE_FILE: &str = "/api/v1/enterprises/{enterprise}/years/{year}/campaigns/{campaign}/files/{file}";
const CALENDAR: &str = "/api/v1/enterprises/{enterprise}/years/{year}/evidence";

pub fn routes() -> Routes {
    let gas = json!({ "v10": "number?", "concentrations": [{ "pollutant": "string", "mg_m3": "number", "below_detection": "boolean" }] });
    let cleaning = json!({
        "compared": "mass_flow|corrected_concentration|concentration", "inlet": "number", "outlet": "number", "percent": "number",
        "stages": [{ "cleaner": "integer", "percent": "number?" }],
    });
    let of_tests = Operation::get(RESULTS, "What a campaign's tests come to")
        .about("At 10 % O2 if `corrected`. `mean` and `highest` are over the tests that count. `efficiency` needs dust tests on both sides of the cleaning.")
        .reply(json!({
            "corrected": "boolean", "tests": [{ "counted": "boolean", "gas": gas }], "mean": gas, "highest": gas, "efficiency": { "?": cleaning },
        }));
    let steps = Operation::get(WORKING, "A test's worked calculation").about("Tests are counted from 1.");
    let adopting = Operation::post(EFFICIENCY, "Adopt a measured efficiency")
        .about("`cleaner` and `percent` are those of a stage in the results: 409 if the tests now give another figure.")
        .body(json!({ "cleaner": "integer", "percent": "number" }));
    let attaching = Operation::post(FILES, "Attach a protocol")
        .about("The same contents a second time add nothing.")
        .query("name?", "string", "The file's name.")
        .file_body(FILE, protocols::MAX_BYTES);
    let rule = json!({
        "sufficient": "boolean", "by_monitor": "boolean", "monitor_share": "number?", "months": [{ "month": "integer", "gaps": ["string"] }],
    });
    let of_stacks = Operation::get(CALENDAR, "Each stack's measurements, made and owed")
        .about("Only a kiln's stack has `evidence`. Its `months` are those in which the kiln ran, each with what its best campaign lacks.")
        .list_of(json!({
            "source": "string", "source_id": "integer", "campaigns": [{ "id": "integer", "date": "date" }],
            "evidence": { "?": rule }, "owed": ["string"],
        }));
    let file = json!({ "id": "integer", "name": "string", "bytes": "integer" });
    Routes::new()
        .api(of_tests, results)
        .api(steps.list_of(shapes::step()), working)
        .api(adopting, adopt)
        .api(Operation::get(FILES, "List a campaign's protocols").list_of(file), list_files)
        .api(attaching, attach)
        .api(Operation::get(ONE_FILE, "Fetch a protocol").file(FILE), fetch)
        .api(Operation::delete(ONE_FILE, "Remove a protocol"), remove)
        .api(of_stacks, calendar)
}

async fn open(state: &AppState, at: &ApiYear, target: &Target) -> Result<(YearData, Campaign)> {
    let year = years::load(&mut *state.conn().await?, at.head.id).await?;
    let campaign = year.campaigns.get(target.campaign).ok_or(Error::NotFound)?.data.clone();
    Ok((year, campaign))
}

async fn results(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>) -> Result<Json<Value>> {
    let (year, campaign) = open(&state, &at, &target).await?;
    let results = CampaignResults::new(&campaign, &year);
    let pollutants: BTreeSet<Pollutant> = results.pollutants().collect();
    let gas = |figure: &dyn Fn(Option<Pollutant>) -> Option<Measured>| {
        let concentrations = pollutants.iter().filter_map(|code| {
            figure(Some(*code)).map(|(mg, below)| json!({ "pollutant": code, "mg_m3": mg, "below_detection": below }))
        });
        json!({ "v10": figure(None).map(|(volume, _)| volume), "concentrations": concentrations.collect::<Value>() })
    };
    let counted: BTreeSet<usize> = campaign.counted_tests().map(|(index, _)| index).collect();
    let test =
        |index: usize| json!({ "counted": counted.contains(&index), "gas": gas(&|code| results.of_test(index, code)) });
    Ok(Json(json!({
        "corrected": campaign.is_corrected(&year),
        "tests": (0..campaign.tests.len()).map(test).collect::<Value>(),
        "mean": gas(&|code| results.mean(code)),
        "highest": gas(&|code| results.highest(code)),
        "efficiency": efficiency_json(&campaign, &year),
    })))
}

fn efficiency_json(campaign: &Campaign, year: &YearData) -> Option<Value> {
    let found = campaign.efficiency(campaign.is_corrected(year))?;
    let compared = match found.compared {
        Compared::MassFlow => "mass_flow",
        Compared::CorrectedConcentration => "corrected_concentration",
        Compared::Concentration => "concentration",
    };
    let stage = |cleaner: &Row<Cleaner>| json!({ "cleaner": cleaner.id, "percent": found.of_stage(cleaner, year) });
    let stages: Value = campaign.cleaners(year).into_iter().map(stage).collect();
    Some(
        json!({ "compared": compared, "inlet": found.inlet, "outlet": found.outlet, "percent": found.percent(), "stages": stages }),
    )
}

async fn working(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>, page: Page) -> Result {
    let (year, campaign) = open(&state, &at, &target).await?;
    let test: &Test = campaign.tests.get(target.test.wrapping_sub(1)).ok_or(Error::NotFound)?;
    let outcome = stack::test_outcome(&test.ducts_json(), campaign.is_corrected(&year));
    if !outcome.is_ok() {
        return Err(Error::Invalid(outcome.errors().cloned().collect()));
    }
    Ok(page.of(outcome.explain().lines.into_iter().map(|line| line.report(at.user.lang))))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stage {
    cleaner: Id<Cleaner>,
    percent: f64,
}

async fn adopt(
    State(state): State<AppState>,
    at: ApiYear,
    Path(target): Path<Target>,
    ApiJson(stage): ApiJson<Stage>,
) -> Result<StatusCode> {
    let mut conn = state.conn().await?;
    efficiency::adopt(&mut conn, &at.user.actor, at.head.id, target.campaign, stage.cleaner, stage.percent).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn list_files(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>, page: Page) -> Result {
    open(&state, &at, &target).await?;
    let files = protocols::list(&mut *state.conn().await?, target.campaign).await?;
    Ok(page.of(files.iter().map(|file| json!({ "id": file.id, "name": file.name, "bytes": file.bytes }))))
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Named {
    name: String,
}

async fn attach(
    State(state): State<AppState>,
    at: ApiYear,
    Path(target): Path<Target>,
    ApiQuery(named): ApiQuery<Named>,
    body: Body,
) -> Result<StatusCode> {
    at.require(Role::Engineer)?;
    let (content, _turn) = whole(body, protocols::MAX_BYTES).await?;
    let mut conn = state.conn().await?;
    let mut change = Change::begin(&mut conn, &at.user.actor, at.head.id).await?;
    protocols::attach(&mut change, target.campaign, &files::plain_name(&named.name), &content).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn fetch(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>) -> Result {
    open(&state, &at, &target).await?;
    let (name, content) = protocols::get(&mut *state.conn().await?, at.head.id, target.campaign, target.file).await?;
    Ok(files::attachment(&name, content))
}

async fn remove(State(state): State<AppState>, at: ApiYear, Path(target): Path<Target>) -> Result<StatusCode> {
    let mut conn = state.conn().await?;
    let mut change = Change::begin(&mut conn, &at.user.actor, at.head.id).await?;
    protocols::remove(&mut change, target.campaign, target.file).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn calendar(State(state): State<AppState>, at: ApiYear, page: Page) -> Result {
    let (inventory, lang) = (load_inventory(&state, at.head).await?, at.user.lang);
    let stack = |source: &Row<Source>| {
        let compliance = inventory.results.compliance_of(source.id);
        let held = inventory.data.campaigns_of(source.id).into_iter();
        json!({
            "source": source.number, "source_id": source.id,
            "campaigns": held.map(|campaign| json!({ "id": campaign.id, "date": campaign.date })).collect::<Value>(),
            "evidence": compliance.map(|stack| evidence_json(&stack.evidence, lang)),
            "owed": compliance.map(|stack| monitoring::owed(stack, lang)).unwrap_or_default(),
        })
    };
    Ok(page.of(inventory.data.measured_sources().into_iter().map(stack)))
}

fn evidence_json(evidence: &Evidence, lang: Lang) -> Value {
    let worded = |gaps: &[Gap]| gaps.iter().map(|gap| lang.text(&gap.message())).collect::<Value>();
    let months = evidence.months.iter().map(|month| json!({ "month": month.month, "gaps": worded(&month.gaps) }));
    json!({
        "sufficient": evidence.sufficient, "by_monitor": evidence.by_monitor, "monitor_share": evidence.monitor_share,
        "months": months.collect::<Value>(),
    })
}
