//! A year of the dry kiln's monitor, imported as a plant's own export would be.

use std::{fmt::Write, sync::Arc};

use chrono::{Datelike, NaiveDateTime, NaiveTime, TimeDelta, Timelike};
use sqlx::PgConnection;

use super::Sketch;
use crate::{
    exchange::import::{
        Kind,
        apply::{self, Choices, Job, Mode},
    },
    inventory::{Actor, Operation, YearId},
    store::{self, years},
};

const SOURCE: &str = "0002";
const HEADER: &str = "Дата и время;Режим;Расход, нм³/ч;O2, %;Пыль, мг/нм³;NOx, ppm;CO, ppm\n";
const STEP: TimeDelta = TimeDelta::minutes(20);
const STOP_FROM_HOUR: f64 = 14.0 * 24.0 + 7.0;
const STARTUP_HOURS: f64 = 6.0;

pub(super) async fn import(conn: &mut PgConnection, actor: &Actor, id: YearId) -> store::Result<()> {
    let year = years::read(conn, &[id]).await?.pop().ok_or(store::Error::NotFound)?;
    let source = year.sources.iter().find(|source| source.number == SOURCE).ok_or(store::Error::NotFound)?;
    let operation =
        year.processes_of(source.id).find_map(|kiln| year.operation_of(kiln.id)).ok_or(store::Error::NotFound)?;
    let mut choices = Choices::default();
    choices.options.source = Some(SOURCE.to_owned());
    let content = Arc::new(export(Sketch::new(year.year(), 0), operation).into_bytes());
    let job = Job { actor: actor.clone(), year: id, kind: Kind::Readings, choices, content, progress: Arc::new(drop) };
    let outcome = apply::run(conn, job, Mode::Direct(format!("АСК печи № 2, {}.csv", year.year()))).await?;
    outcome.obstacles().first().map_or(Ok(()), |problem| Err(store::Error::Refused(problem.located())))
}

/// Each month's idle hours are one stop from the day after the laboratory's visit, and it ends in a start-up.
fn export(mut s: Sketch, operation: &Operation) -> String {
    let (year, mut text, mut drift) = (s.year, HEADER.to_owned(), [0.0; 5]);
    let times = std::iter::successors(Some(year.first_day().and_time(NaiveTime::MIN)), |time| Some(*time + STEP));
    // The logger was down for a day and a half in May.
    let is_logged =
        |time: &NaiveDateTime| !((5, 20, 6)..(5, 21, 18)).contains(&(time.month(), time.day(), time.hour()));
    for time in times.take_while(|time| year.contains(time.date())).filter(is_logged) {
        let month = year.hours_in(time.month()).unwrap_or(1.0);
        let since_stop = (f64::from(time.day0() * 24 + time.hour()) - STOP_FROM_HOUR).rem_euclid(month);
        let idle = operation.hours_in(time.month()).map_or(0.0, |ran| month - ran);
        let (mode, values) = match idle - since_stop {
            left if left <= 0.0 => ("работа", running(&mut s, &mut drift, time)),
            left if left <= STARTUP_HOURS => {
                ("розжиг", [190_000.0, 16.0, 55.0, 120.0, 600.0].map(|value| s.about(value, 0.1)))
            }
            _ => ("", [0.0, 20.8, 0.2, 0.0, 0.0]),
        };
        let [flow, o2, dust, no, co] = values;
        let _ = writeln!(text, "{};{mode};{flow:.0};{o2:.2};{dust:.1};{no:.0};{co:.0}", time.format("%d.%m.%Y %H:%M"));
    }
    text
}

/// Flow, O2, dust, NO and CO. On 14 August a field of the precipitator was down, and the laboratory saw it too.
fn running(s: &mut Sketch, drift: &mut [f64; 5], time: NaiveDateTime) -> [f64; 5] {
    let is_episode = (time.month(), time.day()) == (8, 14) && (8..19).contains(&time.hour());
    let usual = [(328_000.0, 0.03), (11.5, 0.015), (18.5, 0.08), (300.0, 0.06), (240.0, 0.2)];
    std::array::from_fn(|index| {
        // Each value wanders over a few days, and scatters about that.
        drift[index] = (0.995 * drift[index] + s.about(1.0, 0.1) - 1.0).clamp(-2.0, 2.0);
        let (value, spread) = usual[index];
        if is_episode && index == 2 {
            s.about(29.5, 0.06)
        } else {
            s.about(value * (1.0 + spread * drift[index]), spread / 2.0)
        }
    })
}
