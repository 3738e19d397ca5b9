//! The holding dashboard for 50 enterprises of 200 sources and 10 years, each with a permit and a plan.

use std::time::Instant;

use kilnbook::inventory::{EnterpriseId, Role};
use serde_json::json;
use sqlx::AssertSqlSafe;

use crate::{
    measure::{Timings, peak_megabytes, sized, verdict},
    support::{Client, Queries, TestApp, Works, plant},
};

const YEARS: i64 = 10;
/// One load in this many follows an edit, and so has a year to compute again.
const LOADS_FOR_AN_EDIT: usize = 10;
/// Each refers only to itself and to those before it.
const TABLES: [&str; 15] = [
    "climates",
    "shops",
    "fuels",
    "sources",
    "processes",
    "kilns",
    "cleaners",
    "operations",
    "operation_months",
    "fuel_uses",
    "fuel_use_months",
    "campaigns",
    "tests",
    "ducts",
    "duct_concentrations",
];
/// Copies are numbered this far apart, clear of the rows made one by one.
const ID_STEP: i64 = 1_000_000;

/// Entering 500 years record by record would take most of an hour, so the first is copied in SQL.
async fn copy_years(app: &TestApp, original: &Works<'_>) {
    let (year, enterprise) = (original.id.0, original.enterprise.0);
    let fill = format!(
        "insert into identities overriding system value select identities.id + enterprises.id * {ID_STEP}, enterprises.id, kind
         from identities, enterprises where enterprise_id = {enterprise} and enterprises.id <> {enterprise};
         insert into years (enterprise_id, year)
         select id, 2025 - ago from enterprises, generate_series(0, {YEARS} - 1) ago on conflict do nothing"
    );
    sqlx::raw_sql(AssertSqlSafe(fill)).execute(&app.pool).await.unwrap();
    for table in TABLES {
        let names = sqlx::query_scalar(
            "select attname::text from pg_attribute where attrelid = $1::regclass and attnum > 0 order by attnum",
        );
        let names: Vec<String> = names.bind(table).fetch_all(&app.pool).await.unwrap();
        let value = |name: &String| match name.as_str() {
            "year_id" => "copy.id".to_owned(),
            "identity_id" => {
                format!("identity_id + case enterprise_id when {enterprise} then 0 else enterprise_id * {ID_STEP} end")
            }
            "date" => "date + make_interval(years => copy.year - 2025)".to_owned(),
            _ if name == "id" || name.ends_with("_id") => format!("original.{name} + copy.id * {ID_STEP}"),
            _ => format!("original.{name}"),
        };
        let values = names.iter().map(value).collect::<Vec<_>>().join(", ");
        let insert = format!(
            "insert into {table} overriding system value select {values} from {table} original, years copy
             where original.year_id = {year} and copy.id <> {year}; analyze {table}"
        );
        sqlx::raw_sql(AssertSqlSafe(insert)).execute(&app.pool).await.unwrap();
    }
}

async fn holding(app: &TestApp, enterprises: usize) -> Vec<Works<'_>> {
    let first = plant::works(app, "Works 1", sized(200)).await;
    let mut ids: Vec<EnterpriseId> = vec![first.enterprise];
    for number in 2..=enterprises {
        ids.push(app.enterprise(&format!("Works {number}")).await);
    }
    copy_years(app, &first).await;
    let mut all = Vec::new();
    for id in ids {
        let works = Works::open(app, id, 2025).await;
        let limits =
            ["2902", "0301", "0330", "0337"].map(|code| json!({"pollutant": code, "t_year": 5000, "g_s": 500}));
        works
            .add(
                "permit",
                json!({"number": "1", "valid_from": "2016-01-01", "valid_to": "2029-12-31", "limits": limits}),
            )
            .await;
        let source = works.data().await.sources[0].identity;
        works
            .add(
                "plan",
                json!({"source": source, "key": "nox", "measure": "Burners", "owner": "Engineer", "due": "2025-06-30"}),
            )
            .await;
        all.push(works);
    }
    app.sql("analyze").await;
    all
}

async fn milliseconds(client: &Client) -> f64 {
    let start = Instant::now();
    let response = client.request(reqwest::Method::GET, "/holding").send().await.unwrap();
    assert_eq!(response.status(), 200);
    response.bytes().await.unwrap();
    start.elapsed().as_secs_f64() * 1e3
}

/// Of the server in this process, once it has its summaries.
async fn queries(client: &Client) -> usize {
    let count = Queries::listen();
    let mut fewest = usize::MAX;
    for _ in 0..3 {
        milliseconds(client).await;
        fewest = fewest.min(count.take());
    }
    fewest
}

async fn measure() {
    let app = TestApp::start().await;
    let all = holding(&app, sized(50)).await;
    let server = app.binary().serve(&["serve"]).await;
    let client = app.client(&app.admin).await.at(&server.address);
    let first = milliseconds(&client).await;
    assert_eq!(client.open("/holding").await.count("#enterprises tbody tr"), all.len());

    let (mut times, mut after_edit) = (Vec::new(), Vec::new());
    for load in 0..sized(300) {
        let is_edited = load % LOADS_FOR_AN_EDIT == 0;
        if is_edited {
            let works = &all[load / LOADS_FOR_AN_EDIT % all.len()];
            works.edit("source", works.data().await.sources[0].id.0, json!({"name": format!("Edit {load}")})).await;
        }
        times.push(milliseconds(&client).await);
        after_edit.extend(times.last().copied().filter(|_| is_edited));
    }
    let (times, list) = (Timings::new(times), Timings::of_page(&client, "/", sized(300)).await);
    println!(
        "  {} enterprises of {} sources and {YEARS} years, an edit before one load in {LOADS_FOR_AN_EDIT}: median {:.1} ms, p95 {:.1} ms",
        all.len(),
        sized(200),
        times.percentile(50),
        times.percentile(95)
    );
    println!(
        "  the median is {:.1} times that of the plain list of enterprises",
        times.percentile(50) / list.percentile(50)
    );
    println!("  after an edit: median {:.1} ms", Timings::new(after_edit).percentile(50));
    println!("  the first load of a fresh server: {first:.0} ms; peak memory {:.0} MB", peak_megabytes(&server));
    println!("  within 200 ms at p95: {}", verdict(times.percentile(95) <= 200.0));

    let few = queries(&app.client_as(all[0].enterprise, Role::Viewer).await).await;
    let many = queries(&app.client(&app.admin).await).await;
    println!(
        "  queries: {few} for one enterprise, {many} for {}; no more: {}",
        all.len(),
        verdict(few > 0 && many <= few)
    );
}

pub fn run() {
    // On one thread, where the queries can be counted.
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(measure());
}
