//! Unloading cement and aggregates at a concrete works.

use super::factors::{self, B, DROP, THROUGHPUT};
use crate::{
    calc::{Input, Method, Pollutant, Scope, TableRef, printed, unit},
    methods::results,
};

static TABLE: TableRef = TableRef::new("kg/unloading");

static MATERIAL: Input = Input::rows("material", &[&TABLE]);
static K: Input = Input::number("k", "k", unit::NONE);

pub static METHOD: Method =
    Method::new("kg.concrete_unloading", "9", &[&MATERIAL, &THROUGHPUT, &DROP, &K, &B], compute);

fn compute(c: Scope<'_>) {
    let k = c.look_up(&K, || TABLE.cell(c.choice(&MATERIAL), "k"));
    let formula = match c.optional_choice(&MATERIAL) {
        Some("cement") => "4",
        Some("sand") => "5",
        Some(_) => "6",
        None => "4–6",
    };
    let peak = results::peak(c, printed(formula), k * factors::drop_height(c) * c.number(&THROUGHPUT));
    c.emit(c.dust(Pollutant::DUST), None, peak);
}
