//! Where a process's dust goes: past the cleaners, through them, or back into production.

use super::{Cleaner, Id, Index, ProcessResult, Row};
use crate::calc::{Emission, rules};

/// One stage of cleaning, from its record or as typed on the process.
#[derive(Clone, Debug)]
pub struct Stage {
    pub record: Option<Id<Cleaner>>,
    pub name: Option<String>,
    pub efficiency_pct: f64,
    pub max_efficiency_pct: Option<f64>,
    pub down_hours: f64,
    pub reused_pct: Option<f64>,
}

/// The stages that a process's result was worked out with, in the order the gas passes them.
#[derive(Clone, Debug)]
pub struct CleaningTrain {
    pub stages: Vec<Stage>,
    pub hours: Option<f64>,
}

/// The tonnes of one emission at one stage.
#[derive(Clone, Copy, Debug)]
pub struct StageFlow {
    pub inlet_t: f64,
    pub captured_t: f64,
    /// Unknown until the stage's record says what share is.
    pub reused_t: Option<f64>,
}

/// Sums for the annual return. What is generated is either untreated or sent to cleaning.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Balance {
    pub untreated_t: f64,
    pub sent_t: f64,
    pub reused_t: f64,
    /// Some stage does not say what it reuses, so `reused_t` is a lower bound.
    pub reuse_unknown: bool,
}

impl CleaningTrain {
    pub fn of(result: &ProcessResult, index: &Index<'_>) -> CleaningTrain {
        let typed = |name: Option<&str>, efficiency_pct: f64, down_hours: Option<f64>| Stage {
            record: None,
            name: name.map(str::to_owned),
            efficiency_pct,
            max_efficiency_pct: None,
            down_hours: down_hours.unwrap_or(0.0),
            reused_pct: None,
        };
        let number = |name: &str| result.inputs.get(name)?.as_f64();
        let stages = match result.inputs.get(rules::CLEANING.name).and_then(|list| list.as_array()) {
            Some(_) if result.supply_of(rules::CLEANING.name).is_some_and(|supplied| supplied.is_used()) => {
                index.cleaners.all(result.id).iter().map(|cleaner| Stage::recorded(cleaner)).collect()
            }
            Some(list) => Vec::from_iter(list.iter().filter_map(|stage| {
                let efficiency = stage[rules::EFFICIENCY_PCT.name].as_f64()?;
                Some(typed(stage[rules::ITEM_NAME.name].as_str(), efficiency, stage[rules::DOWN_HOURS.name].as_f64()))
            })),
            None => Vec::from_iter(
                number(rules::CLEANING_PCT.name).filter(|pct| *pct > 0.0).map(|pct| typed(None, pct, None)),
            ),
        };
        CleaningTrain { stages, hours: number(rules::HOURS.name) }
    }

    pub fn cleans(&self, emission: &Emission) -> bool {
        !self.stages.is_empty() && (emission.captured_t > 0.0 || emission.pollutant.is_dust())
    }

    /// The share of the process's hours that a stage ran.
    pub fn coverage(&self, stage: &Stage) -> Option<f64> {
        if stage.down_hours == 0.0 {
            return Some(1.0);
        }
        self.hours.filter(|hours| *hours > 0.0).map(|hours| 1.0 - stage.down_hours / hours)
    }

    /// Of all the stages together, in percent, from a figure of each.
    pub fn overall(&self, percent: impl Fn(&Stage) -> Option<f64>) -> Option<f64> {
        let passed: Option<f64> = self.stages.iter().map(|stage| Some(1.0 - percent(stage)? / 100.0)).product();
        passed.map(|passed| 100.0 * (1.0 - passed))
    }

    pub fn flows(&self, emission: &Emission) -> Vec<StageFlow> {
        let mut left = emission.generated_t;
        let flow = |stage: &Stage| -> StageFlow {
            let inlet_t = left;
            let captured_t = inlet_t * stage.efficiency_pct / 100.0 * self.coverage(stage).unwrap_or(1.0);
            left -= captured_t;
            StageFlow { inlet_t, captured_t, reused_t: stage.reused_pct.map(|pct| captured_t * pct / 100.0) }
        };
        self.stages.iter().map(flow).collect()
    }
}

impl Stage {
    fn recorded(cleaner: &Row<Cleaner>) -> Stage {
        Stage {
            record: Some(cleaner.id),
            name: Some(cleaner.name.clone()),
            efficiency_pct: cleaner.efficiency_pct,
            max_efficiency_pct: cleaner.max_efficiency_pct,
            down_hours: cleaner.down_hours.unwrap_or(0.0),
            reused_pct: cleaner.reused_pct,
        }
    }
}

impl Balance {
    pub fn add(&mut self, emission: &Emission, train: &CleaningTrain) {
        if !train.cleans(emission) {
            self.untreated_t += emission.generated_t;
            return;
        }
        // As in the yearly passage, the stages' outages are taken to fall independently.
        let all_down: f64 = train.stages.iter().map(|stage| 1.0 - train.coverage(stage).unwrap_or(1.0)).product();
        self.untreated_t += emission.generated_t * all_down;
        self.sent_t += emission.generated_t * (1.0 - all_down);
        for flow in train.flows(emission) {
            self.reused_t += flow.reused_t.unwrap_or(0.0);
            self.reuse_unknown |= flow.reused_t.is_none() && flow.captured_t > 0.0;
        }
    }
}
