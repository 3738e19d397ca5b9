//! What a route of the API takes and gives. The router and the OpenAPI document are both made from it.

use axum::http::Method;
use serde_json::{Value, json};

use crate::{calc::Values, inventory::RecordKind};

/// Bodies and replies are written as shapes; see [`schema`].
#[derive(Clone)]
pub struct Operation {
    pub method: Method,
    pub path: &'static str,
    pub summary: String,
    pub about: &'static str,
    /// The shapes of the path's parameters that are not integers.
    pub in_path: Vec<(&'static str, Value)>,
    /// Name, shape and description. A name ending in `?` is optional.
    pub query: Vec<(&'static str, Value, &'static str)>,
    /// By media type.
    pub body: Vec<(&'static str, Value)>,
    pub status: u16,
    pub reply: Option<(&'static str, Value)>,
    pub paged: bool,
    /// For a path with `{kind}`: what it is for one kind of record.
    pub of_kind: Option<fn(Operation, &'static RecordKind) -> Operation>,
    /// In bytes, where a body may be larger than usual.
    pub body_limit: Option<usize>,
}

const JSON: &str = "application/json";

impl Operation {
    fn new(method: Method, path: &'static str, summary: &str) -> Operation {
        Operation {
            method,
            path,
            summary: summary.to_owned(),
            about: "",
            in_path: Vec::new(),
            query: Vec::new(),
            body: Vec::new(),
            status: 204,
            reply: None,
            paged: false,
            of_kind: None,
            body_limit: None,
        }
    }

    pub fn get(path: &'static str, summary: &str) -> Operation {
        Operation::new(Method::GET, path, summary)
    }

    pub fn post(path: &'static str, summary: &str) -> Operation {
        Operation::new(Method::POST, path, summary)
    }

    pub fn put(path: &'static str, summary: &str) -> Operation {
        Operation::new(Method::PUT, path, summary)
    }

    pub fn delete(path: &'static str, summary: &str) -> Operation {
        Operation::new(Method::DELETE, path, summary)
    }

    pub fn about(self, about: &'static str) -> Operation {
        Operation { about, ..self }
    }

    /// A parameter of the path is an integer unless it is declared so.
    pub fn path_param(mut self, name: &'static str, shape: impl Into<Value>) -> Operation {
        self.in_path.push((name, shape.into()));
        self
    }

    pub fn query(mut self, name: &'static str, shape: impl Into<Value>, about: &'static str) -> Operation {
        self.query.push((name, shape.into(), about));
        self
    }

    pub fn body(mut self, shape: Value) -> Operation {
        self.body.push((JSON, shape));
        self
    }

    /// The body is a file of up to `limit` bytes.
    pub fn file_body(mut self, media_type: &'static str, limit: usize) -> Operation {
        self.body.push((media_type, json!("binary")));
        Operation { body_limit: Some(limit), ..self }
    }

    /// Without this or its like, the reply is 204 with no body.
    pub fn reply(self, shape: Value) -> Operation {
        Operation { status: 200, reply: Some((JSON, shape)), ..self }
    }

    pub fn created(self, shape: Value) -> Operation {
        Operation { status: 201, ..self.reply(shape) }
    }

    /// The reply is a list of `item`, and the handler takes a `Page`.
    pub fn list_of(self, item: Value) -> Operation {
        Operation { paged: true, ..self.reply(json!([item])) }
    }

    pub fn file(self, media_type: &'static str) -> Operation {
        Operation { status: 200, reply: Some((media_type, json!("binary"))), ..self }
    }

    pub fn for_each_kind(self, of_kind: fn(Operation, &'static RecordKind) -> Operation) -> Operation {
        Operation { of_kind: Some(of_kind), ..self }
    }
}

/// Turns a shape into JSON Schema. A shape looks like the value that it describes:
///
/// - `"integer"`, `"number"`, `"string"`, `"boolean"`, `"object"`, `"date"`, `"date-time"`, `"binary"`, `"any"`,
///   or words to choose from, `"draft|approved"`. A `?` at the end allows null.
/// - `[item]`, and `{"name": shape, "optional?": shape}`. `{"*": shape}` has any names. `{"?": shape}` allows null.
/// - `{"$": schema}` is JSON Schema already.
pub fn schema(shape: &Value) -> Value {
    match shape {
        Value::String(word) => match word.strip_suffix('?') {
            Some(word) => nullable(schema(&word.into())),
            None if word == "any" => json!({}),
            None if word.contains('|') => json!({ "type": "string", "enum": word.split('|').collect::<Vec<_>>() }),
            None if ["date", "date-time", "binary"].contains(&word.as_str()) => {
                json!({ "type": "string", "format": word })
            }
            None => json!({ "type": word }),
        },
        Value::Array(items) => json!({ "type": "array", "items": items.first().map_or(json!({}), schema) }),
        Value::Object(fields) => match fields.iter().next().map(|(name, inner)| (name.as_str(), inner)) {
            Some(("$", given)) => given.clone(),
            Some(("?", inner)) => nullable(schema(inner)),
            Some(("*", inner)) => json!({ "type": "object", "additionalProperties": schema(inner) }),
            _ => {
                let property =
                    |(name, shape): (&String, &Value)| (name.trim_end_matches('?').to_owned(), schema(shape));
                let required: Vec<&String> = fields.keys().filter(|name| !name.ends_with('?')).collect();
                json!({ "type": "object", "properties": fields.iter().map(property).collect::<Values>(), "required": required })
            }
        },
        _ => json!({}),
    }
}

fn nullable(mut schema: Value) -> Value {
    if let Some(Value::Array(words)) = schema.get_mut("enum") {
        words.push(Value::Null);
    }
    if let Some(kind) = schema.get_mut("type") {
        *kind = json!([kind.clone(), "null"]);
    }
    schema
}
