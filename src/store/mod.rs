//! PostgreSQL: every query, the transactions and the audit trail.

pub mod accounts;
pub mod api_tokens;
pub mod approval;
pub mod archives;
pub mod audit;
pub mod backup;
pub mod change;
pub mod cluster;
pub mod database;
pub mod efficiency;
pub mod enterprises;
mod error;
pub mod imports;
pub mod invitations;
pub mod members;
pub mod passwords;
pub mod permits;
pub mod protocols;
mod recent;
mod record_tables;
pub mod revisions;
pub mod scenarios;
pub mod secret;
pub mod sessions;
pub mod setup;
pub mod sign_in;
pub mod summaries;
pub mod trail;
pub mod transfer;
pub mod users;
pub mod year_setup;
pub mod years;

pub use change::Change;
pub use database::{Database, Location};
pub use error::{Error, Result};
