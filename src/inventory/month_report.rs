//! One month of a process's hours, output and fuels, read and changed as one thing.

use serde_json::{Value, json};

use super::{FuelMonth, FuelUse, Id, OperatingMonth, Operation, Process, YearData};
use crate::{
    calc::{Input, bind, unit},
    text::{FieldError, Message, fold, nearest},
};

static HOURS: Input = Input::number("hours", "", unit::HOURS);
static OUTPUT: Input = Input::number("output_t", "", unit::TONNES);
static FUEL: Input = Input::text("fuel", 200).required();
static QUANTITY: Input = Input::number("quantity", "", unit::NONE);
static FUELS: Input = Input::list("fuels", &[&FUEL, &QUANTITY], 30);

pub struct MonthReport<'a> {
    year: &'a YearData,
    process: Id<Process>,
    month: u32,
}

/// A record as it should become, with its id if it exists already.
type Changed<T> = (Option<Id<T>>, T);
type Changes = (Option<Changed<Operation>>, Vec<Changed<FuelUse>>);

impl<'a> MonthReport<'a> {
    /// `None` if there is no such process or month.
    pub fn new(year: &'a YearData, process: Id<Process>, month: u32) -> Option<MonthReport<'a>> {
        year.processes.get(process).and(year.year().hours_in(month)).map(|_| MonthReport { year, process, month })
    }

    pub fn figures(&self) -> Value {
        let month = self.year.operation_of(self.process).and_then(|operation| operation.month(self.month));
        let fuels = self
            .year
            .fuel_uses_of(self.process)
            .map(|(used, fuel)| json!({ "fuel": fuel.name, "quantity": used.quantity_in(self.month) }));
        json!({
            "hours": month.and_then(|month| month.hours),
            "output_t": month.and_then(|month| month.output_t),
            "fuels": fuels.collect::<Value>(),
        })
    }

    /// The records with the figures that `raw` names changed.
    pub fn apply(&self, raw: &Value) -> Result<Changes, Vec<FieldError>> {
        let bound = bind(&[&HOURS, &OUTPUT, &FUELS], raw);
        let (values, mut errors) = (Value::Object(bound.values), bound.errors);
        if let Some(limit) =
            self.year.year().hours_in(self.month).filter(|limit| values[HOURS.name].as_f64() > Some(*limit))
        {
            errors.push(FieldError::new(
                HOURS.name,
                Message::new("record-operation-error-month_too_long").with("limit", limit),
            ));
        }
        let mut uses: Vec<Changed<FuelUse>> = Vec::new();
        for (index, entry) in values[FUELS.name].as_array().into_iter().flatten().enumerate() {
            let Some(name) = entry[FUEL.name].as_str() else { continue };
            let field = format!("fuels[{index}].fuel");
            match self.fuel_use(name, entry[QUANTITY.name].as_f64()) {
                Ok(changed) if uses.iter().all(|known| known.1.fuel_id != changed.1.fuel_id) => uses.push(changed),
                Ok(_) => errors.push(FieldError::new(field, "record-fuel_use-error-fuel_twice")),
                Err(message) => errors.push(FieldError::new(field, message)),
            }
        }
        if errors.is_empty() { Ok((self.operation(raw, &values), uses)) } else { Err(errors) }
    }

    fn operation(&self, raw: &Value, values: &Value) -> Option<Changed<Operation>> {
        raw.get(HOURS.name).or(raw.get(OUTPUT.name))?;
        let stored = self.year.operation_of(self.process);
        let mut operation =
            stored.map_or(Operation { process_id: self.process, ..Operation::default() }, |row| row.data.clone());
        let old = operation.month(self.month).cloned().unwrap_or_default();
        let figure = |input: &Input, old: Option<f64>| raw.get(input.name).map_or(old, |_| values[input.name].as_f64());
        operation.months.retain(|entry| entry.month != self.month);
        operation.months.push(OperatingMonth {
            month: self.month,
            hours: figure(&HOURS, old.hours),
            output_t: figure(&OUTPUT, old.output_t),
        });
        Some((stored.map(|row| row.id), operation))
    }

    fn fuel_use(&self, name: &str, quantity: Option<f64>) -> Result<Changed<FuelUse>, Message> {
        let fuels = &self.year.fuels;
        let fuel = fuels
            .iter()
            .find(|fuel| fuel.name == name)
            .or_else(|| fuels.iter().find(|fuel| fold(&fuel.name) == fold(name)));
        let fuel = fuel.ok_or_else(|| {
            let known = nearest(name, fuels.iter().map(|fuel| (&fuel.name, vec![fuel.name.clone()])));
            Message::new("calc-error-unknown_choice").with("typed", name).with("nearest", known)
        })?;
        let stored = self.year.fuel_uses_of(self.process).map(|(used, _)| used).find(|used| used.fuel_id == fuel.id);
        let new = FuelUse { process_id: self.process, fuel_id: fuel.id, ..FuelUse::default() };
        let mut used = stored.map_or(new, |row| row.data.clone());
        used.months.retain(|entry| entry.month != self.month);
        used.months.push(FuelMonth { month: self.month, quantity });
        Ok((stored.map(|row| row.id), used))
    }
}
