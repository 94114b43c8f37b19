//! What a call does to any set of copies, found from a few runs of the callee on made-up sets.
//!
//! A fact `z=x` after a call can only depend on facts `y=x` before it, which have the same original. So the callee is
//! analyzed once with all facts, and once more for each variable `y`, with all facts but those of `y`. A fact holds
//! after a real call if it survives the first run, and also the run of each `y` for which `y=x` is missing.
//!
//! ```text
//! proc f() { z := y }      with all facts: z=x survives      without those of y: it is lost
//! ```
//!
//! One made-up variable stands for all that the callee never mentions, so the sets are only as large as the callee.

use std::sync::{Arc, Mutex, PoisonError};

use base::collections::Set;
use rustc_hash::FxHashMap;
use semantics::ir::{ByScope, Passing, ProcId, Program, Var};

use crate::analyses::support::Relation;

/// The made-up first states of each procedure that has been asked for.
#[derive(Default)]
pub(super) struct AllPieces(Mutex<FxHashMap<ProcId, Arc<Pieces>>>);

impl AllPieces {
    pub fn of(&self, program: &Program, callee: ProcId) -> Arc<Pieces> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let pieces = known
            .entry(callee)
            .or_insert_with(|| Arc::new(Pieces::new(program, callee)));
        pieces.clone()
    }
}

pub(super) struct Pieces {
    /// The variables from outside that the callee, or a procedure that it calls, may read or assign.
    mentioned: Set<Var>,
    /// It stands for every other variable from outside.
    other: Var,
    /// The mentioned globals and the parameters. Each has a piece that lacks its facts.
    copies: Set<Var>,
    /// The state with all facts comes first.
    pub first_states: Vec<Relation>,
}

impl Pieces {
    fn new(program: &Program, callee: ProcId) -> Self {
        let (mut mentioned, mut inside) = (Set::default(), Set::default());
        for procedure in program.calls.reachable_from(callee).into_iter().map(|id| &program[id]) {
            inside = inside
                .union(&procedure.body.variables.locals())
                .union(&procedure.body.temporaries);
            for site in procedure.sites() {
                mentioned = mentioned.union(&site.may_assign());
                mentioned.extend(site.named_reads());
            }
        }
        let (mentioned, other) = (mentioned.difference(&inside), program.names.variable(None, "#other"));
        let copies = mentioned
            .globals()
            .union(&program[callee].body.parameters(Passing::Value));

        let originals = mentioned.union(&Set::of(other));
        let mut all = Relation::default();
        for copy in copies.iter().chain([other]) {
            all.set(copy, originals.difference(&Set::of(copy)));
        }
        let mut first_states = vec![all.clone()];
        for copy in copies.iter() {
            let mut without = all.clone();
            without.set(copy, Set::default());
            first_states.push(without);
        }
        Self {
            mentioned,
            other,
            copies,
            first_states,
        }
    }

    /// The callee's last state for this first one, given its last state for each of `first_states`.
    pub fn assemble(&self, first: &Relation, last_states: &[&Relation]) -> Relation {
        let (with_all, without_each) = (last_states[0], &last_states[1..]);
        // The facts of a variable that the callee does not mention last, unless their original is assigned.
        let mut last = first.clone();
        last.remove_lefts(&self.copies);
        last.remove_rights(&self.mentioned.difference(&with_all.of(self.other)));

        let unmentioned = first.of_any(&self.copies).difference(&self.mentioned);
        let expanded = |originals: &Set<Var>| {
            let mut real = originals.difference(&Set::of(self.other));
            if originals.contains(self.other) {
                real = real.union(&unmentioned);
            }
            real
        };
        for (variable, survivors) in with_all.rows().filter(|&(it, _)| it != self.other) {
            let mut originals = expanded(survivors);
            for (copy, without) in self.copies.iter().zip(without_each) {
                let remaining = without.of(variable);
                if remaining != *survivors {
                    originals = originals.intersection(&expanded(&remaining).union(&first.of(copy)));
                }
            }
            last.set(variable, originals);
        }
        last
    }
}
