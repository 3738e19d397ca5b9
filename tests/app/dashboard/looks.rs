//! In Chromium, at both widths and in both languages: no sideways scroll, readable charts, nothing serious from
//! axe-core, and a summary that prints on one page.

use std::{fs, path::Path, process::Command};

use fantoccini::wd::{PrintConfiguration, PrintSize};
use kilnbook::{
    inventory::{Cleaner, Record, carry::Quantities},
    store::scenarios,
};
use serde_json::{Value, json};

use super::{Kiln, LOW_NO, gas, in_days, permit};
use crate::support::{Browser, Screen, Scripts, TestApp, Works};

const AXE: &str = "target/test-tools/node_modules/axe-core/axe.min.js";

/// The labels that leave their chart or lie over another, and the grid's cells whose words do not fit.
const LABEL_FAULTS: &str = "
    const faults = [];
    for (const chart of document.querySelectorAll('.chart')) {
        const frame = chart.getBoundingClientRect();
        const labels = [...chart.querySelectorAll('figcaption, text, .name, ol .num, .note, .legend li')]
            .map((label) => ({ text: label.textContent, box: label.getBoundingClientRect() })).filter(({ box }) => box.width);
        labels.forEach(({ text, box }, index) => {
            if (box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 1 || box.bottom > frame.bottom + 1) faults.push(`clipped: ${text}`);
            for (const { text: other, box: next } of labels.slice(index + 1)) {
                if (box.left < next.right && next.left < box.right && box.top < next.bottom - 1 && next.top < box.bottom - 1) faults.push(`${text} over ${other}`);
            }
        });
        if (!chart.querySelector('.no-data, table tbody tr')) faults.push(`no table: ${labels[0].text}`);
    }
    for (const cell of document.querySelectorAll('.cell')) if (cell.scrollWidth > cell.clientWidth) faults.push(`too narrow: ${cell.textContent}`);
    return faults;";

const SERIOUS_FINDINGS: &str = "
    const done = arguments[0];
    axe.run({ resultTypes: ['violations'] }).then(({ violations }) => done(violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)), (error) => done([String(error)]));";

/// Fifteen years, twelve kilns with long names on waste, and more of everything than one page holds.
async fn crowded(app: &TestApp) -> (Works<'_>, i64) {
    let works =
        Works::in_enterprise(app, app.enterprise(&"Цементно-известковый комбинат ".repeat(5)).await, 2025).await;
    let first = Kiln::new(&works, "0001", gas()).await;
    first.measure(3, 70.0, 3000.0).await;
    first.add_balance().await;
    works.vent(works.source("0100").await, "Silo").await;
    for year in 2011..2025 {
        let earlier = works.carry(year, Quantities::Copy).await;
        first.in_year(&earlier).await.measure(3, f64::from(year - 2000), 2000.0).await;
    }
    for number in 2..=12 {
        let kiln = Kiln::new(
            &works,
            &format!("{number:04}"),
            json!({"name": "Waste gas", "state": "gas", "waste": true, "ch4": 100}),
        )
        .await;
        let name = format!("Вращающаяся печь № {number} сухого способа с циклонным теплообменником и декарбонизатором");
        works.edit("process", kiln.process, json!({"name": name})).await;
        kiln.measure(3, 4.3 * f64::from(number), LOW_NO + 19.0 * f64::from(number)).await;
        works.add("plan", json!({"source": kiln.identity, "key": "dust", "measure": name.repeat(3), "owner": name, "due": in_days(-9), "cost": 1e9})).await;
    }
    let limits = ["2902", "0301", "0330", "0337", "0183", "3620"]
        .map(|code| json!({"pollutant": code, "t_year": 200, "g_s": 1}));
    let permit = permit(&works, json!(limits)).await;
    let own = json!([{"pollutant": "0337", "concentration": 250}, {"pollutant": "metals_all", "concentration": 0.5}]);
    works.add("permit_source", json!({"permit_id": permit, "source": first.identity, "limits": own})).await;

    let (actor, conn) = (app.admin.actor(), &mut *app.conn().await);
    let scenario = scenarios::create(conn, &actor, works.id, "Another filter").await.unwrap();
    let mut draft = scenarios::Draft::begin(conn, &actor, works.id, scenario).await.unwrap();
    let filter = json!({"process_id": first.process, "stage": 1, "name": "Bags", "efficiency_pct": 60});
    draft.scenario.save(Cleaner::kind(), None, &filter, &mut draft.edited).unwrap();
    draft.commit().await.unwrap();
    (works, scenario)
}

async fn faults(browser: &Browser, axe: &str) -> Vec<Value> {
    browser.script(axe, Vec::new()).await;
    let findings = browser.driver.execute_async(SERIOUS_FINDINGS, Vec::new()).await.unwrap();
    [browser.script(LABEL_FAULTS, Vec::new()).await, findings]
        .iter()
        .flat_map(|found| found.as_array().unwrap().clone())
        .collect()
}

async fn printed_pages(browser: &Browser) -> usize {
    let pdf = browser.driver.print(PrintConfiguration::builder().size(PrintSize::A4).build().unwrap()).await.unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, pdf).unwrap();
    let info = String::from_utf8(Command::new("pdfinfo").arg(file.path()).output().unwrap().stdout).unwrap();
    assert!(info.contains("(A4)"), "{info}");
    info.lines().find_map(|line| line.strip_prefix("Pages:")?.trim().parse().ok()).unwrap()
}

async fn check(screen: Screen) {
    let axe = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(AXE))
        .expect("scripts/setup --tests installs axe-core");
    let app = TestApp::start().await;
    let ((full, scenario), empty, single) = (crowded(&app).await, Works::new(&app).await, Works::new(&app).await);
    Kiln::new(&single, "0001", gas()).await.measure(3, 1e-6, LOW_NO).await;
    let of_full = [
        "/dashboard",
        "/summary",
        "/permits",
        "/plans",
        "/scenarios",
        &format!("/scenarios/{scenario}"),
        "/new/permits",
    ]
    .map(|page| full.page(page));
    let paths = [&of_full[..], &["/holding".to_owned(), empty.page("/dashboard"), single.page("/dashboard")]].concat();

    let browser = Browser::start(&app.address, Scripts::On, screen).await;
    browser.sign_in("admin").await;
    let mut found = Vec::new();
    for lang in ["en", "ru"] {
        for path in &paths {
            browser.goto(path).await;
            assert_eq!(browser.find("html").await.attr("lang").await.unwrap().unwrap(), lang);
            found.extend(faults(&browser, &axe).await.iter().map(|fault| format!("{lang} {path}: {fault}")));
            if path.ends_with("/summary") && screen == Screen::Laptop && printed_pages(&browser).await != 1 {
                found.push(format!("{lang} {path} takes more than one page"));
            }
        }
        browser.press(".language button").await;
    }
    assert!(found.is_empty(), "{found:#?}");

    // The checks do notice a crushed chart and unreadable text.
    browser.goto(&paths[0]).await;
    browser
        .script(
            "Object.assign(document.querySelector('#trends .chart').style, { width: '130px', color: '#eee' })",
            Vec::new(),
        )
        .await;
    let found = json!(faults(&browser, &axe).await).to_string();
    assert!(found.contains(" over ") && found.contains("color-contrast"), "{found}");
}

#[tokio::test]
async fn on_a_laptop() {
    check(Screen::Laptop).await;
}

#[tokio::test]
async fn on_a_phone() {
    check(Screen::Phone).await;
}
