//! The coefficients that the Kazakh dust methods share.

use crate::{
    calc::{Basis, Input, Num, Pollutant, Scope, TableRef, added, rules::HOURS, unit},
    methods::results,
};

static MATERIAL_TABLE: TableRef = TableRef::new("kz/1");
static WIND_TABLE: TableRef = TableRef::new("kz/2");
static SHELTER_TABLE: TableRef = TableRef::new("kz/3");
static MOISTURE_TABLE: TableRef = TableRef::new("kz/4");
static LUMP_TABLE: TableRef = TableRef::new("kz/5");
static SURFACE_TABLE: TableRef = TableRef::new("kz/6");
static DROP_TABLE: TableRef = TableRef::new("kz/7");

pub static MATERIAL: Input = Input::rows("material", &[&MATERIAL_TABLE]);
pub static THROUGHPUT: Input = Input::number("throughput_t_h", "Q", unit::T_H).quantity();
pub static MOISTURE: Input = Input::percent("moisture_pct", "W");
pub static LUMP: Input = Input::number("lump_mm", "d", unit::MM);
pub static DROP: Input = Input::number("drop_m", "h", unit::METRES);
pub static SHELTER: Input = Input::rows("shelter", &[&SHELTER_TABLE]);
pub static SURFACE: Input = Input::rows("surface", &[&SURFACE_TABLE]);
pub static WIND: Input = Input::number("wind_m_s", "u", unit::M_S).max(100.0);
pub static WIND_MAX: Input = Input::number("wind_max_m_s", "u_max", unit::M_S).max(100.0);

pub static K1: Input = Input::fraction("k1", "k_1");
pub static K2: Input = Input::fraction("k2", "k_2");
pub static K3: Input = Input::number("k3", "k_3", unit::NONE);
static K3_MAX: Input = Input::number("k3_max", "k_3max", unit::NONE);
pub static K4: Input = Input::number("k4", "k_4", unit::NONE);
pub static K5: Input = Input::number("k5", "k_5", unit::NONE);
pub static K7: Input = Input::number("k7", "k_7", unit::NONE);
pub static B: Input = Input::number("b", "B′", unit::NONE);
pub static Q: Input = Input::number("q", "q′", unit::G_M2_S);

pub const HANDLING_INPUTS: &[&Input] =
    &[&MATERIAL, &THROUGHPUT, &MOISTURE, &LUMP, &DROP, &SHELTER, &WIND, &WIND_MAX, &K1, &K2, &K3, &K4, &K5, &K7, &B];

/// k3 at the year's mean wind, and at the strongest if that is given.
pub fn wind(c: Scope<'_>) -> (Num<'_>, Option<Num<'_>>) {
    let mean = c.look_up(&K3, || WIND_TABLE.band("k3", c.number(&WIND)));
    (mean, c.optional(&WIND_MAX).and_then(|wind| c.table_value(&K3_MAX, WIND_TABLE.band("k3", wind))))
}

pub fn moisture(c: Scope<'_>) -> Num<'_> {
    c.look_up(&K5, || MOISTURE_TABLE.band("k5", c.number(&MOISTURE)))
}

pub fn blow_off(c: Scope<'_>) -> Num<'_> {
    c.look_up(&Q, || SURFACE_TABLE.cell(c.choice(&SURFACE), "q"))
}

pub fn dust(c: Scope<'_>) -> Pollutant {
    c.dust(Pollutant::SILICA_DUST)
}

/// Everything in formula (2) but the wind.
pub struct Handling<'a> {
    k1: Num<'a>,
    k2: Num<'a>,
    pub k4: Num<'a>,
    pub k5: Num<'a>,
    pub k7: Num<'a>,
    b: Num<'a>,
    throughput: Num<'a>,
}

impl<'a> Handling<'a> {
    pub fn read(c: Scope<'a>) -> Handling<'a> {
        Handling {
            k1: c.look_up(&K1, || MATERIAL_TABLE.cell(c.choice(&MATERIAL), "k1")),
            k2: c.look_up(&K2, || MATERIAL_TABLE.cell(c.choice(&MATERIAL), "k2")),
            k4: c.look_up(&K4, || SHELTER_TABLE.cell(c.choice(&SHELTER), "k4")),
            k5: moisture(c),
            k7: c.look_up(&K7, || LUMP_TABLE.band("k7", c.number(&LUMP))),
            b: c.look_up(&B, || DROP_TABLE.point("b", c.number(&DROP))),
            throughput: c.number(&THROUGHPUT),
        }
    }

    /// In g/s.
    pub fn rate(&self, k3: Num<'a>) -> Num<'a> {
        self.k1 * self.k2 * k3 * self.k4 * self.k5 * self.k7 * self.b * self.throughput * 1e6 / 3600.0
    }
}

/// The dust of falling material, which the order gives twice: as (2) and as (8).
pub fn emit_handling(c: Scope<'_>, basis: Basis) -> Num<'_> {
    let handling = Handling::read(c);
    let (k3, k3_max) = wind(c);
    let peak = results::peak(c, basis, handling.rate(k3_max.unwrap_or(k3)));
    let gross = k3_max.map(|_| {
        let mean = c.step("mean_rate", "M_m", unit::G_S, basis, handling.rate(k3));
        results::gross(c, added(), 3.6e-3 * mean * c.number(&HOURS))
    });
    c.emit(dust(c), gross, peak);
    peak
}
