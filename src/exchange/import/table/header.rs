//! Finding the header among titles, group names and units.

use std::collections::HashMap;

use super::{
    meaning::{Fit, Meaning, recognise},
    time,
};
use crate::exchange::import::{
    Field, Kind, Options, Unit,
    file::{Cell, Row},
};

const MAX_HEADER_ROWS: usize = 3;

#[derive(Default)]
pub struct Header {
    pub first_row: u32,
    pub last_row: u32,
    /// For every column, its text and what it was recognised as.
    pub columns: Vec<(String, Option<Meaning>)>,
    pub score: u32,
}

struct Finder<'a> {
    kind: Kind,
    options: &'a Options,
    known: HashMap<String, Option<Meaning>>,
}

/// The rows that explain most; where none explains anything, the first that could be a header.
pub fn find(head: &[Row], kind: Kind, options: &Options) -> Header {
    let mut finder = Finder { kind, options, known: HashMap::new() };
    let mut best = Header::default();
    for (start, first) in head.iter().enumerate() {
        if options.header_row.is_some_and(|wanted| wanted != first.number) || first.filled().count() < 2 {
            continue;
        }
        for end in start..head.len().min(start + MAX_HEADER_ROWS) {
            let is_forced = end == start && options.header_row.is_some();
            if !is_forced && !could_be_header(&head[end], first, kind) {
                break;
            }
            let header = finder.read(&head[start..=end]);
            if header.score > best.score || best.columns.is_empty() {
                best = header;
            }
        }
        // Rows below the first figures are data, however much they look like headers.
        if best.is_complete(kind) && first.number > best.last_row && first.filled().any(|(_, cell)| cell.is_figure()) {
            break;
        }
    }
    best
}

fn could_be_header(row: &Row, top: &Row, kind: Kind) -> bool {
    let is_code =
        |cell: Cell<'_>| kind.is_gas() && matches!(cell, Cell::Text(text) if text.len() == 4 && text.starts_with('0'));
    let figures: Vec<Cell<'_>> = row.filled().map(|(_, cell)| cell).filter(|cell| cell.is_figure()).collect();
    if figures.iter().all(|cell| is_code(*cell) || cell.text().starts_with("02,")) {
        return true;
    }
    let months: Option<Vec<u32>> = figures.iter().map(|cell| Some(time::month_header(&cell.text())?.0)).collect();
    let in_order = |months: Vec<u32>| months.len() > 1 && months.windows(2).all(|pair| pair[1] == pair[0] % 12 + 1);
    kind.is_monthly() && months.is_some_and(in_order) && !is_numbering(row, top)
}

/// The row "1 2 3 4…" that official forms put under the header.
pub fn is_numbering(row: &Row, header: &Row) -> bool {
    let first_column = |row: &Row| row.filled().next().map(|(column, _)| column);
    first_column(row) == first_column(header)
        && row.filled().count() >= header.filled().count().max(3)
        && (1..).zip(row.filled()).all(|(number, (_, cell))| cell.text() == number.to_string())
}

impl Finder<'_> {
    fn read(&mut self, rows: &[Row]) -> Header {
        let width = rows.iter().map(Row::width).max().unwrap_or(0);
        let columns: Vec<_> = (0..width).map(|column| self.column(rows, column)).collect();
        let meanings = columns.iter().filter_map(|(_, meaning)| meaning.as_ref());
        Header {
            first_row: rows[0].number,
            last_row: rows[rows.len() - 1].number,
            score: meanings.map(Meaning::score).sum(),
            columns,
        }
    }

    fn column(&mut self, rows: &[Row], column: usize) -> (String, Option<Meaning>) {
        let tidy = |cell: Cell<'_>| cell.text().split_whitespace().collect::<Vec<_>>().join(" ");
        let own: Vec<String> = rows.iter().map(|row| tidy(row.cell(column))).filter(|text| !text.is_empty()).collect();
        let Some(lowest) = rows.iter().rposition(|row| row.cell(column) != Cell::Empty) else {
            return (String::new(), self.by_position(column, ""));
        };
        // A merged cell holds its text in its first column only.
        let spanning = |row: &Row| row.filled().take_while(|(at, _)| *at <= column).last().map(|(_, cell)| tidy(cell));
        let merged: Vec<String> = rows[..=lowest].iter().filter_map(spanning).collect();
        let mut best = (own.join(", "), None::<Meaning>);
        let readings = [own.join(", "), merged.join(", ")];
        // A part alone must not drop a unit that says the column is something else.
        let has_unit = own.iter().any(|part| Unit::named(part).is_some());
        for text in readings.into_iter().chain(own.last().cloned().filter(|_| !has_unit)) {
            let meaning = self.meaning(&text);
            if meaning.as_ref().map(Meaning::score) > best.1.as_ref().map(Meaning::score) {
                best = (text, meaning);
            }
        }
        let meaning = self.by_position(column, &best.0).or(best.1);
        (best.0, meaning)
    }

    fn by_position(&self, column: usize, header: &str) -> Option<Meaning> {
        let mapping = self.options.columns.get(&format!("#{}", column + 1))?;
        Some(Meaning::chosen(mapping, header, self.kind))
    }

    fn meaning(&mut self, text: &str) -> Option<Meaning> {
        let (kind, options) = (self.kind, self.options);
        let read = || match options.mapping(text) {
            Some(mapping) => Some(Meaning::chosen(mapping, text, kind)),
            None => recognise(text, kind),
        };
        self.known.entry(text.to_owned()).or_insert_with(read).clone()
    }
}

impl Header {
    fn has(&self, wanted: impl Fn(&Field) -> bool) -> bool {
        self.columns.iter().filter_map(|(_, meaning)| meaning.as_ref()).any(|meaning| wanted(&meaning.field))
    }

    /// Whether it has the columns that mark a table of this kind.
    pub fn is_complete(&self, kind: Kind) -> bool {
        use Field::{Date, Fuel, Hours, InMonth, Month, Quantity, Source, Time, Value};
        match kind {
            Kind::Readings | Kind::Tests => {
                self.has(|field| matches!(field, Time | Date)) && self.has(|field| field.is_gas() || *field == Value)
            }
            Kind::Hours | Kind::Fuels => {
                self.has(|field| matches!(field, InMonth(_) | Hours | Quantity))
                    && self.has(|field| matches!(field, InMonth(_) | Month))
                    && (kind == Kind::Hours || self.has(|field| *field == Fuel))
            }
            Kind::Sources => self.has(|field| *field == Source) && self.has(|field| *field != Source),
        }
    }

    /// "Co" beside other metals is cobalt, not carbon monoxide.
    pub fn tell_cobalt(&mut self) {
        let has_metals =
            self.has(|field| matches!(field, Field::Other(code) if !["0316", "0342", "TOC"].contains(&&**code)));
        for (text, meaning) in &mut self.columns {
            let is_cobalt = |meaning: &&mut Meaning| {
                meaning.field == Field::Co
                    && meaning.fit != Fit::Chosen
                    && meaning.unit.is_none_or(|unit| unit.id != "ppm")
            };
            let is_symbol = text.split(|letter: char| !letter.is_alphabetic()).any(|word| word == "Co" || word == "Со");
            if let Some(meaning) = meaning.as_mut().filter(is_cobalt).filter(|_| has_metals && is_symbol) {
                meaning.field = Field::Other("Co".into());
            }
        }
    }
}

/// Mends `time,O2, %,Dust, mg/m3`: a comma file whose header has unquoted commas, and so more cells than its data.
pub fn rejoin_units(head: &mut [Row]) {
    let Some(width) = head.iter().rfind(|row| row.filled().any(|(_, cell)| cell.is_figure())).map(Row::width) else {
        return;
    };
    for row in head.iter_mut().filter(|row| row.width() > width) {
        let mut cells: Vec<String> = Vec::new();
        for text in (0..row.width()).map(|column| row.cell(column).text()) {
            match cells.last_mut() {
                Some(name) if !name.is_empty() && Unit::named(&text).is_some() => *name = format!("{name}, {text}"),
                _ => cells.push(text.into_owned()),
            }
        }
        if cells.len() == width {
            row.restart(row.number);
            cells.iter().enumerate().for_each(|(column, text)| row.set(column, Cell::Text(text)));
        }
    }
}
