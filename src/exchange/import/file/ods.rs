//! OpenDocument sheets, streamed: calamine would expand their repeated rows and columns into a dense grid.

use std::{
    io::{BufReader, Cursor},
    ops::ControlFlow,
};

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};
use zip::ZipArchive;

use super::{Cell, Row, Visit, damaged, row::MAX_COLUMNS};
use crate::text::Message;

/// A few bytes can repeat a filled row without end.
const MAX_REPEATED_ROWS: u32 = 10_000;

pub fn sheet_names(bytes: &[u8]) -> Result<Vec<String>, Message> {
    let mut names = Vec::new();
    events(bytes, |event, _| {
        if let Event::Start(tag) = event
            && tag.name().0 == "table:table"
        {
            names.extend(attribute(tag, "table:name"));
        }
        Ok(if names.len() > super::MAX_SHEETS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    Ok(names)
}

pub fn scan(bytes: &[u8], name: &str, visit: Visit<'_>) -> Result<(), Message> {
    let mut sheet: Option<Sheet> = None;
    events(bytes, |event, progress| {
        match (&mut sheet, event) {
            (None, Event::Start(tag)) if tag.name().0 == "table:table" => {
                sheet = attribute(tag, "table:name").filter(|found| found == name).map(|_| Sheet::default());
            }
            (None, _) => {}
            (Some(_), Event::End(tag)) if tag.name().0 == "table:table" => return Ok(ControlFlow::Break(())),
            (Some(sheet), Event::End(tag)) if tag.name().0 == "table:table-row" => {
                return sheet.end_row(progress, visit);
            }
            (Some(sheet), event) => sheet.take(event),
        }
        Ok(ControlFlow::Continue(()))
    })
}

fn events(
    bytes: &[u8],
    mut take: impl FnMut(&Event<'_>, f32) -> Result<ControlFlow<()>, Message>,
) -> Result<(), Message> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let content = archive.by_name("content.xml").map_err(damaged)?;
    let size = content.size() as f32;
    let mut reader = Reader::from_reader(BufReader::new(content));
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth) = (Vec::new(), 0_i32);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(damaged)?;
        match event {
            Event::Eof if depth == 0 => return Ok(()),
            Event::Start(_) if depth < 100 => depth += 1,
            Event::Eof | Event::Start(_) => return Err(damaged(())),
            Event::End(_) => depth -= 1,
            _ => {}
        }
        if take(&event, reader.buffer_position() as f32 / size)?.is_break() {
            return Ok(());
        }
    }
}

#[derive(Default)]
struct Sheet {
    row: Row,
    row_repeats: u32,
    repeated_so_far: u32,
    column: usize,
    column_repeats: usize,
    /// The open cell's typed value; without one its text counts.
    value: Option<Cell<'static>>,
    text: String,
    in_comment: bool,
}

impl Sheet {
    fn take(&mut self, event: &Event<'_>) {
        match event {
            Event::Start(tag) => match tag.name().0 {
                "table:table-row" => {
                    self.row.restart(self.row.number.saturating_add(1));
                    self.row_repeats = repeats(tag, "table:number-rows-repeated");
                    self.column = 0;
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    self.column_repeats = repeats(tag, "table:number-columns-repeated") as usize;
                    self.value = typed_value(tag);
                    self.text.clear();
                }
                "office:annotation" => self.in_comment = true,
                "text:p" | "text:s" | "text:tab" | "text:line-break" => self.append(" "),
                _ => {}
            },
            Event::End(tag) => match tag.name().0 {
                "table:table-cell" | "table:covered-table-cell" => self.end_cell(),
                "office:annotation" => self.in_comment = false,
                _ => {}
            },
            Event::Text(text) => self.append(text),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(letter)) => self.append(letter.encode_utf8(&mut [0; 4])),
                _ => self.append(resolve_xml_entity(name).unwrap_or_default()),
            },
            _ => {}
        }
    }

    fn append(&mut self, text: &str) {
        if !self.in_comment && self.value.is_none() && self.text.len() < 1 << 12 {
            self.text.push_str(text);
        }
    }

    fn end_cell(&mut self) {
        let end = (self.column + self.column_repeats).min(MAX_COLUMNS);
        if self.value.is_some() || !self.text.is_empty() {
            for column in self.column..end {
                self.row.set(column, self.value.unwrap_or(Cell::Text(&self.text)));
            }
        }
        self.column = end;
    }

    fn end_row(&mut self, progress: f32, visit: Visit<'_>) -> Result<ControlFlow<()>, Message> {
        let (first, more) = (self.row.number, self.row_repeats.saturating_sub(1));
        self.row.progress = progress;
        self.row.number = first.saturating_add(more);
        if self.row.is_blank() {
            return Ok(ControlFlow::Continue(()));
        }
        self.repeated_so_far = self.repeated_so_far.saturating_add(more);
        if self.repeated_so_far > MAX_REPEATED_ROWS {
            return Err(Message::new("import-too-many-rows").with("limit", f64::from(MAX_REPEATED_ROWS)));
        }
        Ok((first..=self.row.number).try_for_each(|number| {
            self.row.number = number;
            visit(&self.row)
        }))
    }
}

fn typed_value(tag: &BytesStart<'_>) -> Option<Cell<'static>> {
    let number = || attribute(tag, "office:value")?.parse().ok();
    match attribute(tag, "office:value-type")?.as_str() {
        "float" | "currency" => number().map(Cell::Number),
        "percentage" => number().map(Cell::Fraction),
        "date" => {
            let text = attribute(tag, "office:date-value")?;
            let midnight = || text.parse::<chrono::NaiveDate>().ok().map(Into::into);
            let moment: chrono::NaiveDateTime = text.parse().ok().or_else(midnight)?;
            moment
                .checked_add_signed(chrono::TimeDelta::milliseconds(500))
                .map(|later| Cell::Moment(chrono::SubsecRound::trunc_subsecs(later, 0)))
        }
        "time" => {
            let text = attribute(tag, "office:time-value")?;
            let mut parts = text.strip_prefix("PT")?.split(['H', 'M', 'S']).map(|part| part.parse::<f64>().ok());
            let seconds = parts.next()?? * 3600.0 + parts.next()?? * 60.0 + parts.next()??;
            Some(Cell::Seconds(seconds.round() as i64))
        }
        _ => None,
    }
}

fn repeats(tag: &BytesStart<'_>, name: &str) -> u32 {
    attribute(tag, name).map_or(1, |count| count.parse().unwrap_or(u32::MAX))
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}
