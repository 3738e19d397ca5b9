//! Monitor archives, streamed: a reading is handed over as soon as its row is read.

use std::{collections::HashMap, ops::ControlFlow, sync::Arc};

use chrono::NaiveDateTime;
use serde::Serialize;

use super::{
    clock::Clock,
    gas::{Channel, Gas},
    gas_columns,
    long::Long,
    repeats::Seen,
};
use crate::{
    exchange::import::{
        Answer, Field, Kind, Options, Report, Setting, Unit,
        file::Cell,
        report::about,
        table::{self, Column, Reader, Record, Table, number::spelling},
        vocabulary::KEYWORDS,
        words::words,
    },
    inventory::{
        archive::{HIGHEST_O2, Status},
        records::monitor::DEFAULT_OFF_O2_PCT,
    },
    text::Message,
};

const MAX_NAMES: usize = 200;
const ROWS_BETWEEN_PROGRESS: u32 = 4096;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Reading {
    #[serde(skip)]
    pub row: u32,
    /// On the plant's clock.
    pub time: NaiveDateTime,
    pub status: Status,
    /// What the file itself says, before the values are looked at.
    #[serde(skip)]
    pub stated: Status,
    /// One of its values is negative or beyond what gas can have.
    #[serde(skip)]
    pub impossible: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stack: Option<Arc<str>>,
    #[serde(flatten)]
    pub gas: Gas,
}

/// Hands each reading to `take` until it breaks, and tells `progress` how far it is, 0 to 1. No time comes twice
/// for one stack. A problem can turn up on the last row, so store nothing for good before the report is in.
pub fn read_readings(
    bytes: &[u8],
    options: &Options,
    mut take: impl FnMut(&Reading) -> ControlFlow<()>,
    mut progress: impl FnMut(f32),
) -> Report {
    let stacks = vec![(options.source.as_deref().map(Arc::from), Seen::default())];
    let output = Output { options, take: &mut take, reading: Reading::default(), stacks, statuses: HashMap::new() };
    let mut reader = Readings {
        output,
        progress: &mut progress,
        clock: Clock::default(),
        groups: Vec::new(),
        long: None,
        stack: None,
        values: Vec::new(),
    };
    let report = table::read(bytes, Kind::Readings, options, &mut reader);
    progress(1.0);
    report
}

struct Readings<'a> {
    output: Output<'a>,
    progress: &'a mut dyn FnMut(f32),
    clock: Clock,
    /// One for each stack that has columns of its own; usually a single one.
    groups: Vec<Group>,
    long: Option<Long>,
    /// The stack column, and the stack of the row above.
    stack: Option<(Column, u16)>,
    values: Vec<Option<f64>>,
}

struct Group {
    stack: Option<u16>,
    status: Option<Column>,
    channels: Vec<Channel>,
}

impl Reader for Readings<'_> {
    fn review(&mut self, table: &mut Table<'_>, _: &mut Report) {
        gas_columns::drop_unneeded_conditions(&mut table.columns);
    }

    fn begin(&mut self, table: &mut Table<'_>, report: &mut Report) -> bool {
        gas_columns::reconcile(&mut table.columns, table.kind, table.options, table.header_row, report);
        self.clock.attach(table);
        self.stack = table.column(&Field::Source).map(|column| (column.clone(), 0));
        let channels: Vec<Channel> =
            table.columns.iter().filter_map(|column| Channel::new(column, Kind::Readings)).collect();
        let mut stacks: Vec<Option<String>> =
            channels.iter().map(|channel| channel.column.meaning.stack.clone()).collect();
        stacks.sort();
        stacks.dedup();
        self.long =
            (table.has(&Field::Value) && (table.has(&Field::Parameter) || channels.is_empty())).then(Long::default);
        if self.long.is_some() {
            stacks = vec![None];
        } else if stacks.len() > 1 && stacks[0].is_none() {
            report.error(Some(table.header_row), None, "import-stack-unclear");
        }
        let mut group = |stack: &Option<String>| {
            let statuses = table.columns.iter().filter(|column| *column.field() == Field::Status);
            Group {
                stack: stack.as_ref().and_then(|name| self.output.stack(name, report)),
                status: statuses
                    .filter(|column| column.meaning.stack.is_none() || column.meaning.stack == *stack)
                    .max_by_key(|column| &column.meaning.stack)
                    .cloned(),
                channels: channels.iter().filter(|channel| channel.column.meaning.stack == *stack).cloned().collect(),
            }
        };
        self.groups = stacks.iter().map(&mut group).collect();
        self.long.is_none() || table.needs(&Field::Parameter, report)
    }

    fn row(&mut self, record: &mut Record<'_>) -> ControlFlow<()> {
        if record.row.number.is_multiple_of(ROWS_BETWEEN_PROGRESS) {
            (self.progress)(record.row.progress.min(1.0));
        }
        let time = self.clock.read(record);
        if time.is_none() && !record.failed {
            return ControlFlow::Continue(());
        }
        let stack = self.stack_of(record);
        for group in &self.groups {
            let mut status = group.status.as_ref().and_then(|column| self.output.status(record, column));
            if let Some(long) = &mut self.long {
                time.and_then(|time| long.gather(record, time, stack, status, &mut self.output));
                continue;
            }
            self.values.clear();
            for channel in &group.channels {
                let (value, said) = Output::measure(record, &channel.column, channel.column.meaning.unit);
                status = status.max(said);
                self.values.push(value.map(|value| channel.convert(value)));
            }
            if let Some(time) = time.filter(|_| !record.failed) {
                let values =
                    group.channels.iter().zip(&self.values).filter_map(|(channel, value)| Some((channel, (*value)?)));
                self.output.emit(
                    record.row.number,
                    time,
                    group.stack.unwrap_or(stack),
                    status,
                    values,
                    record.report,
                )?;
            }
        }
        ControlFlow::Continue(())
    }

    fn end(&mut self, table: &Table<'_>, report: &mut Report) {
        if let Some(long) = self.long.take() {
            long.finish(table, report, &mut self.output);
        }
    }
}

impl Readings<'_> {
    fn stack_of(&mut self, record: &mut Record<'_>) -> u16 {
        let Some((column, above)) = &mut self.stack else { return 0 };
        let written = record.cell(column).text();
        if let Some(known) = self.output.known_stack(&written) {
            *above = known;
        } else if written.is_empty() && *above != 0 {
            record.notice(column, "import-carried-down");
        } else {
            let name = record.identifier(&Field::Source);
            *above = name.and_then(|name| self.output.stack(&name, record.report)).unwrap_or(0);
        }
        *above
    }
}

/// Where the values of one time become a reading.
pub struct Output<'a> {
    options: &'a Options,
    take: &'a mut dyn FnMut(&Reading) -> ControlFlow<()>,
    reading: Reading,
    /// The first is for rows that name no stack.
    stacks: Vec<(Option<Arc<str>>, Seen)>,
    statuses: HashMap<String, Option<Status>>,
}

impl Output<'_> {
    fn known_stack(&self, name: &str) -> Option<u16> {
        self.stacks.iter().position(|(known, _)| known.as_deref() == Some(name)).map(|at| at as u16)
    }

    pub fn stack(&mut self, name: &str, report: &mut Report) -> Option<u16> {
        if self.known_stack(name).is_none() {
            if self.stacks.len() > MAX_NAMES {
                report.error(None, None, about("import-too-many-names", name));
                return None;
            }
            self.stacks.push((Some(name.into()), Seen::default()));
        }
        self.known_stack(name)
    }

    pub fn status(&mut self, record: &mut Record<'_>, column: &Column) -> Option<Status> {
        let text = record.cell(column).text();
        if let Some(known) = self.statuses.get(&*text) {
            return *known;
        }
        if self.statuses.len() > MAX_NAMES {
            return record.reject(column, "import-too-many-names");
        }
        let chosen = self.options.statuses.iter().find(|(word, _)| **word == text || words(word) == words(&text));
        let status = chosen.map(|(_, status)| *status).or_else(|| KEYWORDS.status(&text));
        if status.is_none() && !KEYWORDS.is_missing(&text) {
            let answer = |status: Status| {
                Answer::new(
                    Message::new(format!("import-status-{}", status.code())),
                    Setting::Status(text.to_string(), status),
                )
            };
            let statuses = [Status::Ok, Status::Off, Status::Startup, Status::Invalid];
            let answers = statuses.map(answer).into_iter().chain([column.answer_ignore()]).collect();
            record.ask::<()>(column, "import-which-status", answers);
        }
        self.statuses.insert(text.into_owned(), status);
        status
    }

    /// A monitor may write its state, or a spreadsheet its error, in place of a value.
    pub fn measure(record: &mut Record<'_>, column: &Column, unit: Option<&Unit>) -> (Option<f64>, Option<Status>) {
        if let Cell::Text(text) = record.cell(column) {
            if let Some(number) = spelling(text) {
                return (record.resolve(number, column), None);
            }
            if KEYWORDS.is_missing(text) {
                record.report.counts.missing_values += 1;
                return (None, None);
            }
            // Leaving out a reading beyond the analyser's range would hide the peak.
            if let Some(number) = text.strip_prefix('>').and_then(|limit| spelling(limit.trim())) {
                record.notice(column, about("import-over-range", text));
                return (record.resolve(number, column), None);
            }
            let said = if text.starts_with('#') { Some(Status::Invalid) } else { KEYWORDS.status(text) };
            if let Some(status) = said.filter(|status| *status != Status::Ok) {
                record.notice(column, about("import-state-for-value", text));
                record.report.counts.missing_values += 1;
                return (None, Some(status));
            }
        }
        let amount = record.amount(column, unit);
        if amount.is_some_and(|amount| amount.is_below) {
            record.notice(column, "import-below-detection");
        }
        (amount.map(|amount| amount.value), None)
    }

    pub fn emit<'c>(
        &mut self,
        row: u32,
        time: NaiveDateTime,
        stack: u16,
        stated: Option<Status>,
        values: impl Iterator<Item = (&'c Channel, f64)> + Clone,
        report: &mut Report,
    ) -> ControlFlow<()> {
        let (reading, (name, seen)) = (&mut self.reading, &mut self.stacks[usize::from(stack)]);
        let found = reading.gas.assemble(values.clone());
        let off_from = self.options.off_o2_pct.unwrap_or(DEFAULT_OFF_O2_PCT);
        let is_air = reading.gas.o2_pct.is_some_and(|o2| (off_from..=HIGHEST_O2).contains(&o2));
        let is_empty = reading.gas.values().all(|value| value.is_none());
        // The zero drift of a stopped kiln's analyser is not a gap in monitoring.
        reading.status = match stated.unwrap_or_default() {
            Status::Ok if is_air => Status::Off,
            Status::Ok | Status::Startup if found.impossible > 0 => Status::Invalid,
            Status::Ok if is_empty => Status::Invalid,
            stated => stated,
        };
        (reading.row, reading.time) = (row, time);
        (reading.stated, reading.impossible) = (stated.unwrap_or_default(), found.impossible > 0);
        reading.stack.clone_from(name);
        if let Some((earlier, agrees)) = seen.repeat_of(reading) {
            self.repeated(row, earlier.row, agrees, report);
            return ControlFlow::Continue(());
        }
        if found.impossible > 0 {
            for (channel, value) in values.filter(|(channel, value)| !channel.is_possible(*value)) {
                report.notice(
                    Some(row),
                    Some(&channel.column.header),
                    Message::new("import-impossible-kept").with("value", value),
                );
            }
        }
        if found.is_partial && reading.status == Status::Ok {
            report.notice(Some(row), None, "import-value-unconvertible");
        }
        let counts = &mut report.counts;
        counts.rows += 1;
        counts.invalid_values += found.impossible;
        counts.invalid_rows += usize::from(reading.status == Status::Invalid);
        counts.off_rows += usize::from(reading.status == Status::Off);
        counts.startup_rows += usize::from(reading.status == Status::Startup);
        (self.take)(reading)
    }

    pub fn repeated(&self, row: u32, earlier: u32, agrees: bool, report: &mut Report) {
        let message = |key| Message::new(key).with("row", earlier.to_string());
        if agrees || self.options.keep_first {
            report.counts.repeated_rows += 1;
            report.notice(Some(row), None, message(if agrees { "import-row-repeated" } else { "import-first-kept" }));
        } else {
            report.error(Some(row), None, message("import-time-conflict"));
            report.ask(
                Some(row),
                None,
                "import-whether-keep-first".into(),
                vec![Answer::new("import-answer-keep-first", Setting::KeepFirst)],
            );
        }
    }
}
