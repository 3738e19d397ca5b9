//! A campaign's form. It answers at the addresses of the generic editor, in its place.

use askama::Template;
use axum::{extract::State, http::StatusCode};
use serde::Deserialize;
use serde_json::Value;

use super::{
    TAB,
    columns::{Added, CONDITIONS, Column, MAX_ADDED},
    grid::{Gathered, Grid, cell_name},
    paste,
};
use crate::{
    calc::{Input, Pollutant},
    inventory::{
        Campaign, Id, Record, Role, YearData,
        records::campaign::{KIND, MAX_ROWS, PURPOSE, TESTS},
    },
    store::{self, Change},
    text::{FieldError, Lang, Message},
    web::{
        AppState, Error, Frame, Path, Posted, Query, Result, Routes, YearVisit,
        editor::{Conflict, Edition, as_typed},
        form::{Control, Field, Problem},
        inputs::{Builder, FieldSet, Placement, typed},
        render_as,
    },
};

/// Six tests of two ducts.
const FIRST_ROWS: usize = 12;
const SPARE_ROWS: usize = 2;
const ROWS_ADDED: usize = 6;

pub fn routes() -> Routes {
    Routes::new()
        .get("/e/{enterprise}/{year}/new/campaigns", open)
        .post("/e/{enterprise}/{year}/new/campaigns", submit)
        .get("/e/{enterprise}/{year}/edit/campaigns/{campaign}", open)
        .post("/e/{enterprise}/{year}/edit/campaigns/{campaign}", submit)
}

#[derive(Deserialize)]
struct Target {
    campaign: Option<i64>,
}

#[derive(Default)]
struct Draft {
    edition: Option<Edition>,
    /// Every field but the tests.
    head: Value,
    grid: Grid,
    /// A pasted block that could not be read.
    paste: String,
    /// By the names of the form's fields.
    errors: Vec<FieldError>,
    conflict: Option<Conflict>,
    status: StatusCode,
}

#[derive(Template)]
#[template(path = "campaigns/form.html")]
struct FormPage {
    frame: Frame,
    action: String,
    cancel: String,
    delete: Option<String>,
    frozen: bool,
    edition: Option<Edition>,
    problems: Vec<Problem>,
    conflict: Option<Conflict>,
    fields: FieldSet,
    added: Vec<String>,
    columns: Vec<Column>,
    rows: Vec<Vec<(&'static str, Field)>>,
    /// The columns that can be added: their keys and labels.
    offers: Vec<(String, String)>,
    paste: Vec<Field>,
}

fn head_fields() -> Vec<&'static Input> {
    (KIND.fields)().into_iter().filter(|input| input.name != TESTS.name).collect()
}

async fn open(
    State(state): State<AppState>,
    at: YearVisit,
    Path(target): Path<Target>,
    Query(query): Query<Vec<(String, String)>>,
) -> Result {
    at.require(Role::Engineer)?;
    let year = at.data(&state).await?;
    let draft = match target.campaign {
        Some(id) => {
            let row = KIND.find(&year, id).ok_or(Error::NotFound)?;
            let head = as_typed(&KIND, &row.data, at.lang);
            Draft {
                edition: Some(Edition::of(&row)),
                grid: Grid::of_tests(&head["tests"], at.lang),
                head,
                ..Draft::default()
            }
        }
        None => new_draft(typed::Fields::new(&Posted(query)).read(&head_fields(), ""), &year, at.lang),
    };
    render(&at, &year, draft)
}

/// A stack is usually measured by the same laboratory, and for the same things, as last time.
fn new_draft(mut head: Value, year: &YearData, lang: Lang) -> Draft {
    let mut added = Added::default();
    let source = head["source_id"].as_str().and_then(|id| id.parse().ok()).map(Id::new);
    if let Some(last) = source.and_then(|source| year.campaigns_of(source).pop()) {
        (head["laboratory"], head["accreditation"]) =
            (last.laboratory.clone().into(), last.accreditation.clone().into());
        added = Grid::of_tests(&as_typed(&KIND, &crate::inventory::to_json(&last.data), lang)["tests"], lang).added;
    }
    let mut grid = Grid { added, rows: Vec::new() };
    grid.grow_to(FIRST_ROWS);
    Draft { head, grid, ..Draft::default() }
}

async fn submit(State(state): State<AppState>, at: YearVisit, Path(target): Path<Target>, posted: Posted) -> Result {
    at.require(Role::Engineer)?;
    let mut draft = Draft {
        edition: target.campaign.map(|id| Edition::posted(id, &posted)),
        head: typed::Fields::new(&posted).read(&head_fields(), ""),
        grid: Grid::read(&posted),
        ..Draft::default()
    };
    if reshape(&mut draft, &posted, at.lang) {
        return render(&at, &at.data(&state).await?, draft);
    }
    let gathered = draft.grid.gather(at.lang);
    let mut record = draft.head.clone();
    record[TESTS.name] = gathered.tests.clone().into();
    let refusal = match save(&mut *state.conn().await?, &at, draft.edition.as_ref(), &record, &gathered).await {
        Ok(id) => return Ok(at.redirect(&at.urls.campaign(Id::new(id)), "editor-saved")),
        Err(refusal) => Error::from(refusal),
    };
    let year = at.data(&state).await?;
    draft.status = refusal.status();
    match (refusal, &mut draft.edition) {
        (Error::Invalid(errors), _) => {
            let at_cell = |error: FieldError| match gathered.cell_of(&error.field, &draft.grid) {
                Some(field) => FieldError { field, ..error },
                None => error,
            };
            draft.errors = errors.into_iter().map(at_cell).collect();
        }
        (Error::Stale, Some(edition)) => {
            draft.conflict = edition.catch_up(&KIND, &mut record, &year, at.lang);
            (draft.grid, draft.head) = (Grid::of_tests(&record[TESTS.name], at.lang), record);
        }
        (Error::NotFound, _) => draft.errors = vec![FieldError::new("", "editor-deleted-meanwhile")],
        (error @ (Error::Frozen | Error::Refused(_)), _) => draft.errors = vec![FieldError::new("", error.message())],
        (other, _) => return Err(other),
    }
    render(&at, &year, draft)
}

/// Carries out the buttons that change the grid, and says whether any did. A pasted block is always shown first.
fn reshape(draft: &mut Draft, posted: &Posted, lang: Lang) -> bool {
    let (grid, block) = (&mut draft.grid, posted.text("paste"));
    if grid.added.others.len() < MAX_ADDED {
        grid.added.add(posted.text("new_column"));
    }
    if posted.text("do") == "rows" {
        grid.grow_to((grid.rows.len() + ROWS_ADDED).min(MAX_ROWS));
    }
    let has_block = !block.trim().is_empty();
    if has_block && let Err(problems) = paste::paste(grid, block, posted.text("paste_from"), lang) {
        let texts: Vec<String> = problems.iter().map(|problem| lang.text(problem)).collect();
        draft.errors.push(FieldError::new("paste", Message::new("calc-as-is").with("text", texts.join(" "))));
        (draft.paste, draft.status) = (block.to_owned(), StatusCode::UNPROCESSABLE_ENTITY);
    }
    has_block || posted.get("do").is_some()
}

async fn save(
    conn: &mut sqlx::PgConnection,
    at: &YearVisit,
    edition: Option<&Edition>,
    record: &Value,
    gathered: &Gathered,
) -> store::Result<i64> {
    let mut change = Change::begin(conn, &at.actor, at.head.id).await?;
    if !gathered.errors.is_empty() {
        let errors = KIND.validate(record, edition.map(|edition| edition.id), change.year()).err().unwrap_or_default();
        return Err(store::Error::Invalid([gathered.errors.clone(), errors].concat()));
    }
    let id = match edition {
        Some(edition) => change.update(&KIND, edition.id, edition.version, record).await.map(|()| edition.id)?,
        None => change.create(&KIND, record).await?,
    };
    change.commit().await?;
    Ok(id)
}

fn render(at: &YearVisit, year: &YearData, mut draft: Draft) -> Result {
    let (lang, urls) = (at.lang, &at.urls);
    let stored = draft.edition.as_ref().and_then(|edition| year.campaigns.get(Id::new(edition.id)));
    let source = draft.head["source_id"].as_str().and_then(|id| year.sources.get(Id::new(id.parse().ok()?)));
    let typed_rows = draft.grid.rows.iter().rposition(|cells| !super::grid::is_blank(cells)).map_or(0, |last| last + 1);
    draft.grid.grow_to(typed_rows + SPARE_ROWS);
    // An error about the stack's conditions needs their columns.
    draft.errors.iter().filter_map(|error| error.field.split_once("].")).for_each(|(_, key)| draft.grid.added.add(key));

    let mut problems = Vec::new();
    let rows = cells(&draft.grid, &mut draft.errors, &mut problems, lang);
    let paste = paste_fields(&mut draft, &mut problems, lang);
    let mut builder = Builder::new(lang, Some(year), draft.errors);
    let place = |path: &str, input: &'static Input| match path {
        "source_id" if source.is_some() => Placement::Hidden,
        _ => Placement::declared(path, input),
    };
    let fields = builder.fields(&head_fields(), KIND.labels, "", &draft.head, &place);

    let title = stored.map_or_else(
        || lang.attribute("record-campaign", "new").unwrap_or_default(),
        |row| super::page::title(row, lang),
    );
    let mut frame = at.frame(title, TAB).crumb(at.t(&format!("tab-{TAB}")), urls.page(TAB));
    if let Some(source) = source {
        frame = frame.crumb(format!("{} {}", source.number, source.name), urls.source(source.id));
    }
    let page = FormPage {
        frame: if draft.status == StatusCode::OK { frame } else { frame.unrepeatable() },
        action: draft
            .edition
            .as_ref()
            .map_or_else(|| urls.create(KIND.path, ""), |edition| urls.edit_any(&KIND, edition.id)),
        cancel: stored.map_or_else(|| urls.owner(&KIND, &draft.head), |row| urls.campaign(row.id)),
        delete: stored.map(|row| urls.delete_any(Campaign::kind(), row.id.0)),
        frozen: !at.can_edit() && draft.status == StatusCode::OK,
        problems: [builder.problems(), problems].concat(),
        offers: offers(&draft.grid.added, year, lang),
        added: draft.grid.added.keys(),
        columns: draft.grid.added.columns(),
        edition: draft.edition,
        conflict: draft.conflict,
        fields,
        rows,
        paste,
    };
    render_as(draft.status, &page)
}

fn take_error(errors: &mut Vec<FieldError>, field: &mut Field, problems: &mut Vec<Problem>, lang: Lang) {
    if let Some(index) = errors.iter().position(|error| error.field == field.name) {
        let text = lang.text(&errors.remove(index).message);
        problems.push(Problem { field: Some(field.name.clone()), text: format!("{}: {text}", field.label) });
        field.error = Some(text);
    }
}

fn cells(
    grid: &Grid,
    errors: &mut Vec<FieldError>,
    problems: &mut Vec<Problem>,
    lang: Lang,
) -> Vec<Vec<(&'static str, Field)>> {
    let columns: Vec<_> =
        grid.added.columns().iter().map(|column| (column.key(), column.label(lang), column.shape())).collect();
    let mut rows = Vec::new();
    for (row, typed) in grid.rows.iter().enumerate() {
        let within = lang.t_with("campaign-row", "row", row + 1);
        let cell = |(key, label, shape): &(String, String, &'static str)| {
            let value = typed.get(key).map_or("", String::as_str);
            let mut field = Field::new(Control::Text, cell_name(row, key), format!("{within}, {label}")).value(value);
            if key == PURPOSE.name {
                field = purpose(field, lang);
            }
            take_error(errors, &mut field, problems, lang);
            (*shape, field)
        };
        rows.push(columns.iter().map(cell).collect());
    }
    rows
}

/// A pasted word that is no purpose stays in the list, so that its error makes sense.
fn purpose(field: Field, lang: Lang) -> Field {
    let chosen = PURPOSE.find_choice(&field.value).map_or(field.value.clone(), |choice| choice.key.to_owned());
    let known = PURPOSE.choices().iter().map(|choice| (choice.key.to_owned(), choice.label.get(lang).to_owned()));
    let unknown =
        (!chosen.is_empty() && PURPOSE.find_choice(&chosen).is_none()).then(|| (chosen.clone(), chosen.clone()));
    Field { control: Control::Select(known.chain(unknown).collect()), ..field.value(chosen) }
}

fn paste_fields(draft: &mut Draft, problems: &mut Vec<Problem>, lang: Lang) -> Vec<Field> {
    let block = Field::labelled(Control::TextArea, "paste", lang, "campaign-paste").value(&draft.paste);
    let mut block = Field { wide: true, ..block };
    take_error(&mut draft.errors, &mut block, problems, lang);
    let columns = draft.grid.added.columns().into_iter().map(|column| (column.key(), column.hint(lang)));
    vec![block, Field::labelled(Control::Select(columns.collect()), "paste_from", lang, "campaign-paste-from")]
}

fn offers(added: &Added, year: &YearData, lang: Lang) -> Vec<(String, String)> {
    let by_mass = [Pollutant::NO2, Pollutant::CO, Pollutant::SO2];
    let rest =
        Pollutant::all().map(|(code, _)| code).filter(|code| !by_mass.contains(code) && *code != Pollutant::DUST);
    let offer = |code: Pollutant| {
        let (column, name) = (Column::Other(code), code.name(Some(year.enterprise.country), lang));
        let name = if by_mass.contains(&code) { column.label(lang) } else { format!("{code} {name}") };
        (column.key(), format!("{name}, {}", column.unit(lang)))
    };
    let others =
        by_mass.into_iter().chain(rest).filter(|code| !added.others.contains(code) && added.others.len() < MAX_ADDED);
    let conditions = (!added.conditions).then(|| (CONDITIONS.to_owned(), lang.t("campaign-add-conditions")));
    conditions.into_iter().chain(others.map(offer)).collect()
}
