//! When the kiln was off or starting, and when nothing valid was read.

use chrono::NaiveDateTime;
use serde::Serialize;

use super::{Archive, DayTotals, Status};

/// `Invalid` stands for a gap of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Stretch {
    pub start: NaiveDateTime,
    pub end: NaiveDateTime,
    pub status: Status,
}

impl Stretch {
    pub fn hours(&self) -> f64 {
        (self.end - self.start).num_seconds() as f64 / 3600.0
    }
}

impl Archive {
    /// All the time within `span` that has no valid period. `days` are those of the span, in order.
    pub fn stretches(&self, days: &[DayTotals], (from, to): (NaiveDateTime, NaiveDateTime)) -> Vec<Stretch> {
        let mut stretches: Vec<Stretch> = Vec::new();
        let mut extend = |start: NaiveDateTime, end: NaiveDateTime, status: Status| {
            if let Some(last) = stretches.last_mut() {
                last.end = last.end.min(start);
            }
            let reached = stretches.last().map_or(from, |last| last.end);
            for (start, end, status) in [(reached, start, Status::Invalid), (start, end.min(to), status)] {
                match stretches.last_mut() {
                    _ if start >= end => {}
                    Some(last) if last.status == status => last.end = end,
                    _ => stretches.push(Stretch { start, end, status }),
                }
            }
        };
        for day in days {
            for &(first, last, status) in &day.runs {
                extend(day.at(first), day.at(last) + self.span_on(day), status);
            }
        }
        extend(to, to, Status::Ok);
        stretches.retain(|stretch| stretch.status != Status::Ok);
        stretches
    }
}
