//! Drives tower-lsp's service, and supplies what its own transport lacks: it survives bad frames and panics,
//! takes any parameters for `shutdown`, and ends with the status that the specification asks for.

use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::time::Duration;

use futures_util::{FutureExt, SinkExt, StreamExt};
use serde_json::Value;
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};
use tower_lsp_server::{ClientSocket, LspService};
use tower_service::Service;

use super::{Server, written};
use crate::frames::{Inbox, send};
use crate::platform;

/// How long answers that are under way may take once the input has ended.
const LAST_ANSWERS: Duration = Duration::from_millis(500);

pub(super) async fn run(mut messages: Inbox, mut service: LspService<Server>, socket: ClientSocket) -> ExitCode {
    let (outgoing, mut client_answers) = socket.split();
    // JSON-RPC allows no null there, which is how tower-lsp writes that a request has no parameters.
    let outgoing = outgoing.map(|request| {
        if request.params() == Some(&Value::Null) {
            without_parameters(request)
        } else {
            request
        }
    });
    platform::spawn(outgoing.for_each(|request| async move { send(&request) }));

    // Each unfinished answer holds a sender, so the channel closes when the last one has been sent.
    let (unfinished, mut all_answered) = tokio::sync::mpsc::channel::<()>(1);
    let mut was_shut_down = false;
    while let Some(message) = messages.recv().await {
        match classify(message) {
            Classified::Request(request) if request.method() == "exit" => break,
            Classified::Request(request) => {
                // The service takes nothing else until `initialize` is answered.
                let (must_wait, is_shutdown) = (request.method() == "initialize", request.method() == "shutdown");
                was_shut_down |= is_shutdown && service.inner().capabilities.get().is_some();
                let request = if is_shutdown {
                    without_parameters(request)
                } else {
                    request
                };
                let mut answer = answer(request.id().cloned(), service.call(request)).boxed();
                // The first poll applies an edit or takes a snapshot, so it has to happen in the order of arrival.
                if must_wait {
                    answer.await;
                } else if (&mut answer).now_or_never().is_none() {
                    let unfinished = unfinished.clone();
                    platform::spawn(answer.map(move |()| drop(unfinished)));
                }
            }
            Classified::Response(response) => _ = client_answers.send(response).await,
            Classified::Invalid(response) => send(&response),
            Classified::Ignored => {}
        }
    }
    drop(unfinished);
    platform::within(LAST_ANSWERS, all_answered.recv()).await;
    if was_shut_down {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

enum Classified {
    Request(Request),
    Response(Response),
    /// Holds the error to send back.
    Invalid(Response),
    Ignored,
}

fn classify(message: Result<Value, String>) -> Classified {
    let invalid = |id, error: Error, cause: String| {
        Classified::Invalid(Response::from_error(
            id,
            Error {
                data: Some(cause.into()),
                ..error
            },
        ))
    };
    let value = match message {
        Ok(value) => value,
        Err(cause) => return invalid(Id::Null, Error::parse_error(), cause),
    };
    if value.get("method").is_none() && (value.get("result").is_some() || value.get("error").is_some()) {
        return serde_json::from_value(value).map_or(Classified::Ignored, Classified::Response);
    }
    let id = value
        .get("id")
        .and_then(|id| serde_json::from_value(id.clone()).ok())
        .unwrap_or(Id::Null);
    match value
        .get("method")
        .is_some_and(Value::is_string)
        .then(|| serde_json::from_value(value))
    {
        Some(Ok(request)) => Classified::Request(request),
        Some(Err(cause)) => invalid(id, Error::invalid_request(), cause.to_string()),
        None => invalid(id, Error::invalid_request(), "a request needs a method".to_owned()),
    }
}

fn without_parameters(request: Request) -> Request {
    let (method, id, _) = request.into_parts();
    id.into_iter()
        .fold(Request::build(method), |builder, id| builder.id(id))
        .finish()
}

/// Sends exactly one response for a request, whatever its handler does.
async fn answer<E>(id: Option<Id>, handling: impl Future<Output = Result<Option<Response>, E>>) {
    let (outcome, result) = written::collect(AssertUnwindSafe(handling).catch_unwind()).await;
    if let (Some(id), Some(result)) = (&id, result) {
        return written::send_result(id, &result);
    }
    let error = match outcome {
        Ok(Ok(Some(response))) => return send(&response),
        Ok(Ok(None)) => Error::method_not_found(),
        Ok(Err(_)) | Err(_) => Error::internal_error(),
    };
    if let Some(id) = id {
        send(&Response::from_error(id, error.clone()));
    }
}

/// Ends the process when the editor's has ended, in case that leaves our input open.
#[cfg(unix)]
pub(super) async fn follow_editor(process_id: i32) {
    let Some(editor) = rustix::process::Pid::from_raw(process_id.max(0)) else {
        return;
    };
    loop {
        platform::sleep(Duration::from_millis(500)).await;
        if rustix::process::test_kill_process(editor) == Err(rustix::io::Errno::SRCH) {
            platform::exit(1);
        }
    }
}
