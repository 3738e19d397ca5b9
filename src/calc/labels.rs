use super::Input;
use crate::text::{Lang, Message};

/// Finds the Fluent messages of a method or record, from the most particular to the most shared:
/// for `by.vent`, `by-vent-input-hours`, then `by-input-hours`, then `calc-input-hours`.
/// `record.fuel+by` also looks among the messages of `by`, whose inputs that record borrows.
#[derive(Clone, Copy, Debug)]
pub struct Labels(pub &'static str);

impl Labels {
    /// `kind` is `input`, `item`, `step`, `note`, `finding` or `error`.
    pub fn key(self, kind: &str, name: &str) -> String {
        let (id, borrowed) = self.0.split_once('+').unwrap_or((self.0, "calc"));
        let (family, own) = id.split_once('.').unwrap_or((id, ""));
        let mut key = String::with_capacity(64);
        for prefix in [&[family, own][..], &[family], &[borrowed], &["calc"]] {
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
        self.0.split('+').next().unwrap_or_default().replace('.', "-")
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
