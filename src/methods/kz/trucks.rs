//! Quarry trucks: dust from the road, and off the load.

use super::factors::{self, K5, MOISTURE, Q, SURFACE};
use crate::{
    calc::{Input, Method, Scope, TableRef, Unit, printed, unit},
    methods::results,
};

static PAYLOAD_TABLE: TableRef = TableRef::new("kz/9");
static SPEED_TABLE: TableRef = TableRef::new("kz/10");
static ROAD_TABLE: TableRef = TableRef::new("kz/11");
static AIRFLOW_TABLE: TableRef = TableRef::new("kz/12");

static TRUCKS: Input = Input::number("trucks", "n", unit::PIECES).positive();
static PAYLOAD: Input = Input::number("payload_t", "P", unit::TONNES);
static TRIPS: Input = Input::number("trips_per_hour", "N", Unit::new("1/ч", "1/h")).quantity();
static TRIP_LENGTH: Input = Input::number("trip_km", "L", unit::KM);
static ROAD: Input = Input::rows("road", &[&ROAD_TABLE]);
static PLATFORM: Input = Input::number("platform_m2", "F_0", unit::M2);
static AIRFLOW: Input = Input::number("airflow_m_s", "u", unit::M_S).max(100.0);
static C1: Input = Input::number("c1", "C_1", unit::NONE);
static C2: Input = Input::number("c2", "C_2", unit::NONE);
static C3: Input = Input::number("c3", "C_3", unit::NONE);
static C4: Input = Input::number("c4", "C_4", unit::NONE);
static C5: Input = Input::number("c5", "C_5", unit::NONE);

#[rustfmt::skip]
pub static METHOD: Method = Method::new(
    "kz.trucks",
    "5.2",
    &[
        &TRUCKS, &PAYLOAD, &TRIPS, &TRIP_LENGTH, &ROAD, &SURFACE, &MOISTURE, &PLATFORM, &C4, &AIRFLOW, &C1, &C2, &C3,
        &C5, &K5, &Q,
    ],
    compute,
);

fn compute(c: Scope<'_>) {
    let (trucks, trips, length) = (c.number(&TRUCKS), c.number(&TRIPS), c.number(&TRIP_LENGTH));
    let c1 = c.look_up(&C1, || PAYLOAD_TABLE.point("c1", c.number(&PAYLOAD)));
    let speed = || c.step("speed", "v", unit::KM_H, printed(""), trips * length / trucks);
    let c2 = c.look_up(&C2, || SPEED_TABLE.point("c2", speed()));
    let c3 = c.look_up(&C3, || ROAD_TABLE.cell(c.choice(&ROAD), "c3"));
    let k5 = factors::moisture(c);
    let road = c1 * c2 * c3 * trips * length * 1450.0 * k5 * 0.01 / 3600.0;
    let road = c.step("road", "M_1", unit::G_S, printed(""), road).note("constants");

    let c5 = c.look_up(&C5, || AIRFLOW_TABLE.point("c5", c.number(&AIRFLOW)));
    let load = c.number(&C4) * c5 * k5 * factors::blow_off(c) * c.number(&PLATFORM) * trucks;
    let load = c.step("load", "M_2", unit::G_S, printed(""), load);
    c.emit(factors::dust(c), None, results::peak(c, printed(""), road + load));
}
