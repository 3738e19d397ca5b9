//! The database that needs no set-up, with the real binary.

use std::{
    fs::{self, File, Permissions},
    os::unix::fs::PermissionsExt,
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};

use crate::support::{Client, Kilnbook, PASSWORD, Server, eventually};

const PID_FILE: &str = "kilnbook-data/postgres/postmaster.pid";

/// A server on a new private cluster, and a client signed in to it.
async fn start(kilnbook: &Kilnbook) -> (Server, Client) {
    kilnbook.stdin(PASSWORD).run(&["user", "add", "admin"]).await.success();
    let server = kilnbook.serve(&["serve"]).await;
    let client = server.client();
    client.sign_in("admin", PASSWORD).await.expect(303);
    (server, client)
}

fn signal_postgres(kilnbook: &Kilnbook, signal: Signal) {
    let pid = fs::read_to_string(kilnbook.path(PID_FILE)).unwrap().lines().next().unwrap().parse().unwrap();
    kill(Pid::from_raw(pid), signal).unwrap();
}

#[tokio::test]
async fn commands_share_the_cluster_and_the_last_one_stops_it() {
    let directory = format!("{}/it's \"данные\" $HOME", "deep".repeat(40));
    let kilnbook = Kilnbook::new().env("KILNBOOK_DATA_DIR", &directory);
    fs::set_permissions(kilnbook.path(""), Permissions::from_mode(0o700)).unwrap();
    let is_running = || kilnbook.path(&directory).join("postgres/postmaster.pid").exists();

    let (first, second) = tokio::join!(kilnbook.serve(&["serve"]), kilnbook.serve(&["serve"]));
    kilnbook.stdin(PASSWORD).run(&["user", "add", "admin"]).await.success();
    first.stop().await.success();
    assert!(is_running());
    second.client().sign_in("admin", PASSWORD).await.expect(303);
    second.stop().await.success();
    assert!(!is_running());
    assert_eq!(fs::metadata(kilnbook.path("")).unwrap().permissions().mode() & 0o777, 0o700);

    fs::write(kilnbook.path(&directory).join("postgres/PG_VERSION"), "99\n").unwrap();
    kilnbook.run(&["user", "token", "admin"]).await.assert_refused("made by PostgreSQL 99");
}

#[tokio::test]
async fn after_kill_9_the_next_start_needs_no_repair() {
    let kilnbook = Kilnbook::new();
    let (mut server, mut client) = start(&kilnbook).await;
    for (name, postgres_too) in [("Server killed", false), ("Both killed", true)] {
        client.post("/account", &[("name", name), ("language", "en")]).await.expect(303);
        server.kill().await;
        if postgres_too {
            signal_postgres(&kilnbook, Signal::SIGKILL);
        }
        server = kilnbook.serve(&["serve"]).await;
        client = client.at(&server.address);
        assert_eq!(client.open("/").await.text(".user summary"), name);
    }
    server.stop().await.success();
    assert!(!kilnbook.path(PID_FILE).exists());
}

#[tokio::test]
async fn while_postgres_is_down_the_server_answers_503_and_then_recovers() {
    let kilnbook = Kilnbook::new();
    let (_server, client) = start(&kilnbook).await;
    let form = client.open("/account").await;

    // Holding this lock keeps the server from restarting the cluster yet.
    let control = File::open(kilnbook.path("kilnbook-data/control.lock")).unwrap();
    control.lock().unwrap();
    signal_postgres(&kilnbook, Signal::SIGINT);
    eventually("PostgreSQL has stopped", async || !kilnbook.path(PID_FILE).exists()).await;
    client.get("/healthz").await.expect(503);
    client
        .submit(&form, "#profile", &[("name", "Kept")])
        .await
        .expect(503)
        .assert_text("h1", "Temporarily unavailable");

    drop(control);
    eventually("the server has recovered", async || client.get("/healthz").await.status == 200).await;
    client.submit(&form, "#profile", &[("name", "Kept")]).await.expect(303);
}
