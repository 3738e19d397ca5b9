//! Emissions from measured concentrations and the gas volume.

use serde_json::{Value, json};

pub use super::duct::{
    ACTUAL_FLOW, AIR_O2, CO, Corrected, DUCT_FIELDS, DUCTS, DUST, FLOW, H2O, MAX_DUCTS, NO, NO2, O2, OTHER, PRESSURE,
    Reading, SECTION, SO2, TEMPERATURE, VELOCITY, dry_normal_flow,
};
use super::{
    duct::{self, Gas, LoneFlow, Rules},
    required::{self, BURNS_GAS, BURNS_LIQUID, BURNS_SOLID, BURNS_WASTE, EQUIPMENT},
};
use crate::{
    calc::{
        Input, Method, Num, Outcome, Pollutant, Scope, added, printed,
        rules::{HOURS, ITEM_NAME},
        unit,
    },
    text::FieldError,
};

/// 100 ng/m³, a thousand times the norm: more than this is nanograms typed as milligrams.
const SUSPECT_DIOXINS_MG: f64 = 1e-4;
pub const MAX_TESTS: usize = 2000;

pub static O2_CORRECTION: Input = Input::flag_on("o2_correction");
pub static V10: Input = Input::number("v10", "V_10", unit::NM3_H).quantity();
pub static SO2_FROM_TESTS: Input = Input::flag("so2_from_tests");
pub static TESTS: Input = Input::list("tests", &[&ITEM_NAME, &DUCTS], MAX_TESTS).measurement();
static SUBSTANCE: Input = Input::pollutant("pollutant");
static MEAN: Input = Input::number("mean", "C_mean", unit::MG_NM3).detection();
static MAX: Input = Input::number("max", "C_max", unit::MG_NM3).detection();
pub static CONCENTRATIONS: Input =
    Input::list("concentrations", &[&ITEM_NAME, &SUBSTANCE, &MEAN, &MAX], 100).measurement();

pub static METHOD: Method = Method::new(
    "by.stack",
    "10, 12.1, 12.2",
    &[
        &EQUIPMENT,
        &BURNS_GAS,
        &BURNS_LIQUID,
        &BURNS_SOLID,
        &BURNS_WASTE,
        &O2_CORRECTION,
        &HOURS,
        &TESTS,
        &CONCENTRATIONS,
        &V10,
        &SO2_FROM_TESTS,
    ],
    compute,
)
.after_cleaning();

/// A pollutant's concentration over the year.
struct Level<'a> {
    pollutant: Pollutant,
    mean: Num<'a>,
    max: Num<'a>,
}

fn compute(c: Scope<'_>) {
    let required = required::declared(c);
    let dust =
        c.dust(required.iter().map(|entry| entry.pollutant).find(|code| code.is_dust()).unwrap_or(Pollutant::DUST));
    let lone_flow = if c.has(&V10) { LoneFlow::Unused } else { LoneFlow::Required };
    let rules = Rules { corrected: c.flag(&O2_CORRECTION), dust, lone_flow };

    let mut levels = stated_levels(c, dust);
    let tests = if levels.is_empty() { c.list(&TESTS) } else { c.optional_list(&TESTS) };
    let tests: Vec<Gas> = tests.into_iter().map(|test| duct::test(test, rules)).collect();
    let v10 = if tests.is_empty() && !levels.is_empty() { c.number(&V10) } else { volume(c, &tests, rules) };
    add_tested_levels(c, &tests, rules, &mut levels);
    v10.publish("v10");

    let hours = c.number(&HOURS);
    let measured: Vec<Pollutant> = levels.iter().map(|level| level.pollutant).collect();
    for Level { pollutant, mean, max } in levels {
        let c = c.about(pollutant);
        mean.publish(format!("c10_mean_{pollutant}"));
        max.publish(format!("c10_max_{pollutant}"));
        if pollutant == Pollutant::DIOXINS && max.value() > SUSPECT_DIOXINS_MG {
            c.warn("dioxin_unit", |message| message.with("ng", max.value() * 1e6));
        }
        if gives_mass(c, pollutant, &measured) {
            let gross = c.step("gross", "G", unit::T_YEAR, printed("59").clause("12.1"), 1e-9 * mean * hours * v10);
            let peak = c.step("peak", "M", unit::G_S, printed("60").clause("12.2"), max * v10 / 3.6e6);
            c.emit(pollutant, gross, peak);
        }
    }
    if measured.is_empty() {
        c.warn("nothing_measured", |message| message);
    }
    required::report_missing(c, &required, &measured);
}

fn volume<'a>(c: Scope<'a>, tests: &[Gas<'a>], rules: Rules) -> Num<'a> {
    c.entered(&V10).unwrap_or_else(|| {
        let mean = c.mean(tests.iter().filter_map(|test| test.v10));
        c.step("mean_v10", rules.symbol("V_10", "V"), unit::NM3_H, added(), mean)
    })
}

/// Concentrations that come ready corrected, from a design or a monitor's archive.
fn stated_levels(c: Scope<'_>, dust: Pollutant) -> Vec<Level<'_>> {
    let mut levels: Vec<Level> = Vec::new();
    for row in c.optional_list(&CONCENTRATIONS) {
        let pollutant = row.pollutant(&SUBSTANCE).filter(|code| *code != Pollutant::DUST).unwrap_or(dust);
        let (mean, max) = (row.number(&MEAN), row.number(&MAX));
        if mean.value() > max.value() {
            row.reject(&MAX, "max_below_mean", |message| message.with("limit", mean.value()));
        }
        if levels.iter().any(|known| known.pollutant == pollutant) {
            if row.has(&SUBSTANCE) {
                row.reject(&SUBSTANCE, "pollutant_twice", |message| message.with("pollutant", pollutant.code()));
            }
            continue;
        }
        levels.push(Level { pollutant, mean, max });
    }
    levels
}

/// Tests supply the pollutants that have no stated concentration.
fn add_tested_levels<'a>(c: Scope<'a>, tests: &[Gas<'a>], rules: Rules, levels: &mut Vec<Level<'a>>) {
    let stated = levels.len();
    for pollutant in tests.iter().flat_map(|test| &test.concentrations).map(|found| found.pollutant) {
        match levels.iter().position(|known| known.pollutant == pollutant) {
            Some(index) if index < stated => {
                c.warn("stated_wins", |message| message.with("pollutant", pollutant.title()))
            }
            Some(_) => {}
            None => {
                let c = c.about(pollutant);
                let values = || tests.iter().filter_map(|test| test.find(pollutant)).map(|found| found.value);
                let (mean, max) = (rules.symbol("C_10,mean", "C_mean"), rules.symbol("C_10,max", "C_max"));
                let mean = c.step("c10_mean", mean, unit::MG_NM3, printed("").clause("12.1"), c.mean(values()));
                let max = c.step("c10_max", max, unit::MG_NM3, printed("").clause("12.2"), c.max(values()));
                levels.push(Level { pollutant, mean, max });
            }
        }
    }
}

/// SO2 has a formula of its own (12.3), and a group's sum must not count again what was measured apart.
fn gives_mass(c: Scope<'_>, pollutant: Pollutant, measured: &[Pollutant]) -> bool {
    if pollutant == Pollutant::SO2 && !c.flag(&SO2_FROM_TESTS) {
        c.remark("so2_elsewhere", |message| message);
        return false;
    }
    let members = pollutant.members();
    let is_within =
        |other: &Pollutant| *other != pollutant && other.members().iter().all(|code| members.contains(code));
    let counted_apart = measured.iter().any(is_within);
    if counted_apart {
        c.remark("group_without_mass", |message| message.with("group", pollutant.title()));
    }
    !counted_apart
}

/// One test's gas. Dust goes by 2902.
#[derive(Clone, Debug, PartialEq)]
pub struct TestResult {
    pub v10: Option<f64>,
    pub flow_nm3_h: Option<f64>,
    /// mg/m³, and whether a detection limit went into the figure.
    pub concentrations: Vec<(Pollutant, f64, bool)>,
}

static ONE_TEST: Method = Method::new("by.stack", "10", &[&O2_CORRECTION, &DUCTS], |c| {
    let rules = Rules { corrected: c.flag(&O2_CORRECTION), dust: Pollutant::DUST, lone_flow: LoneFlow::IfGiven };
    let gas = duct::test(c, rules);
    for (volume, name) in gas.flow.zip(Some("flow")).into_iter().chain(gas.v10.zip(Some("v10"))) {
        volume.publish(name);
    }
    for found in gas.concentrations {
        found.value.publish(format!("{}{}", if found.below_detection { '<' } else { '=' }, found.pollutant));
    }
});

/// One test's run. It publishes `v10`, and each concentration by its code after `=`, or `<` for a detection limit.
pub fn test_outcome(ducts: &Value, o2_correction: bool) -> Outcome {
    ONE_TEST.run(&json!({ "ducts": ducts, "o2_correction": o2_correction }))
}

/// Works out one test by the formulas of the method. A test of one duct needs no flow.
pub fn test_results(ducts: &Value, o2_correction: bool) -> Result<TestResult, Vec<FieldError>> {
    let outcome = test_outcome(ducts, o2_correction);
    if !outcome.is_ok() {
        return Err(outcome.errors().cloned().collect());
    }
    let concentration = |(name, value): (&str, f64)| -> Option<(Pollutant, f64, bool)> {
        Some((Pollutant::new(name.strip_prefix(['<', '='])?), value, name.starts_with('<')))
    };
    let mut concentrations: Vec<_> = outcome.values().into_iter().filter_map(concentration).collect();
    concentrations.sort_by_key(|(pollutant, ..)| *pollutant);
    Ok(TestResult { v10: outcome.value("v10"), flow_nm3_h: outcome.value("flow"), concentrations })
}
