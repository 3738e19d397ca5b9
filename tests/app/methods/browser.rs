use kilnbook::inventory::Role;

use crate::support::{Browser, Screen, Scripts, TestApp, Works, eventually};

async fn texts(browser: &Browser, css: &str) -> Vec<String> {
    let source = "return [...document.querySelectorAll(arguments[0])].map((element) => element.textContent.trim())";
    serde_json::from_value(browser.script(source, vec![css.into()]).await).unwrap()
}

#[tokio::test]
async fn the_calculator_follows_the_typing_and_hands_its_figures_to_a_source() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let source = works.source("0001").await;
    let browser = Browser::start(&app.address, Scripts::On, Screen::Laptop).await;
    browser.sign_in(&app.member(works.enterprise, Role::Engineer).await.login).await;
    let shows = async |css: &str, text: &str| eventually(text, async || texts(&browser, css).await == [text]).await;

    browser.goto("/methods").await;
    browser.fill("q", "cupolas").await;
    shows(".tile-link", "Cupola furnace").await;

    browser.goto("/methods/kg.aspiration/calculator").await;
    assert!(texts(&browser, "[name='inputs.equipment'] option").await.len() > 90);
    browser.find(".searchable input").await.send_keys("JAW igneous").await.unwrap();
    shows("[name='inputs.equipment'] option", "Aggregates: jaw crusher, igneous rock").await;
    // 14 000 m³/h of 13 g/m³.
    browser.fill("inputs.hours", "1000").await;
    shows("#result .t-year", "182").await;
    browser.fill("inputs.cleaning_pct", "99,5").await;
    shows("#result .t-year", "0.91").await;
    assert!(browser.text("#result .working").await.contains("table 5"));

    // Stages come and go without leaving the page, and the one that stays keeps its own figure.
    browser.fill("inputs.cleaning_pct", "0").await;
    browser.script("window.samePage = true", Vec::new()).await;
    for (stage, efficiency, tonnes) in [(0, "50", "91"), (1, "99,5", "0.455")] {
        browser.click("[name=add]").await;
        browser.fill(&format!("inputs.cleaning[{stage}].efficiency_pct"), efficiency).await;
        shows("#result .t-year", tonnes).await;
    }
    browser.click("[name=remove]").await;
    shows("#result .t-year", "0.91").await;
    assert_eq!(browser.value("inputs.cleaning[0].efficiency_pct").await, "99,5");
    assert_eq!(browser.script("return window.samePage", Vec::new()).await, true);

    browser.press("#add-to-source").await;
    browser.fill("source_id", &source.to_string()).await;
    browser.press("#save").await;
    assert_eq!(browser.text("#emissions .t-year").await, "0.91");
    assert!(browser.text("#cleaners").await.contains("99.5"));
}

#[tokio::test]
async fn a_phone_without_scripts_finds_a_method_and_calculates() {
    let app = TestApp::start().await;
    let browser = Browser::start(&app.address, Scripts::Off, Screen::Phone).await;
    browser.sign_in("admin").await;
    browser.goto("/methods").await;
    browser.fill("q", "cement silo").await;
    browser.press("#find button").await;
    browser.press("[data-method='by.vent'] .aside").await;
    browser.press_text("Fill in an example").await;
    browser.fill("inputs.hours", "1000").await;
    browser.press("[data-live-button]").await;
    assert_eq!(browser.text("#result .t-year").await, "0.117");
}
