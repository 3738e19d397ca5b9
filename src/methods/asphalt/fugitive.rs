//! The fugitive dust of an asphalt plant's equipment.

use crate::{
    calc::{Input, Method, Pollutant, Scope, printed, unit},
    methods::results,
};

static OUTPUT: Input = Input::number("output_t", "N", unit::T_YEAR).quantity();

pub static METHOD: Method = Method::new("asphalt.fugitive", "10", &[&OUTPUT], compute);

fn compute(c: Scope<'_>) {
    let gross = results::gross(c, printed(""), 17.5 * c.number(&OUTPUT) / 1000.0).note("all_dust");
    c.emit(c.dust(Pollutant::SILICA_DUST), gross, None);
}
