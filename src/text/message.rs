use std::borrow::Cow;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::Localized;

/// Something to tell the user, kept apart from its language until it is shown.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Message {
    pub key: Cow<'static, str>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub args: Vec<(Cow<'static, str>, Arg)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Arg {
    Text(String),
    /// Shown with `Lang::number`.
    Number(f64),
    /// A whole number; it selects plural forms.
    Count(i64),
    Date(NaiveDate),
    Localized(Localized),
    Message(Message),
    /// Shown with commas between.
    List(Vec<Arg>),
}

impl Message {
    pub fn new(key: impl Into<Cow<'static, str>>) -> Message {
        Message { key: key.into(), args: Vec::new() }
    }

    pub fn with(mut self, name: &'static str, value: impl Into<Arg>) -> Message {
        self.args.push((name.into(), value.into()));
        self
    }
}

impl From<&'static str> for Message {
    fn from(key: &'static str) -> Message {
        Message::new(key)
    }
}

macro_rules! arg_from {
    ($($source:ty => |$value:ident| $arg:expr;)*) => {
        $(impl From<$source> for Arg {
            fn from($value: $source) -> Arg {
                $arg
            }
        })*
    };
}

arg_from! {
    String => |text| Arg::Text(text);
    &str => |text| Arg::Text(text.to_owned());
    &String => |text| Arg::Text(text.clone());
    f64 => |number| Arg::Number(number);
    i32 => |count| Arg::Count(count.into());
    u32 => |count| Arg::Count(count.into());
    i64 => |count| Arg::Count(count);
    usize => |count| Arg::Count(count as i64);
    NaiveDate => |date| Arg::Date(date);
    Localized => |text| Arg::Localized(text);
    &Localized => |text| Arg::Localized(text.clone());
    Message => |message| Arg::Message(message);
}

impl<T: Into<Arg>> From<Vec<T>> for Arg {
    fn from(items: Vec<T>) -> Arg {
        Arg::List(items.into_iter().map(Into::into).collect())
    }
}

/// What is wrong with one field. `field` is its path, such as `fuels[0].rate`, or empty for the whole.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FieldError {
    pub field: String,
    pub message: Message,
}

impl FieldError {
    pub fn new(field: impl Into<String>, message: impl Into<Message>) -> FieldError {
        FieldError { field: field.into(), message: message.into() }
    }
}
