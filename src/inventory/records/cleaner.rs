//! One stage of a process's gas cleaning.

use serde::{Deserialize, Serialize};

use super::{NAME, PROCESS_ID, check_is_whole};
use crate::{
    calc::{Input, rules::HOURS_IN_LEAP_YEAR, unit},
    inventory::{Id, Process, Rules, YearData, declare_record},
    text::{FieldError, Message},
};

static STAGE: Input = Input::number("stage", "", unit::NONE).min(1.0).max(6.0).whole().required();
static EFFICIENCY: Input = Input::percent("efficiency_pct", "").below(100.0).required();
static MAX_EFFICIENCY: Input = Input::percent("max_efficiency_pct", "");
static DOWN_HOURS: Input = Input::number("down_hours", "", unit::HOURS_YEAR).max(HOURS_IN_LEAP_YEAR);
static REUSED: Input = Input::percent("reused_pct", "");

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Cleaner {
    pub process_id: Id<Process>,
    pub stage: u32,
    pub name: String,
    /// The mean while it runs.
    pub efficiency_pct: f64,
    pub max_efficiency_pct: Option<f64>,
    /// Hours that the process ran without it.
    pub down_hours: Option<f64>,
    /// The share of the captured dust that goes back into production.
    pub reused_pct: Option<f64>,
}

declare_record!(Cleaner, cleaners, "cleaner", "cleaners", || vec![
    &PROCESS_ID,
    &NAME,
    &STAGE,
    &EFFICIENCY,
    &MAX_EFFICIENCY,
    &DOWN_HOURS,
    &REUSED,
]);

impl Rules for Cleaner {
    fn title(&self, year: &YearData) -> String {
        format!("{} / {}", year.process_title(self.process_id), self.name)
    }

    fn check(&mut self, own: Option<Id<Cleaner>>, year: &YearData, errors: &mut Vec<FieldError>) {
        check_is_whole(self.process_id, year, errors);
        if year.cleaners.any_other(own, |other| other.process_id == self.process_id && other.stage == self.stage) {
            errors.push(FieldError::new(STAGE.name, "record-cleaner-error-stage_taken"));
        }
        if self.max_efficiency_pct.is_some_and(|highest| highest < self.efficiency_pct) {
            let message = Message::new("calc-error-at_least").with("limit", self.efficiency_pct);
            errors.push(FieldError::new(MAX_EFFICIENCY.name, message));
        }
        let hours = year.processes.get(self.process_id).and_then(|process| year.hours_of(process));
        if let Some((_, hours)) = self.down_hours.zip(hours).filter(|(down, hours)| down > hours) {
            errors
                .push(FieldError::new(DOWN_HOURS.name, Message::new("calc-error-down_too_long").with("hours", hours)));
        }
    }
}
