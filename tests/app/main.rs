//! The application against real PostgreSQL, real HTTP and a real browser. One module a topic.

mod support;

mod sign_in;
