//! Cleaning stages and fuels that were typed into a process, as the calculator has them, become records of the year.
//!
//! That is done only where the records are valid and every figure stays the same. Tests stay typed: a campaign needs a date.

use serde_json::{Value, json};

use super::{
    Batch, BatchEntry, Cleaner, Fuel, FuelUse, Id, Identity, Process, Record, RecordKind, Resolver, Row, YearData,
};
use crate::{
    calc::{Values, rules},
    methods::by::fuel::RATE,
    text::Lang,
};

const FUELS: &str = "fuels";
/// Above any stored id, so that the trial's records keep their order and can be referred to.
const TRIAL_IDS: i64 = 900_000_000_000;

/// A year with a process and the records made for it so far.
#[derive(Clone)]
struct Trial {
    year: YearData,
    process: Row<Process>,
    added: Vec<(&'static RecordKind, i64, Value)>,
}

impl YearData {
    /// The inputs that stay on the process, and the records that take over the rest. `None` if there are none.
    pub fn records_from_typed(&self, id: Id<Process>, lang: Lang) -> Option<(Values, Batch)> {
        let has_any = |process: &Process| {
            [rules::CLEANING.name, rules::CLEANING_PCT.name, FUELS]
                .iter()
                .any(|name| process.inputs.contains_key(*name))
        };
        let process = self.processes.get(id).filter(|process| process.parent_id.is_none() && has_any(process))?;
        let mut trial = Trial { year: self.clone(), process: process.clone(), added: Vec::new() };
        let figures = trial.figures()?;
        for step in [Trial::with_cleaners, Trial::with_fuels] {
            if let Some(next) = step(trial.clone(), lang).filter(|next| next.figures().as_ref() == Some(&figures)) {
                trial = next;
            }
        }
        trial.added.first()?;
        let mut batch = Batch::default();
        for (kind, id, data) in trial.added {
            batch.push(BatchEntry { kind, id, identity: None, data });
        }
        Some((trial.process.data.inputs, batch))
    }
}

impl Trial {
    fn with_cleaners(mut self, lang: Lang) -> Option<Trial> {
        let overall = self.process.data.inputs.remove(rules::CLEANING_PCT.name);
        let stages = match self.process.data.inputs.remove(rules::CLEANING.name) {
            Some(Value::Array(stages)) => stages,
            _ => vec![json!({ rules::EFFICIENCY_PCT.name: overall.filter(|pct| pct.as_f64() != Some(0.0))? })],
        };
        for (index, mut stage) in stages.into_iter().enumerate() {
            let unnamed = json!(lang.t("cleaners-title"));
            stage.as_object_mut()?.entry(rules::ITEM_NAME.name).or_insert(unnamed);
            (stage["process_id"], stage["stage"]) = (self.process.id.0.into(), (index + 1).into());
            self.add(Cleaner::kind(), &stage)?;
        }
        Some(self)
    }

    fn with_fuels(mut self, lang: Lang) -> Option<Trial> {
        let Value::Array(fuels) = self.process.data.inputs.remove(FUELS)? else { return None };
        for (index, mut fuel) in fuels.into_iter().enumerate() {
            let unnamed = json!(format!("{} {} — {}", Fuel::kind().label(lang), index + 1, self.process.name));
            let rate = fuel.as_object_mut()?.remove(RATE.name)?;
            fuel.as_object_mut()?.entry(rules::ITEM_NAME.name).or_insert(unnamed);
            // A namesake with another composition changes the figures, and the trial is then dropped.
            let namesake = self.year.fuels.iter().find(|known| fuel["name"] == known.name).map(|known| known.id.0);
            let fuel_id = namesake.or_else(|| self.add(Fuel::kind(), &fuel))?;
            self.add(FuelUse::kind(), &json!({ "process_id": self.process.id, "fuel_id": fuel_id, RATE.name: rate }))?;
        }
        Some(self)
    }

    fn add(&mut self, kind: &'static RecordKind, raw: &Value) -> Option<i64> {
        let (id, data) = (TRIAL_IDS + self.added.len() as i64, kind.validate(raw, None, &self.year).ok()?);
        let row = Row { id: Id::new(id), identity: Identity(id), version: 1, data: &*data.to_string() };
        kind.put(&mut self.year, row).ok()?;
        self.added.push((kind, id, data));
        Some(id)
    }

    /// To twelve digits: one percentage and a single stage are the same sum in another order.
    fn figures(&self) -> Option<Vec<String>> {
        let result = Resolver::new(&self.year).result(&self.process);
        let emissions = result.emissions.iter().flat_map(|emission| [Some(emission.t_year), emission.g_s]).flatten();
        let figures = emissions.chain(result.values.values().copied()).map(|figure| format!("{figure:.11e}"));
        result.is_complete().then(|| figures.collect())
    }
}
