//! The data that the product ships with: tables, norms and pollutants.

mod norms;
mod pollutants;
pub mod tables;

use super::{Link, Routes};
use crate::text::Lang;

pub fn routes() -> Routes {
    Routes::new()
        .get("/tables", tables::list)
        .get("/tables/{family}/{table}", tables::page)
        .get("/norms", norms::page)
        .get("/pollutants", pollutants::page)
}

/// The reference's sections, by the address of the current one.
pub fn tabs(current: &str, lang: Lang) -> Vec<Link> {
    let tab = |name: &str| Link::new(lang.t(&format!("reference-{name}")), format!("/{name}")).current(name == current);
    ["methods", "tables", "norms", "pollutants"].map(tab).into()
}
