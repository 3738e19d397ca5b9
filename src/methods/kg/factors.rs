//! The inputs and the two formulas that the Kyrgyz methods share.

use crate::{
    calc::{Input, Num, Pollutant, Scope, TableRef, rebuilt, unit},
    methods::results,
};

pub const PHENOL: Pollutant = Pollutant::new("1071");
pub const FORMALDEHYDE: Pollutant = Pollutant::new("1325");

static DROP_TABLE: TableRef = TableRef::new("kg/10");

pub static FLOW: Input = Input::number("flow_m3_h", "V", unit::M3_H);
pub static THROUGHPUT: Input = Input::number("throughput_t_h", "Q", unit::T_H).quantity();
pub static OUTPUT_T: Input = Input::number("output_t", "N", unit::T_YEAR).quantity();
pub static OUTPUT_M3: Input = Input::number("output_m3", "N", unit::M3_YEAR).quantity();
pub static DROP: Input = Input::number("drop_m", "h", unit::METRES);
pub static B: Input = Input::number("b", "B", unit::NONE);
pub static Q_KG_T: Input = Input::number("q_kg_t", "q", unit::KG_T).labelled("q");
pub static Q_KG_M3: Input = Input::number("q_kg_m3", "q", unit::KG_M3).labelled("q");

pub fn drop_height(c: Scope<'_>) -> Num<'_> {
    c.look_up(&B, || DROP_TABLE.point("b", c.number(&DROP)))
}

/// Formula (1): g/s from m³/h and g/m³.
pub fn peak_in_flow<'a>(c: Scope<'a>, flow: Num<'a>, concentration: Num<'a>) -> Num<'a> {
    results::peak(c, rebuilt("1").clause("1"), flow * concentration / 3600.0)
}

/// Formula (3): t/year from kilograms per unit of output.
pub fn gross_of_output<'a>(c: Scope<'a>, per_unit: Num<'a>, output: Num<'a>) -> Num<'a> {
    results::gross(c, rebuilt("3").clause("1"), per_unit * output / 1000.0)
}
