//! An asphalt plant's gas before cleaning.

use crate::{
    calc::{Input, Method, Scope, TableRef, added, unit},
    methods::results,
};

static TABLE: TableRef = TableRef::new("asphalt/raw_gas");

static FLOW: Input = Input::number("flow_m3_h", "V", unit::M3_H);
static GAS_FIRED: Input = Input::flag("gas_fired");
static CONCENTRATION: Input = Input::number("concentration", "C", unit::G_M3).quantity();

pub static METHOD: Method = Method::new("asphalt.raw_gas", "10", &[&FLOW, &GAS_FIRED], compute);

fn compute(c: Scope<'_>) {
    let flow = c.number(&FLOW);
    let column = if c.flag(&GAS_FIRED) { "gas" } else { "other" };
    for (pollutant, concentration) in results::by_pollutant(c, &TABLE, Some(column), &CONCENTRATION) {
        c.emit(pollutant, None, results::peak(c.about(pollutant), added(), flow * concentration / 3600.0));
    }
}
