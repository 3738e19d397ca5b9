fn main() {
    // Queries are checked against .sqlx/, so a user's own DATABASE_URL cannot break the build.
    println!("cargo:rerun-if-env-changed=SQLX_OFFLINE");
    if std::env::var_os("SQLX_OFFLINE").is_none() {
        println!("cargo:rustc-env=SQLX_OFFLINE=true");
    }
    println!("cargo:rerun-if-changed=migrations");
    if std::env::var_os("CARGO_FEATURE_EMBED_ASSETS").is_some() {
        println!("cargo:rerun-if-changed=data");
        println!("cargo:rerun-if-changed=static");
    }
}
