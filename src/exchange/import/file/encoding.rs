//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{
    Encoding, IBM866, ISO_8859_5, KOI8_R, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252, X_MAC_CYRILLIC,
};

use crate::{
    exchange::import::{Kind, Report, report::about, vocabulary::UNITS, words::words},
    text::Message,
};

const CODE_PAGES: [&Encoding; 6] = [WINDOWS_1251, IBM866, KOI8_R, ISO_8859_5, X_MAC_CYRILLIC, WINDOWS_1252];

pub fn decode<'a>(bytes: &'a [u8], label: Option<&str>, report: &mut Report) -> Result<Cow<'a, str>, Message> {
    let (encoding, body) = match (Encoding::for_bom(bytes), label) {
        (Some((encoding, mark)), _) => (encoding, &bytes[mark..]),
        (None, Some(label)) => {
            (Encoding::for_label(label.as_bytes()).ok_or_else(|| about("import-unknown-encoding", label))?, bytes)
        }
        (None, None) => (detect(bytes), bytes),
    };
    let (text, has_bad_bytes) = encoding.decode_without_bom_handling(body);
    if is_binary(&text) {
        return Err("import-not-a-table".into());
    }
    report.encoding = Some(encoding.name().to_owned());
    if has_bad_bytes {
        report.notice(None, None, about("import-bad-bytes", encoding.name()));
    }
    Ok(text)
}

fn is_binary(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(4096)];
    let controls = start.iter().filter(|byte| matches!(byte, 1..=8 | 14..=25 | 28..=31)).count();
    let zeros = start.iter().filter(|byte| **byte == 0).count();
    text.starts_with("%PDF") || text.starts_with("{\\rtf") || controls * 50 > start.len() || zeros * 3 > start.len()
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(4096)];
    // In UTF-16 every other byte of Latin or Cyrillic text is 0 or 4.
    let high_bytes = |first| start.iter().skip(first).step_by(2).filter(|byte| matches!(byte, 0 | 4)).count();
    if high_bytes(1) * 4 > start.len() {
        return UTF_16LE;
    }
    if high_bytes(0) * 4 > start.len() {
        return UTF_16BE;
    }
    if str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let lines = bytes.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.take(60).flat_map(|line| line.iter().take(1000).chain(b"\n")).copied().collect();
    let (good, bad) = sample.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (good + chunk.valid().chars().filter(|letter| !letter.is_ascii()).count(), bad + chunk.invalid().len())
    });
    if good > bad * 2 {
        return UTF_8;
    }
    let likeliest = CODE_PAGES.into_iter().rev().max_by_key(|page| sense(&page.decode_without_bom_handling(&sample).0));
    likeliest.unwrap_or(WINDOWS_1251)
}

/// How much a decoding looks like one of our files. A header is often the only text, which is too little for
/// letter statistics alone, so the words that we know count most.
fn sense(text: &str) -> i64 {
    let mut previous = ' ';
    let mut score = 0;
    for letter in text.chars() {
        let lower = letter.to_lowercase().next().unwrap_or(letter);
        score += match lower {
            'a'..='z' if matches!(previous, 'А'..='я') => -2,
            _ if letter.is_ascii() => 0,
            'а'..='я' | 'ё' | 'і' | 'ў' if previous.is_ascii_alphabetic() => -2,
            'à'..='ÿ' if previous.is_ascii_alphabetic() => 1,
            _ if letter.is_uppercase() && previous.is_lowercase() => -2,
            'о' | 'е' | 'а' | 'и' | 'н' | 'т' | 'с' | 'р' | 'л' | 'в' => 2,
            'а'..='я' | 'ё' | '№' | '°' | '³' | '²' | 'µ' | '«' | '»' | '\u{a0}' | '–' | '—' => 1,
            _ if letter.is_alphabetic() => 0,
            _ => -3,
        };
        previous = letter;
    }
    let cells = text.split([';', ',', '\t', '\n']).filter(|cell| !cell.is_ascii()).take(40).map(words);
    let is_known = |cell: &Vec<String>| {
        UNITS.iter().any(|unit| unit.names.equal(cell))
            || Kind::ALL.iter().flat_map(|kind| kind.columns()).any(|column| column.names.equal(cell))
    };
    score + 20 * cells.filter(is_known).count() as i64
}
