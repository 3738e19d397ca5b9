//! Signing in, accounts and membership.

mod links;
mod members;
mod own;
pub mod sign_in;
mod users;

use askama::Template;

use super::{
    Frame, Result, Routes, Visit,
    form::{Control, Field},
    render,
};
use crate::{store::passwords, text::Lang};

pub fn routes() -> Routes {
    sign_in::routes().merge(links::routes()).merge(own::routes()).merge(members::routes()).merge(users::routes())
}

#[derive(Template)]
#[template(path = "accounts/secret.html")]
struct SecretPage<'a> {
    frame: Frame,
    advice: String,
    secret: &'a str,
    back: &'a str,
}

/// Shows a link or a token, the only time that it can be seen.
fn show_secret(visit: &Visit, title: String, advice: String, secret: &str, back: &str) -> Result {
    render(&SecretPage { frame: visit.frame(title).unrepeatable(), advice, secret, back })
}

fn new_password_field(lang: Lang, label: &str) -> Field {
    let help = Some(lang.t_with("account-password-help", "min", passwords::MIN_LENGTH));
    Field { help, ..Field::new(Control::Password, "password", lang.t(label)).required().autocomplete("new-password") }
}
