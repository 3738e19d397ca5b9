use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::text::Message;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Worth knowing; nothing to mend.
    Note,
    /// The figure stands, but someone should look before signing it.
    Warning,
}

/// Something that a calculation noticed about its own result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub code: Cow<'static, str>,
    pub severity: Severity,
    /// The path of the input to look at.
    pub field: Option<String>,
    pub message: Message,
}
