//! Where a formula or table comes from, and how far it can be trusted.

use serde::{Deserialize, Serialize};

use crate::text::Lang;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Country {
    By,
    Kz,
    Kg,
}

impl Country {
    pub const ALL: [Country; 3] = [Country::By, Country::Kz, Country::Kg];

    pub fn code(self) -> &'static str {
        self.regulation().code()
    }

    pub fn from_code(code: &str) -> Option<Country> {
        Country::ALL.into_iter().find(|country| country.code() == code)
    }

    pub fn name(self, lang: Lang) -> String {
        lang.t(&format!("country-{}", self.code()))
    }

    pub fn regulation(self) -> Regulation {
        match self {
            Country::By => Regulation::By,
            Country::Kz => Regulation::Kz,
            Country::Kg => Regulation::Kg,
        }
    }
}

/// A family of methods: the part of a method's id before the dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Regulation {
    By,
    Kz,
    Kg,
    Asphalt,
    Generic,
}

impl Regulation {
    pub const ALL: [Regulation; 5] =
        [Regulation::By, Regulation::Kz, Regulation::Kg, Regulation::Asphalt, Regulation::Generic];

    pub fn code(self) -> &'static str {
        match self {
            Regulation::By => "by",
            Regulation::Kz => "kz",
            Regulation::Kg => "kg",
            Regulation::Asphalt => "asphalt",
            Regulation::Generic => "generic",
        }
    }

    /// The family of a method id (`by.vent`) or a table id (`by/a8`).
    pub fn of(id: &str) -> Regulation {
        let family = id.split(['.', '/']).next();
        Regulation::ALL.into_iter().find(|regulation| Some(regulation.code()) == family).unwrap_or(Regulation::Generic)
    }

    pub fn name(self, lang: Lang) -> String {
        lang.t(&format!("regulation-{}", self.code()))
    }

    /// The full title, with what a user should know about the copy that the tables were read from.
    pub fn about(self, lang: Lang) -> String {
        lang.attribute(&format!("regulation-{}", self.code()), "about").unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    /// Legible in the regulation, or confirmed by its worked example.
    #[default]
    Printed,
    /// Lost in our copy and rebuilt from its legend, units and mass balance.
    Rebuilt,
    /// Not in the regulation; it follows from the units.
    Added,
}

impl Standing {
    pub fn code(self) -> &'static str {
        match self {
            Standing::Printed => "printed",
            Standing::Rebuilt => "rebuilt",
            Standing::Added => "added",
        }
    }

    pub fn name(self, lang: Lang) -> String {
        lang.t(&format!("standing-{}", self.code()))
    }

    pub fn help(self, lang: Lang) -> String {
        lang.attribute(&format!("standing-{}", self.code()), "help").unwrap_or_default()
    }
}

/// What a step rests on.
#[derive(Clone, Copy, Debug)]
pub struct Basis {
    /// The formula's number in the regulation; empty where it has none.
    pub formula: &'static str,
    /// The clause, where it is more exact than the method's own.
    pub clause: &'static str,
    pub standing: Standing,
}

impl Basis {
    pub const fn clause(mut self, clause: &'static str) -> Basis {
        self.clause = clause;
        self
    }
}

pub const fn printed(formula: &'static str) -> Basis {
    Basis { formula, clause: "", standing: Standing::Printed }
}

pub const fn rebuilt(formula: &'static str) -> Basis {
    Basis { formula, clause: "", standing: Standing::Rebuilt }
}

pub const fn added() -> Basis {
    Basis { formula: "", clause: "", standing: Standing::Added }
}
