//! `kilnbook norms`: the limits of Appendix В for the kilns of a stack on a day.

use std::process::ExitCode;

use super::{
    Result,
    batch::{self, Cases, Format},
};
use crate::norms;

pub fn run(args: Cases) -> Result<ExitCode> {
    batch::run(&args, Format::Json, |case, reply| {
        reply.json(&norms::answer(case, args.language.lang)?);
        Ok(())
    })
}
