//! JSON-RPC with a running `cspcheck lsp`. The benchmark uses this too.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Only a server that hangs takes this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Dropping it kills the server.
pub struct Connection {
    pub child: Child,
    messages: Receiver<Value>,
    requests_sent: u64,
}

impl Connection {
    pub fn new(command: &mut Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        Connection { child, messages, requests_sent: 0 }
    }

    /// Gives the request's id.
    pub fn request(&mut self, method: &str, params: Value) -> u64 {
        self.requests_sent += 1;
        let id = self.requests_sent;
        self.send(json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }));
        id
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    pub fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.write(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn write(&mut self, bytes: &str) {
        self.child.stdin.as_mut().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    /// `None` if the server has died or hangs.
    pub fn receive(&mut self) -> Option<Value> {
        self.messages.recv_timeout(PATIENCE).ok()
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Of an absolute path.
pub fn uri(path: &Path) -> String {
    let escape = |byte: u8| match byte {
        b'\\' => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    };
    let path: String = path.to_str().unwrap().bytes().map(escape).collect();
    format!("file:///{}", path.trim_start_matches('/'))
}

/// The place of a byte offset, in lines and UTF-16 units.
pub fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
    json!({ "line": before.matches('\n').count(), "character": character })
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").expect("only messages are written");
    let mut body = vec![0; length.parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}
