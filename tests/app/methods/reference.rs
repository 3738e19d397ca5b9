use kilnbook::{
    calc::{Pollutant, Table},
    norms,
    text::Lang,
};

use crate::support::TestApp;

#[tokio::test]
async fn every_table_shows_every_row_and_note() {
    let app = TestApp::start().await;
    for lang in Lang::ALL {
        let client = app.client(&app.admin).await.speaking(lang);
        let links = client.open("/tables").await.attrs("#tables a", "href");
        assert_eq!(links.len(), Table::all().count());
        for link in links {
            let (table, page) = (Table::find(&link["/tables/".len()..]).unwrap(), client.open(&link).await);
            assert_eq!(page.count("tr[id^=row-] td.num"), table.rows.len() * table.columns.len(), "{link}");
            assert_eq!(page.count(".ruling"), table.rows.iter().filter(|row| row.note.is_some()).count(), "{link}");
            assert_eq!(page.has("main .notice"), table.note.is_some(), "{link}");
            assert!(page.has("#users a"), "no method leads to {link}");
        }
    }
}

#[tokio::test]
async fn an_explanation_links_to_the_row_that_it_took() {
    let app = TestApp::start().await;
    let client = app.client(&app.admin).await;
    let calculator = client.open("/methods/by.transfer/calculator?example=1").await;
    let link = calculator.attr(".working a[href^='/tables/by/a8#']", "href");
    let (table, row) = link.split_once('#').unwrap();
    assert_eq!(client.open(table).await.texts(&format!("#{row} > *")), ["over 3 up to 5", "1.2"]);
    client.get("/tables/by/a99").await.expect(404);
}

#[tokio::test]
async fn a_methods_page_gives_ranges_standings_and_rulings() {
    let app = TestApp::start().await;
    let client = app.client(&app.admin).await;
    let page = client.open("/methods/by.flue_gas").await;
    page.assert_text("[data-input=o2_pct]", "≥ 0; < 21").assert_text("[data-input=unit]", "clinker_bypass");
    assert!(page.texts("#formulas .source").iter().any(|source| source.contains("(41)") && source.contains("rebuilt")));
    client.open("/methods/by.kiln_startup").await.assert_text("#about", "burst").assert_text("#tables .ruling", "700");
}

#[tokio::test]
async fn the_menu_leads_to_all_the_norms_and_pollutants() {
    let app = TestApp::start().await;
    for lang in Lang::ALL {
        let client = app.client(&app.admin).await.speaking(lang);
        let menu = client.open("/account").await.attrs(".menu.user a", "href");
        assert!(
            ["/methods", "/tables", "/norms", "/pollutants"].iter().all(|page| menu.iter().any(|link| link == page))
        );
        let page = client.open("/norms").await;
        assert_eq!((page.count(".limits"), page.count(".limits tbody tr")), (3, norms::listed().len()));
        page.assert_text(".limits tr", lang.pick("0,1 нг/м³", "0.1 ng/m³"));
        assert_eq!(client.open("/pollutants").await.count("#codes tbody tr"), Pollutant::all().count());
    }
}
