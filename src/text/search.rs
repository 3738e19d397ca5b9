//! Finding things by a few words, whatever their case or ending.

use super::fold;

/// Nobody types more, and every word is tried against every record.
const MAX_WORDS: usize = 12;
const FILLER: [&str; 10] = ["a", "an", "the", "of", "for", "и", "в", "на", "для", "с"];
const SHORTEST_STEM: usize = 3;
/// Folded, so `х` is `x`. The longest come first.
const ENDINGS: [&str; 30] = [
    "ами", "ями", "ого", "ing", "ов", "ей", "ой", "ый", "ий", "ая", "яя", "ое", "ые", "ие", "ом", "аx", "ыx", "es",
    "а", "я", "ы", "и", "е", "у", "ю", "о", "ь", "й", "s", "e",
];

/// What a user typed into a search box.
#[derive(Clone, Debug, Default)]
pub struct Search {
    stems: Vec<String>,
}

impl Search {
    pub fn new(typed: &str) -> Search {
        let mut words: Vec<String> = words(typed).take(MAX_WORDS).collect();
        if words.iter().any(|word| !FILLER.contains(&word.as_str())) {
            words.retain(|word| !FILLER.contains(&word.as_str()));
        }
        Search { stems: words.iter().map(|word| stem(word).to_owned()).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.stems.is_empty()
    }

    /// How many of the words a text holds.
    pub fn hits(&self, text: &str) -> usize {
        let words: Vec<String> = words(text).collect();
        self.stems.iter().filter(|stem| words.iter().any(|word| holds(word, stem))).count()
    }

    /// Whether a text holds all the words.
    pub fn matches(&self, text: &str) -> bool {
        self.hits(text) == self.stems.len()
    }

    /// Whether every word of a name was typed: "clinker store" names "Clinker".
    pub fn names(&self, name: &str) -> bool {
        words(name).all(|word| self.stems.iter().any(|typed| is_form_of(&word, typed)))
    }
}

/// A letter or two would be found inside almost any word, so they must begin one. "2" finds source 0002.
fn holds(word: &str, stem: &str) -> bool {
    if stem.chars().count() >= SHORTEST_STEM {
        word.contains(stem) || is_form_of(word, stem)
    } else {
        word.starts_with(stem) || word.trim_start_matches('0').starts_with(stem)
    }
}

/// Russian drops a stem's last vowel before an ending: уголь, угля; песок, песка.
fn is_form_of(word: &str, typed_stem: &str) -> bool {
    fn contracted(stem: &str) -> impl Iterator<Item = char> {
        stem.chars().rev().enumerate().filter(|letter| !matches!(letter, (1, 'о' | 'е'))).map(|(_, letter)| letter)
    }
    contracted(stem(word)).eq(contracted(typed_stem))
}

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(fold)
}

fn stem(word: &str) -> &str {
    let mut stems = ENDINGS.iter().filter_map(|ending| word.strip_suffix(ending));
    stems.find(|stem| stem.chars().count() >= SHORTEST_STEM).unwrap_or(word)
}
