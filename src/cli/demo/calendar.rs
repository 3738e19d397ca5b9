//! When a fictional plant's equipment works, and where it stands.

use std::ops::RangeInclusive;

use serde_json::{Value, json};

use super::Sketch;
use crate::inventory::Operation;

/// How busy each month is, beside the others.
pub type Season = [f64; 12];

pub const INDOORS: Season = [0.85, 0.85, 1.0, 1.0, 1.0, 1.05, 1.05, 1.05, 1.0, 1.0, 0.95, 0.85];
pub const OPEN_AIR: Season = [0.5, 0.5, 0.8, 1.0, 1.2, 1.25, 1.25, 1.25, 1.2, 1.1, 0.8, 0.6];
pub const PAVING: Season = [0.0, 0.0, 0.2, 0.8, 1.2, 1.4, 1.4, 1.4, 1.3, 1.0, 0.3, 0.0];
pub const HEATING: Season = [1.0, 0.9, 0.95, 0.4, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5, 0.95, 1.0];

/// Operating hours by month.
#[derive(Clone, Copy)]
pub struct Calendar(pub [f64; 12]);

impl Calendar {
    pub fn hours(&self) -> f64 {
        self.0.iter().sum()
    }

    /// What a rate an hour comes to in the year.
    pub fn yields(&self, rate: f64) -> f64 {
        (self.hours() * rate).round()
    }

    /// Idle outside these months.
    pub fn within(self, months: RangeInclusive<usize>) -> Calendar {
        Calendar(std::array::from_fn(|index| if months.contains(&(index + 1)) { self.0[index] } else { 0.0 }))
    }
}

impl Sketch {
    /// About `hours` in the year, spread over a season.
    pub fn calendar(&mut self, hours: f64, season: Season) -> Calendar {
        let (whole, limits) = (season.iter().sum::<f64>(), self.always());
        Calendar(std::array::from_fn(|index| {
            self.about(hours * season[index] / whole, 0.06).min(limits.0[index]).round()
        }))
    }

    /// Round the clock, as the wind blows over a pile.
    pub fn always(&self) -> Calendar {
        Calendar(std::array::from_fn(|index| self.year.hours_in(index as u32 + 1).unwrap_or_default()))
    }

    /// One of four figures, the oldest year's first.
    pub fn by_year(&self, figures: [f64; 4]) -> f64 {
        figures[3 - self.years_ago.clamp(0, 3) as usize]
    }

    /// A process with its monthly hours.
    pub fn working(&mut self, source: i64, name: &str, method: &str, calendar: Calendar, inputs: Value) -> i64 {
        self.making(source, name, method, (calendar, None), inputs)
    }

    /// The same, with a product and its tonnes an hour.
    pub fn making(
        &mut self,
        source: i64,
        name: &str,
        method: &str,
        (calendar, output): (Calendar, Option<(&str, f64)>),
        inputs: Value,
    ) -> i64 {
        let process = self.process(source, name, method, inputs);
        self.operate(process, &calendar.0, output);
        process
    }

    pub(super) fn operate(&mut self, process: i64, hours: &[f64; 12], output: Option<(&str, f64)>) {
        let month = |(index, hours): (usize, &f64)| json!({ "month": index + 1, "hours": hours, "output_t": output.map(|(_, t_h)| (hours * t_h).round()) });
        let months: Value = hours.iter().enumerate().map(month).collect();
        let product = output.map(|(product, _)| product);
        self.belonging::<Operation>(process, "hours", json!({ "product": product, "months": months }));
    }
}

/// Height, mouth, velocity and temperature, with the flow that they give.
pub fn stack(height_m: f64, diameter_m: f64, velocity_m_s: f64, temperature_c: f64, (x1, y1): (f64, f64)) -> Value {
    let flow_m3_s = (std::f64::consts::FRAC_PI_4 * diameter_m * diameter_m * velocity_m_s * 100.0).round() / 100.0;
    json!({
        "height_m": height_m, "diameter_m": diameter_m, "velocity_m_s": velocity_m_s, "flow_m3_s": flow_m3_s,
        "temperature_c": temperature_c, "x1": x1, "y1": y1,
    })
}

/// A fugitive source between two points of the site plan.
pub fn area(height_m: f64, (x1, y1): (i32, i32), (x2, y2): (i32, i32)) -> Value {
    json!({ "height_m": height_m, "x1": x1, "y1": y1, "x2": x2, "y2": y2 })
}
