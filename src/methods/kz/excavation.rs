//! An excavator loading trucks.

use super::factors::{self, HANDLING_INPUTS};
use crate::calc::{Method, Scope, printed};

pub static METHOD: Method = Method::new("kz.excavation", "5.4", HANDLING_INPUTS, compute);

fn compute(c: Scope<'_>) {
    factors::emit_handling(c, printed("8")).note("symbols");
}
