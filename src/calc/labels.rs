use super::Input;
use crate::text::{Lang, Message};

/// Finds the Fluent messages of a method or record, from the most particular to the most shared:
/// for `by.vent`, `by-vent-input-hours`, then `by-input-hours`, then `calc-input-hours`.
#[derive(Clone, Copy, Debug)]
pub struct Labels(pub &'static str);

impl Labels {
    /// `kind` is `input`, `item`, `step`, `note`, `finding` or `error`.
    pub fn key(self, kind: &str, name: &str) -> String {
        let (family, own) = self.0.split_once('.').unwrap_or((self.0, ""));
        let mut key = String::with_capacity(64);
        for prefix in [&[family, own][..], &[family], &["calc"]] {
            key.clear();
            for part in prefix.iter().chain(&[kind]) {
                key.push_str(part);
                key.push('-');
            }
            key.push_str(name);
            if Lang::En.has(&key) {
                break;
            }
        }
        key
    }

    pub fn message(self, kind: &str, name: &str) -> Message {
        Message::new(self.key(kind, name))
    }

    /// The key of the method's or record's own title.
    pub fn title_key(self) -> String {
        self.0.replace('.', "-")
    }

    pub fn input(self, input: &Input) -> Message {
        self.message("input", input.label_name())
    }

    pub fn label(self, input: &Input, lang: Lang) -> String {
        lang.t(&self.key("input", input.label_name()))
    }

    pub fn help(self, input: &Input, lang: Lang) -> Option<String> {
        lang.attribute(&self.key("input", input.label_name()), "help")
    }

    /// What one element of a list is called: "Fuel", "Test".
    pub fn item(self, list: &Input) -> Message {
        self.message("item", list.label_name())
    }
}
