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
    row("GET /enterprises/new", SiteAdmin),
    row("POST /enterprises/new", SiteAdmin),
    row("GET /e/{enterprise}", Member(Viewer)),
    row("GET /e/{enterprise}/edit", Member(Admin)),
    row("POST /e/{enterprise}/edit", Member(Admin)),
    row("GET /e/{enterprise}/delete", Member(Admin)),
    row("POST /e/{enterprise}/delete", Member(Admin)),

    row("GET /e/{enterprise}/{year}", Member(Viewer)),
    row("GET /e/{enterprise}/{year}/site", Member(Viewer)),
    row("GET /e/{enterprise}/{year}/fuels", Member(Viewer)),
    row("GET /e/{enterprise}/{year}/sources", Member(Viewer)),
    row("GET /e/{enterprise}/{year}/sources/{id}", Member(Viewer)),
    row("GET /e/{enterprise}/{year}/processes/{id}", Member(Viewer)),
    row("GET /e/{enterprise}/{year}/processes/{id}/working", Member(Viewer)),
    row("GET /e/{enterprise}/{year}/pollutants/{code}", Member(Viewer)),
    row("GET /e/{enterprise}/{year}/kilns", Member(Viewer)),
    row("GET /e/{enterprise}/{year}/kilns/new", Member(Engineer)),
    row("POST /e/{enterprise}/{year}/kilns/new", Member(Engineer)),
    row("GET /e/{enterprise}/{year}/new/{kind}", Member(Engineer)),
    row("POST /e/{enterprise}/{year}/new/{kind}", Member(Engineer)),
    row("GET /e/{enterprise}/{year}/edit/{kind}/{id}", Member(Engineer)),
    row("POST /e/{enterprise}/{year}/edit/{kind}/{id}", Member(Engineer)),
    row("GET /e/{enterprise}/{year}/delete/{kind}/{id}", Member(Engineer)),
    row("POST /e/{enterprise}/{year}/delete/{kind}/{id}", Member(Engineer)).form(&[("version", "1")]),

    row("GET /api/v1/enterprises", AnyUser),
    row("GET /api/v1/enterprises/{enterprise}/years", Member(Viewer)),
    row("GET /api/v1/enterprises/{enterprise}/years/{year}/emissions", Member(Viewer)),
    row("GET /api/v1/enterprises/{enterprise}/years/{year}/compliance", Member(Viewer)),
];
