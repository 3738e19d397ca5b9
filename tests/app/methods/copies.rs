use kilnbook::inventory::{Id, Process, Source};
use serde_json::json;

use super::{engineer, saved_id};
use crate::support::{TestApp, Works, plant};

#[tokio::test]
async fn a_source_is_copied_with_everything_but_its_measurements() {
    let app = TestApp::start().await;
    let works = plant::works(&app, "Works", 2).await;
    let (client, before) = (engineer(&app, &works).await, works.inventory().await);
    let (kiln, stack) = (before.data.kilns[0].process_id, &before.data.sources[0]);
    let page = client.open(&works.page(&format!("/sources/{}", stack.id))).await;
    let form = client.open(&page.attr("a[href*=duplicate]", "href")).await;
    let taken = client.submit(&form, "#editor", &[("number", "0002")]).await.expect(422);
    assert!(taken.error_of("number").contains("Another source"));
    let copy = saved_id::<Source>(&client.submit(&form, "#editor", &[]).await);

    let after = works.inventory().await;
    let (year, source) = (&after.data, after.data.sources.get(copy).unwrap());
    assert_eq!(
        (source.number.as_str(), source.name.as_str(), source.height_m),
        ("0003", "Source 1 (copy)", stack.height_m)
    );
    assert_ne!(source.identity, stack.identity);
    let twin = year.processes_of(copy).next().unwrap().id;
    assert_eq!((year.parts_of(twin).count(), year.cleaners_of(twin).len(), year.fuel_uses_of(twin).count()), (4, 1, 2));
    assert_eq!(year.operation_of(twin).unwrap().months, year.operation_of(kiln).unwrap().months);
    assert!(year.kiln_of(twin).is_some() && year.campaigns_of(copy).is_empty());
    assert_eq!(year.fuels, before.data.fuels);
    assert_eq!(after.results.source(stack.id).unwrap().totals, before.results.source(stack.id).unwrap().totals);
}

#[tokio::test]
async fn copies_add_to_the_peak_even_where_the_originals_take_turns() {
    let app = TestApp::start().await;
    let works = Works::new(&app).await;
    let (client, source, other) =
        (engineer(&app, &works).await, works.source("0001").await, works.source("0002").await);
    let vents = [works.vent(source, "A").await, works.vent(source, "B").await];
    for vent in vents {
        works.edit("process", vent, json!({"exclusive_group": "Silos"})).await;
    }
    let peak = async || (works.inventory().await.results.totals.pollutants[0].g_s().unwrap() * 1000.0).round();
    assert_eq!(peak().await, 100.0);

    let form = client.open(&works.page(&format!("/duplicate/sources/{source}"))).await;
    client.submit(&form, "#editor", &[]).await.expect(303);
    assert_eq!(peak().await, 200.0);

    let form = client.open(&works.page(&format!("/duplicate/processes/{}", vents[0]))).await;
    client.submit(&form, "#editor", &[("name", ""), ("source_id", "999999")]).await.expect(422);
    let copy = saved_id::<Process>(&client.submit(&form, "#editor", &[("source_id", &other.to_string())]).await);
    assert_eq!((works.data().await.processes.get(copy).unwrap().source_id, peak().await), (Id::new(other), 300.0));
    client.get(&works.page("/duplicate/fuels/1")).await.expect(404);
}
