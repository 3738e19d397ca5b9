//! An emission permit, with its limits for the site as a whole.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use crate::{
    calc::{Input, Pollutant, Unit, unit},
    inventory::{Id, Role, Rules, YearData, declare_record},
    norms::Key,
    text::{FieldError, Message},
};

pub(super) const CONCENTRATION_UNIT: Unit = Unit::new("мг/м³; диоксины — нг/м³", "mg/m³; dioxins ng/m³");

static NUMBER: Input = Input::text("number", 60).required();
static ISSUED_BY: Input = Input::text("issued_by", 200);
static VALID_FROM: Input = Input::date("valid_from").required();
static VALID_TO: Input = Input::date("valid_to").required();
static POLLUTANT: Input = Input::pollutant("pollutant").required();
static G_S: Input = Input::number("g_s", "", unit::G_S).labelled("permitted_g_s");
static T_YEAR: Input = Input::number("t_year", "", unit::T_YEAR).labelled("permitted_t_year");
static CONCENTRATION: Input =
    Input::number("concentration", "", CONCENTRATION_UNIT).positive().labelled("permitted_concentration");
pub(super) static LIMITS: Input = Input::list("limits", &[&POLLUTANT, &G_S, &T_YEAR, &CONCENTRATION], 100).tabular();

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Permit {
    pub number: String,
    pub issued_by: Option<String>,
    pub valid_from: NaiveDate,
    /// Its last valid day.
    pub valid_to: NaiveDate,
    /// For the site. A concentration here holds for every kiln's stack that has none of its own.
    pub limits: Vec<PermitLimit>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PermitLimit {
    /// Always set once stored.
    pub pollutant: Option<Pollutant>,
    pub g_s: Option<f64>,
    pub t_year: Option<f64>,
    /// In the unit of the pollutant's key.
    pub concentration: Option<f64>,
}

declare_record!(Permit, permits, "permit", "permits", enterprise Role::Engineer, || vec![
    &NUMBER,
    &VALID_FROM,
    &VALID_TO,
    &ISSUED_BY,
    &LIMITS,
]);

impl Permit {
    pub fn is_valid_on(&self, day: NaiveDate) -> bool {
        (self.valid_from..=self.valid_to).contains(&day)
    }
}

impl PermitLimit {
    /// The concentration that it sets, with what it is set on.
    pub fn concentration_limit(&self) -> Option<(Key, f64)> {
        Key::of(self.pollutant?).zip(self.concentration)
    }
}

impl Rules for Permit {
    fn title(&self, _: &YearData) -> String {
        format!("№ {}", self.number)
    }

    fn check(&mut self, own: Option<Id<Permit>>, year: &YearData, errors: &mut Vec<FieldError>) {
        let has_dates = errors.iter().all(|error| error.field != VALID_FROM.name && error.field != VALID_TO.name);
        let mut others = year.permits.iter().filter(|other| Some(other.id) != own && has_dates);
        if has_dates && self.valid_to < self.valid_from {
            errors.push(FieldError::new(VALID_TO.name, "record-permit-error-ends_before_start"));
        } else if let Some(other) =
            others.find(|other| other.valid_from <= self.valid_to && self.valid_from <= other.valid_to)
        {
            let message = Message::new("record-permit-error-overlap")
                .with("number", &other.number)
                .with("from", other.valid_from)
                .with("to", other.valid_to);
            errors.push(FieldError::new(VALID_FROM.name, message));
        }
        check_limits(&self.limits, errors);
    }
}

pub(super) fn check_limits(limits: &[PermitLimit], errors: &mut Vec<FieldError>) {
    for (index, limit) in limits.iter().enumerate() {
        let Some(pollutant) = limit.pollutant else { continue };
        let row = format!("{}[{index}].", LIMITS.name);
        let was_refused = errors.iter().any(|error| error.field.starts_with(&row));
        let mut refuse =
            |input: &Input, message: Message| errors.push(FieldError::new(format!("{row}{}", input.name), message));
        let (earlier, key) = (&limits[..index], limit.concentration_limit().map(|(key, _)| key));
        if earlier.iter().any(|other| other.pollutant == limit.pollutant) {
            refuse(&POLLUTANT, Message::new("calc-error-pollutant_twice").with("pollutant", pollutant.code()));
        } else if [limit.g_s, limit.t_year, limit.concentration] == [None; 3] && !was_refused {
            refuse(&T_YEAR, "record-permit-error-no_limit".into());
        } else if limit.concentration.is_some() && key.is_none() {
            let codes = Key::ALL.map(|key| key.pollutant().to_string()).to_vec();
            refuse(&CONCENTRATION, Message::new("record-permit-error-not_judged").with("codes", codes));
        } else if earlier.iter().filter_map(PermitLimit::concentration_limit).any(|(other, _)| Some(other) == key) {
            refuse(&CONCENTRATION, "record-permit-error-dust_twice".into());
        }
    }
}
