//! What the placeholders of campaigns, archives and imports stand for.

use std::{collections::HashMap, sync::Arc};

use kilnbook::{
    exchange::import::{
        Kind,
        apply::{self, Job, Mode},
    },
    inventory::{Campaign, Id, Record},
    store::{Change, protocols},
};
use serde_json::json;

use crate::support::{SmallYear, TestApp};

pub async fn make(app: &TestApp, year: &SmallYear, name: &str, made: &HashMap<String, String>) -> String {
    let mut conn = app.conn().await;
    if name == "upload" {
        let content = b"Source;Month;Hours\n0001;1;500\n".to_vec().into();
        let job = Job {
            actor: app.admin.actor(),
            year: year.id,
            kind: Kind::Hours,
            choices: Default::default(),
            content,
            progress: Arc::new(drop),
        };
        return apply::run(&mut conn, job, Mode::Direct("hours.csv".into())).await.unwrap().import.unwrap().to_string();
    }
    let mut change = Change::begin(&mut conn, &app.admin.actor(), year.id).await.unwrap();
    let id = match name {
        "campaign" => {
            let tests = json!([{"ducts": [{"dust_mg_nm3": 20}]}]);
            let campaign = json!({"source_id": year.source, "date": "2025-03-14", "tests": tests});
            change.create(Campaign::kind(), &campaign).await.unwrap()
        }
        "file" => {
            let campaign = Id::new(made["campaign"].parse().unwrap());
            protocols::attach(&mut change, campaign, "protocol.pdf", b"%PDF").await.unwrap();
            protocols::list(change.conn(), campaign).await.unwrap()[0].id
        }
        _ => 1,
    };
    change.commit().await.unwrap();
    id.to_string()
}
