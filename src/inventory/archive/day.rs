//! One day of an archive: its period means, and the sums that the year's summary is made of.

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};
use serde::{Deserialize, Serialize};

use super::{Reading, Settings, Status};
use crate::calc::Pollutant;

/// A gap of up to this many steps is a logger's jitter, not a missing reading.
const JITTER: f64 = 1.5;
/// With fewer readings than this, a day does not show how often the monitor logs.
const ENOUGH_FOR_A_STEP: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub struct Day {
    pub totals: DayTotals,
    /// Those with a valid reading, in order.
    pub periods: Vec<Period>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Period {
    /// Of the day, at its start.
    pub minute: u16,
    pub v10: Option<f64>,
    pub levels: Vec<Level>,
}

/// A pollutant, its mean over a period in mg/m³, and its lowest and highest readings.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Level(pub Pollutant, pub f64, pub f32, pub f32);

/// Time is counted in steps between readings, whose length the year decides for a day with few of them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DayTotals {
    pub date: NaiveDate,
    /// In seconds.
    pub step: Option<u32>,
    /// Where the step is unknown: the second of each reading.
    pub few: Vec<u32>,
    /// In the order of `Status::ALL`.
    pub readings: [u32; 4],
    pub steps: [f64; 4],
    /// Periods of one status that follow each other: the minutes that the first and the last start at.
    pub runs: Vec<(u16, u16, Status)>,
    pub flow: Sums,
    pub levels: BTreeMap<Pollutant, Sums>,
}

/// Over the valid periods that have a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sums {
    pub periods: u32,
    pub steps: f64,
    pub min: f64,
    pub max: f64,
    pub max_minute: u16,
    /// Σ value·V10 and Σ V10 over the periods with a flow.
    pub weighted: f64,
    pub weight: f64,
    /// Σ value over the others, and their number.
    pub plain: f64,
    pub without_flow: u32,
}

/// One quantity within one period.
#[derive(Clone, Copy, Default)]
struct Running {
    count: f64,
    sum: f64,
    steps: f64,
    min: f64,
    max: f64,
}

impl Running {
    fn add(&mut self, value: f64, steps: f64) {
        self.min = if self.count == 0.0 { value } else { self.min.min(value) };
        (self.count, self.sum, self.steps, self.max) =
            (self.count + 1.0, self.sum + value, self.steps + steps, self.max.max(value));
    }

    /// Never outside its readings, so that a constant one equal to the limit complies.
    fn mean(&self) -> Option<f64> {
        (self.count > 0.0).then(|| (self.sum / self.count).max(self.min).min(self.max))
    }
}

impl Sums {
    fn add(&mut self, value: f64, steps: f64, minute: u16, v10: Option<f64>) {
        if self.periods == 0 || value > self.max {
            (self.max, self.max_minute) = (value, minute);
        }
        self.min = if self.periods == 0 { value } else { self.min.min(value) };
        (self.periods, self.steps) = (self.periods + 1, self.steps + steps);
        match v10 {
            Some(v10) => (self.weighted, self.weight) = (self.weighted + value * v10, self.weight + v10),
            None => (self.plain, self.without_flow) = (self.plain + value, self.without_flow + 1),
        }
    }

    /// Weighted by V10, with `usual_v10` for the periods that have no flow.
    pub fn mean(&self, usual_v10: f64) -> f64 {
        let mean = (self.weighted + self.plain * usual_v10) / (self.weight + f64::from(self.without_flow) * usual_v10);
        mean.max(self.min).min(self.max)
    }
}

impl DayTotals {
    pub fn at(&self, minute: u16) -> NaiveDateTime {
        self.date.and_time(NaiveTime::MIN) + TimeDelta::minutes(minute.into())
    }
}

impl Period {
    pub fn level(&self, pollutant: Pollutant) -> Option<Level> {
        self.levels.iter().copied().find(|level| level.0 == pollutant)
    }
}

/// The lower median.
pub(super) fn median(mut values: Vec<u32>) -> Option<u32> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable(middle).1)
}

impl Day {
    /// `readings` are all those of one day, in any order. A reading belongs to the period that its time is in.
    pub fn of(readings: &mut [Reading], settings: &Settings) -> Option<Day> {
        readings.sort_by_key(|reading| reading.time);
        let seconds: Vec<u32> = readings.iter().map(|reading| reading.time.num_seconds_from_midnight()).collect();
        let gaps: Vec<u32> = seconds.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let step = median(gaps.clone()).filter(|step| *step > 0 && readings.len() >= ENOUGH_FOR_A_STEP);
        let steps_of = |index: usize| -> f64 {
            let steps = gaps.get(index).zip(step).map(|(gap, step)| f64::from(*gap) / f64::from(step));
            steps.filter(|steps| *steps <= JITTER).unwrap_or(1.0)
        };
        let few = if step.is_some() { Vec::new() } else { seconds.clone() };
        let totals = DayTotals { date: readings.first()?.time.date(), step, few, ..DayTotals::default() };
        let (mut day, length) = (Day { totals, periods: Vec::new() }, u32::from(settings.period_minutes.max(1)));
        let mut first = 0;
        for within in seconds.chunk_by(|a, b| a / 60 / length == b / 60 / length) {
            let minute = (within[0] / 60 / length * length) as u16;
            let weighed = (first..first + within.len()).map(|index| (&readings[index], steps_of(index)));
            let status = day.add_period(minute, weighed, settings);
            day.extend_run(minute, status, length.max(step.unwrap_or(0).div_ceil(60).next_multiple_of(length)));
            first += within.len();
        }
        Some(day)
    }

    fn add_period<'a>(
        &mut self,
        minute: u16,
        readings: impl Iterator<Item = (&'a Reading, f64)>,
        settings: &Settings,
    ) -> Status {
        let (mut flow, mut levels) = (Running::default(), Vec::<(Pollutant, Running)>::new());
        let mut seen = [false; 4];
        for (reading, steps) in readings {
            let status = reading.status(settings);
            seen[status as usize] = true;
            self.totals.readings[status as usize] += 1;
            self.totals.steps[status as usize] += steps;
            let Some((v10, concentrations)) = reading.correct(settings).filter(|_| status == Status::Ok) else {
                continue;
            };
            v10.into_iter().for_each(|v10| flow.add(v10, steps));
            for (pollutant, value) in concentrations {
                let index = levels.iter().position(|(known, _)| *known == pollutant).unwrap_or_else(|| {
                    levels.push((pollutant, Running::default()));
                    levels.len() - 1
                });
                levels[index].1.add(value, steps);
            }
        }
        let v10 = flow.mean();
        v10.into_iter().for_each(|v10| self.totals.flow.add(v10, flow.steps, minute, None));
        let mut level = |(pollutant, running): &(Pollutant, Running)| -> Option<Level> {
            self.totals.levels.entry(*pollutant).or_default().add(running.mean()?, running.steps, minute, v10);
            Some(Level(*pollutant, running.mean()?, running.min as f32, running.max as f32))
        };
        let levels: Vec<Level> = levels.iter().filter_map(&mut level).collect();
        self.periods.extend((!levels.is_empty()).then_some(Period { minute, v10, levels }));
        [Status::Ok, Status::Startup, Status::Off]
            .into_iter()
            .find(|status| seen[*status as usize])
            .unwrap_or(Status::Invalid)
    }

    fn extend_run(&mut self, minute: u16, status: Status, span_minutes: u32) {
        match self.totals.runs.last_mut() {
            Some((_, last, known)) if *known == status && u32::from(minute - *last) <= span_minutes => *last = minute,
            _ => self.totals.runs.push((minute, minute, status)),
        }
    }
}
