//! Runs the work for one request on a worker thread, where an edit or `$/cancelRequest` can stop it.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};

use super::convert::Snapshot;
use super::{Server, lsp};
use crate::platform;

/// Work that takes longer than this reports progress.
const PROGRESS_DELAY: Duration = Duration::from_millis(400);
const REQUEST_FAILED: i64 = -32803;

/// An error whose message the editor shows to the user.
pub(super) fn refusal(message: String) -> Error {
    Error {
        code: ErrorCode::from(REQUEST_FAILED),
        message: message.into(),
        data: None,
    }
}

/// Editors hide this error for their own requests, and show its message for a command.
pub(super) fn outdated() -> Error {
    Error {
        message: "The file changed before the answer was ready.".into(),
        ..Error::content_modified()
    }
}

/// tower-lsp cancels a request by dropping its future.
#[derive(Default)]
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Server {
    /// Runs `work` on a snapshot of a document. It starts at once, not at the first `await`, so it sees exactly the
    /// edits that came before the request. A document that is not open gives `None`.
    pub(super) fn read<T, F>(&self, uri: &lsp::Uri, work: F) -> impl Future<Output = Result<Option<T>>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&Snapshot) -> Result<Option<T>> + Send + 'static,
    {
        let snapshot = self.with_open(uri, |open| Snapshot {
            document: open.document.clone(),
            uri: uri.clone(),
            version: open.version,
            can: self.capabilities(),
            hint_choices: open.configuration.hints.clone(),
            shown: open.shown.clone(),
            sent_tokens: open.sent_tokens.clone(),
        });
        let guard = CancelOnDrop::default();
        let is_cancelled = guard.0.clone();
        let work = move |snapshot: &Snapshot| snapshot.document.cancellable(is_cancelled, || work(snapshot));
        let worker = snapshot.map(|snapshot| self.workers.start(snapshot, work));
        let server = self.clone();
        async move {
            let _guard = guard;
            let Some(worker) = worker else {
                return Ok(None);
            };
            let mut worker = pin!(worker);
            let outcome = match platform::within(PROGRESS_DELAY, &mut worker).await {
                Some(outcome) => outcome,
                None => {
                    let _progress = server.report_progress();
                    worker.await
                }
            };
            match outcome {
                Ok(answer) => answer.unwrap_or_else(|| Err(outdated())),
                Err(panic) => Err(Error {
                    message: format!("while-lsp has a bug: {panic}").into(),
                    ..Error::internal_error()
                }),
            }
        }
    }

    /// Shows progress until the result is dropped.
    fn report_progress(&self) -> tokio::sync::oneshot::Sender<()> {
        let (sender, finished) = tokio::sync::oneshot::channel();
        let client = self.client.clone();
        if self.capabilities().progress {
            platform::spawn(async move {
                let token = lsp::ProgressToken::String(format!("while-lsp/{}", client.next_request_id()));
                if client.create_work_done_progress(token.clone()).await.is_ok() {
                    let progress = client.progress(token, "Analyzing").begin().await;
                    _ = finished.await;
                    progress.finish().await;
                }
            });
        }
        sender
    }

    #[cfg(debug_assertions)]
    pub(super) async fn panic(&self, document: lsp::TextDocumentIdentifier) -> Result<Option<()>> {
        self.read(&document.uri, |_| panic!("asked to panic on a worker"))
            .await
            .map(|_: Option<()>| panic!("asked to panic"))
    }
}
