//! The exhaust of quarry machines.

use crate::{
    calc::{Input, Method, Num, Scope, TableRef, Unit, printed, unit},
    methods::results,
};

static FACTOR_TABLE: TableRef = TableRef::new("kz/13");
static VEHICLE_TABLE: TableRef = TableRef::new("kz/14");
static ENGINE_TABLE: TableRef = TableRef::new("kz/engines");
/// The one petrol vehicle of table 14.
const PETROL_VEHICLE: &str = "zil_mmz_555";

static ENGINE: Input = Input::rows("engine", &[&ENGINE_TABLE]);
static VEHICLE: Input = Input::rows("vehicle", &[&VEHICLE_TABLE]);
static POWER: Input = Input::number("power_hp", "P", Unit::new("л. с.", "hp"));
static FUEL: Input = Input::number("fuel_t_h", "B", unit::T_H).quantity();
static FUEL_PER_HP: Input = Input::number("fuel_kg_hp_h", "b", Unit::new("кг/(л. с.·ч)", "kg/(hp·h)"));
static FACTOR: Input = Input::number("factor", "q", unit::T_T);

pub static METHOD: Method =
    Method::new("kz.engines", "5.3", &[&ENGINE, &VEHICLE, &POWER, &FUEL, &FUEL_PER_HP], compute).counted();

fn compute(c: Scope<'_>) {
    let engine = engine(c);
    let fuel = c.entered(&FUEL).unwrap_or_else(|| fuel_rate(c, engine));
    for (pollutant, factor) in results::by_pollutant(c, &FACTOR_TABLE, engine, &FACTOR) {
        c.emit(pollutant, None, results::peak(c.about(pollutant), printed(""), factor * fuel * 1e6 / 3600.0));
    }
}

/// As chosen, or else the vehicle's own.
fn engine(c: Scope<'_>) -> Option<&str> {
    let vehicle = c.has(&VEHICLE).then(|| c.optional_choice(&VEHICLE)).flatten();
    let Some(own) = vehicle.map(|key| if key == PETROL_VEHICLE { "petrol" } else { "diesel" }) else {
        return c.choice(&ENGINE);
    };
    let engine = c.optional_choice(&ENGINE).unwrap_or(own);
    if engine != own {
        c.warn_at(&ENGINE, "other_engine", |message| message);
    }
    Some(engine)
}

fn fuel_rate<'a>(c: Scope<'a>, engine: Option<&str>) -> Num<'a> {
    if c.either(&VEHICLE, &POWER) {
        return c.look_up(&FUEL, || VEHICLE_TABLE.cell(c.choice(&VEHICLE), "fuel_t_h"));
    }
    let per_hp = c.look_up(&FUEL_PER_HP, || ENGINE_TABLE.cell(engine, "fuel_kg_hp_h"));
    c.step("fuel", "B", unit::T_H, printed(""), per_hp * c.number(&POWER) / 1000.0)
}
