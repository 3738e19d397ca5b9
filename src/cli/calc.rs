//! `kilnbook calc`: methods run on a file of cases, with no database.

use std::{fmt::Write, process::ExitCode};

use serde_json::{Value, json};

use super::{
    Result,
    batch::{self, Format},
};
use crate::{
    calc::Outcome,
    methods,
    text::{FieldError, Lang, Message},
};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    batch: batch::Cases,
    /// Print the worked calculation as text
    #[arg(long)]
    explain: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let lang = args.batch.language.lang;
    batch::run(&args.batch, if args.explain { Format::Text } else { Format::Json }, |case, reply| {
        let outcome = calculate(case)?;
        if args.explain {
            reply.text(&explanation(&outcome, lang))
        } else {
            reply.json(&outcome.report(lang))
        }
        Ok(())
    })
}

fn calculate(case: &Value) -> Result<Outcome, Vec<FieldError>> {
    let method = match &case["method"] {
        Value::String(id) => methods::parse(id),
        Value::Null => Err("calc-error-missing".into()),
        _ => Err("calc-error-text".into()),
    };
    let method = method.map_err(|message| vec![FieldError::new("method", message)])?;
    let outcome = match &case["inputs"] {
        inputs @ Value::Object(_) => method.run(inputs),
        Value::Null => method.run(&json!({})),
        _ => return Err(vec![FieldError::new("inputs", "calc-error-object")]),
    };
    if outcome.is_ok() { Ok(outcome) } else { Err(outcome.errors().cloned().collect()) }
}

fn explanation(outcome: &Outcome, lang: Lang) -> String {
    let method = outcome.method;
    let (title, regulation) = (method.title(lang), method.regulation().name(lang));
    let mut text = format!("{title} ({}; {regulation})\n\n{}\n", method.id, outcome.explain().text(lang));
    for emission in &outcome.emissions {
        let peak = emission.g_s.map_or_else(|| lang.t("batch-unknown"), |g_s| lang.precise(g_s));
        let result = Message::new("batch-emission")
            .with("pollutant", emission.pollutant.title())
            .with("peak", peak)
            .with("gross", lang.precise(emission.t_year));
        let _ = writeln!(text, "{}", lang.text(&result));
    }
    for finding in &outcome.findings {
        let _ = writeln!(text, "! {}", lang.text(&finding.message));
    }
    text
}
