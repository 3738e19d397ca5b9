//! Files that users send and fetch.

use axum::{
    extract::multipart::Field,
    http::header,
    response::{IntoResponse, Response},
};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

const MAX_NAME_CHARS: usize = 150;
/// What a multipart form adds to the size of its file.
pub const FORM_OVERHEAD: usize = 64 << 10;

/// The name of an uploaded file, without its folders or anything that would disguise it.
pub fn name_of(field: &Field<'_>) -> String {
    plain_name(field.file_name().unwrap_or_default())
}

pub fn plain_name(given: &str) -> String {
    let name = given.rsplit(['/', '\\']).next().unwrap_or_default();
    let is_plain =
        |letter: &char| !letter.is_control() && !matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let letters: Vec<char> = name.trim().chars().filter(is_plain).collect();
    // The end is kept, because it says what kind of file it is.
    let name: String = letters[letters.len().saturating_sub(MAX_NAME_CHARS)..].iter().collect();
    if name.is_empty() { "file".to_owned() } else { name }
}

/// A browser saves it and never shows it, whatever it holds.
pub fn attachment(name: &str, content: Vec<u8>) -> Response {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || ".-".contains(letter);
    let ascii: String = name.chars().map(|letter| if is_plain(letter) { letter } else { '_' }).collect();
    let disposition =
        format!("attachment; filename=\"{ascii}\"; filename*=UTF-8''{}", utf8_percent_encode(name, NON_ALPHANUMERIC));
    let headers =
        [(header::CONTENT_TYPE, "application/octet-stream".to_owned()), (header::CONTENT_DISPOSITION, disposition)];
    (headers, content).into_response()
}
