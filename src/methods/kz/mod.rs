//! Kazakhstan: order 100-п of 18.04.2008, appendix 13, fugitive sources.

pub mod blasting;
pub mod coal_transfer;
pub mod engines;
pub mod excavation;
mod factors;
pub mod machine_dust;
pub mod stockpile;
pub mod transfer;
pub mod trucks;

use crate::calc::Method;

pub const METHODS: &[&Method] = &[
    &transfer::METHOD,
    &stockpile::METHOD,
    &excavation::METHOD,
    &trucks::METHOD,
    &machine_dust::METHOD,
    &blasting::METHOD,
    &engines::METHOD,
    &coal_transfer::METHOD,
];
