//! The yearly chores of a 500-source plant and of one four times as large: none may grow much faster than the plant.

use std::time::Instant;

use kilnbook::{inventory::carry::Quantities, store::transfer};

use crate::{
    measure::{block_on, sized, verdict},
    support::{TestApp, plant},
};

const GROWTH: usize = 4;

async fn measure(sources: usize) -> Vec<(&'static str, f64)> {
    let app = TestApp::start().await;
    let (works, admin) = (plant::works(&app, "Generated works", sources).await, app.admin.actor());
    let client = app.client(&app.admin).await;
    app.sql("analyze").await;
    let (mut laps, mut start) = (Vec::new(), Instant::now());
    let mut lap =
        |name: &'static str| laps.push((name, std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64()));
    client.open(&works.page("/approval")).await;
    lap("checks");
    works.approve().await;
    lap("submit and approve");
    let next = works.carry(2026, Quantities::Copy).await;
    lap("start the next year");
    client.open(&next.page("/compare")).await;
    lap("compare");
    let mut file = Vec::new();
    transfer::export(&mut *app.conn().await, &admin, works.enterprise, &mut file).await.unwrap();
    lap("export");
    transfer::import(&mut *app.conn().await, &admin, "works.json", &file).await.unwrap();
    lap("import");
    laps
}

pub fn run() {
    let sources = sized(500);
    let (small, large) = (block_on(measure(sources)), block_on(measure(GROWTH * sources)));
    for ((name, small), (_, large)) in small.into_iter().zip(large) {
        let (ratio, limit) = (large / small, 2 * GROWTH);
        println!(
            "  {name}: {small:.2} s for {sources} sources, {ratio:.1} times that for {GROWTH} times as many; at most {limit}: {}",
            verdict(ratio <= limit as f64)
        );
    }
}
