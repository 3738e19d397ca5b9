//! A worked calculation, as a part of a page.

use askama::Template;

use super::{Tone, mathml};
use crate::{
    calc::{Explanation, Line, Origin, Standing},
    text::Lang,
};

/// In a calculation longer than this, the lines of each test or fuel are folded away.
const LONG: usize = 120;

#[derive(Template)]
#[template(path = "inventory/working.html")]
pub struct Working {
    lang: Lang,
    groups: Vec<Group>,
    folded: bool,
}

/// Lines that follow each other and belong to one list element, or to none.
struct Group {
    title: Option<String>,
    lines: Vec<WorkingLine>,
}

pub struct WorkingLine {
    pub id: usize,
    pub title: String,
    /// MathML.
    pub equation: String,
    pub unit: String,
    pub source: String,
    /// The reference page of its table.
    pub href: Option<String>,
    pub standing: Option<Standing>,
    pub notes: Vec<String>,
}

impl Working {
    pub fn new(explanation: &Explanation, lang: Lang) -> Working {
        let group = |lines: &[Line]| -> Group {
            let title = lines.first().and_then(|line| line.place.first()).map(|place| place.text(lang));
            Group { title, lines: lines.iter().map(|line| WorkingLine::new(line, true, lang)).collect() }
        };
        let groups = explanation.lines.chunk_by(|a, b| a.place.first() == b.place.first()).map(group).collect();
        Working { lang, groups, folded: explanation.lines.len() > LONG }
    }
}

impl WorkingLine {
    pub fn new(line: &Line, numbers: bool, lang: Lang) -> WorkingLine {
        let inner: String =
            line.place.iter().skip(1).filter(|_| numbers).map(|place| place.text(lang) + ". ").collect();
        WorkingLine {
            id: line.id,
            title: inner + &line.title(lang),
            equation: mathml::equation(line, numbers, lang),
            unit: line.unit.get(lang).to_owned(),
            source: line.source(lang),
            href: match &line.origin {
                Origin::Table(table) => Some(format!("/tables/{}#row-{}", table.id, table.row_index)),
                _ => None,
            },
            standing: line.standing(),
            notes: line.notes.iter().map(|note| lang.text(note)).collect(),
        }
    }

    pub fn tone(&self) -> Tone {
        match self.standing {
            Some(Standing::Rebuilt) => Tone::Near,
            Some(Standing::Added) => Tone::Neutral,
            _ => Tone::Ok,
        }
    }
}
