//! Firing ceramics.

use super::factors::{self, OUTPUT_T, Q_KG_T};
use crate::{
    calc::{Found, Input, Method, Pollutant, Scope, TableRef, Unit, rebuilt},
    methods::results,
};

static TABLE: TableRef = TableRef::new("kg/6");
/// Each with its column per kilogram and per square metre.
const GASES: [(Pollutant, &str, &str); 3] =
    [(Pollutant::SO2, "so2", "so2_m2"), (Pollutant::NO2, "no2", "no2_m2"), (Pollutant::CO, "co", "co_m2")];

static PRODUCT: Input = Input::rows("product", &[&TABLE]);
static OUTPUT_M2: Input = Input::number("output_m2", "N", Unit::new("м²/год", "m²/year")).quantity();
static Q_G_M2: Input = Input::number("q_g_m2", "q", Unit::new("г/м²", "g/m²")).labelled("q");

pub static METHOD: Method = Method::new("kg.ceramics", "6", &[&PRODUCT, &OUTPUT_T, &OUTPUT_M2], compute);

fn compute(c: Scope<'_>) {
    let product = c.choice(&PRODUCT);
    let may_be_tiles = !matches!(TABLE.cell(product, "so2_m2"), Found::Absent(_));
    if !may_be_tiles && c.has(&OUTPUT_M2) && !c.has(&OUTPUT_T) {
        c.reject(&OUTPUT_M2, "not_tiles", |message| message);
    }
    let by_mass = !may_be_tiles || c.either(&OUTPUT_T, &OUTPUT_M2);
    let output = c.number(if by_mass { &OUTPUT_T } else { &OUTPUT_M2 });
    for (pollutant, per_kg, per_m2) in GASES {
        let c = c.about(pollutant);
        let gross = if by_mass {
            c.table_value(&Q_KG_T, TABLE.cell(product, per_kg)).map(|q| factors::gross_of_output(c, q, output))
        } else {
            let q = c.table_value(&Q_G_M2, TABLE.cell(product, per_m2));
            q.map(|q| results::gross(c, rebuilt("3").clause("1"), q * output / 1e6))
        };
        c.emit(pollutant, gross, None);
    }
}
