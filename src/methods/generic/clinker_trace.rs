//! An estimate of a cement kiln's heavy metals and persistent organics.

use super::citing::{MAX_POLLUTANTS, POLLUTANT};
use crate::{
    calc::{Input, Method, Pollutant, Scope, TableRef, added, rules::ITEM_NAME, unit},
    methods::results,
};

static TABLE: TableRef = TableRef::new("generic/clinker_trace");

static CLINKER: Input = Input::number("clinker_t", "N", unit::T_YEAR).quantity();
static MEASURED: Input = Input::list("measured", &[&POLLUTANT, &ITEM_NAME], MAX_POLLUTANTS).measurement();
static FACTOR: Input = Input::number("factor", "q", unit::G_T);

pub static METHOD: Method = Method::new("generic.clinker_trace", "", &[&CLINKER, &MEASURED], compute).split_by_stacks();

fn compute(c: Scope<'_>) {
    c.remark("estimate", |message| message);
    let clinker = c.number(&CLINKER);
    let listed = c.optional_list(&MEASURED).into_iter().filter_map(|line| line.pollutant(&POLLUTANT));
    // A group's measured sum already holds its metals, so estimating them too would count them twice.
    let measured: Vec<Pollutant> = listed.flat_map(Pollutant::members).collect();
    for row in &TABLE.get().rows {
        let pollutant = Pollutant::new(&row.key);
        if !measured.contains(&pollutant) {
            let c = c.about(pollutant);
            let factor = c.table_value(&FACTOR, TABLE.cell(Some(&row.key), "g_t"));
            c.emit(pollutant, factor.map(|factor| results::gross(c, added(), factor * clinker / 1e6)), None);
        }
    }
}
