//! A backup and an export written by version 0.1.0, which every later version must open whole.
//!
//! The files are never rewritten. For a new format, add new ones with `write_the_files` under new names.

use kilnbook::{
    inventory::{Inventory, YearState},
    store::{revisions, years},
};
use serde_json::json;

use crate::support::{Kilnbook, TestApp, TestDatabase, Works, plant};

const BACKUP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/app/samples/backup-0.1.0.gz");
const EXPORT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/app/samples/export-0.1.0.json");

#[tokio::test]
#[ignore = "writes the sample files"]
async fn write_the_files() {
    let app = TestApp::start().await;
    let works = Works::in_enterprise(&app, app.enterprise("Sample works").await, 2024).await;
    works.add_all(plant::batch(3, 2024)).await;
    works.approve().await;
    let draft = Works::in_enterprise(&app, works.enterprise, 2025).await;
    draft.vent(draft.source("0001").await, "Silo").await;
    draft.delete("source", draft.source("0002").await).await;
    let (api, readings) =
        (app.api(&app.admin).await, json!([{"time": "2025-03-01T10:00:00", "o2_pct": 10, "dust_mg_nm3": 12}]));
    let path = draft.api(&format!("/sources/{}/readings", draft.data().await.sources[0].id));
    assert!(api.send(reqwest::Method::POST, &path, &readings).await.status < 300);
    app.binary().run(&["backup", BACKUP]).await.success();
    app.binary().run(&["export", EXPORT, "--enterprise", &works.enterprise.to_string()]).await.success();
}

async fn assert_opens(command: &str, file: &str) {
    let database = TestDatabase::blank().await;
    Kilnbook::new().env("DATABASE_URL", &database.url).run(&[command, file]).await.success();
    let conn = &mut database.connect().await;
    let enterprise = sqlx::query_scalar("select id from enterprises where name = 'Sample works'");
    let enterprise = enterprise.fetch_one(&mut *conn).await.unwrap();
    let heads = years::list(conn, enterprise).await.unwrap();
    let states: Vec<_> = heads.iter().map(|head| (head.year.0, head.state)).collect();
    assert_eq!(states, [(2024, YearState::Approved), (2025, YearState::Draft)]);

    let signed = revisions::reported(conn, heads[0]).await.unwrap();
    let recomputed = Inventory::compute(years::load(conn, heads[0].id).await.unwrap());
    assert_eq!((signed.data.sources.len(), signed.data.campaigns.len(), signed.results.compliance.len()), (3, 14, 1));
    assert!(signed.results.totals.is_complete() && signed.results.totals == recomputed.results.totals);
    assert!(signed.results.processes.values().all(|result| result.explanation().is_some()));

    let draft = revisions::reported(conn, heads[1]).await.unwrap();
    assert!((draft.results.totals.t_year() - 0.36).abs() < 1e-12);
    let kept = "select (select count(*) from sources where deleted_at is not null), (select count(*) from readings),
                       (select count(*) from audit where action = 'approve')";
    assert_eq!(sqlx::query_as::<_, (i64, i64, i64)>(kept).fetch_one(conn).await.unwrap(), (1, 1, 1));
}

#[tokio::test]
async fn the_first_backup_restores() {
    assert_opens("restore", BACKUP).await;
}

#[tokio::test]
async fn the_first_export_imports() {
    assert_opens("import", EXPORT).await;
}
