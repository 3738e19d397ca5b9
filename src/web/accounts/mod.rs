//! Signing in, accounts and membership.

mod links;
pub mod sign_in;

use super::Routes;

pub fn routes() -> Routes {
    sign_in::routes().merge(links::routes())
}
