//! What a tonne of a pollutant, or of a hazard class, is charged at from some date.

use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::{
    calc::{Input, Pollutant, unit},
    inventory::{Id, Role, Rules, YearData, declare_record},
    text::FieldError,
};

static POLLUTANT: Input = Input::pollutant("pollutant");
static CLASS: Input = Input::number("hazard_class", "", unit::NONE).min(1.0).max(4.0).whole();
static RATE: Input = Input::number("rate", "", unit::NONE).required();
static MULTIPLIER: Input = Input::number("multiplier", "", unit::NONE).min(1.0).max(10_000.0);
static VALID_FROM: Input = Input::date("valid_from").required();
static VALID_TO: Input = Input::date("valid_to");
static BASIS: Input = Input::text("basis", 400);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ChargeRate {
    /// Exactly one of these two is set.
    pub pollutant: Option<Pollutant>,
    pub hazard_class: Option<u8>,
    /// As typed. Money is worked out from `per_tonne`.
    pub rate: f64,
    /// For the tonnes above the permit.
    pub multiplier: Option<f64>,
    pub valid_from: NaiveDate,
    /// Without it, the rate holds until a later one replaces it.
    pub valid_to: Option<NaiveDate>,
    /// The law that sets it.
    pub basis: Option<String>,
}

/// The rates that can apply to one pollutant, latest first.
pub struct RatesFor<'a> {
    own: Vec<&'a ChargeRate>,
    of_class: Vec<&'a ChargeRate>,
}

declare_record!(ChargeRate, charge_rates, "charge_rate", "charge-rates", enterprise Role::Admin, || vec![
    &POLLUTANT,
    &CLASS,
    &RATE,
    &MULTIPLIER,
    &VALID_FROM,
    &VALID_TO,
    &BASIS,
]);

/// A number prints as the shortest decimal that reads back the same, which is the one that was typed.
fn as_typed(number: f64) -> Decimal {
    number.to_string().parse().unwrap_or_default()
}

impl ChargeRate {
    pub fn per_tonne(&self) -> Decimal {
        as_typed(self.rate)
    }

    pub fn exact_multiplier(&self) -> Option<Decimal> {
        self.multiplier.map(as_typed)
    }

    /// Whether two rates are for the same thing from the same day.
    pub fn takes_the_place_of(&self, other: &ChargeRate) -> bool {
        (self.pollutant, self.hazard_class, self.valid_from) == (other.pollutant, other.hazard_class, other.valid_from)
    }
}

impl<'a> RatesFor<'a> {
    /// The pollutant's own rate comes before its class's.
    pub fn on(&self, day: NaiveDate) -> Option<&'a ChargeRate> {
        let latest = |rates: &[&'a ChargeRate]| {
            rates
                .iter()
                .copied()
                .find(|rate| rate.valid_from <= day)
                .filter(|rate| rate.valid_to.is_none_or(|last| day <= last))
        };
        latest(&self.own).or_else(|| latest(&self.of_class))
    }
}

impl YearData {
    pub fn rates_for(&self, pollutant: Pollutant) -> RatesFor<'_> {
        let mut rates: Vec<&ChargeRate> = self.charge_rates.iter().map(|rate| &rate.data).collect();
        rates.sort_by_key(|rate| std::cmp::Reverse(rate.valid_from));
        let class = self.hazard_class(pollutant);
        RatesFor {
            own: rates.iter().copied().filter(|rate| rate.pollutant == Some(pollutant)).collect(),
            of_class: rates.iter().copied().filter(|rate| class.is_some() && rate.hazard_class == class).collect(),
        }
    }
}

impl Rules for ChargeRate {
    fn title(&self, _: &YearData) -> String {
        let subject = self.pollutant.map(|code| code.to_string());
        let class = || {
            ["I", "II", "III", "IV"].get(usize::from(self.hazard_class?).checked_sub(1)?).map(|class| class.to_string())
        };
        format!("{} / {}", subject.or_else(class).unwrap_or_default(), self.valid_from.format("%d.%m.%Y"))
    }

    fn check(&mut self, own: Option<Id<ChargeRate>>, year: &YearData, errors: &mut Vec<FieldError>) {
        let was_refused = errors.iter().any(|error| error.field == POLLUTANT.name || error.field == CLASS.name);
        if self.pollutant.is_some() == self.hazard_class.is_some() && !was_refused {
            errors.push(FieldError::new(POLLUTANT.name, "record-charge_rate-error-one_subject"));
        }
        if self.valid_to.is_some_and(|last| last < self.valid_from) {
            errors.push(FieldError::new(VALID_TO.name, "record-charge_rate-error-ends_before_start"));
        }
        if year.charge_rates.any_other(own, |other| self.takes_the_place_of(other)) {
            errors.push(FieldError::new(VALID_FROM.name, "record-charge_rate-error-same_day"));
        }
    }
}
