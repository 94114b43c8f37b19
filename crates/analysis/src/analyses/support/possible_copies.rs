//! The facts that copy propagation could ever find in a program: the transitive closure of all its copies, including
//! those that pass arguments and results.

use std::sync::OnceLock;

use super::Relation;

use base::collections::Set;
use semantics::ir::{Action, Place, Program, Var};

pub(crate) struct PossibleCopies {
    /// Which variable is ever copied from which, in one step.
    steps: Relation,
    /// The variables that are ever copied.
    pub originals: Set<Var>,
    chains: OnceLock<Relation>,
}

impl PossibleCopies {
    pub fn of(program: &Program) -> Self {
        let mut copies = Self {
            steps: Relation::default(),
            originals: Set::default(),
            chains: OnceLock::new(),
        };
        for site in program.sites() {
            match site.action() {
                &Action::Assign(Place::Variable(target), value) => copies.add(target, site.body()[value].variable()),
                Action::Call(call) => {
                    for argument in &call.arguments {
                        copies.add(argument.parameter, site.body()[argument.value].variable());
                    }
                    for result in &call.results {
                        copies.add(result.target, Some(result.parameter));
                    }
                }
                _ => {}
            }
        }
        copies
    }

    fn add(&mut self, copy: Var, original: Option<Var>) {
        if let Some(original) = original.filter(|&original| original != copy) {
            self.steps.add(copy, &Set::of(original));
        }
        self.originals.extend(original);
    }

    /// Every fact that some chain of copies could establish.
    pub fn all(&self) -> &Relation {
        self.chains.get_or_init(|| {
            let mut chains = self.steps.clone();
            loop {
                let known = chains.clone();
                for (copy, originals) in known.rows() {
                    chains.add(copy, &chains.of_any(originals).difference(&Set::of(copy)));
                }
                if chains == known {
                    return chains;
                }
            }
        })
    }
}
