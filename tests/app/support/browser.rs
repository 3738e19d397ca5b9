use std::{
    fs::{self, File},
    os::unix::process::CommandExt,
    path::Path,
    process::{Child, Command},
};

use fantoccini::{ClientBuilder, Locator, elements::Element};
use hyper_util::client::legacy::connect::HttpConnector;
use nix::{
    sys::signal::{Signal, killpg},
    unistd::{Pid, Uid},
};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::sync::{Mutex, MutexGuard};

use super::{PASSWORD, eventually, page::assert_labelled};

/// Browsers are heavy, so tests take turns.
static TURN: Mutex<()> = Mutex::const_new(());

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scripts {
    On,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Screen {
    /// 1366 px wide.
    Laptop,
    /// 390 px wide.
    Phone,
}

/// Headless Chromium, asking for English. Elements are named by CSS selector, fields by their `name`.
pub struct Browser {
    pub driver: fantoccini::Client,
    address: String,
    _process: Chromedriver,
    _turn: MutexGuard<'static, ()>,
}

impl Browser {
    pub async fn start(address: &str, scripts: Scripts, screen: Screen) -> Browser {
        let turn = TURN.lock().await;
        let process = Chromedriver::spawn();
        let mut builder = ClientBuilder::new(HttpConnector::new());
        builder.capabilities([("goog:chromeOptions".to_owned(), options(scripts, screen))].into_iter().collect());
        let driver = builder.connect(&process.address().await).await.expect("Chromium starts");
        Browser { driver, address: address.to_owned(), _process: process, _turn: turn }
    }

    pub async fn sign_in(&self, login: &str) {
        self.goto("/sign-in").await;
        self.fill("login", login).await;
        self.fill("password", PASSWORD).await;
        self.press("main form button").await;
    }

    pub async fn goto(&self, path: &str) {
        self.driver.goto(&format!("{}{path}", self.address)).await.unwrap();
        self.check_page().await;
    }

    pub async fn path(&self) -> String {
        self.driver.current_url().await.unwrap().path().to_owned()
    }

    /// Waits for the element to appear.
    pub async fn find(&self, css: &str) -> Element {
        match self.driver.wait().for_element(Locator::Css(css)).await {
            Ok(element) => element,
            Err(error) => panic!("{} has no {css}: {error}", self.path().await),
        }
    }

    /// With every run of white space as one space.
    pub async fn text(&self, css: &str) -> String {
        self.find(css).await.text().await.unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub async fn value(&self, field: &str) -> String {
        self.field(field).await.prop("value").await.unwrap().unwrap_or_default()
    }

    /// Types into a box, chooses an option by its value, or sets a checkbox to "true" or "false".
    pub async fn fill(&self, field: &str, value: &str) {
        let element = self.field(field).await;
        match element.prop("type").await.unwrap().unwrap_or_default().as_str() {
            "select-one" => element.select_by_value(value).await.unwrap(),
            "radio" => self.click(&format!("main [name='{field}'][value='{value}']")).await,
            "checkbox" if element.is_selected().await.unwrap() == (value == "true") => {}
            "checkbox" => element.click().await.unwrap(),
            "file" => element.send_keys(value).await.unwrap(),
            // The order of a date box's parts depends on the system.
            "date" => drop(self.script("arguments[0].value = arguments[1]", vec![json!(element), json!(value)]).await),
            _ => {
                element.clear().await.unwrap();
                element.send_keys(value).await.unwrap();
            }
        }
    }

    /// Clicks something that stays on the page.
    pub async fn click(&self, css: &str) {
        self.find(css).await.click().await.unwrap();
    }

    /// Clicks a link or a button and waits for the next page.
    pub async fn press(&self, css: &str) {
        self.leave_by(self.find(css).await).await;
    }

    /// The same, for the first link or button with this text.
    pub async fn press_text(&self, text: &str) {
        let xpath = format!("//*[self::a or self::button][normalize-space() = \"{text}\"]");
        let found = self.driver.find(Locator::XPath(&xpath)).await;
        self.leave_by(found.unwrap_or_else(|_| panic!("nothing to press is called {text:?}"))).await;
    }

    /// Works with the page's own scripts off too.
    pub async fn script(&self, source: &str, args: Vec<Value>) -> Value {
        self.driver.execute(source, args).await.unwrap()
    }

    pub async fn screenshot(&self, file: &Path) {
        fs::write(file, self.driver.screenshot().await.unwrap()).unwrap();
    }

    async fn field(&self, name: &str) -> Element {
        self.find(&format!("main [name='{name}']")).await
    }

    async fn leave_by(&self, element: Element) {
        let old_page = self.find("html").await;
        element.click().await.unwrap();
        eventually("the next page loads", async || old_page.tag_name().await.is_err()).await;
        self.check_page().await;
    }

    /// No page may lack a label or scroll sideways.
    async fn check_page(&self) {
        self.find("main").await;
        let path = self.path().await;
        assert_labelled(&path, &self.driver.source().await.unwrap());
        let overflow = "const page = document.documentElement; return page.scrollWidth - page.clientWidth";
        assert_eq!(self.script(overflow, Vec::new()).await, 0, "{path} is wider than the screen");
    }
}

fn options(scripts: Scripts, screen: Screen) -> Value {
    let mut args = vec![
        "--headless=new",
        "--window-size=1366,900",
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--disable-component-update",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ];
    if Uid::effective().is_root() {
        args.push("--no-sandbox");
    }
    let mut options = json!({"args": args, "prefs": {
        "intl.accept_languages": "en",
        "profile.managed_default_content_settings.javascript": if scripts == Scripts::On { 1 } else { 2 },
    }});
    if screen == Screen::Phone {
        // Emulated touch needs scripts, and a window cannot be made this narrow.
        options["mobileEmulation"] =
            json!({"deviceMetrics": {"width": 390, "height": 844, "pixelRatio": 1, "touch": false}});
    }
    options
}

/// chromedriver in a process group of its own, so that its browser goes with it even when a test fails.
struct Chromedriver {
    child: Child,
    directory: TempDir,
}

impl Chromedriver {
    fn spawn() -> Chromedriver {
        let directory = TempDir::new().unwrap();
        let log = File::create(directory.path().join("log")).unwrap();
        let mut command = Command::new("chromedriver");
        command.arg("--port=0").env("TMPDIR", directory.path()).process_group(0);
        let child = command.stderr(log.try_clone().unwrap()).stdout(log).spawn();
        Chromedriver { child: child.expect("chromedriver is on PATH: scripts/test installs it"), directory }
    }

    async fn address(&self) -> String {
        let port = || {
            let log = fs::read_to_string(self.directory.path().join("log")).ok()?;
            Some(log.split_once("successfully on port ")?.1.split_once('.')?.0.to_owned())
        };
        eventually("chromedriver listens", async || port().is_some()).await;
        format!("http://127.0.0.1:{}", port().unwrap())
    }
}

impl Drop for Chromedriver {
    fn drop(&mut self) {
        killpg(Pid::from_raw(self.child.id() as i32), Signal::SIGKILL).ok();
        self.child.wait().ok();
    }
}
