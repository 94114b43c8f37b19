//! Requests, responses and events, and how the client counts lines and columns.

use base::text::{ColumnUnit, Position, TextRange, TextSize};
use ide::db::Document;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::mpsc::error::TryRecvError;

use crate::frames::{self, Inbox, Incoming};

/// A run has only this thread.
pub(super) const THREAD: u8 = 1;

#[derive(Deserialize)]
pub(super) struct Request {
    #[serde(default)]
    seq: Value,
    pub command: String,
    #[serde(default)]
    pub arguments: Value,
}

/// The body of a response, or what to tell the user.
pub(super) type Answer = Result<Value, String>;

pub(super) fn read<T: DeserializeOwned>(arguments: &Value) -> Result<T, String> {
    T::deserialize(arguments).map_err(|error| format!("the arguments are wrong: {error}"))
}

/// The numbers of the first line and the first column.
#[derive(Clone, Copy)]
pub(super) struct Counting {
    first_line: u32,
    first_column: u32,
}

impl Counting {
    /// Without a column, it is the start of the line.
    pub fn offset(self, document: &Document, line: u32, column: Option<u32>) -> TextSize {
        let position = Position {
            line: line.saturating_sub(self.first_line),
            column: column.unwrap_or(0).saturating_sub(self.first_column),
        };
        document.lines().offset(document.text(), position, ColumnUnit::Utf16)
    }

    /// The four fields by which frames and breakpoints give a place.
    pub fn place(self, document: &Document, range: TextRange) -> Value {
        let [start, end] =
            [range.start(), range.end()].map(|at| document.lines().position(document.text(), at, ColumnUnit::Utf16));
        json!({
            "line": start.line + self.first_line,
            "column": start.column + self.first_column,
            "endLine": end.line + self.first_line,
            "endColumn": end.column + self.first_column,
        })
    }
}

pub(super) struct Connection {
    inbox: Inbox,
    sent: u64,
    pub counting: Counting,
}

impl Connection {
    pub fn new(inbox: Inbox) -> Self {
        Self {
            inbox,
            sent: 0,
            counting: Counting {
                first_line: 1,
                first_column: 1,
            },
        }
    }

    pub fn initialize(&mut self, arguments: &Value) {
        let first = |name: &str| u32::from(arguments[name] != false);
        self.counting = Counting {
            first_line: first("linesStartAt1"),
            first_column: first("columnsStartAt1"),
        };
    }

    /// Waits for a request. `None` if the client has gone.
    pub async fn next(&mut self) -> Option<Request> {
        loop {
            let message = self.inbox.recv().await?;
            if let Some(request) = self.understand(message) {
                return Some(request);
            }
        }
    }

    /// A request that has arrived already.
    pub fn waiting(&mut self) -> Result<Request, TryRecvError> {
        let message = self.inbox.try_recv()?;
        self.understand(message).ok_or(TryRecvError::Empty)
    }

    fn understand(&mut self, message: Incoming) -> Option<Request> {
        let seq = message
            .as_ref()
            .map(|message| message["seq"].clone())
            .unwrap_or_default();
        let cause = match message {
            Ok(message) if message["type"] == "response" || message["type"] == "event" => return None,
            Ok(message) => match read(&message) {
                Ok(request) => return Some(request),
                Err(_) => "a request needs a `command`".to_owned(),
            },
            Err(cause) => cause,
        };
        if seq.is_number() {
            self.respond(
                &Request {
                    seq,
                    command: String::new(),
                    arguments: Value::Null,
                },
                Err(cause),
            );
        } else {
            self.output("console", &format!("A message was ignored: {cause}"));
        }
        None
    }

    fn send(&mut self, mut message: Value) {
        self.sent += 1;
        message["seq"] = json!(self.sent);
        frames::send(&message);
    }

    pub fn respond(&mut self, request: &Request, answer: Answer) {
        let mut response = json!({"type": "response", "request_seq": request.seq, "command": request.command, "success": answer.is_ok()});
        match answer {
            Ok(body) => response["body"] = body,
            // The protocol requires a body. With an `error` in it, clients would read braces in the text as placeholders.
            Err(cause) => (response["message"], response["body"]) = (json!(cause), json!({})),
        }
        self.send(response);
    }

    pub fn event(&mut self, name: &str, body: Value) {
        self.send(json!({"type": "event", "event": name, "body": body}));
    }

    pub fn output(&mut self, category: &str, lines: &str) {
        let lines = ide::report::markup::terminal(lines);
        self.event("output", json!({"category": category, "output": format!("{lines}\n")}));
    }
}
