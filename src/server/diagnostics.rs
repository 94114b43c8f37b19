//! Publishes diagnostics after each change.
//!
//! In a long file the slow diagnostics follow the two main warnings in a second message, and in any file the prover's
//! come last. A message is sent only if it changes something.
//!
//! The worker sends them itself while it holds its snapshot. An edit waits for that, so they always come in order.

use ide::annotations::ticks;
use ide::db::Document;
use ide::diagnostics::infeasible_paths::{self, can_be_refined};
use ide::diagnostics::{self, Diagnostic, Severity};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::convert::Snapshot;
use super::shown::Late;
use super::{Server, lsp};
use crate::{frames, platform};

const SHORT_BYTES: usize = 8 << 10;

/// For a short program the analyses are ready at once.
pub(super) fn is_short(document: &Document) -> bool {
    // Each call can bring further contexts in which a procedure is analyzed.
    let calls = || {
        document
            .program()
            .procedures
            .iter()
            .map(|procedure| procedure.body.calls.len())
            .sum::<usize>()
    };
    document.text().len() <= SHORT_BYTES && document.text().len() * calls() <= 4 * SHORT_BYTES
}

impl Server {
    pub(super) fn diagnose(&self, uri: &lsp::Uri) {
        let (server, own_uri) = (self.clone(), uri.clone());
        platform::start_replaceable(&uri.0, move || server.start_diagnosing(&own_uri));
    }

    fn start_diagnosing(&self, uri: &lsp::Uri) {
        let (server, work) = (self.clone(), self.read(uri, |snapshot| Ok(Some(diagnose(snapshot)))));
        platform::spawn(async move {
            if work.await == Ok(Some(true)) && server.capabilities().hint_refresh {
                _ = server.client.inlay_hint_refresh().await;
            }
        });
    }
}

/// Tells whether the ticks have changed.
fn diagnose(snapshot: &Snapshot) -> bool {
    let (document, shown) = (&snapshot.document, &snapshot.shown);
    let mut quick = diagnostics::quick(document);
    let has_errors = quick.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    let mut late = shown.lock().clone();
    if has_errors {
        (late.slow, late.from_verdicts) = (Vec::new(), Vec::new());
    }
    let mut sender = Sender {
        snapshot,
        quick: Vec::new(),
        sent: None,
    };
    sender.set_quick(as_last_refined(document, &quick, &late.reads));

    if !is_short(document) {
        sender.send(&late);
    }
    late.slow = diagnostics::slow(document);
    sender.send(&late);
    *shown.lock() = late.clone();

    if quick.iter().any(can_be_refined) {
        infeasible_paths::refine(document, &mut quick);
        if has_errors {
            keep_hints(&mut quick, &late.reads);
        }
        sender.set_quick(quick.clone());
    }
    if !has_errors {
        late.reads.clear();
    }
    // An error can hide a read for a while.
    late.reads = quick
        .into_iter()
        .filter(can_be_refined)
        .chain(late.reads)
        .unique_by(|read| read.range)
        .collect();
    late.from_verdicts = diagnostics::from_verdicts(document, &late.slow);
    sender.send(&late);
    let ticks = ticks::ticks(document);
    let have_ticks_changed = late.ticks.as_deref().unwrap_or_default() != ticks;
    late.ticks = Some(ticks);
    *shown.lock() = late;
    have_ticks_changed
}

/// Each read looks as it did before the edit. For a new one, a short file can afford to find out whether it is a hint.
fn as_last_refined(document: &Document, quick: &[Diagnostic], earlier: &[Diagnostic]) -> Vec<Diagnostic> {
    let earlier: FxHashMap<_, _> = earlier.iter().map(|read| (read.range, read)).collect();
    let mut quick = quick.to_vec();
    for read in quick
        .iter_mut()
        .filter(|it| can_be_refined(it) && document.settings().refine_warnings != Some(false))
    {
        match earlier.get(&read.range) {
            Some(old) if old.severity == Severity::Hint || old.message.starts_with(&read.message) => {
                take_looks(read, old)
            }
            Some(_) => {}
            None if document.text().len() <= SHORT_BYTES && infeasible_paths::depends_on_path(document, read) => {
                infeasible_paths::soften(document, read);
            }
            None => {}
        }
    }
    quick
}

/// A half-typed statement can spoil a proof. That does not make a warning of a hint.
fn keep_hints(quick: &mut [Diagnostic], earlier: &[Diagnostic]) {
    let hints: FxHashMap<_, _> = earlier
        .iter()
        .filter(|it| it.severity == Severity::Hint)
        .map(|it| (it.range, it))
        .collect();
    for read in quick
        .iter_mut()
        .filter(|it| can_be_refined(it) && it.severity != Severity::Hint)
    {
        if let Some(old) = hints.get(&read.range) {
            take_looks(read, old);
        }
    }
}

fn take_looks(read: &mut Diagnostic, old: &Diagnostic) {
    if old.severity != read.severity {
        read.related = old.related.clone();
    }
    (read.severity, read.message) = (old.severity, old.message.clone());
}

struct Sender<'a> {
    snapshot: &'a Snapshot,
    quick: Vec<Diagnostic>,
    sent: Option<Vec<Diagnostic>>,
}

impl Sender<'_> {
    fn set_quick(&mut self, quick: Vec<Diagnostic>) {
        self.quick = diagnostics::grouped(&self.snapshot.document, quick);
    }

    fn send(&mut self, late: &Late) {
        let all = self.quick.iter().chain(&late.slow).chain(&late.from_verdicts);
        let all = all
            .sorted_by(|left, right| diagnostics::order(left, right))
            .collect_vec();
        if self
            .sent
            .as_ref()
            .is_some_and(|sent| sent.iter().map(looks).eq(all.iter().map(|it| looks(it))))
        {
            return;
        }
        let snapshot = self.snapshot;
        publish(
            &snapshot.uri,
            Some(snapshot.version),
            all.iter().map(|it| snapshot.diagnostic(it)).collect(),
        );
        // The editor should get the processor before more work competes for it.
        std::thread::yield_now();
        self.sent = Some(all.into_iter().cloned().collect());
    }
}

fn looks(diagnostic: &Diagnostic) -> impl PartialEq {
    (
        diagnostic.range,
        diagnostic.code,
        diagnostic.severity,
        &diagnostic.message,
    )
}

pub(super) fn publish(uri: &lsp::Uri, version: Option<i32>, diagnostics: Vec<lsp::Diagnostic>) {
    #[derive(serde::Serialize)]
    struct Notification {
        jsonrpc: &'static str,
        method: &'static str,
        params: lsp::PublishDiagnosticsParams,
    }

    let params = lsp::PublishDiagnosticsParams::new(uri.clone(), version, diagnostics);
    frames::send(&Notification {
        jsonrpc: "2.0",
        method: "textDocument/publishDiagnostics",
        params,
    });
}
