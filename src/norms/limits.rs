//! Which limits apply to a stack on a day, from the rows of `data/norms`.

use std::{collections::BTreeMap, fmt, sync::LazyLock};

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::{FuelKind, Key, Kiln, KilnType, Product};
use crate::{
    data,
    text::{Localized, Message},
};

/// In order of precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum NormTable {
    #[serde(rename = "В.1")]
    Waste,
    #[serde(rename = "В.3")]
    SolidOrLiquid,
    #[serde(rename = "В.2")]
    Gas,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limit {
    /// In the key's own unit.
    pub value: f64,
    /// The table of Appendix В that sets it, unless a permit does.
    pub table: Option<NormTable>,
    /// The number of the permit that sets it.
    #[serde(default)]
    pub permit: Option<String>,
    /// The row that gives it, and why that row applies.
    pub why: Message,
    /// How an unclear place in the table was read.
    pub rulings: Vec<Message>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// Those of the stack's kilns, in order of precedence.
    pub tables: Vec<NormTable>,
    pub limits: BTreeMap<Key, Limit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edition {
    name: Localized,
    large_rotary_t_day: f64,
    large_other_t_day: f64,
    rows: Vec<Row>,
}

/// Every condition that a row states must hold.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Row {
    table: NormTable,
    key: Key,
    limit: f64,
    why: Option<String>,
    ruling: Option<String>,
    product: Option<Product>,
    large: Option<bool>,
    above_t_day: Option<f64>,
    long_or_grate: Option<bool>,
    pulp_industry: Option<bool>,
    dated_before: Option<NaiveDate>,
    dated_on: Option<NaiveDate>,
    in_force_from: Option<NaiveDate>,
}

static EDITION: LazyLock<Edition> = LazyLock::new(|| data::toml("norms/by-tkp-17.08-17-2012.toml"));

/// The act that the limits come from. Later acts may set others.
pub fn edition() -> &'static Localized {
    &EDITION.name
}

/// A row of the norms, for reading.
pub struct ListedLimit {
    pub table: NormTable,
    pub key: Key,
    pub value: f64,
    pub conditions: Vec<Message>,
    pub ruling: Option<Message>,
}

/// Every row, in the order that they are tried.
pub fn listed() -> Vec<ListedLimit> {
    let listed = |row: &Row| ListedLimit {
        table: row.table,
        key: row.key,
        value: row.limit,
        conditions: row.conditions(),
        ruling: row.ruling(),
    };
    EDITION.rows.iter().map(listed).collect()
}

impl Row {
    fn ruling(&self) -> Option<Message> {
        self.ruling.as_ref().map(|name| Message::new(format!("norms-ruling-{name}")))
    }

    fn conditions(&self) -> Vec<Message> {
        let when = |name: &str| Message::new(format!("reference-norms-when-{name}"));
        let flag = |name: &str, value: Option<bool>| {
            value.map(|holds| if holds { when(name) } else { when("not").with("condition", when(name)) })
        };
        let size = |large: bool| {
            let message = when(if large { "large" } else { "small" });
            message.with("rotary", EDITION.large_rotary_t_day).with("other", EDITION.large_other_t_day)
        };
        let conditions = [
            self.product.map(|product| when(if product == Product::Lime { "lime" } else { "clinker" })),
            self.above_t_day.map(|edge| when("above").with("edge", edge)),
            self.large.map(size),
            flag("long_or_grate", self.long_or_grate),
            flag("pulp_industry", self.pulp_industry),
            self.dated_before.map(|date| when("dated_before").with("date", date)),
            self.dated_on.map(|date| when("dated_on").with("date", date)),
            self.in_force_from.map(|date| when("in_force_from").with("date", date)),
        ];
        conditions.into_iter().flatten().collect()
    }
}

/// A kiln on a day, as the rows see it.
struct Case<'a> {
    kiln: &'a Kiln,
    day: NaiveDate,
    table: NormTable,
    dated: NaiveDate,
    stack_capacity: f64,
}

/// The limits of a stack that the `kilns` share. Where theirs differ, the lowest holds.
pub fn limits(date: NaiveDate, kilns: &[Kiln]) -> Limits {
    let stack_capacity = kilns.iter().map(|kiln| kiln.capacity_t_day).sum();
    let mut found = Limits::default();
    for case in kilns.iter().map(|kiln| Case::new(kiln, date, stack_capacity)) {
        found.tables.push(case.table);
        for row in Key::ALL.iter().filter_map(|key| EDITION.rows.iter().find(|row| row.key == *key && case.fits(row))) {
            if found.value(row.key).is_none_or(|known| row.limit < known) {
                found.limits.insert(row.key, case.limit(row, kilns.len() > 1));
            }
        }
    }
    found.tables.sort();
    found.tables.dedup();
    found
}

/// The days on which the limits of these kilns can differ from those of the day before.
pub fn change_days(kilns: &[Kiln]) -> Vec<NaiveDate> {
    let new_fuels = kilns.iter().flat_map(|kiln| [kiln.solid_or_liquid_since, kiln.waste_since]);
    new_fuels.chain(EDITION.rows.iter().map(|row| row.in_force_from)).flatten().collect()
}

impl<'a> Case<'a> {
    fn new(kiln: &'a Kiln, day: NaiveDate, stack_capacity: f64) -> Case<'a> {
        let burns = |kinds: &[FuelKind], since: Option<NaiveDate>| {
            kinds.iter().any(|kind| kiln.fuels.contains(kind)) && since.is_none_or(|since| since <= day)
        };
        let (table, since) = if burns(&[FuelKind::Waste], kiln.waste_since) {
            (NormTable::Waste, kiln.waste_since)
        } else if burns(&[FuelKind::Solid, FuelKind::Liquid], kiln.solid_or_liquid_since) {
            (NormTable::SolidOrLiquid, kiln.solid_or_liquid_since)
        } else {
            (NormTable::Gas, None)
        };
        Case { kiln, day, table, dated: since.unwrap_or(kiln.commissioned), stack_capacity }
    }

    fn large_above(&self) -> f64 {
        match self.kiln.kiln_type {
            KilnType::Rotary => EDITION.large_rotary_t_day,
            KilnType::Other => EDITION.large_other_t_day,
        }
    }

    fn fits(&self, row: &Row) -> bool {
        row.table == self.table
            && row.product.is_none_or(|product| product == self.kiln.product)
            && row.large.is_none_or(|large| large == (self.stack_capacity > self.large_above()))
            && row.above_t_day.is_none_or(|edge| self.stack_capacity > edge)
            && row.long_or_grate.is_none_or(|long| long == self.kiln.long_or_grate)
            && row.pulp_industry.is_none_or(|pulp| pulp == self.kiln.pulp_industry)
            && row.dated_before.is_none_or(|edge| self.dated < edge)
            && row.dated_on.is_none_or(|edge| self.dated == edge)
            && row.in_force_from.is_none_or(|start| self.day >= start)
    }

    fn limit(&self, row: &Row, shared_stack: bool) -> Limit {
        let reason = Message::new(format!("norms-why-{}", row.why.as_deref().unwrap_or("any")))
            .with("capacity", self.stack_capacity)
            .with("edge", row.above_t_day.unwrap_or(self.large_above()))
            .with("dated", self.dated);
        let why = Message::new(if shared_stack { "norms-why_shared" } else { "norms-why" })
            .with("table", self.table.label())
            .with("reason", reason);
        Limit {
            value: row.limit,
            table: Some(self.table),
            permit: None,
            why,
            rulings: row.ruling().into_iter().collect(),
        }
    }
}

impl Limits {
    pub fn get(&self, key: Key) -> Option<&Limit> {
        self.limits.get(&key)
    }

    pub fn value(&self, key: Key) -> Option<f64> {
        self.get(key).map(|limit| limit.value)
    }

    /// The table of the kiln with the dirtiest fuel; none without kilns.
    pub fn table(&self) -> Option<NormTable> {
        self.tables.first().copied()
    }
}

impl NormTable {
    pub fn number(self) -> &'static str {
        match self {
            NormTable::Waste => "В.1",
            NormTable::Gas => "В.2",
            NormTable::SolidOrLiquid => "В.3",
        }
    }

    /// Its number and the fuel that it is for.
    pub fn label(self) -> Message {
        Message::new(match self {
            NormTable::Waste => "norms-table-waste",
            NormTable::Gas => "norms-table-gas",
            NormTable::SolidOrLiquid => "norms-table-solid_or_liquid",
        })
    }
}

impl fmt::Display for NormTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.number())
    }
}
