use kilnbook::{
    calc::Country,
    inventory::{PlantTemplate, Process},
    norms::Verdict,
    text::Lang,
};
use serde_json::json;

use super::{engineer, works_in};
use crate::support::{TestApp, Works};

#[tokio::test]
async fn every_template_applies_in_every_country_and_invents_no_quantity() {
    let app = TestApp::start().await;
    for (country, lang) in Country::ALL.into_iter().zip([Lang::Ru, Lang::En, Lang::Ru]) {
        let works = works_in(&app, country.code()).await;
        let client = engineer(&app, &works).await.speaking(lang);
        let list = client.open(&client.open(&works.page("")).await.attr(".empty a[href$=templates]", "href")).await;
        let links = list.attrs(".tile-link", "href");
        assert_eq!(links.len(), 5);
        let mut ticked = 0;
        for link in links {
            let preview = client.open(&link).await;
            ticked += preview.count("[name=source][checked]");
            client.follow(client.submit(&preview, "#template", &[]).await).await;
        }
        let inventory = works.inventory().await;
        assert!(ticked > 40 && inventory.data.sources.len() == ticked, "{ticked}");
        assert!(inventory.data.kilns.is_empty() && inventory.results.totals.pollutants.is_empty());
        assert_eq!(inventory.results.totals.incomplete.len(), inventory.data.processes.len());
        for process in inventory.data.processes.iter() {
            assert!(process.inputs.values().all(|value| !value.is_number()), "{}", process.name);
            assert!(country == Country::Kz || !process.method.starts_with("kz."), "{}", process.name);
        }
        let store = inventory
            .data
            .processes
            .iter()
            .find(|process| process.name == lang.pick("Хранение клинкера", "Clinker pile"));
        assert_eq!(store.unwrap().method, if country == Country::Kz { "kz.stockpile" } else { "by.stockpile" });
    }
}

/// Where a table lacks the chosen row, the form would ask for a coefficient that nobody has.
#[test]
fn a_templates_choices_have_their_coefficients() {
    for template in PlantTemplate::all() {
        for source in Country::ALL.into_iter().flat_map(|country| template.sources(country, Lang::En)) {
            for Process { name, inputs, method, .. } in source.processes.into_iter().map(|(whole, _)| whole) {
                let outcome = kilnbook::methods::find(&method).unwrap().run(&inputs.into());
                let is_coefficient = |field: &str| ["k1", "k2", "k4", "sigma", "q", "loss_pct"].contains(&field);
                assert!(outcome.invalid.is_empty(), "{name}: {:?}", outcome.invalid);
                assert!(
                    outcome.missing.iter().all(|error| !is_coefficient(&error.field)),
                    "{name}: {:?}",
                    outcome.missing
                );
            }
        }
    }
}

#[tokio::test]
async fn only_ticked_sources_are_added_under_free_numbers_in_existing_shops() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    works.source("0007").await;
    works.add("shop", json!({"name": "Склад цемента"})).await;
    let (client, address) = (engineer(&app, &works).await, works.page("/templates/concrete"));
    client.post(&address, &[("source", "99")]).await.expect(422).assert_text(".error-summary", "at least one");
    client.post(&address, &[("source", "0"), ("source", "1")]).await.expect(303);

    let year = works.data().await;
    let numbers: Vec<&str> = year.sources_by_number().iter().map(|source| source.number.as_str()).collect();
    assert_eq!((numbers, year.shops.len()), (vec!["0007", "0008", "6001"], 1));
    let again = client.speaking(Lang::Ru).open(&address).await;
    assert_eq!(again.attrs("[name=source]:not([checked])", "value"), ["0", "1"]);
}

#[tokio::test]
async fn a_kiln_without_its_data_says_so_and_never_complies() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let (client, source) = (engineer(&app, &works).await, works.source("0001").await);
    let kiln = works.process(source, "Kiln", "by.stack", json!({"equipment": "lime_kiln", "hours": 7000})).await;
    let gas = works.add("fuel", json!({"name": "Gas", "state": "gas", "ch4": 100})).await;
    works.add("fuel_use", json!({"process_id": kiln, "fuel_id": gas, "rate": 600})).await;
    let duct = json!({"flow_nm3_h": 13000, "o2_pct": 10, "dust_mg_nm3": 5, "no_ppm": 50});
    works.add("campaign", json!({"source_id": source, "date": "2025-05-14", "tests": [{"ducts": [duct]}]})).await;
    let verdict = async || works.inventory().await.results.compliance[0].verdict();

    assert_eq!(verdict().await, Verdict::NotMeasured);
    client.open(&works.page("")).await.assert_text("#kilns .badge", "Kiln data owed");
    client.open(&works.page("/kilns")).await.assert_text(".notice", "kiln data is owed");
    client.open(&works.page("/approval")).await.assert_text("main", "capacity and date are not entered");
    let page = client.open(&works.page(&format!("/processes/{kiln}"))).await;
    let form = client.open(&page.attr("#verdicts .notice a[href*='new/kilns']", "href")).await;
    let facts = [("type", "other"), ("capacity_t_day", "100"), ("commissioned", "01.10.1984")];
    let page = client.follow(client.submit(&form, "#editor", &facts).await).await;
    assert!(!page.has("a[href*='new/kilns']"));
    assert_eq!(verdict().await, Verdict::Complies);
}
