//! What the quarry and haulage methods share: the rock, dust suppression and the air stream over a load.

use super::factors::WIND;
use crate::calc::{Input, Num, Scope, TableRef, printed, unit};

static CATEGORY_TABLE: TableRef = TableRef::new("by/2");
static AIRFLOW_TABLE: TableRef = TableRef::new("by/7");
static HARDNESS_TABLE: TableRef = TableRef::new("by/a3");
static SUPPRESSION_TABLE: TableRef = TableRef::new("by/a6");

pub static HARDNESS: Input = Input::number("hardness_f", "f", unit::NONE).positive().max(30.0);
pub static ROCK: Input = Input::rows("rock", &[&HARDNESS_TABLE]);
pub static CATEGORY: Input = Input::rows("rock_category", &[&CATEGORY_TABLE]);
pub static DENSITY: Input = Input::number("density_t_m3", "ρ", unit::T_M3).positive().max(25.0);
pub static CYCLE: Input = Input::number("cycle_s", "t_ch", unit::SECONDS).positive();
pub static WET_DAYS: Input = Input::number("wet_days", "T_w", unit::DAYS).max(365.0).or(150.0);
pub static SUPPRESSION: Input = Input::fraction("suppression", "η").or(0.0);
pub static SUPPRESSION_MEANS: Input = Input::rows("suppression_means", &[&SUPPRESSION_TABLE]);
pub static SPEED: Input = Input::number("speed_km_h", "v", unit::KM_H).max(300.0);
pub static TRIPS_PER_HOUR: Input = Input::number("trips_per_hour", "n_h", unit::NONE);
pub static KOB: Input = Input::number("kob", "K_OB", unit::NONE);

/// A number as typed, or else from the row picked for it.
fn typed_or_picked<'a>(c: Scope<'a>, number: &'static Input, row: &'static Input, table: &TableRef) -> Num<'a> {
    match c.optional_choice(row) {
        Some(key) if !c.has(number) => c.look_up(number, || table.cell(Some(key), number.name)),
        Some(_) => {
            c.warn_at(number, "typed_wins", |message| message.with("table", table.get().citation()));
            c.number(number)
        }
        None => c.number(number),
    }
}

pub fn hardness(c: Scope<'_>) -> Num<'_> {
    typed_or_picked(c, &HARDNESS, &ROCK, &HARDNESS_TABLE)
}

pub fn suppression(c: Scope<'_>) -> Num<'_> {
    typed_or_picked(c, &SUPPRESSION, &SUPPRESSION_MEANS, &SUPPRESSION_TABLE)
}

/// A coefficient of table 2.
pub fn by_category<'a>(c: Scope<'a>, coefficient: &'static Input, column: &str) -> Num<'a> {
    c.look_up(coefficient, || CATEGORY_TABLE.cell(c.choice(&CATEGORY), column))
}

pub fn density(c: Scope<'_>) -> Num<'_> {
    by_category(c, &DENSITY, "density")
}

pub fn airflow(c: Scope<'_>) -> Num<'_> {
    c.look_up(&KOB, || {
        let speed = (c.number(&WIND) * c.number(&SPEED) / 3.6).sqrt();
        AIRFLOW_TABLE.point("kob", c.step("airflow", "V_OB", unit::M_S, printed("14").clause("7.2.1"), speed))
    })
}
