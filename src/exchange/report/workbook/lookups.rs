//! The regulation's tables that a number chooses from, so that a coefficient and its citation follow their key.

use std::collections::HashMap;

use super::sheet::{Look, Looks, Sheet, Term};
use crate::{
    calc::{Curve, Hit, Table},
    exchange::report::{Subject, xlsx::Result},
    text::{Lang, Message},
};

const CITATION: u16 = 0;
const KEY: u16 = 1;
const VALUE: u16 = 2;
const SLOPE: u16 = 3;

/// A table, a column or series of it, and the row if the curve runs along one.
type CurveId = (&'static str, &'static str, Option<usize>);

pub struct Lookups<'a> {
    pub sheet: Sheet<'a>,
    lang: Lang,
    /// The first row and the citations of each curve that is written.
    written: HashMap<CurveId, (u32, Vec<String>)>,
}

/// Formulas for a coefficient and for its citation, with what that says now.
pub struct LookedUp {
    pub value: Term,
    pub citation: String,
    pub cited: String,
}

impl<'a> Lookups<'a> {
    pub fn new(subject: &Subject, looks: &'a Looks) -> Result<Lookups<'a>> {
        let columns = [
            ("workbook-column-row", 100.0),
            ("workbook-column-edge", 16.0),
            ("workbook-column-value", 14.0),
            ("workbook-column-slope", 14.0),
        ];
        Ok(Lookups {
            sheet: Sheet::new("workbook-tables", &columns, subject, looks)?,
            lang: subject.lang,
            written: HashMap::new(),
        })
    }

    pub fn follow(&mut self, hit: &Hit, curve: Curve, key: &Term) -> Result<LookedUp> {
        let column = hit.column.series.as_deref().filter(|_| curve == Curve::AlongRow).unwrap_or(&hit.column.key);
        let id = (hit.table.id, column, (curve == Curve::AlongRow).then_some(hit.row));
        if !self.written.contains_key(&id) {
            let table = hit.table;
            let title = format!(
                "{}, {}. {}",
                table.regulation().name(self.lang),
                self.lang.text(&table.citation()),
                table.title.get(self.lang)
            );
            self.sheet.heading(&[&title])?;
            let first = self.sheet.next_row();
            let citations = if curve == Curve::Bands { self.write_bands(hit)? } else { self.write_points(hit, curve)? };
            self.written.insert(id, (first, citations));
        }
        let (first, citations) = &self.written[&id];
        let rows = |column: u16, count: usize| self.sheet.range((*first, column), (first + count as u32 - 1, column));
        let (x, all) = (&key.formula, |column: u16| rows(column, citations.len()));
        let (value, citation, now) = if curve == Curve::Bands {
            let edges = hit.table.rows.iter().take_while(|row| row.up_to.or(row.below).is_some()).count();
            // A band that stops short of its edge is left by a key equal to it.
            let short = (*first..).zip(&hit.table.rows).filter(|(_, row)| row.below.is_some());
            let equal: String = short.map(|(row, _)| format!("+(({x})={})", self.sheet.cell(row, KEY))).collect();
            let band = if edges == 0 {
                "1".to_owned()
            } else {
                format!("1+SUMPRODUCT(--(({x})>{})){equal}", rows(KEY, edges))
            };
            (format!("INDEX({},{band})", all(VALUE)), format!("INDEX({},{band})", all(CITATION)), hit.row)
        } else {
            // Before the first point its value holds; after the last, the slope is nil.
            let x = format!("MAX({x},{})", self.sheet.cell(*first, KEY));
            let at = |column: u16| format!("LOOKUP({x},{},{})", all(KEY), all(column));
            let now = hit.points().iter().rposition(|(point, _)| *point <= key.value).unwrap_or(0);
            (format!("{}+{}*({x}-{})", at(VALUE), at(SLOPE), at(KEY)), at(CITATION), now)
        };
        Ok(LookedUp { value: Term { formula: value, value: hit.value }, citation, cited: citations[now].clone() })
    }

    fn write_bands(&mut self, hit: &Hit) -> Result<Vec<String>> {
        let (table, mut citations) = (hit.table, Vec::new());
        for (index, row) in table.rows.iter().enumerate() {
            let citation = self.cite(table, [Some(row_name(table, index)), self.column_name(hit)]);
            self.sheet.add_row();
            self.sheet.text(CITATION, &citation, Look::Text)?;
            if let Some(edge) = row.up_to.or(row.below) {
                self.sheet.number(KEY, edge, Look::Text)?;
            }
            match row.number(&hit.column.key) {
                Some(value) => drop(self.sheet.number(VALUE, value, Look::LookedUp)?),
                // An empty cell would be read as zero.
                None => self.sheet.text(VALUE, &self.lang.t("table-unknown"), Look::Word)?,
            }
            citations.push(citation);
        }
        Ok(citations)
    }

    fn write_points(&mut self, hit: &Hit, curve: Curve) -> Result<Vec<String>> {
        let (points, mut citations) = (hit.points(), Vec::new());
        let fixed = if curve == Curve::AlongRow { Some(row_name(hit.table, hit.row)) } else { self.column_name(hit) };
        for (index, &(x0, y0)) in points.iter().enumerate() {
            let row = self.sheet.add_row();
            let cell = |rows_down: u32, column: u16| self.sheet.cell(row + rows_down, column);
            let (segment, slope) = match points.get(index + 1) {
                Some(&(x1, y1)) => {
                    let formula =
                        format!("({}-{})/({}-{})", cell(1, VALUE), cell(0, VALUE), cell(1, KEY), cell(0, KEY));
                    let between =
                        Message::new("calc-cell-between").with("x0", x0).with("y0", y0).with("x1", x1).with("y1", y1);
                    (between, Term { formula, value: (y1 - y0) / (x1 - x0) })
                }
                None => (Message::new("workbook-last-point").with("x", x0).with("y", y0), Term::number(0.0)),
            };
            let citation = self.cite(hit.table, [fixed.clone(), Some(segment)]);
            self.sheet.text(CITATION, &citation, Look::Text)?;
            self.sheet.number(KEY, x0, Look::Text)?;
            self.sheet.number(VALUE, y0, Look::LookedUp)?;
            self.sheet.formula(SLOPE, &slope, Look::Muted)?;
            citations.push(citation);
        }
        Ok(citations)
    }

    fn column_name(&self, hit: &Hit) -> Option<Message> {
        (hit.table.columns.len() > 1)
            .then(|| Message::new("calc-cell-column").with("column", hit.column.label(self.lang)))
    }

    fn cite(&self, table: &Table, place: [Option<Message>; 2]) -> String {
        let parts: Vec<String> = [table.citation()]
            .into_iter()
            .chain(place.into_iter().flatten())
            .map(|part| self.lang.text(&part))
            .collect();
        format!("{}; {}", parts.join(", "), table.standing.name(self.lang))
    }
}

fn row_name(table: &Table, row: usize) -> Message {
    Message::new("calc-cell-row").with("row", table.row_label(row))
}
