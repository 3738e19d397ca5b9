//! The appendix in Word: each given number in one row, and each formula across the page under its name.

use super::{
    equation, grid,
    markup::{self, Page, TableCell, bold, leading_paragraph, paragraph, paragraph_of, run},
};
use crate::{
    calc::Line,
    exchange::report::appendix::{Block, Group, SourceWorkings, citation},
    text::Lang,
};

/// The quantity, its value and where it comes from.
const WIDTHS: [usize; 3] = [3900, 2692, 3500];

pub fn source(source: &SourceWorkings, lang: Lang) -> String {
    let mut xml = paragraph("Heading2", &source.heading);
    if source.processes.is_empty() {
        xml += &paragraph("Note", &lang.t("source-no-processes"));
    }
    for working in &source.processes {
        xml += &paragraph("Heading3", &working.heading);
        xml += &leading_paragraph("Note", &run(&working.basis));
        for block in &working.blocks {
            xml += &match block {
                Block::Lines(groups) => markup::table("Lined", &WIDTHS, &rows(groups, lang)),
                Block::Table(table) => paragraph("Caption", &table.title) + &grid::table(table, Page::Portrait, lang),
            };
        }
        xml.extend(working.remarks.iter().map(|text| paragraph("Remark", text)));
    }
    xml
}

fn rows(groups: &[Group], lang: Lang) -> String {
    let mut xml = String::new();
    for (index, group) in groups.iter().enumerate() {
        // Without a title of their own, the common lines would seem to belong to the element above.
        if let Some(title) = group.title.clone().or_else(|| (index > 0).then(|| lang.t("report-common-lines"))) {
            xml += &markup::row(
                [TableCell { shaded: true, ..across(leading_paragraph("Cell", &bold(&title))) }],
                false,
                None,
            );
        }
        xml.extend(group.lines.iter().map(|line| row(line, lang)));
    }
    xml
}

fn across(content: String) -> TableCell {
    TableCell { width: WIDTHS.iter().sum(), span: WIDTHS.len(), content, ..TableCell::default() }
}

fn row(line: &Line, lang: Lang) -> String {
    let notes: String = line.notes.iter().map(|note| paragraph("Remark", &lang.text(note))).collect();
    let (title, citation, equation) = (line.title(lang), citation(line, lang), equation::runs(line, lang));
    let cells = if line.expression().is_some() {
        let name = paragraph_of("Cell", &(bold(&title) + &run(&format!(" ({citation})"))));
        vec![across(name + &paragraph_of("Equation", &equation) + &notes)]
    } else {
        let contents =
            [paragraph("Cell", &title), paragraph_of("Given", &equation), paragraph("Cell", &citation) + &notes];
        WIDTHS
            .into_iter()
            .zip(contents)
            .map(|(width, content)| TableCell { width, content, ..TableCell::default() })
            .collect()
    };
    markup::row(cells, false, None)
}
