//! Mineral wool products, by the figures of a like works.

use super::factors::{self, FORMALDEHYDE, OUTPUT_M3, PHENOL, Q_KG_M3};
use crate::{
    calc::{Input, Method, Pollutant, Scope, TableRef},
    methods::results,
};

static DUST_TABLE: TableRef = TableRef::new("kg/7_dust");
static CO_TABLE: TableRef = TableRef::new("kg/7_co");
static SO2_TABLE: TableRef = TableRef::new("kg/7_so2");
static NOX_TABLE: TableRef = TableRef::new("kg/7_nox");
static PHENOL_TABLE: TableRef = TableRef::new("kg/7_phenol");
static FORMALDEHYDE_TABLE: TableRef = TableRef::new("kg/7_formaldehyde");
const TABLES: [(Pollutant, &TableRef); 6] = [
    (Pollutant::DUST, &DUST_TABLE),
    (Pollutant::CO, &CO_TABLE),
    (Pollutant::SO2, &SO2_TABLE),
    (Pollutant::NO2, &NOX_TABLE),
    (PHENOL, &PHENOL_TABLE),
    (FORMALDEHYDE, &FORMALDEHYDE_TABLE),
];

static PLANT: Input = Input::keys("plant", "kg-wool_plant", &["akhmeta", "kotovsk", "vilnius"]);
static PRODUCT: Input = Input::rows("product", &[&DUST_TABLE]);
static LEVEL: Input = Input::keys("level", "kg-wool_level", &["planned", "minimum"]);

pub static METHOD: Method = Method::new("kg.wool_product", "7", &[&PRODUCT, &PLANT, &LEVEL, &OUTPUT_M3], compute);

fn compute(c: Scope<'_>) {
    let (product, output) = (c.choice(&PRODUCT), c.number(&OUTPUT_M3));
    let column = c.choice(&PLANT).zip(c.choice(&LEVEL)).map(|(plant, level)| format!("{plant}_{level}"));
    let mut no_data = Vec::new();
    for (pollutant, table) in TABLES {
        let pollutant = results::or_own_dust(c, pollutant);
        let c = c.about(pollutant);
        let found = table.cell(column.as_ref().and(product), column.as_deref().unwrap_or_default());
        match c.table_value(&Q_KG_M3, found) {
            Some(q) => c.emit(pollutant, factors::gross_of_output(c, q, output), None),
            None => no_data.push(pollutant.title()),
        }
    }
    if no_data.len() == TABLES.len() {
        c.reject(&PRODUCT, "no_data", |message| message);
    } else if !no_data.is_empty() {
        c.warn("no_data", |message| message.with("pollutants", no_data));
    }
    // An empty cell has no line in the explanation to carry its note.
    if product == Some("rigid") && column.as_deref() == Some("akhmeta_planned") {
        c.remark("shifted_cell", |message| message);
    }
}
