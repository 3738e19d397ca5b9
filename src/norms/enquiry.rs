//! The limits for kilns that are described in JSON, as the command and the API give them.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use serde_json::{Value, json};

use super::{Key, Kiln, Limits, edition, limits};
use crate::text::{FieldError, Lang, Message, parse_date};

const MAX_KILNS: usize = 100;

/// `case` is `{"date", "kilns"}`: the kilns of one stack on a day.
pub fn answer(case: &Value, lang: Lang) -> Result<Value, Vec<FieldError>> {
    let (date, kilns) = parse(case)?;
    Ok(report(&limits(date, &kilns), lang))
}

fn parse(case: &Value) -> Result<(NaiveDate, Vec<Kiln>), Vec<FieldError>> {
    let date = case["date"].as_str().and_then(parse_date);
    let mut errors: Vec<FieldError> =
        date.is_none().then(|| FieldError::new("date", "calc-error-date")).into_iter().collect();
    let given = case["kilns"].as_array().filter(|kilns| (1..=MAX_KILNS).contains(&kilns.len()));
    if given.is_none() {
        errors.push(FieldError::new("kilns", Message::new("batch-kilns").with("limit", MAX_KILNS)));
    }
    let mut kilns = Vec::new();
    for (index, kiln) in given.into_iter().flatten().enumerate() {
        match Kiln::parse(kiln) {
            Ok(kiln) => kilns.push(kiln),
            Err(faults) => errors.extend(faults.into_iter().map(|fault| {
                FieldError::new(format!("kilns[{index}].{}", fault.field).trim_end_matches('.'), fault.message)
            })),
        }
    }
    date.filter(|_| errors.is_empty()).map(|date| (date, kilns)).ok_or(errors)
}

fn report(found: &Limits, lang: Lang) -> Value {
    let (mut values, mut reasons) = (BTreeMap::<Key, f64>::new(), BTreeMap::new());
    for (key, limit) in &found.limits {
        let rulings: Vec<String> = limit.rulings.iter().map(|ruling| lang.text(ruling)).collect();
        let (unit, why) = (key.unit().get(lang), lang.text(&limit.why));
        values.insert(*key, limit.value);
        reasons.insert(*key, json!({ "unit": unit, "table": limit.table, "why": why, "rulings": rulings }));
    }
    json!({
        "limits": values,
        "table": found.table(),
        "tables": found.tables,
        "edition": edition().get(lang),
        "reasons": reasons,
    })
}
