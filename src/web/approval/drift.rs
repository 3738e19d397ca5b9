//! Approved figures beside what today's code makes of the same records, where the two differ.

use askama::Template;

use crate::{
    calc::Pollutant,
    inventory::{Peak, Total, Totals, comparison},
    text::Lang,
    web::{Figure, YearVisit},
};

#[derive(Template)]
#[template(path = "approval/drift.html")]
pub struct Drift {
    lang: Lang,
    /// The pollutant, then t/year and g/s, each as approved and as computed today.
    rows: Vec<(Pollutant, String, [Figure; 4])>,
}

impl Drift {
    pub fn new(at: &YearVisit, approved: &Totals, today: &Totals) -> Option<Drift> {
        let lang = at.lang;
        let figure = |side: &Totals, value: Option<f64>| match value {
            Some(value) if side.is_complete() => Figure::precise(value, lang),
            None if side.is_complete() => Figure::not_applicable(),
            _ => Figure::sum(value.unwrap_or_default(), false, lang),
        };
        let peak = |total: &Total| if total.peak == Peak::NotApplicable { total.burst_g_s } else { total.g_s() };
        let row = |(code, [was, now]): (Pollutant, [Option<&Total>; 2])| {
            let figures = [
                figure(approved, was.map(|total| total.t_year)),
                figure(today, now.map(|total| total.t_year)),
                figure(approved, was.and_then(peak)),
                figure(today, now.and_then(peak)),
            ];
            (code, code.name(Some(at.enterprise.country), lang), figures)
        };
        let rows: Vec<_> = comparison::drift(approved, today).into_iter().map(row).collect();
        (!rows.is_empty()).then_some(Drift { lang, rows })
    }
}
