//! Figures that the user brings from another document, a line for each pollutant.

use crate::calc::{Input, Pollutant, Scope};

pub const MAX_POLLUTANTS: usize = 100;

pub static POLLUTANT: Input = Input::pollutant("pollutant");
pub static REFERENCE: Input = Input::text("reference", 1000);

/// Requires the document's name and shows it beside the result.
pub fn cite(c: Scope<'_>) {
    if let Some(reference) = c.text(&REFERENCE) {
        c.remark("reference", |message| message.with("reference", reference));
    }
}

/// The lines of a list, each about its pollutant. That is `None` where it is missing or repeated, which is reported.
pub fn lines<'a>(c: Scope<'a>, list: &'static Input) -> Vec<(Scope<'a>, Option<Pollutant>)> {
    let mut lines: Vec<(Scope<'a>, Option<Pollutant>)> = Vec::new();
    for line in c.list(list) {
        lines.push(match line.pollutant(&POLLUTANT) {
            Some(pollutant) if lines.iter().any(|(_, known)| *known == Some(pollutant)) => {
                line.reject(&POLLUTANT, "pollutant_twice", |message| message.with("pollutant", pollutant.code()));
                (line, None)
            }
            Some(pollutant) => (line.about(pollutant), Some(pollutant)),
            None => (line, None),
        });
    }
    lines
}
