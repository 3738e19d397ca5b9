//! A generated plant of any size, with the mix of methods that a cement works has.

use kilnbook::{
    inventory::{Batch, RecordKind},
    methods,
};
use serde_json::{Value, json};

use super::{TestApp, Works};

const SOURCES_FOR_A_KILN: usize = 100;
const SOURCES_FOR_A_MILL: usize = 20;
const SOURCES_IN_A_SHOP: usize = 25;
const MIX: [&str; 10] = [
    "by.transfer",
    "by.vent",
    "by.transfer",
    "by.stockpile",
    "by.conveyor",
    "by.vent",
    "by.transfer",
    "kg.aspiration",
    "kz.transfer",
    "generic.boiler",
];

/// A new enterprise whose 2025 has this many sources.
pub async fn works<'a>(app: &'a TestApp, name: &str, sources: usize) -> Works<'a> {
    let works = Works::in_enterprise(app, app.enterprise(name).await, 2025).await;
    works.add_all(batch(sources, 2025)).await;
    works
}

struct Plant {
    batch: Batch,
    year: i32,
}

/// One source in a hundred is a kiln with monthly campaigns, one in twenty a measured mill. The rest are
/// calculated, and a third of those have two processes. Every process has monthly hours and is complete.
pub fn batch(sources: usize, year: i32) -> Batch {
    let mut plant = Plant { batch: Batch::default(), year };
    plant.add("climate", json!({"wind_m_s": 3.4, "wind_p95_m_s": 7}));
    let gas = plant.add("fuel", json!({"name": "Gas", "state": "gas", "ch4": 98.5, "c2h6": 0.7, "n2": 0.8}));
    let coal = json!({"name": "Coal", "state": "solid", "ash_class": "other_coal", "c": 71.85, "h": 3.01, "s": 0.37, "n": 1.86, "o": 6.01, "a": 15.9, "w": 1});
    let coal = plant.add("fuel", coal);
    let mut shop = 0;
    for index in 0..sources {
        if index % SOURCES_IN_A_SHOP == 0 {
            shop = plant.add("shop", json!({"name": format!("Shop {}", index / SOURCES_IN_A_SHOP + 1)}));
        }
        let source = json!({
            "number": format!("{:04}", index + 1), "name": format!("Source {}", index + 1), "shop_id": shop, "height_m": 10 + index % 50,
            "diameter_m": 1, "velocity_m_s": 10, "flow_m3_s": 7.85, "temperature_c": 20, "x1": index % 30 * 40, "y1": index / 30 * 40,
        });
        let source = plant.add("source", source);
        if index % SOURCES_FOR_A_KILN == 0 {
            plant.kiln(source, [(gas, 1300), (coal, 7500)]);
        } else if index % SOURCES_FOR_A_MILL == 1 {
            plant.mill(source);
        } else {
            (0..=usize::from(index % 3 == 0)).for_each(|second| plant.calculated(source, index + second));
        }
    }
    plant.batch
}

impl Plant {
    fn add(&mut self, kind: &str, fields: Value) -> i64 {
        self.batch.add_json(RecordKind::named(kind).unwrap(), fields)
    }

    fn process(&mut self, source: i64, name: &str, method: &str, inputs: Value, hours: usize) -> i64 {
        let process =
            self.add("process", json!({"source_id": source, "name": name, "method": method, "inputs": inputs}));
        let months: Value =
            (1..=12).map(|month| json!({"month": month, "hours": hours, "output_t": hours * 125})).collect();
        self.add("operation", json!({"process_id": process, "months": months}));
        process
    }

    fn cleaner(&mut self, process: i64, efficiency_pct: f64) {
        self.add(
            "cleaner",
            json!({"process_id": process, "stage": 1, "name": "Filter", "efficiency_pct": efficiency_pct}),
        );
    }

    fn campaign(&mut self, source: i64, month: usize, tests: usize, duct: impl Fn(usize) -> Value) {
        let tests: Value = (0..tests).map(|test| json!({"minutes": 60, "ducts": [duct(month + test)]})).collect();
        let date = format!("{}-{month:02}-15", self.year);
        self.add("campaign", json!({"source_id": source, "date": date, "covers_all_periods": true, "tests": tests}));
    }

    fn kiln(&mut self, source: i64, fuels: [(i64, u32); 2]) {
        let kiln = self.process(source, "Kiln", "by.stack", json!({}), 600);
        let data = json!({"process_id": kiln, "product": "clinker", "type": "rotary", "capacity_t_day": 3000, "commissioned": "1998-09-01"});
        self.add("kiln", data);
        self.cleaner(kiln, 99.9);
        for (fuel, quantity) in fuels {
            let months: Value = (1..=12).map(|month| json!({"month": month, "quantity": quantity})).collect();
            self.add("fuel_use", json!({"process_id": kiln, "fuel_id": fuel, "months": months}));
        }
        let balance = json!({
            "unit": "clinker_dry", "o2_pct": 11.5, "feed_kg_h": 205000, "return_kg_h": 4000, "moisture_pct": 0.7,
            "raw_loi_pct": 35.4, "clinker_loi_pct": 0.5, "al2o3_pct": 3.2,
        });
        let startup = json!({"kiln_size": "4.5x80", "kiln_design": "cyclone", "fuel_kind": "coal", "inlet_dust_mg_nm3": 40000, "filter_velocity_m_s": 0.9});
        let parts = [
            ("by.flue_gas", balance),
            ("by.kiln_so2", json!({"r2o_pct": 0.18})),
            ("by.kiln_startup", startup),
            ("generic.clinker_trace", json!({})),
        ];
        for (method, inputs) in parts {
            self.add(
                "process",
                json!({"source_id": source, "parent_id": kiln, "name": method, "method": method, "inputs": inputs}),
            );
        }
        for month in 1..=12 {
            self.campaign(source, month, 6, |n| {
                json!({"flow_nm3_h": 320000 + 500 * n, "o2_pct": 11.5, "dust_mg_nm3": 10 + n % 5, "no_ppm": 280 + n, "co_ppm": 200 + n})
            });
        }
    }

    fn mill(&mut self, source: i64) {
        let mill = self.process(source, "Mill", "by.stack", json!({"o2_correction": false}), 500);
        self.cleaner(mill, 99.5);
        for month in [4, 10] {
            self.campaign(source, month, 3, |n| json!({"flow_nm3_h": 44000 + 100 * n, "dust_mg_nm3": 20 + n}));
        }
    }

    fn calculated(&mut self, source: i64, index: usize) {
        let method = methods::find(MIX[index % MIX.len()]).unwrap();
        let mut inputs = method.examples().remove(0);
        let from_records = ["hours", "wind_m_s", "wind_p95_m_s", "cleaning_pct", "cleaning"];
        inputs.as_object_mut().unwrap().retain(|name, _| !from_records.contains(&name.as_str()));
        let process = self.process(source, &format!("Process {index}"), method.id, inputs, 200 + index % 400);
        if index.is_multiple_of(4) || method.id == "kg.aspiration" {
            self.cleaner(process, 98.0);
        }
    }
}
