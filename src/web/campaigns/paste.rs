//! A block of cells copied from a spreadsheet into the paste box.

use serde_json::json;

use super::grid::Grid;
use crate::{
    exchange::import::{self, Options, Report},
    inventory::{Campaign, Record, records::campaign::MAX_ROWS},
    text::{Lang, Message, parse_number},
    web::editor::as_typed,
};

/// Adds the block below the rows already typed. With a header its columns go by their names and units;
/// without one they follow the grid's, from the column `from`.
pub fn paste(grid: &mut Grid, block: &str, from: &str, lang: Lang) -> Result<(), Vec<Message>> {
    let lines: Vec<&str> = block.split(['\r', '\n']).filter(|line| !line.trim().is_empty()).collect();
    grid.drop_blank_rows();
    if grid.rows.len() + lines.len() > MAX_ROWS {
        return Err(vec![Message::new("campaign-too-many-rows").with("limit", MAX_ROWS)]);
    }
    let separator = if block.contains('\t') { '\t' } else { ';' };
    let has_number =
        |line: &&str| line.split(separator).any(|cell| parse_number(cell.trim_start_matches('<')).is_some());
    if lines.len() > 1 && !has_number(&lines[0]) {
        return by_header(grid, &lines, separator, lang);
    }
    let keys: Vec<String> = grid.added.columns().into_iter().map(|column| column.key()).collect();
    let keys = &keys[keys.iter().position(|key| key == from).unwrap_or(0)..];
    if lines.iter().any(|line| line.split(separator).skip(keys.len()).any(|cell| !cell.trim().is_empty())) {
        return Err(vec![Message::new("campaign-paste-too-wide").with("columns", keys.len())]);
    }
    for line in lines {
        let row = grid.rows.len();
        grid.grow_to(row + 1);
        keys.iter().zip(line.split(separator)).for_each(|(key, cell)| grid.put(row, key, cell));
    }
    Ok(())
}

fn by_header(grid: &mut Grid, lines: &[&str], separator: char, lang: Lang) -> Result<(), Vec<Message>> {
    // A file of tests must date them, and here the form does.
    let cells = std::iter::once("Date").chain(std::iter::repeat("2000-01-01"));
    let dated: Vec<String> = cells.zip(lines).map(|(cell, line)| format!("{cell}{separator}{line}")).collect();
    let options = Options { delimiter: Some(separator), ..Options::default() };
    let (rows, report) = Some(import::read_tests(lines.join("\n").as_bytes(), &options))
        .filter(|(_, report)| report.mapping_of(&import::Field::Date).is_some())
        .unwrap_or_else(|| import::read_tests(dated.join("\n").as_bytes(), &options));
    let problems = problems(&report);
    if !problems.is_empty() {
        return Err(problems);
    }
    if rows.iter().any(|row| (row.date, &row.source) != (rows[0].date, &rows[0].source)) {
        return Err(vec!["campaign-paste-several".into()]);
    }
    let tests: Vec<_> = import::tests_of(rows.iter(), &report).into_iter().map(|(test, _)| test).collect();
    grid.append_tests(&as_typed(Campaign::kind(), &json!({ "tests": tests }), lang)["tests"], lang);
    Ok(())
}

/// The box has no way to ask, so a question or a column left unread stops it too.
fn problems(report: &Report) -> Vec<Message> {
    let found = report.errors.iter().chain(report.questions.iter().map(|question| &question.problem));
    let columns = report.tables.iter().flat_map(|table| &table.columns);
    let unread = columns.filter(|column| column.mapping.is_none() && !column.examples.is_empty());
    let unread = unread.map(|column| Message::new("campaign-paste-unread").with("column", &column.header));
    found.map(import::Problem::located).chain(unread).take(10).collect()
}
