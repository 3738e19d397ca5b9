//! Finding a value in a table: by key, by band, or between points.

use super::{Column, NodeId, Num, Table, TableRef};

pub enum Found {
    Value(Hit),
    /// The table has no such cell, so the user must enter the coefficient.
    Absent(&'static Table),
    /// What the look-up needs is missing or wrong, and that is already reported.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Hit {
    pub table: &'static Table,
    pub row: usize,
    pub column: &'static Column,
    pub value: f64,
    /// The number that chose the value, if one did, and how.
    pub key: Option<(NodeId, Curve)>,
    /// The two points that the value was interpolated between.
    pub between: Option<[(f64, f64); 2]>,
    /// The key lay past this end of the table, whose value was kept.
    pub past_end: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curve {
    Bands,
    DownColumn,
    AlongRow,
}

struct Point {
    at: f64,
    value: f64,
    row: usize,
    column: &'static Column,
}

fn points(table: &'static Table, curve: Curve, row: usize, column: &'static Column) -> Vec<Point> {
    let point = |row: usize, column: &'static Column, at: Option<f64>| -> Option<Point> {
        Some(Point { at: at?, value: table.rows[row].number(&column.key)?, row, column })
    };
    match curve {
        Curve::AlongRow => {
            let series = table.columns.iter().filter(|other| other.series == column.series);
            series.filter_map(|column| point(row, column, column.at)).collect()
        }
        _ => (0..table.rows.len()).filter_map(|row| point(row, column, table.rows[row].at)).collect(),
    }
}

impl Hit {
    /// Every `(key, value)` of the curve that an interpolated value lies on.
    pub fn points(&self) -> Vec<(f64, f64)> {
        let curve = self.key.map_or(Curve::DownColumn, |(_, curve)| curve);
        points(self.table, curve, self.row, self.column).iter().map(|point| (point.at, point.value)).collect()
    }
}

impl TableRef {
    /// The cell of a chosen row.
    pub fn cell(&self, row: Option<&str>, column: &str) -> Found {
        let Some(key) = row else { return Found::Unknown };
        self.at(self.get().rows.iter().position(|row| row.key == key), column, None)
    }

    /// The cell of the band that holds `key`.
    pub fn band(&self, column: &str, key: Num<'_>) -> Found {
        let Some(x) = key.known() else { return Found::Unknown };
        let holds = |row: &super::Row| row.up_to.is_none_or(|edge| x <= edge) && row.below.is_none_or(|edge| x < edge);
        self.at(self.get().rows.iter().position(holds), column, Some((key.id(), Curve::Bands)))
    }

    /// A column interpolated at `key`.
    pub fn point(&self, column: &str, key: Num<'_>) -> Found {
        self.interpolate(Curve::DownColumn, Some(0), self.get().column(column), key)
    }

    /// A chosen row interpolated at `key`, along the columns of a series.
    pub fn along(&self, row: Option<&str>, series: &str, key: Num<'_>) -> Found {
        let Some(row) = row else { return Found::Unknown };
        let table = self.get();
        let column = table.columns.iter().find(|column| column.series.as_deref() == Some(series));
        self.interpolate(Curve::AlongRow, table.rows.iter().position(|known| known.key == row), column, key)
    }

    fn at(&self, row: Option<usize>, column: &str, key: Option<(NodeId, Curve)>) -> Found {
        let table = self.get();
        let hit = row.zip(table.column(column)).and_then(|(row, column)| {
            let value = table.rows[row].number(&column.key)?;
            Some(Hit { table, row, column, value, key, between: None, past_end: None })
        });
        hit.map_or(Found::Absent(table), Found::Value)
    }

    fn interpolate(&self, curve: Curve, row: Option<usize>, column: Option<&'static Column>, key: Num<'_>) -> Found {
        let Some(x) = key.known() else { return Found::Unknown };
        let table = self.get();
        let points = row.zip(column).map(|(row, column)| points(table, curve, row, column)).unwrap_or_default();
        let (lower, upper) = (points.iter().rfind(|point| point.at <= x), points.iter().find(|point| point.at >= x));
        let hit = |point: &Point| -> Hit {
            let key = Some((key.id(), curve));
            Hit { table, row: point.row, column: point.column, value: point.value, key, between: None, past_end: None }
        };
        Found::Value(match (lower, upper) {
            (Some(exact), Some(_)) if exact.at == x => hit(exact),
            (Some(lower), Some(upper)) => Hit {
                value: lower.value + (upper.value - lower.value) * (x - lower.at) / (upper.at - lower.at),
                between: Some([(lower.at, lower.value), (upper.at, upper.value)]),
                // The lower point is cited, unless the upper carries a note that the reader should see.
                ..hit(if table.rows[upper.row].note_on(&upper.column.key).is_some() { upper } else { lower })
            },
            (Some(end), None) | (None, Some(end)) => Hit { past_end: Some(end.at), ..hit(end) },
            (None, None) => return Found::Absent(table),
        })
    }
}
