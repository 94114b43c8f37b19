//! The debug adapter: a thin front that speaks the Debug Adapter Protocol about `ide::debugging`.
//!
//! All of it is one task. A run moves in short stretches, and between them the task looks for a request.

mod breakpoints;
mod connection;
mod launch;
mod session;
mod state;

use std::process::ExitCode;

use serde_json::{Value, json};

use crate::disk::Search;
use crate::frames::{self, Inbox};
use crate::settings::Settings;
use breakpoints::Wishes;
use connection::Connection;
use launch::Launch;

/// Serves on standard input and output until the client is done.
pub(crate) fn serve(flags: &Settings, search: &Search) -> std::io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    runtime.block_on(converse(frames::from_standard_input(), flags, search));
    Ok(ExitCode::SUCCESS)
}

/// Answers requests until a program has been launched, and then leaves the rest to its session.
pub(crate) async fn converse(inbox: Inbox, flags: &Settings, search: &Search) {
    let (mut connection, mut wishes) = (Connection::new(inbox), Wishes::default());
    let open = |arguments: &Value| Launch::new(arguments, flags, search);
    while let Some(request) = connection.next().await {
        let answer = match request.command.as_str() {
            "initialize" => {
                connection.initialize(&request.arguments);
                connection.respond(&request, Ok(capabilities()));
                connection.event("initialized", json!({}));
                continue;
            }
            "launch" => match open(&request.arguments) {
                Ok(launch) => {
                    connection.respond(&request, Ok(json!({})));
                    return session::hold(launch, connection, wishes).await;
                }
                Err(cause) => Err(cause),
            },
            // Until the launch says more, the file on the disk tells where a breakpoint can be.
            "setBreakpoints" => {
                let saved = open(&json!({"program": request.arguments["source"]["path"]})).ok();
                wishes.set(&request.arguments, saved.as_ref(), connection.counting)
            }
            "disconnect" | "terminate" => return connection.respond(&request, Ok(json!({}))),
            _ => wishes
                .configure(&request)
                .unwrap_or_else(|| Err(format!("`{}` needs a launched program", request.command))),
        };
        connection.respond(&request, answer);
    }
}

fn capabilities() -> Value {
    json!({
        "supportsConfigurationDoneRequest": true,
        "supportsConditionalBreakpoints": true,
        "supportsBreakpointLocationsRequest": true,
        "supportsEvaluateForHovers": true,
        "supportsStepBack": true,
        "supportsExceptionInfoRequest": true,
        "supportsDelayedStackTraceLoading": true,
        "supportsTerminateRequest": true,
        "exceptionBreakpointFilters": [{
            "filter": breakpoints::WARNINGS,
            "label": "Reads without a value, and indices out of bounds",
            "default": false,
        }],
    })
}
