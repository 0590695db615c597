//! What the client can do, and sending to it.

use gen_lsp_types::{MessageType, Notification, ShowMessageNotification, ShowMessageParams};
use lsp_server::{ErrorCode, Message, RequestId, Response};
use serde_json::{Value, json};
use std::io::{Write, stdout};

#[derive(Default)]
pub struct Client {
    capabilities: Value,
    requests_sent: i32,
}

/// The error that a request is answered with.
pub struct Refusal(pub ErrorCode, pub String);

pub type Answer<T> = Result<T, Refusal>;

impl Client {
    pub fn new(capabilities: Value) -> Self {
        Client { capabilities, requests_sent: 0 }
    }

    /// Whether the capability at this JSON pointer is true.
    pub fn supports(&self, capability: &str) -> bool {
        self.capabilities.pointer(capability) == Some(&Value::Bool(true))
    }

    pub fn request(&mut self, method: &str, params: Value) -> RequestId {
        self.requests_sent += 1;
        let id = RequestId::from(self.requests_sent);
        send(lsp_server::Request::new(id.clone(), method.into(), params).into());
        id
    }

    pub fn notify<N: Notification>(&self, params: N::Params) {
        send(lsp_server::Notification::new(N::METHOD.as_str().into(), params).into());
    }

    pub fn show(&self, kind: MessageType, message: String) {
        self.notify::<ShowMessageNotification>(ShowMessageParams { kind, message });
    }

    pub fn progress(&self, token: &Value, value: Value) {
        let params = json!({ "token": token, "value": value });
        send(lsp_server::Notification::new("$/progress".into(), params).into());
    }

    pub fn respond(&self, id: RequestId, answer: Answer<Value>) {
        send(Message::Response(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        }));
    }

    /// Answers a message whose id may be null, which a [`Response`] cannot hold.
    pub fn reject(&self, id: Value, code: ErrorCode, message: String) {
        let error = json!({ "code": code as i32, "message": message });
        let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
        let mut output = stdout().lock();
        _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len());
        _ = output.flush();
    }
}

/// A client that has gone also closes the input, and that ends the server.
fn send(message: Message) {
    _ = message.write(&mut stdout().lock());
}
