//! Dust in the air drawn from equipment.

use super::factors::{self, FLOW, THROUGHPUT};
use crate::{
    calc::{Found, Input, Method, Num, Pollutant, Scope, TableRef, added, rebuilt, rules::HOURS, unit},
    methods::results,
};

static CEMENT: TableRef = TableRef::new("kg/1");
static LIME: TableRef = TableRef::new("kg/2");
static GLASS: TableRef = TableRef::new("kg/3");
static GYPSUM: TableRef = TableRef::new("kg/4");
static AGGREGATES: TableRef = TableRef::new("kg/5");
static CONCRETE: TableRef = TableRef::new("kg/concrete_air");
const TABLES: &[&TableRef] = &[&CEMENT, &LIME, &GLASS, &GYPSUM, &AGGREGATES, &CONCRETE];

static EQUIPMENT: Input = Input::rows("equipment", TABLES);
static DUST: Input = Input::number("dust_g_m3", "C", unit::G_M3).quantity();
static AIR: Input = Input::number("air_m3_kg", "v", unit::M3_KG);

pub static METHOD: Method =
    Method::new("kg.aspiration", "1–5, 9", &[&EQUIPMENT, &THROUGHPUT, &FLOW, &AIR, &DUST], compute);

fn compute(c: Scope<'_>) {
    let dust = c.look_up(&DUST, || cell(c.choice(&EQUIPMENT), "dust_g_m3"));
    let flow = c.entered(&FLOW).unwrap_or_else(|| flow(c)).publish("flow_m3_h");
    let peak = factors::peak_in_flow(c, flow, dust).note("lost_formulas");
    let gross = results::gross(c, rebuilt("2").clause("1"), 1e-6 * flow * dust * c.number(&HOURS));
    c.emit(c.dust(Pollutant::DUST), gross, peak);
}

/// Tables 1 and 2 give air per kilogram of product; the others give it per hour.
fn flow(c: Scope<'_>) -> Num<'_> {
    let equipment = c.optional_choice(&EQUIPMENT);
    if c.has(&AIR) || matches!(cell(equipment, "air_m3_kg"), Found::Value(_)) {
        let air = c.look_up(&AIR, || cell(equipment, "air_m3_kg"));
        return c.step("flow", "V", unit::M3_H, added(), air * 1000.0 * c.number(&THROUGHPUT));
    }
    if c.has(&DUST) && !c.has(&EQUIPMENT) {
        c.either(&FLOW, &AIR);
        return c.number(&FLOW);
    }
    c.look_up(&FLOW, || cell(equipment, "flow_m3_h"))
}

fn cell(equipment: Option<&str>, column: &str) -> Found {
    let table = equipment.and_then(|key| TABLES.iter().find(|table| table.get().row(key).is_some()));
    table.map_or(Found::Unknown, |table| table.cell(equipment, column))
}
