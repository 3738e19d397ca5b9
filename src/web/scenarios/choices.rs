//! What can be changed in a scenario, one process at a time.

use crate::{
    inventory::{Fuel, Id, Process, Record, Row, Rules, YearData},
    text::Lang,
    web::Link,
};

pub struct Choices {
    /// Whole processes, kilns first, each with whether it is the one in focus.
    pub processes: Vec<(Id<Process>, String, bool)>,
    pub groups: Vec<Group>,
}

pub struct Group {
    pub title: String,
    /// Each with the address that takes it out of the scenario, if it can be.
    pub entries: Vec<(Link, Option<String>)>,
    pub more: Vec<Link>,
}

/// Makes the addresses of one scenario's forms.
struct Forms<'a> {
    href: &'a str,
    lang: Lang,
}

impl Forms<'_> {
    fn edit<T: Record>(&self, label: impl Into<String>, row: &Row<T>) -> (Link, Option<String>) {
        (Link::new(label, format!("{}/edit/{}/{}", self.href, T::kind().path, row.id)), None)
    }

    fn removable<T: Record>(&self, label: impl Into<String>, row: &Row<T>) -> (Link, Option<String>) {
        (self.edit(label, row).0, Some(format!("{}/remove/{}/{}", self.href, T::kind().path, row.id)))
    }

    fn link(&self, label: &str, rest: String) -> Link {
        Link::new(self.lang.t(label), format!("{}/{rest}", self.href))
    }

    fn group(&self, title: &str, entries: Vec<(Link, Option<String>)>, more: Vec<Link>) -> Group {
        Group { title: self.lang.t(title), entries, more }
    }

    fn of_process(&self, year: &YearData, process: &Row<Process>) -> Vec<Group> {
        let (id, lang) = (process.id, self.lang);
        let add = |label: &str, kind: &str| self.link(label, format!("new/{kind}?process_id={id}"));
        let fuels = year.fuel_uses_of(id).map(|(used, fuel)| self.removable(&fuel.name, used));
        let cleaners = year.cleaners_of(id).into_iter().map(|cleaner| self.removable(&cleaner.name, cleaner));
        let months = year.operation_of(id).map(|operation| self.edit(lang.t("months-title"), operation));
        let output = match months {
            Some(_) => self.link("scenario-by-percent", format!("processes/{id}/output")),
            None => add("editor-add", "operations"),
        };
        let parts = year.parts_of(id).map(|part| self.edit(&part.name, part));
        let kiln = year.kiln_of(id).map(|kiln| self.edit(lang.t("record-kiln"), kiln));
        let inputs = [self.removable(&process.name, process)].into_iter().chain(parts).chain(kiln);
        let assume = process
            .is_measured()
            .then(|| self.link("scenario-quick-concentration", format!("processes/{id}/concentration")));
        vec![
            self.group("scenario-fuel", fuels.collect(), vec![add("scenario-burn", "fuel-uses")]),
            self.group(
                "cleaners-title",
                cleaners.collect(),
                [add("cleaners-add", "cleaners")].into_iter().chain(assume).collect(),
            ),
            self.group("months-edit", months.into_iter().collect(), vec![output]),
            self.group("record-process-input-inputs", inputs.collect(), Vec::new()),
        ]
    }

    fn of_site(&self, year: &YearData) -> Group {
        let fuels = year.fuels.iter().map(|fuel| self.edit(&fuel.name, fuel));
        let climate = year.climates.iter().map(|climate| self.edit(self.lang.t("record-climate"), climate));
        let waste = Fuel::starters().iter().filter(|starter| starter.fuel(self.lang).waste).map(|starter| {
            Link::new(
                self.lang.t_with("scenario-starter", "name", &starter.name),
                format!("{}/new/fuels?starter={}", self.href, starter.key),
            )
        });
        let more = [self.link("scenario-new-fuel", "new/fuels".to_owned())].into_iter().chain(waste);
        self.group("scenario-site", fuels.chain(climate).collect(), more.collect())
    }
}

impl Choices {
    pub fn new(year: &YearData, focus: Option<Id<Process>>, href: &str, lang: Lang) -> Choices {
        let mut wholes: Vec<&Row<Process>> =
            year.processes.iter().filter(|process| process.parent_id.is_none()).collect();
        wholes.sort_by_cached_key(|process| (year.kiln_of(process.id).is_none(), process.title(year)));
        let focus = wholes.iter().find(|process| Some(process.id) == focus).or(wholes.first());
        let forms = Forms { href, lang };
        Choices {
            processes: wholes
                .iter()
                .map(|process| (process.id, process.title(year), focus.is_some_and(|focus| focus.id == process.id)))
                .collect(),
            groups: focus
                .into_iter()
                .flat_map(|process| forms.of_process(year, process))
                .chain([forms.of_site(year)])
                .collect(),
        }
    }
}
