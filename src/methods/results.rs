//! The steps that most methods end with.

use crate::calc::{Basis, Input, Num, Pollutant, Scope, TableRef, unit};

pub fn gross<'a>(c: Scope<'a>, basis: Basis, t_year: Num<'a>) -> Num<'a> {
    c.step("gross", "G", unit::T_YEAR, basis, t_year)
}

pub fn peak<'a>(c: Scope<'a>, basis: Basis, g_s: Num<'a>) -> Num<'a> {
    c.step("peak", "M", unit::G_S, basis, g_s)
}

/// One column of a table whose rows are keyed by pollutant code. An empty cell gives no pollutant,
/// and a column not chosen yet gives unknown numbers.
pub fn by_pollutant<'a>(
    c: Scope<'a>,
    table: &'static TableRef,
    column: Option<&str>,
    label: &'static Input,
) -> Vec<(Pollutant, Num<'a>)> {
    let factor = |code: &str| -> Option<(Pollutant, Num<'a>)> {
        let pollutant = or_own_dust(c, Pollutant::new(code));
        let found = table.cell(column.and(Some(code)), column.unwrap_or_default());
        Some((pollutant, c.about(pollutant).table_value(label, found)?))
    };
    table.get().rows.iter().filter_map(|row| factor(&row.key)).collect()
}

/// A table's pollutant, with dust under the code that the user chose for it.
pub fn or_own_dust(c: Scope<'_>, pollutant: Pollutant) -> Pollutant {
    if pollutant.is_dust() { c.dust(pollutant) } else { pollutant }
}
