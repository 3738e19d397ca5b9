//! Random tokens, and the hashes that the database keeps in their place.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use sha2::{Digest, Sha256};

/// 256 random bits, safe in an address or a cookie.
pub fn generate() -> String {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).expect("the operating system gives random numbers");
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

pub fn hash(token: &str) -> Vec<u8> {
    Sha256::digest(token).to_vec()
}

/// A second token that can be shown without giving away the first.
pub fn derive(purpose: &str, token: &str) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(hash(&format!("{purpose}:{token}")))
}
