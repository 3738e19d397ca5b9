//! A pollutant's hazard class, entered where the catalogue has none for the country, or has another.

use serde::{Deserialize, Serialize};

use crate::{
    calc::{Input, Pollutant, unit},
    inventory::{Id, Role, Rules, YearData, declare_record},
    text::FieldError,
};

static POLLUTANT: Input = Input::pollutant("pollutant").required();
static CLASS: Input = Input::number("class", "", unit::NONE).min(1.0).max(4.0).whole().required();

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct HazardClass {
    /// Always set once stored.
    pub pollutant: Option<Pollutant>,
    pub class: u8,
}

declare_record!(HazardClass, hazard_classes, "hazard_class", "hazard-classes", enterprise Role::Admin, || vec![
    &POLLUTANT, &CLASS
]);

impl YearData {
    /// As the administrator entered it, or else from the catalogue.
    pub fn hazard_class(&self, pollutant: Pollutant) -> Option<u8> {
        let entered = self.hazard_classes.iter().find(|entry| entry.pollutant == Some(pollutant));
        entered.map(|entry| entry.class).or_else(|| pollutant.hazard_class(self.enterprise.country))
    }
}

impl Rules for HazardClass {
    fn title(&self, _: &YearData) -> String {
        self.pollutant.map(|code| code.to_string()).unwrap_or_default()
    }

    fn check(&mut self, own: Option<Id<HazardClass>>, year: &YearData, errors: &mut Vec<FieldError>) {
        if year.hazard_classes.any_other(own, |other| other.pollutant == self.pollutant) {
            errors.push(FieldError::new(POLLUTANT.name, "record-error-exists"));
        }
    }
}
