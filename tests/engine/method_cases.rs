//! The regulations' worked examples, and the results of a separate implementation.

use kilnbook::{calc::Pollutant, methods, text::Lang};
use serde_json::Value;

pub fn cases(file: &str) -> Vec<Value> {
    let path = format!("{}/tests/engine/cases/{file}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

fn mismatches(case: &Value, unlisted_are_zero: bool) -> Vec<String> {
    let method = methods::find(case["method"].as_str().unwrap()).unwrap();
    let outcome = method.run(&case["inputs"]);
    let mut found: Vec<String> =
        outcome.errors().map(|error| format!("{}: {}", error.field, Lang::En.text(&error.message))).collect();
    let tolerance = case["tolerance"].as_f64().unwrap();
    let mut compare = |name: String, actual: Option<f64>, expected: Option<f64>| {
        let agree = match (actual, expected) {
            (Some(actual), Some(expected)) => (actual - expected).abs() <= tolerance * expected.abs(),
            _ => actual == expected,
        };
        if !agree {
            found.push(format!("{name} is {actual:?}, expected {expected:?}"));
        }
    };
    for (name, expected) in case["values"].as_object().unwrap() {
        compare(name.clone(), outcome.value(name), expected.as_f64());
    }
    for (code, rates) in case["emissions"].as_object().unwrap() {
        let emission = outcome.emission(Pollutant::new(code));
        for (rate, expected) in rates.as_object().unwrap() {
            let actual = emission.and_then(|emission| if rate == "g_s" { emission.g_s } else { Some(emission.t_year) });
            compare(format!("{code} {rate}"), actual, expected.as_f64());
        }
    }
    for emission in &outcome.emissions {
        if unlisted_are_zero && case["emissions"].get(emission.pollutant.code()).is_none() {
            compare(format!("unlisted {}", emission.pollutant), Some(emission.t_year), Some(0.0));
        }
    }
    found.into_iter().map(|problem| format!("{} {}: {problem}", case["method"], case["inputs"])).collect()
}

fn check(file: &str, unlisted_are_zero: bool) {
    let problems: Vec<String> = cases(file).iter().flat_map(|case| mismatches(case, unlisted_are_zero)).collect();
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

#[test]
fn printed_examples() {
    check("printed", false);
}

#[test]
fn reference_results() {
    check("reference", true);
}

/// Worked out apart from this code, for methods and branches that the other two files leave out.
#[test]
fn own_cases() {
    check("own", true);
}

#[test]
fn every_method_has_a_case() {
    let cases = ["printed", "reference", "own"].map(cases).concat();
    let untested = methods::all().filter(|method| cases.iter().all(|case| case["method"] != method.id));
    assert_eq!(untested.map(|method| method.id).collect::<Vec<_>>(), [""; 0]);
    assert_eq!(methods::all().count(), 43);
}
