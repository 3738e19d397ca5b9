//! The files of `data/`, compiled in.
//!
//! They ship with the binary and the tests load every one, so a bad file is a bug and panics.

use rust_embed::Embed;
use serde::de::DeserializeOwned;

#[derive(Embed)]
#[folder = "data/"]
struct Files;

/// The text of a file, by its path under `data/`.
pub fn read(path: &str) -> String {
    let file = Files::get(path).unwrap_or_else(|| panic!("data/{path} is missing"));
    String::from_utf8(file.data.into_owned()).unwrap_or_else(|_| panic!("data/{path} is not UTF-8"))
}

pub fn toml<T: DeserializeOwned>(path: &str) -> T {
    toml::from_str(&read(path)).unwrap_or_else(|error| panic!("data/{path}: {error}"))
}

pub fn json<T: DeserializeOwned>(path: &str) -> T {
    serde_json::from_str(&read(path)).unwrap_or_else(|error| panic!("data/{path}: {error}"))
}

/// The paths that start with `prefix`, sorted.
pub fn paths(prefix: &str) -> Vec<String> {
    let mut paths: Vec<String> = Files::iter().filter(|path| path.starts_with(prefix)).map(String::from).collect();
    paths.sort();
    paths
}
