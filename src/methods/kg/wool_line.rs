//! The binder fumes of an average mineral wool line.

use crate::{
    calc::{Input, Method, Scope, TableRef, added, unit},
    methods::results,
};

static TABLE: TableRef = TableRef::new("kg/wool_line");

static RATE: Input = Input::number("rate_kg_h", "m", unit::KG_H);

pub static METHOD: Method = Method::new("kg.wool_line", "7", &[], compute);

fn compute(c: Scope<'_>) {
    for (pollutant, rate) in results::by_pollutant(c, &TABLE, Some("kg_h"), &RATE) {
        c.emit(pollutant, None, results::peak(c.about(pollutant), added(), rate / 3.6));
    }
}
