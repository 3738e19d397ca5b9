//! Measured concentrations against a limit (10.2).

use std::collections::BTreeMap;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::Key;
use crate::{calc::Pollutant, text::Message};

/// The share of a limit from which a concentration is near it.
pub const NEAR_SHARE: f64 = 0.9;
/// Equal to the limit complies, though binary arithmetic can leave a sum a last digit above it.
const LAST_DIGITS: f64 = 1e-12;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Complies,
    Near,
    NotMeasured,
    Exceeds,
}

/// What was measured together: one test, or one period of a monitor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub date: NaiveDate,
    /// mg/m³ at 10 % O2, dioxins too, and whether the figure is a detection limit.
    pub concentrations: Vec<(Pollutant, f64, bool)>,
}

/// Figures are in the key's own unit, and absent where nothing was measured on a day with a limit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assessment {
    pub verdict: Verdict,
    /// In force on the day of the deciding sample.
    pub limit: Option<f64>,
    /// Of the deciding sample: the highest against the limit of its own day.
    pub highest: Option<f64>,
    pub mean: Option<f64>,
    /// The index of the deciding sample.
    pub deciding: Option<usize>,
    pub below_detection: bool,
    /// The members of a group that the deciding sample lacks.
    pub unmeasured: Vec<Pollutant>,
}

impl Verdict {
    pub fn of(concentration: f64, limit: f64) -> Verdict {
        if concentration > limit * (1.0 + LAST_DIGITS) {
            Verdict::Exceeds
        } else if concentration >= limit * NEAR_SHARE * (1.0 - LAST_DIGITS) {
            Verdict::Near
        } else {
            Verdict::Complies
        }
    }

    pub fn code(self) -> &'static str {
        match self {
            Verdict::Complies => "complies",
            Verdict::Near => "near",
            Verdict::NotMeasured => "not_measured",
            Verdict::Exceeds => "exceeds",
        }
    }

    pub fn label(self) -> Message {
        Message::new(format!("norms-verdict-{}", self.code()))
    }
}

/// What a sample holds of a substance or group.
#[derive(Default)]
struct Amount {
    mg_m3: Option<f64>,
    below_detection: bool,
    unmeasured: Vec<Pollutant>,
}

/// The larger of a reported sum and the sum of its reported parts.
fn amount(of: Pollutant, concentrations: &[(Pollutant, f64, bool)]) -> Amount {
    let mut parts = Amount::default();
    for part in of.parts().map(|part| amount(part, concentrations)) {
        parts.mg_m3 = parts.mg_m3.into_iter().chain(part.mg_m3).reduce(|a, b| a + b);
        parts.below_detection |= part.below_detection;
        parts.unmeasured.extend(part.unmeasured);
    }
    // Lime dust is dust under another code.
    let is_it = |code: Pollutant| code == of || (of == Pollutant::DUST && code == Pollutant::LIME);
    let own = concentrations.iter().filter(|(code, ..)| is_it(*code)).map(|&(_, mg, below)| (mg, below));
    match own.reduce(|a, b| (a.0 + b.0, a.1 || b.1)) {
        Some((mg, _)) if parts.mg_m3.is_some_and(|sum| sum > mg) => Amount { unmeasured: Vec::new(), ..parts },
        Some((mg, below_detection)) => Amount { mg_m3: Some(mg), below_detection, unmeasured: Vec::new() },
        None if of.parts().next().is_none() => Amount { unmeasured: vec![of], ..parts },
        None => parts,
    }
}

struct Compared {
    index: usize,
    value: f64,
    limit: f64,
    amount: Amount,
}

impl Compared {
    fn is_whole(&self) -> bool {
        self.amount.unmeasured.is_empty()
    }

    fn share(&self) -> f64 {
        if self.value == 0.0 { 0.0 } else { self.value / self.limit }
    }
}

/// Compares each sample with the limit of its own day, which `limit_on` gives in the key's unit.
///
/// A sample that lacks members of a group can exceed but never complies. It is passed over only where a whole
/// sample is higher, and the highest figures that other samples give for those members would not take it over.
pub fn assess(key: Key, samples: &[Sample], limit_on: impl Fn(NaiveDate) -> Option<f64>) -> Assessment {
    let compare = |(index, sample): (usize, &Sample)| -> Option<Compared> {
        let amount = amount(key.pollutant(), &sample.concentrations);
        Some(Compared { index, value: key.in_own_unit(amount.mg_m3?), limit: limit_on(sample.date)?, amount })
    };
    let compared: Vec<Compared> = samples.iter().enumerate().filter_map(compare).collect();
    let highest_whole = compared.iter().filter(|one| one.is_whole()).map(Compared::share).reduce(f64::max);
    let peaks = if compared.iter().all(Compared::is_whole) { BTreeMap::new() } else { peaks(samples) };
    let verdict = |one: &Compared| -> Option<Verdict> {
        let own = Verdict::of(one.value, one.limit);
        if one.is_whole() || own == Verdict::Exceeds {
            return Some(own);
        }
        let at_worst = key.in_own_unit(filled_in(key, &samples[one.index], &peaks));
        let harmless = highest_whole >= Some(one.share()) && Verdict::of(at_worst, one.limit) != Verdict::Exceeds;
        (!harmless).then_some(Verdict::NotMeasured)
    };
    // Reversed, so that the earliest of equals decides.
    let judged = compared.iter().rev().filter_map(|one| Some((verdict(one)?, one)));
    let worst = judged.max_by(|a, b| a.0.cmp(&b.0).then(a.1.share().total_cmp(&b.1.share())));
    let deciding = worst.map(|(_, one)| one);

    let averaged = compared.iter().filter(|one| one.is_whole() || highest_whole.is_none());
    let (sum, count) = averaged.fold((0.0, 0.0), |(sum, count), one| (sum + one.value, count + 1.0));
    Assessment {
        verdict: worst.map_or(Verdict::NotMeasured, |(verdict, _)| verdict),
        limit: deciding.map(|one| one.limit),
        highest: deciding.map(|one| one.value),
        mean: deciding.map(|_| sum / count),
        deciding: deciding.map(|one| one.index),
        below_detection: deciding.is_some_and(|one| one.amount.below_detection),
        unmeasured: deciding.map_or_else(|| key.pollutant().members(), |one| one.amount.unmeasured.clone()),
    }
}

fn peaks(samples: &[Sample]) -> BTreeMap<Pollutant, f64> {
    let mut peaks = BTreeMap::new();
    for &(pollutant, mg, _) in samples.iter().flat_map(|sample| &sample.concentrations) {
        peaks.entry(pollutant).and_modify(|peak: &mut f64| *peak = peak.max(mg)).or_insert(mg);
    }
    peaks
}

/// A sample's group in mg/m³, with whatever it lacks at the highest ever measured.
fn filled_in(key: Key, sample: &Sample, peaks: &BTreeMap<Pollutant, f64>) -> f64 {
    let mut filled = peaks.clone();
    filled.extend(sample.concentrations.iter().map(|&(pollutant, mg, _)| (pollutant, mg)));
    let filled: Vec<_> = filled.into_iter().map(|(pollutant, mg)| (pollutant, mg, false)).collect();
    amount(key.pollutant(), &filled).mg_m3.unwrap_or_default()
}
