//! The stages of a concrete works, by their average dust.

use super::factors::{self, Q_KG_T};
use crate::calc::{Found, Input, Method, Pollutant, Scope, TableRef, unit};

static TABLE: TableRef = TableRef::new("kg/11");

static OPERATION: Input = Input::rows("operation", &[&TABLE]);
static MASS: Input = Input::number("mass_t", "N", unit::T_YEAR).quantity();
static RATE: Input = Input::number("rate_g_s", "M", unit::G_S);

pub static METHOD: Method = Method::new("kg.concrete_average", "9", &[&OPERATION, &MASS], compute);

fn compute(c: Scope<'_>) {
    let operation = c.choice(&OPERATION);
    let peak = c.table_value(&RATE, TABLE.cell(operation, "g_s"));
    let gross = match TABLE.cell(operation, "q") {
        Found::Absent(_) => {
            if c.has(&MASS) {
                c.remark("mass_unused", |message| message);
            }
            None
        }
        q => c.optional(&MASS).and_then(|mass| Some(factors::gross_of_output(c, c.table_value(&Q_KG_T, q)?, mass))),
    };
    c.emit(c.dust(Pollutant::DUST), gross, peak);
}
