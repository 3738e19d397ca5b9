//! Belarus: ТКП 17.08-17-2012, cement and lime.

mod factors;
pub mod stockpile;
pub mod transfer;
pub mod vent;

use crate::calc::Method;

pub const METHODS: &[&Method] = &[&transfer::METHOD, &stockpile::METHOD, &vent::METHOD];
