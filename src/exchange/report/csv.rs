//! A table as CSV that Excel opens with a double click: in Russian with semicolons and decimal commas.

use super::{Table, Value};
use crate::text::Lang;

pub const MEDIA_TYPE: &str = "text/csv; charset=utf-8";
/// Without it Excel reads the file in the system's code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";
/// Excel keeps no more digits of a number.
const EXACT_DIGITS: usize = 15;
/// Nor a longer string within a formula.
const LONGEST_QUOTED: usize = 255;

/// One row of headings, then the rows; then, after an empty row, any warnings.
pub fn write(table: &Table, lang: Lang) -> csv::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .delimiter(lang.pick(b';', b','))
        .terminator(csv::Terminator::CRLF)
        .from_writer(BYTE_ORDER_MARK.as_bytes().to_vec());
    let mut write_row = |mut fields: Vec<String>| {
        fields.resize(table.columns.len(), String::new());
        writer.write_record(fields)
    };
    write_row(table.columns.iter().map(|column| as_text(&column.full_label())).collect())?;
    for row in &table.rows {
        write_row(row.cells.iter().map(|cell| field(&cell.value, lang)).collect())?;
    }
    for warning in &table.warnings {
        write_row(Vec::new())?;
        write_row(vec![as_text(warning)])?;
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}

fn field(value: &Value, lang: Lang) -> String {
    match value {
        Value::Number(number, _, mark) => {
            let rounded = format!("{number:.*e}", EXACT_DIGITS - 1).parse().unwrap_or(*number);
            format!("{}{}", mark.sign(), lang.editable(rounded))
        }
        Value::Exact(amount, mark) => {
            format!("{}{}", mark.sign(), amount.to_string().replace('.', lang.pick(",", ".")))
        }
        Value::Text(text) => as_text(text),
        other => other.text(lang),
    }
}

/// Keeps a spreadsheet from running a text as a formula, or from turning 0301 into 301 and 1-2 into a date.
fn as_text(text: &str) -> String {
    let starts_with_digit = text.starts_with(|letter: char| letter.is_ascii_digit());
    let is_whole = text.bytes().all(|byte| byte.is_ascii_digit()) && !text.starts_with('0') && text.len() < 12;
    let is_figure = text.chars().all(|letter| letter.is_ascii_digit() || " .,:/-+%eE".contains(letter));
    if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        format!("'{text}")
    } else if starts_with_digit && is_figure && !is_whole && text.len() <= LONGEST_QUOTED {
        format!("=\"{text}\"")
    } else {
        text.to_owned()
    }
}
