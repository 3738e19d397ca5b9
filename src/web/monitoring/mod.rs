//! Monitor archives, and what each stack's results and verdicts rest on.

mod archive;
mod basis;
mod calendar;
mod charts;

pub use basis::{ArchiveNote, BasisTable};
pub use calendar::owed;

use super::Routes;
use crate::{
    calc::{Pollutant, unit},
    norms::Key,
    text::Lang,
};

const TAB: &str = "measurements";

pub fn routes() -> Routes {
    Routes::new()
        .get("/e/{enterprise}/{year}/measurements", calendar::page)
        .get("/e/{enterprise}/{year}/sources/{id}/archive", archive::page)
}

/// A concentration in the unit that it is shown in: dioxins in ng/m³.
fn shown(pollutant: Pollutant, mg_m3: f64) -> f64 {
    if pollutant == Pollutant::DIOXINS { Key::Dioxins.in_own_unit(mg_m3) } else { mg_m3 }
}

fn unit_of(pollutant: Pollutant, lang: Lang) -> &'static str {
    (if pollutant == Pollutant::DIOXINS { unit::NG_M3 } else { unit::MG_M3 }).get(lang)
}

/// Rounded down, so that a share short of 90 % never reads as 90.
fn percent(share: f64, lang: Lang) -> String {
    lang.number((share * 1000.0 + 1e-6).floor() / 10.0)
}

fn short_month(month: u32, lang: Lang) -> String {
    lang.month(month).chars().take(3).collect()
}
