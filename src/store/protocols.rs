//! The scanned protocols attached to campaigns.

use serde_json::json;
use sqlx::PgConnection;

use super::{Change, Error, Result, audit};
use crate::{
    inventory::{Campaign, Id, Record, YearId},
    text::Message,
};

pub const MAX_BYTES: usize = 20 << 20;
const MAX_FILES: usize = 20;

pub struct ProtocolFile {
    pub id: i64,
    pub name: String,
    pub bytes: i32,
}

pub async fn list(conn: &mut PgConnection, campaign: Id<Campaign>) -> Result<Vec<ProtocolFile>> {
    let query = sqlx::query_as!(
        ProtocolFile,
        r#"select id, name, length(content) as "bytes!" from protocol_files where campaign_id = $1 order by id"#,
        campaign.0
    );
    Ok(query.fetch_all(conn).await?)
}

/// A file's name and contents.
pub async fn get(conn: &mut PgConnection, year: YearId, campaign: Id<Campaign>, id: i64) -> Result<(String, Vec<u8>)> {
    let query = sqlx::query!(
        "select name, content from protocol_files where (year_id, campaign_id, id) = ($1, $2, $3)",
        year.0,
        campaign.0,
        id
    );
    let file = query.fetch_one(conn).await?;
    Ok((file.name, file.content))
}

/// The same contents a second time add nothing.
pub async fn attach(change: &mut Change<'_>, campaign: Id<Campaign>, name: &str, content: &[u8]) -> Result<()> {
    let (year, title) = (change.year().head.id, title(change, campaign)?);
    if content.is_empty() {
        return Err(Error::Refused("upload-no-file".into()));
    }
    if list(change.conn(), campaign).await?.len() >= MAX_FILES {
        return Err(Error::Refused(Message::new("campaign-files-too-many").with("limit", MAX_FILES)));
    }
    let insert = sqlx::query!(
        "insert into protocol_files (year_id, campaign_id, name, content) select $1, $2, $3, $4
         where not exists (select from protocol_files where campaign_id = $2 and content = $4)",
        year.0,
        campaign.0,
        name,
        content
    );
    if insert.execute(change.conn()).await?.rows_affected() == 0 {
        return Ok(());
    }
    change.audit(audit::Entry { new: Some(json!({ "file": name })), ..entry("create", campaign, &title) }).await
}

pub async fn remove(change: &mut Change<'_>, campaign: Id<Campaign>, id: i64) -> Result<()> {
    let title = title(change, campaign)?;
    let delete = sqlx::query_scalar!(
        "delete from protocol_files where campaign_id = $1 and id = $2 returning name",
        campaign.0,
        id
    );
    let name = delete.fetch_one(change.conn()).await?;
    change.audit(audit::Entry { old: Some(json!({ "file": name })), ..entry("delete", campaign, &title) }).await
}

fn title(change: &Change<'_>, campaign: Id<Campaign>) -> Result<String> {
    Campaign::kind().title(change.year(), campaign.0).ok_or(Error::NotFound)
}

fn entry<'a>(action: &'a str, campaign: Id<Campaign>, object: &'a str) -> audit::Entry<'a> {
    audit::Entry { action, kind: "protocol_file", object_id: campaign.0, object, ..Default::default() }
}
