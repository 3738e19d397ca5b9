//! Empty files to fill in, whose headers the readers know.

use rust_xlsxwriter::{DataValidation, Format, FormatAlign, FormatBorder, Note, Workbook, Worksheet, XlsxError};

use super::{Field, Kind, Unit};
use crate::{
    calc::{self, Input, Method, rules},
    methods,
    text::Lang,
};

const READINGS: &str = "time source status flow o2 dust nox co so2";
const TESTS: &str = "source date laboratory protocol test start minutes startup duct flow o2 dust no no2 co so2 \
                     other:0316 other:0342 other:TOC other:0183 other:cd_tl other:metals_9 other:3620";
const HOURS: &str = "source process year month hours output";
const FUELS: &str = "source process fuel year month quantity unit";
const SOURCES: &str = "shop source name kind height diameter x1 y1 x2 y2 velocity flow temperature process method \
                       hours cleaner cleaning";
/// A list gets columns for as many items as the method's examples have, up to this. Users can add more.
const MAX_LIST_ITEMS: usize = 4;
/// The rows that offer a list of choices.
const LAST_GUIDED_ROW: u32 = 2000;

pub struct Template {
    lang: Lang,
    kind: Kind,
    columns: Vec<Column>,
}

#[derive(Default)]
struct Column {
    header: String,
    format: &'static str,
    choices: Vec<String>,
    help: Option<String>,
}

impl Template {
    pub fn new(kind: Kind, lang: Lang) -> Template {
        let fields = match kind {
            Kind::Readings => READINGS,
            Kind::Tests => TESTS,
            Kind::Hours => HOURS,
            Kind::Fuels => FUELS,
            Kind::Sources => SOURCES,
        };
        let columns = fields.split_whitespace().flat_map(str::parse).map(|field| Column::of(&field, kind, lang));
        Template { lang, kind, columns: columns.collect() }
    }

    /// The list of sources, with a column for each input of one method.
    pub fn for_method(method: &Method, lang: Lang) -> Template {
        let mut template = Template::new(Kind::Sources, lang);
        let method_header = Kind::Sources.label(&Field::Method);
        for column in template.columns.iter_mut().filter(|column| column.header == method_header.get(lang)) {
            column.choices = vec![method.id.to_owned()];
        }
        let has_own_column = [&rules::HOURS, &rules::CLEANING_PCT, &rules::CLEANING].map(|input| input.name);
        for input in method.inputs().iter().filter(|input| !has_own_column.contains(&input.name)) {
            template.add_input(method, input, "");
        }
        template
    }

    fn add_input(&mut self, method: &Method, input: &Input, parent: &str) {
        let (lang, path) = (self.lang, format!("{parent}{}", input.name));
        match input.kind {
            calc::Kind::List { fields, .. } => {
                let in_examples =
                    method.examples().iter().filter_map(|example| example[&path].as_array().map(Vec::len)).max();
                for item in 1..=in_examples.unwrap_or(1).clamp(1, MAX_LIST_ITEMS) {
                    fields.iter().for_each(|field| self.add_input(method, field, &format!("{path}.{item}.")));
                }
            }
            calc::Kind::PerPollutant | calc::Kind::Object | calc::Kind::Reference(_) => {}
            kind => self.columns.push(Column {
                header: format!("{} [{path}]", with_unit(&method.labels().label(input, lang), input.unit.get(lang))),
                format: if matches!(kind, calc::Kind::Number) { "" } else { "@" },
                choices: match kind {
                    calc::Kind::Flag { .. } => vec![lang.t("yes"), lang.t("no")],
                    _ => input.choices().iter().map(|choice| choice.label.get(lang).to_owned()).collect(),
                },
                help: method.labels().help(input, lang),
            }),
        }
    }

    pub fn headers(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.header.as_str())
    }

    /// UTF-8 with a mark, and the delimiter that Excel expects in that language.
    pub fn csv(&self) -> Vec<u8> {
        let quoted: Vec<String> = self.headers().map(|header| format!("\"{}\"", header.replace('"', "\"\""))).collect();
        format!("\u{feff}{}\r\n", quoted.join(self.lang.pick(";", ","))).into_bytes()
    }

    pub fn xlsx(&self) -> Result<Vec<u8>, XlsxError> {
        let heading =
            Format::new().set_bold().set_text_wrap().set_align(FormatAlign::Top).set_border_bottom(FormatBorder::Thin);
        let (mut sheet, mut lists) = (Worksheet::new(), Worksheet::new());
        sheet
            .set_name(self.lang.t(&format!("import-kind-{}", self.kind.code())))?
            .set_freeze_panes(1, 0)?
            .set_row_height(0, 48)?;
        lists.set_name("lists")?.set_hidden(true);
        for (at, column) in (0..).zip(&self.columns) {
            sheet.set_column_width(at, (column.header.chars().count() as f64 / 2.0 + 6.0).clamp(17.0, 32.0))?;
            if !column.format.is_empty() {
                sheet.set_column_format(at, &Format::new().set_num_format(column.format))?;
            }
            sheet.write_string_with_format(0, at, &column.header, &heading)?;
            if let Some(help) = &column.help {
                sheet.insert_note(0, at, &Note::new(help).add_author_prefix(false).set_width(320))?;
            }
            if !column.choices.is_empty() {
                lists.write_column(0, at, &column.choices)?;
                let range = rust_xlsxwriter::utility::cell_range_absolute(0, at, column.choices.len() as u32 - 1, at);
                let list = DataValidation::new().allow_list_formula(format!("=lists!{range}").as_str().into());
                sheet.add_data_validation(1, at, LAST_GUIDED_ROW, at, &list.show_error_message(false))?;
            }
        }
        let mut workbook = Workbook::new();
        workbook.push_worksheet(sheet);
        workbook.push_worksheet(lists);
        workbook.save_to_buffer()
    }
}

impl Column {
    fn of(field: &Field, kind: Kind, lang: Lang) -> Column {
        let unit = match field {
            Field::Nox | Field::No | Field::No2 | Field::Co | Field::So2 => Some("ppm"),
            Field::Other(code) => Some(if &**code == "3620" { "ng/m3" } else { "mg/m3" }),
            Field::Flow if kind.is_gas() => Some("nm3/h"),
            Field::Flow => Some("m3/s"),
            Field::Minutes => Some("min"),
            Field::Quantity => None,
            _ => kind.column(field).and_then(|column| column.default_unit.as_deref()),
        };
        let unit_label = |id| Unit::named(id).map(|unit| unit.label.get(lang).to_owned()).unwrap_or_default();
        let texts = |keys: &[&str]| keys.iter().map(|key| lang.t(key)).collect();
        Column {
            header: with_unit(kind.label(field).get(lang), &unit.map(unit_label).unwrap_or_default()),
            format: match field {
                Field::Time => lang.pick("dd.mm.yyyy hh:mm", "yyyy-mm-dd hh:mm"),
                Field::Date => lang.pick("dd.mm.yyyy", "yyyy-mm-dd"),
                Field::Start => "hh:mm",
                // As text, 0001 keeps its zeros and 12/5 does not become a date.
                Field::Source | Field::Protocol | Field::Duct => "@",
                _ => "",
            },
            choices: match field {
                Field::Status => super::Status::ALL
                    .iter()
                    .map(|status| lang.t(&format!("import-status-{}", status.code())))
                    .collect(),
                Field::Startup => texts(&["yes", "no"]),
                Field::Kind => texts(&["import-source-stack", "import-source-fugitive"]),
                Field::Unit => ["t", "1000m3", "kg", "m3"].map(unit_label).into(),
                Field::Month => (1..=12).map(|month| lang.month(month)).collect(),
                Field::Method => methods::all().map(|method| method.id.to_owned()).collect(),
                _ => Vec::new(),
            },
            help: None,
        }
    }
}

fn with_unit(label: &str, unit: &str) -> String {
    if unit.is_empty() { label.to_owned() } else { format!("{label}, {unit}") }
}
