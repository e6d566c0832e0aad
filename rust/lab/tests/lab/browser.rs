//! Headless Chromium, through WebDriver.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::*;

/// The key under which WebDriver names an element.
const ELEMENT: &str = "element-6066-11e4-a52e-4f735466cecf";

pub struct Browser {
    agent: ureq::Agent,
    address: String,
    _driver: Daemon,
    _profile: TempDir,
}

impl Browser {
    pub fn open(page: &Path) -> Self {
        let [port] = free_ports();
        let driver = Daemon::start(Command::new("chromedriver").arg(format!("--port={port}")));
        wait_until("chromedriver listens", || {
            std::net::TcpStream::connect(("127.0.0.1", port)).is_ok()
        });
        let profile = TempDir::new().unwrap();
        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1300,900";
        let mut flags: Vec<String> = flags.split(' ').map(str::to_owned).collect();
        flags.push(format!("--user-data-dir={}", profile.path().display()));
        if rustix::process::geteuid().is_root() {
            flags.push("--no-sandbox".to_owned());
        }
        let mut browser = Self {
            agent: ureq::Agent::config_builder()
                .proxy(None)
                .http_status_as_error(false)
                .build()
                .into(),
            address: format!("http://127.0.0.1:{port}/session"),
            _driver: driver,
            _profile: profile,
        };
        let wishes =
            json!({"goog:chromeOptions": {"args": flags}, "goog:loggingPrefs": {"browser": "ALL"}});
        let session = browser.post("", &json!({"capabilities": {"alwaysMatch": wishes}}));
        browser.address += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser.post(
            "/url",
            &json!({"url": format!("file://{}", page.display())}),
        );
        browser
    }

    /// Loads an address anew, as one who was sent it would.
    pub fn visit(&self, address: &str) {
        for address in ["about:blank", address] {
            self.post("/url", &json!({"url": address}));
        }
    }

    /// Presses a `mouse` or each `touch` at some pixels from the middle of an element, moves it to
    /// some others, and lets go.
    pub fn drag(&self, selector: &str, kind: &str, ways: &[[[i32; 2]; 2]]) {
        let element = self.value(&format!("one({})", json!(selector)));
        let to =
            |[x, y]: [i32; 2]| json!({"type": "pointerMove", "origin": element, "x": x, "y": y});
        let [down, up] = ["pointerDown", "pointerUp"].map(|it| json!({"type": it, "button": 0}));
        let pointers = ways.iter().enumerate().map(|(index, [from, until])| {
            json!({"type": "pointer", "id": format!("{kind}{index}"), "parameters": {"pointerType": kind},
                   "actions": [to(*from), down, to(*until), up]})
        });
        self.post("/actions", &json!({"actions": Vec::from_iter(pointers)}));
    }

    fn post(&self, path: &str, body: &Value) -> Value {
        let mut response = self
            .agent
            .post(format!("{}{path}", self.address))
            .send_json(body)
            .unwrap();
        let answer: Value = response.body_mut().read_json().unwrap();
        assert!(response.status().is_success(), "{body}: {answer}");
        answer["value"].clone()
    }

    /// The value of an expression, in which `one` and `all` take a selector.
    pub fn value(&self, expression: &str) -> Value {
        let script = format!(
            "const all = (s) => [...document.querySelectorAll(s)], one = (s) => all(s)[0]; return {expression};"
        );
        self.post("/execute/sync", &json!({"script": script, "args": []}))
    }

    #[track_caller]
    pub fn expect(&self, expression: &str, expected: impl serde::Serialize) {
        assert_eq!(self.value(expression), json!(expected), "{expression}");
    }

    pub fn click(&self, selector: &str) {
        let element = self.post(
            "/element",
            &json!({"using": "css selector", "value": selector}),
        );
        let id = element[ELEMENT].as_str().unwrap();
        self.post(&format!("/element/{id}/click"), &json!({}));
    }

    fn devtools(&self, command: &str, parameters: Value) {
        let body = json!({"cmd": command, "params": parameters});
        self.post("/goog/cdp/execute", &body);
    }

    /// Lays the page out in a window of some size, for `screen` or for `print`.
    pub fn view(&self, media: &str, [width, height]: [u32; 2]) {
        let size =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        self.devtools("Emulation.setDeviceMetricsOverride", size);
        self.devtools("Emulation.setEmulatedMedia", json!({"media": media}));
    }

    /// The page has neither logged an error nor loaded anything.
    pub fn assert_clean(&self) {
        assert_eq!(self.post("/se/log", &json!({"type": "browser"})), json!([]));
        self.expect("performance.getEntriesByType('resource').length", 0);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.agent.delete(&self.address).call().ok();
    }
}
