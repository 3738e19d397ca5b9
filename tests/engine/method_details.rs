//! Band edges, rows by their printed labels, and the cases that single methods treat apart.
//! The expected values are those that the regulations print.

use serde_json::{Value, json};

use crate::support::{assert_close, emission, error_fields, errors, findings, is_close, run, vary};

/// Sets one input of a method's first example to each key, and checks the coefficient that it finds.
#[track_caller]
fn finds<K: Into<Value> + Copy>(id: &str, input: &str, coefficient: &str, expected: &[(K, f64)]) {
    for (key, value) in expected {
        let key: Value = (*key).into();
        let outcome = vary(id, json!({ input: key }));
        let found = outcome.explain().lines.into_iter().find(|line| line.name == coefficient).map(|line| line.value);
        assert!(found.is_some_and(|found| is_close(found, *value)), "{id} {key}: {found:?} {:?}", errors(&outcome));
    }
}

#[test]
fn kazakh_bands_include_their_upper_edge() {
    let wind = [(0.0, 1.0), (2.0, 1.0), (2.01, 1.2), (5.0, 1.2), (7.0, 1.4), (10.0, 1.7), (12.0, 2.0), (14.0, 2.3)];
    finds("kz.transfer", "wind_m_s", "k3", &wind);
    finds("kz.transfer", "wind_m_s", "k3", &[(16.0, 2.6), (18.0, 2.8), (18.01, 3.0), (40.0, 3.0)]);
    finds("kz.transfer", "moisture_pct", "k5", &[(0.5, 1.0), (1.0, 0.9), (3.0, 0.8), (5.0, 0.7), (7.0, 0.6)]);
    finds("kz.transfer", "moisture_pct", "k5", &[(8.0, 0.4), (8.01, 0.2), (9.0, 0.2), (10.0, 0.1), (10.01, 0.01)]);
    finds("kz.transfer", "lump_mm", "k7", &[(1.0, 1.0), (3.0, 0.8), (5.0, 0.7), (10.0, 0.6), (50.0, 0.5)]);
    finds("kz.transfer", "lump_mm", "k7", &[(100.0, 0.4), (500.0, 0.2), (501.0, 0.1)]);
}

#[test]
fn points_are_interpolated_and_keep_their_ends() {
    finds("kz.transfer", "drop_m", "b", &[(0.1, 0.4), (0.5, 0.4), (5.0, 1.25), (8.0, 2.0), (10.0, 2.5), (15.0, 2.5)]);
    finds("kg.concrete_unloading", "drop_m", "b", &[(6.0, 1.5), (7.0, 2.0), (8.0, 2.5), (9.0, 2.5)]);
    finds("kz.trucks", "payload_t", "c1", &[(5.0, 0.8), (25.0, 1.9), (35.0, 2.75), (110.0, 3.0)]);
    finds("kz.trucks", "airflow_m_s", "c5", &[(2.0, 1.0), (7.0, 1.32), (10.0, 1.5)]);
    finds("kg.form_oil", "temperature_c", "q_g_m3", &[(-5.0, 4.0), (50.0, 9.0), (62.5, 11.5), (90.0, 14.0)]);
    assert!(findings(&vary("kz.transfer", json!({ "drop_m": 10 }))).is_empty());
    assert_eq!(findings(&vary("kz.transfer", json!({ "drop_m": 10.5 }))), ["outside_table"]);
}

#[test]
fn kazakh_rows_are_found_as_printed() {
    let materials = [("Гипс колотый", 0.08), ("КИРПИЧ, БОЙ", 0.05), ("Щебёнка", 0.04), ("Керамит", 0.06)];
    finds("kz.transfer", "material", "k1", &materials);
    finds("kz.transfer", "material", "k2", &[("Клинкер", 0.003), ("Мел", 0.07), ("Смесь песка  и извести", 0.01)]);
    finds("kz.transfer", "shelter", "k4", &[("с 3-х сторон", 0.5), ("sleeve", 0.001), ("закрыт с 4–х сторон", 0.005)]);
    let surfaces =
        [("Кварц", 0.002), ("Огарки", 0.003), ("Сухие глинистые материалы", 0.004), ("Уголь, гипс, мел", 0.005)];
    finds("kz.stockpile", "surface", "q", &surfaces);
    let machines = [("Буровой станок БМК", 97.0), ("Буровой станок БСШ-1", 396.0), ("Автосамосвал", 18_000.0)];
    finds("kz.machine_dust", "machine", "dust_g_h", &machines);
    finds("kz.machine_dust", "collector", "efficiency", &[("Циклопы", 0.75), ("Мокрый пылеуловитель", 0.85)]);
    let vehicles = [("КАМАЗ - 511", 0.013), ("КРАЗ - 25Г, Б- 1", 0.019), ("ЗИЛ MM3-555", 0.014)];
    finds("kz.engines", "vehicle", "fuel_t_h", &vehicles);
}

#[test]
fn kyrgyz_and_asphalt_rows_are_found_as_printed() {
    let dust = [
        ("Цементные мельницы сепараторные", 700.0),
        ("Шахтные печи", 10.0),
        ("Регенеративная печь производства хрусталя", 0.1),
        ("Шахтная мельница", 450.0),
        ("Конвейер, изверженные породы", 5.5),
    ];
    finds("kg.aspiration", "equipment", "dust_g_m3", &dust);
    finds("kg.aspiration", "equipment", "air_m3_kg", &[("Волга-35", 2.9), ("Известь: дробилка щековая", 0.7)]);
    finds("kg.aspiration", "equipment", "flow_m3_h", &[("Бегуны", 3000.0), ("Погрузка в автотранспорт", 50.0)]);
    finds("kg.wool_product", "product", "q_kg_m3", &[("Маты прошивные", 8.6), ("ПЖ", 9.0), ("Ж", 10.2)]);
    finds("asphalt.mixer", "model", "rate_g_s", &[("Д-597", 18.7), ("Д-597A", 33.0), ("д–617", 93.4), ("D-225", 10.5)]);
    finds("asphalt.losses", "store", "loss_pct", &[("Закрытые склады силосного типа", 0.1), ("Холодный асфальт", 0.7)]);
}

#[test]
fn punctuation_and_latin_lookalikes_do_not_hide_a_row() {
    let rows = [("Сушильный барабан: шлак", 20.0), ("Грохот ГИЛ-52 (карбонатные породы)", 11.0)];
    finds("kg.aspiration", "equipment", "dust_g_m3", &rows);
    finds("kz.transfer", "material", "k1", &[("MEЛ", 0.05)]);
    // Cement and glass works both dry limestone.
    let either = vary("kg.aspiration", json!({ "equipment": "Сушильный барабан: известняк" }));
    assert_eq!(error_fields(&either), ["equipment"]);
}

#[test]
fn damp_sand_gives_no_dust_in_a_store_only() {
    let sand = |id: &str, moisture: f64| vary(id, json!({ "material": "Песок", "moisture_pct": moisture }));
    let damp = sand("kz.stockpile", 3.0);
    assert_eq!((emission(&damp, "2908").t_year, emission(&damp, "2908").g_s), (0.0, Some(0.0)));
    assert_eq!(findings(&damp), ["wet_sand"]);
    assert!(emission(&sand("kz.stockpile", 2.99), "2908").t_year > 0.0);
    assert!(emission(&sand("kz.transfer", 3.0), "2908").t_year > 0.0);
}

#[test]
fn a_second_collector_on_a_rig_is_questioned() {
    assert_eq!(findings(&vary("kz.machine_dust", json!({ "machine": "sbo_1" }))), ["collector_twice"]);
    assert!(findings(&vary("kz.machine_dust", json!({ "machine": "ba_100" }))).is_empty());
}

#[test]
fn a_vehicle_knows_its_engine() {
    let petrol = vary("kz.engines", json!({ "vehicle": "zil_mmz_555", "engine": null }));
    assert!(emission(&petrol, "0184").t_year > 0.0);
    assert_eq!(findings(&vary("kz.engines", json!({ "vehicle": "zil_mmz_555" }))), ["other_engine"]);
}

#[test]
fn coal_classes_must_make_a_whole() {
    let classes = json!([{ "e_kg_t": 0.1, "share_pct": 60 }, { "e_kg_t": 0.2, "share_pct": 30 }]);
    assert_eq!(error_fields(&vary("kz.coal_transfer", json!({ "classes": classes }))), ["classes"]);
}

#[test]
fn a_dash_in_the_wool_table_is_no_data() {
    let mats = vary("kg.wool_product", json!({ "product": "mats", "plant": "kotovsk" }));
    assert_eq!(mats.emissions.len(), 1);
    assert_eq!(findings(&mats), ["no_data"]);
    assert_eq!(error_fields(&vary("kg.wool_product", json!({ "product": "extra_rigid" }))), ["product"]);
}

#[test]
fn the_resin_table_warns_until_its_unit_is_changed() {
    assert_eq!(findings(&vary("kg.resins", json!({}))), ["doubtful_unit"]);
    assert!(findings(&vary("kg.resins", json!({ "table_unit": "г/т" }))).is_empty());
}

#[test]
fn only_tiles_are_counted_by_area() {
    let pipes = run("kg.ceramics", json!({ "product": "sewer_pipes", "output_m2": 1000 }));
    assert_eq!(error_fields(&pipes), ["output_m2", "output_t"]);
}

#[test]
fn a_measurement_replaces_the_clinker_estimate() {
    let outcome = vary("generic.clinker_trace", json!({ "clinker_t": 1e6, "measured": [{ "pollutant": "Hg" }] }));
    assert_eq!(outcome.emissions.len(), 11);
    assert!(outcome.emissions.iter().all(|emission| emission.pollutant.code() != "0183"));
    assert_close(emission(&outcome, "0184").t_year, 0.098);
    assert_eq!(findings(&outcome), ["estimate"]);
}

#[test]
fn declared_figures_need_a_source_an_amount_and_no_repeats() {
    let emissions = json!([{ "pollutant": "0301" }, { "pollutant": "301", "t_year": 1 }]);
    let outcome = run("generic.declared", json!({ "emissions": emissions }));
    assert_eq!(error_fields(&outcome), ["emissions[1].pollutant", "reference", "emissions[0].t_year"]);
}
