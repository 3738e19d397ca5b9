//! The separate things that differ between two sets of a method's inputs.

use serde_json::Value;

use crate::{
    calc::{Input, Span, Values},
    inventory::same_value,
};

/// An element with more changed fields than this is one reason: a new fuel analysis only adds up as a whole.
const MAX_FIELDS: usize = 2;

/// An input, one element of a list, or one field of an element.
#[derive(Clone, Debug)]
pub struct Factor {
    pub input: &'static Input,
    /// The element's pollutant or name, or else its number from 1.
    pub item: Option<String>,
    pub field: Option<&'static Input>,
}

fn name_of(item: &Value, index: usize) -> String {
    item["pollutant"].as_str().or(item["name"].as_str()).map_or_else(|| (index + 1).to_string(), str::to_owned)
}

fn named<'a>(input: &Input, inputs: &'a Values) -> Vec<(String, &'a Value)> {
    let items = inputs.get(input.name).and_then(Value::as_array).into_iter().flatten();
    items.enumerate().map(|(index, item)| (name_of(item, index), item)).collect()
}

/// Whether each element can be found in a list that is part old and part new.
fn can_match(sides: &[Vec<(String, &Value)>; 2]) -> bool {
    let is_named = |item: &Value| item["pollutant"].is_string() || item["name"].is_string();
    let all = || sides.iter().flatten().map(|(_, item)| *item);
    let differ = |side: &Vec<(String, &Value)>| {
        side.iter().enumerate().all(|(at, one)| side[..at].iter().all(|other| other.0 != one.0))
    };
    if all().all(is_named) {
        sides.iter().all(differ)
    } else {
        !all().any(is_named) && sides[0].len() == sides[1].len()
    }
}

impl Factor {
    /// What differs in one input. Measurements of two years have nothing in common, and go as a whole.
    pub(super) fn all_in(input: &'static Input, old: &Values, new: &Values) -> Vec<Factor> {
        let (whole, sides) = (Factor { input, item: None, field: None }, [old, new].map(|side| named(input, side)));
        if input.item_fields().is_empty() || input.span == Span::Measurement || !can_match(&sides) {
            return Vec::from_iter(whole.differs(old, new).then_some(whole));
        }
        let gone = sides[0].iter().filter(|(name, _)| sides[1].iter().all(|(other, _)| other != name));
        let of_item = |(name, _): &(String, &Value)| {
            let item = Factor { item: Some(name.clone()), ..whole.clone() };
            let fields = input.item_fields().iter().map(|field| Factor { field: Some(field), ..item.clone() });
            let fields: Vec<Factor> = fields.filter(|field| field.differs(old, new)).collect();
            let is_in_both = item.element(old).is_some() && item.element(new).is_some();
            if is_in_both && fields.len() <= MAX_FIELDS { fields } else { vec![item] }
        };
        sides[1].iter().chain(gone).flat_map(of_item).collect()
    }

    /// `hours`, `fuels[Coal]`, `fuels[Coal].rate`.
    pub fn key(&self) -> String {
        let item = self.item.as_ref().map(|item| format!("[{item}]")).unwrap_or_default();
        format!("{}{item}{}", self.input.name, self.field.map(|field| format!(".{}", field.name)).unwrap_or_default())
    }

    /// Its element of a list, on a side that has it.
    pub fn element<'a>(&self, inputs: &'a Values) -> Option<&'a Value> {
        named(self.input, inputs).into_iter().find(|(name, _)| Some(name) == self.item.as_ref()).map(|(_, item)| item)
    }

    fn value<'a>(&self, inputs: &'a Values) -> &'a Value {
        let value = if self.item.is_some() { self.element(inputs) } else { inputs.get(self.input.name) };
        value.and_then(|value| self.field.map_or(Some(value), |field| value.get(field.name))).unwrap_or(&Value::Null)
    }

    fn differs(&self, old: &Values, new: &Values) -> bool {
        !same_value(self.value(old), self.value(new))
    }

    /// A blank stands for what is not given.
    pub(super) fn copy(&self, from: &Values, to: &mut Values) {
        let mut value = self.value(from).clone();
        if let Some(name) = &self.item {
            let place = named(self.input, to).iter().position(|(known, _)| known == name);
            let mut items: Vec<Value> = named(self.input, to).into_iter().map(|(_, item)| item.clone()).collect();
            match (place, self.field) {
                (Some(place), Some(field)) => items[place][field.name] = value,
                (Some(place), None) => items[place] = value,
                (None, _) => items.push(value),
            }
            items.retain(|item| !item.is_null());
            value = if items.is_empty() { Value::Null } else { items.into() };
        }
        to.insert(self.input.name.to_owned(), value);
    }
}
