//! Comparing what people type with what the product knows.

/// Text reduced to what matters in a name: no case, no spaces, ё as е, one dash and one "times" sign.
pub fn fold(text: &str) -> String {
    text.chars()
        .flat_map(char::to_lowercase)
        .filter(|letter| !letter.is_whitespace() && !matches!(letter, '\u{200b}' | '\u{feff}' | '\u{ad}'))
        .map(|letter| match letter {
            'ё' => 'е',
            '‐'..='―' | '−' => '-',
            '×' | 'х' => 'x',
            ',' => '.',
            other => other,
        })
        .collect()
}

/// Up to five candidates most like `typed`, best first. A candidate is a value with the names it goes by.
pub fn nearest<T>(typed: &str, candidates: impl IntoIterator<Item = (T, Vec<String>)>) -> Vec<T> {
    // Edit distance is quadratic, and nothing we know has a longer name.
    let typed: String = fold(typed).chars().take(80).collect();
    let likeness = |name: &String| -> f64 {
        let name = fold(name);
        let contained = typed.chars().count() > 2 && (name.contains(&typed) || typed.contains(&name));
        strsim::normalized_damerau_levenshtein(&typed, &name) + if contained { 0.5 } else { 0.0 }
    };
    let mut scored: Vec<(f64, T)> =
        candidates.into_iter().map(|(value, names)| (names.iter().map(likeness).fold(0.0, f64::max), value)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(5).map(|(_, value)| value).collect()
}
