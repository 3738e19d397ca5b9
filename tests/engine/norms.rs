//! Appendix В: limits, verdicts and evidence.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use kilnbook::{
    calc::Pollutant,
    norms::{Campaign, Gap, Key, Kiln, Limits, NormTable, Sample, Verdict, assess, evidence, limits},
    text::Lang,
};
use serde_json::{Value, json};

use crate::method_cases::cases;

fn day(text: &str) -> NaiveDate {
    text.parse().unwrap()
}

/// The limits of a large rotary clinker kiln of 2000 on coal, with some fields changed.
fn limits_of(date: &str, changes: Value) -> Limits {
    let mut kiln = json!({
        "product": "clinker", "type": "rotary", "capacity_t_day": 3000, "commissioned": "2000-06-01", "fuels": ["solid"],
    });
    kiln.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    limits(day(date), &[Kiln::parse(&kiln).unwrap()])
}

fn sample(date: &str, amounts: &[(&str, f64)]) -> Sample {
    let concentrations = amounts.iter().map(|(code, mg)| (Pollutant::new(code), *mg, false)).collect();
    Sample { date: day(date), concentrations }
}

fn verdict(key: Key, limit: f64, samples: &[&[(&str, f64)]]) -> Verdict {
    let samples: Vec<Sample> = samples.iter().map(|amounts| sample("2025-03-01", amounts)).collect();
    assess(key, &samples, |_| Some(limit)).verdict
}

#[test]
fn every_case_gets_its_limits_and_a_reason_in_both_languages() {
    for case in cases("norms") {
        let kilns: Vec<Kiln> =
            case["kilns"].as_array().unwrap().iter().map(|kiln| Kiln::parse(kiln).unwrap()).collect();
        let found = limits(day(case["date"].as_str().unwrap()), &kilns);
        let values: BTreeMap<Key, f64> = found.limits.iter().map(|(key, limit)| (*key, limit.value)).collect();
        assert_eq!(values, serde_json::from_value(case["limits"].clone()).unwrap(), "{case}");
        for (key, limit) in &found.limits {
            for message in limit.rulings.iter().chain([&limit.why, &key.label()]) {
                assert!(Lang::ALL.iter().all(|lang| !lang.text(message).contains('⟦')), "{message:?}");
            }
        }
        assert_eq!(serde_json::from_value::<Limits>(json!(found)).unwrap(), found);
    }
}

#[test]
fn nox_tightens_on_the_day() {
    let nox =
        |date, commissioned: &str| limits_of(date, json!({ "commissioned": commissioned })).value(Key::Nox).unwrap();
    assert_eq!([nox("2019-12-31", "1994-12-31"), nox("2020-01-01", "1994-12-31")], [800.0, 500.0]);
    assert_eq!([nox("2029-12-31", "1995-01-01"), nox("2030-01-01", "1995-01-01")], [800.0, 500.0]);
    assert_eq!([nox("2025-01-01", "2012-12-31"), nox("2025-01-01", "2013-01-01")], [800.0, 500.0]);
}

#[test]
fn a_fuel_counts_from_its_first_day_and_dates_the_kiln() {
    let on = |date| limits_of(date, json!({ "fuels": ["solid", "waste"], "waste_since": "2025-07-01" }));
    let (before, after) = (on("2025-06-30"), on("2025-07-01"));
    assert_eq!((before.table(), before.value(Key::Nox)), (Some(NormTable::SolidOrLiquid), Some(800.0)));
    assert_eq!((after.table(), after.value(Key::Nox)), (Some(NormTable::Waste), Some(500.0)));
}

#[test]
fn rulings_come_only_with_the_limits_that_they_affect() {
    let ruled = |key, changes| {
        let limit = limits_of("2025-01-01", changes).limits.remove(&key).unwrap();
        (limit.value, limit.rulings.len())
    };
    let lime = |capacity: f64| ruled(Key::Dust, json!({ "product": "lime", "capacity_t_day": capacity }));
    assert_eq!([lime(50.0), lime(50.5), lime(500.0), lime(501.0)], [(50.0, 0), (30.0, 1), (30.0, 1), (30.0, 0)]);
    assert_eq!(ruled(Key::Dust, json!({ "product": "lime", "pulp_industry": true })), (50.0, 0));
    assert_eq!(ruled(Key::Nox, json!({ "commissioned": "2013-01-01" })), (500.0, 1));
    assert_eq!(ruled(Key::Nox, json!({ "commissioned": "2013-01-02" })), (500.0, 0));
    assert_eq!(ruled(Key::Nox, json!({ "commissioned": "2020-01-01", "long_or_grate": true })), (800.0, 1));
}

#[test]
fn a_bad_kiln_names_every_faulty_field() {
    let kiln =
        json!({ "product": "glass", "type": "rotary", "capacity_t_day": -1, "fuels": ["gas", "wood"], "pulp": 1 });
    let fields: Vec<String> = Kiln::parse(&kiln).unwrap_err().into_iter().map(|error| error.field).collect();
    for field in ["product", "capacity_t_day", "pulp", "commissioned", "fuels[1]"] {
        assert!(fields.iter().any(|named| named == field), "{field} is not in {fields:?}");
    }
}

#[test]
fn the_highest_is_compared_unrounded() {
    let dust = |mg| verdict(Key::Dust, 30.0, &[&[("2902", 1.0)], &[("0128", mg)]]);
    assert_eq!(
        [26.99, 27.0, 30.0, 30.0001].map(dust),
        [Verdict::Complies, Verdict::Near, Verdict::Near, Verdict::Exceeds]
    );
    assert_eq!(verdict(Key::Dust, 30.0, &[&[("0301", 1.0)]]), Verdict::NotMeasured);
    assert_eq!(verdict(Key::Metals9, 0.3, &[&[("0184", 0.1), ("0140", 0.2)]]), Verdict::NotMeasured);
}

#[test]
fn each_sample_meets_the_limit_of_its_own_day() {
    let samples = [sample("2025-02-01", &[("0301", 700.0)]), sample("2025-09-01", &[("0301", 550.0)])];
    let found = assess(Key::Nox, &samples, |date| Some(if date < day("2025-07-01") { 800.0 } else { 500.0 }));
    assert_eq!((found.verdict, found.deciding), (Verdict::Exceeds, Some(1)));
    assert_eq!((found.highest, found.limit, found.mean), (Some(550.0), Some(500.0), Some(625.0)));
}

#[test]
fn dioxins_are_judged_in_nanograms() {
    let dioxins = |mg| verdict(Key::Dioxins, 0.1, &[&[("3620", mg)]]);
    assert_eq!([5e-8, 1e-7, 1.1e-7].map(dioxins), [Verdict::Complies, Verdict::Near, Verdict::Exceeds]);
}

#[test]
fn a_detection_limit_counts_and_is_marked() {
    let samples = [Sample { date: day("2025-03-01"), concentrations: vec![(Pollutant::new("0342"), 2.0, true)] }];
    let found = assess(Key::Hf, &samples, |_| Some(1.0));
    assert_eq!((found.verdict, found.below_detection), (Verdict::Exceeds, true));
}

#[test]
fn a_group_complies_only_when_measured_whole() {
    let cd_tl = |samples: &[&[(&str, f64)]]| verdict(Key::CdTl, 0.05, samples);
    assert_eq!(cd_tl(&[&[("0124", 0.01), ("Tl", 0.01)]]), Verdict::Complies);
    assert_eq!(cd_tl(&[&[("cd_tl", 0.02), ("0124", 0.01)]]), Verdict::Complies);
    assert_eq!(cd_tl(&[&[("cd_tl", 0.02), ("0124", 0.06)]]), Verdict::Exceeds);
    assert_eq!(cd_tl(&[&[("0124", 0.06)]]), Verdict::Exceeds);
    assert_eq!(cd_tl(&[&[("0124", 0.01)], &[("Tl", 0.01)]]), Verdict::NotMeasured);
    assert_eq!(cd_tl(&[&[("cd_tl", 0.04)], &[("0124", 0.01)]]), Verdict::Complies);
    assert_eq!(cd_tl(&[&[("cd_tl", 0.04)], &[("0124", 0.03)], &[("Tl", 0.03)]]), Verdict::NotMeasured);

    let sums = [sample("2025-03-01", &[("cd_tl", 0.01), ("metals_9", 0.1)])];
    assert_eq!(assess(Key::MetalsAll, &sums, |_| Some(0.5)).unmeasured, [Pollutant::new("0183")]);
    assert_eq!(
        verdict(Key::MetalsAll, 0.5, &[&[("cd_tl", 0.01), ("metals_9", 0.1), ("0183", 0.01)]]),
        Verdict::Complies
    );
}

#[test]
fn evidence_needs_a_full_campaign_each_month_or_a_monitor() {
    let campaign = |date, last: Option<f64>, covers_all_periods| Campaign {
        date: day(date),
        test_minutes: [Some(60.0); 5].into_iter().chain([last]).collect(),
        covers_all_periods,
    };
    let campaigns = [
        campaign("2025-01-10", Some(60.0), true),
        campaign("2025-01-20", None, true),
        campaign("2025-02-10", Some(59.0), false),
    ];
    assert!(evidence(&[1], &campaigns, None).sufficient);
    assert!(evidence(&[1, 2, 3], &[], Some(0.9)).sufficient);
    assert!(!evidence(&[], &[], None).sufficient);

    let lacking = evidence(&[1, 2, 3], &campaigns, Some(0.899));
    let gaps: Vec<&[Gap]> = lacking.months.iter().map(|month| month.gaps.as_slice()).collect();
    assert_eq!(gaps, [&[][..], &[Gap::TooFewTests { long_enough: 5 }, Gap::PeriodsNotConfirmed], &[Gap::NoCampaign]]);
    let said: Vec<String> = lacking.missing().iter().map(|message| Lang::En.text(message)).collect();
    assert!(said[0].contains("89.9 %") && said[3] == "No campaign — March.", "{said:?}");
}
