//! Tests that need no database: the calculation core, the methods and the norms.

mod method_cases;
