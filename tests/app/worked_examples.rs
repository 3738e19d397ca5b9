//! Examples Д.1 and Д.2 of ТКП 17.08-17-2012, typed into the real binary from an empty database.

use crate::support::{Browser, Kilnbook, PASSWORD, Screen, Scripts};

async fn fill(browser: &Browser, fields: &[(&str, &str)]) {
    for (field, value) in fields {
        browser.fill(field, value).await;
    }
}

async fn save(browser: &Browser, fields: &[(&str, &str)]) {
    fill(browser, fields).await;
    browser.press("#save").await;
    browser.find(".flash").await;
}

/// Adds a fuel to the year, then to the kiln.
async fn burn(browser: &Browser, kiln: &str, fuel: &[(&str, &str)], rate: &str) {
    browser.press(".masthead a[href$='/fuels']").await;
    browser.press(".page-head .primary").await;
    save(browser, fuel).await;
    browser.goto(kiln).await;
    browser.press("#fuels .section-head a").await;
    browser.find("[name=fuel_id]").await.select_by_label(fuel[0].1).await.unwrap();
    save(browser, &[("rate", rate)]).await;
}

async fn type_example_d1(browser: &Browser, kiln: &str) {
    #[rustfmt::skip]
    let fuels: [(&[(&str, &str)], &str); 3] = [
        (&[("name", "Tyres"), ("state", "solid"), ("waste", "true"), ("c", "75,06"), ("h", "6,95"), ("s", "1,77"), ("n", "0,85"),
           ("o", "4,96"), ("a", "10,14")], "1 100"),
        (&[("name", "Gas"), ("state", "gas"), ("ch4", "98.233"), ("c2h6", "0.674"), ("c3h8", "0.185"), ("c4h10", "0.053"),
           ("c5h12", "0.007"), ("c6h14", "0.001"), ("co2", "0.026"), ("n2", "0.815"), ("o2", "0.006")], "10400"),
        (&[("name", "Coal"), ("state", "solid"), ("c", "71,85"), ("h", "3,01"), ("s", "0,37"), ("n", "1,86"), ("o", "6,01"),
           ("a", "18,71"), ("w", "1")], "21 000"),
    ];
    for (fuel, rate) in fuels {
        burn(browser, kiln, fuel, rate).await;
    }
    browser.press("[id='part-by.flue_gas'] .button").await;
    #[rustfmt::skip]
    fill(browser, &[
        ("inputs.unit", "clinker_dry"), ("inputs.o2_pct", "13,5"), ("inputs.feed_kg_h", "237 000"), ("inputs.return_kg_h", "4000"),
        ("inputs.moisture_pct", "0,7"), ("inputs.raw_loi_pct", "35,45"), ("inputs.clinker_loi_pct", "0,5"), ("inputs.al2o3_pct", "3,22"),
    ]).await;
    browser.find("form:not([aria-busy]) + #result dd").await;
    assert!(browser.text("#result").await.contains("539 342"), "the result shows before it is saved");
    save(browser, &[]).await;
}

async fn type_example_d2(browser: &Browser) {
    browser.press(".page-head .actions a[href*='/edit/processes/']").await;
    save(browser, &[("inputs.hours", "8000")]).await;
    browser.press("#campaigns .section-head a[href*='/new/campaigns']").await;
    let ducts = [
        ["300 000", "17", "85", "23", "114"],
        ["270 000", "16", "75", "26", "116"],
        ["290 000", "17", "80", "25", "115"],
    ];
    for (row, readings) in ducts.iter().enumerate() {
        browser.fill(&format!("rows[{row}].test"), "1").await;
        for (column, reading) in ["flow_nm3_h", "o2_pct", "dust_mg_nm3", "no_ppm", "co_ppm"].iter().zip(readings) {
            browser.fill(&format!("rows[{row}].{column}"), reading).await;
        }
    }
    save(browser, &[("date", "14.03.2025")]).await;
}

async fn assert_printed_figures(browser: &Browser, kiln: &str) {
    browser.goto(kiln).await;
    assert!(browser.text("[id='part-by.flue_gas']").await.contains("539 342"));
    for (pollutant, tonnes) in [("2902", "551.6"), ("0301", "295.1"), ("0337", "988.7")] {
        assert_eq!(browser.text(&format!("#emissions [data-pollutant='{pollutant}'] .t-year")).await, tonnes);
    }
    for (key, verdict) in [("dust", "Exceeds"), ("dioxins", "Not measured")] {
        assert_eq!(browser.text(&format!("[data-key={key}] .verdict")).await, verdict);
    }
    assert_eq!(
        (browser.text("[data-key=dust] .highest").await, browser.text("[data-key=dust] .limit").await),
        ("204.4".into(), "30".into())
    );
    browser.press("#emissions [data-pollutant='2902'] .t-year a").await;
    let working = browser.text(".working").await;
    assert!(working.contains("formula (59)") && working.contains("= 551.6 t/year"), "{working}");
}

#[tokio::test]
async fn the_worked_examples_typed_into_the_forms_give_the_printed_figures_after_a_restart_too() {
    let kilnbook = Kilnbook::new();
    let server = kilnbook.serve(&["serve"]).await;
    let browser = Browser::start(&server.address, Scripts::On, Screen::Laptop).await;
    let printed = server.stdout();
    browser.goto(&format!("/setup/{}", printed.trim().rsplit('/').next().unwrap())).await;
    fill(&browser, &[("login", "admin"), ("password", PASSWORD)]).await;
    browser.press("main form button").await;

    browser.press(".empty .primary").await;
    save(&browser, &[("name", "Example works"), ("country", "by"), ("year", "2025")]).await;
    browser.press(".empty a[href$='/kilns/new']").await;
    let kiln = [
        ("name", "Kiln 1"),
        ("product", "clinker"),
        ("type", "rotary"),
        ("capacity_t_day", "3600"),
        ("commissioned", "01.06.1998"),
    ];
    save(&browser, &kiln).await;
    let kiln = browser.path().await;
    type_example_d1(&browser, &kiln).await;
    type_example_d2(&browser).await;
    assert_printed_figures(&browser, &kiln).await;

    drop(browser);
    server.stop().await.success();
    let server = kilnbook.serve(&["serve"]).await;
    let browser = Browser::start(&server.address, Scripts::Off, Screen::Laptop).await;
    browser.sign_in("admin").await;
    assert_printed_figures(&browser, &kiln).await;
}
