//! Tests that need no database: the calculation core, the methods and the norms.

mod import;
mod method_cases;
mod method_details;
mod method_properties;
mod method_rules;
mod norms;
mod numbers;
mod registry;
mod rulings;
mod source_tree;
mod support;
mod tables;
