//! Finding an installed PostgreSQL.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use super::Error;
use crate::store::database::OLDEST_POSTGRES;

/// Where packages put each major version, off `PATH`: a directory, and how the versions in it are named.
const PACKAGE_DIRECTORIES: [(&str, &str); 3] =
    [("/usr/lib/postgresql", ""), ("/usr", "pgsql-"), ("/opt/homebrew/opt", "postgresql@")];

/// The directory of `initdb` and `pg_ctl`: of the `wanted` major version, or else of the newest.
pub fn find(wanted: Option<u32>) -> Result<PathBuf, Error> {
    let mut installed: Vec<(u32, PathBuf)> =
        candidates().into_iter().filter_map(|directory| Some((major_version(&directory)?, directory))).collect();
    installed.retain(|(major, _)| *major >= OLDEST_POSTGRES);
    let (newest, directory) = installed.iter().max_by_key(|(major, _)| major).ok_or(Error::NotInstalled)?;
    let Some(wanted) = wanted else { return Ok(directory.clone()) };
    let matching = installed.iter().find(|(major, _)| *major == wanted);
    matching.map(|(_, directory)| directory.clone()).ok_or(Error::OtherVersion { wanted, installed: *newest })
}

fn candidates() -> Vec<PathBuf> {
    if let Some(directory) = env::var_os("KILNBOOK_POSTGRES_BIN").filter(|directory| !directory.is_empty()) {
        return std::path::absolute(directory).into_iter().collect();
    }
    let mut directories: Vec<PathBuf> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    for (parent, prefix) in PACKAGE_DIRECTORIES {
        let entries = fs::read_dir(parent).into_iter().flatten().flatten();
        let versions = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
        directories.extend(versions.map(|entry| entry.path().join("bin")));
    }
    directories
}

fn major_version(directory: &Path) -> Option<u32> {
    if !directory.is_absolute() || !directory.join("initdb").is_file() {
        return None;
    }
    // "pg_ctl (PostgreSQL) 15.8 (Debian 15.8-0+deb12u1)"
    let output = Command::new(directory.join("pg_ctl")).arg("--version").output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    text.split_whitespace().nth(2)?.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}
