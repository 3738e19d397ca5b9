//! Reading and applying an upload behind the page, which follows it in the database.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering},
    },
    time::Duration,
};

use serde_json::json;
use tokio::sync::{Semaphore, SemaphorePermit};

use crate::{
    exchange::import::{
        Kind,
        apply::{self, Choices, Job, Mode, Outcome},
    },
    store::imports::{self, State},
    web::{AppState, Error, Result, YearVisit},
};

/// Most files are done by then, and their users never see a progress bar.
const WORTH_WAITING: Duration = Duration::from_secs(2);
const BETWEEN_REPORTS: Duration = Duration::from_millis(500);

/// A file is in memory while it is read, and holds a connection.
static AT_ONCE: Semaphore = Semaphore::const_new(2);

pub async fn turn() -> Result<SemaphorePermit<'static>> {
    AT_ONCE.acquire().await.map_err(Error::internal)
}

/// Reads an upload anew or, given the outcome that the user saw, imports it.
pub async fn start(
    state: &AppState,
    at: &YearVisit,
    id: i64,
    kind: Kind,
    choices: Choices,
    reviewed: Option<Outcome>,
) -> Result<()> {
    let next = if reviewed.is_some() { State::Applying } else { State::Reading };
    if !imports::claim(&mut *state.conn().await?, id, next, &json!(choices)).await? {
        return Ok(());
    }
    let done = Arc::new(AtomicU32::new(0));
    let told = done.clone();
    let progress = Arc::new(move |share: f32| told.store(share.to_bits(), Ordering::Relaxed));
    let job = Job { actor: at.actor.clone(), year: at.head.id, kind, choices, content: Arc::default(), progress };
    let mode = reviewed.map_or(Mode::Trial, |reviewed| Mode::Confirmed { import: id, reviewed: Box::new(reviewed) });
    let state = state.clone();
    let task = tokio::spawn(async move {
        let outcome = tokio::select! {
            outcome = work(&state, id, job, mode) => outcome.unwrap_or_else(|error| Outcome::failed(error.message())),
            never = report(&state, id, &done) => match never {},
        };
        // If this fails too, the import shows as abandoned and can be read again.
        if outcome.import.is_none()
            && let Ok(mut conn) = state.conn().await
        {
            imports::hold_for_review(&mut conn, id, &json!(outcome)).await.ok();
        }
    });
    tokio::time::timeout(WORTH_WAITING, task).await.ok();
    Ok(())
}

async fn work(state: &AppState, id: i64, job: Job, mode: Mode) -> Result<Outcome> {
    let _turn = turn().await?;
    let mut conn = state.conn().await?;
    let content = Arc::new(imports::content(&mut conn, id).await?);
    Ok(apply::run(&mut conn, Job { content, ..job }, mode).await?)
}

async fn report(state: &AppState, id: i64, done: &AtomicU32) -> std::convert::Infallible {
    loop {
        tokio::time::sleep(BETWEEN_REPORTS).await;
        if let Ok(mut conn) = state.conn().await {
            imports::report_progress(&mut conn, id, f32::from_bits(done.load(Ordering::Relaxed))).await.ok();
        }
    }
}
