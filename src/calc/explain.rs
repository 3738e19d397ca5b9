//! The worked calculation: the trace's named numbers, each with where it came from.
//!
//! It owns its data and is free of language, so an approved year can store it.

use std::{collections::HashSet, fmt::Write};

use serde::{Deserialize, Serialize};

use super::{
    Curve, Expression, Hit, Input, Node, NodeId, Outcome, Pollutant, Regulation, Show, Standing, Symbol, TableKind,
    Trace, Unit,
};
use crate::text::{Lang, Localized, Message};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Explanation {
    pub regulation: Regulation,
    /// In the order they were worked out.
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub id: NodeId,
    /// The input's path or the step's name.
    pub name: String,
    pub label: Message,
    pub symbol: Symbol,
    pub unit: Localized,
    pub value: f64,
    /// The list elements that it belongs to, outermost first.
    pub place: Vec<PlaceName>,
    pub about: Option<Pollutant>,
    pub origin: Origin,
    pub notes: Vec<Message>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlaceName {
    pub item: Message,
    /// From 1.
    pub number: usize,
    pub name: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Origin {
    Given,
    BelowDetection,
    Default,
    /// Given in place of a table's or formula's value.
    Entered,
    /// Taken from another record of the inventory, which the message names.
    Record(Message),
    Table(Box<TableOrigin>),
    Formula {
        expression: Expression,
        number: String,
        clause: String,
        standing: Standing,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TableOrigin {
    pub id: String,
    pub citation: Message,
    pub row_index: usize,
    /// The number that chose the row, if one did.
    pub key: Option<NodeId>,
    /// The row, and the column or interpolation where that matters.
    pub cell: Message,
    pub standing: Standing,
}

impl Outcome {
    pub fn explain(&self) -> Explanation {
        Explanation {
            regulation: self.method.regulation(),
            lines: self.trace.ids().filter_map(|id| self.line(id)).collect(),
        }
    }

    /// The line of an input, a look-up or a step; arithmetic in between has none.
    pub fn line(&self, id: NodeId) -> Option<Line> {
        let (trace, labels) = (&self.trace, self.method.labels());
        let noted = trace.notes.iter().filter(|(node, _)| *node == id);
        let mut notes: Vec<Message> = noted.map(|(_, name)| labels.message("note", name)).collect();
        let of_input = |input: &Input, place: usize| -> (String, Message, Unit, usize) {
            (trace.path(place, input.name), labels.input(input), input.unit, place)
        };
        let ((name, label, unit, place), about, origin) = match trace.node(id) {
            Node::Input { input, place, about, defaulted, overrides, below_detection } => {
                let origins = [
                    (defaulted, Origin::Default),
                    (overrides, Origin::Entered),
                    (below_detection, Origin::BelowDetection),
                ];
                let origin = origins.into_iter().find(|(holds, _)| **holds).map_or(Origin::Given, |(_, origin)| origin);
                (of_input(input, *place), *about, origin)
            }
            Node::Lookup { input, place, about, hit } => {
                let table_notes = hit.table.note.iter().chain(hit.table.rows[hit.row].note_on(&hit.column.key));
                notes.extend(table_notes.map(|note| Message::new("calc-as-is").with("text", note)));
                (of_input(input, *place), *about, Origin::Table(Box::new(table_origin(hit))))
            }
            Node::Step(step) => {
                let basis = step.basis;
                let inherits_clause = basis.clause.is_empty() && basis.standing != Standing::Added;
                let origin = Origin::Formula {
                    expression: expression(trace, step.formula),
                    number: basis.formula.to_owned(),
                    clause: if inherits_clause { self.method.clause } else { basis.clause }.to_owned(),
                    standing: basis.standing,
                };
                ((step.name.to_owned(), labels.message("step", step.name), step.unit, step.place), step.about, origin)
            }
            _ => return None,
        };
        let (symbol, value, unit) = (symbol(trace, id)?, trace.value(id), unit.localized());
        Some(Line { id, name, label, symbol, unit, value, place: self.place_names(place), about, origin, notes })
    }

    fn place_names(&self, place: usize) -> Vec<PlaceName> {
        let Some(place) = self.trace.place(place) else { return Vec::new() };
        let mut names = self.place_names(place.parent);
        names.push(PlaceName {
            item: self.method.labels().item(place.list),
            number: place.index + 1,
            name: place.name.clone(),
        });
        names
    }
}

fn symbol(trace: &Trace, id: NodeId) -> Option<Symbol> {
    let (written, mut at) = match trace.node(id) {
        Node::Input { input, place, .. } | Node::Lookup { input, place, .. } => (input.symbol, *place),
        Node::Step(step) => (step.symbol, step.place),
        _ => return None,
    };
    let mut symbol = Symbol::parse(written);
    let mut numbers: Vec<String> = Vec::new();
    while let Some(place) = trace.place(at) {
        numbers.insert(0, (place.index + 1).to_string());
        at = place.parent;
    }
    if !numbers.is_empty() {
        let _ = write!(symbol.subscript, "({})", numbers.join("."));
    }
    Some(symbol)
}

fn expression(trace: &Trace, id: NodeId) -> Expression {
    let operand = |id: &NodeId| Box::new(expression(trace, *id));
    let value = trace.value(id);
    match trace.node(id) {
        Node::Binary(operator, left, right) => Expression::Binary(*operator, operand(left), operand(right)),
        Node::Call(function, argument) => Expression::Call(*function, operand(argument)),
        Node::Aggregate(how, terms) => {
            Expression::Aggregate(*how, terms.iter().map(|id| expression(trace, *id)).collect())
        }
        _ => symbol(trace, id).map_or(Expression::Constant(value), |symbol| Expression::Line { id, symbol, value }),
    }
}

fn table_origin(hit: &Hit) -> TableOrigin {
    let table = hit.table;
    let mut parts: Vec<Message> = Vec::new();
    if hit.between.is_none() || table.kind != TableKind::Point {
        parts.push(Message::new("calc-cell-row").with("row", table.row_label(hit.row)));
    }
    let between_columns = hit.between.is_some() && matches!(hit.key, Some((_, Curve::AlongRow)));
    if table.columns.len() > 1 && !between_columns {
        let column = Localized::from_fn(|lang| hit.column.label(lang).to_owned());
        parts.push(Message::new("calc-cell-column").with("column", column));
    }
    if let Some([(x0, y0), (x1, y1)]) = hit.between {
        parts.push(Message::new("calc-cell-between").with("x0", x0).with("y0", y0).with("x1", x1).with("y1", y1));
    }
    let cell = Message::new("calc-as-is").with("text", parts);
    TableOrigin {
        id: table.id.to_owned(),
        citation: table.citation(),
        row_index: hit.row,
        key: hit.key.map(|(key, _)| key),
        cell,
        standing: table.standing,
    }
}

impl PlaceName {
    pub fn text(&self, lang: Lang) -> String {
        let numbered = format!("{} {}", lang.text(&self.item), self.number);
        self.name.as_ref().map_or(numbered.clone(), |name| format!("{numbered}: {name}"))
    }
}

impl Line {
    /// "Test 1, Duct 2"; empty at the top level.
    pub fn place_text(&self, lang: Lang) -> String {
        self.place.iter().map(|place| place.text(lang)).collect::<Vec<_>>().join(", ")
    }

    /// The label with the pollutant that it is about.
    pub fn title(&self, lang: Lang) -> String {
        let label = lang.text(&self.label);
        match self.about {
            Some(pollutant) => format!("{label} — {pollutant} {}", pollutant.name(None, lang)),
            None => label,
        }
    }

    pub fn value_text(&self, lang: Lang) -> String {
        format!("{} {}", lang.precise(self.value), self.unit.get(lang)).trim_end().to_owned()
    }

    pub fn standing(&self) -> Option<Standing> {
        match &self.origin {
            Origin::Table(table) => Some(table.standing),
            Origin::Formula { standing, .. } => Some(*standing),
            _ => None,
        }
    }

    pub fn expression(&self) -> Option<&Expression> {
        match &self.origin {
            Origin::Formula { expression, .. } => Some(expression),
            _ => None,
        }
    }

    /// Where the number came from: "table А.8, row over 3 up to 5", "formula (16), clause 8.1.1", "entered".
    pub fn source(&self, lang: Lang) -> String {
        match &self.origin {
            Origin::Given => lang.t("calc-origin-given"),
            Origin::BelowDetection => lang.t("calc-origin-below_detection"),
            Origin::Default => lang.t("calc-origin-default"),
            Origin::Entered => lang.t("calc-origin-entered"),
            Origin::Record(record) => lang.text(record),
            Origin::Table(table) => format!("{}, {}", lang.text(&table.citation), lang.text(&table.cell)),
            Origin::Formula { number, clause, .. } => {
                let parts = [("calc-cite-formula", "number", number), ("calc-cite-clause", "clause", clause)];
                let cited = parts.into_iter().filter(|(_, _, text)| !text.is_empty());
                cited.map(|(key, name, text)| lang.t_with(key, name, text)).collect::<Vec<_>>().join(", ")
            }
        }
    }
}

impl Explanation {
    /// Only the lines that some results rest on, those included.
    pub fn needed_for(mut self, results: &[NodeId]) -> Explanation {
        let mut needed: HashSet<NodeId> = results.iter().copied().collect();
        for line in self.lines.iter().rev() {
            match &line.origin {
                _ if !needed.contains(&line.id) => {}
                Origin::Formula { expression, .. } => needed.extend(expression.lines()),
                Origin::Table(table) => needed.extend(table.key),
                _ => {}
            }
        }
        self.lines.retain(|line| needed.contains(&line.id));
        self
    }

    /// The worked calculation as plain text.
    pub fn text(&self, lang: Lang) -> String {
        let mut out = String::new();
        for line in &self.lines {
            let place = if line.place.is_empty() { String::new() } else { format!("{}. ", line.place_text(lang)) };
            let standing = line.standing().map(|standing| standing.name(lang));
            let source: Vec<String> =
                [Some(line.source(lang)), standing].into_iter().flatten().filter(|part| !part.is_empty()).collect();
            let _ = write!(out, "{place}{} [{}]\n    {} = ", line.title(lang), source.join("; "), line.symbol.text());
            if let Some(formula) = line.expression() {
                let _ = write!(out, "{} = {} = ", formula.text(Show::Symbols, lang), formula.text(Show::Numbers, lang));
            }
            let _ = writeln!(out, "{}", line.value_text(lang));
            for note in &line.notes {
                let _ = writeln!(out, "    ! {}", lang.text(note));
            }
        }
        out
    }
}
