//! Belarus: ТКП 17.08-17-2012, cement and lime.

mod duct;
mod factors;
pub mod feed;
pub mod flue_gas;
pub mod fuel;
pub mod kiln_so2;
pub mod kiln_startup;
pub mod required;
pub mod stack;
pub mod stockpile;
pub mod transfer;
pub mod vent;

use crate::calc::Method;

pub const METHODS: &[&Method] = &[
    &flue_gas::METHOD,
    &stack::METHOD,
    &kiln_so2::METHOD,
    &kiln_startup::METHOD,
    &transfer::METHOD,
    &stockpile::METHOD,
    &vent::METHOD,
];
