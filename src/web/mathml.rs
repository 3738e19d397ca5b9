//! Formulas as MathML.

use crate::{
    calc::{Aggregate, Expression, Function, Line, Operator, Show, Symbol},
    text::Lang,
};

/// A longer mean is written with a slash, so that it can wrap.
const TERMS_OVER_A_BAR: usize = 4;

/// `G = K·P = 0.5·12 = 6`, or with `numbers` off just `G = K·P`. Browsers do not wrap inside
/// a `<math>`, so this is a run of them, cut wherever a line may break.
pub fn equation(line: &Line, numbers: bool, lang: Lang) -> String {
    let mut pieces = vec![symbol(&line.symbol)];
    let shows: &[Show] = if numbers { &[Show::Symbols, Show::Numbers] } else { &[Show::Symbols] };
    for (formula, show) in
        line.expression().into_iter().flat_map(|formula| shows.iter().map(move |show| (formula, *show)))
    {
        let repeats_result =
            matches!(formula, Expression::Line { .. } | Expression::Constant(_)) && show == Show::Numbers;
        if !repeats_result {
            pieces.extend(lead(operator("="), Writer { show, lang }.pieces(formula)));
        }
    }
    if numbers {
        pieces.push(format!("{}<mn class=\"result\">{}</mn>", operator("="), lang.precise(line.value)));
    }
    pieces.iter().map(|piece| format!("<math displaystyle=\"true\">{piece}</math>")).collect::<Vec<_>>().join("<wbr>")
}

/// A symbol by itself.
pub fn lone(written: &Symbol) -> String {
    format!("<math>{}</math>", symbol(written))
}

/// Symbols come from declarations or from a stored snapshot, so they are escaped like any other text.
fn symbol(symbol: &Symbol) -> String {
    let escape = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;");
    let base = format!("<mi mathvariant=\"normal\">{}</mi>", escape(&symbol.base));
    if symbol.subscript.is_empty() {
        base
    } else {
        format!("<msub>{base}<mtext>{}</mtext></msub>", escape(&symbol.subscript))
    }
}

fn operator(sign: &str) -> String {
    format!("<mo form=\"infix\">{sign}</mo>")
}

fn lead(first: String, mut pieces: Vec<String>) -> Vec<String> {
    if let Some(piece) = pieces.first_mut() {
        piece.insert_str(0, &first);
    }
    pieces
}

fn bracket(pieces: Vec<String>) -> Vec<String> {
    let mut pieces = lead("<mo stretchy=\"false\" form=\"prefix\">(</mo>".to_owned(), pieces);
    if let Some(piece) = pieces.last_mut() {
        piece.push_str("<mo stretchy=\"false\" form=\"postfix\">)</mo>");
    }
    pieces
}

fn has_fraction(product: &Expression) -> bool {
    match product {
        Expression::Binary(Operator::Divide, ..) => true,
        Expression::Binary(Operator::Multiply, left, _) => has_fraction(left),
        _ => false,
    }
}

fn row(pieces: Vec<String>) -> String {
    format!("<mrow>{}</mrow>", pieces.concat())
}

#[derive(Clone, Copy)]
struct Writer {
    show: Show,
    lang: Lang,
}

impl Writer {
    fn pieces(self, formula: &Expression) -> Vec<String> {
        let number = |text: String| vec![format!("<mn>{text}</mn>")];
        match formula {
            Expression::Constant(value) => number(Expression::constant_text(*value, self.lang)),
            Expression::Line { symbol: written, .. } if self.show == Show::Symbols => vec![symbol(written)],
            Expression::Line { value, .. } => number(self.lang.precise(*value)),
            Expression::Binary(Operator::Divide, top, bottom) => self.fraction(top, bottom),
            Expression::Binary(sign, left, right) => {
                let left = self.operand(left, *sign == Operator::Multiply);
                [left, lead(operator(sign.sign()), self.operand(right, *sign != Operator::Add))].concat()
            }
            Expression::Call(Function::Sqrt, argument) => {
                vec![format!("<msqrt>{}</msqrt>", row(self.pieces(argument)))]
            }
            Expression::Call(Function::Square, base) => {
                let pieces = self.pieces(base);
                let base = if base.is_single(self.show, self.lang) { pieces } else { bracket(pieces) };
                vec![format!("<msup>{}<mn>2</mn></msup>", row(base))]
            }
            Expression::Call(function, argument) => {
                lead(format!("<mtext>{}</mtext>", function.name()), bracket(self.pieces(argument)))
            }
            Expression::Aggregate(how, terms) => self.aggregate(*how, terms),
        }
    }

    /// `a / b · c / d` is two fractions side by side, not one over the other.
    fn fraction(self, top: &Expression, bottom: &Expression) -> Vec<String> {
        match top {
            Expression::Binary(Operator::Multiply, left, right) if has_fraction(left) => {
                [self.pieces(left), lead(operator(Operator::Multiply.sign()), self.fraction(right, bottom))].concat()
            }
            _ => vec![format!("<mfrac>{}{}</mfrac>", row(self.pieces(top)), row(self.pieces(bottom)))],
        }
    }

    fn operand(self, operand: &Expression, binds_tighter: bool) -> Vec<String> {
        if binds_tighter && operand.is_sum(self.show) { bracket(self.pieces(operand)) } else { self.pieces(operand) }
    }

    fn aggregate(self, how: Aggregate, terms: &[Expression]) -> Vec<String> {
        let series = |sign: &str| -> Vec<String> {
            let term = |(index, term): (usize, &Expression)| {
                lead(if index == 0 { String::new() } else { operator(sign) }, self.pieces(term))
            };
            terms.iter().enumerate().flat_map(term).collect()
        };
        let count = format!("<mn>{}</mn>", terms.len());
        match how {
            Aggregate::Sum => series("+"),
            Aggregate::Mean if terms.len() <= TERMS_OVER_A_BAR => {
                vec![format!("<mfrac>{}{count}</mfrac>", row(series("+")))]
            }
            Aggregate::Mean => [bracket(series("+")), vec![operator("/") + &count]].concat(),
            Aggregate::Max => lead("<mtext>max</mtext>".to_owned(), bracket(series(";"))),
            Aggregate::Min => lead("<mtext>min</mtext>".to_owned(), bracket(series(";"))),
        }
    }
}
