//! Methods for the sources that the four regulations leave out.

pub mod boiler;
mod citing;
pub mod clinker_trace;
pub mod declared;
pub mod factor;

use crate::calc::Method;

pub const METHODS: &[&Method] = &[&boiler::METHOD, &factor::METHOD, &declared::METHOD, &clinker_trace::METHOD];
