//! `kill -9` in the middle of writing, with the real binary on its private cluster.
//!
//! A lock held by the test stops a transaction after it has written to one table and before it writes to another.

use std::{collections::BTreeSet, fs, sync::Mutex};

use futures_util::future::join_all;
use kilnbook::store::cluster;
use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use reqwest::Method;
use sqlx::{
    AssertSqlSafe, Connection, PgConnection,
    postgres::{PgConnectOptions, PgSslMode},
};

use crate::support::{Client, Kilnbook, PASSWORD, Page, Server, eventually};

const YEAR: &str = "/e/1/2025";
const CLUSTER: &str = "kilnbook-data/postgres";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Victim {
    Server,
    /// Every process of PostgreSQL too.
    Everything,
}

const VICTIMS: [Victim; 2] = [Victim::Server, Victim::Everything];

struct Site {
    kilnbook: Kilnbook,
    server: Server,
    client: Client,
}

impl Site {
    /// A year with stack 0001 and a vent on it, and its administrator signed in.
    async fn start() -> Site {
        let kilnbook = Kilnbook::new();
        let server = kilnbook.serve(&["serve"]).await;
        kilnbook.stdin(PASSWORD).run(&["user", "add", "admin"]).await.success();
        let client = server.client();
        client.sign_in("admin", PASSWORD).await.expect(303);
        client.post("/enterprises/new", &[("name", "Works"), ("country", "by"), ("year", "2025")]).await.expect(303);
        client.post(&format!("{YEAR}/new/sources"), &source("0001")).await.expect(303);
        #[rustfmt::skip]
        let vent = [
            ("source_id", "1"), ("name", "Silo"), ("method", "by.vent"),
            ("inputs.dust_mg_m3", "36"), ("inputs.flow_m3_h", "10000"), ("inputs.hours", "1000"),
        ];
        client.post(&format!("{YEAR}/new/processes"), &vent).await.expect(303);
        Site { kilnbook, server, client }
    }

    async fn connect(&self) -> PgConnection {
        let options = PgConnectOptions::new_without_pgpass().socket(self.kilnbook.path(CLUSTER)).port(5432);
        let options = options.ssl_mode(PgSslMode::Disable).username(cluster::USER).database("postgres");
        PgConnection::connect_with(&options).await.unwrap()
    }

    async fn column(&self, query: &'static str) -> Vec<String> {
        sqlx::query_scalar(query).fetch_all(&mut self.connect().await).await.unwrap()
    }

    /// Nobody can write to the table while the connection lives.
    async fn obstruct(&self, table: &str) -> PgConnection {
        let mut conn = self.connect().await;
        let lock = format!("begin; lock table {table} in share mode");
        sqlx::raw_sql(AssertSqlSafe(lock)).execute(&mut conn).await.unwrap();
        conn
    }

    /// Kills the victim once a transaction that has written to `written` is waiting for the obstacle.
    async fn kill_halfway(&self, victim: Victim, written: &str, obstacle: PgConnection) {
        let mut conn = self.connect().await;
        let halfway = "select from pg_locks done join pg_locks awaited using (pid)
                       where done.relation = $1::text::regclass and done.mode = 'RowExclusiveLock' and done.granted
                         and awaited.locktype = 'relation' and not awaited.granted";
        eventually("a write is halfway", async || {
            sqlx::query(halfway).bind(written).fetch_optional(&mut conn).await.unwrap().is_some()
        })
        .await;
        self.kill(victim).await;
        drop(obstacle);
    }

    async fn kill(&self, victim: Victim) {
        let mut postgres = Vec::new();
        if victim == Victim::Everything {
            let pid_file = fs::read_to_string(self.kilnbook.path(CLUSTER).join("postmaster.pid")).unwrap();
            postgres.push(pid_file.lines().next().unwrap().to_owned());
            postgres.extend(self.column("select pid::text from pg_stat_activity where pid <> pg_backend_pid()").await);
        }
        self.server.signal(Signal::SIGKILL);
        for pid in postgres {
            // A backend may have left by itself already.
            kill(Pid::from_raw(pid.parse().unwrap()), Signal::SIGKILL).ok();
        }
    }

    /// The same command as before, and nothing else.
    async fn restart(self) -> Site {
        assert_eq!(self.server.wait().await.code, None, "the server was killed");
        let server = self.kilnbook.serve(&["serve"]).await;
        Site { client: self.client.at(&server.address), server, kilnbook: self.kilnbook }
    }

    /// Whether the server said that it had saved the form. A dead server says nothing.
    async fn send(&self, path: &str, fields: &[(impl AsRef<str>, impl AsRef<str>)]) -> bool {
        let fields: Vec<(&str, &str)> = fields.iter().map(|(name, value)| (name.as_ref(), value.as_ref())).collect();
        let answer = self.client.request(Method::POST, path).form(&fields).send().await;
        answer.inspect(|answer| assert_eq!(answer.status(), 303, "{path}")).is_ok()
    }

    /// An import's page, once its file is dealt with.
    async fn settled(&self, address: &str) -> Page {
        eventually("the file is dealt with", async || !self.client.open(address).await.has("#progress")).await;
        self.client.open(address).await
    }
}

fn source(number: &str) -> [(&str, &str); 3] {
    [("number", number), ("name", "Stack"), ("kind", "stack")]
}

/// Adds sources one after another until the server dies, noting each number that it acknowledges.
async fn keep_saving(site: &Site, csrf: &str, prefix: String, acknowledged: &Mutex<BTreeSet<String>>) {
    for count in 0..u32::MAX {
        let number = format!("{prefix}{count:03}");
        let fields = [&source(&number)[..], &[("csrf", csrf)]].concat();
        if !site.send(&format!("{YEAR}/new/sources"), &fields).await {
            return;
        }
        acknowledged.lock().unwrap().insert(number);
    }
}

#[tokio::test]
async fn a_stream_of_saves_keeps_every_acknowledged_one_and_no_part_of_another() {
    const WRITERS: usize = 3;
    let mut site = Site::start().await;
    let acknowledged = Mutex::new(BTreeSet::from(["0001".to_owned()]));
    let saved = || acknowledged.lock().unwrap().clone();
    for (round, victim) in VICTIMS.into_iter().enumerate() {
        let (csrf, enough) = (site.client.csrf().await, saved().len() + 20);
        let writers =
            (0..WRITERS).map(|writer| keep_saving(&site, &csrf, format!("{}{writer}", round + 1), &acknowledged));
        let crash = async {
            eventually("the saves are flowing", async || saved().len() >= enough).await;
            site.kill_halfway(victim, "sources", site.obstruct("audit").await).await;
        };
        tokio::join!(join_all(writers), crash);
        site = site.restart().await;

        let stored = site.column("select number from sources order by id").await;
        let audited =
            "select split_part(object, ' ', 1) from audit where kind = 'source' and action = 'create' order by id";
        assert_eq!(stored, site.column(audited).await, "{victim:?}");
        assert!(saved().is_subset(&stored.iter().cloned().collect()), "{victim:?}: {:?} and {stored:?}", saved());
        assert_eq!(site.client.open(YEAR).await.count("#by-source tbody tr"), stored.len());
    }
    site.client.post(&format!("{YEAR}/new/sources"), &source("0002")).await.expect(303);
    site.server.stop().await.success();
}

#[tokio::test]
async fn an_import_that_is_killed_leaves_nothing_and_is_finished_without_a_second_upload() {
    const WRITTEN: &str = "select concat_ws(' ', (select count(*) from readings), (select count(*) from archives),
                                            (select count(*) from audit where kind = 'import'))";
    let mut site = Site::start().await;
    let row =
        |minute: u32| format!("2025-03-{:02} {:02}:{:02};10;5\n", minute / 1440 + 1, minute / 60 % 24, minute % 60);
    let file = format!("Time;O2, %;Dust, mg/Nm3\n{}", (0..9000).map(row).collect::<String>());
    let (fields, file) = ([("kind", "readings"), ("source", "0001")], ("file", "March.csv", file.as_bytes()));
    let address = site.client.upload(&format!("{YEAR}/import"), &fields, file).await.expect(303).location().to_owned();

    for victim in VICTIMS {
        let (action, fields) = site.settled(&address).await.form("#review", &[("do", "confirm")]);
        let obstacle = site.obstruct("import_mappings").await;
        tokio::join!(site.send(&action, &fields), site.kill_halfway(victim, "readings", obstacle));
        site = site.restart().await;
        assert_eq!(site.column(WRITTEN).await, ["0 0 0"], "{victim:?}");

        // An import counts as abandoned after a minute of silence. This stands for that minute.
        site.column("update imports set touched_at = touched_at - interval '1 minute' returning state").await;
        let abandoned = site.client.open(&address).await;
        site.client.submit(&abandoned, "#progress form", &[("do", "retry")]).await.expect(303);
    }
    site.client.submit(&site.settled(&address).await, "#review", &[("do", "confirm")]).await.expect(303);
    assert!(site.settled(&address).await.has("#undo"));

    site.kill(Victim::Everything).await;
    let site = site.restart().await;
    assert_eq!(site.column(WRITTEN).await, ["9000 1 1"]);
    site.server.stop().await.success();
}

#[tokio::test]
async fn an_approval_that_is_killed_leaves_the_year_submitted_and_one_that_was_answered_stands() {
    const WRITTEN: &str = "select concat_ws(' ', state, (select count(*) from revisions),
                                            (select count(*) from revision_workings),
                                            (select count(*) from audit where action = 'approve')) from years";
    let mut site = Site::start().await;
    let (page, approve) = (format!("{YEAR}/approval"), format!("{YEAR}/approval/approve"));
    site.client.submit(&site.client.open(&page).await, "#step", &[]).await.expect(303);
    let (_, fields) = site.client.open(&page).await.form("#step", &[("comment", "Looked into")]);

    for victim in VICTIMS {
        let obstacle = site.obstruct("audit").await;
        let (answered, ()) =
            tokio::join!(site.send(&approve, &fields), site.kill_halfway(victim, "revision_workings", obstacle));
        assert!(!answered);
        site = site.restart().await;
        assert_eq!(site.column(WRITTEN).await, ["submitted 0 0 0"], "{victim:?}");
    }
    assert!(site.send(&approve, &fields).await, "the form that was open before the crashes still serves");

    site.kill(Victim::Everything).await;
    let site = site.restart().await;
    assert_eq!(site.column(WRITTEN).await, ["approved 1 1 1"]);
    assert_eq!(site.client.open(&format!("{YEAR}/revisions/1")).await.text("#totals .t-year"), "0.36");
    site.server.stop().await.success();
}
