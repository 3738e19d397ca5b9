//! Numbers that record how they were made. Recording is a push onto an arena; rendering waits until asked for.

use std::{cell::RefCell, ops};

use serde::{Deserialize, Serialize};

use super::{Basis, Hit, Input, Pollutant, Unit, bind::join_path};

/// A node's index. Operands always come before what is made of them.
pub type NodeId = usize;

#[derive(Clone, Debug)]
pub enum Node {
    Constant,
    /// A missing or refused input. A trace that holds one has errors and no results.
    Unknown,
    Input {
        input: &'static Input,
        place: usize,
        /// The pollutant of a per-pollutant input.
        about: Option<Pollutant>,
        /// Not given: the declared default.
        defaulted: bool,
        /// Given in place of a table's or formula's value.
        overrides: bool,
        below_detection: bool,
    },
    Lookup {
        input: &'static Input,
        place: usize,
        about: Option<Pollutant>,
        hit: Box<Hit>,
    },
    Step(Step),
    Binary(Operator, NodeId, NodeId),
    Call(Function, NodeId),
    Aggregate(Aggregate, Vec<NodeId>),
}

#[derive(Clone, Debug)]
pub struct Step {
    /// Names the label, `…-step-{name}`.
    pub name: &'static str,
    pub symbol: &'static str,
    pub unit: Unit,
    pub basis: Basis,
    pub place: usize,
    pub about: Option<Pollutant>,
    pub formula: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Function {
    Sqrt,
    Exp,
    Square,
    /// To the nearest whole number, halves away from zero.
    Round,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Aggregate {
    Sum,
    Mean,
    Max,
    Min,
}

/// An element of a list input. Place 0 is the top level.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub parent: usize,
    pub list: &'static Input,
    pub index: usize,
    /// The element's own `name`, if it has one.
    pub name: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    nodes: Vec<(Node, f64)>,
    places: Vec<Place>,
    /// Rulings and cautions by name, each on a node.
    pub(super) notes: Vec<(NodeId, &'static str)>,
    /// The numbers whose values chose between formulas.
    steering: Vec<NodeId>,
    pub(super) published: Vec<(String, NodeId)>,
}

impl Trace {
    pub(super) fn new() -> Trace {
        Trace { nodes: Vec::with_capacity(64), ..Trace::default() }
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id].0
    }

    pub fn value(&self, id: NodeId) -> f64 {
        self.nodes[id].1
    }

    pub fn ids(&self) -> ops::Range<NodeId> {
        0..self.nodes.len()
    }

    /// Whether another value of this node could have led to other formulas.
    pub fn steers(&self, id: NodeId) -> bool {
        self.steering.contains(&id)
    }

    /// The nodes that a node was made from.
    pub fn operands(&self, id: NodeId) -> Vec<NodeId> {
        match self.node(id) {
            Node::Constant | Node::Unknown | Node::Input { .. } => Vec::new(),
            Node::Lookup { hit, .. } => hit.key.iter().map(|(key, _)| *key).collect(),
            Node::Step(Step { formula: operand, .. }) | Node::Call(_, operand) => vec![*operand],
            Node::Binary(_, left, right) => vec![*left, *right],
            Node::Aggregate(_, operands) => operands.clone(),
        }
    }

    /// The path of an input at a place, such as `tests[0].ducts[1].o2_pct`.
    pub fn path(&self, place: usize, name: &str) -> String {
        join_path(&self.place_path(place), name)
    }

    pub(super) fn place_path(&self, place: usize) -> String {
        self.place(place)
            .map(|place| format!("{}[{}]", self.path(place.parent, place.list.name), place.index))
            .unwrap_or_default()
    }

    pub(super) fn place(&self, place: usize) -> Option<&Place> {
        self.places.get(place.checked_sub(1)?)
    }

    pub(super) fn add_place(&mut self, place: Place) -> usize {
        self.places.push(place);
        self.places.len()
    }
}

/// A number in a calculation. Where an input is missing it is unknown, and so is everything made from it,
/// which lets a method run to its end and report every problem at once.
#[derive(Clone, Copy)]
pub struct Num<'a> {
    trace: &'a RefCell<Trace>,
    id: NodeId,
    value: f64,
}

impl<'a> Num<'a> {
    pub(super) fn record(trace: &'a RefCell<Trace>, node: Node, value: f64) -> Num<'a> {
        let nodes = &mut trace.borrow_mut().nodes;
        nodes.push((node, value));
        Num { trace, id: nodes.len() - 1, value }
    }

    pub(super) fn recall(trace: &'a RefCell<Trace>, id: NodeId) -> Num<'a> {
        Num { trace, id, value: trace.borrow().value(id) }
    }

    pub(super) fn aggregate(trace: &'a RefCell<Trace>, how: Aggregate, terms: Vec<Num<'a>>) -> Num<'a> {
        let values = || terms.iter().map(|term| term.value);
        let value = match (how, terms.as_slice()) {
            (_, [only]) => return *only,
            (Aggregate::Sum, []) => return Num::record(trace, Node::Constant, 0.0),
            (_, []) => return Num::record(trace, Node::Unknown, f64::NAN),
            // `f64::max` would skip an unknown term.
            _ if values().any(f64::is_nan) => f64::NAN,
            (Aggregate::Sum, _) => values().sum(),
            (Aggregate::Mean, _) => values().sum::<f64>() / terms.len() as f64,
            (Aggregate::Max, _) => values().fold(f64::NEG_INFINITY, f64::max),
            (Aggregate::Min, _) => values().fold(f64::INFINITY, f64::min),
        };
        Num::record(trace, Node::Aggregate(how, terms.iter().map(|term| term.id).collect()), value)
    }

    /// NaN while unknown, so that every comparison with it is false.
    pub fn value(self) -> f64 {
        self.value
    }

    pub fn known(self) -> Option<f64> {
        (!self.value.is_nan()).then_some(self.value)
    }

    pub fn id(self) -> NodeId {
        self.id
    }

    /// Whether this is an input that was typed as "<0.5".
    pub fn is_detection_limit(self) -> bool {
        matches!(self.trace.borrow().node(self.id), Node::Input { below_detection: true, .. })
    }

    pub fn sqrt(self) -> Num<'a> {
        self.call(Function::Sqrt, self.value.sqrt())
    }

    pub fn exp(self) -> Num<'a> {
        self.call(Function::Exp, self.value.exp())
    }

    pub fn squared(self) -> Num<'a> {
        self.call(Function::Square, self.value * self.value)
    }

    pub fn round(self) -> Num<'a> {
        self.call(Function::Round, self.value.round())
    }

    pub fn at_least(self, floor: f64) -> Num<'a> {
        Num::aggregate(self.trace, Aggregate::Max, vec![self.constant(floor), self])
    }

    /// Attaches the ruling or caution `…-note-{name}` to an input, a coefficient or a step.
    pub fn note(self, name: &'static str) -> Num<'a> {
        self.trace.borrow_mut().notes.push((self.id, name));
        self
    }

    /// Says that this input or step chose a formula or a row by its value, which a spreadsheet cannot follow.
    pub fn steering(self) -> Num<'a> {
        self.trace.borrow_mut().steering.push(self.id);
        self
    }

    /// Whether this is zero, for a method that then leaves something out. A zero is marked as `steering`.
    pub fn is_nil(self) -> bool {
        if self.value == 0.0 {
            self.steering();
        }
        self.value == 0.0
    }

    /// Lists the number among the method's `values`.
    pub fn publish(self, name: impl Into<String>) -> Num<'a> {
        self.trace.borrow_mut().published.push((name.into(), self.id));
        self
    }

    fn constant(self, value: f64) -> Num<'a> {
        Num::record(self.trace, Node::Constant, value)
    }

    fn call(self, function: Function, value: f64) -> Num<'a> {
        Num::record(self.trace, Node::Call(function, self.id), value)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $operator:ident) => {
        impl<'a> ops::$name for Num<'a> {
            type Output = Num<'a>;
            fn $method(self, right: Num<'a>) -> Num<'a> {
                let value = ops::$name::$method(self.value, right.value);
                Num::record(self.trace, Node::Binary(Operator::$operator, self.id, right.id), value)
            }
        }

        impl<'a> ops::$name<f64> for Num<'a> {
            type Output = Num<'a>;
            fn $method(self, right: f64) -> Num<'a> {
                ops::$name::$method(self, self.constant(right))
            }
        }

        impl<'a> ops::$name<Num<'a>> for f64 {
            type Output = Num<'a>;
            fn $method(self, right: Num<'a>) -> Num<'a> {
                ops::$name::$method(right.constant(self), right)
            }
        }
    };
}

operator!(Add, add, Add);
operator!(Sub, sub, Subtract);
operator!(Mul, mul, Multiply);
operator!(Div, div, Divide);
