//! The last tree, its flat lists and the last statements of each procedure, from which the next ones are made.
//!
//! Salsa does not track these. That is sound because they change only how fast a query runs, never its result.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use semantics::hir::{ProcId, Unresolved};
use syntax::{Flat, Parse};

#[derive(Default)]
pub(super) struct Previous(Mutex<Results>);

#[derive(Clone, Default)]
pub(super) struct Results {
    /// A text and its tree.
    pub parse: Option<(Arc<String>, Arc<Parse>)>,
    pub flat: Option<(Arc<Parse>, Arc<Flat>)>,
    pub unresolved: FxHashMap<ProcId, Arc<Unresolved>>,
    /// To the verification conditions so far. Salsa learns of a solver's replies through an input.
    pub answers: Arc<verifier::Memory>,
}

impl Previous {
    pub fn results(&self) -> MutexGuard<'_, Results> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Forgets the procedures that are gone. Typing a name brings a new one with each letter.
    pub fn keep_only(&self, procedures: impl ExactSizeIterator<Item = ProcId>) {
        let unresolved = &mut self.results().unresolved;
        if unresolved.len() > procedures.len() {
            *unresolved = procedures.filter_map(|id| unresolved.remove_entry(&id)).collect();
        }
    }
}

impl Clone for Previous {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.results().clone()))
    }
}
