use reqwest::{RequestBuilder, header::HeaderMap};
use scraper::{ElementRef, Html, Selector};
use serde_json::Value;

/// Any response, read whole. HTML is examined by CSS selector.
#[derive(Clone, Debug)]
pub struct Page {
    /// With the query.
    pub path: String,
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
    pub bytes: Vec<u8>,
}

impl Page {
    pub async fn fetch(request: RequestBuilder) -> Page {
        let response = request.send().await.expect("the server answers");
        let url = response.url();
        let path = url.query().map_or(url.path().to_owned(), |query| format!("{}?{query}", url.path()));
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let bytes = response.bytes().await.unwrap().to_vec();
        let page = Page { path, status, headers, body: String::from_utf8_lossy(&bytes).into_owned(), bytes };
        if std::str::from_utf8(&page.bytes).is_ok() {
            assert_labelled(&page.path, &page.body);
        }
        page
    }

    #[track_caller]
    pub fn expect(self, status: u16) -> Page {
        let shown = || self.texts("main").pop().unwrap_or_else(|| self.body.clone());
        assert_eq!(self.status, status, "{}: {}", self.path, shown());
        self
    }

    /// Empty if there is no such header.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn location(&self) -> &str {
        self.header("location")
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("{} is not JSON: {}", self.path, self.body))
    }

    pub fn count(&self, css: &str) -> usize {
        self.texts(css).len()
    }

    pub fn has(&self, css: &str) -> bool {
        self.count(css) > 0
    }

    /// The text of each match, with every run of white space, no-break spaces too, as one space.
    pub fn texts(&self, css: &str) -> Vec<String> {
        let words =
            |element: ElementRef| element.text().collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ");
        Html::parse_document(&self.body).select(&selector(css)).map(words).collect()
    }

    #[track_caller]
    pub fn text(&self, css: &str) -> String {
        self.first(css, self.texts(css))
    }

    pub fn attrs(&self, css: &str, name: &str) -> Vec<String> {
        let document = Html::parse_document(&self.body);
        document.select(&selector(css)).filter_map(|element| element.attr(name).map(str::to_owned)).collect()
    }

    #[track_caller]
    pub fn attr(&self, css: &str, name: &str) -> String {
        self.first(css, self.attrs(css, name))
    }

    /// Asserts that some match contains `text`.
    #[track_caller]
    pub fn assert_text(&self, css: &str, text: &str) -> &Page {
        let found = self.texts(css);
        assert!(found.iter().any(|found| found.contains(text)), "{}: no {text:?} in {css}: {found:?}", self.path);
        self
    }

    /// The message beside a form's field.
    #[track_caller]
    pub fn error_of(&self, field: &str) -> String {
        self.text(&format!("[data-field='{field}'] .error"))
    }

    /// Where a form goes and what it would send once `changes` are typed in.
    #[track_caller]
    pub fn form(&self, css: &str, changes: &[(&str, &str)]) -> (String, Vec<(String, String)>) {
        let document = Html::parse_document(&self.body);
        let form = self.first(css, document.select(&selector(css)).collect());
        let controls: Vec<ElementRef> = form.select(&selector("[name]:not([disabled])")).collect();
        let mut fields: Vec<(String, String)> = controls
            .iter()
            .filter_map(|control| Some((control.attr("name")?.to_owned(), sent_value(*control)?)))
            .filter(|(name, _)| changes.iter().all(|(changed, _)| changed != name))
            .collect();
        for (name, value) in changes {
            assert!(
                controls.iter().any(|control| control.attr("name") == Some(name)),
                "{}: {css} has no {name}",
                self.path
            );
            fields.push((name.to_string(), value.to_string()));
        }
        (form.attr("action").filter(|action| !action.is_empty()).unwrap_or(&self.path).to_owned(), fields)
    }

    #[track_caller]
    fn first<T>(&self, css: &str, found: Vec<T>) -> T {
        let Some(first) = found.into_iter().next() else {
            panic!("{} ({}) has no {css}: {:?}", self.path, self.status, self.texts("main"))
        };
        first
    }
}

/// A missing translation is shown as `⟦key⟧`.
pub fn assert_labelled(path: &str, html: &str) {
    let missing: Vec<_> = html.split('⟦').skip(1).filter_map(|rest| rest.split('⟧').next()).collect();
    assert!(missing.is_empty(), "{path} lacks the messages {missing:?}");
}

fn sent_value(control: ElementRef) -> Option<String> {
    match (control.value().name(), control.attr("type")) {
        ("input", Some("checkbox" | "radio")) => {
            control.attr("checked").map(|_| control.attr("value").unwrap_or("on").to_owned())
        }
        ("input", Some("submit" | "file")) => None,
        ("input", _) => Some(control.attr("value").unwrap_or_default().to_owned()),
        ("textarea", _) => Some(control.text().collect()),
        ("select", _) => {
            let option = ["option[selected]", "option"].iter().find_map(|css| control.select(&selector(css)).next())?;
            Some(option.attr("value").map_or_else(|| option.text().collect(), str::to_owned))
        }
        _ => None,
    }
}

fn selector(css: &str) -> Selector {
    Selector::parse(css).unwrap_or_else(|error| panic!("{css}: {error}"))
}
