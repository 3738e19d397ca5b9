//! Loading expanded clay into vehicles.

use super::factors::{self, B, DROP, OUTPUT_M3, Q_KG_M3, THROUGHPUT};
use crate::{
    calc::{Input, Method, Pollutant, Scope, TableRef, rebuilt, unit},
    methods::results,
};

static TABLE: TableRef = TableRef::new("kg/13_loading");

static COEFFICIENT: Input = Input::number("coefficient", "k", unit::NONE);

pub static METHOD: Method =
    Method::new("kg.keramzit_loading", "10", &[&OUTPUT_M3, &COEFFICIENT, &THROUGHPUT, &DROP, &B, &Q_KG_M3], compute);

fn compute(c: Scope<'_>) {
    let q = c.look_up(&Q_KG_M3, || TABLE.cell(Some("loading"), "q"));
    let gross = factors::gross_of_output(c, q, c.number(&OUTPUT_M3)).note("lost_constant");
    let peak = c
        .optional(&COEFFICIENT)
        .map(|k| results::peak(c, rebuilt("13"), k * factors::drop_height(c) * c.number(&THROUGHPUT)));
    c.emit(c.dust(Pollutant::DUST), gross, peak);
}
