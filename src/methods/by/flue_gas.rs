//! The dry gas volume of a kiln or dryer, from its fuels and feed. It gives values and no emissions.

use super::{
    duct::{AIR_O2, O2, O2_SPAN},
    feed::{self, CO2_DENSITY},
    fuel::{self, FUELS},
};
use crate::calc::{Input, Method, Num, Scope, added, printed, rebuilt, unit};

pub static UNIT: Input =
    Input::keys("unit", "by-unit", &["clinker_wet", "clinker_dry", "clinker_bypass", "lime", "dryer"]);
static COOLING_AIR: Input = Input::number("cooling_air_m3_h", "V_ohl", unit::M3_H);
static KILN_END_O2: Input = Input::percent("kiln_end_o2_pct", "k_1").below(AIR_O2);
static BYPASS_O2: Input = Input::percent("bypass_o2_pct", "k_2").below(AIR_O2);
static AIR_TEMPERATURE: Input = Input::number("air_temperature_c", "t", unit::CELSIUS).min(-60.0).max(80.0);
static AIR_RH: Input = Input::percent("air_rh_pct", "φ");
static AIR_HUMIDITY: Input = Input::number("air_humidity_g_kg", "d", unit::G_KG).max(1000.0);

pub static METHOD: Method = Method::new(
    "by.flue_gas",
    "9.1",
    &[
        &UNIT,
        &O2,
        &FUELS,
        &feed::SLURRY,
        &feed::SLURRY_DENSITY,
        &feed::FEED,
        &feed::RETURN,
        &feed::MOISTURE,
        &feed::RAW_LOI,
        &feed::CLINKER_LOI,
        &feed::ALUMINA,
        &feed::RAW_CO2,
        &feed::LIME_CO2,
        &feed::DUST_CO2,
        &feed::DUST_CAUGHT,
        &feed::DUST_EMITTED,
        &feed::CHALK,
        &feed::CHALK_MOISTURE,
        &feed::CHALK_CO2,
        &COOLING_AIR,
        &KILN_END_O2,
        &BYPASS_O2,
        &AIR_HUMIDITY,
        &AIR_TEMPERATURE,
        &AIR_RH,
    ],
    compute,
);

fn compute(c: Scope<'_>) {
    let kind = c.choice(&UNIT);
    let mut gas = combustion_products(c);
    let process_co2 = match kind {
        Some("dryer") => None,
        Some("lime") => Some(feed::lime_co2(c)),
        Some(clinker) => Some(feed::clinker_co2(c, clinker == "clinker_wet")),
        None => Some(c.unknown()),
    };
    if let Some(co2) = process_co2 {
        gas = gas + co2.publish("v_co2");
        c.step("co2_process", "G_CO2,teh", unit::KG_H, added(), co2 * CO2_DENSITY).publish("co2_process_kg_h");
    }
    let mut leak_basis = printed("37").clause("9.1.11");
    if kind == Some("clinker_bypass") {
        gas = gas - bypass(c, gas.value());
        leak_basis = rebuilt("39").clause("9.1.13");
    }

    let o2 = c.number(&O2);
    let leak = c.step("v_pod", "V_pod", unit::M3_H, leak_basis, gas * o2 / (AIR_O2 - o2)).publish("v_pod");
    let dry = c.step("v_dry", "V_og", unit::M3_H, rebuilt("47").clause("9.1.21"), gas + leak).publish("v_dry");
    let basis = match kind {
        Some("clinker_bypass") => rebuilt("38").clause("9.1.12"),
        Some("lime") => rebuilt("42").clause("9.1.16"),
        _ => printed("23").clause("9.1.2"),
    };
    let v10 = c.step("v10", "V_10", unit::M3_H, basis, dry * (AIR_O2 - o2) / O2_SPAN).publish("v10");
    if kind == Some("dryer") {
        v10.note("dryer");
    }
}

fn combustion_products(c: Scope<'_>) -> Num<'_> {
    let fuels: Vec<_> = c.list(&FUELS).into_iter().map(fuel::products).collect();
    let volume = c.sum(fuels.iter().map(|fuel| (fuel.co2 + fuel.so2 + fuel.n2) * fuel.rate));
    let volume = if fuels.is_empty() { c.unknown() } else { volume };
    let volume = c.step("v_pg", "V_pg", unit::M3_H, printed("24").clause("9.1.3"), volume).publish("v_pg");
    let co2 = CO2_DENSITY * c.sum(fuels.iter().map(|fuel| fuel.co2 * fuel.rate));
    c.step("co2_fuel", "G_CO2,f", unit::KG_H, added(), co2).publish("co2_fuel_kg_h");
    volume
}

/// The kiln gas drawn off, which cannot be more than the `formed` m³/h.
fn bypass(c: Scope<'_>, formed: f64) -> Num<'_> {
    let (air, before, after) = (c.number(&COOLING_AIR), c.number(&KILN_END_O2), c.number(&BYPASS_O2));
    let humidity = if c.either(&AIR_HUMIDITY, &AIR_TEMPERATURE) { c.number(&AIR_HUMIDITY) } else { humidity(c) };
    if before.value() >= after.value() {
        c.reject(&BYPASS_O2, "bypass_o2", |message| message.with("limit", before.value()));
        return c.unknown();
    }
    let drawn = air / (1.0 + 0.0016 * humidity) * (AIR_O2 - after) / (after - before);
    let drawn = c.step("v_bypass", "V_bay", unit::M3_H, rebuilt("40").clause("9.1.14"), drawn).publish("v_bypass");
    if drawn.value() > formed {
        c.reject(&COOLING_AIR, "bypass_above_gas", |message| message.with("drawn", drawn.value()).with("gas", formed));
    }
    let diluted = air * (AIR_O2 - before) / (after - before) * (AIR_O2 - after) / O2_SPAN;
    let diluted = c.step("v_bypass10", "V_bay,10", unit::M3_H, rebuilt("41").clause("9.1.15"), diluted);
    diluted.note("bypass_humidity").publish("v_bypass10");
    drawn
}

/// Magnus's formula at the 102.3 kPa of chart Г.1, in place of reading the chart.
fn humidity(c: Scope<'_>) -> Num<'_> {
    let t = c.number(&AIR_TEMPERATURE);
    let vapour = 0.6112 * (17.62 * t / (243.12 + t)).exp() * c.number(&AIR_RH) / 100.0;
    let vapour = c.step("vapour", "p", unit::KPA, added(), vapour);
    c.step("humidity", "d", unit::G_KG, added(), 622.0 * vapour / (102.3 - vapour)).note("chart")
}
