//! Tonnes and g/s against a permit, and when the year's tonnes run out.

use std::collections::HashMap;

use super::SourceName;
use crate::{
    calc::Pollutant,
    inventory::{Id, Identity, Inventory, Operation, Peak, Process, Totals, YearData, permits::Permitted},
    norms::Verdict,
};

#[derive(Clone, Debug)]
pub struct Allowance {
    /// `None` for the whole site.
    pub source: Option<SourceName>,
    pub pollutant: Pollutant,
    pub permitted: Permitted,
    /// `None` where the inventory has nothing under this code, which is not the same as zero.
    pub t_year: Option<f64>,
    pub peak: Option<Peak>,
    /// Otherwise the figures are lower bounds.
    pub complete: bool,
    /// The year's tonnes at the present rate, while some months are not entered.
    pub forecast_t: Option<f64>,
    /// The month in which the tonnes pass the allowance, or will.
    pub runs_out: Option<u32>,
}

/// How the year's tonnes stand, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Usage {
    Within,
    /// The totals are incomplete, or the permit covers only part of the year.
    Unknown,
    Near,
    WillRunOut,
    Over,
}

impl Allowance {
    /// Of the allowance.
    pub fn share(&self) -> Option<f64> {
        Some(self.t_year? / self.permitted.t_year.filter(|allowed| *allowed > 0.0)?)
    }

    /// `None` where the permit sets no tonnes.
    pub fn usage(&self) -> Option<Usage> {
        let allowed = self.permitted.t_year?;
        Some(match self.t_year.map(|used| verdict(used, allowed)) {
            // The year's tonnes cannot be judged by the allowance of a part of it.
            _ if !self.permitted.whole_year => Usage::Unknown,
            Some(Verdict::Exceeds) => Usage::Over,
            Some(_) if self.runs_out.is_some() => Usage::WillRunOut,
            Some(Verdict::Near) => Usage::Near,
            Some(_) if self.complete => Usage::Within,
            _ => Usage::Unknown,
        })
    }

    /// `None` where the permit sets no g/s. Bursts have no such limit.
    pub fn peak_verdict(&self) -> Option<Verdict> {
        let allowed = self.permitted.g_s?;
        Some(match self.peak {
            Some(Peak::Known(g_s)) if self.complete => verdict(g_s, allowed),
            Some(Peak::Known(g_s) | Peak::AtLeast(g_s)) if verdict(g_s, allowed) == Verdict::Exceeds => {
                Verdict::Exceeds
            }
            _ => Verdict::NotMeasured,
        })
    }
}

fn verdict(value: f64, limit: f64) -> Verdict {
    if value == 0.0 { Verdict::Complies } else { Verdict::of(value, limit) }
}

/// A pollutant's tonnes month by month.
#[derive(Default)]
struct Months {
    entered: [f64; 12],
    /// For the months that a process has not entered: the mean of those that it has.
    expected: [f64; 12],
}

/// The months that each whole process has hours for, zeros included.
type Entered = HashMap<Id<Process>, [bool; 12]>;

pub(super) fn all(inventory: &Inventory, permits: &YearData, site_is_complete: bool) -> Vec<Allowance> {
    let (data, results) = (&inventory.data, &inventory.results);
    let of_months = |operation: &Operation| std::array::from_fn(|index| operation.hours_in(index as u32 + 1).is_some());
    let entered: Entered =
        data.operations.iter().map(|operation| (operation.process_id, of_months(operation))).collect();
    let everything: Vec<Id<Process>> = results.processes.keys().copied().collect();
    let by_identity: HashMap<Identity, _> = results
        .sources
        .iter()
        .filter_map(|result| data.sources.get(result.id).map(|source| (source.identity, (source, result))))
        .collect();

    let allowance =
        |((source, pollutant), permitted): ((Option<Identity>, Pollutant), Permitted)| -> Option<Allowance> {
            let (source, totals, processes, complete): (_, &Totals, &[Id<Process>], bool) = match source {
                None => (None, &results.totals, &everything, site_is_complete),
                Some(identity) => {
                    let (source, result) = by_identity.get(&identity)?;
                    (Some(SourceName::of(source, data)), &result.totals, &result.processes, result.totals.is_complete())
                }
            };
            let (total, months) = (totals.get(pollutant), Months::of(inventory, processes, pollutant, &entered));
            let expected: f64 = months.expected.iter().sum();
            Some(Allowance {
                source,
                pollutant,
                t_year: total.map(|total| total.t_year),
                peak: total.map(|total| total.peak),
                complete,
                forecast_t: total.filter(|_| expected > 0.0).map(|total| total.t_year + expected),
                runs_out: permitted.t_year.filter(|_| permitted.whole_year).and_then(|allowed| months.passing(allowed)),
                permitted,
            })
        };
    permits.all_permitted().into_iter().filter_map(allowance).collect()
}

impl Months {
    fn of(inventory: &Inventory, processes: &[Id<Process>], pollutant: Pollutant, entered: &Entered) -> Months {
        let (data, mut months) = (&inventory.data, Months::default());
        for result in processes.iter().filter_map(|id| inventory.results.process(*id)) {
            let Some(emission) = result.emissions.iter().find(|emission| emission.pollutant == pollutant) else {
                continue;
            };
            // With no monthly hours its tonnes are those of the whole year, taken as even.
            let own = data.processes.get(result.id).and_then(|process| entered.get(&data.whole_of(process).id));
            let (shares, known) = result.month_shares.zip(own.copied()).unwrap_or(([1.0 / 12.0; 12], [true; 12]));
            let mean = emission.t_year / known.iter().filter(|known| **known).count() as f64;
            for month in 0..12 {
                months.entered[month] += emission.t_year * shares[month];
                months.expected[month] += if known[month] { 0.0 } else { mean };
            }
        }
        months
    }

    /// What has happened comes before what is expected.
    fn passing(&self, allowed: f64) -> Option<u32> {
        let first_over = |tonnes: [f64; 12]| {
            (1..=12).find(|month| verdict(tonnes[..*month as usize].iter().sum(), allowed) == Verdict::Exceeds)
        };
        first_over(self.entered)
            .or_else(|| first_over(std::array::from_fn(|month| self.entered[month] + self.expected[month])))
    }
}
