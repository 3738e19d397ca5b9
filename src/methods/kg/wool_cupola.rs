//! The gas of a mineral wool cupola.

use super::factors::{self, FLOW};
use crate::calc::{Input, Method, Pollutant, Scope, TableRef, unit};

static TABLE: TableRef = TableRef::new("kg/wool_cupola");

static CO: Input = Input::number("co", "C", unit::G_M3).quantity();
static SO2: Input = Input::number("so2", "C", unit::G_M3).quantity();
static NOX: Input = Input::number("nox", "C", unit::G_M3).quantity();
static DUST: Input = Input::number("dust", "C", unit::G_M3).quantity();

pub static METHOD: Method = Method::new("kg.wool_cupola", "7", &[&FLOW, &CO, &SO2, &NOX, &DUST], compute);

fn compute(c: Scope<'_>) {
    let flow = c.number(&FLOW);
    let dust = c.dust(Pollutant::DUST);
    for (pollutant, input) in [(Pollutant::CO, &CO), (Pollutant::SO2, &SO2), (Pollutant::NO2, &NOX), (dust, &DUST)] {
        let concentration = c.look_up(input, || TABLE.cell(Some(input.name), "g_m3"));
        c.emit(pollutant, None, factors::peak_in_flow(c.about(pollutant), flow, concentration));
    }
}
