//! Who is acting, and what they may do.

use serde::{Deserialize, Serialize};

use super::UserId;
use crate::text::Lang;

/// A user's standing in one enterprise. Each role may do all that the ones before it may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "text", rename_all = "lowercase")]
pub enum Role {
    Viewer,
    Engineer,
    Approver,
    Admin,
}

impl Role {
    pub const ALL: [Role; 4] = [Role::Viewer, Role::Engineer, Role::Approver, Role::Admin];

    pub fn code(self) -> &'static str {
        match self {
            Role::Viewer => "viewer",
            Role::Engineer => "engineer",
            Role::Approver => "approver",
            Role::Admin => "admin",
        }
    }

    pub fn from_code(code: &str) -> Option<Role> {
        Role::ALL.into_iter().find(|role| role.code() == code)
    }

    pub fn label(self, lang: Lang) -> String {
        lang.t(&format!("role-{}", self.code()))
    }

    /// What the role adds to the one before it.
    pub fn description(self, lang: Lang) -> String {
        lang.attribute(&format!("role-{}", self.code()), "help").unwrap_or_default()
    }
}

/// The user behind a read or a write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Actor {
    pub id: UserId,
    pub login: String,
    /// Creates enterprises and has the admin role in all of them.
    pub is_site_admin: bool,
}

impl Actor {
    /// Whoever runs a command on the server. No account has this id or login.
    pub fn console() -> Actor {
        Actor { id: UserId(0), login: "(console)".to_owned(), is_site_admin: true }
    }
}
