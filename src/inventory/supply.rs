//! Which inputs of a process come from the year's other records, and from which.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Id, Process, Source};
use crate::text::Message;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Supply {
    Climate,
    Hours(Id<Process>),
    Fuels(Id<Process>),
    Cleaners(Id<Process>),
    Campaigns(Id<Source>),
    Archive(Id<Source>),
    Kiln(Id<Process>),
    /// Another process's inputs or results.
    Process(Id<Process>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SupplyState {
    Used,
    /// The record has a value, but one typed on the process stands in its place.
    Overridden,
    /// The record is where the value belongs, and it is not there yet.
    Awaited,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Supplied {
    pub input: Cow<'static, str>,
    pub from: Supply,
    pub state: SupplyState,
    /// How a value at some path was worked out, where it was not simply copied.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub workings: Vec<(String, Message)>,
}

impl Supply {
    /// "the site's climate", "monthly hours".
    pub fn name(self) -> Message {
        Message::new(match self {
            Supply::Climate => "supply-climate",
            Supply::Hours(_) => "supply-hours",
            Supply::Fuels(_) => "supply-fuels",
            Supply::Cleaners(_) => "supply-cleaners",
            Supply::Campaigns(_) => "supply-campaigns",
            Supply::Archive(_) => "supply-archive",
            Supply::Kiln(_) => "supply-kiln",
            Supply::Process(_) => "supply-process",
        })
    }
}

impl Supplied {
    pub fn is_used(&self) -> bool {
        self.state == SupplyState::Used
    }

    pub fn describe(&self, path: &str) -> Message {
        let working = self.workings.iter().find(|(known, _)| known == path);
        working.map_or_else(|| self.from.name(), |(_, message)| message.clone())
    }
}
