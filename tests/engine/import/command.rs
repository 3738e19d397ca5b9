//! `check-file`.

use std::{
    io::Write,
    process::{Command, Stdio},
};

use super::*;

fn check_file(file: &str, flags: &[&str]) -> (Option<i32>, Value) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kilnbook"));
    command.args(["check-file", "--kind", "readings", "-"]).args(flags);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(file.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code(), serde_json::from_slice(&output.stdout).unwrap())
}

#[test]
fn each_question_comes_with_the_flags_that_answer_it() {
    let file = "Время;Статус;CO (O2=10%);Пыль привед.\n01/02/2025 10:00;7;125;1.500\n";
    let (code, refused) = check_file(file, &["--lang", "ru"]);
    let problems = refused["problems"].as_array().unwrap();
    assert_eq!((code, problems.len()), (Some(1), 4), "{problems:?}");
    assert_eq!((&problems[0]["row"], &problems[0]["column"]), (&1.into(), &"CO (O2=10%)".into()));
    assert!(problems[0]["message"].as_str().unwrap().contains("единица"));
    let flags: Vec<&str> = problems.iter().map(|problem| problem["answers"][0]["flags"][0].as_str().unwrap()).collect();
    let (code, accepted) = check_file(file, &flags);
    assert_eq!(code, Some(0), "{accepted}");
    let row = serde_json::json!({"time": "2025-02-01T10:00:00", "status": "ok", "dust_mg_nm3": 1500.0, "co_ppm": 100.0, "corrected": true});
    assert_eq!(accepted["rows"][0], row);
}
