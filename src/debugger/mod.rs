//! The debug adapter: a thin front that speaks the Debug Adapter Protocol about `ide::debugging`.
//!
//! All of it is one task. A run moves in short stretches, and between them the task looks for a request.

mod breakpoints;
mod connection;
mod launch;
mod session;
mod state;

use serde_json::{Value, json};
use syntax::settings::Settings;

use crate::disk::Search;
use crate::frames::Inbox;
use crate::platform;
use breakpoints::Wishes;
use connection::Connection;
use launch::Launch;

/// Answers requests until a program has been launched, and then leaves the rest to its session.
pub(crate) async fn converse(inbox: Inbox, flags: &Settings, search: &Search) {
    let (mut connection, mut wishes) = (Connection::new(inbox), Wishes::default());
    let open = async |arguments: &Value| platform::with_files(|| Launch::new(arguments, flags, search)).await;
    while let Some(request) = connection.next().await {
        let answer = match request.command.as_str() {
            "initialize" => {
                connection.initialize(&request.arguments);
                connection.respond(&request, Ok(capabilities()));
                connection.event("initialized", json!({}));
                continue;
            }
            "launch" => match open(&request.arguments).await {
                Ok(launch) => {
                    connection.respond(&request, Ok(json!({})));
                    return session::hold(launch, connection, wishes).await;
                }
                Err(cause) => Err(cause),
            },
            // Until the launch says more, the file on the disk tells where a breakpoint can be.
            "setBreakpoints" => {
                let saved = open(&json!({"program": request.arguments["source"]["path"]}))
                    .await
                    .ok();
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
