//! A year of one-minute readings: imported by the real binary, against psql's `\copy` of the same rows into a keyed
//! table. Then the kiln's page, before and after.

use std::{fmt::Write, path::Path, process::Command, time::Instant};

use chrono::{NaiveDate, TimeDelta};

use crate::{
    measure::{Timings, block_on, peak_megabytes, sized, verdict},
    support::{Client, Page, TestApp, Works, plant},
};

const RUNS: usize = 3;
const BASELINE: &str = "create table baseline (time timestamp primary key, flow float8, o2 float8, dust float8, no float8, co float8, so2 float8)";

/// The rows as a monitor exports them, and as `\copy` can read them.
fn files(rows: usize) -> (String, String) {
    let (mut export, mut plain) =
        ("Дата и время;Расход, нм³/ч;O2, %;Пыль, мг/нм³;NOx, ppm;CO, ppm;SO2, ppm\n".to_owned(), String::new());
    let start = NaiveDate::from_ymd_opt(2025, 1, 1).unwrap().and_hms_opt(0, 0, 0).unwrap();
    for row in 0..rows {
        let (time, noise) = (start + TimeDelta::minutes(row as i64), (row * 7919 % 1000) as f64 / 1000.0);
        let (flow, o2, dust) = (320_000.0 + 9000.0 * noise, 11.0 + noise, 9.0 + 6.0 * noise);
        let values = format!(
            "{flow:.0};{o2:.2};{dust:.2};{:.1};{:.1};{:.1}",
            270.0 + 40.0 * noise,
            180.0 + 90.0 * noise,
            4.0 + noise
        );
        writeln!(export, "{};{}", time.format("%d.%m.%Y %H:%M"), values.replace('.', ",")).unwrap();
        writeln!(plain, "{time};{values}").unwrap();
    }
    (export, plain)
}

async fn copy_seconds(app: &TestApp, file: &Path) -> f64 {
    app.sql("drop table if exists baseline").await;
    app.sql(BASELINE).await;
    let (copy, start) =
        (format!("\\copy baseline from '{}' (format csv, delimiter ';')", file.display()), Instant::now());
    assert!(Command::new("psql").args(["-qX", &app.database.url, "-c", &copy]).status().unwrap().success());
    start.elapsed().as_secs_f64()
}

async fn command_seconds(app: &TestApp, works: &Works<'_>, file: &Path) -> f64 {
    let (enterprise, start) = (works.enterprise.to_string(), Instant::now());
    let arguments = [
        "import-file",
        "--kind=readings",
        "--year=2025",
        "--source=0001",
        "--enterprise",
        &enterprise,
        file.to_str().unwrap(),
    ];
    app.binary().run(&arguments).await.success();
    start.elapsed().as_secs_f64()
}

async fn settled(client: &Client, answer: Page) -> Page {
    let mut page = client.follow(answer).await;
    while page.has("#progress") {
        tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        page = client.open(&page.path).await;
    }
    page
}

/// From the upload to the review, and from the confirmation to the end.
async fn page_seconds(client: &Client, works: &Works<'_>, export: &str) -> (f64, f64) {
    let start = Instant::now();
    let fields = [("kind", "readings"), ("source", "0001")];
    let review =
        settled(client, client.upload(&works.page("/import"), &fields, ("file", "year.csv", export.as_bytes())).await)
            .await;
    let (reviewed, start) = (start.elapsed().as_secs_f64(), Instant::now());
    assert!(settled(client, client.submit(&review, "#review", &[("do", "confirm")]).await).await.has("#undo"));
    (reviewed, start.elapsed().as_secs_f64())
}

pub fn run() {
    block_on(async {
        let (app, rows, directory) = (TestApp::start().await, sized(525_600), tempfile::tempdir().unwrap());
        let ((export, plain), paths) =
            (files(rows), ["export.csv", "plain.csv"].map(|name| directory.path().join(name)));
        std::fs::write(&paths[0], &export).and(std::fs::write(&paths[1], plain)).unwrap();
        let (mut copy, mut command) = (f64::MAX, f64::MAX);
        for run in 0..RUNS {
            copy = copy.min(copy_seconds(&app, &paths[1]).await);
            command = command
                .min(command_seconds(&app, &plant::works(&app, &format!("Run {run}"), 1).await, &paths[0]).await);
        }
        println!(
            "  {rows} rows: \\copy {copy:.2} s, import-file {command:.2} s, {:.2} times; at most 2: {}",
            command / copy,
            verdict(command <= 2.0 * copy)
        );

        let (works, server) = (plant::works(&app, "In the browser", 1).await, app.binary().serve(&["serve"]).await);
        let client = app.client(&app.admin).await.at(&server.address);
        let kiln = works.page(&format!("/processes/{}", works.data().await.kilns[0].process_id));
        let before = Timings::of_page(&client, &kiln, sized(100)).await.percentile(50);
        let (reviewed, confirmed) = page_seconds(&client, &works, &export).await;
        let memory = peak_megabytes(&server);
        assert_eq!(works.data().await.archives.values().next().unwrap().readings, [rows as u32, 0, 0, 0]);
        println!(
            "  in the page: upload and review {reviewed:.2} s, then import {confirmed:.2} s, {:.2} times \\copy",
            confirmed / copy
        );
        println!("  the server's peak memory {memory:.0} MB; under 200: {}", verdict(memory < 200.0));
        let after = Timings::of_page(&client, &kiln, sized(100)).await.percentile(50);
        println!(
            "  the kiln's page: {before:.1} ms before, {after:.1} ms after, {:.2} times; at most 2: {}",
            after / before,
            verdict(after <= 2.0 * before)
        );
    });
}
