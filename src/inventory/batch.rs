//! Records that refer to each other and are not stored yet: a template, a duplicate, next year's start.

use serde_json::Value;

use super::{Id, Identity, Record, RecordKind, Row, to_json};

#[derive(Default)]
pub struct Batch(Vec<BatchEntry>);

pub struct BatchEntry {
    pub kind: &'static RecordKind,
    /// What the batch's other records call it.
    pub id: i64,
    /// Set where the record continues one of another year.
    pub identity: Option<Identity>,
    pub data: Value,
}

impl Batch {
    /// Adds a new record. Its id serves for references until the batch is stored.
    pub fn add<T: Record>(&mut self, record: &T) -> Id<T> {
        Id::new(self.add_json(T::kind(), to_json(record)))
    }

    pub fn add_json(&mut self, kind: &'static RecordKind, data: Value) -> i64 {
        // Negative, so that it is never taken for a stored record.
        let id = -(self.0.len() as i64) - 1;
        self.0.push(BatchEntry { kind, id, identity: None, data });
        id
    }

    /// Adds a copy of a stored record as a new thing. References to the original will mean the copy.
    pub fn duplicate<T: Record>(&mut self, row: &Row<T>) {
        self.push(BatchEntry { kind: T::kind(), id: row.id.0, identity: None, data: to_json(&row.data) });
    }

    /// Adds the same thing as a record of another year.
    pub fn carry<T: Record>(&mut self, row: &Row<T>) {
        self.push(BatchEntry { kind: T::kind(), id: row.id.0, identity: Some(row.identity), data: to_json(&row.data) });
    }

    pub fn push(&mut self, entry: BatchEntry) {
        self.0.push(entry);
    }

    /// In an order that stores every record after those it refers to, provided that parts were added after their whole.
    pub fn into_entries(mut self) -> Vec<BatchEntry> {
        self.0.sort_by_key(|entry| RecordKind::all().position(|kind| kind == entry.kind));
        self.0
    }
}
