//! The shape of every coefficient table.

use std::collections::BTreeSet;

use kilnbook::{
    calc::{Regulation, Table, TableKind},
    methods::{self, reference::Reference},
};

use crate::support::assert_none;

fn ascends(numbers: impl Iterator<Item = Option<f64>>) -> bool {
    numbers.collect::<Option<Vec<f64>>>().is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
}

#[test]
fn every_table_is_cited_and_titled() {
    for table in Table::all() {
        let names_its_source = table.regulation() == Regulation::Generic && table.note.is_some();
        assert!(!table.number.is_empty() || table.clause.is_some() || names_its_source, "{} is not cited", table.id);
        assert!(!table.title.ru.is_empty() && !table.title.en.is_empty() && !table.rows.is_empty(), "{}", table.id);
    }
}

#[test]
fn every_table_is_used_by_a_method() {
    let used: BTreeSet<&str> =
        methods::all().flat_map(|method| Reference::of(method).tables).map(|table| table.id).collect();
    assert_none(Table::all().filter(|table| !used.contains(table.id)).map(|table| table.id.to_owned()));
}

#[test]
fn bands_and_points_ascend_and_keys_are_unique() {
    for table in Table::all() {
        let rows = &table.rows;
        let is_sound = match table.kind {
            TableKind::Choice => {
                let keys: BTreeSet<&str> = rows.iter().map(|row| row.key.as_str()).collect();
                keys.len() == rows.len() && !keys.contains("")
            }
            TableKind::Band => {
                // "Below 4" may be followed by "up to 4 inclusive".
                let edge = |row: &kilnbook::calc::Row| row.up_to.or(row.below.map(f64::next_down));
                let (last, closed) = rows.split_last().unwrap();
                ascends(closed.iter().map(edge)) && edge(last).is_none()
            }
            TableKind::Point => ascends(rows.iter().map(|row| row.at)),
        };
        assert!(is_sound, "{}", table.id);
        for series in table.columns.iter().filter_map(|column| column.series.as_ref()) {
            let columns = table.columns.iter().filter(|column| column.series.as_ref() == Some(series));
            assert!(ascends(columns.map(|column| column.at)), "{} {series}", table.id);
        }
    }
}

#[test]
fn cells_and_notes_are_in_declared_columns() {
    for table in Table::all() {
        for row in &table.rows {
            for column in row.cells.keys().chain(&row.note_columns) {
                assert!(table.column(column).is_some(), "{} {}: {column}", table.id, row.key);
                assert!(row.number(column).is_none_or(|value| value >= 0.0), "{} {}: {column}", table.id, row.key);
            }
        }
        for column in &table.columns {
            let is_filled = table.rows.iter().any(|row| row.cells.contains_key(&column.key));
            assert!(is_filled, "{}: {} is empty", table.id, column.key);
        }
    }
}
