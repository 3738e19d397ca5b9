//! A kiln firing expanded clay.

use super::factors::{self, FLOW, OUTPUT_M3, Q_KG_M3};
use crate::{
    calc::{Found, Input, Method, Pollutant, Scope, TableRef, unit},
    methods::results,
};

static TABLE: TableRef = TableRef::new("kg/13");

static FUEL: Input = Input::keys("fuel", "kg-fuel", &["gas", "fuel_oil"]);
static CONCENTRATION: Input = Input::number("concentration", "C", unit::G_M3).quantity();
static TYPICAL: Input = Input::number("typical", "M_0", unit::G_S);

pub static METHOD: Method = Method::new("kg.keramzit_kiln", "10", &[&FUEL, &OUTPUT_M3, &FLOW], compute);

fn compute(c: Scope<'_>) {
    let (fuel, output, flow) = (c.choice(&FUEL), c.number(&OUTPUT_M3), c.optional(&FLOW));
    for row in &TABLE.get().rows {
        let pollutant = results::or_own_dust(c, Pollutant::new(&row.key));
        let c = c.about(pollutant);
        let cell =
            |column: &str| fuel.map_or(Found::Unknown, |fuel| TABLE.cell(Some(&row.key), &format!("{fuel}_{column}")));
        // A gas-fired kiln has no row for SO2.
        let Some(q) = c.table_value(&Q_KG_M3, cell("q")) else { continue };
        let gross = factors::gross_of_output(c, q, output);
        let peak =
            flow.and_then(|flow| Some(factors::peak_in_flow(c, flow, c.table_value(&CONCENTRATION, cell("c"))?)));
        if let Some(typical) = c.table_value(&TYPICAL, cell("g_s")) {
            typical.publish(format!("typical_g_s_{pollutant}"));
        }
        c.emit(pollutant, gross, peak);
    }
}
