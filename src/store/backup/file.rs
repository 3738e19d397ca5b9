//! Reading a backup file.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};

use chrono::{DateTime, Utc};
use flate2::read::GzDecoder;
use serde::{Deserialize, Serialize};

use super::{
    Error, Result,
    catalog::{Migration, Sequence, Table},
};
use crate::store::database::MIGRATOR;

pub const SIGNATURE: &[u8] = b"Kilnbook backup\n";
pub const FORMAT: u32 = 1;
/// No row can be this line: `COPY` doubles a backslash in the data.
pub const END_OF_TABLE: &[u8] = b"\\.\n";
const MAX_MANIFEST: u64 = 16 << 20;
const CHUNK: usize = 256 << 10;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub program: String,
    pub created_at: DateTime<Utc>,
    pub migrations: Vec<Migration>,
    pub tables: Vec<Table>,
    pub sequences: Vec<Sequence>,
}

/// A file that is known to be a whole backup which this program can restore.
pub struct Backup {
    pub(super) manifest: Manifest,
    pub(super) rows: Rows,
}

impl Backup {
    /// Reads the file to its end first, so that gzip's checksum has passed before any database is touched.
    pub fn open(path: &Path) -> Result<Backup> {
        io::copy(&mut after_signature(path)?, &mut io::sink()).map_err(|_| Error::Damaged)?;
        let mut reader = after_signature(path)?;
        let mut line = Vec::new();
        reader.by_ref().take(MAX_MANIFEST).read_until(b'\n', &mut line)?;
        let manifest: serde_json::Value = serde_json::from_slice(&line).map_err(|_| Error::Damaged)?;
        if manifest["format"].as_u64().is_some_and(|format| format > FORMAT.into()) {
            return Err(Error::Newer);
        }
        let manifest: Manifest = serde_json::from_value(manifest).map_err(|_| Error::Damaged)?;
        check_migrations(&manifest.migrations)?;
        Ok(Backup { manifest, rows: Rows(reader) })
    }

    pub fn created_at(&self) -> DateTime<Utc> {
        self.manifest.created_at
    }
}

/// The backup's migrations must be the first of this program's.
fn check_migrations(theirs: &[Migration]) -> Result<()> {
    let ours: Vec<Migration> = MIGRATOR.iter().map(Migration::from).collect();
    match theirs {
        [] => Err(Error::Damaged),
        _ if ours.starts_with(theirs) => Ok(()),
        _ if theirs.starts_with(&ours) => Err(Error::Newer),
        _ => Err(Error::Diverged),
    }
}

pub fn is_backup(path: &Path) -> bool {
    after_signature(path).is_ok()
}

fn after_signature(path: &Path) -> Result<BufReader<GzDecoder<File>>> {
    let mut decoder = GzDecoder::new(File::open(path)?);
    let mut signature = [0; SIGNATURE.len()];
    let is_signed = decoder.read_exact(&mut signature).is_ok() && signature == SIGNATURE;
    if is_signed { Ok(BufReader::new(decoder)) } else { Err(Error::Foreign) }
}

pub struct Rows(BufReader<GzDecoder<File>>);

impl Rows {
    /// Fills `chunk` with some whole rows of the current table. Tells whether the table has more.
    pub fn read_chunk(&mut self, chunk: &mut Vec<u8>) -> Result<bool> {
        chunk.clear();
        while chunk.len() < CHUNK {
            let start = chunk.len();
            // PostgreSQL writes no row over a gigabyte.
            self.0.by_ref().take(1 << 30).read_until(b'\n', chunk).map_err(|_| Error::Damaged)?;
            match &chunk[start..] {
                END_OF_TABLE => {
                    chunk.truncate(start);
                    return Ok(false);
                }
                [.., b'\n'] => {}
                _ => return Err(Error::Damaged),
            }
        }
        Ok(true)
    }
}
