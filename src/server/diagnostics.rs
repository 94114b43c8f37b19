//! Publishes diagnostics after each change.
//!
//! They come in up to three messages, the cheapest first: dead stores and uninitialized reads, then the other analyses'
//! warnings, then those of the prover and of Hoare logic. A short file skips the first, and a message is sent only if it changes something.
//!
//! The prover *refines* a warning of an uninitialized read or a missing `return`, which becomes a hint if no run gets
//! there. Until it has done so again after an edit, such a warning keeps the appearance that it had.
//!
//! The worker sends them itself while it holds its snapshot. An edit waits for that, so they always come in order.

use ide::annotations::ticks;
use ide::db::Document;
use ide::diagnostics::infeasible_paths::{self, can_be_refined};
use ide::diagnostics::{self, Diagnostic, Severity};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::convert::Snapshot;
use super::shown::SlowResults;
use super::{Server, lsp};
use crate::{frames, platform};

const SHORT_BYTES: usize = 8 << 10;

/// Whether all analyses of the program take too little time for anyone to notice.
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
        let uri = uri.clone();
        platform::spawn(async move {
            let Ok(Some(diagnosed)) = work.await else { return };
            server.with_open(&uri, |open| open.document.free_replaced_results());
            if diagnosed.have_ticks_changed && server.capabilities().hint_refresh {
                let client = server.client.clone();
                platform::spawn(async move { client.inlay_hint_refresh().await });
            }
            if diagnosed.has_work_for_solver {
                server.consult_solver(&uri, diagnosed.version).await;
            }
        });
    }
}

/// What is left to do when one version's diagnostics have been published.
struct Diagnosed {
    version: i32,
    /// The editor has to ask for the ✓ hints again.
    have_ticks_changed: bool,
    has_work_for_solver: bool,
}

fn diagnose(snapshot: &Snapshot) -> Diagnosed {
    let (document, shown) = (&snapshot.document, &snapshot.shown);
    let mut quick = diagnostics::quick(document);
    let has_errors = quick.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    let mut results = shown.lock().clone();
    if has_errors {
        (results.slow, results.from_verdicts) = (Vec::new(), Vec::new());
    }
    let mut publisher = Publisher {
        snapshot,
        quick: Vec::new(),
        sent: None,
    };
    publisher.set_quick(as_last_refined(document, &quick, &results.refinable));

    if !is_short(document) {
        publisher.send(&results);
    }
    results.slow = diagnostics::slow(document);
    publisher.send(&results);
    *shown.lock() = results.clone();

    if quick.iter().any(can_be_refined) {
        infeasible_paths::refine(document, &mut quick);
        if has_errors {
            keep_hints(&mut quick, &results.refinable);
        }
        publisher.set_quick(quick.clone());
    }
    if !has_errors {
        results.refinable.clear();
    }
    // A syntax error can hide a warning for a while, so the old ones are kept until the error is gone.
    results.refinable = quick
        .into_iter()
        .filter(can_be_refined)
        .chain(results.refinable)
        .unique_by(|it| it.range)
        .collect();
    results.from_verdicts = diagnostics::from_verdicts(document, &results.slow);
    publisher.send(&results);
    let ticks = ticks::ticks(document);
    let have_ticks_changed = results.ticks.as_deref().unwrap_or_default() != ticks;
    results.ticks = Some(ticks);
    *shown.lock() = results;
    Diagnosed {
        version: snapshot.version,
        have_ticks_changed,
        has_work_for_solver: !has_errors && document.has_specifications() && document.has_work_for_solver(),
    }
}

/// Gives each refinable warning its appearance from before the edit. For a new one, a short file can afford to find
/// out whether it is a hint.
fn as_last_refined(document: &Document, quick: &[Diagnostic], earlier: &[Diagnostic]) -> Vec<Diagnostic> {
    let earlier: FxHashMap<_, _> = earlier.iter().map(|it| (it.range, it)).collect();
    let mut quick = quick.to_vec();
    for warning in quick
        .iter_mut()
        .filter(|it| can_be_refined(it) && document.settings().refine_warnings != Some(false))
    {
        match earlier.get(&warning.range) {
            Some(old) if old.severity == Severity::Hint || old.message.starts_with(&warning.message) => {
                copy_appearance(warning, old)
            }
            Some(_) => {}
            None if document.text().len() <= SHORT_BYTES && infeasible_paths::depends_on_path(document, warning) => {
                infeasible_paths::soften(document, warning);
            }
            None => {}
        }
    }
    quick
}

/// A half-typed statement can spoil a proof, and a hint should not turn into a warning for that.
fn keep_hints(quick: &mut [Diagnostic], earlier: &[Diagnostic]) {
    let hints: FxHashMap<_, _> = earlier
        .iter()
        .filter(|it| it.severity == Severity::Hint)
        .map(|it| (it.range, it))
        .collect();
    for warning in quick
        .iter_mut()
        .filter(|it| can_be_refined(it) && it.severity != Severity::Hint)
    {
        if let Some(old) = hints.get(&warning.range) {
            copy_appearance(warning, old);
        }
    }
}

fn copy_appearance(warning: &mut Diagnostic, old: &Diagnostic) {
    if old.severity != warning.severity {
        warning.related = old.related.clone();
    }
    (warning.severity, warning.message) = (old.severity, old.message.clone());
}

/// Publishes diagnostics, unless the editor shows the same ones already.
struct Publisher<'a> {
    snapshot: &'a Snapshot,
    quick: Vec<Diagnostic>,
    sent: Option<Vec<Diagnostic>>,
}

impl Publisher<'_> {
    fn set_quick(&mut self, quick: Vec<Diagnostic>) {
        self.quick = diagnostics::grouped(&self.snapshot.document, quick);
    }

    fn send(&mut self, results: &SlowResults) {
        let all = self.quick.iter().chain(&results.slow).chain(&results.from_verdicts);
        let all = all
            .sorted_by(|left, right| diagnostics::order(left, right))
            .collect_vec();
        if self
            .sent
            .as_ref()
            .is_some_and(|sent| sent.iter().map(appearance).eq(all.iter().map(|it| appearance(it))))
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

fn appearance(diagnostic: &Diagnostic) -> impl PartialEq {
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
