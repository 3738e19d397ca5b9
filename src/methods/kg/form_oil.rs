//! Hydrocarbons displaced when tanks of form oil are filled.

use crate::{
    calc::{Input, Method, Pollutant, Scope, TableRef, rebuilt, unit},
    methods::results,
};

const HYDROCARBONS: Pollutant = Pollutant::new("2754");

static TABLE: TableRef = TableRef::new("kg/12");

static PRODUCT: Input = Input::rows("product", &[&TABLE]);
static VOLUME: Input = Input::number("volume_m3", "V", unit::M3_YEAR).quantity();
static TEMPERATURE: Input = Input::number("temperature_c", "t", unit::CELSIUS).min(-60.0).max(400.0);
static LOSS: Input = Input::number("q_g_m3", "q_t", unit::G_M3);

pub static METHOD: Method = Method::new("kg.form_oil", "9", &[&PRODUCT, &VOLUME, &TEMPERATURE, &LOSS], compute);

fn compute(c: Scope<'_>) {
    let loss = c.look_up(&LOSS, || TABLE.along(c.choice(&PRODUCT), "q", c.number(&TEMPERATURE)));
    c.emit(HYDROCARBONS, results::gross(c, rebuilt("12"), c.number(&VOLUME) * loss * 1e-6), None);
}
