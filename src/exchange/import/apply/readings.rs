//! Readings. One thread reads the file while the database takes what has been read, so few are in memory at once.

use std::{
    collections::{BTreeMap, btree_map::Entry},
    ops::ControlFlow,
    sync::Arc,
};

use serde_json::{Value, json};
use tokio::sync::mpsc;

use super::{Job, SAMPLE_ROWS, Writer};
use crate::{
    calc::Pollutant,
    exchange::import::{self, Report},
    inventory::{Id, Source, Year, archive::Reading},
    methods::by::stack,
    store::{Error, Result, archives::Loader},
    text::Message,
};

const BATCH_ROWS: usize = 8192;
const BATCHES_AHEAD: usize = 2;

/// The file's name for a stack, and some of its readings.
type Batch = (Option<Arc<str>>, Vec<Reading>);

pub(super) async fn import(writer: &mut Writer<'_, '_>, job: &Job, import: Option<i64>) -> Result<()> {
    let (sender, mut batches) = mpsc::channel(BATCHES_AHEAD);
    let (own_job, year) = (job.clone(), writer.year().year());
    let reading = tokio::task::spawn_blocking(move || Feed::new(sender, year).read(&own_job));
    let mut loaders: BTreeMap<Id<Source>, (String, Loader)> = BTreeMap::new();
    let mut twins: Option<Message> = None;
    while let Some((name, batch)) = batches.recv().await {
        let name = name.as_deref().unwrap_or_default();
        let Some(source) = writer.source(name).filter(|source| job.choices.only.is_none_or(|only| only == *source))
        else {
            continue;
        };
        let (known, loader) = match loaders.entry(source) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                entry.insert((name.to_owned(), Loader::new(writer.change, source, import, job.choices.overlap).await?))
            }
        };
        if known == name {
            loader.add(writer.change, batch).await?;
        } else {
            twins = Some(Message::new("upload-two-names").with("names", vec![known.as_str(), name]));
        }
    }
    let (report, feed) = reading.await.map_err(|_| Error::Refused("upload-failed".into()))?;
    (writer.outcome.report, writer.outcome.sample, writer.other_year) = (report, feed.sample, feed.other_year);
    twins.into_iter().chain(feed.bad_code).for_each(|problem| writer.error(None, problem));
    for (_, loader) in loaders.into_values() {
        let load = loader.finish(writer.change).await?;
        if writer.year().corrects_to_o2(load.source).is_none() {
            let number = writer.year().sources.get(load.source).map(|source| source.number.clone());
            writer.outcome.report.notice(None, number.as_deref(), "upload-no-measured-process");
        }
        writer.outcome.loads.push(load);
    }
    Ok(())
}

/// Turns the reader's rows into batches.
struct Feed {
    sender: mpsc::Sender<Batch>,
    year: Year,
    waiting: Vec<Batch>,
    rows_waiting: usize,
    seen: Seen,
}

#[derive(Default)]
struct Seen {
    sample: Vec<Value>,
    other_year: usize,
    bad_code: Option<Message>,
}

impl Feed {
    fn new(sender: mpsc::Sender<Batch>, year: Year) -> Feed {
        Feed { sender, year, waiting: Vec::new(), rows_waiting: 0, seen: Seen::default() }
    }

    fn read(mut self, job: &Job) -> (Report, Seen) {
        let (take, options) = (|row: &import::Reading| self.take(row), &job.choices.options);
        let report = if job.choices.is_json {
            super::json::read(&job.content, options, take)
        } else {
            import::read_readings(&job.content, options, take, &*job.progress)
        };
        let _ = self.send();
        (report, self.seen)
    }

    fn take(&mut self, row: &import::Reading) -> ControlFlow<()> {
        if self.seen.sample.len() < SAMPLE_ROWS {
            self.seen.sample.push(json!(row));
        }
        if !self.year.contains(row.time.date()) {
            self.seen.other_year += 1;
            return ControlFlow::Continue(());
        }
        let index = self.waiting.iter().position(|(name, _)| *name == row.stack).unwrap_or_else(|| {
            self.waiting.push((row.stack.clone(), Vec::new()));
            self.waiting.len() - 1
        });
        let mut reading = self.kept(row);
        reading.impossible |= reading.has_impossible_value();
        self.waiting[index].1.push(reading);
        self.rows_waiting += 1;
        if self.rows_waiting < BATCH_ROWS { ControlFlow::Continue(()) } else { self.send() }
    }

    fn kept(&mut self, row: &import::Reading) -> Reading {
        let import::Gas {
            flow_nm3_h,
            o2_pct,
            dust_mg_nm3,
            no_ppm,
            no2_ppm,
            co_ppm,
            so2_ppm,
            corrected,
            flow_corrected,
            ..
        } = row.gas;
        let other = |(code, value): &(Arc<str>, f64)| {
            Some((Pollutant::parse(code).map_err(|problem| self.seen.bad_code = Some(problem)).ok()?, *value))
        };
        Reading {
            time: row.time,
            stated: row.stated,
            impossible: row.impossible,
            corrected,
            flow_corrected,
            gas: stack::Reading { flow_nm3_h, o2_pct, dust_mg_nm3, no_ppm, no2_ppm, co_ppm, so2_ppm },
            others: row.gas.other_mg_nm3.iter().filter_map(other).collect(),
        }
    }

    /// Breaks once nobody is listening.
    fn send(&mut self) -> ControlFlow<()> {
        self.rows_waiting = 0;
        let sent = self.waiting.drain(..).all(|batch| self.sender.blocking_send(batch).is_ok());
        if sent { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}
