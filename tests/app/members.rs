//! Invitations, roles, password resets and disabling, and the limits on an administrator's reach.

use kilnbook::{
    inventory::{EnterpriseId, Role},
    store::{accounts, api_tokens, members, users, users::User},
};

use crate::support::{Client, PASSWORD, Page, TestApp};

/// An enterprise with an administrator of its own.
struct Works {
    app: TestApp,
    id: EnterpriseId,
    chief: User,
    client: Client,
    page: String,
}

impl Works {
    async fn start() -> Works {
        let app = TestApp::start().await;
        let id = app.enterprise("Cement works").await;
        let chief = app.member(id, Role::Admin).await;
        Works { client: app.client(&chief).await, page: format!("/e/{id}/members"), app, id, chief }
    }

    async fn invite(&self, role: &str) -> String {
        let page = self.client.open(&self.page).await;
        self.link_on(self.client.submit(&page, "#invite", &[("invitee", "Лаборант"), ("role", role)]).await)
    }

    async fn reset(&self, user: &User) -> Page {
        self.client.post(&format!("/users/{}/reset", user.id), &[]).await
    }

    async fn disable(&self, user: &User, on: &str) -> Page {
        self.client.post(&format!("/users/{}/disabled", user.id), &[("on", on)]).await
    }

    async fn set_role(&self, user: &User, role: &str) -> Page {
        self.client.post(&format!("{}/{}", self.page, user.id), &[("role", role)]).await
    }

    fn link_on(&self, page: Page) -> String {
        page.expect(200).text("#secret").strip_prefix(&self.app.address).unwrap().to_owned()
    }

    async fn role(&self, login: &str) -> Option<Role> {
        let conn = &mut *self.app.conn().await;
        let user = users::find(conn, login).await.unwrap()?;
        members::role_of(conn, &user.actor(), self.id).await.unwrap()
    }
}

#[tokio::test]
async fn an_invitation_makes_one_account() {
    let works = Works::start().await;
    let link = works.invite("approver").await;
    works.client.post(&link, &[]).await.expect(422).assert_text(".error-summary", "already have access");

    let guest = works.app.anonymous();
    let page = guest.open(&link).await;
    page.assert_text(".lead", "Cement works");
    let taken = guest.submit(&page, "main form", &[("login", "admin"), ("password", PASSWORD)]).await.expect(422);
    assert!(taken.error_of("login").contains("taken"));

    let attempts = ["one", "two", "three"].map(async |login| {
        works.app.anonymous().post(&link, &[("login", login), ("password", PASSWORD)]).await;
        works.role(login).await
    });
    let roles: Vec<Role> = futures_util::future::join_all(attempts).await.into_iter().flatten().collect();
    assert_eq!(roles, [Role::Approver]);
    assert_eq!(accounts::all(&mut *works.app.conn().await, &works.app.admin.actor()).await.unwrap().len(), 3);
    guest.get(&link).await.expect(404).assert_text("h1", "no longer works");
}

#[tokio::test]
async fn an_existing_user_accepts_an_invitation_but_cannot_be_added_without_one() {
    let works = Works::start().await;
    let user = works.app.user("consultant").await;
    works.set_role(&user, "viewer").await.expect(404);
    let client = works.app.client(&user).await;
    let page = client.open(&works.invite("viewer").await).await;
    client.submit(&page, "main form", &[]).await.expect(303);
    assert_eq!(works.role("consultant").await, Some(Role::Viewer));
}

#[tokio::test]
async fn an_invitation_dies_when_withdrawn_expired_or_its_issuer_steps_down() {
    let works = Works::start().await;
    let guest = works.app.anonymous();
    let withdrawn = works.invite("viewer").await;
    works.client.submit(&works.client.open(&works.page).await, "#invitations form", &[]).await.expect(303);
    guest.get(&withdrawn).await.expect(404);

    let expired = works.invite("viewer").await;
    works.app.sql("update invitations set expires_at = now()").await;
    guest.get(&expired).await.expect(404);

    let orphaned = works.invite("admin").await;
    works.app.grant(&works.chief, works.id, Role::Engineer).await;
    guest.get(&orphaned).await.expect(404);
}

#[tokio::test]
async fn a_reset_link_sets_the_password_once_and_ends_sessions() {
    let works = Works::start().await;
    let user = works.app.member(works.id, Role::Engineer).await;
    let old_session = works.app.client(&user).await;
    let replaced = works.link_on(works.reset(&user).await);
    let link = works.link_on(works.reset(&user).await);

    let guest = works.app.anonymous();
    guest.get(&replaced).await.expect(404);
    guest.post(&link, &[("password", "short")]).await.expect(422);
    let home = guest.follow(guest.post(&link, &[("password", "a new long password")]).await).await;
    assert_eq!(home.text(".user summary"), user.name);
    guest.get(&link).await.expect(404);
    old_session.get("/").await.expect(303);
    works.app.anonymous().sign_in(&user.login, "a new long password").await.expect(303);
}

#[tokio::test]
async fn an_administrator_cannot_take_over_an_account_that_reaches_further() {
    let works = Works::start().await;
    let shared = works.app.member(works.id, Role::Viewer).await;
    let issued_earlier = works.link_on(works.reset(&shared).await);
    let other = works.app.enterprise("Lime works").await;
    works.app.grant(&shared, other, Role::Viewer).await;
    works.app.grant(&works.chief, other, Role::Approver).await;
    works.app.grant(&works.app.admin, works.id, Role::Viewer).await;

    for user in [&shared, &works.app.admin, &works.chief] {
        works.reset(user).await.expect(403);
        works.disable(user, "true").await.expect(403);
    }
    works.app.anonymous().get(&issued_earlier).await.expect(404);
    assert!(!works.client.open(&works.page).await.has("form[action$=disabled]"));

    works.app.grant(&works.chief, other, Role::Admin).await;
    works.reset(&shared).await.expect(200);
}

#[tokio::test]
async fn a_disabled_account_loses_every_way_in_until_it_is_enabled() {
    let works = Works::start().await;
    let (app, user) = (&works.app, works.app.member(works.id, Role::Engineer).await);
    let session = app.client(&user).await;
    let token = api_tokens::create(&mut *app.conn().await, &user.actor(), &user, "script").await.unwrap();
    let link = works.link_on(works.reset(&user).await);

    works.disable(&user, "true").await.expect(303);
    session.get("/").await.expect(303);
    session.get(&link).await.expect(404);
    session.sign_in(&user.login, PASSWORD).await.expect(422).assert_text(".error-summary", "is wrong");
    assert!(api_tokens::holder(&mut *app.conn().await, &token).await.unwrap().is_none());

    works.disable(&user, "false").await.expect(303);
    session.sign_in(&user.login, PASSWORD).await.expect(303);
}

#[tokio::test]
async fn the_last_administrator_cannot_leave() {
    let works = Works::start().await;
    for role in ["none", "approver"] {
        works.set_role(&works.chief, role).await.expect(422).assert_text(".error-summary", "no administrator left");
    }
    works.app.member(works.id, Role::Admin).await;
    assert_eq!(works.set_role(&works.chief, "none").await.location(), "/");
    assert_eq!(works.role(&works.chief.login).await, None);
}

#[tokio::test]
async fn two_site_administrators_cannot_remove_each_other_at_once() {
    let app = TestApp::start().await;
    let (mut one, mut two) = (app.conn().await, app.conn().await);
    let deputy = app.user("deputy").await;
    accounts::set_site_admin(&mut one, &app.admin.actor(), deputy.id, true).await.unwrap();
    let (admin, deputy) = (app.admin.actor(), users::get(&mut one, deputy.id).await.unwrap().actor());
    let (demoted, disabled) = tokio::join!(
        accounts::set_site_admin(&mut one, &admin, deputy.id, false),
        accounts::set_disabled(&mut two, &deputy, admin.id, true)
    );
    assert_ne!(demoted.is_ok(), disabled.is_ok());
}

#[tokio::test]
async fn the_audit_trail_records_changes_of_access_and_cannot_be_changed() {
    let works = Works::start().await;
    let user = works.app.member(works.id, Role::Viewer).await;
    works.set_role(&user, "engineer").await.expect(303);
    let link = works.link_on(works.reset(&user).await);
    works.app.anonymous().post(&link, &[("password", PASSWORD)]).await.expect(303);

    let query = "select concat_ws(' ', user_login, action, kind, object, old, new) from audit order by id";
    let trail: Vec<String> = sqlx::query_scalar(query).fetch_all(&works.app.pool).await.unwrap();
    assert_eq!(
        trail[trail.len() - 3..],
        [
            r#"admin1 update member viewer2 {"role": "viewer"} {"role": "engineer"}"#,
            r#"admin1 issue_reset user viewer2 {"login": "viewer2"}"#,
            "viewer2 set_password user viewer2",
        ]
    );
    for statement in ["update audit set user_login = 'x'", "delete from audit", "truncate audit"] {
        let error = sqlx::raw_sql(statement).execute(&works.app.pool).await.unwrap_err();
        assert!(error.to_string().contains("append-only"), "{statement}: {error}");
    }
}
