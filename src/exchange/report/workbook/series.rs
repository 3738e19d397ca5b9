//! Sums, means and maxima of any length. Excel takes 255 arguments and 8192 characters in a formula,
//! so the terms of a long one are laid out in a column, and it takes their range.

use super::sheet::{Look, Looks, Sheet, Term};
use crate::{
    calc::Aggregate,
    exchange::report::{Subject, xlsx::Result},
};

const MOST_TERMS: usize = 30;
/// Far under the limit, because several of these can stand in one formula.
const MOST_BYTES: usize = 1000;
const VALUE: u16 = 2;

pub struct Series<'a> {
    pub sheet: Sheet<'a>,
}

impl<'a> Series<'a> {
    pub fn new(subject: &Subject, looks: &'a Looks) -> Result<Series<'a>> {
        let columns = [("workbook-column-belongs", 70.0), ("column-number", 8.0), ("workbook-column-value", 16.0)];
        Ok(Series { sheet: Sheet::new("workbook-series", &columns, subject, looks)? })
    }

    /// `purpose` says what the terms are for, should they need rows of their own.
    pub fn aggregate(&mut self, how: Aggregate, terms: &[Term], purpose: &str) -> Result<Term> {
        let values = terms.iter().map(|term| term.value);
        let (function, value) = match how {
            Aggregate::Sum => ("SUM", values.sum()),
            Aggregate::Mean => ("AVERAGE", values.sum::<f64>() / terms.len() as f64),
            Aggregate::Max => ("MAX", values.fold(f64::NEG_INFINITY, f64::max)),
            Aggregate::Min => ("MIN", values.fold(f64::INFINITY, f64::min)),
        };
        let mut arguments = terms.iter().map(|term| term.formula.as_str()).collect::<Vec<_>>().join(",");
        if terms.len() > MOST_TERMS || arguments.len() > MOST_BYTES {
            let first = self.sheet.next_row();
            for (number, term) in (1..).zip(terms) {
                self.sheet.add_row();
                self.sheet.text(0, purpose, Look::Text)?;
                self.sheet.number(1, f64::from(number), Look::Muted)?;
                self.sheet.formula(VALUE, term, Look::Linked)?;
            }
            arguments = self.sheet.range((first, VALUE), (self.sheet.next_row() - 1, VALUE));
        }
        Ok(Term { formula: format!("{function}({arguments})"), value })
    }
}
