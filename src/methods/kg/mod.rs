//! Kyrgyzstan: appendix 8, building materials. All its figures are before gas cleaning.

pub mod aspiration;
pub mod ceramics;
pub mod concrete_average;
pub mod concrete_storage;
pub mod concrete_unloading;
mod factors;
pub mod form_oil;
pub mod keramzit_kiln;
pub mod keramzit_loading;
pub mod plant_average;
pub mod resins;
pub mod wool_cupola;
pub mod wool_line;
pub mod wool_product;

use crate::calc::Method;

pub const METHODS: &[&Method] = &[
    &aspiration::METHOD,
    &plant_average::METHOD,
    &ceramics::METHOD,
    &wool_product::METHOD,
    &wool_line::METHOD,
    &wool_cupola::METHOD,
    &resins::METHOD,
    &concrete_unloading::METHOD,
    &concrete_storage::METHOD,
    &concrete_average::METHOD,
    &form_oil::METHOD,
    &keramzit_kiln::METHOD,
    &keramzit_loading::METHOD,
];
