//! The coefficient tables of `data/tables`, each with its citation.

use std::{
    collections::BTreeMap,
    sync::{LazyLock, OnceLock},
};

use serde::{Deserialize, Serialize};

use super::{Regulation, Standing};
use crate::{
    data,
    text::{Lang, Localized, Message},
};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    /// Its path under `data/tables` without the ending, such as `by/a8`.
    #[serde(skip)]
    pub id: &'static str,
    /// As the regulation numbers it; empty for figures that stand in a clause's text.
    #[serde(default)]
    pub number: String,
    pub clause: Option<String>,
    pub title: Localized,
    /// What the rows are, with the unit if they are numbers.
    pub heading: Localized,
    pub kind: TableKind,
    #[serde(default)]
    pub standing: Standing,
    /// Shown with every value taken from the table.
    pub note: Option<Localized>,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TableKind {
    /// Rows are chosen by key.
    Choice,
    /// A row holds up to and including its `up_to`, or short of its `below`; the last has neither.
    Band,
    /// Rows stand `at` points, and values between them are interpolated.
    Point,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Column {
    pub key: String,
    pub ru: String,
    pub en: String,
    /// Columns of one `series` stand `at` points, to interpolate along a row.
    pub series: Option<String>,
    pub at: Option<f64>,
}

#[derive(Debug, Deserialize)]
pub struct Row {
    #[serde(default)]
    pub key: String,
    ru: Option<String>,
    en: Option<String>,
    /// Other names that the row is accepted by.
    #[serde(default)]
    pub aliases: Vec<String>,
    pub up_to: Option<f64>,
    pub below: Option<f64>,
    pub at: Option<f64>,
    /// A suspected misprint or a ruling, shown with the values of `note_columns`, or with all if none is named.
    pub note: Option<Localized>,
    #[serde(default)]
    pub note_columns: Vec<String>,
    /// By column key. A cell that the regulation leaves empty is absent.
    #[serde(flatten)]
    pub cells: BTreeMap<String, toml::Value>,
}

static TABLES: LazyLock<Vec<(String, OnceLock<Table>)>> = LazyLock::new(|| {
    let id = |path: &str| -> Option<String> { Some(path.strip_prefix("tables/")?.strip_suffix(".toml")?.to_owned()) };
    data::paths("tables/").iter().filter_map(|path| id(path)).map(|id| (id, OnceLock::new())).collect()
});

impl Table {
    pub fn find(id: &str) -> Option<&'static Table> {
        let (id, table) = TABLES.iter().find(|(known, _)| known == id)?;
        Some(table.get_or_init(|| Table { id, ..data::toml(&format!("tables/{id}.toml")) }))
    }

    pub fn all() -> impl Iterator<Item = &'static Table> {
        TABLES.iter().filter_map(|(id, _)| Table::find(id))
    }

    pub fn regulation(&self) -> Regulation {
        Regulation::of(self.id)
    }

    /// "table А.8", or "clause 8.1.3" for figures from the text.
    pub fn citation(&self) -> Message {
        match &self.clause {
            _ if !self.number.is_empty() => Message::new("calc-cite-table").with("number", &self.number),
            Some(clause) => Message::new("calc-cite-clause").with("clause", clause),
            None => Message::new("calc-cite-text"),
        }
    }

    pub fn row(&self, key: &str) -> Option<&Row> {
        self.rows.iter().find(|row| row.key == key)
    }

    pub fn column(&self, key: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.key == key)
    }

    /// What a row is called: its own label, or else its band or point.
    pub fn row_label(&self, index: usize) -> Message {
        let row = &self.rows[index];
        let previous = index.checked_sub(1).map(|index| &self.rows[index]);
        let lower = previous.and_then(|row| edge(row, "calc-band-over", "calc-band-from"));
        match (lower, edge(row, "calc-band-up_to", "calc-band-below"), row.at) {
            _ if row.ru.is_some() => Message::new("calc-as-is").with("text", row.label()),
            (_, _, Some(at)) => Message::new("calc-as-is").with("text", at),
            (Some(lower), Some(upper), _) => Message::new("calc-band").with("lower", lower).with("upper", upper),
            (Some(only), None, _) | (None, Some(only), _) => only,
            (None, None, None) => Message::new("calc-as-is").with("text", &row.key),
        }
    }
}

fn edge(row: &Row, if_included: &'static str, if_excluded: &'static str) -> Option<Message> {
    let key = if row.up_to.is_some() { if_included } else { if_excluded };
    Some(Message::new(key).with("edge", row.up_to.or(row.below)?))
}

impl Column {
    pub fn label(&self, lang: Lang) -> &str {
        lang.pick(&self.ru, &self.en)
    }
}

impl Row {
    /// A name that is the same in both languages, such as a machine's model, is given once.
    pub fn label(&self) -> Localized {
        let ru = self.ru.clone().unwrap_or_else(|| self.key.clone());
        Localized { en: self.en.clone().unwrap_or_else(|| ru.clone()), ru }
    }

    pub fn number(&self, column: &str) -> Option<f64> {
        let cell = self.cells.get(column)?;
        cell.as_float().or_else(|| cell.as_integer().map(|whole| whole as f64))
    }

    pub fn text(&self, column: &str) -> Option<&str> {
        self.cells.get(column)?.as_str()
    }

    pub fn note_on(&self, column: &str) -> Option<&Localized> {
        self.note.as_ref().filter(|_| self.note_columns.is_empty() || self.note_columns.iter().any(|key| key == column))
    }
}

/// A method's handle on a table, read on first use.
#[derive(Debug)]
pub struct TableRef {
    id: &'static str,
    table: OnceLock<&'static Table>,
}

impl TableRef {
    pub const fn new(id: &'static str) -> TableRef {
        TableRef { id, table: OnceLock::new() }
    }

    pub fn get(&self) -> &'static Table {
        self.table.get_or_init(|| Table::find(self.id).unwrap_or_else(|| panic!("data/tables lacks {}", self.id)))
    }
}
