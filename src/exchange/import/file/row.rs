//! One row of any format, in a buffer that is reused for the next.

use std::borrow::Cow;

use chrono::{NaiveDateTime, NaiveTime};

use crate::exchange::import::words::is_invisible;

/// Cells further right are not part of any table.
pub const MAX_COLUMNS: usize = 512;
/// Longer text is cut, and is then still too long for any field.
const MAX_CELL_BYTES: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    Empty,
    Text(&'a str),
    Number(f64),
    /// A number formatted as a percentage: 0.105 is shown as 10.5 %.
    Fraction(f64),
    Moment(NaiveDateTime),
    /// A time of day or a length of time.
    Seconds(i64),
}

#[derive(Clone, Debug)]
enum Slot {
    Text(usize, usize),
    Value(Cell<'static>),
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Counted from 1.
    pub number: u32,
    /// How much of the sheet has been read, 0 to 1.
    pub progress: f32,
    text: String,
    slots: Vec<Slot>,
}

impl Row {
    pub fn restart(&mut self, number: u32) {
        self.number = number;
        self.text.clear();
        self.slots.clear();
    }

    pub fn set(&mut self, column: usize, cell: Cell<'_>) {
        if column >= MAX_COLUMNS {
            return;
        }
        let slot = match cell {
            Cell::Text(text) => self.store(text),
            Cell::Empty => Slot::Value(Cell::Empty),
            Cell::Number(number) => Slot::Value(Cell::Number(number)),
            Cell::Fraction(number) => Slot::Value(Cell::Fraction(number)),
            Cell::Moment(moment) => Slot::Value(Cell::Moment(moment)),
            Cell::Seconds(seconds) => Slot::Value(Cell::Seconds(seconds)),
        };
        if let Some(taken) = self.slots.get_mut(column) {
            *taken = slot;
        } else {
            self.slots.resize(column, Slot::Value(Cell::Empty));
            self.slots.push(slot);
        }
    }

    fn store(&mut self, text: &str) -> Slot {
        let text = text.trim_matches(|letter: char| letter.is_whitespace() || is_invisible(letter));
        if text.is_empty() {
            return Slot::Value(Cell::Empty);
        }
        let start = self.text.len();
        self.text.push_str(&text[..text.floor_char_boundary(MAX_CELL_BYTES)]);
        Slot::Text(start, self.text.len())
    }

    pub fn cell(&self, column: usize) -> Cell<'_> {
        match self.slots.get(column) {
            Some(Slot::Text(start, end)) => Cell::Text(&self.text[*start..*end]),
            Some(Slot::Value(cell)) => *cell,
            None => Cell::Empty,
        }
    }

    /// The count of cells, empty ones included.
    pub fn width(&self) -> usize {
        self.slots.len()
    }

    /// The cells that hold something, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, Cell<'_>)> {
        (0..self.width()).map(|column| (column, self.cell(column))).filter(|(_, cell)| *cell != Cell::Empty)
    }

    pub fn is_blank(&self) -> bool {
        self.filled().next().is_none()
    }

    pub fn joined(&self) -> String {
        self.filled().map(|(_, cell)| cell.text()).collect::<Vec<_>>().join(" ")
    }
}

impl<'a> Cell<'a> {
    pub fn text(self) -> Cow<'a, str> {
        match self {
            Cell::Empty => "".into(),
            Cell::Text(text) => text.into(),
            Cell::Number(number) => number.to_string().into(),
            Cell::Fraction(number) => format!("{} %", percent(number)).into(),
            Cell::Moment(moment) if moment.time() == NaiveTime::MIN => moment.date().to_string().into(),
            Cell::Moment(moment) => moment.to_string().into(),
            Cell::Seconds(seconds) => format!("{}:{:02}", seconds / 3600, seconds / 60 % 60).into(),
        }
    }

    /// Whether it is a number, date or time, or is written like one.
    pub fn is_figure(self) -> bool {
        match self {
            Cell::Empty => false,
            Cell::Text(text) => {
                let mut letters = text.trim_start_matches(['<', '>', '-', '−', '+', ' ']).chars();
                letters.next().is_some_and(char::is_numeric) && letters.filter(|next| next.is_alphabetic()).count() < 2
            }
            _ => true,
        }
    }
}

/// A fraction in %, without the binary noise that makes 0.07 into 7.000000000000001.
pub fn percent(fraction: f64) -> f64 {
    (fraction * 1e14).round() / 1e12
}
