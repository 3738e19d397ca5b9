//! Every method of the registry through its pages. `Page` itself fails on any missing label.

use kilnbook::{
    calc::{Input, Kind, Method, rules},
    inventory::{Process, ProcessResult},
    methods,
    text::Lang,
};
use serde_json::Value;

use super::{engineer, hand_over, saved_id};
use crate::support::{Client, Page, TestApp, Works};

/// What a user types for some inputs, by field name, and the list elements that they must add first.
fn keystrokes(inputs: &[&'static Input], values: &Value, parent: &str, lang: Lang, out: &mut Vec<(String, String)>) {
    let text = |value: &Value| match value {
        Value::Number(number) => lang.editable(number.as_f64().unwrap()),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    for input in inputs.iter().filter(|input| !values[input.name].is_null()) {
        let (path, value) = (format!("{parent}.{}", input.name), &values[input.name]);
        match input.kind {
            Kind::List { fields, .. } => {
                for (index, item) in value.as_array().unwrap().iter().enumerate() {
                    out.push((format!("{path}[{index}]"), String::new()));
                    keystrokes(fields, item, &format!("{path}[{index}]"), lang, out);
                }
            }
            Kind::PerPollutant => {
                for (index, (code, amount)) in value.as_object().unwrap().iter().enumerate() {
                    out.extend([
                        (format!("{path}:{index}:code"), code.clone()),
                        (format!("{path}:{index}"), text(amount)),
                    ]);
                }
            }
            _ => out.push((path, text(value))),
        }
    }
}

/// Types into the fields that the form shows, and presses its buttons for more, until nothing is left to type.
async fn type_in(client: &Client, mut form: Page, mut left: Vec<(String, String)>) -> Page {
    while !left.is_empty() {
        let shown = form.attrs("#editor [data-field] [name], #editor .item > input", "name");
        let (now, later): (Vec<_>, Vec<_>) = left.into_iter().partition(|(name, _)| shown.contains(name));
        let addable = form.attrs("#editor button[name=add]", "value");
        let list = later.iter().filter_map(|(name, _)| Some(name.strip_suffix(']')?.rsplit_once('[')?.0));
        let add = list.into_iter().find(|list| addable.iter().any(|known| known == list));
        assert!(!now.is_empty() || add.is_some(), "{} has no place for {later:?}", form.text("h2"));
        let mut changes: Vec<(&str, &str)> = now.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
        changes.push(add.map_or(("refresh", "1"), |list| ("add", list)));
        form = client.submit(&form, "#editor", &changes).await.expect(200);
        left = later;
    }
    form
}

#[track_caller]
fn assert_same_figures(method: &'static Method, example: &Value, stored: &ProcessResult) {
    let expected = method.run(example);
    assert!(stored.is_complete(), "{}: {:?}", method.id, stored.errors().collect::<Vec<_>>());
    assert!(!expected.emissions.is_empty() || !expected.values().is_empty(), "{} gives nothing", method.id);
    assert_eq!(stored.emissions.len(), expected.emissions.len(), "{}", method.id);
    let emissions = stored.emissions.iter().map(|stored| (expected.emission(stored.pollutant).unwrap(), stored));
    let pairs = emissions.flat_map(|(a, b)| [(Some(a.t_year), Some(b.t_year)), (a.g_s, b.g_s)]);
    for (a, b) in pairs.chain(expected.values().into_iter().map(|(name, value)| (Some(value), stored.value(name)))) {
        assert!(a == b || (a.unwrap() / b.unwrap() - 1.0).abs() < 1e-11, "{}: {a:?} became {b:?}", method.id);
    }
}

/// An inventory keeps cleaning, fuels and tests as records, so a process's form has no fields for them.
fn is_from_records(name: &str) -> bool {
    [rules::CLEANING.name, rules::CLEANING_PCT.name, "fuels", "tests"].contains(&name)
}

#[tokio::test]
async fn every_form_saves_its_example_as_a_user_types_it() {
    let app = TestApp::start().await;
    for (index, method) in methods::all().enumerate() {
        let (works, lang) = (Works::new(&app).await, Lang::ALL[index % 2]);
        let (client, source) = (app.client(&app.admin).await.speaking(lang), works.source("0001").await);
        let mut example = method.examples().remove(0);
        let all = example.as_object().unwrap().len();
        example.as_object_mut().unwrap().retain(|name, _| !is_from_records(name));

        let picker = client.open(&works.page(&format!("/sources/{source}/add"))).await;
        let link = picker.attrs(&format!("[data-method='{}'] .tile-link", method.id), "href").pop().unwrap();
        let mut typed = Vec::new();
        keystrokes(method.inputs(), &example, "inputs", lang, &mut typed);
        let form = type_in(&client, client.open(&link).await, typed).await;
        let id = saved_id::<Process>(&client.submit(&form, "#editor", &[]).await);

        let inventory = works.inventory().await;
        let stored = inventory.results.process(id).unwrap();
        if method.run(&example).is_ok() {
            assert_same_figures(method, &example, stored);
        } else {
            assert!(example.as_object().unwrap().len() < all, "{}", method.id);
            assert_eq!(inventory.data.processes.get(id).unwrap().inputs, method.run(&example).inputs, "{}", method.id);
        }
    }
}

#[tokio::test]
async fn every_example_goes_from_the_calculator_to_a_source_and_explains_itself() {
    let app = TestApp::start().await;
    for method in methods::all() {
        let works = Works::new(&app).await;
        let client = app.client(&app.admin).await;
        for (index, example) in method.examples().iter().enumerate() {
            let client = client.clone().speaking(Lang::ALL[index % 2]);
            let source = works.source(&format!("{index}")).await.to_string();
            let calculator = client.open(&format!("/methods/{}/calculator?example={}", method.id, index + 1)).await;
            assert!(calculator.has("#result .working math") && !calculator.has(".error"), "{}", calculator.path);

            let editor = hand_over(&client, &calculator, &works).await;
            let id = saved_id::<Process>(&client.submit(&editor, "#editor", &[("source_id", &source)]).await);
            assert_same_figures(method, example, works.inventory().await.results.process(id).unwrap());
            for lang in Lang::ALL {
                let working =
                    client.clone().speaking(lang).open(&works.page(&format!("/processes/{id}/working"))).await;
                assert!(working.has(".working math .result"), "{}", method.id);
            }
        }
    }
}

#[tokio::test]
async fn every_method_has_its_pages_in_both_languages() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let (client, source) = (engineer(&app, &works).await, works.source("0001").await);
    for lang in Lang::ALL {
        let client = client.clone().speaking(lang);
        assert_eq!(client.open("/methods").await.count("[data-method]"), methods::all().count());
        for method in methods::all() {
            let page = client.open(&format!("/methods/{}", method.id)).await;
            assert_eq!(page.text("h1"), method.title(lang));
            assert!(page.has("#formulas math") && page.has("#formulas .badge"), "{}", method.id);
            let listed = page.attrs("[data-input]", "data-input");
            assert!(method.inputs().iter().all(|input| listed.iter().any(|name| name == input.name)), "{}", method.id);

            let calculator = client.open(&page.attr(".page-head .button", "href")).await;
            assert!(calculator.has("#result .notice li") && !calculator.has(".error"), "{}", method.id);
            let form =
                client.open(&works.page(&format!("/new/processes?source_id={source}&method={}", method.id))).await;
            assert!(form.has("[data-field^='inputs.']"), "{}", method.id);
        }
    }
}
