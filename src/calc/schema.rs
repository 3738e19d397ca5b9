//! JSON Schema (draft 2020-12) from declarations.

use serde_json::{Value, json};

use super::{Input, Kind, Labels, Method, Values};
use crate::text::Lang;

impl Method {
    pub fn schema(&self, lang: Lang) -> Value {
        let mut schema = json!({
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": self.title(lang),
            "description": self.about(lang),
        });
        merge(&mut schema, object_schema(self.inputs(), self.labels(), lang));
        schema
    }
}

pub fn object_schema(fields: &[&'static Input], labels: Labels, lang: Lang) -> Value {
    let properties: Values =
        fields.iter().map(|input| (input.name.to_owned(), field_schema(input, labels, lang))).collect();
    let mut schema = json!({ "type": "object", "properties": properties, "additionalProperties": false });
    let required: Vec<&str> = fields.iter().filter(|input| input.required).map(|input| input.name).collect();
    if !required.is_empty() {
        schema["required"] = required.into();
    }
    schema
}

fn field_schema(input: &Input, labels: Labels, lang: Lang) -> Value {
    let mut schema = json!({ "title": labels.label(input, lang) });
    let shape = match input.kind {
        Kind::Number | Kind::Reference(_) => number_schema(input),
        Kind::Flag { default } => json!({ "type": "boolean", "default": default }),
        Kind::Keys { .. } | Kind::Rows(_) => choice_schema(input, lang),
        Kind::Text { max_chars } => json!({ "type": "string", "maxLength": max_chars }),
        Kind::Date => json!({ "type": "string", "format": "date" }),
        Kind::Time => json!({ "type": "string", "pattern": "^[0-9]{2}:[0-9]{2}(:[0-9]{2})?$" }),
        Kind::Pollutant => json!({ "type": "string", "examples": ["2902"] }),
        Kind::PerPollutant => json!({ "type": "object", "additionalProperties": number_schema(input) }),
        Kind::Object => json!({ "type": "object" }),
        Kind::List { fields, max_items } => {
            json!({ "type": "array", "maxItems": max_items, "items": object_schema(fields, labels, lang) })
        }
    };
    merge(&mut schema, shape);
    let extras = [
        ("description", labels.help(input, lang).map(Value::from)),
        ("x-unit", Some(input.unit.get(lang)).filter(|unit| !unit.is_empty()).map(Value::from)),
        ("default", input.default.map(Value::from).or(input.default_choice.map(Value::from))),
    ];
    for (key, value) in extras {
        if let Some(value) = value {
            schema[key] = value;
        }
    }
    schema
}

fn number_schema(input: &Input) -> Value {
    let range = input.range;
    let mut schema = json!({ "type": if range.whole { "integer" } else { "number" } });
    schema[if range.min_excluded { "exclusiveMinimum" } else { "minimum" }] = range.min.into();
    schema[if range.max_excluded { "exclusiveMaximum" } else { "maximum" }] = range.max.into();
    if input.detection {
        merge(&mut schema, json!({ "type": ["number", "string"], "pattern": "^<" }));
    }
    schema
}

/// `enum` holds keys and labels, since either is accepted; `x-choices` pairs them.
fn choice_schema(input: &Input, lang: Lang) -> Value {
    let choices = input.choices();
    let mut accepted: Vec<Value> = choices.iter().map(|choice| choice.key.into()).collect();
    let numeric_keys = choices.iter().filter_map(|choice| choice.key.parse::<i64>().ok()).map(Value::from);
    let labels = choices.iter().flat_map(|choice| Lang::ALL.map(|lang| Value::from(choice.label.get(lang))));
    for name in numeric_keys.chain(labels) {
        if !accepted.contains(&name) {
            accepted.push(name);
        }
    }
    let pairs: Values = choices.iter().map(|choice| (choice.key.to_owned(), choice.label.get(lang).into())).collect();
    json!({ "enum": accepted, "x-choices": pairs })
}

fn merge(schema: &mut Value, more: Value) {
    if let (Some(schema), Value::Object(more)) = (schema.as_object_mut(), more) {
        schema.extend(more);
    }
}
