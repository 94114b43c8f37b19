//! The debug adapter: a thin front that speaks the Debug Adapter Protocol about `ide::debugging`.
//!
//! All of it is one task. A run moves in short stretches, and between them the task looks for a request.

mod breakpoints;
mod connection;
mod launch;
mod messages;
mod session;
mod state;

use syntax::settings::Settings;

use crate::disk::ConfigSearch;
use crate::frames::Inbox;
use crate::platform;
use breakpoints::Breakpoints;
use connection::{Connection, DONE};
use launch::Launch;
use messages::{DebugEvent, ExceptionBreakpointsFilter, ResponseBody};

/// Answers requests until a program has been launched, and then leaves the rest to its session.
pub(crate) async fn serve(inbox: Inbox, flags: &Settings, search: &ConfigSearch) {
    let (mut connection, mut breakpoints) = (Connection::new(inbox), Breakpoints::default());
    while let Some(request) = connection.next().await {
        let answer = match request.command.as_str() {
            "initialize" => {
                connection.initialize(&request.arguments);
                connection.respond(&request, Ok(CAPABILITIES));
                connection.event(DebugEvent::Initialized {});
                continue;
            }
            "launch" => match platform::with_files(|| Launch::new(&request.arguments, flags, search)).await {
                Ok(launch) => {
                    connection.respond(&request, DONE);
                    return session::serve(launch, connection, breakpoints).await;
                }
                Err(cause) => Err(cause),
            },
            // Before the launch, the file on the disk tells where a breakpoint can be.
            "setBreakpoints" => {
                let path = request.arguments["source"]["path"].as_str().unwrap_or_default();
                let saved = platform::with_files(|| Launch::of_saved_file(path, flags, search))
                    .await
                    .ok();
                breakpoints.set(&request.arguments, saved.as_ref(), connection.numbering)
            }
            "disconnect" | "terminate" => return connection.respond(&request, DONE),
            _ => breakpoints
                .configure(&request)
                .unwrap_or_else(|| Err(format!("`{}` needs a launched program", request.command))),
        };
        connection.respond(&request, answer);
    }
}

const CAPABILITIES: ResponseBody = ResponseBody::Initialize {
    supports_configuration_done_request: true,
    supports_conditional_breakpoints: true,
    supports_breakpoint_locations_request: true,
    supports_evaluate_for_hovers: true,
    supports_step_back: true,
    supports_exception_info_request: true,
    supports_delayed_stack_trace_loading: true,
    supports_terminate_request: true,
    exception_breakpoint_filters: [ExceptionBreakpointsFilter {
        filter: breakpoints::WARNINGS,
        label: "Reads without a value, and indices out of bounds",
        default: false,
    }],
};
