//! The list of sources: one row for each process, or one for a source that has none.

use std::{collections::HashMap, ops::ControlFlow};

use serde::Serialize;

use super::{carry, keep, process_inputs};
use crate::{
    calc::{Cleaning, Values},
    exchange::import::{
        Field, Kind, Options, Report,
        table::{self, Reader, Record, Table},
        vocabulary::KEYWORDS,
        words::words,
    },
    text::Message,
};

const FARTHEST_M: f64 = 1e8;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct SourceRow {
    #[serde(skip)]
    pub row: u32,
    pub shop: Option<String>,
    pub number: String,
    pub name: Option<String>,
    pub kind: Option<SourceKind>,
    pub height_m: Option<f64>,
    pub diameter_m: Option<f64>,
    pub x1: Option<f64>,
    pub y1: Option<f64>,
    pub x2: Option<f64>,
    pub y2: Option<f64>,
    pub velocity_m_s: Option<f64>,
    pub flow_m3_s: Option<f64>,
    pub temperature_c: Option<f64>,
    pub process: Option<String>,
    pub method: Option<&'static str>,
    pub hours: Option<f64>,
    pub cleaner: Option<String>,
    pub cleaning_pct: Option<f64>,
    /// In their stored form, without `hours` and `cleaning_pct`.
    pub inputs: Values,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum SourceKind {
    Stack,
    Fugitive,
}

/// Every row of one source comes back with all that any earlier row said of that source.
pub fn read_sources(bytes: &[u8], options: &Options) -> (Vec<SourceRow>, Report) {
    let mut reader = Sources::default();
    let report = table::read(bytes, Kind::Sources, options, &mut reader);
    (reader.rows, report)
}

#[derive(Default)]
struct Sources {
    rows: Vec<SourceRow>,
    /// The latest row of each source.
    by_number: HashMap<String, usize>,
    processes: HashMap<(String, Option<String>, Option<&'static str>), usize>,
    number_above: Option<String>,
    shop_above: Option<String>,
}

impl Reader for Sources {
    fn review(&mut self, table: &mut Table<'_>, _: &mut Report) {
        process_inputs::recognise_columns(&mut table.columns);
    }

    fn begin(&mut self, table: &mut Table<'_>, report: &mut Report) -> bool {
        (self.number_above, self.shop_above) = (None, None);
        table.needs(&Field::Source, report)
    }

    fn row(&mut self, record: &mut Record<'_>) -> ControlFlow<()> {
        let number = record.filled(&Field::Source).map(|column| record.cell(column));
        let is_numbered = number.is_some_and(|cell| {
            cell.is_figure() || cell.text().chars().count() < 12 && cell.text().contains(char::is_numeric)
        });
        let is_header =
            record.filled(&Field::Source).is_some_and(|column| column.header.contains(&*record.cell(column).text()));
        let is_alone = record.row.filled().count() == 1 && !number.is_some_and(|cell| cell.is_figure());
        let says_nothing = !is_numbered
            && record.is_remark()
            && (is_header || record.filled(&Field::Method).is_none() && record.filled(&Field::Process).is_none());
        if record.is_total() || says_nothing || (is_alone && record.filled(&Field::Process).is_none()) {
            // A shop may stand alone above its sources.
            if is_alone && !record.is_total() {
                self.shop_above = record.text(&Field::Shop);
            }
            record.skip();
            return ControlFlow::Continue(());
        }
        let mut row = self.source(record);
        process(record, &mut row);
        if record.failed {
            return ControlFlow::Continue(());
        }
        let key = (row.number.clone(), row.process.clone(), row.method);
        if let Some(earlier) = self.processes.get(&key).map(|at| &self.rows[*at]) {
            super::repeated(record, earlier.row, *earlier == SourceRow { row: earlier.row, ..row });
            return ControlFlow::Continue(());
        }
        self.by_number.insert(row.number.clone(), self.rows.len());
        self.processes.insert(key, self.rows.len());
        keep(&mut self.rows, row, record)
    }
}

impl Sources {
    fn source(&mut self, record: &mut Record<'_>) -> SourceRow {
        let number = record.require(&Field::Source, |record| {
            carry(record.identifier(&Field::Source), &mut self.number_above, &Field::Source, record)
        });
        let number = number.unwrap_or_default();
        let earlier = self.by_number.get(&number).map(|at| self.rows[*at].clone()).unwrap_or_default();
        let mut measure = |field: Field, unit, range, known| {
            let own = record.number(&field, unit, range);
            agree(record, &field, own, known, earlier.row)
        };
        let mut row = SourceRow {
            height_m: measure(Field::Height, "m", 0.0..=1000.0, earlier.height_m),
            diameter_m: measure(Field::Diameter, "m", 0.0..=100.0, earlier.diameter_m),
            x1: measure(Field::X1, "m", -FARTHEST_M..=FARTHEST_M, earlier.x1),
            y1: measure(Field::Y1, "m", -FARTHEST_M..=FARTHEST_M, earlier.y1),
            x2: measure(Field::X2, "m", -FARTHEST_M..=FARTHEST_M, earlier.x2),
            y2: measure(Field::Y2, "m", -FARTHEST_M..=FARTHEST_M, earlier.y2),
            velocity_m_s: measure(Field::Velocity, "m/s", 0.0..=340.0, earlier.velocity_m_s),
            flow_m3_s: measure(Field::Flow, "m3/s", 0.0..=1e5, earlier.flow_m3_s),
            temperature_c: measure(Field::Temperature, "c", -70.0..=1600.0, earlier.temperature_c),
            row: record.row.number,
            number,
            ..SourceRow::default()
        };
        let (shop, name, kind) = (record.text(&Field::Shop), record.text(&Field::Name), kind(record));
        let shop = agree(record, &Field::Shop, shop, earlier.shop, earlier.row);
        row.shop = shop.clone().or_else(|| carry(None, &mut self.shop_above, &Field::Shop, record));
        self.shop_above = row.shop.clone();
        row.name = agree(record, &Field::Name, name, earlier.name, earlier.row);
        row.kind = agree(record, &Field::Kind, kind, earlier.kind, earlier.row);
        row
    }
}

/// A source has one height and one name, however many rows it takes.
fn agree<T: PartialEq>(
    record: &mut Record<'_>,
    field: &Field,
    own: Option<T>,
    known: Option<T>,
    row: u32,
) -> Option<T> {
    if own.is_some() && known.is_some() && own != known {
        record.error_in(field, Message::new("import-source-differs").with("row", row.to_string()));
    }
    own.or(known)
}

fn kind(record: &mut Record<'_>) -> Option<SourceKind> {
    let column = record.filled(&Field::Kind)?;
    let said = words(&record.cell(column).text());
    if KEYWORDS.fugitive.begin(&said) {
        Some(SourceKind::Fugitive)
    } else if KEYWORDS.organised.begin(&said) {
        Some(SourceKind::Stack)
    } else {
        record.reject(column, "import-not-a-source-kind")
    }
}

fn process(record: &mut Record<'_>, row: &mut SourceRow) {
    row.process = record.text(&Field::Process);
    row.hours = record.number(&Field::Hours, "h", 0.0..=8784.0);
    row.cleaner = record.text(&Field::Cleaner);
    row.cleaning_pct = record.number(&Field::Cleaning, "%", 0.0..=100.0);
    let has_inputs =
        record.table.columns.iter().any(|column| matches!(column.field(), Field::Input(_)) && record.says(column));
    let Some(typed) = record.text(&Field::Method) else {
        if has_inputs {
            record.require(&Field::Method, |_| None::<()>);
        }
        return;
    };
    match process_inputs::method(&typed) {
        Ok(method) => {
            row.method = Some(method.id);
            row.inputs = process_inputs::read(record, method);
            if let Some(column) = record.filled(&Field::Cleaning).filter(|_| method.cleaning == Cleaning::Included) {
                record.notice(column, "import-already-cleaned");
            }
        }
        Err(message) => record.error_in(&Field::Method, message),
    }
}
