//! The holding dashboard: who sees what, its orders, and its queries.

use kilnbook::inventory::Role;
use serde_json::json;

use super::{Kiln, LOW_NO, gas};
use crate::support::{Queries, TestApp, Works};

async fn works_with_dust<'a>(app: &'a TestApp, name: &str, dust: f64, no_ppm: f64) -> Works<'a> {
    let works = Works::in_enterprise(app, app.enterprise(name).await, 2025).await;
    Kiln::new(&works, "0001", gas()).await.measure(3, dust, no_ppm).await;
    works
}

#[tokio::test]
async fn it_sorts_what_the_user_may_see_and_compares_kilns_per_tonne() {
    let app = TestApp::start().await;
    let (clean, dusty) =
        (works_with_dust(&app, "Alpha", 25.0, LOW_NO).await, works_with_dust(&app, "Beta", 600.0, 50.0).await);
    works_with_dust(&app, "Hidden", 500.0, LOW_NO).await;
    let viewer = app.member(clean.enterprise, Role::Viewer).await;
    for enterprise in [dusty.enterprise, app.enterprise("Empty").await] {
        app.grant(&viewer, enterprise, Role::Viewer).await;
    }
    let earlier = Works::in_enterprise(&app, clean.enterprise, 2024).await;
    Kiln::new(&earlier, "0001", gas()).await.measure(3, 50.0, 2.0 * LOW_NO).await;

    let client = app.client(&viewer).await;
    let page = client.open(&client.open("/").await.attr("a[href='/holding']", "href")).await;
    assert!(!page.body.contains("Hidden"));
    assert_eq!(page.texts(".tally strong"), ["Over a limit: 1", "Not proven: 2"]);
    assert_eq!(page.texts("td.change"), ["unknown", "−50", "unknown"]);
    assert_eq!(page.texts("tr.kiln td:nth-of-type(2)"), ["0.48", "0.02"]);
    let orders = [
        ("", "Beta Alpha Empty"),
        ("name", "Alpha Beta Empty"),
        ("tonnes", "Beta Alpha Empty"),
        ("unplanned", "Alpha Beta Empty"),
        ("%00", "Beta Alpha Empty"),
    ];
    for (order, names) in orders {
        assert_eq!(
            client.open(&format!("/holding?sort={order}")).await.texts("#enterprises tbody th a").join(" "),
            names,
            "{order}"
        );
    }
    assert_eq!(client.open("/holding?by=nox").await.texts("tr.kiln .sub"), ["Alpha · 2025", "Beta · 2025"]);
    assert_eq!(client.open("/holding?year=2024").await.texts("tr.kiln .sub"), ["Alpha · 2024"]);
    client.open("/holding?year=-2147483648&by=x").await;
}

#[tokio::test]
async fn more_enterprises_take_no_more_queries() {
    let app = TestApp::start().await;
    let (client, count) = (app.client(&app.admin).await, Queries::listen());
    let mut all = Vec::new();
    let mut counts = Vec::new();
    for enterprises in [1, 6] {
        while all.len() < enterprises {
            let works = Works::new(&app).await;
            let vent = works.vent(works.source("0001").await, "Silo").await;
            let earlier = Works::in_enterprise(&app, works.enterprise, 2024).await;
            earlier.vent(earlier.source("0001").await, "Silo").await;
            earlier.approve().await;
            all.push((works, vent));
        }
        let mut fewest = [usize::MAX; 2];
        // A connection's first use of a statement looks its types up as well.
        for round in 0..4 {
            for (works, vent) in &all {
                works.edit("process", *vent, json!({"name": format!("Silo {enterprises} {round}")})).await;
            }
            for after_edits_then_again in &mut fewest {
                count.take();
                client.open("/holding").await;
                *after_edits_then_again = count.take().min(*after_edits_then_again);
            }
        }
        counts.push(fewest);
    }
    assert!(counts[0][1] > 0 && counts[1][0] <= counts[0][0], "{counts:?}");
}
