//! What a verdict rests on, in words that pages and documents share.

use super::{KeyCompliance, Measurement, StackCompliance, YearData};
use crate::{
    calc::{Country, Pollutant},
    norms,
    text::{Localized, Message},
};

impl StackCompliance {
    /// The table and edition that its limits come from, and any permit over them.
    pub fn basis(&self, year: &YearData) -> Message {
        let basis = if year.enterprise.country == Country::By { "verdicts-basis" } else { "verdicts-basis-reference" };
        let table = self.table.map_or_else(|| "verdicts-appendix".into(), |table| table.label());
        let basis = Message::new(basis).with("table", table).with("edition", norms::edition());
        let has_permit = self.keys.iter().flat_map(|key| &key.limit).any(|limit| limit.permit.is_some());
        if has_permit { Message::new("permit-basis").with("appendix", basis) } else { basis }
    }

    /// What its measurements lack (10.3); nothing if they suffice.
    pub fn missing_evidence(&self) -> Vec<Message> {
        let seldom = self.keys.iter().filter(|key| !key.sufficient && key.assessment.highest.is_some());
        let seldom: Vec<Message> = seldom.map(|key| key.key.label()).collect();
        let mut missing = self.evidence.missing();
        if missing.is_empty() && !seldom.is_empty() {
            missing.push(Message::new("verdicts-seldom").with("keys", seldom));
        }
        missing
    }
}

impl KeyCompliance {
    /// Why the limit is what it is, and what to know about the concentration.
    pub fn grounds(&self, stack: &StackCompliance) -> Vec<Message> {
        let assessment = &self.assessment;
        let unmeasured = (assessment.highest.is_some() && !assessment.unmeasured.is_empty()).then(|| {
            let symbol = |code: &Pollutant| {
                code.info().and_then(|info| info.formula.clone()).unwrap_or_else(|| code.to_string())
            };
            Message::new("verdicts-unmeasured")
                .with("members", assessment.unmeasured.iter().map(symbol).collect::<Vec<_>>())
        });
        let calculated = self.calculated.map(|value| Message::new("verdicts-calculated").with("value", value));
        let below = assessment.below_detection.then(|| Message::new("verdicts-below-detection"));
        let why = self.limit.iter().flat_map(|limit| [&limit.why].into_iter().chain(&limit.rulings)).cloned();
        let is_unproven = stack.evidence.sufficient && !self.sufficient && assessment.highest.is_some();
        let unproven = is_unproven.then(|| Message::new("archive-not-monitored"));
        why.chain(unmeasured).chain(calculated).chain(below).chain(unproven).collect()
    }
}

impl Measurement {
    pub fn label(self) -> Message {
        match self {
            Measurement::Test { index, date, .. } => {
                Message::new("verdicts-found-in-test").with("date", date).with("test", index + 1)
            }
            Measurement::Period { start } => {
                Message::new("archive-found-in").with("time", Localized::from_fn(|lang| lang.date_time(start)))
            }
        }
    }
}
