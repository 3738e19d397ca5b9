//! What a kiln is fed, and the CO2 that burning drives out of it.

use crate::calc::{Input, Num, Scope, added, printed, rebuilt, unit};

/// kg/m³ at normal conditions.
pub(super) const CO2_DENSITY: f64 = 1.964;

const fn share(name: &'static str, symbol: &'static str) -> Input {
    Input::percent(name, symbol).below(100.0)
}

pub static SLURRY: Input = Input::number("slurry_m3_h", "V_sl", unit::M3_H).quantity();
pub static SLURRY_DENSITY: Input = Input::number("slurry_density_kg_m3", "ρ_sl", unit::KG_M3).positive();
pub static FEED: Input = Input::number("feed_kg_h", "G_f", unit::KG_H).quantity();
pub static MOISTURE: Input = Input::percent("moisture_pct", "W").labelled("feed_moisture_pct");
pub static RETURN: Input = Input::number("return_kg_h", "G_ret", unit::KG_H).quantity();
pub static RAW_LOI: Input = share("raw_loi_pct", "LOI_raw");
pub static CLINKER_LOI: Input = share("clinker_loi_pct", "LOI_cl");
pub static ALUMINA: Input = Input::percent("al2o3_pct", "Al2O3");
pub static RAW_CO2: Input = share("raw_co2_pct", "CO2_c");
pub static LIME_CO2: Input = share("lime_co2_pct", "CO2_iz");
pub static DUST_CO2: Input = share("dust_co2_pct", "CO2_un");
pub static DUST_CAUGHT: Input = Input::number("dust_caught_kg_h", "G_otv", unit::KG_H).quantity();
pub static DUST_EMITTED: Input = Input::number("dust_emitted_kg_h", "G_tr", unit::KG_H).quantity();
pub static CHALK: Input = Input::number("chalk_kg_h", "G_ch", unit::KG_H).or(0.0).quantity();
pub static CHALK_MOISTURE: Input = Input::percent("chalk_moisture_pct", "W_m");
pub static CHALK_CO2: Input = share("chalk_co2_pct", "CO2_m");

/// Slurry in kg/h.
pub(super) fn slurry(c: Scope<'_>) -> Num<'_> {
    let density = c.number(&SLURRY_DENSITY);
    if density.value() < 1000.0 {
        c.warn_at(&SLURRY_DENSITY, "light_slurry", |message| message);
    }
    c.number(&SLURRY) * density
}

pub(super) fn dried<'a>(c: Scope<'a>, wet: Num<'a>) -> Num<'a> {
    wet * (100.0 - c.number(&MOISTURE)) / 100.0
}

fn net_feed(c: Scope<'_>) -> Num<'_> {
    let (feed, returned) = (c.number(&FEED), c.number(&RETURN));
    if returned.value() > feed.value() {
        c.reject(&RETURN, "return_above_feed", |message| message.with("feed", feed.value()));
        return c.unknown();
    }
    feed - returned
}

/// In m³/h.
pub(super) fn clinker_co2(c: Scope<'_>, wet: bool) -> Num<'_> {
    let (fed, basis) =
        if wet { (slurry(c), rebuilt("34").clause("9.1.9.1")) } else { (net_feed(c), printed("35").clause("9.1.9.2")) };
    let dry = dried(c, fed);
    let burnt = dry * (100.0 - c.number(&CLINKER_LOI)) / 100.0;
    let burnt = c.step("dry_feed", "G_D", unit::KG_H, basis, burnt).note("kilograms").publish("dry_feed_kg_h");
    let (loss, alumina) = (c.number(&RAW_LOI), c.number(&ALUMINA));
    let co2 = c.step("raw_co2", "CO2_c", unit::PERCENT, printed("36").clause("9.1.10"), loss - 0.35 * alumina);
    if co2.value() < 0.0 {
        c.reject(&RAW_LOI, "negative_co2", |message| message.with("limit", 0.35 * alumina.value()));
        return c.unknown();
    }
    // G of (34) and (35) is still raw meal: the clinker is what is left of it after ignition.
    let clinker = dry * (100.0 - loss) / (100.0 - c.number(&CLINKER_LOI));
    c.step("clinker", "G_cl", unit::KG_H, added(), clinker).publish("clinker_kg_h");
    c.step("v_co2", "V_teh", unit::M3_H, printed("33").clause("9.1.8"), burnt * co2 / (100.0 * c.constant(CO2_DENSITY)))
}

/// In m³/h.
pub(super) fn lime_co2(c: Scope<'_>) -> Num<'_> {
    let (raw, in_lime, in_dust) = (c.number(&RAW_CO2), c.number(&LIME_CO2), c.number(&DUST_CO2));
    if in_lime.value() > raw.value() {
        c.reject(&LIME_CO2, "co2_above_raw", |message| message.with("limit", raw.value()));
    }
    let to_dust = (c.number(&DUST_CAUGHT) + c.number(&DUST_EMITTED)) * (100.0 - in_dust) / (100.0 - raw);
    let to_dust = c.step("feed_to_dust", "G_un", unit::KG_H, rebuilt("45").clause("9.1.19"), to_dust);
    let mut drawn_off = vec![(to_dust, in_dust, &DUST_CO2)];
    if !c.number(&CHALK).is_nil() && c.number(&CHALK).known().is_some() {
        let in_chalk = c.number(&CHALK_CO2);
        let dry_chalk = c.number(&CHALK) * (100.0 - c.number(&CHALK_MOISTURE)) / 100.0;
        let to_chalk = dry_chalk * (100.0 - in_chalk) / (100.0 - raw);
        let to_chalk = c.step("feed_to_chalk", "G_m", unit::KG_H, rebuilt("46").clause("9.1.20"), to_chalk);
        drawn_off.push((to_chalk, in_chalk, &CHALK_CO2));
    }
    let to_lime = drawn_off.iter().fold(dried(c, c.number(&FEED)), |rest, (mass, ..)| rest - *mass);
    let to_lime = c.step("feed_to_lime", "G_d", unit::KG_H, rebuilt("44").clause("9.1.18"), to_lime);
    if to_lime.value() < 0.0 {
        c.reject(&FEED, "feed_below_losses", |message| message);
        return c.unknown();
    }

    let streams: Vec<_> = [(to_lime, in_lime, &LIME_CO2)].into_iter().chain(drawn_off).collect();
    let released = c.sum(streams.iter().map(|&(mass, left, _)| mass * (raw - left) / (100.0 - left)));
    for (_, _, input) in streams.iter().filter(|(_, left, _)| left.value() > raw.value()) {
        if released.value() < 0.0 {
            c.reject(input, "co2_above_raw", |message| message.with("limit", raw.value()));
            return c.unknown();
        }
        c.warn_at(input, "co2_above_raw", |message| message);
    }
    c.step("v_co2", "V_teh", unit::M3_H, printed("43").clause("9.1.17"), released / CO2_DENSITY)
}
