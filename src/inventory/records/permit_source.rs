//! What a permit allows one source.

use serde::{Deserialize, Serialize};

use super::{
    SOURCE_IDENTITY,
    permit::{LIMITS, check_limits},
};
use crate::{
    calc::Input,
    inventory::{Id, Identity, Permit, PermitLimit, Role, Rules, YearData, declare_record},
    text::FieldError,
};

static PERMIT_ID: Input = Input::reference("permit_id", "permit").required();

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PermitSource {
    pub permit_id: Id<Permit>,
    pub source: Identity,
    pub limits: Vec<PermitLimit>,
}

declare_record!(PermitSource, permit_sources, "permit_source", "permit-sources", enterprise Role::Engineer, || vec![
    &PERMIT_ID,
    &SOURCE_IDENTITY,
    &LIMITS,
]);

impl Rules for PermitSource {
    fn title(&self, year: &YearData) -> String {
        let permit = year.permits.get(self.permit_id).map(|permit| permit.title(year));
        let source = year.sources.by_identity(self.source).map(|source| source.title(year));
        permit.into_iter().chain(source).collect::<Vec<_>>().join(" / ")
    }

    fn check(&mut self, own: Option<Id<PermitSource>>, year: &YearData, errors: &mut Vec<FieldError>) {
        if year.permit_sources.any_other(own, |other| other.permit_id == self.permit_id && other.source == self.source)
        {
            errors.push(FieldError::new(SOURCE_IDENTITY.name, "record-error-exists"));
        }
        if self.limits.is_empty() {
            errors.push(FieldError::new(LIMITS.name, "calc-error-empty_list"));
        }
        check_limits(&self.limits, errors);
    }
}
