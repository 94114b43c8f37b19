//! Publishes diagnostics after each change.
//!
//! In a long file the slow ones follow in a second message, so that they never delay the two main warnings.
//! Meanwhile the previous slow ones stay in place, so that nothing flickers.

use super::convert::Snapshot;
use super::{Server, lsp};
use crate::ide::diagnostics::{self, Diagnostic, Severity};

/// Up to this size, everything is ready well within a millisecond and goes out in one message.
const SHORT_FILE_BYTES: usize = 8 << 10;

fn to_publish(snapshot: &Snapshot, slow: &[Diagnostic]) -> Vec<lsp::Diagnostic> {
    let mut all = diagnostics::quick(&snapshot.document);
    if all.iter().all(|diagnostic| diagnostic.code.severity() != Severity::Error) {
        all.extend_from_slice(slow);
    }
    diagnostics::sort(&mut all);
    all.iter().map(|diagnostic| snapshot.diagnostic(diagnostic)).collect()
}

impl Server {
    pub(super) fn diagnose(&self, uri: &lsp::Uri) {
        let current = self.with_open(uri, |open| (open.revision, open.document.text().len(), open.slow.clone()));
        let Some((revision, size, previous)) = current else { return };
        let is_short = size <= SHORT_FILE_BYTES;
        let first = self.read(uri, move |snapshot| {
            let slow = if is_short { diagnostics::slow(&snapshot.document) } else { previous };
            Ok(Some((to_publish(snapshot, &slow), slow)))
        });
        let (server, uri) = (self.clone(), uri.clone());
        tokio::spawn(async move {
            let (published, shown) = first.await.ok()??;
            server.publish(&uri, revision, published, shown.clone()).await.filter(|()| !is_short)?;
            // The message has to leave before more work competes with the editor for the processor.
            tokio::task::yield_now().await;
            server.with_open(&uri, |open| open.revision).filter(|&now| now == revision)?;
            let second = server.read(&uri, move |snapshot| {
                let slow = diagnostics::slow(&snapshot.document);
                let place = |it: &Diagnostic| (it.range, it.code, it.message.clone());
                Ok((!slow.iter().map(place).eq(shown.iter().map(place))).then(|| (to_publish(snapshot, &slow), slow)))
            });
            let (published, slow) = second.await.ok()??;
            server.publish(&uri, revision, published, slow).await
        });
    }

    /// `None` if the document has changed since.
    async fn publish(
        &self,
        uri: &lsp::Uri,
        revision: u64,
        all: Vec<lsp::Diagnostic>,
        slow: Vec<Diagnostic>,
    ) -> Option<()> {
        let version = self.with_open(uri, |open| {
            (open.revision == revision).then(|| {
                open.slow = slow;
                open.version
            })
        })??;
        self.client.publish_diagnostics(uri.clone(), all, Some(version)).await;
        Some(())
    }
}
