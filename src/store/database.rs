//! Finding the database, connecting to it and bringing its schema up to date.

use std::{path::PathBuf, sync::Arc, time::Duration};

use sqlx::{
    Connection, PgConnection, PgPool,
    migrate::{MigrateError, Migrator},
    postgres::{PgConnectOptions, PgPoolOptions},
};

use super::cluster::{self, Cluster};

pub static MIGRATOR: Migrator = sqlx::migrate!();

const MAX_CONNECTIONS: u32 = 10;
/// How long a request waits for a connection before it is told that the database is away.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(5);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
pub(super) const OLDEST_POSTGRES: u32 = 15;

pub enum Location {
    Url(String),
    /// A private cluster in this data directory.
    Private(PathBuf),
}

/// Each is one line that says what to do. None repeats the URL, which may hold a password.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error(
        "DATABASE_URL is not a PostgreSQL address: write it as postgres://USER:PASSWORD@HOST/DATABASE, or unset it to use a private database"
    )]
    BadUrl,
    #[error(
        "cannot connect to the database of DATABASE_URL ({0}): check the address and that PostgreSQL is running, or unset it to use a private database"
    )]
    Unreachable(String),
    #[error("cannot connect to the private database ({0}): see postgres.log in the data directory")]
    PrivateUnreachable(String),
    #[error(transparent)]
    Cluster(#[from] cluster::Error),
    #[error("the database server is too old: use PostgreSQL {OLDEST_POSTGRES} or later")]
    OldServer,
    #[error(
        "the database is newer than this program (it has migration {0}): upgrade Kilnbook, or restore a backup made by this version"
    )]
    Newer(i64),
    #[error(
        "migration {0} of the database differs from this program's: run the Kilnbook build that created the database"
    )]
    Diverged(i64),
    #[error("cannot create Kilnbook's tables ({0}): use an empty database that the user in DATABASE_URL owns")]
    Migration(MigrateError),
}

/// An open database. Dropping it lets go of the private cluster, if there is one.
pub struct Database {
    pub pool: PgPool,
    cluster: Option<Arc<Cluster>>,
}

impl Database {
    /// Connects and migrates. Several processes may do so at once.
    pub async fn open(location: Location) -> Result<Database, OpenError> {
        let database = Database::connect(location).await?;
        MIGRATOR.run(&database.pool).await.map_err(|error| match error {
            MigrateError::VersionMissing(version) => OpenError::Newer(version),
            MigrateError::VersionMismatch(version) => OpenError::Diverged(version),
            other => OpenError::Migration(other),
        })?;
        Ok(database)
    }

    /// Connects and leaves the schema as it is.
    pub async fn connect(location: Location) -> Result<Database, OpenError> {
        let (options, cluster) = match location {
            Location::Url(url) => (parse_url(&url)?, None),
            Location::Private(directory) => {
                let cluster = blocking(move || Cluster::attach(&directory)).await?;
                (cluster.connect_options(), Some(Arc::new(cluster)))
            }
        };
        let unreachable = if cluster.is_some() { OpenError::PrivateUnreachable } else { OpenError::Unreachable };
        // The pool would retry in silence; a first connection of our own gives the real reason at once.
        let probe = tokio::time::timeout(CONNECT_TIMEOUT, first_connection(&options))
            .await
            .map_err(|_| unreachable("no answer".to_owned()))?
            .map_err(|error| unreachable(error.to_string()))?;
        if probe.server_version_num().is_some_and(|version| version / 10_000 < OLDEST_POSTGRES) {
            return Err(OpenError::OldServer);
        }
        probe.close().await.ok();
        let pool = PgPoolOptions::new().max_connections(MAX_CONNECTIONS).acquire_timeout(ACQUIRE_TIMEOUT);
        Ok(Database { pool: pool.connect_lazy_with(options), cluster })
    }

    /// Restarts the private cluster whenever it dies. Never returns.
    pub async fn supervise(&self) {
        let Some(cluster) = &self.cluster else { return std::future::pending().await };
        loop {
            tokio::time::sleep(Duration::from_secs(2)).await;
            let cluster = Arc::clone(cluster);
            if let Err(error) = blocking(move || cluster.revive()).await {
                tracing::error!(%error, "the private database is down");
            }
        }
    }

    pub async fn close(self) {
        self.pool.close().await;
    }
}

/// Whether the database answers.
pub async fn ping(conn: &mut PgConnection) -> super::Result<()> {
    Ok(conn.ping().await?)
}

fn parse_url(url: &str) -> Result<PgConnectOptions, OpenError> {
    if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
        return Err(OpenError::BadUrl);
    }
    url.parse().map_err(|_| OpenError::BadUrl)
}

/// Waits while PostgreSQL says that it is starting.
async fn first_connection(options: &PgConnectOptions) -> sqlx::Result<PgConnection> {
    loop {
        match PgConnection::connect_with(options).await {
            Err(sqlx::Error::Database(error)) if error.code().as_deref() == Some("57P03") => {
                tokio::time::sleep(Duration::from_millis(200)).await;
            }
            outcome => return outcome,
        }
    }
}

async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))
}
