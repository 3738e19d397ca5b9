//! What the benchmarks of the server share. `support::plant` generates their plants.

use std::time::Instant;

use crate::support::{Client, Server};

pub fn block_on<T>(work: impl Future<Output = T>) -> T {
    tokio::runtime::Runtime::new().unwrap().block_on(work)
}

/// A benchmark's full size, or with `KILNBOOK_BENCH_SMALL` set a tenth of it, to see that it runs.
pub fn sized(full: usize) -> usize {
    if std::env::var_os("KILNBOOK_BENCH_SMALL").is_some() { full.div_ceil(10) } else { full }
}

pub fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}

/// Milliseconds, sorted.
pub struct Timings(Vec<f64>);

impl Timings {
    pub fn new(mut milliseconds: Vec<f64>) -> Timings {
        milliseconds.sort_by(f64::total_cmp);
        Timings(milliseconds)
    }

    /// Of a page, from the request to its last byte, after one request that is not counted.
    pub async fn of_page(client: &Client, path: &str, runs: usize) -> Timings {
        let mut milliseconds = Vec::new();
        for _ in 0..=runs {
            milliseconds.push(Timings::of_request(client, path).await);
        }
        Timings::new(milliseconds.split_off(1))
    }

    pub async fn of_request(client: &Client, path: &str) -> f64 {
        let start = Instant::now();
        let response = client.request(reqwest::Method::GET, path).send().await.unwrap();
        assert_eq!(response.status(), 200, "{path}");
        response.bytes().await.unwrap();
        start.elapsed().as_secs_f64() * 1e3
    }

    pub fn percentile(&self, percent: usize) -> f64 {
        self.0[(self.0.len() * percent).div_ceil(100).max(1) - 1]
    }
}

/// The most memory that the server has held so far.
pub fn peak_megabytes(server: &Server) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.pid())).unwrap();
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    kilobytes.unwrap().parse::<f64>().unwrap() / 1024.0
}
