//! `kilnbook backup`

use std::{path::PathBuf, process::ExitCode};

use super::{Result, config::DatabaseArgs};
use crate::store::backup;

#[derive(clap::Args)]
pub struct Args {
    /// The file to write; an earlier backup of this name is replaced
    file: PathBuf,
    #[command(flatten)]
    database: DatabaseArgs,
}

pub fn run(args: Args) -> Result<ExitCode> {
    args.database.require_existing()?;
    // Not migrating lets a new version back up the database before it first touches it.
    args.database.run_unmigrated(async |pool| {
        let summary = backup::write(&mut *pool.acquire().await?, &args.file)
            .await
            .map_err(|error| format!("cannot back up to {}: {error}", args.file.display()))?;
        println!("Wrote {} rows of {} tables to {}", summary.rows, summary.tables, args.file.display());
        Ok(())
    })
}
