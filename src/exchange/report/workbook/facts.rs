//! The cells that several calculations share: the climate, the fuels, and what is recorded month by month.
//! Each is written when it is first wanted.

use std::collections::HashMap;

use super::sheet::{Look, Looks, Sheet, Term};
use crate::{
    calc::{Unit, unit},
    exchange::report::{Subject, xlsx::Result},
    inventory::{Climate, Fuel, FuelUse, Operation, Record, RecordKind, Row, Rules},
};

const VALUE: u16 = 2;
const YEAR: u16 = 3;
const JANUARY: u16 = 4;

pub struct Facts<'a> {
    pub common: Sheet<'a>,
    pub monthly: Sheet<'a>,
    subject: &'a Subject,
    /// By kind of record, its id and the field.
    written: HashMap<(&'static str, i64, &'static str), Term>,
}

impl<'a> Facts<'a> {
    pub fn new(subject: &'a Subject, looks: &'a Looks) -> Result<Facts<'a>> {
        let (belongs, quantity, unit) =
            (("workbook-column-belongs", 44.0), ("workbook-column-quantity", 40.0), ("column-unit", 12.0));
        let months: Vec<String> = (1..=12).map(|month| format!("month-{month}")).collect();
        let monthly: Vec<(&str, f64)> = [belongs, (quantity.0, 26.0), unit, ("column-year", 12.0)]
            .into_iter()
            .chain(months.iter().map(|key| (key.as_str(), 11.0)))
            .collect();
        Ok(Facts {
            common: Sheet::new(
                "workbook-common",
                &[belongs, quantity, ("workbook-column-value", 14.0), (unit.0, 22.0)],
                subject,
                looks,
            )?,
            monthly: Sheet::new("workbook-monthly", &monthly, subject, looks)?,
            subject,
            written: HashMap::new(),
        })
    }

    pub fn climate(&mut self, name: &str, value: f64) -> Result<Option<Term>> {
        self.field(Climate::kind(), 0, Climate::kind().label(self.subject.lang), name, value)
    }

    /// A part of a fuel's composition, or another of its figures.
    pub fn of_fuel(&mut self, fuel: &Row<Fuel>, name: &str, value: f64) -> Result<Option<Term>> {
        self.field(Fuel::kind(), fuel.id.0, fuel.name.clone(), name, value)
    }

    pub fn typed_rate(&mut self, used: &Row<FuelUse>, value: f64) -> Result<Option<Term>> {
        self.field(FuelUse::kind(), used.id.0, used.title(self.subject.year()), "rate", value)
    }

    pub fn hours(&mut self, operation: &Row<Operation>) -> Result<Term> {
        let (owner, label) = (operation.title(self.subject.year()), self.subject.t("record-operation-input-hours"));
        self.months((Operation::kind().name, operation.id.0, "hours"), [owner, label], unit::HOURS, &|month| {
            operation.hours_in(month)
        })
    }

    pub fn output(&mut self, operation: &Row<Operation>) -> Result<Term> {
        let (owner, label) = (operation.title(self.subject.year()), self.subject.t("record-operation-input-output_t"));
        self.months((Operation::kind().name, operation.id.0, "output_t"), [owner, label], unit::TONNES, &|month| {
            operation.month(month)?.output_t
        })
    }

    pub fn quantity(&mut self, used: &Row<FuelUse>, fuel: &Fuel) -> Result<Term> {
        let names = [self.subject.year().process_title(used.process_id), fuel.name.clone()];
        self.months((FuelUse::kind().name, used.id.0, "quantity"), names, fuel.units().0, &|month| {
            used.quantity_in(month)
        })
    }

    /// `None` if the kind has no such field.
    fn field(&mut self, kind: &RecordKind, id: i64, owner: String, name: &str, value: f64) -> Result<Option<Term>> {
        let Some(input) = (kind.fields)().into_iter().find(|input| input.name == name) else { return Ok(None) };
        let key = (kind.name, id, input.name);
        if !self.written.contains_key(&key) {
            self.common.add_row();
            self.common.texts(&[&owner, &kind.labels.label(input, self.subject.lang)], Look::Text)?;
            self.written.insert(key, self.common.number(VALUE, value, Look::Input)?);
            self.common.text(VALUE + 1, input.unit.get(self.subject.lang), Look::Text)?;
        }
        Ok(self.written.get(&key).cloned())
    }

    /// The year's sum of a row of months. One that is not entered is left empty.
    fn months(
        &mut self,
        key: (&'static str, i64, &'static str),
        [owner, label]: [String; 2],
        unit: Unit,
        of_month: &dyn Fn(u32) -> Option<f64>,
    ) -> Result<Term> {
        if let Some(term) = self.written.get(&key) {
            return Ok(term.clone());
        }
        let row = self.monthly.add_row();
        self.monthly.texts(&[&owner, &label, unit.get(self.subject.lang)], Look::Text)?;
        for (column, month) in (JANUARY..).zip(1..=12) {
            match of_month(month) {
                Some(value) => drop(self.monthly.number(column, value, Look::Input)?),
                None => self.monthly.text(column, "", Look::Input)?,
            }
        }
        let formula = format!("SUM({})", self.monthly.range((row, JANUARY), (row, JANUARY + 11)));
        let year =
            self.monthly.formula(YEAR, &Term { formula, value: (1..=12).filter_map(of_month).sum() }, Look::Formula)?;
        self.written.insert(key, year.clone());
        Ok(year)
    }
}
