//! Drives a headless Chromium through its DevTools protocol, over a pipe.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(120);

/// The protocol is spoken on descriptors 3 and 4. The sandbox does not start in a container.
const LAUNCH: &str = r#"exec "${CHROMIUM:-chromium}" --headless --remote-debugging-pipe --no-sandbox \
    --disable-gpu --disable-background-networking --disable-component-update --no-first-run \
    --host-resolver-rules='MAP * ~NOTFOUND' --window-size=1400,1000 --user-data-dir="$0" \
    3<&0 4>&1 </dev/null >/dev/null 2>&1"#;

pub struct Chromium {
    process: Child,
    messages: Receiver<Value>,
    sent: u64,
    session: Option<Value>,
    /// Those since the page was opened.
    events: Vec<Value>,
    _profile: tempfile::TempDir,
}

impl Chromium {
    pub fn start() -> Chromium {
        let profile = tempfile::tempdir().unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", LAUNCH]).arg(profile.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = shell.spawn().unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap()).split(0).map_while(Result::ok);
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            replies.flat_map(|it| serde_json::from_slice(&it)).try_for_each(|it| sender.send(it))
        });
        let (session, events) = (None, Vec::new());
        let mut browser =
            Chromium { process, messages, sent: 0, session, events, _profile: profile };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attachment = json!({"targetId": target["targetId"], "flatten": true});
        browser.session =
            Some(browser.call("Target.attachToTarget", attachment)["sessionId"].take());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser
    }

    pub fn open(&mut self, page: &Path) {
        self.events.clear();
        self.call("Page.navigate", json!({"url": format!("file://{}", page.display())}));
        while !self.events.iter().any(|event| event["method"] == "Page.loadEventFired") {
            let event = self.receive();
            self.events.push(event);
        }
    }

    /// The text of each element that a selector matches.
    #[track_caller]
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        serde_json::from_value(self.evaluate(&format!("{all}.map((it) => it.textContent)")))
            .unwrap()
    }

    #[track_caller]
    pub fn text(&mut self, selector: &str) -> String {
        self.texts(selector).join("\n")
    }

    /// Whether the middle of the element is on the screen, with nothing over it.
    #[track_caller]
    pub fn sees(&mut self, selector: &str) -> bool {
        self.with(selector, "it.contains(document.elementFromPoint(...middle()))") == true
    }

    #[track_caller]
    pub fn click(&mut self, selector: &str) {
        let point = self.with(selector, "(it.scrollIntoView({block: 'center'}), middle())");
        for kind in ["mousePressed", "mouseReleased"] {
            let (x, y) = (&point[0], &point[1]);
            let event = json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({"type": kind, "key": key}));
        }
    }

    /// Every message on the console, and every request but that for the page.
    pub fn disturbances(&mut self) -> Vec<Value> {
        self.evaluate("new Promise(requestAnimationFrame)");
        let disturbs = |event: &&Value| match event["method"].as_str().unwrap_or_default() {
            "Network.requestWillBeSent" => {
                let url = &event["params"]["request"]["url"];
                *url != event["params"]["documentURL"] && url != "data:,"
            }
            "Runtime.exceptionThrown" | "Runtime.consoleAPICalled" | "Log.entryAdded" => true,
            _ => false,
        };
        self.events.iter().filter(disturbs).cloned().collect()
    }

    #[track_caller]
    fn with(&mut self, selector: &str, expression: &str) -> Value {
        self.evaluate(&format!(
            "{{ const it = document.querySelector({});
                const middle = (box = it.getBoundingClientRect()) =>
                    [box.x + box.width / 2, box.y + box.height / 2];
                {expression} }}",
            json!(selector)
        ))
    }

    #[track_caller]
    fn evaluate(&mut self, expression: &str) -> Value {
        let request =
            json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let mut reply = self.call("Runtime.evaluate", request);
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {reply}");
        reply["result"]["value"].take()
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.sent += 1;
        let mut request = json!({"id": self.sent, "method": method, "params": params});
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        // If the browser is gone, the missing reply says so.
        let _ = self.process.stdin.as_ref().unwrap().write_all(format!("{request}\0").as_bytes());
        loop {
            let mut message = self.receive();
            if message["id"] == self.sent {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE);
        message.expect("Chromium answers; install `chromium`, or name it in CHROMIUM")
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        // The browser quits when its pipe closes, and waiting closes it.
        let _ = self.process.wait();
    }
}
