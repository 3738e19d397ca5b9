//! The first page: the user's enterprises.

use askama::Template;
use axum::extract::State;

use super::{AppState, Frame, Result, Routes, Visit, render};
use crate::store::members::{self, Membership};

pub fn routes() -> Routes {
    Routes::new().get("/", home)
}

#[derive(Template)]
#[template(path = "home.html")]
struct HomePage {
    frame: Frame,
    memberships: Vec<Membership>,
}

async fn home(State(state): State<AppState>, visit: Visit) -> Result {
    let memberships = members::memberships(&mut *state.conn().await?, &visit.actor).await?;
    render(&HomePage { frame: visit.frame(visit.t("layout-enterprises")), memberships })
}
