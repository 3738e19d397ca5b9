//! What-if scenarios. Nothing here writes to the year that they start from.

use serde_json::{Value, json};
use sqlx::{Connection, PgConnection, Postgres, Transaction, types::Json};

use super::{Error, Result, audit, members, years};
use crate::inventory::{
    Actor, EnterpriseId, Role, YearData, YearId,
    scenario::{Scenario, Step},
};

struct Stored {
    id: i64,
    version: i32,
    name: String,
    steps: Json<Vec<Step>>,
}

impl From<Stored> for Scenario {
    fn from(Stored { id, version, name, steps }: Stored) -> Scenario {
        Scenario { id, version, name, steps: steps.0 }
    }
}

/// Oldest first. The caller has checked access.
pub async fn list(conn: &mut PgConnection, year: YearId) -> Result<Vec<Scenario>> {
    let query = sqlx::query_as!(
        Stored,
        r#"select id, version, name, steps as "steps: Json<Vec<Step>>" from scenarios where base_year = $1 order by id"#,
        year.0
    );
    Ok(query.fetch_all(conn).await?.into_iter().map(Scenario::from).collect())
}

pub async fn get(conn: &mut PgConnection, year: YearId, id: i64) -> Result<Scenario> {
    list(conn, year).await?.into_iter().find(|scenario| scenario.id == id).ok_or(Error::NotFound)
}

pub async fn create(conn: &mut PgConnection, actor: &Actor, year: YearId, name: &str) -> Result<i64> {
    let mut tx = conn.begin().await?;
    let enterprise = Some(require_engineer(&mut tx, actor, year).await?);
    let insert =
        sqlx::query_scalar!("insert into scenarios (base_year, name) values ($1, $2) returning id", year.0, name);
    let scenario =
        Scenario { id: insert.fetch_one(&mut *tx).await?, version: 1, name: name.to_owned(), steps: Vec::new() };
    let entry = audit::Entry { enterprise, new: Some(outline(&scenario)), ..entry("create", &scenario) };
    audit::append(&mut tx, actor, entry).await?;
    tx.commit().await?;
    Ok(scenario.id)
}

/// It belongs to the enterprise's trail, because the year's own is about the real figures.
fn entry<'a>(action: &'a str, scenario: &'a Scenario) -> audit::Entry<'a> {
    audit::Entry { action, kind: "scenario", object_id: scenario.id, object: &scenario.name, ..Default::default() }
}

fn outline(scenario: &Scenario) -> Value {
    json!({ "name": scenario.name, "steps": scenario.steps.len() })
}

async fn require_engineer(conn: &mut PgConnection, actor: &Actor, year: YearId) -> Result<EnterpriseId> {
    let owner =
        sqlx::query_scalar!("select enterprise_id from years where id = $1", year.0).fetch_one(&mut *conn).await?;
    members::require(conn, actor, EnterpriseId(owner), Role::Engineer).await.map(|_| EnterpriseId(owner))
}

/// A scenario that is locked for a change, so that two people's steps are both kept.
pub struct Draft<'c> {
    tx: Transaction<'c, Postgres>,
    actor: Actor,
    /// The outline that it had when it was locked.
    was: Value,
    pub scenario: Scenario,
    /// The year with the scenario's steps so far.
    pub edited: YearData,
}

impl<'c> Draft<'c> {
    pub async fn begin(conn: &'c mut PgConnection, actor: &Actor, year: YearId, id: i64) -> Result<Draft<'c>> {
        let mut tx = conn.begin().await?;
        require_engineer(&mut tx, actor, year).await?;
        sqlx::query!("select id from scenarios where id = $1 and base_year = $2 for update", id, year.0)
            .fetch_one(&mut *tx)
            .await?;
        let scenario = get(&mut tx, year, id).await?;
        let real = years::read(&mut tx, &[year]).await?.pop().ok_or(Error::NotFound)?;
        Ok(Draft { tx, actor: actor.clone(), was: outline(&scenario), edited: scenario.apply(&real).edited, scenario })
    }

    /// For a change that depends on what the user saw of the whole scenario.
    pub fn expect_version(&self, version: i32) -> Result<()> {
        if self.scenario.version == version { Ok(()) } else { Err(Error::Stale) }
    }

    pub async fn commit(mut self) -> Result<()> {
        let Scenario { id, name, steps, .. } = &self.scenario;
        sqlx::query!(
            "update scenarios set name = $2, steps = $3, version = version + 1 where id = $1",
            id,
            name,
            Json(steps) as _
        )
        .execute(&mut *self.tx)
        .await?;
        let new = outline(&self.scenario);
        self.finish("update", Some(new)).await
    }

    pub async fn delete(mut self) -> Result<()> {
        sqlx::query!("delete from scenarios where id = $1", self.scenario.id).execute(&mut *self.tx).await?;
        self.finish("delete", None).await
    }

    async fn finish(mut self, action: &str, new: Option<Value>) -> Result<()> {
        let (enterprise, old) = (Some(self.edited.enterprise.id), Some(self.was));
        audit::append(
            &mut self.tx,
            &self.actor,
            audit::Entry { enterprise, old, new, ..entry(action, &self.scenario) },
        )
        .await?;
        Ok(self.tx.commit().await?)
    }
}
