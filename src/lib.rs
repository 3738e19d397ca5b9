//! Kilnbook: an air-emissions inventory for cement, lime and building-materials plants.
//!
//! Each module uses only those listed before it; `docs/architecture.md` says why.

pub mod data;

pub mod text;

pub mod calc;

pub mod methods;

pub mod norms;

pub mod inventory;

pub mod store;

pub mod exchange;

pub mod web;

pub mod cli;
