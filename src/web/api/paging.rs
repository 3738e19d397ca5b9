//! Lists come as JSON arrays, with `limit` and `offset` in the query and the rest said in headers.

use axum::{
    Json,
    extract::FromRequestParts,
    http::{HeaderValue, Uri, header, request::Parts},
    response::{IntoResponse, Response},
};
use serde::Serialize;

use crate::{
    text::{FieldError, Message},
    web::{Error, Posted, Result},
};

pub const MAX_LIMIT: usize = 1000;

pub struct Page {
    pub limit: usize,
    pub offset: usize,
    uri: Uri,
}

impl<S: Sync> FromRequestParts<S> for Page {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Page> {
        let query = Posted::parse(parts.uri.query().unwrap_or_default().as_bytes())?;
        let number = |name: &str, default: usize, min: usize, max: usize| -> Result<usize> {
            let number = query.get(name).map_or(Some(default), |text| text.parse().ok());
            number.filter(|number| (min..=max).contains(number)).ok_or_else(|| {
                Error::Invalid(vec![FieldError::new(
                    name,
                    Message::new("api-error-range").with("min", min).with("max", max),
                )])
            })
        };
        let (limit, offset) = (number("limit", MAX_LIMIT, 1, MAX_LIMIT)?, number("offset", 0, 0, i32::MAX as usize)?);
        Ok(Page { limit, offset, uri: parts.uri.clone() })
    }
}

impl Page {
    /// This page of a whole list.
    pub fn of<T: Serialize>(&self, all: impl IntoIterator<Item = T>) -> Response {
        let all: Vec<T> = all.into_iter().collect();
        let total = all.len();
        self.reply(all.into_iter().skip(self.offset).take(self.limit).collect(), total)
    }

    /// For a list that the database has cut already.
    pub fn reply<T: Serialize>(&self, items: Vec<T>, total: usize) -> Response {
        let mut response = Json(items).into_response();
        response.headers_mut().insert("x-total-count", total.into());
        let next = self.offset + self.limit;
        let kept = self
            .uri
            .query()
            .unwrap_or_default()
            .split('&')
            .filter(|pair| !pair.is_empty() && !pair.starts_with("offset="));
        let query: String = kept.map(|pair| format!("{pair}&")).collect();
        if next < total
            && let Ok(link) =
                HeaderValue::from_str(&format!("<{}?{query}offset={next}>; rel=\"next\"", self.uri.path()))
        {
            response.headers_mut().insert(header::LINK, link);
        }
        response
    }
}
