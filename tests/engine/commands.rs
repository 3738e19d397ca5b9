//! `calc`, `norms` and `methods`, run as the real binary.

use std::{
    io::{Seek, Write},
    process::{Command, Output},
};

use kilnbook::methods;
use serde_json::{Value, json};

use crate::method_cases::cases;

fn kilnbook(args: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_ref()).unwrap();
    stdin.rewind().unwrap();
    Command::new(env!("CARGO_BIN_EXE_kilnbook")).args(args).stdin(stdin).output().unwrap()
}

fn answer(command: &str, input: impl AsRef<[u8]>) -> (Option<i32>, Value) {
    let output = kilnbook(&[command, "-"], input);
    (output.status.code(), serde_json::from_slice(&output.stdout).unwrap())
}

fn printed(args: &[&str], input: &str) -> String {
    String::from_utf8(kilnbook(args, input).stdout).unwrap()
}

fn first_field(answer: &Value) -> Option<&str> {
    answer["error"]["fields"][0]["field"].as_str()
}

fn vent(hours: usize) -> Value {
    json!({ "method": "by.vent", "inputs": { "dust_mg_m3": 10, "flow_m3_h": 3600, "hours": hours, "material": "Известь" } })
}

#[test]
fn calc_answers_one_case_with_one_object() {
    let (status, answer) = answer("calc", cases("printed")[0].to_string());
    assert_eq!((status, &answer["method"]), (Some(0), &json!("by.flue_gas")));
    assert_eq!(answer["values"]["v10"].as_f64().unwrap().round(), 539_342.0);
    assert!(answer["steps"].as_array().unwrap().iter().any(|step| step["label"] == "Theoretical air"));
    assert_eq!((&answer["emissions"], &answer["findings"][0]["code"]), (&json!([]), &json!("composition")));
}

#[test]
fn a_bad_case_does_not_stop_the_others() {
    let bad =
        r#"7, {"method":"by.vnet"}, {"method":"by.vent","inputs":[]}, {"method":"by.vent","inputs":{"hours":1e999}}"#;
    let (status, answers) = answer("calc", format!("[{bad}, {}, {}]", vent(9000), vent(1000)));
    let fields: Vec<Option<&str>> = answers.as_array().unwrap().iter().map(first_field).collect();
    assert_eq!(fields, [Some(""), Some("method"), Some("inputs"), Some(""), Some("hours"), None]);
    assert_eq!((status, &answers[5]["emissions"][0]["pollutant"]), (Some(1), &json!("0128")));
}

#[test]
fn a_long_array_keeps_its_order() {
    let (status, answers) = answer("calc", Value::from_iter((1..=2500).map(vent)).to_string());
    let hours = |answer: &Value| (answer["emissions"][0]["t_year"].as_f64().unwrap() / 36e-6).round() as usize;
    assert!(status == Some(0) && answers.as_array().unwrap().iter().map(hours).eq(1..=2500));
    assert_eq!(answer("calc", "[]"), (Some(0), json!([])));
}

#[test]
fn a_file_reads_the_same_however_windows_saved_it() {
    let text = format!("[{}]\r\n", vent(1000));
    let with_mark = format!("\u{feff}{text}");
    let clean = answer("calc", &text);
    assert_eq!(clean.0, Some(0));
    for bytes in [
        with_mark.clone().into_bytes(),
        with_mark.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        with_mark.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1251.encode(&text).0.into_owned(),
    ] {
        assert_eq!(answer("calc", bytes), clean);
    }
}

#[test]
fn an_unusable_file_is_refused_with_the_reason() {
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(129 << 20).unwrap();
    for (file, input, reason) in [
        ("-", "[{},\n{]", "line 2"),
        ("-", "", "not valid"),
        ("no-such-file.json", "", "no-such-file.json"),
        (huge.path().to_str().unwrap(), "", "128 MB"),
    ] {
        let output = kilnbook(&["calc", file], input);
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains(reason), "{reason}");
        assert_eq!(first_field(&serde_json::from_slice(&output.stdout).unwrap()), Some(""));
    }
}

#[test]
fn explain_prints_the_working_in_either_language() {
    let case = vent(1000).to_string();
    let english = printed(&["calc", "--explain", "-"], &case);
    assert!(english.contains("formula (20)") && english.contains("0.01 g/s; 0.036 t/year"), "{english}");
    assert!(printed(&["calc", "--explain", "--lang", "ru", "-"], &case).contains("0,01 г/с; 0,036 т/год"));
}

#[test]
fn norms_gives_every_case_its_limits() {
    let cases = cases("norms");
    let (status, answers) = answer("norms", json!(cases).to_string());
    assert_eq!((status, answers.as_array().unwrap().len()), (Some(0), cases.len()));
    let limits = |of: &Value| -> std::collections::BTreeMap<String, f64> {
        serde_json::from_value(of["limits"].clone()).unwrap()
    };
    for (case, answer) in cases.iter().zip(answers.as_array().unwrap()) {
        assert_eq!(limits(answer), limits(case));
    }
    assert_eq!(answers[0]["table"], "В.3");

    let mut faulty = cases[0].clone();
    faulty["kilns"][0]["capacity_t_day"] = "много".into();
    let (status, refusal) = answer("norms", faulty.to_string());
    assert_eq!((status, first_field(&refusal)), (Some(1), Some("kilns[0].capacity_t_day")));
}

#[test]
fn methods_lists_all_and_describes_one() {
    let listed = printed(&["methods"], "");
    assert!(listed.lines().map(|line| line.split(' ').next().unwrap()).eq(methods::all().map(|method| method.id)));
    let schema: Value = serde_json::from_str(&printed(&["methods", "by.dump"], "")).unwrap();
    assert_eq!(schema["properties"]["wet_days"]["default"], 150.0);
    let unknown = kilnbook(&["methods", "by.dupm"], "");
    assert!(!unknown.status.success() && String::from_utf8_lossy(&unknown.stderr).contains("by.dump"));
}
