//! The difference between two records, as a JSON merge patch: a null clears a field, and a list is replaced whole.

use serde_json::Value;

use crate::calc::Values;

/// `None` where they are the same.
pub fn between(old: &Value, new: &Value) -> Option<Value> {
    match (old, new) {
        _ if old == new => None,
        (Value::Object(old_fields), Value::Object(new_fields)) => {
            let changed = |name: &String| Some((name.clone(), between(&old[name], &new[name])?));
            Some(Value::Object(new_fields.keys().chain(old_fields.keys()).filter_map(changed).collect()))
        }
        _ => Some(new.clone()),
    }
}

pub fn apply(old: &Value, patch: &Value) -> Value {
    let Value::Object(changes) = patch else { return patch.clone() };
    let mut fields: Values = old.as_object().cloned().unwrap_or_default();
    fields.extend(changes.iter().map(|(name, change)| (name.clone(), apply(&old[name], change))));
    fields.retain(|_, value| !value.is_null());
    Value::Object(fields)
}
