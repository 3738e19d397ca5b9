use kilnbook::inventory::{Process, Role};
use serde_json::json;

use super::{engineer, hand_over, saved_id};
use crate::support::{TestApp, Works};

#[tokio::test]
async fn it_works_without_scripts_and_names_what_is_wrong() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let viewer = app.client_as(works.enterprise, Role::Viewer).await;
    let empty = viewer.open("/methods/by.vent/calculator").await;
    assert!(!empty.has("#add-to-source"));

    let typed = [("inputs.dust_mg_m3", "36"), ("inputs.flow_m3_h", "10 000"), ("inputs.hours", "9000")];
    let refused = viewer.submit(&empty, "#calculator", &typed).await.expect(200);
    assert!(refused.error_of("inputs.hours").contains("784") && !refused.has("#result .t-year"));
    let result = viewer.submit(&refused, "#calculator", &[("inputs.hours", "1000,0")]).await;
    assert_eq!((result.text("#result .t-year"), result.text("#result .g-s")), ("0.36".into(), "0.1".into()));

    for example in ["0", "99", "-1", "x"] {
        assert!(!viewer.open(&format!("/methods/by.vent/calculator?example={example}")).await.has(".t-year"));
    }
    viewer.get("/methods/by.nothing/calculator").await.expect(404);
}

#[tokio::test]
async fn a_form_shows_every_field_that_it_asks_for_and_says_why() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let (client, source) = (engineer(&app, &works).await, works.source("0001").await);
    let gypsum = client.open("/methods/by.transfer/calculator?inputs.material=gypsum").await;
    gypsum.assert_text("#result li", "А.11").assert_text("[data-field='inputs.k4'] label", "K4");
    assert!(gypsum.has("#result a[href='#field-inputs.k4']"));

    // The second process on a measured stack needs a gas volume of its own.
    works.process(source, "Mill", "by.stack", json!({"o2_correction": false})).await;
    let duct = json!({"flow_nm3_h": 13000, "dust_mg_nm3": 5});
    works.add("campaign", json!({"source_id": source, "date": "2025-05-14", "tests": [{"ducts": [duct]}]})).await;
    let query = format!("source_id={source}&method=by.stack&inputs.o2_correction=false");
    let form = client.open(&works.page(&format!("/new/processes?{query}"))).await;
    assert!(form.has("[name='inputs.v10'][aria-required]") && !form.has(".advanced [name='inputs.v10']"));
    assert!(!form.has("a[href*='process_id=0']"));
}

#[tokio::test]
async fn a_year_that_cannot_take_the_figures_leaves_them_on_the_form() {
    let app = TestApp::start().await;
    let (works, foreign) = (Works::new(&app).await, Works::new(&app).await);
    foreign.source("0001").await;
    let client = engineer(&app, &works).await;
    let calculator = client.open("/methods/by.vent/calculator?example=1").await;
    assert_eq!(calculator.texts("[name=destination] option"), ["Test works, 2025"]);
    for (year, why) in [(&works, "no sources"), (&foreign, "Choose another")] {
        let refused = hand_over(&client, &calculator, year).await.expect(422);
        assert!(refused.error_of("destination").contains(why));
        assert_eq!(refused.attr("[name='inputs.flow_m3_h']", "value"), "6500");
    }
}

#[tokio::test]
async fn typed_cleaning_and_fuels_become_records_where_nothing_changes() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let (client, source) = (engineer(&app, &works).await, works.source("0001").await.to_string());
    let add = async |query: &str| {
        let editor = hand_over(&client, &client.open(&format!("/methods/{query}")).await, &works).await;
        let id = saved_id::<Process>(&client.submit(&editor, "#editor", &[("source_id", &source)]).await);
        let year = works.data().await;
        (year.processes.get(id).unwrap().clone(), year)
    };

    let (mill, year) = add("kg.aspiration/calculator?example=1").await;
    assert_eq!(year.cleaners_of(mill.id).iter().map(|cleaner| cleaner.efficiency_pct).collect::<Vec<_>>(), [99.9]);
    assert!(!mill.inputs.contains_key("cleaning_pct"));

    let (balance, year) = add("by.flue_gas/calculator?example=1").await;
    let rates: Vec<_> = year.fuel_uses_of(balance.id).map(|(used, _)| used.rate.unwrap()).collect();
    assert_eq!((rates, balance.inputs.contains_key("fuels")), (vec![10400.0, 21000.0, 1100.0], false));

    // A namesake with another composition must not be taken for the typed fuel.
    works.add("fuel", json!({"name": "Gas", "state": "gas", "ch4": 90, "n2": 10})).await;
    let gas = "inputs.fuels[0]=&inputs.fuels[0].name=Gas&inputs.fuels[0].state=gas&inputs.fuels[0].ch4=100&inputs.fuels[0].rate=400";
    let (dryer, year) = add(&format!("by.flue_gas/calculator?inputs.unit=dryer&inputs.o2_pct=17&{gas}")).await;
    assert!(dryer.inputs.contains_key("fuels") && year.fuel_uses_of(dryer.id).next().is_none());

    let (stack, year) = add("by.stack/calculator?example=1").await;
    assert!(stack.inputs.contains_key("tests") && year.campaigns.is_empty());
}
