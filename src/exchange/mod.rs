//! Reading and writing files. No SQL here.

pub mod import;
pub mod report;
