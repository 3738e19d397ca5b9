//! An enterprise's members and invitations, for its administrators.

use askama::Template;
use axum::extract::State;

use super::show_secret;
use crate::{
    inventory::{EnterpriseId, Role, UserId},
    store::{
        self,
        accounts::{self, Account},
        invitations::{self, Invitation, InvitationId},
        members,
    },
    text::Lang,
    web::{
        AppState, Error, Frame, Path, Place, Posted, Result, Routes, Visit,
        form::{Control, Field, Form},
        render_as,
    },
};

/// The choice in the list of roles that removes a member.
const NO_ROLE: &str = "none";

pub fn routes() -> Routes {
    Routes::new()
        .get("/e/{enterprise}/members", show)
        .post("/e/{enterprise}/members/{user}", set_role)
        .post("/e/{enterprise}/invitations", invite)
        .post("/e/{enterprise}/invitations/{invitation}/revoke", revoke)
}

#[derive(Template)]
#[template(path = "accounts/members.html")]
struct MembersPage {
    frame: Frame,
    enterprise: EnterpriseId,
    here: String,
    accounts: Vec<Account>,
    invitations: Vec<Invitation>,
    form: Form,
}

fn address(enterprise: EnterpriseId) -> String {
    format!("/e/{enterprise}/members")
}

fn invitation_form(lang: Lang) -> Form {
    let roles = Role::ALL.map(|role| (role.code().to_owned(), role.label(lang))).to_vec();
    Form::new([
        Field::labelled(Control::Text, "invitee", lang, "members-invitee").required(),
        Field::labelled(Control::Select(roles), "role", lang, "members-role").value(Role::Engineer.code()),
    ])
}

async fn page(state: &AppState, visit: &Visit, enterprise: EnterpriseId, form: Form) -> Result {
    let mut conn = state.conn().await?;
    let accounts = accounts::in_enterprise(&mut conn, &visit.actor, enterprise).await?;
    let invitations = invitations::pending(&mut conn, &visit.actor, enterprise).await?;
    let name = members::enterprise_name(&mut conn, enterprise).await?;
    let frame = visit
        .frame(visit.t("members-title"))
        .crumb(visit.t("layout-enterprises"), "/")
        .crumb(&name, format!("/e/{enterprise}"));
    let frame = frame.at(Place { enterprise_id: enterprise, enterprise: name, ..Place::default() });
    render_as(form.status(), &MembersPage { frame, enterprise, here: address(enterprise), accounts, invitations, form })
}

async fn show(State(state): State<AppState>, visit: Visit, Path(enterprise): Path<EnterpriseId>) -> Result {
    page(&state, &visit, enterprise, invitation_form(visit.lang)).await
}

async fn set_role(
    State(state): State<AppState>,
    visit: Visit,
    Path((enterprise, user)): Path<(EnterpriseId, UserId)>,
    posted: Posted,
) -> Result {
    let role = match posted.text("role") {
        NO_ROLE => None,
        code => Some(Role::from_code(code).ok_or(Error::BadRequest)?),
    };
    let saved = members::set_role(&mut *state.conn().await?, &visit.actor, enterprise, user, role).await;
    if let Err(error) = saved {
        return page(&state, &visit, enterprise, invitation_form(visit.lang).refused(visit.lang, error)?).await;
    }
    let stepped_down = user == visit.actor.id && role != Some(Role::Admin) && !visit.actor.is_site_admin;
    let next = if stepped_down { "/".to_owned() } else { address(enterprise) };
    Ok(visit.redirect(&next, if role.is_some() { "members-role-saved" } else { "members-removed" }))
}

async fn invite(
    State(state): State<AppState>,
    visit: Visit,
    Path(enterprise): Path<EnterpriseId>,
    posted: Posted,
) -> Result {
    let invitee = posted.text("invitee");
    let issued = match Role::from_code(posted.text("role")) {
        Some(role) => invitations::issue(&mut *state.conn().await?, &visit.actor, enterprise, invitee, role).await,
        None => Err(store::Error::invalid("role", "members-choose-role")),
    };
    let token = match issued {
        Ok(token) => token,
        Err(error) => {
            let form = invitation_form(visit.lang).filled(&posted).refused(visit.lang, error)?;
            return page(&state, &visit, enterprise, form).await;
        }
    };
    let title = visit.lang.t_with("members-invitation-for", "name", invitee.trim());
    let advice = visit.lang.t_with("members-invitation-advice", "days", invitations::LIFETIME_DAYS);
    show_secret(&visit, title, advice, &format!("{}/invitation/{token}", visit.origin), &address(enterprise))
}

async fn revoke(
    State(state): State<AppState>,
    visit: Visit,
    Path((enterprise, invitation)): Path<(EnterpriseId, InvitationId)>,
) -> Result {
    invitations::revoke(&mut *state.conn().await?, &visit.actor, enterprise, invitation).await?;
    Ok(visit.redirect(&address(enterprise), "members-invitation-revoked"))
}
