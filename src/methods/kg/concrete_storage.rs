//! Stockpiling aggregates at a concrete works.

use super::factors::THROUGHPUT;
use crate::{
    calc::{Input, Method, Pollutant, Scope, printed, unit},
    methods::results,
};

static MATERIAL: Input = Input::keys("material", "kg-aggregate", &["crushed_stone", "sand"]);
static AREA: Input = Input::number("area_m2", "F", unit::M2);

pub static METHOD: Method = Method::new("kg.concrete_storage", "9", &[&MATERIAL, &THROUGHPUT, &AREA], compute);

fn compute(c: Scope<'_>) {
    let throughput = c.number(&THROUGHPUT);
    let peak = match c.choice(&MATERIAL) {
        Some("crushed_stone") => results::peak(c, printed("8"), 0.018 * (3.2 * throughput + c.number(&AREA))),
        Some(_) => results::peak(c, printed("9"), 0.015 * throughput),
        None => c.unknown(),
    };
    c.emit(c.dust(Pollutant::DUST), None, peak);
}
