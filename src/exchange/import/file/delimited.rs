//! CSV and its relatives. Unlike the `csv` crate this takes a space before an opening quote, counts blank
//! lines as a spreadsheet does, and refuses a quote that is never closed instead of swallowing the rest.

use super::{Cell, Row, Visit};
use crate::text::Message;

/// The delimiters that the file might use, likeliest first.
pub fn candidates(text: &str) -> Vec<char> {
    if let Some(declared) = declared_delimiter(text) {
        return vec![declared];
    }
    let start = &text[..text.floor_char_boundary(1 << 16)];
    ['\t', ';', ',', '|'].into_iter().filter(|mark| start.contains(*mark) || *mark == ',').collect()
}

/// Excel's first line `sep=;`.
fn declared_delimiter(text: &str) -> Option<char> {
    let (name, rest) = text.trim_start_matches('"').split_at_checked(4)?;
    rest.chars().next().filter(|mark| name.eq_ignore_ascii_case("sep=") && mark.is_ascii())
}

pub fn scan(text: &str, delimiter: u8, visit: Visit<'_>) -> Result<(), Message> {
    let bytes = text.as_bytes();
    let (mut row, mut unquoted) = (Row::default(), String::new());
    let mut at = 0;
    while at < bytes.len() {
        row.restart(row.number + 1);
        loop {
            let start = at + bytes[at..].iter().take_while(|byte| **byte == b' ' && delimiter != b' ').count();
            let is_quoted = bytes.get(start) == Some(&b'"');
            let tail = if is_quoted {
                let unclosed = || Message::new("import-unclosed-quote").with("row", row.number.to_string());
                unquote(text, start + 1, &mut unquoted).ok_or_else(unclosed)?
            } else {
                start
            };
            let ends = |byte: &u8| *byte == delimiter || matches!(byte, b'\n' | b'\r');
            at = bytes[tail..].iter().position(ends).map_or(bytes.len(), |length| tail + length);
            let cell = if is_quoted {
                unquoted.push_str(&text[tail..at]);
                &unquoted
            } else {
                &text[tail..at]
            };
            // ="0001" is how exports keep Excel from dropping the zeros.
            let cell = cell.strip_prefix("=\"").and_then(|inner| inner.strip_suffix('"')).unwrap_or(cell);
            row.set(row.width(), Cell::Text(cell));
            if bytes.get(at) != Some(&delimiter) {
                break;
            }
            at += 1;
        }
        at += if bytes[at..].starts_with(b"\r\n") { 2 } else { 1 };
        row.progress = at as f32 / bytes.len() as f32;
        if visit(&row).is_break() {
            break;
        }
    }
    Ok(())
}

/// Copies a quoted cell and gives the position after its closing quote.
fn unquote(text: &str, mut at: usize, cell: &mut String) -> Option<usize> {
    cell.clear();
    loop {
        let end = at + text[at..].find('"')?;
        cell.push_str(&text[at..end]);
        if !text[end + 1..].starts_with('"') {
            // Two stray quotes would otherwise hide the rows between them.
            let ends_cell = text[end + 1..].chars().next().is_none_or(|next| !next.is_alphanumeric());
            return (ends_cell || !cell.contains(['\n', '\r'])).then_some(end + 1);
        }
        cell.push('"');
        at = end + 2;
    }
}
