//! Generates `docs/rulings.md` from the declarations, and checks that the file is current.

use std::fmt::Write;

use kilnbook::{
    calc::{Expression, Line, Regulation, Show, Standing, Table},
    methods::{self, reference::Reference},
    text::Lang,
};

const LANG: Lang = Lang::En;
const INTRODUCTION: &str = "# Rebuilt formulas and rulings

The copies of the regulations that Kilnbook was built from lost most formula layout and have misprints. This page lists
every formula that was rebuilt from its legend, units and mass balance, and every ruling on an unclear place, so that they
can be checked against the official editions. Each also appears in the explanation of any figure that rests on it.
A subscript in brackets numbers the elements of a list, such as fuels; a sum is written out for an example's elements.

The page is generated from the methods' declarations: `UPDATE_DOCS=1 cargo test --test engine rulings`.
";

fn terms(expression: &Expression) -> Vec<&Expression> {
    match expression {
        Expression::Constant(_) => Vec::new(),
        Expression::Line { .. } => vec![expression],
        Expression::Binary(_, left, right) => [terms(left), terms(right)].concat(),
        Expression::Call(_, argument) => terms(argument),
        Expression::Aggregate(_, operands) => operands.iter().flat_map(terms).collect(),
    }
}

fn with_unit(label: String, line: &Line) -> String {
    let unit = line.unit.get(LANG);
    if unit.is_empty() { label } else { format!("{label}, {unit}") }
}

fn formulas(out: &mut String, reference: &Reference) {
    let is_rebuilt = |line: &&Line| line.standing() == Some(Standing::Rebuilt);
    let rebuilt: Vec<&Line> = reference.formulas.iter().filter(is_rebuilt).collect();
    if rebuilt.is_empty() {
        return;
    }
    out.push_str("\n| Rebuilt | Gives | Formula |\n|---|---|---|\n");
    for line in &rebuilt {
        let formula = line.expression().unwrap().text(Show::Symbols, LANG);
        let gives = with_unit(line.title(LANG), line);
        writeln!(out, "| {} | {gives} | `{} = {formula}` |", line.source(LANG), line.symbol.text()).unwrap();
    }

    // A symbol can mean two things in one method, so the legend is read from the runs that the formulas came from.
    let method = reference.method;
    let mut legend: Vec<String> = Vec::new();
    for lines in method.examples().iter().map(|example| method.run(example).explain().lines) {
        for term in lines.iter().filter(is_rebuilt).filter_map(Line::expression).flat_map(terms) {
            let line = lines.iter().find(|line| matches!(term, Expression::Line { id, .. } if *id == line.id)).unwrap();
            let symbol = line.symbol.text();
            let symbol = symbol.split('(').next().unwrap().trim_end_matches('_');
            let entry = format!("- `{symbol}`: {}\n", with_unit(LANG.text(&line.label), line));
            if !legend.contains(&entry) {
                legend.push(entry);
            }
        }
    }
    write!(out, "\n{}", legend.concat()).unwrap();
}

fn method_section(reference: &Reference) -> String {
    let mut body = String::new();
    formulas(&mut body, reference);
    // The notes of the rules for all methods are not rulings on a regulation.
    for (line, note) in reference.notes().into_iter().filter(|(_, note)| !note.key.starts_with("calc-")) {
        writeln!(body, "\n**{}.** {}", LANG.text(&line.label), LANG.text(note)).unwrap();
    }
    let method = reference.method;
    if body.is_empty() { body } else { format!("\n### {} (`{}`)\n{body}", method.title(LANG), method.id) }
}

fn table_rulings(table: &Table) -> String {
    let whole = table.note.iter().map(|note| ("all".to_owned(), note));
    let rows = table.rows.iter().enumerate();
    let rows = rows.filter_map(|(index, row)| Some((LANG.text(&table.row_label(index)), row.note.as_ref()?)));
    let name = format!("{}: {}", LANG.text(&table.citation()), table.title.en);
    whole.chain(rows).map(|(row, note)| format!("| {name} | {row} | {} |\n", note.en)).collect()
}

/// Puts table 3 before table 13, and both before table А.1.
fn printed_order(number: &str) -> (&str, usize, &str) {
    (number.trim_end_matches(|sign: char| sign.is_ascii_digit()), number.len(), number)
}

fn page() -> String {
    let mut page = INTRODUCTION.to_owned();
    for regulation in Regulation::ALL {
        write!(page, "\n## {}\n\n{}\n", regulation.name(LANG), regulation.about(LANG)).unwrap();
        let family = methods::all().filter(|method| method.regulation() == regulation);
        page.extend(family.map(|method| method_section(&Reference::of(method))));
        let mut tables: Vec<&Table> = Table::all().filter(|table| table.regulation() == regulation).collect();
        tables.sort_by_key(|table| printed_order(&table.number));
        let rulings: String = tables.into_iter().map(table_rulings).collect();
        if !rulings.is_empty() {
            write!(page, "\n### Tables\n\n| Table | Row | Ruling |\n|---|---|---|\n{rulings}").unwrap();
        }
    }
    page
}

#[test]
fn the_page_of_rulings_is_current() {
    let (path, page) = (concat!(env!("CARGO_MANIFEST_DIR"), "/docs/rulings.md"), page());
    if std::env::var("UPDATE_DOCS").is_ok_and(|value| value == "1") {
        std::fs::write(path, &page).unwrap();
    }
    let saved = std::fs::read_to_string(path).unwrap_or_default();
    assert!(saved == page, "docs/rulings.md is stale: run this test with UPDATE_DOCS=1");
}
