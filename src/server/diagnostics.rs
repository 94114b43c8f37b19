//! Publishes diagnostics after each change.
//!
//! In a long file the slow ones follow in a second message, so that they never delay the two main warnings.
//! Meanwhile the previous slow ones stay in place, so that nothing flickers.
//!
//! The worker sends them itself while it holds its snapshot. An edit waits for that, so they always come in order.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use itertools::Itertools;

use super::convert::Snapshot;
use super::{Server, lsp, transport};
use crate::db::Document;
use crate::ide::diagnostics::{self, Diagnostic, Severity};
use crate::text::{Edit, TextRange, TextSize};

/// For a short program everything is ready at once, and goes out in one message.
fn is_short(document: &Document) -> bool {
    const BYTES: usize = 8 << 10;
    // Each call can bring further contexts in which a procedure is analyzed.
    let calls = || {
        document
            .program()
            .procedures
            .iter()
            .map(|procedure| procedure.body.calls.len())
            .sum::<usize>()
    };
    document.text().len() <= BYTES && document.text().len() * calls() <= 4 * BYTES
}

/// The slow diagnostics that the editor shows now.
#[derive(Clone, Default)]
pub(super) struct Shown(Arc<Mutex<Vec<Diagnostic>>>);

impl Shown {
    fn lock(&self) -> MutexGuard<'_, Vec<Diagnostic>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Moves them along with an edit, and drops those of which nothing is left.
    pub fn follow(&self, edit: &Edit) {
        let new_end = edit.range.start() + TextSize::of(&edit.text);
        let after = |at: TextSize| new_end + at.checked_sub(edit.range.end()).unwrap_or_default();
        self.lock().retain_mut(|Diagnostic { range, .. }| {
            let start = if range.start() < edit.range.start() {
                range.start()
            } else {
                after(range.start())
            };
            let end = if range.end() <= edit.range.start() {
                range.end()
            } else {
                after(range.end())
            };
            *range = TextRange::new(start, end.max(start));
            !range.is_empty()
        });
    }
}

impl Server {
    pub(super) fn diagnose(&self, uri: &lsp::Uri) {
        let Some(shown) = self.with_open(uri, |open| open.shown.clone()) else {
            return;
        };
        tokio::spawn(self.read(uri, move |snapshot| {
            diagnose(snapshot, &mut shown.lock());
            Ok(Some(()))
        }));
    }
}

fn diagnose(snapshot: &Snapshot, shown: &mut Vec<Diagnostic>) {
    let quick = diagnostics::grouped(&snapshot.document, diagnostics::quick(&snapshot.document));
    let is_short = is_short(&snapshot.document);
    if quick
        .iter()
        .any(|diagnostic| diagnostic.code.severity() == Severity::Error)
    {
        shown.clear();
    }
    let send = |slow: &[Diagnostic]| {
        let all = quick
            .iter()
            .chain(slow)
            .sorted_by(|left, right| diagnostics::order(left, right));
        publish(
            &snapshot.uri,
            Some(snapshot.version),
            all.map(|it| snapshot.diagnostic(it)).collect(),
        );
    };
    if !is_short {
        send(shown);
        // The editor should get the processor before more work competes for it.
        std::thread::yield_now();
    }
    let slow = diagnostics::slow(&snapshot.document);
    if is_short || !slow.iter().map(looks).eq(shown.iter().map(looks)) {
        send(&slow);
    }
    *shown = slow;
}

fn looks(diagnostic: &Diagnostic) -> impl PartialEq {
    (diagnostic.range, diagnostic.code, &diagnostic.message)
}

pub(super) fn publish(uri: &lsp::Uri, version: Option<i32>, diagnostics: Vec<lsp::Diagnostic>) {
    #[derive(serde::Serialize)]
    struct Notification {
        jsonrpc: &'static str,
        method: &'static str,
        params: lsp::PublishDiagnosticsParams,
    }

    let params = lsp::PublishDiagnosticsParams::new(uri.clone(), version, diagnostics);
    transport::send(&Notification {
        jsonrpc: "2.0",
        method: "textDocument/publishDiagnostics",
        params,
    });
}
