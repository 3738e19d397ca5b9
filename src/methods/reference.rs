//! What a method consists of, read off its examples: its formulas, its tables and its rulings.

use crate::{
    calc::{Expression, Input, Kind, Line, Method, Origin, Show, Table},
    text::{Lang, Message},
};

#[derive(Debug)]
pub struct Reference {
    pub method: &'static Method,
    /// Each distinct formula once, in the order of working. Values are those of the first example to reach it.
    /// `about` is kept only where the formula serves one pollutant.
    pub formulas: Vec<Line>,
    /// The inputs and coefficients that the formulas use, one line each: their legend.
    pub terms: Vec<Line>,
    pub tables: Vec<&'static Table>,
}

impl Reference {
    pub fn of(method: &'static Method) -> Reference {
        let mut reference = Reference { method, formulas: Vec::new(), terms: Vec::new(), tables: Vec::new() };
        for example in method.examples() {
            method.run(&example).explain().lines.into_iter().for_each(|line| reference.add(line));
        }
        reference.add_tables_of(method.inputs());
        reference
    }

    /// The rulings and cautions that the method attaches itself, each with its line. A table's are in the table.
    pub fn notes(&self) -> Vec<(&Line, &Message)> {
        let mut notes: Vec<(&Line, &Message)> = Vec::new();
        for line in self.terms.iter().chain(&self.formulas) {
            for note in &line.notes {
                if notes.iter().all(|(_, known)| *known != note) {
                    notes.push((line, note));
                }
            }
        }
        notes
    }

    fn add(&mut self, mut line: Line) {
        if let Origin::Table(origin) = &line.origin {
            self.add_table(Table::find(&origin.id));
            line.notes.retain(|note| note.key != "calc-as-is");
        }
        let lines = if line.expression().is_some() { &mut self.formulas } else { &mut self.terms };
        let Some(known) = lines.iter_mut().find(|known| is_same(known, &line)) else { return lines.push(line) };
        if known.about != line.about {
            known.about = None;
        }
        for note in line.notes {
            if !known.notes.contains(&note) {
                known.notes.push(note);
            }
        }
    }

    /// A choice may offer rows of a table that no example picks.
    fn add_tables_of(&mut self, inputs: &[&'static Input]) {
        for input in inputs {
            if let Kind::Rows(tables) = input.kind {
                tables.iter().for_each(|table| self.add_table(Some(table.get())));
            }
            self.add_tables_of(input.item_fields());
        }
    }

    fn add_table(&mut self, table: Option<&'static Table>) {
        let unlisted = table.filter(|table| self.tables.iter().all(|known| known.id != table.id));
        self.tables.extend(unlisted);
    }
}

/// The methods that take values from a table.
pub fn users_of(table: &Table) -> Vec<&'static Method> {
    super::all().filter(|method| Reference::of(method).tables.iter().any(|used| used.id == table.id)).collect()
}

fn is_same(a: &Line, b: &Line) -> bool {
    let formula = |line: &Line| line.expression().map(|expression| (shape(expression), line.source(Lang::En)));
    a.label == b.label && a.unit == b.unit && formula(a) == formula(b)
}

/// A formula without the numbers of list elements, so that a sum over two fuels is the same as one over three.
fn shape(expression: &Expression) -> String {
    match expression {
        Expression::Line { symbol, .. } => {
            format!("{}_{}", symbol.base, symbol.subscript.split('(').next().unwrap_or_default())
        }
        Expression::Binary(operator, left, right) => format!("({}{}{})", shape(left), operator.sign(), shape(right)),
        Expression::Call(function, argument) => format!("{}({})", function.name(), shape(argument)),
        Expression::Aggregate(how, terms) => {
            let mut shapes: Vec<String> = terms.iter().map(shape).collect();
            shapes.dedup();
            if shapes.len() == 1 { shapes.concat() } else { format!("{how:?}({})", shapes.join(";")) }
        }
        Expression::Constant(_) => expression.text(Show::Symbols, Lang::En),
    }
}
