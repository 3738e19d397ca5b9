//! The Fluent files of `data/locales`.

use std::sync::LazyLock;

use fluent_bundle::{FluentArgs, FluentResource, FluentValue, concurrent::FluentBundle};

use super::{Arg, Lang, Message};
use crate::data;

type Bundle = FluentBundle<FluentResource>;

static RUSSIAN: LazyLock<Bundle> = LazyLock::new(|| load(Lang::Ru));
static ENGLISH: LazyLock<Bundle> = LazyLock::new(|| load(Lang::En));

fn load(lang: Lang) -> Bundle {
    let mut bundle = Bundle::new_concurrent(lang.code().parse().into_iter().collect());
    // Isolation marks would end up in spreadsheets and terminals.
    bundle.set_use_isolating(false);
    for path in data::paths(&format!("locales/{}/", lang.code())) {
        let resource =
            FluentResource::try_new(data::read(&path)).unwrap_or_else(|(_, errors)| panic!("data/{path}: {errors:?}"));
        bundle.add_resource(resource).unwrap_or_else(|errors| panic!("data/{path}: {errors:?}"));
    }
    bundle
}

impl Lang {
    fn bundle(self) -> &'static Bundle {
        match self {
            Lang::Ru => &RUSSIAN,
            Lang::En => &ENGLISH,
        }
    }

    pub fn has(self, key: &str) -> bool {
        self.bundle().has_message(key)
    }

    /// A message with no arguments. A missing one shows as `⟦key⟧`, which the tests look for.
    pub fn t(self, key: &str) -> String {
        self.format(key, None)
    }

    /// A message with one argument, for templates.
    pub fn t_with(self, key: &str, name: &'static str, value: impl Into<Arg>) -> String {
        self.text(&Message::new(key.to_owned()).with(name, value))
    }

    pub fn text(self, message: &Message) -> String {
        let mut args = FluentArgs::new();
        for (name, arg) in &message.args {
            match arg {
                Arg::Count(count) => args.set(name.as_ref(), FluentValue::from(*count)),
                other => args.set(name.as_ref(), self.arg(other)),
            }
        }
        self.format(&message.key, Some(&args))
    }

    /// An attribute of a message, such as `.help`.
    pub fn attribute(self, key: &str, attribute: &str) -> Option<String> {
        let bundle = self.bundle();
        let pattern = bundle.get_message(key)?.get_attribute(attribute)?.value();
        Some(bundle.format_pattern(pattern, None, &mut Vec::new()).into_owned())
    }

    pub fn arg(self, arg: &Arg) -> String {
        match arg {
            Arg::Text(text) => text.clone(),
            Arg::Number(number) => self.number(*number),
            Arg::Count(count) => count.to_string(),
            Arg::Date(date) => self.date(*date),
            Arg::Localized(text) => text.get(self).to_owned(),
            Arg::Message(message) => self.text(message),
            Arg::List(items) => items.iter().map(|item| self.arg(item)).collect::<Vec<_>>().join(", "),
        }
    }

    fn format(self, key: &str, args: Option<&FluentArgs<'_>>) -> String {
        let bundle = self.bundle();
        let mut errors = Vec::new();
        let pattern = bundle.get_message(key).and_then(|message| message.value());
        match pattern.map(|pattern| bundle.format_pattern(pattern, args, &mut errors)) {
            Some(text) if errors.is_empty() => text.into_owned(),
            _ => format!("⟦{key}⟧"),
        }
    }
}
