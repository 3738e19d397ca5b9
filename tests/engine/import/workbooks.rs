//! XLSX, XLS and ODS.

use std::io::{Cursor, Read, Write};

use kilnbook::exchange::import::Kind::{Hours, Readings};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};
use serde_json::json;

use super::*;

/// A copy of a zipped workbook with one part edited.
pub fn edit_part(workbook: &[u8], part: &str, edit: impl Fn(Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut copy = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let edited = archive.index_for_name(part).unwrap();
    for index in (0..archive.len()).filter(|index| *index != edited) {
        copy.raw_copy_file(archive.by_index_raw(index).unwrap()).unwrap();
    }
    let mut content = Vec::new();
    archive.by_index(edited).unwrap().read_to_end(&mut content).unwrap();
    copy.start_file(part, zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))
        .unwrap();
    copy.write_all(&edit(content)).unwrap();
    copy.finish().unwrap().into_inner()
}

pub fn replace_in(workbook: &[u8], part: &str, from: &str, to: &str) -> Vec<u8> {
    edit_part(workbook, part, |content| {
        let text = String::from_utf8(content).unwrap();
        assert!(text.contains(from));
        text.replacen(from, to, 1).into_bytes()
    })
}

pub fn workbook(sheets: &[&dyn Fn(&mut Worksheet)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    sheets.iter().for_each(|fill| fill(workbook.add_worksheet()));
    workbook.save_to_buffer().unwrap()
}

#[test]
fn saved_by_libreoffice() {
    for kind in Kind::ALL {
        for format in ["xlsx", "xls", "ods"] {
            let file = sample(&format!("{}.ru.{format}", kind.code()));
            assert_eq!(rows(kind, &file), rows(kind, sample_text(kind, Lang::Ru)), "{format}");
            assert_eq!(json!(read(kind, &file).1.format), format);
        }
    }
}

#[test]
fn typed_cells_and_both_date_systems() {
    let file = workbook(&[&|sheet| {
        let shown = |format: &str| Format::new().set_num_format(format);
        sheet.write_row(2, 1, ["Дата", "Время", "O2", "Влажность"]).unwrap();
        for (row, time, format) in [(3, 0.5, "0.0%"), (4, 1.0, "0.0%")] {
            sheet
                .write_with_format(row, 1, ExcelDateTime::from_ymd(2021, 3, 1).unwrap(), &shown("dd.mm.yyyy"))
                .unwrap();
            sheet.write_with_format(row, 2, time, &shown("hh:mm")).unwrap();
            sheet.write_with_format(row, 3, 0.07, &shown(format)).unwrap();
        }
    }]);
    let read = rows(Readings, &file);
    assert_eq!(column(&read, "time"), json!(["2021-03-01T12:00:00", "2021-03-02T00:00:00"]));
    assert_eq!(read[0]["o2_pct"], 7.0);
    let from_1904 = replace_in(&file, "xl/workbook.xml", "<workbookPr", "<workbookPr date1904=\"1\"");
    assert_eq!(rows(Readings, from_1904)[0]["time"], "2025-03-02T12:00:00");
}

#[test]
fn hours_as_a_duration_or_mangled_into_a_date() {
    let file = |value: f64, format: &str| {
        workbook(&[&|sheet| {
            sheet.write_row(0, 0, ["source", "month", "hours"]).unwrap().write_row(1, 0, [1, 1]).unwrap();
            sheet.write_with_format(1, 2, value, &Format::new().set_num_format(format)).unwrap();
        }])
    };
    assert_eq!(rows(Hours, file(30.5, "[h]:mm"))[0]["hours"], 732.0);
    assert_refused(Hours, file(45_787.0, "dd.mmm"), &[(2, "date-for-number")]);
}

#[test]
fn the_sheet_with_the_table_is_found_or_asked_for() {
    let notes = |sheet: &mut Worksheet| _ = sheet.write_row(0, 0, ["Примечания", "Дата"]).unwrap();
    let day = |date: &'static str| {
        move |sheet: &mut Worksheet| _ = sheet.write_row_matrix(0, 0, [["time", "O2"], [date, "9"]]).unwrap()
    };
    assert_eq!(rows(Readings, workbook(&[&notes, &day("2025-01-01")])).len(), 1);
    let file = workbook(&[&day("2025-01-01"), &notes, &day("2025-02-01")]);
    assert_eq!(column(&answered(Readings, &file, "which-sheet", 1), "time"), json!(["2025-02-01T00:00:00"]));
    assert_eq!(answered(Readings, &file, "which-sheet", 2).len(), 2);
}
