//! `kilnbook serve`

use std::{
    io::ErrorKind,
    net::{IpAddr, Ipv4Addr, SocketAddr},
};

use sqlx::PgPool;
use tokio::{net::TcpListener, sync::oneshot};

use super::{
    Result,
    config::{DatabaseArgs, LogArgs},
    signals::Signals,
};
use crate::{
    store::{Database, setup},
    web::{self, AppState, PublicUrl},
};

#[derive(clap::Args)]
pub struct Args {
    /// The port to listen on; 0 picks a free one
    #[arg(long, env = "KILNBOOK_PORT", default_value_t = 8080)]
    port: u16,
    /// The address to listen on; 0.0.0.0 opens the server to the network
    #[arg(long, env = "KILNBOOK_HOST", default_value_t = Ipv4Addr::LOCALHOST.into())]
    host: IpAddr,
    /// The address that users type, if there is a proxy; https makes cookies Secure
    #[arg(long, env = "KILNBOOK_PUBLIC_URL", value_name = "URL")]
    public_url: Option<PublicUrl>,
    #[command(flatten)]
    database: DatabaseArgs,
    #[command(flatten)]
    log: LogArgs,
}

pub async fn run(args: Args) -> Result {
    run_after(args, async |_| Ok(Vec::new())).await
}

/// Opens the database, lets `prepare` work on it, prints the address and the lines it returned, and serves.
pub async fn run_after(args: Args, prepare: impl AsyncFnOnce(&PgPool) -> Result<Vec<String>>) -> Result {
    args.log.start()?;
    let mut signals = Signals::catch()?;
    let listener = listen(SocketAddr::new(args.host, args.port)).await?;
    let database = signals.interrupt(async { Ok(Database::open(args.database.location()).await?) }).await?;
    let mut lines = signals.interrupt(prepare(&database.pool)).await?;

    let address = format!("http://{}", listener.local_addr()?);
    if let Some(token) = setup::issue(&mut *database.pool.acquire().await?).await? {
        let origin = args.public_url.as_ref().map_or(address.as_str(), PublicUrl::as_str);
        lines.push(format!("Create the first administrator within 24 hours at {origin}/setup/{token}"));
    }
    lines.insert(0, format!("Kilnbook is running at {address}"));
    println!("{}", lines.join("\n"));

    let state = AppState { pool: database.pool.clone(), public_url: args.public_url };
    let (stop, stopped) = oneshot::channel::<()>();
    let shutdown = async move {
        signals.next().await;
        tracing::info!("finishing the requests in flight; a second signal stops at once");
        drop(stop);
        tokio::time::timeout(web::REQUEST_TIME_LIMIT, signals.next()).await.ok();
    };
    tokio::select! {
        outcome = web::serve(listener, state, async { stopped.await.unwrap_or_default() }) => outcome?,
        () = database.supervise() => {}
        () = shutdown => return Err("stopped before every request had finished".into()),
    }
    database.close().await;
    Ok(())
}

async fn listen(address: SocketAddr) -> Result<TcpListener> {
    TcpListener::bind(address).await.map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => {
            format!("port {} is in use: stop the program that holds it, or choose another with --port", address.port())
                .into()
        }
        _ => format!("cannot listen on {address} ({error}): choose another --host or --port").into(),
    })
}
