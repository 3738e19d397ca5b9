//! The first page: the user's enterprises.

use askama::Template;
use axum::extract::State;

use super::{AppState, Frame, Result, Routes, Tone, Visit, render, year_visit::state_tone};
use crate::{
    inventory::{Enterprise, EnterpriseId, YearHead},
    store::{enterprises, years},
};

pub fn routes() -> Routes {
    Routes::new().get("/", home)
}

#[derive(Template)]
#[template(path = "home.html")]
struct HomePage {
    frame: Frame,
    can_create: bool,
    /// Each with its years, newest first.
    enterprises: Vec<(Enterprise, Vec<(YearHead, Tone)>)>,
}

async fn home(State(state): State<AppState>, visit: Visit) -> Result {
    let mut conn = state.conn().await?;
    let enterprises = enterprises::visible(&mut conn, &visit.actor).await?;
    let ids: Vec<EnterpriseId> = enterprises.iter().map(|enterprise| enterprise.id).collect();
    let years = years::list_all(&mut conn, &ids).await?;
    let with_years = |enterprise: Enterprise| {
        let own = years.iter().rev().filter(|(owner, _)| *owner == enterprise.id);
        let own = own.map(|(_, head)| (*head, state_tone(head.state))).collect();
        (enterprise, own)
    };
    render(&HomePage {
        frame: visit.frame(visit.t("layout-enterprises")),
        can_create: visit.actor.is_site_admin,
        enterprises: enterprises.into_iter().map(with_years).collect(),
    })
}
