//! Lets a worker write its answer as JSON text.
//!
//! tower-lsp would first make a tree of `Value`s of it, on the thread that takes the edits. For the symbols or the
//! tokens of a long file, that takes several times as long as finding them.

use std::cell::Cell;

use serde::Serialize;
use tower_lsp_server::jsonrpc::Id;

use crate::platform;

pub(super) struct JsonText(String);

tokio::task_local! {
    static RESULT: Cell<Option<JsonText>>;
}

pub(super) fn write(answer: &impl Serialize) -> Option<JsonText> {
    serde_json::to_string(answer).ok().map(JsonText)
}

/// Makes this the result of the request that is being handled, whatever its handler returns.
pub(super) fn hand_over(written: Option<JsonText>) {
    RESULT.with(|result| result.set(written));
}

/// Runs the handler of a request, and also gives what it has handed over.
pub(super) async fn collect<T>(handling: impl Future<Output = T>) -> (T, Option<JsonText>) {
    let with_result = async { (handling.await, RESULT.with(Cell::take)) };
    RESULT.scope(Cell::new(None), with_result).await
}

pub(super) fn send_result(id: &Id, JsonText(result): &JsonText) {
    let id = serde_json::json!(id);
    platform::send_message(&format!(r#"{{"jsonrpc":"2.0","id":{id},"result":{result}}}"#));
}
