//! The overview of a 500-source year, and of one ten times as large, each on a fresh server.

use crate::{
    measure::{Timings, block_on, peak_megabytes, sized, verdict},
    support::{TestApp, plant},
};

/// The page's timings and the server's peak memory.
async fn measure(sources: usize, runs: usize) -> (Timings, f64) {
    let app = TestApp::start().await;
    let works = plant::works(&app, "Generated works", sources).await;
    app.sql("analyze").await;
    let server = app.binary().serve(&["serve"]).await;
    let (client, source) = (app.client(&app.admin).await.at(&server.address), works.data().await.sources[0].id.0);
    let timings = Timings::of_page(&client, &works.page(""), runs).await;
    let memory = peak_megabytes(&server);
    println!(
        "  {sources} sources: median {:.1} ms, p95 {:.1} ms, peak memory {memory:.0} MB",
        timings.percentile(50),
        timings.percentile(95)
    );
    let mut after_edit = Vec::new();
    for height in 0..runs.min(30) {
        works.edit("source", source, serde_json::json!({"height_m": height})).await;
        after_edit.push(Timings::of_request(&client, &works.page("")).await);
    }
    println!("    just after another server's write: median {:.1} ms", Timings::new(after_edit).percentile(50));
    (timings, memory)
}

pub fn run() {
    let (small, small_memory) = block_on(measure(sized(500), sized(200)));
    let (large, large_memory) = block_on(measure(sized(5000), sized(30)));
    let (time, memory) = (large.percentile(50) / small.percentile(50), large_memory / small_memory);
    println!("  under 50 ms at p95: {}", verdict(small.percentile(95) < 50.0));
    println!(
        "  ten times the sources: {time:.1} times the time, {memory:.1} times the memory; at most 12: {}",
        verdict(time.max(memory) <= 12.0)
    );
}
