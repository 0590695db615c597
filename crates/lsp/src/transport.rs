//! Reads messages from the client. `lsp_server`'s own reader ends at the first malformed one, where
//! JSON-RPC asks for an error in reply.

use crate::server::Event;
use lsp_server::{ErrorCode, Message};
use serde_json::Value;
use std::io::{self, BufRead, Read};
use std::sync::mpsc::Sender;

/// Runs until the input ends.
pub fn read_messages(mut input: impl BufRead, events: &Sender<Event>) {
    while let Ok(Some(body)) = read_frame(&mut input) {
        if let Some(event) = decode(&body)
            && events.send(event).is_err()
        {
            return;
        }
    }
    _ = events.send(Event::Disconnected);
}

/// Headers without a length give an empty body. `None` is the end of the input.
fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    const LENGTH: &str = "content-length:";
    let (mut length, mut started) = (0, false);
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && started {
            break;
        }
        started |= !line.is_empty();
        // After a wrong length, the rest of that body comes before the header.
        if let Some((_, value)) = line.rsplit_once(LENGTH) {
            length = value.trim().parse().unwrap_or(0);
        }
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(body))
}

fn decode(body: &[u8]) -> Option<Event> {
    let json: Value = match serde_json::from_slice(body) {
        Ok(json) => json,
        Err(error) => {
            return Some(Event::Malformed(Value::Null, ErrorCode::ParseError, error.to_string()));
        }
    };
    let id = json.get("id").cloned();
    let is_response = json.get("result").or(json.get("error")).is_some();
    match serde_json::from_value(json) {
        Ok(Message::Notification(_)) if id.is_some() => {}
        Ok(message) => return Some(Event::Message(message)),
        Err(_) if is_response => return None,
        Err(_) => {}
    }
    let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
    let reason = "a request needs a method, and an id that is an integer or a string";
    Some(Event::Malformed(id, ErrorCode::InvalidRequest, reason.into()))
}
