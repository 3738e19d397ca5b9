//! Records and methods through their forms: what is saved, and what bad input gets.

use kilnbook::{inventory::Role, text::Lang};
use serde_json::json;

use crate::support::{Client, Page, TestApp, Works};

async fn engineer(app: &TestApp, works: &Works<'_>) -> Client {
    app.client_as(works.enterprise, Role::Engineer).await
}

fn typed(page: &Page, field: &str) -> String {
    page.attr(&format!("#editor [name='{field}']"), "value")
}

const TRANSFER: [(&str, &str); 8] = [
    ("inputs.material", "sand"),
    ("inputs.mass_t", "1 200"),
    ("inputs.peak_kg_20min", "12,5"),
    ("inputs.moisture_pct", "2"),
    ("inputs.lump_mm", "3"),
    ("inputs.drop_m", "3"),
    ("inputs.shelter", "open_4"),
    ("inputs.wind_m_s", "2.5"),
];

async fn transfer_form(client: &Client, works: &Works<'_>) -> Page {
    let source = works.source("6001").await;
    client.open(&works.page(&format!("/new/processes?source_id={source}&method=by.transfer"))).await
}

#[tokio::test]
async fn a_first_enterprise_gets_a_year_and_says_what_to_do() {
    let app = TestApp::start().await;
    let client = app.client(&app.admin).await;
    let form = client.open(&client.open("/").await.attr(".empty a", "href")).await;
    let refused = client.submit(&form, "#editor", &[("name", "Works"), ("year", "twenty")]).await.expect(422);
    assert_eq!((refused.error_of("country"), typed(&refused, "name")), ("This is required.".into(), "Works".into()));
    assert!(refused.error_of("year").contains("not a number"));
    let overview =
        client.follow(client.submit(&refused, "#editor", &[("country", "kz"), ("year", "2024")]).await).await;
    overview.assert_text("h1", "2024").assert_text(".empty", "Add a kiln");
}

#[tokio::test]
async fn commas_and_spaced_thousands_are_numbers() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let client = engineer(&app, &works).await;
    let page = client.follow(client.submit(&transfer_form(&client, &works).await, "#editor", &TRANSFER).await).await;
    // K = 1 · 0.8 · 1 · 0.0015 · 0.8 · 1
    assert_eq!((page.text("#emissions .t-year"), page.text("#emissions .g-s")), ("1.152".into(), "0.01".into()));
    let working = client.open(&page.attr("#emissions .t-year a", "href")).await;
    working
        .assert_text(".working li", "table А.11, row “Sand”")
        .assert_text(".working li", "formula (16), clause 8.1.1");
    working.assert_text(".working .equation", "G=K·P=0.00096·1 200=1.152");
}

#[tokio::test]
async fn bad_input_gets_every_message_beside_its_field_and_keeps_what_was_typed() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let client = engineer(&app, &works).await.speaking(Lang::Ru);
    let bad = [
        ("name", ""),
        ("inputs.mass_t", "-5"),
        ("inputs.moisture_pct", "<b>сыро"),
        ("inputs.lump_mm", "NaN"),
        ("inputs.drop_m", "1e999"),
        ("inputs.wind_m_s", "3,5"),
    ];
    let page = client.submit(&transfer_form(&client, &works).await, "#editor", &bad).await.expect(422);
    for (field, message) in [
        ("name", "Заполните"),
        ("inputs.mass_t", "отрицательным"),
        ("inputs.moisture_pct", "«<b>сыро» — не число"),
        ("inputs.lump_mm", "не число"),
        ("inputs.drop_m", "не число"),
        ("inputs.material", "Заполните"),
        ("inputs.peak_kg_20min", "Заполните"),
    ] {
        assert!(page.error_of(field).contains(message), "{field}: {}", page.error_of(field));
    }
    assert_eq!(page.count(".error-summary li"), 8);
    for (field, value) in bad {
        assert_eq!(typed(&page, field), value);
    }
    assert!(works.data().await.processes.is_empty());
}

#[tokio::test]
async fn a_month_cannot_have_more_hours_than_it_lasts() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let (client, vent) = (engineer(&app, &works).await, works.vent(works.source("0001").await, "Silo").await);
    let form = client.open(&works.page(&format!("/new/operations?process_id={vent}"))).await;
    let hours = [
        ("months[0].hours", "800"),
        ("months[1].hours", "673"),
        ("months[2].hours", "much"),
        ("months[3].hours", "720"),
    ];
    let page = client.submit(&form, "#editor", &hours).await.expect(422);
    assert_eq!(page.error_of("months[0].hours"), "This month has only 744 hours.");
    assert_eq!(page.error_of("months[1].hours"), "This month has only 672 hours.");
    assert_eq!((page.count(".error-summary li"), typed(&page, "months[3].hours")), (3, "720".into()));
}

#[tokio::test]
async fn a_form_shows_only_the_fields_that_apply() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let (client, source) = (engineer(&app, &works).await, works.source("0001").await);
    let form = client.open(&works.page(&format!("/new/processes?source_id={source}&method=by.flue_gas"))).await;
    let shows = |page: &Page| {
        ["slurry_m3_h", "feed_kg_h", "raw_co2_pct", "bypass_o2_pct"]
            .map(|name| page.has(&format!("[data-field='inputs.{name}']")))
    };
    assert_eq!(shows(&form), [false; 4]);
    let wet = client.submit(&form, "#editor", &[("inputs.unit", "clinker_wet"), ("refresh", "1")]).await.expect(200);
    assert_eq!(shows(&wet), [true, false, false, false]);
    let changes =
        [("inputs.slurry_m3_h", "78"), ("inputs.unit", "clinker_bypass"), ("inputs.o2_pct", "21"), ("refresh", "1")];
    let bypass = client.submit(&wet, "#editor", &changes).await.expect(200);
    assert_eq!(shows(&bypass), [false, true, false, true]);
    assert_eq!(bypass.error_of("inputs.o2_pct"), "This must be below 21.");
    assert_eq!(typed(&bypass, "inputs.slurry_m3_h"), "78", "a field that no longer applies keeps its value");
}

#[tokio::test]
async fn a_list_grows_and_shrinks_without_losing_its_rows() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let (client, source) = (engineer(&app, &works).await, works.source("0001").await);
    let form = client.open(&works.page(&format!("/new/processes?source_id={source}&method=generic.declared"))).await;
    let first =
        [("inputs.emissions[0].pollutant", "0301"), ("inputs.emissions[0].t_year", "1"), ("add", "inputs.emissions")];
    let two = client.submit(&form, "#editor", &first).await.expect(200);
    let second = [
        ("inputs.emissions[1].pollutant", "337"),
        ("inputs.emissions[1].t_year", "2"),
        ("remove", "inputs.emissions[0]"),
    ];
    let one = client.submit(&two, "#editor", &second).await.expect(200);
    let page = client.follow(client.submit(&one, "#editor", &[("inputs.reference", "Protocol 5")]).await).await;
    assert_eq!(page.attrs("#emissions tbody tr", "data-pollutant"), ["0337"]);
    assert_eq!(page.text("#emissions .g-s"), "unknown");
}

#[tokio::test]
async fn an_incomplete_process_can_be_kept_and_never_counts_as_zero() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let client = engineer(&app, &works).await;
    works.vent(works.source("0001").await, "Silo").await;
    let saved =
        client.submit(&transfer_form(&client, &works).await, "#editor", &[TRANSFER[0], ("incomplete", "1")]).await;
    let process = client.follow(saved).await;
    process
        .assert_text("#emissions .notice", "Not entered: ")
        .assert_text("#emissions .notice", "Mass handled in the year");

    let overview = client.open(&works.page("")).await;
    assert_eq!(overview.attr("#incomplete a", "href"), process.path);
    assert_eq!(overview.text("#totals .t-year"), "≥ 0.36");
    assert_eq!(overview.texts("#by-source .t-year"), ["0.36", "unknown"]);
    assert_eq!(app.api(&app.admin).await.get(&works.api("/emissions")).await.json()["complete"], false);
}

#[tokio::test]
async fn a_starter_fuel_is_added_and_cannot_go_while_it_is_burnt() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let client = engineer(&app, &works).await;
    let form = client.open(&client.open(&works.page("/fuels")).await.attr("#starters a", "href")).await;
    client.follow(client.submit(&form, "#editor", &[]).await).await.assert_text("#fuels td", "CH4 98.233");

    let (fuel, vent) = (works.data().await.fuels[0].id, works.vent(works.source("0001").await, "Silo").await);
    let used = works.add("fuel_use", json!({"process_id": vent, "fuel_id": fuel, "rate": 10})).await;
    let path = works.page(&format!("/delete/fuels/{fuel}"));
    client.open(&path).await.assert_text(".notice", "burnt in: 0001 / Silo");
    client.post(&path, &[("version", "1")]).await.expect(422);
    works.delete("fuel_use", used).await;
    client
        .follow(client.submit(&client.open(&path).await, "#delete", &[]).await)
        .await
        .assert_text("#fuels", "No fuels yet");
}

#[tokio::test]
async fn saving_any_record_unchanged_changes_nothing() {
    let app = TestApp::start().await;
    let works = crate::support::plant::works(&app, "Generated", 12).await;
    let (client, before) = (engineer(&app, &works).await.speaking(Lang::Ru), works.data().await);
    for kind in kilnbook::inventory::records::KINDS {
        for row in kind.list(&before).iter().take(if kind.name == "process" { 20 } else { 2 }) {
            let form = client.open(&works.page(&format!("/edit/{}/{}", kind.path, row.id))).await;
            client.follow(client.submit(&form, "#editor", &[]).await).await;
        }
    }
    let after = works.inventory().await;
    let read_afresh = kilnbook::store::years::load_all(&mut *app.conn().await, &[works.id]).await.unwrap();
    assert!(read_afresh[0] == after.data, "what a write leaves in memory is what the database holds");
    assert_eq!(after.results.totals, kilnbook::inventory::Inventory::compute(before.clone()).results.totals);
    assert!(after.results.totals.is_complete());
    assert_eq!(
        (after.data.sources, after.data.operations, after.data.campaigns),
        (before.sources, before.operations, before.campaigns)
    );
}

#[tokio::test]
async fn a_users_text_stays_text() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let (client, name) = (engineer(&app, &works).await, "<script>alert(1)</script> \"№1\" & =1+1");
    let form = client.open(&works.page("/new/sources")).await;
    let source = client.follow(client.submit(&form, "#editor", &[("name", name)]).await).await;
    assert_eq!(source.text("h1"), format!("0001 {name}"));
    for page in [source, client.open(&works.page("")).await, client.open(&works.page("/sources")).await] {
        assert!(!page.has("main script"), "{}", page.path);
    }
}
