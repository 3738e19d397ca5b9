//! The application against real PostgreSQL, real HTTP and a real browser. One module a topic.

mod support;

mod access;
mod accounts;
mod backup;
mod http;
mod members;
mod operations;
mod private_cluster;
mod sign_in;
