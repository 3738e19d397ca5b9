//! The report and the workbook of a 500-source year, each on a fresh server, while another user reads a page.

use std::time::Instant;

use crate::{
    measure::{Timings, block_on, peak_megabytes, sized, verdict},
    support::{TestApp, plant},
};

const MOST_SECONDS: f64 = 5.0;
const MOST_MEGABYTES: f64 = 300.0;
/// How many times slower than on an idle server the other user's page may be.
const MOST_SLOWDOWN: f64 = 3.0;
const DOCUMENTS: [(&str, &str); 3] = [
    ("report, DOCX", "/reports/report.docx"),
    ("report, page", "/reports/report"),
    ("workbook", "/reports/workbook.xlsx"),
];

pub fn run() {
    block_on(async {
        let app = TestApp::start().await;
        let works = plant::works(&app, "Generated works", sized(500)).await;
        let others_page = plant::works(&app, "Small works", 10).await.page("");
        app.sql("analyze").await;
        for (name, path) in DOCUMENTS {
            let server = app.binary().serve(&["serve"]).await;
            let client = app.client(&app.admin).await.at(&server.address);
            let idle = Timings::of_page(&client, &others_page, 40).await.percentile(95);

            let start = Instant::now();
            let request = client.request(reqwest::Method::GET, &works.page(path)).send();
            let document = tokio::spawn(async move {
                let size = request.await.unwrap().error_for_status().unwrap().bytes().await.unwrap().len();
                (start.elapsed().as_secs_f64(), size)
            });
            let mut meanwhile = Vec::new();
            while meanwhile.is_empty() || !document.is_finished() {
                meanwhile.push(Timings::of_page(&client, &others_page, 1).await.percentile(100));
            }
            let ((seconds, size), busy) = (document.await.unwrap(), Timings::new(meanwhile).percentile(95));
            let memory = peak_megabytes(&server);
            println!(
                "  {name}: {seconds:.2} s, peak memory {memory:.0} MB, {:.1} MB long; under 5 s and 300 MB: {}",
                size as f64 / 1e6,
                verdict(seconds < MOST_SECONDS && memory < MOST_MEGABYTES)
            );
            println!(
                "    another page meanwhile: p95 {busy:.1} ms, {:.1} times its {idle:.1} ms when idle; at most 3: {}",
                busy / idle,
                verdict(busy / idle <= MOST_SLOWDOWN)
            );
        }
    });
}
