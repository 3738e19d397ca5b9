//! Starting, stopping and failing, with the real binary.

use std::{fs, net::TcpListener};

use nix::sys::signal::Signal;
use serde_json::Value;
use sqlx::Connection;

use crate::support::{Kilnbook, PASSWORD, TestApp, TestDatabase, eventually};

#[tokio::test]
async fn a_server_that_cannot_start_says_why_in_one_line() {
    let app = TestApp::start().await;
    let serve = async |kilnbook: Kilnbook| kilnbook.run(&["serve", "--port", "0"]).await;

    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    app.binary().run(&["serve", "--port", &port]).await.assert_refused("choose another with --port");

    let kilnbook = Kilnbook::new();
    serve(kilnbook.env("DATABASE_URL", "mysql://kilnbook")).await.assert_refused("postgres://USER");
    serve(kilnbook.env("DATABASE_URL", &app.database.url.replace("_test_", "_none_")))
        .await
        .assert_refused("does not exist");
    let silent = format!("postgres://user:hunter2@localhost/db?host={}", kilnbook.path("").display());
    let outcome = serve(kilnbook.env("DATABASE_URL", &silent)).await;
    outcome.assert_refused("that PostgreSQL is running");
    assert!(!outcome.stderr.contains("hunter2"));

    // Not even root can make a directory inside a file.
    fs::write(kilnbook.path("file"), "").unwrap();
    serve(kilnbook.env("KILNBOOK_DATA_DIR", "file/data")).await.assert_refused("choose a writable one");
    serve(kilnbook.env("KILNBOOK_POSTGRES_BIN", "file")).await.assert_refused("is not installed");

    app.sql("insert into _sqlx_migrations values (9999, 'from the future', now(), true, '', 0)").await;
    serve(app.binary()).await.assert_refused("upgrade Kilnbook");
}

#[tokio::test]
async fn settings_come_from_the_env_file_and_logs_are_json_without_secrets() {
    let app = TestApp::start().await;
    let kilnbook = Kilnbook::new();
    fs::write(kilnbook.path(".env"), format!("DATABASE_URL={}\nKILNBOOK_LOG_FORMAT=json\n", app.database.url)).unwrap();
    let server = kilnbook.serve(&["serve"]).await;
    let answer = server.client().sign_in("admin", PASSWORD).await.expect(303);
    let session = answer.header("set-cookie").split(['=', ';']).nth(1).unwrap();

    let log = server.stop().await.stderr;
    let lines: Vec<Value> = log.lines().map(|line| line.parse().unwrap()).collect();
    let line = lines.iter().find(|line| line["span"]["id"] == answer.header("x-request-id")).unwrap();
    assert_eq!((&line["span"]["path"], &line["status"]), (&"/sign-in".into(), &303.into()));
    assert!(!log.contains(PASSWORD) && !log.contains(session));
}

#[tokio::test]
async fn two_servers_start_at_once_and_share_a_users_requests() {
    let database = TestDatabase::blank().await;
    let kilnbook = Kilnbook::new().env("DATABASE_URL", &database.url);
    let (one, two) = tokio::join!(kilnbook.serve(&["serve"]), kilnbook.serve(&["serve"]));
    let link = one.stdout().rsplit(&one.address).next().unwrap().trim().to_owned();
    let (first, second) = (one.client(), two.address.as_str());
    let second = first.at(second);

    let form = first.open(&link).await;
    let created = second.submit(&form, "main form", &[("login", "admin"), ("password", PASSWORD)]).await;
    first.follow(created).await.assert_text(".flash", "account is ready");
    let saved = first.submit(&second.open("/account").await, "#profile", &[("name", "Renamed")]).await;
    assert_eq!(second.follow(saved).await.text(".user summary"), "Renamed");
    first.post("/sign-out", &[]).await.expect(303);
    second.get("/").await.expect(303);
}

#[tokio::test]
async fn sigterm_lets_a_request_in_flight_finish() {
    let app = TestApp::start().await;
    let server = app.binary().serve(&["serve"]).await;
    let client = app.client(&app.admin).await.at(&server.address);
    let mut conn = app.database.connect().await;
    let mut obstacle = conn.begin().await.unwrap();
    sqlx::raw_sql("lock table audit").execute(&mut *obstacle).await.unwrap();

    let stop_meanwhile = async {
        let waiting = "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
        eventually("the save waits", async || sqlx::query(waiting).fetch_optional(&app.pool).await.unwrap().is_some())
            .await;
        server.signal(Signal::SIGTERM);
        eventually("the server is stopping", async || server.stderr().contains("in flight")).await;
        obstacle.rollback().await.unwrap();
    };
    let (saved, ()) = tokio::join!(client.post("/account", &[("name", "Saved"), ("language", "en")]), stop_meanwhile);
    saved.expect(303);
    server.wait().await.success();
    assert_eq!(client.at(&app.address).open("/").await.text(".user summary"), "Saved");
}
