//! Coal handled at a mine's surface, by size class.

use super::factors::{self, THROUGHPUT};
use crate::{
    calc::{Input, Method, Scope, added, printed, rules::ITEM_NAME, unit},
    methods::results,
};

/// Lets three classes of 33.3 % pass.
const SHARE_TOLERANCE_PCT: f64 = 0.1 + 1e-9;

static DUST: Input = Input::number("e_kg_t", "E", unit::KG_T).max(1000.0);
static SHARE: Input = Input::percent("share_pct", "γ");
static CLASSES: Input = Input::list("classes", &[&ITEM_NAME, &DUST, &SHARE], 20);
static MINE_OUTPUT: Input = Input::number("mine_output_t_h", "Q_m", unit::T_H).positive().quantity();

pub static METHOD: Method = Method::new("kz.coal_transfer", "5.1", &[&CLASSES, &THROUGHPUT, &MINE_OUTPUT], compute);

fn compute(c: Scope<'_>) {
    let classes = c.list(&CLASSES);
    let weighted = c.sum(classes.iter().map(|class| class.number(&DUST) * class.number(&SHARE)));
    let shares: f64 = classes.iter().map(|class| class.number(&SHARE).value()).sum();
    if !classes.is_empty() && (shares - 100.0).abs() > SHARE_TOLERANCE_PCT {
        c.reject(&CLASSES, "shares", |message| message.with("sum", shares));
    }
    let dust = c.step("dust", "E", unit::KG_T, printed("5"), weighted / 100.0).note("table_8").publish("e_kg_t");
    let throughput = c.number(&THROUGHPUT);
    if let Some(mine_output) = c.optional(&MINE_OUTPUT) {
        c.step("index", "q", unit::KG_T, printed("3"), dust * throughput / mine_output).publish("index_kg_t");
    }
    c.emit(factors::dust(c), None, results::peak(c, added(), dust * throughput / 3.6));
}
