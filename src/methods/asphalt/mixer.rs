//! The dust of an asphalt mixing plant, behind its own collector.

use crate::{
    calc::{Input, Method, Pollutant, Scope, TableRef, Unit, added, unit},
    methods::results,
};

static TABLE: TableRef = TableRef::new("asphalt/10_2");
const WITHOUT_COLLECTOR: &str = "g_1";

static MODEL: Input = Input::rows("model", &[&TABLE]);
static FLOW: Input = Input::number("flow_m3_h", "V", unit::NM3_H);
static CONCENTRATION: Input = Input::number("concentration", "C", Unit::new("г/нм³", "g/Nm³")).quantity();
static RATE: Input = Input::number("rate_g_s", "M", unit::G_S);

pub static METHOD: Method = Method::new("asphalt.mixer", "10", &[&MODEL, &FLOW], compute);

fn compute(c: Scope<'_>) {
    let model = c.choice(&MODEL);
    if model.is_some_and(|model| model != WITHOUT_COLLECTOR) {
        c.already_cleaned();
    }
    let peak = match c.optional(&FLOW) {
        Some(flow) => c
            .table_value(&CONCENTRATION, TABLE.cell(model, "g_nm3"))
            .map(|concentration| results::peak(c, added(), flow * concentration / 3600.0)),
        None => c.table_value(&RATE, TABLE.cell(model, "g_s")),
    };
    c.emit(c.dust(Pollutant::SILICA_DUST), None, peak);
}
