//! Running PostgreSQL's programs on a cluster directory, as a user that they accept.

use std::{
    fs::{self, File, Permissions},
    io,
    os::{
        fd::{AsRawFd, OwnedFd},
        unix::{
            fs::{MetadataExt, PermissionsExt},
            process::CommandExt,
        },
    },
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use nix::unistd::{self, Uid, User};

use super::Error;

/// The ids to drop to. PostgreSQL refuses to run as root.
#[derive(Clone, Copy)]
pub struct Owner {
    uid: u32,
    gid: u32,
}

impl Owner {
    /// For root: whoever owns the cluster already, or else `postgres`. Other users run it themselves.
    pub fn of(cluster: &Path) -> Result<Option<Owner>, Error> {
        if !Uid::effective().is_root() {
            return Ok(None);
        }
        if let Ok(metadata) = fs::metadata(cluster)
            && metadata.uid() != 0
        {
            return Ok(Some(Owner { uid: metadata.uid(), gid: metadata.gid() }));
        }
        let user = User::from_name("postgres").ok().flatten().ok_or(Error::NoPostgresUser)?;
        Ok(Some(Owner { uid: user.uid.as_raw(), gid: user.gid.as_raw() }))
    }

    /// Hands over a directory that root has just made or copied.
    fn take(self, directory: &Path) -> io::Result<()> {
        if fs::metadata(directory)?.uid() == self.uid {
            return Ok(());
        }
        // The top comes last, so an interrupted handover is done again.
        for entry in fs::read_dir(directory)? {
            let entry = entry?;
            if entry.file_type()?.is_dir() {
                self.take(&entry.path())?;
            } else {
                std::os::unix::fs::lchown(entry.path(), Some(self.uid), Some(self.gid))?;
            }
        }
        std::os::unix::fs::chown(directory, Some(self.uid), Some(self.gid))
    }
}

pub struct Runner {
    pub programs: PathBuf,
    pub owner: Option<Owner>,
}

impl Runner {
    /// Runs a program with `PGDATA` at `cluster` and its output in `log`. Tells whether it succeeded.
    pub fn run(&self, program: &str, args: &[&str], cluster: &Path, log: &File) -> io::Result<bool> {
        let mut command = Command::new(self.programs.join(program));
        command.args(args).current_dir("/").stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
        // Neither the user's PG* settings nor Ctrl-C at their terminal are meant for it.
        command.env_clear().env("PATH", "/usr/bin:/bin").env("LC_ALL", "C").env("PGDATA", cluster).process_group(0);
        fs::set_permissions(cluster, Permissions::from_mode(0o700))?;
        let mut inherited: Option<OwnedFd> = None;
        if let Some(owner) = self.owner {
            owner.take(cluster)?;
            command.uid(owner.uid).gid(owner.gid);
            if !anyone_can_reach(cluster) {
                // An open descriptor leads past parents such as /root without opening them to anybody.
                // Unlike the original, its duplicate survives exec.
                let descriptor = inherited.insert(unistd::dup(File::open(cluster)?)?);
                command.env("PGDATA", path_through(descriptor, cluster));
            }
        }
        let succeeded = command.status()?.success();
        drop(inherited);
        Ok(succeeded)
    }
}

/// A short path to an open directory that does not pass through its parents, where the system has such paths.
pub fn path_through(descriptor: &impl AsRawFd, real: &Path) -> PathBuf {
    let path = PathBuf::from(format!("/proc/self/fd/{}", descriptor.as_raw_fd()));
    if path.is_dir() { path } else { real.to_owned() }
}

fn anyone_can_reach(directory: &Path) -> bool {
    directory
        .ancestors()
        .skip(1)
        .all(|parent| fs::metadata(parent).is_ok_and(|metadata| metadata.mode() & 0o011 == 0o011))
}
