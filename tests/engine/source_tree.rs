//! Rules about the source itself: the order of modules, and translations that are complete.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use kilnbook::{data, text::Lang};

/// Each uses only those before it.
const MODULES: [&str; 10] =
    ["data", "text", "calc", "methods", "norms", "inventory", "store", "exchange", "web", "cli"];

/// The path and text of every file under a directory of the project.
fn files(directory: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut found = Vec::new();
    for entry in fs::read_dir(root.join(directory)).unwrap() {
        let path = format!("{directory}/{}", entry.unwrap().file_name().to_string_lossy());
        if root.join(&path).is_dir() {
            found.extend(files(&path));
        } else {
            found.push((path.clone(), fs::read_to_string(root.join(path)).unwrap()));
        }
    }
    found
}

fn leading_word(text: &str) -> &str {
    text.trim_start().split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap_or_default()
}

/// The top-level modules named after `crate::`, also in `crate::{a::b, c}`.
fn modules_used(source: &str) -> BTreeSet<&str> {
    let mut used = BTreeSet::new();
    for path in source.split("crate::").skip(1) {
        used.insert(leading_word(path));
        let mut depth = 0;
        for (at, sign) in path.char_indices() {
            depth += i32::from(sign == '{') - i32::from(sign == '}');
            match (depth, sign) {
                (..=0, _) => break,
                (1, '{' | ',') => drop(used.insert(leading_word(&path[at + 1..]))),
                _ => {}
            }
        }
    }
    used
}

#[test]
fn modules_use_only_those_before_them() {
    let sample = modules_used("use crate::{web::{A, cli}, store}; crate::text::t(norms, calc)");
    assert_eq!(sample, ["", "store", "text", "web"].into());

    let rank = |module: &str| MODULES.iter().position(|known| *known == module);
    for (path, source) in
        files("src").iter().filter(|(path, _)| !["src/lib.rs", "src/main.rs"].contains(&path.as_str()))
    {
        let own = rank(leading_word(&path["src/".len()..])).unwrap_or_else(|| panic!("{path} is in no known module"));
        for used in modules_used(source) {
            assert!(rank(used).is_none_or(|used| used <= own), "{path} uses {used}");
        }
        for mark in ["async fn", "std::fs", "tokio::"] {
            assert!(Some(own) >= rank("store") || !source.contains(mark), "{path} has {mark}");
        }
        assert!(Some(own) == rank("store") || !source.contains("sqlx::query"), "{path} has SQL");
    }
}

/// Every `key` and `key.attribute` of a language, with the variables that it uses.
fn messages(lang: Lang) -> BTreeMap<String, BTreeSet<String>> {
    let mut messages: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for path in data::paths(&format!("locales/{}/", lang.code())) {
        let (mut key, mut current) = (String::new(), String::new());
        for line in data::read(&path).lines().filter(|line| !line.starts_with('#') && !line.trim().is_empty()) {
            match line.split_once('=').map(|(name, _)| name.trim_end()) {
                Some(name) if !name.starts_with(' ') => (key, current) = (name.to_owned(), name.to_owned()),
                Some(name) if name.trim_start().starts_with('.') => current = format!("{key}{}", name.trim_start()),
                _ => {}
            }
            let variables = line.split('$').skip(1).map(|rest| leading_word(rest).to_owned());
            messages.entry(current.clone()).or_default().extend(variables);
        }
    }
    messages
}

#[test]
fn both_languages_have_the_same_messages_and_variables() {
    let [russian, english] = Lang::ALL.map(|lang| messages(lang).into_iter().collect::<BTreeSet<_>>());
    assert!(english.contains(&("account-name-length".to_owned(), ["max".to_owned()].into())));
    let differing: Vec<_> = russian.symmetric_difference(&english).collect();
    assert!(differing.is_empty(), "{differing:?}");
}

/// A literal is a key if a translating function takes it, or if it is Rust's and is spelt like the keys of some feature.
#[test]
fn every_key_in_the_source_has_a_message() {
    let keys: Vec<String> = messages(Lang::En).into_keys().collect();
    let features: BTreeSet<&str> = keys.iter().filter_map(|key| Some(key.split_once('-')?.0)).collect();
    let (mut checked, mut missing) = (0, Vec::new());
    for (path, source) in [files("src"), files("templates")].concat() {
        let pieces: Vec<&str> = source.split('"').collect();
        for pair in pieces.windows(2) {
            let (before, literal) = (pair[0].trim_end(), pair[1]);
            if !literal.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)) {
                continue;
            }
            let is_translated = [".t(", ".t_with(", "Message::new("].iter().any(|call| before.ends_with(call));
            let is_spelt_so =
                path.ends_with(".rs") && literal.split_once('-').is_some_and(|(feature, _)| features.contains(feature));
            let is_prefix = || {
                !is_translated && keys.iter().any(|key| key.starts_with(&format!("{}-", literal.trim_end_matches('-'))))
            };
            let is_address = kilnbook::inventory::RecordKind::at_path(literal).is_some();
            if is_translated || (is_spelt_so && !is_address) {
                checked += 1;
                if !Lang::En.has(literal) && !is_prefix() {
                    missing.push(format!("{path}: {literal}"));
                }
            }
        }
    }
    assert!(checked > 100 && missing.is_empty(), "{missing:#?}");
}
