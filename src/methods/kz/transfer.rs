//! Material falling at a transfer point.

use super::factors::{self, HANDLING_INPUTS};
use crate::calc::{Method, Scope, printed};

pub static METHOD: Method = Method::new("kz.transfer", "5", HANDLING_INPUTS, compute);

fn compute(c: Scope<'_>) {
    factors::emit_handling(c, printed("2"));
}
