//! The calculation core. A method is declared once, as inputs and arithmetic on traced numbers;
//! its form, validation, schema, explanation and spreadsheet formulas all follow from that.

mod bind;
mod citation;
mod explain;
mod expression;
mod finding;
mod input;
mod labels;
mod lookup;
mod method;
mod pollutant;
mod report;
pub mod rules;
mod schema;
mod scope;
mod table;
mod trace;
pub mod unit;

pub use bind::{Bound, Values, bind, join_path, reading};
pub use citation::{Basis, Country, Regulation, Standing, added, printed, rebuilt};
pub use explain::{Explanation, Line, Origin, PlaceName, TableOrigin};
pub use expression::{Expression, Show, Symbol};
pub use finding::{Finding, Severity};
pub use input::{Choice, Input, Kind, Range, Span};
pub use labels::Labels;
pub use lookup::{Curve, Found, Hit};
pub use method::{Cleaning, Emission, FieldUse, Method, Need, Outcome};
pub use pollutant::{Pollutant, PollutantInfo};
pub use report::{Report, errors_json};
pub use schema::object_schema;
pub use scope::Scope;
pub use table::{Column, Row, Table, TableKind, TableRef};
pub use trace::{Aggregate, Function, Node, NodeId, Num, Operator, Step, Trace};
pub use unit::Unit;
