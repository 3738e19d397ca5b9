//! Rows of tests as the tests of a campaign.

use serde_json::{Value, json};

use super::{Field, Report, TestRow, Unit, kinds::NO2_MG_PER_NOX_PPM, vocabulary::Dimension};
use crate::{
    calc::{Pollutant, Values},
    inventory::{Purpose, Test, to_json},
    methods::by::stack,
};

/// Groups the rows of one campaign into tests, each with the rows of the file that its ducts came from.
pub fn tests_of<'a>(rows: impl Iterator<Item = &'a TestRow>, report: &Report) -> Vec<(Test, Vec<u32>)> {
    let mut tests: Vec<(&TestRow, Test, Vec<u32>)> = Vec::new();
    let by_mass = gases_by_mass(report);
    for row in rows {
        let is_same = |first: &TestRow| match row.test {
            Some(_) => first.test == row.test && first.start.zip(row.start).is_none_or(|(a, b)| a == b),
            None => row.start.is_some() && first.start == row.start,
        };
        let index =
            tests.iter().rposition(|(first, ..)| is_same(first) && first.startup == row.startup).unwrap_or_else(|| {
                let purpose = if row.startup { Purpose::Startup } else { Purpose::Outlet };
                tests.push((
                    row,
                    Test { purpose, start: row.start, minutes: row.minutes, ..Test::default() },
                    Vec::new(),
                ));
                tests.len() - 1
            });
        tests[index].1.ducts.push(duct(row, &by_mass));
        tests[index].2.push(row.row);
    }
    tests.into_iter().map(|(_, test, rows)| (test, rows)).collect()
}

/// The gases that the file gives in mg/m³. The reader turns them into ppm; a campaign keeps the protocol's figure.
fn gases_by_mass(report: &Report) -> Vec<(&'static str, Pollutant, f64)> {
    let gases = [
        (Field::Nox, stack::NO.name, Pollutant::NO2),
        (Field::Co, stack::CO.name, Pollutant::CO),
        (Field::So2, stack::SO2.name, Pollutant::SO2),
    ];
    let by_mass = |(field, name, pollutant): (Field, &'static str, Pollutant)| {
        Unit::named(report.mapping_of(&field)?.unit.as_deref()?)
            .filter(|unit| unit.dimension == Dimension::Concentration)?;
        let mg_per_ppm =
            if field == Field::Nox { NO2_MG_PER_NOX_PPM } else { super::Kind::Tests.column(&field)?.mg_per_ppm? };
        Some((name, pollutant, mg_per_ppm))
    };
    gases.into_iter().filter_map(by_mass).collect()
}

fn duct(row: &TestRow, by_mass: &[(&str, Pollutant, f64)]) -> Values {
    let reading = |name: &str, value: f64| -> Value {
        // Twelve digits undo the binary error of converting units there and back.
        let value: f64 = format!("{value:.11e}").parse().unwrap_or(value);
        if row.below_detection.iter().any(|below| below == name) { format!("<{value}").into() } else { value.into() }
    };
    let (mut duct, mut others) = (Values::new(), Values::new());
    duct.extend(row.duct.as_ref().map(|name| ("name".to_owned(), json!(name))));
    let (gas, conditions) = (to_json(&row.gas), to_json(&row.conditions));
    let given = [&gas, &conditions].into_iter().filter_map(Value::as_object).flatten();
    for (name, value) in given.filter_map(|(name, value)| Some((name, value.as_f64()?))) {
        match by_mass
            .iter()
            .find(|(known, ..)| known == name && row.gas.no2_ppm.is_none_or(|_| *known != stack::NO.name))
        {
            Some((_, pollutant, mg_per_ppm)) => others.insert(pollutant.to_string(), reading(name, value * mg_per_ppm)),
            None => duct.insert(name.clone(), reading(name, value)),
        };
    }
    // A normal flow that follows from the stack's conditions is left for the method to work out and show.
    if row.gas.flow_nm3_h.is_some() && row.gas.flow_nm3_h == row.conditions.dry_normal_flow() {
        duct.shift_remove(stack::FLOW.name);
    }
    // At 10 % O2 the correction changes nothing.
    if row.gas.corrected {
        duct.insert(stack::O2.name.to_owned(), super::table::NORM_O2.into());
    }
    others.extend(row.gas.other_mg_nm3.iter().map(|(code, value)| (code.to_string(), reading(code, *value))));
    duct.extend((!others.is_empty()).then(|| (stack::OTHER.name.to_owned(), others.into())));
    duct
}
