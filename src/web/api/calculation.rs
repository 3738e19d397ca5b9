//! The methods, their tables and the pollutants, and calculating without saving.

use axum::Json;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Operation, Page, shapes};
use crate::{
    calc::{Country, Method, Pollutant, Table, Values},
    methods,
    text::{FieldError, Lang},
    web::{ApiJson, ApiUser, Error, Path, Result, Routes},
};

pub fn routes() -> Routes {
    let method = json!({ "id": "string", "version": "integer", "title": "string", "about": "string", "regulation": "string", "clause": "string" });
    let table = json!({
        "id": "string", "citation": "string", "title": "string", "kind": "choice|band|point",
        "rows": [{ "label": "string", "cells": { "*": "any" }, "note": "string?" }],
    });
    let pollutant =
        json!({ "code": "string", "name": "string", "solid": "boolean", "hazard_class": { "*": "integer" } });
    let report = json!({
        "method": "string", "emissions": [shapes::emission()], "values": { "*": "number" },
        "steps": [shapes::step()], "findings": [shapes::finding()],
    });
    let calculate = Operation::post("/api/v1/calc", "Calculate without saving")
        .body(json!({ "method": "string", "inputs": "object" }));
    Routes::new()
        .api(Operation::get("/api/v1/methods", "List the methods").list_of(method), list_methods)
        .api(
            Operation::get("/api/v1/methods/{method}", "The JSON Schema of a method's inputs")
                .path_param("method", "string")
                .reply(json!("object")),
            method_schema,
        )
        .api(
            Operation::get("/api/v1/tables", "List the coefficient tables with their rows").list_of(table),
            list_tables,
        )
        .api(Operation::get("/api/v1/pollutants", "List the pollutants").list_of(pollutant), list_pollutants)
        .api(calculate.reply(report), calc)
}

async fn list_methods(ApiUser { lang, .. }: ApiUser, page: Page) -> Result {
    Ok(page.of(methods::all().map(|method: &Method| {
        json!({
            "id": method.id, "version": method.version, "title": method.title(lang), "about": method.about(lang),
            "regulation": method.regulation().name(lang), "clause": method.clause,
        })
    })))
}

async fn method_schema(user: ApiUser, Path(id): Path<String>) -> Result<Json<Value>> {
    Ok(Json(methods::find(&id).ok_or(Error::NotFound)?.schema(user.lang)))
}

fn table_json(table: &Table, lang: Lang) -> Value {
    let rows = table.rows.iter().enumerate().map(|(index, row)| {
        json!({ "label": lang.text(&table.row_label(index)), "cells": row.cells, "note": row.note.as_ref().map(|note| note.get(lang)) })
    });
    json!({
        "id": table.id, "citation": lang.text(&table.citation()), "title": table.title.get(lang), "kind": table.kind,
        "rows": rows.collect::<Value>(),
    })
}

async fn list_tables(user: ApiUser, page: Page) -> Result {
    Ok(page.of(Table::all().map(|table| table_json(table, user.lang))))
}

async fn list_pollutants(user: ApiUser, page: Page) -> Result {
    Ok(page.of(Pollutant::all().map(|(code, info)| {
        let class = |country: Country| Some((country.code().to_owned(), code.hazard_class(country)?.into()));
        let classes: Values = Country::ALL.into_iter().filter_map(class).collect();
        json!({ "code": code, "name": code.name(None, user.lang), "solid": info.solid, "hazard_class": classes })
    })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    method: String,
    inputs: Value,
}

async fn calc(user: ApiUser, ApiJson(case): ApiJson<Case>) -> Result<Json<Value>> {
    let method =
        methods::parse(&case.method).map_err(|message| Error::Invalid(vec![FieldError::new("method", message)]))?;
    let outcome = method.run(&case.inputs);
    if outcome.is_ok() {
        Ok(Json(json!(outcome.report(user.lang))))
    } else {
        Err(Error::Invalid(outcome.errors().cloned().collect()))
    }
}
