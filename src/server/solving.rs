//! Lets an SMT solver decide the verification conditions that are still unknown when all diagnostics have been sent.
//! An edit cancels it, like any other work.

use std::time::Duration;

use super::{Server, lsp};
use crate::platform;

/// While the user is typing, a solver would only take the processor from the editor.
const PAUSE: Duration = Duration::from_millis(150);

impl Server {
    pub(super) async fn consult_solver(&self, uri: &lsp::Uri, version: i32) {
        let is_current = || self.with_open(uri, |open| open.version) == Some(version);
        platform::sleep(PAUSE).await;
        if !is_current() {
            return;
        }
        let has_news = self.read(uri, |snapshot| {
            let solver = platform::solver(snapshot.document.settings().smt);
            Ok(solver.map(|solver| snapshot.document.consult(&*solver)))
        });
        if has_news.await == Ok(Some(true)) && is_current() {
            self.change(uri, |open| open.document.accept_replies());
            self.refresh_views();
        }
    }
}
