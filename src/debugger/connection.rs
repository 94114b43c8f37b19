//! Requests, responses and events, and how the client counts lines and columns.

use base::text::{ColumnUnit, Position, TextRange, TextSize};
use ide::db::Document;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tokio::sync::mpsc::error::TryRecvError;

use super::messages::{DebugEvent, EventMessage, OutputCategory, Response, ResponseBody, SourceRange};
use crate::frames::{self, Inbox, Incoming};

/// A run has only this thread.
pub(super) const THREAD: u8 = 1;

#[derive(Deserialize)]
pub(super) struct DebugRequest {
    #[serde(default)]
    seq: Value,
    pub command: String,
    #[serde(default)]
    pub arguments: Value,
}

/// The body of a response, or what to tell the user.
pub(super) type DebugAnswer = Result<ResponseBody, String>;

/// The answer to a request that has no result.
pub(super) const DONE: DebugAnswer = Ok(ResponseBody::Empty {});

pub(super) fn read<T: DeserializeOwned>(arguments: &Value) -> Result<T, String> {
    T::deserialize(arguments).map_err(|error| format!("the arguments are wrong: {error}"))
}

/// The numbers of the first line and the first column.
#[derive(Clone, Copy)]
pub(super) struct Numbering {
    first_line: u32,
    first_column: u32,
}

impl Numbering {
    /// Without a column, it is the start of the line.
    pub fn offset(self, document: &Document, line: u32, column: Option<u32>) -> TextSize {
        let position = Position {
            line: line.saturating_sub(self.first_line),
            column: column.unwrap_or(0).saturating_sub(self.first_column),
        };
        document.lines().offset(document.text(), position, ColumnUnit::Utf16)
    }

    pub fn range(self, document: &Document, range: TextRange) -> SourceRange {
        let [start, end] =
            [range.start(), range.end()].map(|at| document.lines().position(document.text(), at, ColumnUnit::Utf16));
        SourceRange {
            line: start.line + self.first_line,
            column: Some(start.column + self.first_column),
            end_line: Some(end.line + self.first_line),
            end_column: Some(end.column + self.first_column),
        }
    }
}

pub(super) struct Connection {
    inbox: Inbox,
    sent: u64,
    pub numbering: Numbering,
}

impl Connection {
    pub fn new(inbox: Inbox) -> Self {
        Self {
            inbox,
            sent: 0,
            numbering: Numbering {
                first_line: 1,
                first_column: 1,
            },
        }
    }

    pub fn initialize(&mut self, arguments: &Value) {
        let first = |name: &str| u32::from(arguments[name] != false);
        self.numbering = Numbering {
            first_line: first("linesStartAt1"),
            first_column: first("columnsStartAt1"),
        };
    }

    /// Waits for a request. `None` if the client has gone.
    pub async fn next(&mut self) -> Option<DebugRequest> {
        loop {
            let message = self.inbox.recv().await?;
            if let Some(request) = self.request_in(message) {
                return Some(request);
            }
        }
    }

    /// A request that has arrived already.
    pub fn try_next(&mut self) -> Result<DebugRequest, TryRecvError> {
        let message = self.inbox.try_recv()?;
        self.request_in(message).ok_or(TryRecvError::Empty)
    }

    /// Complains to the client of a message that is no request.
    fn request_in(&mut self, message: Incoming) -> Option<DebugRequest> {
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
                &DebugRequest {
                    seq,
                    command: String::new(),
                    arguments: Value::Null,
                },
                Err(cause),
            );
        } else {
            self.output(OutputCategory::Console, &format!("A message was ignored: {cause}"));
        }
        None
    }

    fn next_seq(&mut self) -> u64 {
        self.sent += 1;
        self.sent
    }

    pub fn respond(&mut self, request: &DebugRequest, answer: DebugAnswer) {
        let (body, message) = match answer {
            Ok(body) => (body, None),
            // The protocol requires a body. With an `error` in it, clients would read braces in the text as placeholders.
            Err(cause) => (ResponseBody::Empty {}, Some(cause)),
        };
        frames::send(&Response {
            seq: self.next_seq(),
            request_seq: &request.seq,
            command: &request.command,
            success: message.is_none(),
            message,
            body,
        });
    }

    pub fn event(&mut self, event: DebugEvent) {
        let seq = self.next_seq();
        frames::send(&EventMessage { seq, event });
    }

    pub fn output(&mut self, category: OutputCategory, lines: &str) {
        let output = format!("{}\n", ide::report::markup::terminal(lines));
        self.event(DebugEvent::Output { category, output });
    }
}
