//! A sheet that is filled row by row, and the cells that formulas refer to.

use rust_xlsxwriter::{Format, FormatAlign, Formula, Worksheet, utility::column_number_to_name};

use crate::exchange::report::{
    Mark, Subject,
    xlsx::{self, Result},
};

/// The title, the enterprise and one line for a warning come first.
const HEADINGS_ROW: u32 = 3;
const MAX_TEXT_CHARS: usize = 2000;

/// Part of a formula, with the value that it has now.
#[derive(Clone)]
pub struct Term {
    pub formula: String,
    pub value: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    Text,
    Muted,
    Wrapped,
    Heading,
    Warning,
    Word,
    Input,
    Linked,
    LookedUp,
    Formula,
    Steering,
    Mass,
    MassAtLeast,
    Sum,
    SumAtLeast,
    Change,
}

/// In the order of `Look`.
pub struct Looks([Format; 16]);

pub struct Sheet<'a> {
    sheet: Worksheet,
    /// `'Name'!`
    prefix: String,
    looks: &'a Looks,
    widths: Vec<f64>,
    row: u32,
}

impl Term {
    /// With all its digits, and in brackets if it is negative.
    pub fn number(value: f64) -> Term {
        let plain = value == 0.0 || (1e-5..1e15).contains(&value.abs());
        let text = if plain { value.to_string() } else { format!("{value:E}") };
        Term { formula: if value < 0.0 { format!("({text})") } else { text }, value }
    }
}

impl Looks {
    pub fn new() -> Looks {
        let (cell, mass) = (xlsx::bordered, |mark| xlsx::bordered().set_num_format(xlsx::mass_format(mark)));
        Looks([
            cell(),
            cell().set_font_color(0x586475),
            cell().set_text_wrap(),
            Format::new().set_bold().set_background_color(0xDDE3EA),
            xlsx::warning(),
            cell().set_font_color(0x586475).set_align(FormatAlign::Right),
            cell().set_background_color(0xFFF6CC).set_font_color(0x0000C0),
            cell().set_font_color(0x17663A),
            cell().set_background_color(0xDDEBF7),
            cell().set_bold(),
            cell().set_background_color(0xF8D7C0),
            mass(Mark::None),
            mass(Mark::AtLeast),
            mass(Mark::None).set_bold(),
            mass(Mark::AtLeast).set_bold(),
            cell().set_num_format("+0.00%;-0.00%;0%"),
        ])
    }

    pub fn get(&self, look: Look) -> &Format {
        &self.0[look as usize]
    }
}

impl<'a> Sheet<'a> {
    /// `key` names the sheet, and its `.title` the title. Each column has the key of its heading, and a width.
    pub fn new(key: &str, columns: &[(&str, f64)], subject: &Subject, looks: &'a Looks) -> Result<Sheet<'a>> {
        let mut sheet = xlsx::new_sheet(&subject.t(key), subject)?;
        xlsx::write_title(&mut sheet, &subject.lang.attribute(key, "title").unwrap_or_default(), subject)?;
        let headings: Vec<(String, f64)> = columns.iter().map(|(key, width)| (subject.t(key), *width)).collect();
        xlsx::write_headings(&mut sheet, HEADINGS_ROW, &headings)?;
        let (prefix, widths) = (format!("'{}'!", sheet.name()), columns.iter().map(|(_, width)| *width).collect());
        Ok(Sheet { sheet, prefix, looks, widths, row: HEADINGS_ROW })
    }

    /// Starts a row, which the cells written next go into, and returns its index.
    pub fn add_row(&mut self) -> u32 {
        self.row += 1;
        self.row
    }

    pub fn next_row(&self) -> u32 {
        self.row + 1
    }

    pub fn is_empty(&self) -> bool {
        self.row == HEADINGS_ROW
    }

    /// How any sheet refers to a cell of this one.
    pub fn cell(&self, row: u32, column: u16) -> String {
        format!("{}{}{}", self.prefix, column_number_to_name(column), row + 1)
    }

    pub fn range(&self, (first_row, first_column): (u32, u16), (last_row, last_column): (u32, u16)) -> String {
        format!("{}:{}{}", self.cell(first_row, first_column), column_number_to_name(last_column), last_row + 1)
    }

    /// All the rows written so far.
    pub fn whole_column(&self, column: u16) -> String {
        self.range((HEADINGS_ROW + 1, column), (self.row.max(HEADINGS_ROW + 1), column))
    }

    pub fn text(&mut self, column: u16, text: &str, look: Look) -> Result {
        let text = text
            .char_indices()
            .nth(MAX_TEXT_CHARS)
            .map_or_else(|| text.to_owned(), |(at, _)| format!("{}…", &text[..at]));
        self.sheet.write_string_with_format(self.row, column, text, self.looks.get(look))?;
        Ok(())
    }

    /// From the first column on.
    pub fn texts(&mut self, texts: &[&str], look: Look) -> Result {
        (0..).zip(texts).try_for_each(|(column, text)| self.text(column, text, look))
    }

    /// Returns the cell, to be referred to.
    pub fn number(&mut self, column: u16, value: f64, look: Look) -> Result<Term> {
        self.sheet.write_number_with_format(self.row, column, value, self.looks.get(look))?;
        Ok(Term { formula: self.cell(self.row, column), value })
    }

    /// Its value is written too, for programs that show a workbook without computing it. Returns the cell.
    pub fn formula(&mut self, column: u16, term: &Term, look: Look) -> Result<Term> {
        self.formula_at((self.row, column), &term.formula, format!("{:?}", term.value), look)?;
        Ok(Term { formula: self.cell(self.row, column), value: term.value })
    }

    pub fn text_formula(&mut self, column: u16, formula: &str, result: &str, look: Look) -> Result {
        self.formula_at((self.row, column), formula, result.to_owned(), look)
    }

    /// A formula that gives the line above the headings.
    pub fn banner(&mut self, formula: &str, result: &str) -> Result {
        self.formula_at((HEADINGS_ROW - 1, 0), formula, result.to_owned(), Look::Warning)
    }

    /// A row of its own across the sheet.
    pub fn heading(&mut self, texts: &[&str]) -> Result {
        self.add_row();
        (0..self.widths.len())
            .try_for_each(|column| self.text(column as u16, texts.get(column).unwrap_or(&""), Look::Heading))
    }

    pub fn warning(&mut self, text: &str) -> Result {
        self.row += 2;
        xlsx::write_paragraph(&mut self.sheet, self.row, &self.widths, text, self.looks.get(Look::Warning))
    }

    pub fn add_filter(&mut self) -> Result {
        self.sheet.autofilter(HEADINGS_ROW, 0, self.row, self.widths.len() as u16 - 1)?;
        Ok(())
    }

    pub fn finish(self) -> Worksheet {
        self.sheet
    }

    fn formula_at(&mut self, (row, column): (u32, u16), formula: &str, result: String, look: Look) -> Result {
        let formula = Formula::new(formula.replace(&self.prefix, "")).set_result(result);
        self.sheet.write_formula_with_format(row, column, formula, self.looks.get(look))?;
        Ok(())
    }
}
