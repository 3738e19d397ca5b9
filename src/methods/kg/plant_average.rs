//! A whole lime or gypsum works, by its output.

use super::factors::{self, OUTPUT_T, Q_KG_T};
use crate::calc::{Input, Method, Pollutant, Scope, TableRef};

static TABLE: TableRef = TableRef::new("kg/plant_average");

static PRODUCT: Input = Input::rows("product", &[&TABLE]);

pub static METHOD: Method = Method::new("kg.plant_average", "2, 4", &[&PRODUCT, &OUTPUT_T, &Q_KG_T], compute);

fn compute(c: Scope<'_>) {
    let q = c.look_up(&Q_KG_T, || TABLE.cell(c.choice(&PRODUCT), "q"));
    c.emit(c.dust(Pollutant::DUST), factors::gross_of_output(c, q, c.number(&OUTPUT_T)), None);
}
