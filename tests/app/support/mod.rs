//! What the tests stand on. `TestApp` is the way in.

// Each topic uses its own part of this.
#![allow(dead_code, unused_imports)]

mod app;
mod binary;
mod browser;
mod client;
mod database;
pub mod office;
mod page;
pub mod plant;
mod queries;
mod works;

pub use app::{PASSWORD, SmallYear, TestApp};
pub use binary::{Kilnbook, Outcome, Server};
pub use browser::{Browser, Screen, Scripts};
pub use client::{Api, Client};
pub use database::TestDatabase;
pub use page::Page;
pub use queries::Queries;
pub use works::Works;

/// Polls until `condition` holds. The limit only keeps a broken test from hanging.
pub async fn eventually(what: &str, mut condition: impl AsyncFnMut() -> bool) {
    for _ in 0..1200 {
        if condition().await {
            return;
        }
        tokio::time::sleep(std::time::Duration::from_millis(50)).await;
    }
    panic!("gave up waiting until {what}");
}

/// For `Drop`, which cannot await. A failure is reported but does not hide the test's own.
fn block_on(work: impl Future<Output = ()> + Send) {
    std::thread::scope(|scope| {
        let runtime = || tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        scope.spawn(move || runtime().block_on(work)).join().ok();
    });
}
