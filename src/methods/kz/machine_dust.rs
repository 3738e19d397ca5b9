//! Drilling rigs and other quarry machines, by their dust rate.

use super::factors;
use crate::{
    calc::{Input, Method, Scope, TableRef, printed, unit},
    methods::results,
};

static COLLECTOR_TABLE: TableRef = TableRef::new("kz/15");
static MACHINE_TABLE: TableRef = TableRef::new("kz/16");
/// The rows of table 16 that were measured behind a collector.
const WITH_COLLECTOR: [&str; 3] = ["bmk", "bsh_1", "sbo_1"];

static MACHINE: Input = Input::rows("machine", &[&MACHINE_TABLE]);
static COLLECTOR: Input = Input::rows("collector", &[&COLLECTOR_TABLE]);
static DUST: Input = Input::number("dust_g_h", "z", unit::G_H);
static EFFICIENCY: Input = Input::fraction("efficiency", "η").or(0.0);

pub static METHOD: Method = Method::new("kz.machine_dust", "5.5", &[&MACHINE, &COLLECTOR, &DUST, &EFFICIENCY], compute)
    .after_cleaning()
    .counted();

fn compute(c: Scope<'_>) {
    let dust = c.look_up(&DUST, || MACHINE_TABLE.cell(c.choice(&MACHINE), "dust_g_h"));
    let efficiency = match c.optional_choice(&COLLECTOR) {
        None => c.number(&EFFICIENCY),
        collector => c.look_up(&EFFICIENCY, || COLLECTOR_TABLE.cell(collector, "efficiency")),
    };
    let has_own_collector = !c.has(&DUST) && c.choice(&MACHINE).is_some_and(|key| WITH_COLLECTOR.contains(&key));
    if has_own_collector && efficiency.value() > 0.0 {
        c.warn_at(if c.has(&EFFICIENCY) { &EFFICIENCY } else { &COLLECTOR }, "collector_twice", |message| message);
    }
    c.emit(factors::dust(c), None, results::peak(c, printed("9"), dust * (1.0 - efficiency) / 3600.0));
}
