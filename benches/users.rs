//! Fifty users reading and saving in one 500-source year at once, with no pause between requests.

use std::time::{Duration, Instant};

use futures_util::future::join_all;
use kilnbook::inventory::{Role, Row, Source};

use crate::{
    measure::{Timings, block_on, peak_megabytes, sized, verdict},
    support::{Client, TestApp, Works, plant},
};

#[derive(Default)]
struct Tally {
    milliseconds: Vec<f64>,
    errors: usize,
    saves: i32,
}

/// Looks at the overview, opens the form of a source of their own, and saves it under a new name.
async fn work(client: &Client, works: &Works<'_>, source: &Row<Source>, time: Duration) -> Tally {
    let (mut tally, end) = (Tally::default(), Instant::now() + time);
    while Instant::now() < end {
        let start = Instant::now();
        let overview = client.get(&works.page("")).await;
        let form = client.get(&works.page(&format!("/edit/sources/{}", source.id))).await;
        let name = format!("Save {}", tally.saves + 1);
        let saved = form.status == 200 && client.submit(&form, "#editor", &[("name", &name)]).await.status == 303;
        tally.milliseconds.push(start.elapsed().as_secs_f64() * 1e3 / 3.0);
        tally.errors += usize::from(overview.status != 200) + usize::from(!saved);
        tally.saves += i32::from(saved);
    }
    tally
}

pub fn run() {
    block_on(async {
        let app = TestApp::start().await;
        let works = plant::works(&app, "Generated works", sized(500)).await;
        app.sql("analyze").await;
        let server = app.binary().serve(&["serve"]).await;
        let mut clients = Vec::new();
        for _ in 0..sized(50) {
            clients.push(app.client_as(works.enterprise, Role::Engineer).await.at(&server.address));
        }
        let (before, time) = (works.data().await, Duration::from_secs(sized(60) as u64));
        let alone = work(&clients[0], &works, &before.sources[clients.len()], time / 12).await;
        let tallies = join_all(
            clients.iter().zip(before.sources.iter()).map(|(client, source)| work(client, &works, source, time)),
        )
        .await;

        let after = works.data().await;
        let is_whole = |(tally, source): &(&Tally, &Row<Source>)| {
            source.version == tally.saves + 1 && source.name == format!("Save {}", tally.saves)
        };
        let lost = tallies.iter().zip(after.sources.iter()).filter(|pair| !is_whole(pair)).count();
        let (errors, saves) =
            tallies.iter().fold((0, 0), |(errors, saves), tally| (errors + tally.errors, saves + tally.saves));
        let timings = Timings::new(tallies.into_iter().flat_map(|tally| tally.milliseconds).collect());
        let (median, memory) = (timings.percentile(50), peak_megabytes(&server));
        println!(
            "  {} users for {time:?}: {saves} saves and {} reads, {errors} errors, {lost} users with a lost write",
            clients.len(),
            2 * saves
        );
        println!(
            "  a request takes {median:.0} ms at the median, {:.1} times that of one user alone",
            median / Timings::new(alone.milliseconds).percentile(50)
        );
        println!(
            "  peak memory {memory:.0} MB; no error, no lost write, under 150 MB: {}",
            verdict(errors + lost == 0 && memory < 150.0)
        );
    });
}
