//! From asking to seeing a 500-source year's totals: Kilnbook, against a running LibreOffice Calc that opens and
//! recalculates the same year's live workbook.

use std::time::Duration;

use crate::{
    best_seconds,
    measure::{Timings, block_on, sized, verdict},
    support::{
        TestApp,
        office::{self, Office},
        plant,
    },
};

const RUNS: usize = 5;
const TARGET: f64 = 20.0;
/// Long enough for LibreOffice to start on a slow machine.
const START_UP: Duration = Duration::from_secs(15);

/// The overview's median in seconds, the year's tonnes, its workbook, and the workbook of one source.
async fn kilnbook() -> (f64, f64, Vec<u8>, Vec<u8>) {
    let app = TestApp::start().await;
    let works = plant::works(&app, "Generated works", sized(500)).await;
    let tiny = app.enterprise("One vent").await;
    app.small_year(tiny).await;
    app.sql("analyze").await;
    let server = app.binary().serve(&["serve"]).await;
    let client = app.client(&app.admin).await.at(&server.address);
    let seconds = Timings::of_page(&client, &works.page(""), sized(100)).await.percentile(50) / 1e3;
    let workbook = client.open(&works.page("/reports/workbook.xlsx")).await.bytes;
    let tiny = client.open(&format!("/e/{tiny}/2025/reports/workbook.xlsx")).await.bytes;
    (seconds, works.inventory().await.results.totals.t_year(), workbook, tiny)
}

pub fn run() {
    let (page, tonnes, workbook, tiny) = block_on(kilnbook());
    let (workbook, mut office) = (office::spoil(&workbook), Office::recalculating());
    // The first start makes the profile.
    office.convert(&[&tiny], "xlsx", "csv");
    office.keep_running();
    std::thread::sleep(START_UP);

    // Only the first sheet, the totals, is written out.
    let mut totals = String::new();
    let whole = best_seconds(RUNS, || {
        totals = String::from_utf8_lossy(&office.convert(&[&workbook], "xlsx", "csv")[0]).into_owned()
    });
    let handing_over = best_seconds(RUNS, || drop(office.convert(&[&tiny], "xlsx", "csv")));
    assert!(office.is_running());
    let row = csv::ReaderBuilder::new()
        .flexible(true)
        .from_reader(totals.as_bytes())
        .records()
        .flatten()
        .find(|row| &row[1] == "Total");
    let computed: f64 = row.expect("a total")[2].replace(',', "").parse().unwrap();
    assert!((computed - tonnes).abs() < 1e-3, "LibreOffice gives {computed} t, not {tonnes}");

    let calc = whole - handing_over;
    println!("  Kilnbook's overview, from the request to its last byte: median {:.1} ms", page * 1e3);
    println!(
        "  LibreOffice Calc, best of {RUNS}: {:.0} ms, after taking off the {:.0} ms that it needs for one source",
        calc * 1e3,
        handing_over * 1e3
    );
    println!("  {:.1} times as fast; at least 20: {}", calc / page, verdict(calc / page >= TARGET));
}
