//! XLSX, streamed cell by cell, and XLS.

use std::{
    cell::RefCell,
    io::Cursor,
    panic::{AssertUnwindSafe, catch_unwind},
};

use calamine::{Data, DataRef, ExcelDateTime, Range, Reader, Sheet, SheetType, SheetVisible, XlsError, XlsOptions};
use chrono::SubsecRound;

use super::{Cell, Row, Visit, damaged};
use crate::text::Message;

/// The XLS parser fills the rectangle around each sheet's cells, at 32 bytes a cell.
const MAX_XLS_CELLS: usize = 2_000_000;

type Workbook<'a> = calamine::Xlsx<Cursor<&'a [u8]>>;

pub struct Xlsx<'a> {
    bytes: &'a [u8],
    workbook: RefCell<Workbook<'a>>,
}

impl<'a> Xlsx<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<(Xlsx<'a>, Vec<String>), Message> {
        let workbook = guarded(|| Workbook::new(Cursor::new(bytes)).map_err(damaged))?;
        let sheets = visible(workbook.sheets_metadata());
        Ok((Xlsx { bytes, workbook: RefCell::new(workbook) }, sheets))
    }

    pub fn scan(&self, sheet: &str, visit: Visit<'_>) -> Result<(), Message> {
        match self.workbook.try_borrow_mut() {
            Ok(mut workbook) => stream(&mut workbook, sheet, visit),
            Err(_) => Xlsx::open(self.bytes)?.0.scan(sheet, visit),
        }
    }
}

fn stream(workbook: &mut Workbook<'_>, sheet: &str, visit: Visit<'_>) -> Result<(), Message> {
    let mut cells = guarded(move || workbook.worksheet_cells_reader(sheet).map_err(damaged))?;
    let height = cells.dimensions().end.0 as f32 + 1.0;
    let is_percent = |style: &calamine::Style| style.number_format.as_ref().is_some_and(|f| scales(&f.format_code));
    let percent_styles: Vec<bool> = cells.styles().iter().map(is_percent).collect();
    let mut row = Row::default();
    while let Some((cell, style)) = guarded(|| cells.next_cell_with_style_id().map_err(damaged))? {
        let (index, column) = cell.get_position();
        if index.saturating_add(1) != row.number {
            if visit(&row).is_break() {
                return Ok(());
            }
            row.restart(index.saturating_add(1));
            row.progress = index as f32 / height;
        }
        match cell.get_value() {
            DataRef::Empty => {}
            DataRef::SharedString(text) => row.set(column as usize, Cell::Text(text)),
            DataRef::Float(number) if percent_styles.get(style) == Some(&true) => {
                row.set(column as usize, Cell::Fraction(*number));
            }
            other => put(&mut row, column as usize, &other.clone().into()),
        }
    }
    let _ = visit(&row);
    Ok(())
}

/// Whether a number format multiplies by 100; a quoted or escaped % sign does not.
fn scales(format: &str) -> bool {
    format.split('"').step_by(2).any(|part| part.replace("\\%", "").contains('%'))
}

pub struct Xls(Vec<(String, Range<Data>)>);

impl Xls {
    pub fn open(bytes: &[u8]) -> Result<(Xls, Vec<String>), Message> {
        let mut options = XlsOptions::default();
        options.max_cells = MAX_XLS_CELLS;
        guarded(|| match calamine::Xls::new_with_options(Cursor::new(bytes), options) {
            Ok(mut workbook) => Ok((Xls(workbook.worksheets()), visible(workbook.sheets_metadata()))),
            Err(XlsError::CellLimitExceeded { .. }) => {
                Err(Message::new("import-too-many-cells").with("limit", MAX_XLS_CELLS as f64))
            }
            Err(error) => Err(damaged(error)),
        })
    }

    pub fn scan(&self, sheet: &str, visit: Visit<'_>) {
        let Some((_, range)) = self.0.iter().find(|(name, _)| name == sheet) else { return };
        let (top, left) = range.start().unwrap_or_default();
        let mut row = Row::default();
        for (index, cells) in (0..).zip(range.rows()) {
            row.restart(top + index + 1);
            row.progress = index as f32 / range.height() as f32;
            for (column, value) in (left as usize..).zip(cells) {
                put(&mut row, column, value);
            }
            if visit(&row).is_break() {
                return;
            }
        }
    }
}

fn put(row: &mut Row, column: usize, value: &Data) {
    match value {
        Data::Empty => {}
        Data::Int(number) => row.set(column, Cell::Number(*number as f64)),
        Data::Float(number) => row.set(column, Cell::Number(*number)),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => row.set(column, Cell::Text(text)),
        Data::DateTime(time) => row.set(column, moment(time)),
        Data::Bool(_) | Data::Error(_) => row.set(column, Cell::Text(&value.to_string())),
    }
}

fn moment(time: &ExcelDateTime) -> Cell<'static> {
    let days = time.as_f64();
    if !(0.0..3e6).contains(&days) {
        Cell::Number(days)
    } else if time.is_duration() || days <= 1.0 {
        Cell::Seconds((days * 86_400.0).round() as i64)
    } else {
        time.as_datetime().map_or(Cell::Number(days), |moment| Cell::Moment(moment.round_subsecs(0)))
    }
}

fn visible(sheets: &[Sheet]) -> Vec<String> {
    let shown =
        sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    shown.map(|sheet| sheet.name.clone()).collect()
}

/// The parser indexes into what it reads, so a damaged file can make it panic.
fn guarded<T>(parse: impl FnOnce() -> Result<T, Message>) -> Result<T, Message> {
    catch_unwind(AssertUnwindSafe(parse)).map_err(damaged)?
}
