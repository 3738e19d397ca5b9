//! What a campaign's tests come to.

use std::collections::HashSet;

use super::{Campaign, Row, Source, YearData};
use crate::{calc::Pollutant, methods::by::stack::TestResult};

/// A figure, and whether a detection limit went into it.
pub type Measured = (f64, bool);

/// Its figures are asked for by pollutant, in mg/m³. With no pollutant they are the volume, in Nm³/h.
pub struct CampaignResults<'a> {
    campaign: &'a Campaign,
    /// `None` for a test that cannot be computed.
    tests: Vec<Option<TestResult>>,
}

impl<'a> CampaignResults<'a> {
    pub fn new(campaign: &'a Campaign, year: &YearData) -> CampaignResults<'a> {
        let corrected = campaign.is_corrected(year);
        CampaignResults { campaign, tests: campaign.tests.iter().map(|test| test.result(corrected).ok()).collect() }
    }

    /// With repeats.
    pub fn pollutants(&self) -> impl Iterator<Item = Pollutant> {
        self.tests.iter().flatten().flat_map(|result| &result.concentrations).map(|found| found.0)
    }

    pub fn of_test(&self, index: usize, pollutant: Option<Pollutant>) -> Option<Measured> {
        let result = self.tests.get(index)?.as_ref()?;
        let Some(code) = pollutant else { return Some((result.v10?, false)) };
        result.concentrations.iter().find(|found| found.0 == code).map(|&(_, mg, below)| (mg, below))
    }

    /// Over the tests that count.
    pub fn mean(&self, pollutant: Option<Pollutant>) -> Option<Measured> {
        let found = self.counted(pollutant);
        let (sum, below) = found.iter().copied().reduce(|a, b| (a.0 + b.0, a.1 || b.1))?;
        Some((sum / found.len() as f64, below))
    }

    pub fn highest(&self, pollutant: Option<Pollutant>) -> Option<Measured> {
        self.counted(pollutant).into_iter().max_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn counted(&self, pollutant: Option<Pollutant>) -> Vec<Measured> {
        self.campaign.counted_tests().filter_map(|(index, _)| self.of_test(index, pollutant)).collect()
    }
}

impl YearData {
    /// The sources that have measurements or a process that needs them, by number.
    pub fn measured_sources(&self) -> Vec<&Row<Source>> {
        let measured = self.processes.iter().filter(|process| process.is_measured()).map(|process| process.source_id);
        let with_data = self.campaigns.iter().map(|campaign| campaign.source_id).chain(self.archives.keys().copied());
        let listed: HashSet<_> = measured.chain(with_data).collect();
        self.sources_by_number().into_iter().filter(|source| listed.contains(&source.id)).collect()
    }
}
