//! Asphalt plants: chapter 10.

pub mod fugitive;
pub mod losses;
pub mod mixer;
pub mod raw_gas;

use crate::calc::Method;

pub const METHODS: &[&Method] = &[&mixer::METHOD, &raw_gas::METHOD, &fugitive::METHOD, &losses::METHOD];
