//! The pages that one-time links open.

use askama::Template;
use axum::extract::State;

use super::sign_in;
use crate::{
    store::{self, passwords, setup, users::NewUser},
    text::Lang,
    web::{
        AppState, Error, Frame, Guest, Path, Posted, Result, Routes,
        form::{Control, Field, Form},
        render_as,
    },
};

pub fn routes() -> Routes {
    Routes::new().public_get("/setup/{token}", show_setup).public_post("/setup/{token}", complete_setup)
}

#[derive(Template)]
#[template(path = "accounts/link.html")]
struct LinkPage {
    frame: Frame,
    lead: String,
    form: Form,
    button: String,
}

impl LinkPage {
    fn render(self) -> Result {
        render_as(self.form.status(), &self)
    }
}

pub fn new_password_field(lang: Lang, label: &str) -> Field {
    let help = Some(lang.t_with("account-password-help", "min", passwords::MIN_LENGTH));
    Field { help, ..Field::new(Control::Password, "password", lang.t(label)).required().autocomplete("new-password") }
}

fn new_account_form(lang: Lang) -> Form {
    Form::new([
        Field::labelled(Control::Text, "name", lang, "account-name").autocomplete("name"),
        Field::labelled(Control::Text, "login", lang, "account-login").required().autocomplete("username"),
        new_password_field(lang, "account-password"),
    ])
}

async fn new_user(posted: &Posted) -> store::Result<NewUser> {
    NewUser::new(posted.text("login"), posted.text("name"), posted.text("password")).await
}

fn dead_link(error: store::Error) -> Error {
    if matches!(error, store::Error::NotFound) { Error::DeadLink } else { error.into() }
}

fn setup_page(guest: &Guest, form: Form) -> Result {
    let frame = guest.frame(guest.t("setup-title"));
    LinkPage { frame, lead: guest.t("setup-lead"), form, button: guest.t("account-create") }.render()
}

async fn show_setup(State(state): State<AppState>, guest: Guest, Path(token): Path<String>) -> Result {
    setup::check(&mut *state.conn().await?, &token).await.map_err(dead_link)?;
    setup_page(&guest, new_account_form(guest.lang))
}

async fn complete_setup(
    State(state): State<AppState>,
    guest: Guest,
    Path(token): Path<String>,
    posted: Posted,
) -> Result {
    setup::check(&mut *state.conn().await?, &token).await.map_err(dead_link)?;
    let created = match new_user(&posted).await {
        Ok(new) => setup::complete(&mut *state.conn().await?, &token, new).await,
        Err(error) => Err(error),
    };
    match created {
        Ok(user) => sign_in::enter(&state, &guest, user, |guest| Ok(guest.redirect("/", "setup-done"))).await,
        Err(error) => setup_page(&guest, new_account_form(guest.lang).filled(&posted).refused(guest.lang, error)?),
    }
}
