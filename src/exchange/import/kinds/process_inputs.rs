//! The further columns of a list of sources, read as the inputs of each row's method.

use serde_json::{Value, json};

use crate::{
    calc::{self, Input, Method, Values, rules},
    exchange::import::{
        Field, Unit,
        file::Cell,
        table::{Column, Fit, Meaning, Record, bracketed},
        words::words,
    },
    methods,
    text::{Lang, Message, fold},
};

/// By id or by title, in any case.
pub fn method(typed: &str) -> Result<&'static Method, Message> {
    let folded = fold(typed);
    let mut titled = methods::all().filter(|method| Lang::ALL.iter().any(|lang| fold(&method.title(*lang)) == folded));
    match (titled.next(), titled.next()) {
        (Some(only), None) => Ok(only),
        _ => methods::parse(&typed.to_lowercase()),
    }
}

/// Marks the columns that are an input of some method.
pub fn recognise_columns(columns: &mut [Column]) {
    // A speed in km/h is a belt's or a lorry's, not that of gas.
    let is_open = |column: &Column| match column.meaning.fit {
        Fit::Weak | Fit::Loose => !matches!(column.field(), Field::Hours | Field::Name | Field::Kind | Field::Source),
        Fit::Exact => column.meaning.unit.is_some_and(|unit| unit.id == "km/h"),
        Fit::Chosen => false,
    };
    for column in columns.iter_mut().filter(|column| is_open(column)) {
        // An input may be named like a unit: [k], [fuel].
        let path = bracketed(&column.header).unwrap_or(&column.header).to_lowercase();
        let name = methods::all().find_map(|method| match locate(method, &path) {
            Some(_) => Some(path.clone()),
            None => by_label(method, &column.header).map(|(input, _)| input.name.to_owned()),
        });
        if let Some(name) = name {
            column.meaning = Meaning::new(Field::Input(name), Fit::Loose);
        }
    }
}

/// The input that a header names, with the unit that it states if that is not the input's own.
fn by_label(method: &Method, header: &str) -> Option<(&'static Input, Option<&'static Unit>)> {
    let header = words(header);
    method.inputs().iter().find_map(|input| {
        let labels = Lang::ALL.map(|lang| method.labels().label(input, lang));
        labels.iter().map(String::as_str).chain([input.name]).find_map(|label| {
            let rest = header.strip_prefix(words(label).as_slice())?;
            if rest.is_empty() || Lang::ALL.iter().any(|lang| words(input.unit.get(*lang)) == rest) {
                return Some((*input, None));
            }
            let stated = own_unit(input).and_then(|own| own.siblings().find(|unit| unit.names.equal(rest)))?;
            Some((*input, Some(stated)))
        })
    })
}

fn own_unit(input: &Input) -> Option<&'static Unit> {
    Unit::named(input.unit.get(Lang::En))
}

/// The input at `wind_m_s`, or at `fuels.1.rate` with list items counted from 1, and its path as errors give it.
fn locate(method: &Method, path: &str) -> Option<(&'static Input, String)> {
    let mut parts = path.split('.');
    let mut input = method.input(parts.next()?)?;
    let mut place = input.name.to_owned();
    while let Some(part) = parts.next() {
        let calc::Kind::List { fields, max_items } = input.kind else { return None };
        let index = part.parse::<usize>().ok().filter(|number| (1..=max_items).contains(number))? - 1;
        let name = parts.next()?;
        input = fields.iter().find(|field| field.name == name)?;
        place = format!("{place}[{index}].{name}");
    }
    Some((input, place))
}

pub fn read(record: &mut Record<'_>, method: &'static Method) -> Values {
    let (mut raw, mut places) = (json!({}), Vec::new());
    for column in &record.table.columns {
        let Field::Input(path) = column.field() else { continue };
        if !record.says(column) {
            continue;
        }
        let labelled = by_label(method, &column.header).filter(|_| column.meaning.fit != Fit::Chosen);
        let found = match labelled {
            Some((input, unit)) => Some((input, input.name.to_owned(), unit)),
            None => locate(method, path).map(|(input, place)| (input, place, column.meaning.unit)),
        };
        let Some((input, place, unit)) = found else {
            record.notice(column, Message::new("import-not-an-input").with("method", method.id));
            continue;
        };
        if let Some((_, other)) = places.iter().find(|(known, _): &&(String, &Column)| *known == place) {
            record.error(
                column,
                Message::new("import-rival-columns").with("value", &other.header).with("other", &column.header),
            );
        } else if let Some(value) = value(record, column, input, unit) {
            put(&mut raw, &place, value);
            places.push((place, column));
        }
    }
    let outcome = method.run(&raw);
    for error in &outcome.invalid {
        match places.iter().find(|(place, _)| *place == error.field) {
            Some((_, column)) => record.error(column, error.message.clone()),
            None => record.error_in(&Field::Method, error.message.clone()),
        }
    }
    let missing = outcome.missing.iter().map(|error| error.field.clone()).filter(|field| field != rules::HOURS.name);
    let missing: Vec<String> = missing.collect();
    if !missing.is_empty() && !record.failed {
        record.report.notice(
            Some(record.row.number),
            Some(method.id),
            Message::new("import-inputs-missing").with("inputs", missing),
        );
    }
    let mut inputs = outcome.inputs;
    inputs.sort_keys();
    inputs
}

fn value(record: &mut Record<'_>, column: &Column, input: &Input, stated: Option<&Unit>) -> Option<Value> {
    match (input.kind, record.cell(column)) {
        (calc::Kind::Number, _) => {
            let own = own_unit(input);
            let amount = record.amount(column, stated.or(own))?;
            let value = stated.zip(own).map_or(amount.value, |(stated, own)| stated.convert(amount.value, own));
            Some(if amount.is_below { format!("<{value}").into() } else { value.into() })
        }
        // A spreadsheet drops the zeros of 0301.
        (calc::Kind::Pollutant, Cell::Number(code)) => Some(format!("{code:04}").into()),
        _ => record.text_in(column).map(Value::from),
    }
}

/// Sets the value at `fuels[0].rate`, making the lists on the way.
fn put(target: &mut Value, place: &str, value: Value) {
    let Some(object) = target.as_object_mut() else { return };
    let Some(((name, index), rest)) =
        place.split_once("].").and_then(|(item, rest)| Some((item.split_once('[')?, rest)))
    else {
        object.insert(place.to_owned(), value);
        return;
    };
    if let (Some(items), Ok(index)) = (object.entry(name).or_insert(json!([])).as_array_mut(), index.parse::<usize>()) {
        items.resize(items.len().max(index + 1), json!({}));
        put(&mut items[index], rest, value);
    }
}
