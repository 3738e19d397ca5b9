use std::{
    fs::{self, File},
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::Arc,
    time::Duration,
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use tempfile::TempDir;

use super::{Client, eventually};

/// The real binary, in an empty working directory and with none of the developer's settings.
#[derive(Clone)]
pub struct Kilnbook {
    directory: Arc<TempDir>,
    env: Vec<(String, String)>,
    stdin: String,
}

#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, Some(0), "{self:?}");
        self.stdout
    }

    /// Asserts that the command failed with one line that contains `advice`.
    #[track_caller]
    pub fn assert_refused(&self, advice: &str) {
        assert!(self.code == Some(1) && self.stderr.lines().count() == 1 && self.stderr.contains(advice), "{self:?}");
    }
}

impl Kilnbook {
    pub fn new() -> Kilnbook {
        Kilnbook { directory: Arc::new(TempDir::new().unwrap()), env: Vec::new(), stdin: String::new() }
    }

    pub fn env(&self, name: &str, value: &str) -> Kilnbook {
        let mut changed = self.clone();
        changed.env.push((name.to_owned(), value.to_owned()));
        changed
    }

    pub fn stdin(&self, text: &str) -> Kilnbook {
        Kilnbook { stdin: text.to_owned(), ..self.clone() }
    }

    /// A path in the working directory.
    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub async fn run(&self, args: &[&str]) -> Outcome {
        self.spawn(args).wait().await
    }

    /// Starts `serve` or `demo` on a free port and waits until it listens.
    pub async fn serve(&self, args: &[&str]) -> Server {
        let mut server = self.spawn(&[args, &["--port", "0"]].concat());
        eventually("the server prints its address", async || {
            assert!(server.child.try_wait().unwrap().is_none(), "the server stopped: {}", server.stderr());
            server.stdout().contains("http://") && server.stdout().ends_with('\n')
        })
        .await;
        let stdout = server.stdout();
        server.address = stdout.split_whitespace().find(|word| word.starts_with("http://")).unwrap().to_owned();
        server
    }

    /// Starts any command and does not wait for it.
    pub fn spawn(&self, args: &[&str]) -> Server {
        let streams = TempDir::new().unwrap();
        fs::write(streams.path().join("in"), &self.stdin).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_kilnbook"));
        for (name, _) in std::env::vars() {
            if name == "DATABASE_URL" || (name.starts_with("KILNBOOK_") && name != "KILNBOOK_POSTGRES_BIN") {
                command.env_remove(name);
            }
        }
        command.args(args).envs(self.env.clone()).current_dir(self.directory.path());
        command.stdin(File::open(streams.path().join("in")).unwrap());
        command.stdout(File::create(streams.path().join("out")).unwrap());
        command.stderr(File::create(streams.path().join("err")).unwrap());
        Server {
            address: String::new(),
            child: command.spawn().unwrap(),
            streams,
            _directory: Arc::clone(&self.directory),
        }
    }
}

/// A running command. Dropping it stops it.
pub struct Server {
    pub address: String,
    child: Child,
    streams: TempDir,
    _directory: Arc<TempDir>,
}

impl Server {
    pub fn client(&self) -> Client {
        Client::new(&self.address)
    }

    pub fn stdout(&self) -> String {
        self.read("out")
    }

    pub fn stderr(&self) -> String {
        self.read("err")
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    pub async fn stop(self) -> Outcome {
        self.signal(Signal::SIGTERM);
        self.wait().await
    }

    /// `kill -9`
    pub async fn kill(self) {
        self.signal(Signal::SIGKILL);
        self.wait().await;
    }

    pub async fn wait(mut self) -> Outcome {
        eventually("the command exits", async || self.child.try_wait().unwrap().is_some()).await;
        Outcome { code: self.child.wait().unwrap().code(), stdout: self.stdout(), stderr: self.stderr() }
    }

    fn read(&self, stream: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.streams.path().join(stream)).unwrap()).into_owned()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // The first signal starts a clean stop; the next gives up on requests in flight.
        while self.child.try_wait().is_ok_and(|status| status.is_none()) {
            self.signal(Signal::SIGTERM);
            std::thread::sleep(Duration::from_millis(200));
        }
    }
}
