//! A gas cleaner's real efficiency, from dust tests before and after it.

use super::{Campaign, Cleaner, Purpose, Row, YearData};
use crate::calc::Pollutant;

/// What is compared. Air that leaks into a cleaner dilutes the dust, which only the first two allow for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compared {
    /// g/s.
    MassFlow,
    /// mg/m³ at 10 % O2.
    CorrectedConcentration,
    /// mg/m³.
    Concentration,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Efficiency {
    pub compared: Compared,
    /// Means over the tests.
    pub inlet: f64,
    pub outlet: f64,
}

impl Campaign {
    /// The stages of gas cleaning at its source.
    pub fn cleaners<'a>(&self, year: &'a YearData) -> Vec<&'a Row<Cleaner>> {
        year.processes_of(self.source_id).flat_map(|process| year.cleaners_of(process.id)).collect()
    }

    /// `None` unless dust was measured both before and after the cleaning.
    pub fn efficiency(&self, o2_correction: bool) -> Option<Efficiency> {
        let dust = |purpose: Purpose| -> Vec<(f64, Option<f64>)> {
            let tests = self.tests.iter().filter(|test| test.purpose == purpose && test.excluded_because.is_none());
            let results = tests.filter_map(|test| test.result(o2_correction).ok());
            let is_dust = |code: Pollutant| code.is_dust();
            results
                .filter_map(|result| Some((result.concentrations.iter().find(|found| is_dust(found.0))?.1, result.v10)))
                .collect()
        };
        let (inlet, outlet) = (dust(Purpose::Inlet), dust(Purpose::Outlet));
        let compared = match (inlet.iter().chain(&outlet).all(|(_, volume)| volume.is_some()), o2_correction) {
            (true, _) => Compared::MassFlow,
            (false, true) => Compared::CorrectedConcentration,
            (false, false) => Compared::Concentration,
        };
        let mean = |tests: &[(f64, Option<f64>)]| -> Option<f64> {
            let amount = |&(mg, volume): &(f64, Option<f64>)| {
                volume.filter(|_| compared == Compared::MassFlow).map_or(mg, |volume| mg * volume / 3.6e6)
            };
            (!tests.is_empty()).then(|| tests.iter().map(amount).sum::<f64>() / tests.len() as f64)
        };
        Some(Efficiency { compared, inlet: mean(&inlet).filter(|inlet| *inlet > 0.0)?, outlet: mean(&outlet)? })
    }
}

impl Efficiency {
    pub fn percent(&self) -> f64 {
        100.0 * (1.0 - self.outlet / self.inlet)
    }

    /// What a stage achieves if the inlet tests were made just before it, with the stages after it as recorded.
    /// `None` where no efficiency from 0 to under 100 % fits.
    pub fn of_stage(&self, cleaner: &Row<Cleaner>, year: &YearData) -> Option<f64> {
        let later = year.cleaners_of(cleaner.process_id).into_iter().filter(|other| other.stage > cleaner.stage);
        let passed_later: f64 = later.map(|other| 1.0 - other.efficiency_pct / 100.0).product();
        let percent = 100.0 * (1.0 - self.outlet / self.inlet / passed_later);
        Some((percent * 1e4).round() / 1e4).filter(|percent| (0.0..100.0).contains(percent))
    }
}
