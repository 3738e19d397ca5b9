//! The coefficients that the Belarusian dust methods share.

use crate::calc::{Input, Num, Pollutant, Scope, TableRef, unit};

static WIND_TABLE: TableRef = TableRef::new("by/a8");
static MOISTURE_TABLE: TableRef = TableRef::new("by/a9");
static SHELTER_TABLE: TableRef = TableRef::new("by/a10");
pub static DUSTINESS_TABLE: TableRef = TableRef::new("by/a11");
static LUMP_TABLE: TableRef = TableRef::new("by/a12");
pub static BLOW_OFF_TABLE: TableRef = TableRef::new("by/8");

pub static WIND: Input = Input::number("wind_m_s", "u", unit::M_S).max(100.0);
pub static MOISTURE: Input = Input::percent("moisture_pct", "W");
pub static SHELTER: Input = Input::rows("shelter", &[&SHELTER_TABLE]);
pub static MATERIAL: Input = Input::rows("material", &[&DUSTINESS_TABLE, &BLOW_OFF_TABLE]);
pub static LUMP: Input = Input::number("lump_mm", "d", unit::MM);

pub static K1: Input = Input::number("k1", "K_1", unit::NONE);
pub static K2: Input = Input::number("k2", "K_2", unit::NONE);
pub static K3: Input = Input::number("k3", "K_3", unit::NONE);
pub static K5: Input = Input::number("k5", "K_5", unit::NONE);

pub fn wind(c: Scope<'_>) -> Num<'_> {
    let k1 = c.look_up(&K1, || WIND_TABLE.band("k1", c.number(&WIND)));
    if k1.value() == 0.0 && !c.has(&K1) {
        c.warn_at(&WIND, "calm_wind", |message| message);
    }
    k1
}

pub fn moisture(c: Scope<'_>) -> Num<'_> {
    c.look_up(&K2, || MOISTURE_TABLE.band("k2", c.number(&MOISTURE)))
}

pub fn shelter(c: Scope<'_>) -> Num<'_> {
    c.look_up(&K3, || SHELTER_TABLE.cell(c.choice(&SHELTER), "k3"))
}

pub fn lump(c: Scope<'_>) -> Num<'_> {
    c.look_up(&K5, || LUMP_TABLE.band("k5", c.number(&LUMP)))
}

/// Lime and sawdust have codes of their own (5.1.9, table А.11).
pub fn material_dust(c: Scope<'_>) -> Pollutant {
    c.dust(match c.optional_choice(&MATERIAL) {
        Some("lime") => Pollutant::LIME,
        Some("sawdust") => Pollutant::new("2936"),
        _ => Pollutant::DUST,
    })
}
