//! `kilnbook calc` on distinct by.transfer cases: the real binary, from its start to the last byte of JSON read.

use std::{hint::black_box, process::Command, thread};

use serde_json::{Value, json};

use crate::best_seconds;

const CASES: usize = 20_000;

fn case(index: usize) -> Value {
    let materials = ["limestone", "Клинкер", "sand", "Известь", "coal"];
    let shelters = ["open_4", "open_2", "closed"];
    let inputs = json!({
        "material": materials[index % materials.len()],
        "shelter": shelters[index % shelters.len()],
        "mass_t": 1000.5 + index as f64,
        "peak_kg_20min": 60_000,
        "moisture_pct": (index % 120) as f64 / 10.0,
        "lump_mm": index % 600,
        "drop_m": (index % 90) as f64 / 10.0,
        "wind_m_s": 2.5 + (index % 17) as f64,
        "hours": 4200,
    });
    json!({ "method": "by.transfer", "inputs": inputs })
}

pub fn run() {
    let input = Value::from_iter((0..CASES).map(case)).to_string();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), &input).unwrap();

    let mut printed = Vec::new();
    let seconds = best_seconds(3, || {
        let output = Command::new(env!("CARGO_BIN_EXE_kilnbook")).arg("calc").arg(file.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        printed = output.stdout;
    });
    let answers: Vec<Value> = serde_json::from_slice(&printed).unwrap();
    assert_eq!(answers.iter().filter(|answer| answer["emissions"][0]["t_year"].as_f64() > Some(0.0)).count(), CASES);

    let baseline = best_seconds(3, || {
        black_box(serde_json::from_str::<Value>(&input).unwrap());
        black_box(serde_json::to_vec(&answers).unwrap());
    });
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let megabytes = printed.len() as f64 / 1e6;
    println!("  {CASES} cases in {seconds:.3} s on {cores} cores, {megabytes:.1} MB of answers");
    println!("  {:.0} cases a second", CASES as f64 / seconds);
    println!("  {:.1} times the {baseline:.3} s that only reading and writing that JSON takes", seconds / baseline);
}
