//! The shorter tables: bursts, verdicts, the methods used, and every process's emissions.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Context, method_title};
use crate::{
    calc::{Origin, Regulation, Standing, unit},
    exchange::report::{Cell, Column, Digits, Mark, Subject, Table, Target},
    inventory::{KeyCompliance, ProcessResult, StackCompliance},
    methods,
    norms::Verdict,
    text::Lang,
};

pub(super) fn bursts(at: &Context<'_>) -> Table {
    let lang = at.lang;
    let figures = vec![
        Column::number("column-regular-peak", unit::G_S, lang),
        Column::number("column-burst-peak", unit::G_S, lang),
        Column::number("column-burst-tonnes", unit::T_YEAR, lang),
    ];
    let columns = [at.entry_columns(), vec![Column::text("column-method", lang)], at.pollutant_columns(), figures];
    let mut table = at.table(columns.concat(), &["table-bursts-note", "table-note-signs"]);
    let totals: HashMap<_, _> =
        at.subject.inventory.results.sources.iter().map(|source| (source.id, &source.totals)).collect();
    let (mut tonnes, mut complete) = (0.0, true);
    for entry in at.entries() {
        let lead = [at.entry_cells(entry), vec![Cell::text(method_title(entry.process, lang))]].concat();
        let mut rows = Vec::new();
        for burst in entry.result.emissions.iter().filter(|emission| emission.burst) {
            let regular = totals
                .get(&entry.source.id)
                .and_then(|totals| Some(Cell::peak(totals.get(burst.pollutant)?.peak, totals.is_complete(), lang)));
            let own = |value| {
                Cell::number(value, Digits::Mass, lang).linked(Target::Working(entry.process.id, burst.pollutant))
            };
            let figures = vec![regular.unwrap_or_default(), own(burst.g_s), own(Some(burst.t_year))];
            rows.push([lead.clone(), at.pollutant_cells(burst.pollutant), figures].concat());
            tonnes += burst.t_year;
        }
        if !entry.result.is_complete() && entry.process.method().is_some_and(|method| method.burst) {
            complete = false;
            rows.push([lead.clone(), at.not_computed_cells(), vec![Cell::unknown("table-unknown", lang); 3]].concat());
        }
        table.push_joined(rows, lead.len());
    }
    if !table.rows.is_empty() {
        table.total(at.total_label("table-total", complete), vec![Cell::sum(tonnes, complete, lang)]);
    }
    table
}

pub(super) fn emissions(at: &Context<'_>) -> Table {
    let lang = at.lang;
    let figures = [
        ("column-generated", unit::T_YEAR),
        ("column-captured", unit::T_YEAR),
        ("column-released", unit::T_YEAR),
        ("column-peak", unit::G_S),
        ("column-burst-peak", unit::G_S),
    ];
    let figures = figures.map(|(key, unit)| Column::number(key, unit, lang)).to_vec();
    let columns = [at.entry_columns(), vec![Column::text("column-method", lang)], at.pollutant_columns(), figures];
    let mut table = at.table(columns.concat(), &["table-note-signs"]);
    for entry in at.entries() {
        let lead = [at.entry_cells(entry), vec![Cell::text(method_title(entry.process, lang))]].concat();
        let mut rows = Vec::from_iter(entry.result.emissions.iter().map(|emission| {
            let own = |value| {
                Cell::number(value, Digits::Mass, lang).linked(Target::Working(entry.process.id, emission.pollutant))
            };
            let mut figures =
                [emission.generated_t, emission.captured_t, emission.t_year].map(|tonnes| own(Some(tonnes))).to_vec();
            figures.push(own(emission.g_s));
            figures.insert(if emission.burst { 3 } else { 4 }, Cell::not_applicable());
            [lead.clone(), at.pollutant_cells(emission.pollutant), figures].concat()
        }));
        if !entry.result.is_complete() {
            rows.push([lead.clone(), at.not_computed_cells(), vec![Cell::unknown("table-unknown", lang); 5]].concat());
        }
        table.push_joined(rows, lead.len());
    }
    table
}

pub(super) fn verdicts(at: &Context<'_>) -> Table {
    let (lang, year) = (at.lang, at.subject.year());
    let levels = ["column-mean", "column-highest", "verdicts-limit"].map(|key| Column::number(key, unit::NONE, lang));
    let columns = [
        vec![
            Column::text("column-source-number", lang),
            Column::text("column-kiln", lang),
            Column::text("column-pollutant", lang),
            Column::text("column-unit", lang),
        ],
        Column::under(lang.t("column-concentration"), levels),
        vec![
            Column::number("verdicts-share", unit::NONE, lang),
            Column::text("verdicts-verdict", lang),
            Column::text("verdicts-grounds", lang),
        ],
    ];
    let mut table = Table::new(String::new(), columns.concat());
    for stack in &at.subject.inventory.results.compliance {
        let Some(source) = year.sources.get(stack.source) else { continue };
        let kilns = stack.kilns.iter().filter_map(|kiln| year.processes.get(*kiln));
        let kilns = kilns.map(|kiln| Cell::text(&kiln.name).linked(Target::Process(kiln.id))).collect();
        let lead = vec![Cell::text(&source.number).linked(Target::Source(source.id)), Cell::list(kilns, lang)];
        table.push_joined(stack.keys.iter().map(|key| [lead.clone(), verdict_cells(key, stack, lang)].concat()), 2);
        table.notes.push(format!("{}. {}", source.number, stack_note(stack, at.subject)));
    }
    table
}

fn verdict_cells(key: &KeyCompliance, stack: &StackCompliance, lang: Lang) -> Vec<Cell> {
    let assessment = &key.assessment;
    let mark = if assessment.below_detection { Mark::Below } else { Mark::None };
    let measured = |value| Cell::number(value, Digits::Result, lang).marked(mark);
    let share =
        assessment.highest.zip(key.limit_value()).map(|(highest, limit)| (1e3 * highest / limit).round() / 10.0);
    let verdict = if key.is_unproven() { "verdicts-complies-unproven".into() } else { assessment.verdict.label() };
    let found_in = key.found_in.map(|found| format!("{}.", lang.text(&found.label())));
    let grounds: Vec<String> =
        found_in.into_iter().chain(key.grounds(stack).iter().map(|message| lang.text(message))).collect();
    vec![
        Cell::text(lang.text(&key.key.label())),
        Cell::text(key.key.unit().get(lang)),
        measured(assessment.mean),
        measured(assessment.highest),
        Cell::number(key.limit_value(), Digits::Result, lang),
        Cell::number(share, Digits::Result, lang),
        Cell::text(lang.text(&verdict)),
        Cell::text(grounds.join(" ")),
    ]
}

/// Where a stack's limits come from, and whether its evidence is enough.
fn stack_note(stack: &StackCompliance, subject: &Subject) -> String {
    let (lang, year) = (subject.lang, subject.year());
    let mut sentences = vec![lang.text(&stack.basis(year))];
    sentences.extend(
        stack.without_fuel.iter().map(|kiln| format!("{} {}.", lang.t("verdicts-no-fuel"), year.process_title(*kiln))),
    );
    let without_data = stack.without_data.iter().filter_map(|kiln| year.processes.get(*kiln));
    sentences.extend(without_data.map(|kiln| lang.t_with("kiln-data-owed", "kiln", &kiln.name)));
    sentences.extend((stack.verdict() == Verdict::Exceeds).then(|| lang.t("verdicts-plan-required")));
    let missing = stack.missing_evidence();
    sentences.push(lang.t(if missing.is_empty() { "verdicts-sufficient" } else { "verdicts-insufficient" }));
    sentences.extend(missing.iter().map(|message| lang.text(message)));
    sentences.join(" ")
}

pub fn methods(subject: &Subject) -> Table {
    let lang = subject.lang;
    let columns = vec![
        Column::text("column-regulation", lang),
        Column::text("column-method", lang),
        Column::text("column-clauses", lang),
        Column::text("column-rebuilt", lang),
        Column::number("column-version", unit::NONE, lang),
        Column::number("column-processes", unit::NONE, lang),
    ];
    let mut table = Table::new(lang.t("table-methods"), columns);
    let mut used: BTreeMap<(Regulation, &str), Vec<&ProcessResult>> = BTreeMap::new();
    for result in subject.inventory.results.processes.values() {
        used.entry((Regulation::of(&result.method), &result.method)).or_default().push(result);
    }
    let row = |((regulation, id), results): (&(Regulation, &str), &Vec<&ProcessResult>)| -> Vec<Cell> {
        let method = methods::find(id);
        vec![
            Cell::text(regulation.name(lang)),
            Cell::text(method.map_or_else(|| id.to_string(), |method| method.title(lang))),
            method
                .filter(|method| !method.clause.is_empty())
                .map_or_else(Cell::not_applicable, |method| Cell::text(method.clause)),
            Cell::list(rebuilt(results, lang).into_iter().map(Cell::text).collect(), lang),
            Cell::count(results[0].method_version as usize),
            Cell::count(results.len()),
        ]
    };
    table.push_joined(used.iter().map(row), 1);
    let regulations: BTreeSet<Regulation> = used.keys().map(|(regulation, _)| *regulation).collect();
    table.notes = regulations
        .into_iter()
        .map(|regulation| format!("{}. {}", regulation.name(lang), regulation.about(lang)))
        .collect();
    table
}

/// The rebuilt formulas and tables that some results rest on.
fn rebuilt(results: &[&ProcessResult], lang: Lang) -> BTreeSet<String> {
    let lines = results.iter().filter_map(|result| result.explanation()).flat_map(|explanation| explanation.lines);
    let cited = lines.filter(|line| line.standing() == Some(Standing::Rebuilt)).map(|line| match &line.origin {
        Origin::Table(table) => lang.text(&table.citation),
        Origin::Formula { number, .. } if !number.is_empty() => format!("({number})"),
        _ => line.source(lang),
    });
    cited.filter(|text| !text.is_empty()).collect()
}
