//! `Document`: the text and the settings of one file, and all that is computed from them. Each step below is a *query*,
//! a function whose result the salsa library caches. After an edit, a query runs again only if what it read has
//! changed.
//!
//! ```text
//! text → syntax tree → tree of statements of each procedure → nodes → CFG → summaries → solution of an analysis
//! ```
//!
//! Every document has a database of its own, so an edit never cancels the work on another, and closing frees it all.

mod findings;
mod induction;
mod previous;
mod program;
mod proofs;
mod resolution;
mod solutions;
mod source;
mod units;
mod verification;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use analysis::analyses::Catalogue;
use analysis::analyses::support::Entry;
use analysis::definitions::library::STANDARD;
use salsa::{Database as _, Setter as _};
use semantics::ir::Names;
use syntax::settings::Settings;

use previous::Previous;
pub(crate) use program::Located;

#[salsa::input(singleton)]
struct Input {
    text: Arc<String>,
    /// Stronger than the file's `while:` comments.
    flags: Settings,
    /// Weaker than them.
    editor_settings: Settings,
    /// The analyses that can be asked for.
    analyses: Catalogue,
    /// It changes when a solver has replied, so that the verification conditions get their verdicts again.
    solver_replies: usize,
}

#[salsa::db]
trait Db: salsa::Database {
    fn names(&self) -> &Arc<Names>;

    fn previous(&self) -> &Previous;
}

/// One file and all that is known about it. A clone is a snapshot, which an edit cancels and then waits for.
#[salsa::db]
#[derive(Clone)]
pub struct Document {
    storage: salsa::Storage<Self>,
    names: Arc<Names>,
    previous: Arc<Previous>,
}

#[salsa::db]
impl salsa::Database for Document {}

#[salsa::db]
impl Db for Document {
    fn names(&self) -> &Arc<Names> {
        &self.names
    }

    fn previous(&self) -> &Previous {
        &self.previous
    }
}

impl Document {
    pub fn new(text: String, flags: Settings, editor_settings: Settings) -> Self {
        let document = Self::without_input(salsa::Storage::default());
        Input::new(&document, text.into(), flags, editor_settings, STANDARD.clone(), 0);
        document
    }

    fn without_input(storage: salsa::Storage<Self>) -> Self {
        Self {
            storage,
            names: Arc::default(),
            previous: Arc::default(),
        }
    }

    /// A new database with this one's editor settings and analyses.
    fn sibling(&self, text: String, flags: Settings) -> Self {
        let document = Self::without_input(salsa::Storage::default());
        Input::new(
            &document,
            text.into(),
            flags,
            self.input().editor_settings(self).clone(),
            self.analyses().clone(),
            0,
        );
        document
    }

    /// A document with the same settings and another text.
    pub fn with_text(&self, text: String) -> Self {
        self.with_flags(text, Settings::default())
    }

    /// A document with another text, and flags that beat this one's.
    pub fn with_flags(&self, text: String, flags: Settings) -> Self {
        let similar = self.sibling(text, flags.or(self.flags().clone()));
        Self {
            names: self.names.clone(),
            previous: Arc::new((*self.previous).clone()),
            ..similar
        }
    }

    /// The same program, for a run that gives these variables a value. That makes a variable of a name such as `input`.
    pub fn with_inputs<'a>(&self, given: impl Iterator<Item = &'a str>) -> Self {
        let declared = self.settings().inputs.iter().flatten().cloned();
        let inputs = Some(declared.chain(given.map(Into::into)).collect());
        self.with_flags(
            self.text().to_owned(),
            Settings {
                inputs,
                ..Settings::default()
            },
        )
    }

    /// Like `set_text`, but in a new database, which has none of the names that typing has left behind.
    pub fn start_afresh(&mut self, text: String) {
        let fresh = self.sibling(text, self.flags().clone());
        fresh.previous.results().parse = self.previous.results().parse.take();
        fresh.previous.results().answers = self.previous.results().answers.clone();
        *self = fresh;
    }

    fn input(&self) -> Input {
        Input::get(self)
    }

    pub fn text(&self) -> &str {
        self.input().text(self)
    }

    pub fn flags(&self) -> &Settings {
        self.input().flags(self)
    }

    pub fn analyses(&self) -> &Catalogue {
        self.input().analyses(self)
    }

    pub fn set_text(&mut self, text: String) {
        self.input().set_text(self).to(text.into());
    }

    pub fn set_editor_settings(&mut self, settings: Settings) {
        self.input().set_editor_settings(self).to(settings);
    }

    /// Sets the analyses that the document has besides the standard ones. A front loads them, as `namings` asks.
    pub fn set_definitions(&mut self, loaded: impl IntoIterator<Item = Entry>) {
        self.input()
            .set_analyses(self)
            .to(analysis::definitions::link(&STANDARD, loaded));
    }

    /// Stops the work on every snapshot, and waits until it has stopped.
    pub fn cancel_work(&mut self) {
        self.trigger_cancellation();
    }

    /// Frees the results that newer ones have replaced, which salsa would leave for the next edit to do. While a snapshot
    /// is at work it does nothing, since it would have to cancel that.
    pub fn free_replaced_results(&mut self) {
        if Arc::strong_count(&self.previous) == 1 {
            self.trigger_lru_eviction();
        }
    }

    /// Runs work that reads this snapshot. It gives `None` if an edit stopped it, if `is_cancelled` was set,
    /// or if it waited for a query that panicked on another thread, which logs the panic.
    pub fn cancellable<T>(&self, is_cancelled: Arc<AtomicBool>, work: impl FnOnce() -> T) -> Option<T> {
        let (snapshot, token) = (self.clone(), self.cancellation_token());
        let _watching = base::cancel::watch(move || {
            if is_cancelled.load(Ordering::Relaxed) {
                // Inside a query salsa has to be the one that unwinds, or others who wait for it would fail too.
                token.cancel();
                salsa::with_attached_database(|db| db.unwind_if_revision_cancelled());
                snapshot.cancellation_token().cancel();
            }
            snapshot.unwind_if_revision_cancelled();
        });
        salsa::Cancelled::catch(std::panic::AssertUnwindSafe(work)).ok()
    }

    /// How many names the document has seen. Typing leaves many behind, and only a new database forgets them.
    pub fn names_seen(&self) -> usize {
        self.names.count()
    }
}

#[cfg(test)]
mod tests;
