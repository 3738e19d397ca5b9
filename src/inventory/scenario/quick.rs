//! Changes that one percentage describes, in place of many fields.

use serde::Deserialize;
use serde_json::Value;

use super::{Scenario, Step};
use crate::{
    calc::{Input, bind, unit},
    inventory::{Id, Process, Record, YearData, to_json},
    norms::Key,
    text::{FieldError, Message},
};

static KEY: Input = Input::keys("key", "norms-key", &Key::CODES).required();
static CONCENTRATION: Input = Input::number("concentration_pct", "", unit::PERCENT).min(-100.0).max(1000.0).required();
static OUTPUT: Input = Input::number("output_pct", "", unit::PERCENT).min(-100.0).max(1000.0).required();

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Quick {
    /// A process runs for more or less time at the same rate: its hours, output and fuel move together.
    Output,
    /// The measured concentration at a process's source changes.
    Concentration,
}

/// One of them, as it was typed.
pub struct QuickChange<'a> {
    pub what: Quick,
    pub process: Id<Process>,
    pub typed: &'a Value,
}

impl Quick {
    pub fn fields(self) -> Vec<&'static Input> {
        match self {
            Quick::Output => vec![&OUTPUT],
            Quick::Concentration => vec![&KEY, &CONCENTRATION],
        }
    }
}

impl Scenario {
    pub fn change_quickly(&mut self, change: &QuickChange<'_>, edited: &mut YearData) -> Result<(), Vec<FieldError>> {
        let bound = bind(&change.what.fields(), change.typed);
        if !bound.errors.is_empty() {
            return Err(bound.errors);
        }
        let given = Value::Object(bound.values);
        let gone = || vec![FieldError::new("", "scenario-error-gone")];
        let source = edited.processes.get(change.process).ok_or_else(gone)?.source_id;
        match (given[KEY.name].as_str().and_then(Key::from_code), given[CONCENTRATION.name].as_f64()) {
            (Some(key), Some(percent)) => self.push(Step::Assume { source, key, percent }, edited),
            _ => self.scale_output(change.process, 1.0 + given[OUTPUT.name].as_f64().unwrap_or(0.0) / 100.0, edited),
        }
    }

    fn scale_output(
        &mut self,
        process: Id<Process>,
        factor: f64,
        edited: &mut YearData,
    ) -> Result<(), Vec<FieldError>> {
        let refusal = |message: Message| vec![FieldError::new(OUTPUT.name, message)];
        let scale = |value: &mut Option<f64>| *value = value.map(|value| (value * factor * 1e6).round() / 1e6);
        let mut operation =
            edited.operation_of(process).cloned().ok_or_else(|| refusal("scenario-error-no_months".into()))?;
        for month in &mut operation.data.months {
            scale(&mut month.hours);
            scale(&mut month.output_t);
            if month.hours > edited.year().hours_in(month.month) {
                let name = Message::new(format!("month-{}", month.month));
                return Err(refusal(Message::new("scenario-error-month_full").with("month", name)));
            }
        }
        let uses: Vec<_> = edited.fuel_uses_of(process).map(|(used, _)| used.clone()).collect();
        self.save_record(operation.id, &operation.data, edited)?;
        for mut used in uses {
            used.data.months.iter_mut().for_each(|month| scale(&mut month.quantity));
            self.save_record(used.id, &used.data, edited)?;
        }
        Ok(())
    }

    fn save_record<T: Record>(&mut self, id: Id<T>, record: &T, edited: &mut YearData) -> Result<i64, Vec<FieldError>> {
        self.save(T::kind(), Some(id.0), &to_json(record), edited)
    }
}
