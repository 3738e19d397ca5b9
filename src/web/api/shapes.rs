//! Shapes that several replies share.

use serde_json::{Value, json};

pub fn emission() -> Value {
    json!({ "pollutant": "string", "g_s": "number?", "t_year": "number", "generated_t": "number", "captured_t": "number", "burst": "boolean" })
}

pub fn total() -> Value {
    json!({ "pollutant": "string", "g_s": "number?", "t_year": "number", "burst_g_s": "number?", "generated_t": "number", "captured_t": "number" })
}

pub fn finding() -> Value {
    json!({ "code": "string", "severity": "note|warning", "field?": "string", "message": "string" })
}

pub fn step() -> Value {
    json!({
        "name": "string", "label": "string", "symbol": "string", "value": "number", "unit": "string", "source": "string",
        "standing?": "printed|rebuilt|added", "formula?": "string", "substituted?": "string", "pollutant?": "string",
        "place?": "string", "notes?": ["string"],
    })
}

/// As `inventory::process_json` gives it.
pub fn process() -> Value {
    json!({
        "id": "integer", "identity": "integer", "version": "integer", "name": "string", "parent_id": "integer?",
        "exclusive_group": "string?", "method": "string", "inputs": "object", "emissions": [emission()],
        "basis": { "*": "archive|campaigns|design" },
        "values": { "*": "number" }, "findings": [finding()], "errors": [{ "field": "string", "message": "string" }],
    })
}
