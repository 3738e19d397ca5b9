//! A measure to bring a concentration within its limit, which 10.2 requires after an exceedance.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::{SOURCE_IDENTITY, permit::CONCENTRATION_UNIT};
use crate::{
    calc::{Input, unit},
    inventory::{Id, Identity, Role, Rules, YearData, declare_record},
    norms::Key,
    text::{FieldError, Message},
};

static KEY: Input = Input::keys("key", "norms-key", &Key::CODES).required();
static MEASURE: Input = Input::text("measure", 400).required();
static OWNER: Input = Input::text("owner", 200).required();
static DUE: Input = Input::date("due").required();
static COST: Input = Input::number("cost", "", unit::NONE);
static EXPECTED: Input = Input::number("expected", "", CONCENTRATION_UNIT);
static EFFECT: Input = Input::text("effect", 400);
static STATE: Input =
    Input::keys("state", "record-plan-state", &["planned", "under_way", "done", "cancelled"]).or_key("planned");
static DONE_ON: Input = Input::date("done_on");

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PlanState {
    #[default]
    Planned,
    UnderWay,
    Done,
    Cancelled,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Plan {
    pub source: Identity,
    pub key: Key,
    pub measure: String,
    pub owner: String,
    pub due: NaiveDate,
    /// In the currency of the enterprise's country.
    pub cost: Option<f64>,
    /// The highest concentration expected afterwards, in the key's unit.
    pub expected: Option<f64>,
    pub effect: Option<String>,
    pub state: PlanState,
    /// Set exactly when it is done.
    pub done_on: Option<NaiveDate>,
}

declare_record!(Plan, plans, "plan", "plans", enterprise Role::Engineer, || vec![
    &SOURCE_IDENTITY,
    &KEY,
    &MEASURE,
    &OWNER,
    &DUE,
    &COST,
    &EXPECTED,
    &EFFECT,
    &STATE,
    &DONE_ON,
]);

impl Default for Plan {
    fn default() -> Plan {
        Plan {
            source: Identity::default(),
            key: Key::Dust,
            measure: String::new(),
            owner: String::new(),
            due: NaiveDate::default(),
            cost: None,
            expected: None,
            effect: None,
            state: PlanState::default(),
            done_on: None,
        }
    }
}

impl PlanState {
    pub fn label(self) -> Message {
        Message::new(match self {
            PlanState::Planned => "record-plan-state-planned",
            PlanState::UnderWay => "record-plan-state-under_way",
            PlanState::Done => "record-plan-state-done",
            PlanState::Cancelled => "record-plan-state-cancelled",
        })
    }
}

impl Plan {
    pub fn is_open(&self) -> bool {
        matches!(self.state, PlanState::Planned | PlanState::UnderWay)
    }

    pub fn is_overdue(&self, today: NaiveDate) -> bool {
        self.is_open() && self.due < today
    }

    /// Whether it answers an exceedance. One found after the work was finished needs a new plan.
    pub fn answers(&self, source: Identity, key: Key, found_on: NaiveDate) -> bool {
        (self.source, self.key) == (source, key) && (self.is_open() || self.done_on >= Some(found_on))
    }
}

impl Rules for Plan {
    fn title(&self, _: &YearData) -> String {
        self.measure.clone()
    }

    fn check(&mut self, _: Option<Id<Plan>>, _: &YearData, errors: &mut Vec<FieldError>) {
        match (self.state, self.done_on) {
            (PlanState::Done, None) => errors.push(FieldError::new(DONE_ON.name, "record-plan-error-done_when")),
            (PlanState::Done, Some(_)) | (_, None) => {}
            (_, Some(_)) => errors.push(FieldError::new(STATE.name, "record-plan-error-not_done")),
        }
    }
}
