use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::EnterpriseId;
use crate::{
    calc::{Country, Input, Labels, bind},
    text::{FieldError, Lang},
};

static NAME: Input = Input::text("name", 200).required();
static COUNTRY: Input = Input::keys("country", "country", &["by", "kz", "kg"]).required();
static ADDRESS: Input = Input::text("address", 400);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Enterprise {
    pub id: EnterpriseId,
    pub version: i32,
    pub name: String,
    pub country: Country,
    pub address: Option<String>,
    /// A demonstration plant, marked as such wherever it is shown.
    pub fictional: bool,
}

/// What users edit of an enterprise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EnterpriseDetails {
    pub name: String,
    pub country: Country,
    pub address: Option<String>,
}

impl Enterprise {
    /// Its name, marked if it is fictional.
    pub fn title(&self, lang: Lang) -> String {
        if self.fictional { lang.t_with("enterprise-fictional", "name", &self.name) } else { self.name.clone() }
    }

    pub fn details(&self) -> EnterpriseDetails {
        EnterpriseDetails { name: self.name.clone(), country: self.country, address: self.address.clone() }
    }
}

impl EnterpriseDetails {
    pub const FIELDS: [&'static Input; 3] = [&NAME, &COUNTRY, &ADDRESS];
    pub const LABELS: Labels = Labels("record.enterprise");

    pub fn parse(raw: &Value) -> Result<EnterpriseDetails, Vec<FieldError>> {
        let bound = bind(&EnterpriseDetails::FIELDS, raw);
        serde_json::from_value(bound.values.into()).ok().filter(|_| bound.errors.is_empty()).ok_or(bound.errors)
    }
}
