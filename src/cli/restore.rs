//! `kilnbook restore`

use std::{path::PathBuf, process::ExitCode};

use super::{Result, config::DatabaseArgs};
use crate::store::backup::{self, Backup};

#[derive(clap::Args)]
pub struct Args {
    /// A file written by `kilnbook backup`
    file: PathBuf,
    /// Replace everything that the database holds now
    #[arg(long, alias = "force")]
    overwrite: bool,
    #[command(flatten)]
    database: DatabaseArgs,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let refusal = |error| format!("cannot restore {}: {error}", args.file.display());
    let backup = Backup::open(&args.file).map_err(refusal)?;
    let made = backup.created_at().format("%Y-%m-%d %H:%M UTC");
    args.database.run_unmigrated(async |pool| {
        let summary = backup::restore(&mut *pool.acquire().await?, backup, args.overwrite).await.map_err(refusal)?;
        println!("Restored {} rows of {} tables as they were at {made}", summary.rows, summary.tables);
        if !summary.skipped.is_empty() {
            eprintln!("kilnbook: left out tables that are not Kilnbook's: {}", summary.skipped.join(", "));
        }
        Ok(())
    })
}
