//! A step's formula as a tree, to be written as text, MathML or a Word equation.

use serde::{Deserialize, Serialize};

use super::{Aggregate, Function, NodeId, Operator};
use crate::text::Lang;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Symbol {
    pub base: String,
    /// Includes the numbers of the list elements that the symbol belongs to.
    pub subscript: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Expression {
    Constant(f64),
    /// Another line of the explanation.
    Line {
        id: NodeId,
        symbol: Symbol,
        value: f64,
    },
    Binary(Operator, Box<Expression>, Box<Expression>),
    Call(Function, Box<Expression>),
    Aggregate(Aggregate, Vec<Expression>),
}

/// Whether a formula is written in symbols or with its numbers put in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Show {
    Symbols,
    Numbers,
}

impl Symbol {
    /// Reads `K_1` as K with the subscript 1.
    pub fn parse(written: &str) -> Symbol {
        let (base, subscript) = written.split_once('_').unwrap_or((written, ""));
        Symbol { base: base.to_owned(), subscript: subscript.to_owned() }
    }

    pub fn text(&self) -> String {
        if self.subscript.is_empty() { self.base.clone() } else { format!("{}_{}", self.base, self.subscript) }
    }
}

impl Operator {
    pub fn sign(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "−",
            Operator::Multiply => "·",
            Operator::Divide => "/",
        }
    }
}

impl Expression {
    /// A constant as a formula writes it: 10⁶ rather than six zeros.
    pub fn constant_text(value: f64, lang: Lang) -> String {
        let text = if value >= 1e6 { lang.scientific(value, 7) } else { lang.precise(value) };
        text.strip_prefix("1·").map_or(text.clone(), str::to_owned)
    }

    /// Whether this needs brackets as the operand of a product, or after a minus.
    pub fn is_sum(&self, show: Show) -> bool {
        match self {
            Expression::Binary(Operator::Add | Operator::Subtract, ..) | Expression::Aggregate(Aggregate::Sum, _) => {
                true
            }
            Expression::Line { value, .. } => show == Show::Numbers && *value < 0.0,
            Expression::Constant(value) => *value < 0.0,
            _ => false,
        }
    }

    /// Whether this needs no brackets as a divisor or under a power.
    pub fn is_single(&self, show: Show, lang: Lang) -> bool {
        match self {
            Expression::Line { .. } if show == Show::Symbols => true,
            Expression::Line { value, .. } => !lang.precise(*value).contains(['·', '−']),
            Expression::Constant(value) => !Expression::constant_text(*value, lang).contains(['·', '−']),
            Expression::Call(..) | Expression::Aggregate(Aggregate::Max | Aggregate::Min, _) => true,
            _ => false,
        }
    }

    /// The lines that it refers to.
    pub fn lines(&self) -> Vec<NodeId> {
        match self {
            Expression::Constant(_) => Vec::new(),
            Expression::Line { id, .. } => vec![*id],
            Expression::Binary(_, left, right) => [left.lines(), right.lines()].concat(),
            Expression::Call(_, argument) => argument.lines(),
            Expression::Aggregate(_, terms) => terms.iter().flat_map(Expression::lines).collect(),
        }
    }

    pub fn text(&self, show: Show, lang: Lang) -> String {
        let mut out = String::new();
        self.write(&mut out, show, lang);
        out
    }

    fn write(&self, out: &mut String, show: Show, lang: Lang) {
        let operand = |out: &mut String, operand: &Expression, bracketed: bool| {
            out.push_str(if bracketed { "(" } else { "" });
            operand.write(out, show, lang);
            out.push_str(if bracketed { ")" } else { "" });
        };
        let series = |out: &mut String, terms: &[Expression], open: &str, between: &str, close: &str| {
            for (index, term) in terms.iter().enumerate() {
                out.push_str(if index == 0 { open } else { between });
                term.write(out, show, lang);
            }
            out.push_str(close);
        };
        match self {
            Expression::Constant(value) => out.push_str(&Expression::constant_text(*value, lang)),
            Expression::Line { symbol, .. } if show == Show::Symbols => out.push_str(&symbol.text()),
            Expression::Line { value, .. } => out.push_str(&lang.precise(*value)),
            Expression::Binary(operator, left, right) => {
                operand(out, left, matches!(operator, Operator::Multiply | Operator::Divide) && left.is_sum(show));
                out.extend([" ", operator.sign(), " "]);
                let bracketed = match operator {
                    Operator::Add => false,
                    Operator::Subtract | Operator::Multiply => right.is_sum(show),
                    Operator::Divide => !right.is_single(show, lang),
                };
                operand(out, right, bracketed);
            }
            Expression::Call(Function::Square, base) => {
                operand(out, base, !base.is_single(show, lang));
                out.push('²');
            }
            Expression::Call(function, argument) => {
                out.push_str(function.name());
                operand(out, argument, true);
            }
            Expression::Aggregate(Aggregate::Sum, terms) => series(out, terms, "", " + ", ""),
            Expression::Aggregate(Aggregate::Mean, terms) => {
                series(out, terms, "(", " + ", &format!(") / {}", terms.len()))
            }
            Expression::Aggregate(Aggregate::Max, terms) => series(out, terms, "max(", "; ", ")"),
            Expression::Aggregate(Aggregate::Min, terms) => series(out, terms, "min(", "; ", ")"),
        }
    }
}

impl Function {
    pub fn name(self) -> &'static str {
        match self {
            Function::Sqrt => "√",
            Function::Exp => "exp",
            Function::Square => "sqr",
            Function::Round => "round",
        }
    }
}
