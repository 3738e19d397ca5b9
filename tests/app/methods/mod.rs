//! The methods as users meet them: picking, forms, calculators, reference pages, templates and copies.

mod browser;
mod calculator;
mod copies;
mod demo;
mod finding;
mod reference;
mod registry;
mod templates;

use kilnbook::inventory::{Id, Role};

use crate::support::{Client, Page, TestApp, Works};

async fn engineer(app: &TestApp, works: &Works<'_>) -> Client {
    app.client_as(works.enterprise, Role::Engineer).await
}

/// An empty 2025 of an enterprise in this country.
async fn works_in<'a>(app: &'a TestApp, country: &str) -> Works<'a> {
    let insert = sqlx::query_scalar("insert into enterprises (name, country) values ($1, $1) returning id");
    Works::in_enterprise(app, insert.bind(country).fetch_one(&app.pool).await.unwrap(), 2025).await
}

/// The record that a saved form led to.
fn saved_id<T>(redirect: &Page) -> Id<T> {
    Id::new(redirect.clone().expect(303).location().rsplit('/').next().unwrap().parse().unwrap())
}

/// Presses "Add to a source" and follows the redirect as a browser does, with the same form.
async fn hand_over(client: &Client, calculator: &Page, works: &Works<'_>) -> Page {
    let (_, fields) = calculator.form("#calculator", &[("destination", &works.id.to_string()), ("refresh", "1")]);
    let fields: Vec<(&str, &str)> = fields.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    let answer = client.post(&calculator.attr("#add-to-source", "formaction"), &fields).await;
    if answer.status == 307 { client.post(answer.location(), &fields).await.expect(200) } else { answer }
}
