//! An axis of values with round ticks.

use crate::text::Lang;

/// Outside this range of largest values the ticks would be too long, and a power of ten goes into the unit.
const PLAIN: std::ops::Range<f64> = 0.01..500_000.0;
const MOST_STEPS: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Scale {
    step: f64,
    /// In steps from zero.
    first: i32,
    last: i32,
    power: f64,
}

pub(super) struct Tick {
    /// Percent along the axis.
    pub at: f64,
    pub label: String,
}

impl Scale {
    /// It always takes in zero, so that heights can be compared.
    pub fn over(values: impl Iterator<Item = f64>) -> Scale {
        let (low, high) = values.fold((0.0f64, 0.0f64), |(low, high), value| (low.min(value), high.max(value)));
        let high = if (high - low).is_normal() { high } else { 1.0 };
        let rough = (high - low) / MOST_STEPS;
        let decade = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 2.5, 5.0].map(|round| round * decade).into_iter().find(|step| *step >= rough);
        let (step, largest) = (step.unwrap_or(10.0 * decade), high.max(-low));
        let power = if PLAIN.contains(&largest) { 1.0 } else { 1000f64.powf((largest.log10() / 3.0).floor()) };
        Scale { step, first: (low / step).floor() as i32, last: (high / step).ceil() as i32, power }
    }

    /// Percent along the axis.
    pub fn place(self, value: f64) -> f64 {
        rounded(100.0 * (value / self.step - f64::from(self.first)) / f64::from(self.last - self.first))
    }

    pub fn ticks(self, lang: Lang) -> Vec<Tick> {
        let tick = |index: i32| {
            let value = f64::from(index) * self.step;
            Tick { at: self.place(value), label: lang.number(value / self.power) }
        };
        (self.first..=self.last).map(tick).collect()
    }

    /// The unit that the ticks are in.
    pub fn unit(self, unit: &str, lang: Lang) -> String {
        if self.power == 1.0 {
            return unit.to_owned();
        }
        format!("{} {unit}", lang.scientific(self.power, 1).trim_start_matches("1·")).trim_end().to_owned()
    }
}

pub(super) fn rounded(percent: f64) -> f64 {
    (percent * 100.0).round() / 100.0
}
