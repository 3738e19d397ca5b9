//! The ids that an imported enterprise gets, and putting them into the JSON that some columns hold.

use std::collections::HashMap;

use serde_json::Value;

use super::schema::table_of;
use crate::inventory::RecordKind;

/// No stored row has an id this large. Scenarios number their imagined records from here.
const BEYOND_STORED: i64 = 900_000_000_000;

/// For each table, the new id of each old one. They keep their order.
#[derive(Default)]
pub struct Ids(pub HashMap<String, HashMap<i64, i64>>);

impl Ids {
    /// An id that the file has no row for, such as a deleted year's in the audit trail, becomes negative:
    /// it must never come to mean a row of some other enterprise.
    pub fn get(&self, table: &str, old: i64) -> i64 {
        self.0.get(table).and_then(|ids| ids.get(&old)).copied().unwrap_or(-old.saturating_abs())
    }

    /// For a column of JSON. `kind` is the row's, in the audit trail.
    pub fn in_json(&self, table: &str, column: &str, kind: &str, json: &mut Value) {
        match (table, column) {
            ("audit", _) => self.record(kind, json),
            ("revisions", _) => self.snapshot(json),
            ("scenarios", _) => items(Some(json)).for_each(|step| self.change(step)),
            _ => {
                self.field(json, "only", "sources");
                self.field(json, "import", "imports");
                items(json.get_mut("changes")).for_each(|change| self.change(change));
                items(json.get_mut("loads")).for_each(|load| self.field(load, "source", "sources"));
            }
        }
    }

    /// An id, or an array of them.
    fn field(&self, object: &mut Value, name: &str, table: &str) {
        let renumber = |value: &mut Value| {
            if let Some(old) = value.as_i64().filter(|old| *old < BEYOND_STORED) {
                *value = self.get(table, old).into();
            }
        };
        match object.get_mut(name) {
            Some(Value::Array(ids)) => ids.iter_mut().for_each(renumber),
            Some(id) => renumber(id),
            None => {}
        }
    }

    fn keys(&self, object: Option<&mut Value>, table: &str) {
        if let Some(Value::Object(by_id)) = object {
            let renumbered = |key: String| key.parse().map_or(key.clone(), |old| self.get(table, old).to_string());
            *by_id = std::mem::take(by_id).into_iter().map(|(key, value)| (renumbered(key), value)).collect();
        }
    }

    fn record(&self, kind: &str, data: &mut Value) {
        let Some(kind) = RecordKind::named(kind) else { return };
        kind.references().into_iter().for_each(|(input, target)| self.field(data, input.name, &table_of(target.name)));
        kind.identity_references().into_iter().for_each(|(input, _)| self.field(data, input.name, "identities"));
    }

    /// A step of a scenario, or a record that an import changed.
    fn change(&self, change: &mut Value) {
        let kind = change["kind"].as_str().unwrap_or_default().to_owned();
        self.field(change, "id", &table_of(&kind));
        self.field(change, "source", "sources");
        for name in ["data", "patch", "old", "new"] {
            change.get_mut(name).into_iter().for_each(|data| self.record(&kind, data));
        }
    }

    /// An `Inventory`. No figure changes.
    fn snapshot(&self, snapshot: &mut Value) {
        if let Some(data) = snapshot.get_mut("data") {
            data.get_mut("enterprise").into_iter().for_each(|enterprise| self.field(enterprise, "id", "enterprises"));
            data.get_mut("head").into_iter().for_each(|head| self.field(head, "id", "years"));
            self.keys(data.get_mut("archives"), "sources");
            for (kind, table) in RecordKind::all().map(|kind| (kind.name, table_of(kind.name))) {
                for row in items(data.get_mut(&table)) {
                    self.field(row, "id", &table);
                    self.field(row, "identity", "identities");
                    row.get_mut("data").into_iter().for_each(|data| self.record(kind, data));
                }
            }
        }
        snapshot.get_mut("results").into_iter().for_each(|results| self.results(results));
    }

    /// An approved year has no incomplete processes, so its totals name none.
    fn results(&self, results: &mut Value) {
        for source in items(results.get_mut("sources")) {
            self.field(source, "id", "sources");
            self.field(source, "processes", "processes");
        }
        self.keys(results.get_mut("processes"), "processes");
        for process in
            results.get_mut("processes").and_then(Value::as_object_mut).into_iter().flat_map(|all| all.values_mut())
        {
            self.field(process, "id", "processes");
            for from in items(process.get_mut("supplied")).filter_map(|supplied| supplied.get_mut("from")) {
                ["hours", "fuels", "cleaners", "kiln", "process"]
                    .iter()
                    .for_each(|name| self.field(from, name, "processes"));
                ["campaigns", "archive"].iter().for_each(|name| self.field(from, name, "sources"));
            }
        }
        for list in ["compliance", "other_stacks"] {
            items(results.get_mut(list)).for_each(|stack| self.stack(stack));
        }
    }

    fn stack(&self, stack: &mut Value) {
        self.field(stack, "source", "sources");
        ["kilns", "without_fuel", "without_data"].iter().for_each(|name| self.field(stack, name, "processes"));
        let tests = items(stack.get_mut("keys")).filter_map(|key| key.pointer_mut("/found_in/test"));
        tests.for_each(|test| self.field(test, "campaign", "campaigns"));
    }
}

/// Whether a column holds JSON with ids in it.
pub fn holds_ids(table: &str, column: &str) -> bool {
    matches!(
        (table, column),
        ("audit", "old" | "new")
            | ("revisions", "snapshot")
            | ("scenarios", "steps")
            | ("imports", "choices" | "outcome")
    )
}

fn items(array: Option<&mut Value>) -> impl Iterator<Item = &mut Value> {
    array.and_then(Value::as_array_mut).into_iter().flatten()
}
