//! What holds for every method, on its examples with seeded changes.

use std::cell::Cell;

use kilnbook::{
    calc::{Aggregate, Explanation, Expression, Function, Kind, Method, Operator, Outcome},
    methods,
};
use proptest::{
    collection::vec,
    prelude::any,
    sample::Index,
    test_runner::{Config, RngAlgorithm, TestRng, TestRunner},
};
use serde_json::{Value, json};

use crate::support::{Slot, is_close, shown, untranslated};

const CASES: u32 = 40;

/// Makes a slot's new value from its old one, a pick and a factor.
type Change = fn(&Slot, Option<&Value>, Index, f64) -> Option<Value>;

fn believable(slot: &Slot, old: Option<&Value>, pick: Index, factor: f64) -> Option<Value> {
    let range = slot.input.range;
    match slot.input.kind {
        Kind::Number => {
            let number = (old?.as_f64()? * factor).clamp(range.min, range.max);
            Some(json!(if range.whole { number.round() } else { number }))
        }
        Kind::Keys { .. } | Kind::Rows(_) => old.map(|_| json!(pick.get(slot.input.choices()).key)),
        Kind::Flag { .. } => Some(json!(factor > 1.0)),
        _ => None,
    }
}

fn hostile(slot: &Slot, _: Option<&Value>, pick: Index, _: f64) -> Option<Value> {
    let range = slot.input.range;
    let edges = json!([0, 0, range.min, range.max, range.max, range.max.next_down(), 5e-324, 1e-300, 100, 21]);
    let junk = json!([null, -1, 1e308, "NaN", "inf", "1e999", "", "\u{0}", "<0", true, [], [{}], [null], {}, {"": 1}]);
    Some(pick.get(&[edges, junk].map(|values| values.as_array().unwrap().clone()).concat()).clone())
}

/// Checks changed examples of every method. The check says whether it had a result to look at.
fn for_changed_examples(change: Change, check: impl Fn(&'static Method, &Value) -> bool) {
    for method in methods::all() {
        let examples = method.examples();
        let config = Config { cases: CASES, failure_persistence: None, ..Config::default() };
        let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        let checked = Cell::new(0);
        let changes = (any::<Index>(), vec((any::<Index>(), any::<Index>(), 0.2..3.0), 1..5));
        let result = runner.run(&changes, |(example, changes)| {
            let mut inputs = example.get(&examples).clone();
            let slots = Slot::all(method, &inputs);
            for (slot, pick, factor) in changes {
                let slot = slot.get(&slots);
                if let Some(value) = change(slot, slot.get(&inputs), pick, factor) {
                    slot.set(&mut inputs, value);
                }
            }
            checked.set(checked.get() + u32::from(check(method, &inputs)));
            Ok(())
        });
        result.unwrap_or_else(|failure| panic!("{}: {failure}", method.id));
        assert!(checked.get() >= CASES / 8, "{}: only {} cases had results", method.id, checked.get());
    }
}

fn assert_sound(outcome: &Outcome, inputs: &Value) {
    assert_eq!(untranslated(&shown(outcome)), None, "{inputs}");
    assert!(outcome.errors().all(|error| !error.field.is_empty()), "an error names no field: {inputs}");
    assert!(outcome.is_ok() || outcome.emissions.is_empty(), "{inputs}");
    assert!(outcome.values().values().all(|value| value.is_finite()), "{inputs}");
    for emission in &outcome.emissions {
        let amounts = [emission.t_year, emission.generated_t, emission.captured_t, emission.g_s.unwrap_or_default()];
        assert!(amounts.iter().all(|amount| amount.is_finite() && *amount >= 0.0), "{emission:?} from {inputs}");
        assert!(is_close(emission.captured_t + emission.t_year, emission.generated_t), "{emission:?} from {inputs}");
    }
}

#[test]
fn results_are_finite_not_negative_and_balanced() {
    for_changed_examples(believable, |method, inputs| {
        let outcome = method.run(inputs);
        assert_sound(&outcome, inputs);
        outcome.is_ok()
    });
}

#[test]
fn hostile_values_give_a_sound_result_or_name_a_field() {
    for_changed_examples(hostile, |method, inputs| {
        assert_sound(&method.run(inputs), inputs);
        true
    });
}

#[test]
fn more_cleaning_never_gives_more_dust_and_leaves_gases_alone() {
    for_changed_examples(believable, |method, inputs| {
        let with_stages = |efficiencies: &[f64]| -> Outcome {
            let mut inputs = inputs.clone();
            inputs.as_object_mut().unwrap().remove("cleaning_pct");
            inputs["cleaning"] = efficiencies.iter().map(|percent| json!({ "efficiency_pct": percent })).collect();
            method.run(&inputs)
        };
        let runs = [&[][..], &[40.0], &[85.0], &[85.0, 99.5]].map(with_stages);
        for pair in runs.windows(2) {
            assert_sound(&pair[1], inputs);
            assert_eq!(pair[0].emissions.len(), pair[1].emissions.len(), "{inputs}");
            for (less, more) in pair[0].emissions.iter().zip(&pair[1].emissions) {
                assert!(more.t_year <= less.t_year && more.g_s <= less.g_s, "{inputs}");
                assert!(more.captured_t >= less.captured_t, "{inputs}");
                assert!(more.pollutant.is_dust() || more.t_year == less.t_year, "{inputs}");
            }
        }
        runs[0].is_ok()
    });
}

fn evaluate(expression: &Expression, explanation: &Explanation) -> f64 {
    let of = |operand: &Expression| evaluate(operand, explanation);
    match expression {
        Expression::Constant(value) => *value,
        Expression::Line { id, .. } => explanation.lines.iter().find(|line| line.id == *id).unwrap().value,
        Expression::Binary(Operator::Add, a, b) => of(a) + of(b),
        Expression::Binary(Operator::Subtract, a, b) => of(a) - of(b),
        Expression::Binary(Operator::Multiply, a, b) => of(a) * of(b),
        Expression::Binary(Operator::Divide, a, b) => of(a) / of(b),
        Expression::Call(Function::Sqrt, x) => of(x).sqrt(),
        Expression::Call(Function::Exp, x) => of(x).exp(),
        Expression::Call(Function::Square, x) => of(x).powi(2),
        Expression::Call(Function::Round, x) => of(x).round(),
        Expression::Aggregate(Aggregate::Sum, terms) => terms.iter().map(of).sum(),
        Expression::Aggregate(Aggregate::Mean, terms) => terms.iter().map(of).sum::<f64>() / terms.len() as f64,
        Expression::Aggregate(Aggregate::Max, terms) => terms.iter().map(of).fold(f64::MIN, f64::max),
        Expression::Aggregate(Aggregate::Min, terms) => terms.iter().map(of).fold(f64::MAX, f64::min),
    }
}

#[test]
fn an_explanation_works_out_to_the_results() {
    for_changed_examples(believable, |method, inputs| {
        let outcome = method.run(inputs);
        if !outcome.is_ok() {
            return false;
        }
        let explanation = outcome.explain();
        for line in &explanation.lines {
            let worked = line.expression().map_or(line.value, |formula| evaluate(formula, &explanation));
            assert!(is_close(worked, line.value), "{} of {inputs}", line.name);
        }
        let value_of = |node| explanation.lines.iter().find(|line| line.id == node).map(|line| line.value);
        for emission in &outcome.emissions {
            assert_eq!(value_of(emission.gross_node), Some(emission.t_year), "{inputs}");
            assert_eq!(emission.peak_node.and_then(value_of), emission.g_s, "{inputs}");
        }
        true
    });
}
