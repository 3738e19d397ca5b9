//! The methods: choosing one, reading about it and trying it.

mod calculator;
mod list;
mod page;
mod picker;

use serde::Deserialize;

use super::{Error, Result, Routes};
use crate::{calc::Method, methods};

pub fn routes() -> Routes {
    Routes::new()
        .get("/methods", list::page)
        .get("/methods/{method}", page::page)
        .get("/methods/{method}/calculator", calculator::open)
        .post("/methods/{method}/calculator", calculator::refresh)
        .post("/methods/{method}/add", calculator::hand_over)
        .get("/e/{enterprise}/{year}/sources/{id}/add", picker::page)
}

/// The `{method}` of a route.
#[derive(Deserialize)]
struct ByMethod {
    method: String,
}

impl ByMethod {
    fn find(&self) -> Result<&'static Method> {
        methods::find(&self.method).ok_or(Error::NotFound)
    }
}

pub fn reference_url(method: &Method) -> String {
    format!("/methods/{}", method.id)
}

pub fn calculator_url(method: &Method) -> String {
    format!("/methods/{}/calculator", method.id)
}

/// The regulation, with the method's clauses where it has any.
pub fn citation(method: &Method, lang: crate::text::Lang) -> String {
    let regulation = method.regulation().name(lang);
    match method.clause {
        "" => regulation,
        clause => format!("{regulation}, {}", lang.t_with("calc-cite-clause", "clause", clause)),
    }
}
