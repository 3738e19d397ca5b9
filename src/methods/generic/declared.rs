//! Emissions worked out elsewhere.

use super::citing::{self, MAX_POLLUTANTS, POLLUTANT, REFERENCE};
use crate::{
    calc::{Input, Method, Scope, added, rules::ITEM_NAME, unit},
    methods::results,
    text::Message,
};

static PEAK: Input = Input::number("g_s", "M_d", unit::G_S).quantity();
static GROSS: Input = Input::number("t_year", "G_d", unit::T_YEAR).quantity();
static EMISSIONS: Input = Input::list("emissions", &[&POLLUTANT, &PEAK, &GROSS, &ITEM_NAME], MAX_POLLUTANTS);

pub static METHOD: Method = Method::new("generic.declared", "", &[&EMISSIONS, &REFERENCE], compute).split_by_stacks();

fn compute(c: Scope<'_>) {
    citing::cite(c);
    for (line, pollutant) in citing::lines(c, &EMISSIONS) {
        let peak = line.optional(&PEAK).map(|g_s| results::peak(line, added(), g_s));
        let gross = line.optional(&GROSS).map(|t_year| results::gross(line, added(), t_year));
        if peak.is_none() && gross.is_none() {
            line.missing(&GROSS, Message::new("calc-error-missing_either").with("other", METHOD.labels().input(&PEAK)));
        }
        if let Some(pollutant) = pollutant {
            c.emit(pollutant, gross, peak);
        }
    }
}
