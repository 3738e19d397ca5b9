//! Who may use each route. A route that is not here fails the test.
//!
//! To add one, add a row. `fixture.rs` fills in its `{placeholders}`. Give it a body if the handler reads one
//! before it authorises: `.form(…)`, or `Row { json: "…", ..row(…) }`, or `Row { file: Some("field"), ..row(…) }`.

use kilnbook::inventory::Role::*;

use super::{Access::*, Row, row};

#[rustfmt::skip]
pub const TABLE: &[Row] = &[
    row("GET /healthz", Anyone),
    row("GET /static/{*file}", Anyone),

    row("GET /sign-in", Anyone),
    row("POST /sign-in", Anyone),
    row("POST /sign-out", Anyone),
    row("POST /language", Anyone).form(&[("lang", "en")]),
    row("GET /setup/{token}", LinkHolder),
    row("POST /setup/{token}", LinkHolder),
    row("GET /invitation/{token}", LinkHolder),
    row("POST /invitation/{token}", LinkHolder),
    row("GET /reset/{token}", LinkHolder),
    row("POST /reset/{token}", LinkHolder),

    row("GET /account", AnyUser),
    row("POST /account", AnyUser).form(&[("name", "Renamed"), ("language", "en")]),
    row("POST /account/password", AnyUser),
    row("POST /account/sessions/{session}/end", AnyUser),
    row("POST /account/tokens", AnyUser).form(&[("token_name", "script")]),
    row("POST /account/tokens/{api_token}/revoke", AnyUser),

    row("GET /users", SiteAdmin),
    row("POST /users/{user}/site-admin", SiteAdmin).form(&[("on", "true")]),
    row("POST /users/{user}/reset", Member(Admin)),
    row("POST /users/{user}/disabled", Member(Admin)).form(&[("on", "true")]),
    row("GET /e/{enterprise}/members", Member(Admin)),
    row("POST /e/{enterprise}/members/{user}", Member(Admin)).form(&[("role", "admin")]),
    row("POST /e/{enterprise}/invitations", Member(Admin)).form(&[("invitee", "Engineer"), ("role", "viewer")]),
    row("POST /e/{enterprise}/invitations/{invitation}/revoke", Member(Admin)),

    row("GET /", AnyUser),
];
