//! The domain: what an enterprise records and what follows from it. No I/O.

pub mod access;
pub mod ids;

pub use access::{Actor, Role};
pub use ids::{EnterpriseId, UserId, YearId};
