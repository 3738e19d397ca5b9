//! Changing some of a process's inputs, for clients that see them fully resolved.

use serde_json::Value;

use super::{Process, Resolver, Row, YearData};
use crate::{
    calc::{Values, bind},
    text::FieldError,
};

/// Equal as figures: 5 is 5.0, and the order of an object's fields does not matter.
pub fn same_value(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a.as_f64() == b.as_f64(),
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same_value(a, b)),
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(name, a)| b.get(name).is_some_and(|b| same_value(a, b)))
        }
        _ => a == b,
    }
}

/// The process with the inputs named in `patch` changed; a blank removes one. A value that a record supplies
/// anyway is not kept on the process, where it would stop following that record.
pub fn patched(year: &YearData, process: &Row<Process>, patch: &Values) -> Result<Process, Vec<FieldError>> {
    let fields = process.method().map_or(&[][..], |method| method.inputs());
    let bound = bind(fields, &Value::Object(patch.clone()));
    if !bound.errors.is_empty() {
        return Err(bound.errors);
    }
    let resolver = Resolver::new(year);
    let is_in =
        |inputs: &Values, name: &str, value: &Value| inputs.get(name).is_some_and(|known| same_value(known, value));
    let before = resolver.result(process);
    let mut changed = process.data.clone();
    changed.inputs.retain(|name, _| bound.values.contains_key(name) || !patch.contains_key(name));
    let news: Vec<_> = bound.values.iter().filter(|(name, value)| !is_in(&before.inputs, name, value)).collect();
    changed.inputs.extend(news.iter().map(|(name, value)| ((*name).clone(), (*value).clone())));
    for (name, value) in news {
        let mut without = changed.clone();
        without.inputs.shift_remove(name);
        if resolver.draft(Some(process.id), &without).is_some_and(|result| is_in(&result.inputs, name, value)) {
            changed = without;
        }
    }
    Ok(changed)
}
