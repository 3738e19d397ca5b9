//! Phenol-formaldehyde resins and moulding powders.

use super::factors::{self, FORMALDEHYDE, OUTPUT_T, PHENOL, Q_KG_T};
use crate::{
    calc::{Input, Method, Num, Pollutant, Scope, TableRef, rebuilt, unit},
    methods::results,
};

const METHANOL: Pollutant = Pollutant::new("1052");

static OPERATION_TABLE: TableRef = TableRef::new("kg/8");
static PRODUCT_TABLE: TableRef = TableRef::new("kg/resins");

static OPERATION: Input = Input::rows("operation", &[&OPERATION_TABLE, &PRODUCT_TABLE]);
static TABLE_UNIT: Input = Input::keys("table_unit", "kg-resins_unit", &["kg_t", "g_t"]).or_key("kg_t");
static Q_G_T: Input = Input::number("q_g_t", "q", unit::G_T).labelled("q");

pub static METHOD: Method = Method::new("kg.resins", "8", &[&OPERATION, &OUTPUT_T, &TABLE_UNIT], compute);

fn compute(c: Scope<'_>) {
    let (operation, output) = (c.choice(&OPERATION), c.number(&OUTPUT_T));
    let pollutant = match operation {
        Some("methanol") => METHANOL,
        Some("powder_dust") => c.dust(Pollutant::DUST),
        _ => return table_8(c, operation, output),
    };
    let q = c.table_value(&Q_KG_T, PRODUCT_TABLE.cell(operation, "q"));
    c.emit(pollutant, q.map(|q| factors::gross_of_output(c, q, output)), None);
}

fn table_8<'a>(c: Scope<'a>, operation: Option<&str>, output: Num<'a>) {
    let in_grams = c.choice(&TABLE_UNIT) == Some("g_t");
    if !in_grams {
        c.warn_at(&TABLE_UNIT, "doubtful_unit", |message| message);
    }
    for (pollutant, column) in [(PHENOL, "phenol"), (FORMALDEHYDE, "formaldehyde")] {
        let c = c.about(pollutant);
        match c.table_value(if in_grams { &Q_G_T } else { &Q_KG_T }, OPERATION_TABLE.cell(operation, column)) {
            Some(q) if in_grams => {
                c.emit(pollutant, results::gross(c, rebuilt("3").clause("1"), q * output / 1e6), None);
            }
            Some(q) => c.emit(pollutant, factors::gross_of_output(c, q, output), None),
            None => c.remark("no_value", |message| message.with("pollutant", pollutant.title())),
        }
    }
}
