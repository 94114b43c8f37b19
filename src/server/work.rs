//! Runs the work for one request on a worker thread, where an edit or `$/cancelRequest` can stop it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::runtime::Handle;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};

use super::convert::Snapshot;
use super::{Server, lsp};

/// Work that takes longer than this reports progress.
const PATIENCE: Duration = Duration::from_millis(400);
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

/// One thread that takes all the work that finds it free. The allocator keeps memory for each thread that has ever
/// worked, and without this, quick edits would bring in one thread after the other.
pub(super) struct FirstWorker {
    pub thread: Handle,
    pub turn: Arc<tokio::sync::Mutex<()>>,
}

impl Server {
    /// Takes the snapshot and starts at once, not at the first `await`. A document that is not open gives `None`.
    pub(super) fn read<T, F>(&self, uri: &lsp::Uri, work: F) -> impl Future<Output = Result<Option<T>>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&Snapshot) -> Result<Option<T>> + Send + 'static,
    {
        let started = self.with_open(uri, |open| {
            let snapshot = Snapshot {
                document: open.document.clone(),
                uri: uri.clone(),
                version: open.version,
                can: self.capabilities(),
                hint_choices: open.configuration.hints.clone(),
                shown: open.shown.clone(),
                sent_tokens: open.sent_tokens.clone(),
            };
            let guard = CancelOnDrop::default();
            let is_cancelled = guard.0.clone();
            let turn = self.first_worker.turn.clone().try_lock_owned().ok();
            let threads = if turn.is_some() {
                self.first_worker.thread.clone()
            } else {
                Handle::current()
            };
            let worker = threads.spawn_blocking(move || {
                // This ends before the snapshot does, so an edit that waits for the snapshot finds the thread free.
                let _turn = turn;
                snapshot.document.cancellable(is_cancelled, || work(&snapshot))
            });
            (guard, worker)
        });
        let server = self.clone();
        async move {
            let Some((_guard, mut worker)) = started else {
                return Ok(None);
            };
            let outcome = match tokio::time::timeout(PATIENCE, &mut worker).await {
                Ok(outcome) => outcome,
                Err(_) => {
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
            tokio::spawn(async move {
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
