//! Emissions for each tonne of product, and CO2.

use super::View;
use crate::{
    inventory::standing::{MAIN_KEYS, Producer},
    norms::Product,
    text::Lang,
    web::{Figure, Link, Urls},
};

/// The rest are on their own pages.
const MOST_PRODUCERS: usize = 20;

pub struct ProducerRow {
    pub link: Link,
    pub product: String,
    pub output: Figure,
    /// Kilograms of each of the main keys.
    pub per_tonne: Vec<Figure>,
}

pub struct Co2Row {
    pub link: Link,
    /// From the raw material, from fuel, both, and kilograms for each tonne of product.
    pub figures: [Figure; 4],
}

pub fn product_name(product: Product, lang: Lang) -> String {
    lang.t(if product == Product::Lime { "norms-product-lime" } else { "norms-product-clinker" })
}

pub fn main_key_names(lang: Lang) -> Vec<String> {
    MAIN_KEYS.iter().map(|key| lang.t(&format!("dashboard-short-{}", key.code()))).collect()
}

impl ProducerRow {
    pub fn new(producer: &Producer, urls: &Urls, lang: Lang) -> ProducerRow {
        let href = urls.process(producer.process);
        let per_tonne = |tonnes: &Option<f64>| match producer.per_tonne(*tonnes) {
            Some(kilograms) => Figure::sum(kilograms, producer.complete, lang).linked(format!("{href}#emissions")),
            // A kiln gives off all of these, so what it does not report is unknown.
            None if tonnes.is_none() && producer.complete && producer.kiln_product.is_none() => {
                Figure::not_applicable()
            }
            None => Figure::maybe(None, lang),
        };
        let output = producer.output_t.map(|output| Figure::number(output, lang).linked(format!("{href}#months")));
        ProducerRow {
            product: producer
                .product
                .clone()
                .or(producer.kiln_product.map(|product| product_name(product, lang)))
                .unwrap_or_default(),
            output: output.unwrap_or_else(|| Figure::word("figure-not-entered", lang)),
            per_tonne: producer.tonnes.iter().map(per_tonne).collect(),
            link: Link::new(&producer.name, href),
        }
    }
}

impl View<'_> {
    pub fn producer_rows(&self) -> Vec<ProducerRow> {
        let shown = self.standing.shown;
        let most = MOST_PRODUCERS.max(shown.kilns().count());
        shown.producers.iter().take(most).map(|producer| ProducerRow::new(producer, &self.urls, self.lang)).collect()
    }

    pub fn co2_rows(&self) -> Vec<Co2Row> {
        let row = |kiln: &Producer| -> Co2Row {
            let figure = |value: Option<f64>, working: &str| {
                Figure::maybe(value, self.lang).linked(kiln.balance.map(|balance| self.urls.working(balance, working)))
            };
            let both = "co2_process_kg_h,co2_fuel_kg_h";
            Co2Row {
                link: Link::new(&kiln.name, self.urls.process(kiln.process)),
                figures: [
                    figure(kiln.co2_process_t, "co2_process_kg_h"),
                    figure(kiln.co2_fuel_t, "co2_fuel_kg_h"),
                    figure(kiln.co2_t(), both),
                    figure(kiln.per_tonne(kiln.co2_t()), both),
                ],
            }
        };
        self.standing.shown.kilns().map(row).collect()
    }

    pub fn co2_total(&self) -> Figure {
        let (tonnes, complete) = self.standing.shown.co2_t();
        Figure::sum(tonnes, complete, self.lang)
    }
}
