//! What the tests of methods share.

use kilnbook::{
    calc::{Emission, Input, Method, Outcome, Pollutant},
    methods,
    text::Lang,
};
use serde_json::Value;

pub fn run(id: &str, inputs: Value) -> Outcome {
    methods::find(id).unwrap_or_else(|| panic!("no method {id}")).run(&inputs)
}

/// A method's first example with some inputs changed; `null` removes one.
pub fn vary(id: &str, changes: Value) -> Outcome {
    let mut inputs = methods::find(id).unwrap().examples().remove(0);
    inputs.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    run(id, inputs)
}

pub fn examples() -> impl Iterator<Item = (&'static Method, Value)> {
    methods::all().flat_map(|method| method.examples().into_iter().map(move |example| (method, example)))
}

pub fn errors(outcome: &Outcome) -> Vec<String> {
    outcome.errors().map(|error| format!("{}: {}", error.field, Lang::En.text(&error.message))).collect()
}

pub fn error_fields(outcome: &Outcome) -> Vec<&str> {
    outcome.errors().map(|error| error.field.as_str()).collect()
}

pub fn findings(outcome: &Outcome) -> Vec<&str> {
    assert!(outcome.is_ok(), "{:?}", errors(outcome));
    outcome.findings.iter().map(|finding| finding.code.as_ref()).collect()
}

pub fn emission<'a>(outcome: &'a Outcome, code: &str) -> &'a Emission {
    outcome.emission(Pollutant::new(code)).unwrap_or_else(|| panic!("no {code}: {:?}", errors(outcome)))
}

pub fn is_close(actual: f64, expected: f64) -> bool {
    (actual - expected).abs() <= 1e-9 * expected.abs()
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64) {
    assert!(is_close(actual, expected), "{actual} is not {expected}");
}

#[track_caller]
pub fn assert_none(problems: impl IntoIterator<Item = String>) {
    let problems: Vec<String> = problems.into_iter().collect();
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}

/// Inputs with the fields of their lists, at any depth.
pub fn declared(inputs: &[&'static Input]) -> Vec<&'static Input> {
    inputs.iter().flat_map(|input| std::iter::once(*input).chain(declared(input.item_fields()))).collect()
}

/// A place in some inputs where a declared input stands or could stand.
#[derive(Clone, Debug)]
pub struct Slot {
    /// The JSON pointer of the object that holds it.
    parent: String,
    pub input: &'static Input,
}

impl Slot {
    pub fn all(method: &Method, inputs: &Value) -> Vec<Slot> {
        Slot::within(method.inputs(), inputs, "")
    }

    fn within(fields: &[&'static Input], object: &Value, parent: &str) -> Vec<Slot> {
        let mut slots = Vec::new();
        for input in fields {
            slots.push(Slot { parent: parent.to_owned(), input });
            for (index, item) in object[input.name].as_array().into_iter().flatten().enumerate() {
                slots.extend(Slot::within(input.item_fields(), item, &format!("{parent}/{}/{index}", input.name)));
            }
        }
        slots
    }

    pub fn get<'a>(&self, inputs: &'a Value) -> Option<&'a Value> {
        inputs.pointer(&self.parent)?.get(self.input.name)
    }

    /// Does nothing if an earlier change took the slot's list away.
    pub fn set(&self, inputs: &mut Value, value: Value) {
        if let Some(object) = inputs.pointer_mut(&self.parent).and_then(Value::as_object_mut) {
            object.insert(self.input.name.to_owned(), value);
        }
    }
}

/// Everything that a run would show a user, in both languages.
pub fn shown(outcome: &Outcome) -> String {
    let mut text = String::new();
    for lang in Lang::ALL {
        let messages = outcome.errors().map(|error| &error.message);
        text.extend(messages.chain(outcome.findings.iter().map(|finding| &finding.message)).map(|m| lang.text(m)));
        if outcome.is_ok() {
            text.push_str(&outcome.explain().text(lang));
        }
    }
    text
}

/// The first message that a text lacks a translation of.
pub fn untranslated(text: &str) -> Option<String> {
    Some(text.split_once('⟦')?.1.split('⟧').next()?.to_owned())
}
