//! The typical shops, sources and processes of a kind of plant, from `data/templates`.
//! They hold choices only: no quantity of a real plant is known in advance.

use std::sync::LazyLock;

use serde::Deserialize;

use super::{Batch, Id, Process, Shop, Source, SourceKind, YearData};
use crate::{
    calc::{Country, Values},
    data,
    text::{Lang, Localized},
};

/// In the order they are offered.
const KEYS: [&str; 5] = ["cement", "lime", "quarry", "concrete", "asphalt"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PlantTemplate {
    #[serde(skip)]
    pub key: &'static str,
    pub name: Localized,
    pub about: Localized,
    shop: Vec<ShopPattern>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ShopPattern {
    name: Localized,
    source: Vec<SourcePattern>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SourcePattern {
    name: Localized,
    kind: SourceKind,
    process: Vec<ProcessPattern>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ProcessPattern {
    name: Localized,
    methods: Vec<MethodPattern>,
    #[serde(default)]
    parts: Vec<ProcessPattern>,
}

#[derive(Deserialize)]
struct MethodPattern {
    only: Option<Vec<Country>>,
    id: String,
    #[serde(flatten)]
    inputs: Values,
}

/// A source of a template, as a plant in one country would have it.
pub struct PlannedSource {
    /// Its place in the template, which is the same in every country.
    pub index: usize,
    pub shop: &'static Localized,
    pub name: &'static Localized,
    pub kind: SourceKind,
    /// Each whole process, with its parts.
    pub processes: Vec<(Process, Vec<Process>)>,
}

impl PlantTemplate {
    pub fn all() -> &'static [PlantTemplate] {
        static ALL: LazyLock<[PlantTemplate; KEYS.len()]> =
            LazyLock::new(|| KEYS.map(|key| PlantTemplate { key, ..data::toml(&format!("templates/{key}.toml")) }));
        &*ALL
    }

    pub fn find(key: &str) -> Option<&'static PlantTemplate> {
        PlantTemplate::all().iter().find(|template| template.key == key)
    }

    pub fn sources(&'static self, country: Country, lang: Lang) -> Vec<PlannedSource> {
        let whole = |pattern: &ProcessPattern| {
            let parts = pattern.parts.iter().filter_map(|part| part.process(country, lang));
            Some((pattern.process(country, lang)?, parts.collect()))
        };
        let patterns = self.shop.iter().flat_map(|shop| shop.source.iter().map(move |source| (shop, source)));
        let planned = patterns.enumerate().map(|(index, (shop, source))| PlannedSource {
            index,
            shop: &shop.name,
            name: &source.name,
            kind: source.kind,
            processes: source.process.iter().filter_map(whole).collect(),
        });
        planned.filter(|source| !source.processes.is_empty()).collect()
    }
}

impl ProcessPattern {
    fn process(&self, country: Country, lang: Lang) -> Option<Process> {
        let method =
            self.methods.iter().find(|method| method.only.as_ref().is_none_or(|only| only.contains(&country)))?;
        let name = self.name.get(lang).to_owned();
        Some(Process { name, method: method.id.clone(), inputs: method.inputs.clone(), ..Process::default() })
    }
}

/// Whoever applied a template earlier may have worked in the other language.
fn is_called(name: &str, wanted: &Localized) -> bool {
    name == wanted.ru || name == wanted.en
}

impl PlannedSource {
    pub fn exists_in(&self, year: &YearData) -> bool {
        year.sources.iter().any(|source| is_called(&source.name, self.name))
    }
}

impl YearData {
    /// The records that add these sources under the next free numbers, in the shops that the year has or in new ones.
    pub fn with_planned(&self, planned: Vec<PlannedSource>, lang: Lang) -> Batch {
        let mut batch = Batch::default();
        let mut new_shops: Vec<(&Localized, Id<Shop>)> = Vec::new();
        let mut stacks = Source::free_numbers(SourceKind::Stack, self);
        let mut fugitives = Source::free_numbers(SourceKind::Fugitive, self);
        for source in planned {
            let stored = self.shops.iter().find(|shop| is_called(&shop.name, source.shop)).map(|shop| shop.id);
            let added = new_shops.iter().find(|(name, _)| *name == source.shop).map(|(_, id)| *id);
            let shop = stored.or(added).unwrap_or_else(|| {
                let id = batch.add(&Shop { name: source.shop.get(lang).to_owned(), production: None });
                new_shops.push((source.shop, id));
                id
            });
            let number = if source.kind == SourceKind::Stack { stacks.next() } else { fugitives.next() };
            let source_id = batch.add(&Source {
                number: number.unwrap_or_default(),
                name: source.name.get(lang).to_owned(),
                shop_id: Some(shop),
                kind: source.kind,
                ..Source::default()
            });
            for (whole, parts) in source.processes {
                let parent_id = Some(batch.add(&Process { source_id, ..whole }));
                for part in parts {
                    batch.add(&Process { source_id, parent_id, ..part });
                }
            }
        }
        batch
    }
}
