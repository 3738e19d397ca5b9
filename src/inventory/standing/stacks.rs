//! A stack's verdicts, what was measured day by day, and the limits that tighten.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use super::SourceName;
use crate::{
    inventory::{Inventory, Measurement, Resolver, StackCompliance, Year},
    norms::{self, Key, Limit, Sample, Verdict},
};

/// The last step of Appendix В comes into force on its first day.
pub const OUTLOOK_YEAR: Year = Year(2030);

#[derive(Clone, Debug)]
pub struct Stack {
    pub source: SourceName,
    /// Of its kilns, or else of the source.
    pub name: String,
    pub compliance: StackCompliance,
    /// Oldest first.
    pub occasions: Vec<Occasion>,
    pub outlook: Vec<Tightening>,
}

/// The worst of what one day's measurements found of one key.
#[derive(Clone, Copy, Debug)]
pub struct Occasion {
    pub key: Key,
    pub date: NaiveDate,
    pub found_in: Measurement,
    pub highest: f64,
    pub limit: f64,
    pub by_permit: bool,
    pub verdict: Verdict,
}

/// A limit that will be lower in the outlook's year, and how this year's measurements would fare against it.
#[derive(Clone, Debug)]
pub struct Tightening {
    pub key: Key,
    /// At the end of the reporting year.
    pub now: f64,
    pub then: Limit,
    pub highest: Option<f64>,
    pub verdict: Verdict,
}

impl Stack {
    pub fn has_kiln(&self) -> bool {
        !self.compliance.kilns.is_empty()
    }

    /// Whether it has measurements, and enough of them for everything that they cover.
    pub fn is_proven(&self) -> bool {
        let mut measured = self.compliance.keys.iter().filter(|key| key.assessment.highest.is_some()).peekable();
        measured.peek().is_some() && measured.all(|key| key.sufficient)
    }
}

impl Occasion {
    /// Of the limit.
    pub fn share(&self) -> f64 {
        self.highest / self.limit
    }
}

impl Tightening {
    /// The share by which the highest concentration must fall, if it must.
    pub fn cut(&self) -> Option<f64> {
        self.highest.filter(|_| self.verdict == Verdict::Exceeds).map(|highest| 1.0 - self.then.value / highest)
    }
}

pub(super) fn all(inventory: &Inventory) -> Vec<Stack> {
    let (data, resolver) = (&inventory.data, Resolver::new(&inventory.data));
    let stack = |compliance: &StackCompliance| -> Option<Stack> {
        let source = SourceName::of(data.sources.get(compliance.source)?, data);
        let kilns: Vec<&str> =
            compliance.kilns.iter().filter_map(|id| Some(data.processes.get(*id)?.name.as_str())).collect();
        let (samples, measurements) = resolver.samples_at(source.id);
        Some(Stack {
            name: if kilns.is_empty() { source.title.clone() } else { kilns.join(" + ") },
            occasions: occasions(&resolver, compliance, &samples, &measurements),
            outlook: outlook(&resolver, compliance, &samples),
            compliance: compliance.clone(),
            source,
        })
    };
    inventory.results.compliance.iter().chain(&inventory.results.other_stacks).filter_map(stack).collect()
}

fn occasions(
    resolver: &Resolver<'_>,
    stack: &StackCompliance,
    samples: &[Sample],
    measurements: &[Measurement],
) -> Vec<Occasion> {
    let mut days: BTreeMap<NaiveDate, (Vec<Sample>, Vec<Measurement>)> = BTreeMap::new();
    for (sample, measurement) in samples.iter().zip(measurements) {
        days.entry(sample.date).or_default().extend([(sample.clone(), *measurement)]);
    }
    let mut occasions = Vec::new();
    for (date, (samples, measurements)) in days {
        for (key, limit) in resolver.limits_on(stack.source, date).limits {
            let found = norms::assess(key, &samples, |_| Some(limit.value));
            occasions.extend(found.highest.zip(found.deciding).map(|(highest, index)| Occasion {
                key,
                date,
                found_in: measurements[index],
                highest,
                limit: limit.value,
                by_permit: limit.permit.is_some(),
                verdict: found.verdict,
            }));
        }
    }
    occasions
}

fn outlook(resolver: &Resolver<'_>, stack: &StackCompliance, samples: &[Sample]) -> Vec<Tightening> {
    if resolver.year.year() >= OUTLOOK_YEAR {
        return Vec::new();
    }
    let now = resolver.limits_on(stack.source, resolver.year.year().last_day());
    let tightening = |(key, then): (Key, Limit)| -> Option<Tightening> {
        let now = now.value(key).filter(|now| then.value < *now)?;
        let found = norms::assess(key, samples, |_| Some(then.value));
        Some(Tightening { key, now, then, highest: found.highest, verdict: found.verdict })
    };
    resolver.limits_on(stack.source, OUTLOOK_YEAR.first_day()).limits.into_iter().filter_map(tightening).collect()
}
