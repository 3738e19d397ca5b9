//! The emissions charge, with the rates and hazard classes that it is worked out from.

use askama::Template;
use axum::{
    extract::{Multipart, State},
    http::StatusCode,
};

use super::{
    TableView,
    making::{Order, Scope},
};
use crate::{
    calc::Pollutant,
    exchange::{
        import::{self, RecordRow},
        report::{
            Subject,
            tables::{Listing, OF_CHARGE},
        },
    },
    inventory::{Actor, ChargeRate, HazardClass, Record, Row, YearData, YearId},
    store::{self, Change},
    text::{FieldError, Lang, Message},
    web::{AppState, Error, Frame, Result, Routes, Urls, YearVisit, files, form::Problem, render_as},
};

pub const MAX_RATES_BYTES: usize = 2 << 20;
const MAX_PROBLEMS: usize = 50;

pub fn routes() -> Routes {
    Routes::new().get("/e/{enterprise}/{year}/reports/charge", page).upload(
        "/e/{enterprise}/{year}/reports/charge/rates",
        MAX_RATES_BYTES + files::FORM_OVERHEAD,
        import_rates,
    )
}

#[derive(Template)]
#[template(path = "reports/charge.html")]
struct ChargePage<'a> {
    frame: Frame,
    urls: Urls,
    is_admin: bool,
    problems: Vec<Problem>,
    year: &'a YearData,
    summary: String,
    lines: String,
    rates: Vec<&'a Row<ChargeRate>>,
    classes: Vec<ClassRow>,
}

struct ClassRow {
    pollutant: Pollutant,
    class: Option<u8>,
    is_entered: bool,
    /// Where it is entered or changed.
    href: String,
}

impl ChargePage<'_> {
    fn name(&self, pollutant: &Pollutant) -> String {
        pollutant.name(Some(self.year.enterprise.country), self.frame.lang)
    }

    fn currency(&self) -> String {
        self.frame.t(&format!("charge-currency-{}", self.year.enterprise.country.code()))
    }
}

async fn page(State(state): State<AppState>, at: YearVisit) -> Result {
    show(&state, &at, Vec::new()).await
}

async fn show(state: &AppState, at: &YearVisit, problems: Vec<String>) -> Result {
    let (mut frame, urls, is_admin) =
        (at.report_frame(at.t("table-charge")), at.urls.clone(), at.can_change(ChargeRate::kind()));
    frame.path = Some(urls.page("reports/charge"));
    let [summary, lines] = OF_CHARGE.each_ref().map(Listing::Made);
    let page = move |subject: &Subject| {
        let (year, mut summary) = (subject.year(), summary.table(subject));
        summary.notes.clear();
        let view = |table| TableView { table: &table, lang: subject.lang, urls: Some(&urls) }.render();
        let (summary, lines) = (view(summary)?, view(lines.table(subject))?);
        let mut rates: Vec<&Row<ChargeRate>> = year.charge_rates.iter().collect();
        rates.sort_by_key(|rate| (rate.hazard_class, rate.pollutant, std::cmp::Reverse(rate.valid_from)));
        let status = if problems.is_empty() { StatusCode::OK } else { StatusCode::UNPROCESSABLE_ENTITY };
        let problems = problems.into_iter().map(|text| Problem { field: None, text }).collect();
        render_as(
            status,
            &ChargePage {
                frame,
                classes: classes(subject, &urls),
                urls,
                is_admin,
                problems,
                year,
                summary,
                lines,
                rates,
            },
        )
    };
    Order { head: at.head, lang: at.lang }.make(state, Scope::Table(summary), page).await
}

/// Of the pollutants that are emitted, and of any other whose class was entered.
fn classes(subject: &Subject, urls: &Urls) -> Vec<ClassRow> {
    let year = subject.year();
    let emitted = subject.inventory.results.totals.pollutants.iter().map(|total| total.pollutant);
    let codes: std::collections::BTreeSet<Pollutant> =
        emitted.chain(year.hazard_classes.iter().filter_map(|entry| entry.pollutant)).collect();
    let row = |pollutant: Pollutant| -> ClassRow {
        let entered = year.hazard_classes.iter().find(|entry| entry.pollutant == Some(pollutant));
        let new = || urls.create(HazardClass::kind().path, &format!("pollutant={pollutant}"));
        ClassRow {
            pollutant,
            class: year.hazard_class(pollutant),
            is_entered: entered.is_some(),
            href: entered.map_or_else(new, |entry| urls.edit(entry.id)),
        }
    };
    codes.into_iter().map(row).collect()
}

async fn import_rates(State(state): State<AppState>, at: YearVisit, mut form: Multipart) -> Result {
    at.require(ChargeRate::kind().role())?;
    let mut content = Default::default();
    while let Some(field) = form.next_field().await? {
        if field.name() == Some("file") {
            content = field.bytes().await?;
        }
    }
    let read = tokio::task::spawn_blocking(move || import::read_records(ChargeRate::kind(), &content));
    let rows = match read.await.map_err(Error::internal)? {
        Ok(rows) => rows,
        Err(problem) => return show(&state, &at, vec![at.lang.text(&problem), at.t("charge-import-nothing")]).await,
    };
    let problems = store_rates(&state, &at.actor, at.head.id, &rows, at.lang).await?;
    let mut problems: Vec<String> = problems.iter().map(|problem| at.lang.text(&problem.message)).collect();
    if problems.is_empty() {
        return Ok(
            at.redirect(&at.urls.page("reports/charge"), Message::new("charge-imported").with("count", rows.len()))
        );
    }
    problems.truncate(MAX_PROBLEMS);
    problems.push(at.t("charge-import-nothing"));
    show(&state, &at, problems).await
}

/// A rate for the same thing from the same day replaces the stored one. With any problem, nothing is stored.
pub async fn store_rates(
    state: &AppState,
    actor: &Actor,
    year: YearId,
    rows: &[RecordRow],
    lang: Lang,
) -> Result<Vec<FieldError>> {
    let (kind, mut conn) = (ChargeRate::kind(), state.conn().await?);
    let mut change = Change::begin_for(&mut conn, actor, year, kind).await?;
    let (mut problems, mut written) = (Vec::new(), Vec::new());
    for row in rows {
        let given: Option<ChargeRate> =
            serde_json::from_value(crate::calc::bind(&(kind.fields)(), &row.fields).values.into()).ok();
        let stored = change
            .year()
            .charge_rates
            .iter()
            .find(|stored| given.as_ref().is_some_and(|given| given.takes_the_place_of(stored)));
        // One that the file itself gave is not replaced, so that a rate given twice is refused.
        let result = match stored.map(|stored| (stored.id.0, stored.version)).filter(|(id, _)| !written.contains(id)) {
            Some((id, version)) => change.update(kind, id, version, &row.fields).await.map(|()| id),
            None => change.create(kind, &row.fields).await,
        };
        match result {
            Ok(id) => written.push(id),
            Err(store::Error::Invalid(errors)) => {
                problems.extend(errors.iter().map(|error| row_problem(row, error, lang)))
            }
            Err(other) => return Err(other.into()),
        }
    }
    if problems.is_empty() {
        change.commit().await?;
    }
    Ok(problems)
}

fn row_problem(row: &RecordRow, error: &FieldError, lang: Lang) -> FieldError {
    let kind = ChargeRate::kind();
    let column =
        (kind.fields)().into_iter().find(|input| input.name == error.field).map(|input| kind.labels.label(input, lang));
    let message =
        Message::new("charge-import-problem").with("row", row.number).with("column", column.unwrap_or_default());
    FieldError::new(error.field.clone(), message.with("problem", error.message.clone()))
}
