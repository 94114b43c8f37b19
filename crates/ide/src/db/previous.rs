//! Keeps results from before the last edit, so that their unchanged parts can be used again: the syntax tree, its lists
//! of tokens and bodies, the statements of each procedure, and the answers to verification conditions.
//!
//! Salsa does not track these. The first three change only how fast a query runs, never its result. When an SMT solver
//! adds answers, salsa is told through an input.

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
