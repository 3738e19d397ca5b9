//! What the form of a new record starts with.

use serde_json::Value;

use super::as_typed;
use crate::{
    inventory::{Fuel, Id, RecordKind, Source, SourceKind, YearData, to_json},
    methods,
    text::Lang,
    web::Posted,
};

/// `typed` holds the fields named in the address's query.
pub fn fill(kind: &RecordKind, mut typed: Value, query: &Posted, year: &YearData, lang: Lang) -> Value {
    let mut preset = |name: &str, value: String| {
        if typed[name].is_null() {
            typed[name] = value.into();
        }
    };
    match kind.name {
        "source" => {
            let kind = if query.text("kind") == "fugitive" { SourceKind::Fugitive } else { SourceKind::Stack };
            preset("number", Source::next_number(kind, year));
        }
        "process" => {
            preset("name", methods::find(query.text("method")).map(|method| method.title(lang)).unwrap_or_default())
        }
        "cleaner" => {
            let stages = year.cleaners_of(Id::new(query.text("process_id").parse().unwrap_or_default()));
            preset("stage", stages.last().map_or(1, |last| last.stage + 1).to_string());
        }
        "fuel" => {
            if let Some(starter) = Fuel::starters().iter().find(|starter| starter.key == query.text("starter")) {
                return as_typed(kind, &to_json(&starter.fuel(lang)), lang);
            }
        }
        _ => {}
    }
    typed
}
