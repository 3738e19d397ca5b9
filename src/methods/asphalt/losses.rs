//! Road materials lost in storage, loading and unloading.

use crate::{
    calc::{Found, Input, Method, Pollutant, Scope, TableRef, rebuilt, unit},
    methods::results,
};

static TABLE: TableRef = TableRef::new("asphalt/10_3");

static STORE: Input = Input::rows("store", &[&TABLE]);
static OPERATION: Input = Input::keys("operation", "asphalt-operation", &["storage", "loading", "unloading"]);
static MASS: Input = Input::number("mass_t", "m", unit::T_YEAR).quantity();
static DUST_SHARE: Input = Input::fraction("dust_share", "β").or(1.0);
static LOSS: Input = Input::percent("loss_pct", "p");

pub static METHOD: Method =
    Method::new("asphalt.losses", "10", &[&STORE, &OPERATION, &MASS, &DUST_SHARE, &LOSS], compute);

fn compute(c: Scope<'_>) {
    let loss = c.look_up(&LOSS, || {
        let store = c.choice(&STORE);
        c.choice(&OPERATION).map_or(Found::Unknown, |operation| TABLE.cell(store, operation))
    });
    let gross = results::gross(c, rebuilt("10.1"), c.number(&DUST_SHARE) * loss * c.number(&MASS) / 100.0);
    c.emit(c.dust(Pollutant::SILICA_DUST), gross.note("dust_share"), None);
}
