//! `goto`. A jump forward is like a `break`. A label that a jump leads back to is the head of a loop, and the assertion
//! that it stands before is the invariant, as in Floyd, "Assigning meanings to programs":
//!
//! ```text
//! again: assert i <= n;  if i < n then (i := i + 1; goto again)
//! ```

use rustc_hash::FxHashMap;
use semantics::hir::{CheckKind, LabelRef, Name, OccurrenceId, Placement, Statement, StatementId, Tree};

use super::Translator;
use crate::claims::{ClaimKind, Origin, Source};
use crate::commands::{Command, Invariant, Label};

#[derive(Default)]
pub(super) struct Jumps {
    /// Where the last `goto` to each label is written.
    last: FxHashMap<Name, OccurrenceId>,
    /// The invariant of each label that has been passed and that a jump leads back to.
    heads: FxHashMap<Name, Invariant>,
    /// The loops around each `goto` that has been passed.
    forward: FxHashMap<Name, Vec<Vec<StatementId>>>,
    /// A `goto` leads backward or into a loop.
    pub are_unstructured: bool,
}

impl Jumps {
    pub fn of(tree: &Tree) -> Self {
        let mut jumps = Self::default();
        for statement in tree.statements() {
            if let Statement::Goto(label) = statement {
                jumps.last.insert(label.name, label.occurrence);
            }
        }
        jumps
    }
}

impl Translator<'_> {
    pub(super) fn goto(&mut self, id: StatementId, label: LabelRef) {
        let Some(&invariant) = self.jumps.heads.get(&label.name) else {
            let around = self.loops.clone();
            self.jumps.forward.entry(label.name).or_default().push(around);
            return self.commands.push(Command::Jump(Label::Written(label.name)));
        };
        self.without_variant.push(self.place(Source::Statement(id)));
        self.commands.extend(invariant.obstacle.map(Command::Approximation));
        self.assert(ClaimKind::Preserved, invariant.place.source, invariant.asserted);
        let never = self.formulas().truth(false);
        self.commands.push(Command::Assume(never));
    }

    /// The labels belong to the statement `id`, and stand before `next`.
    pub(super) fn labels(&mut self, id: StatementId, labels: &[LabelRef], next: Option<StatementId>) {
        for label in labels {
            let Some(&last_jump) = self.jumps.last.get(&label.name) else {
                continue;
            };
            self.commands.push(Command::Label(Label::Written(label.name)));
            let from = self.jumps.forward.remove(&label.name).unwrap_or_default();
            self.jumps.are_unstructured |= from.iter().any(|around| !around.starts_with(&self.loops));
            if last_jump > label.occurrence {
                self.head(id, *label, next);
            }
        }
    }

    fn head(&mut self, id: StatementId, label: LabelRef, next: Option<StatementId>) {
        let is_assertion = |&it: &StatementId| match self.tree[it] {
            Statement::Check(check) => {
                check.placement == Placement::InPlace && matches!(check.kind, CheckKind::Assert | CheckKind::Invariant)
            }
            _ => false,
        };
        let assertion = next.filter(is_assertion);
        let invariant = self.invariants(id, assertion.as_slice())[0];
        let origin = Origin::Head {
            statement: id,
            has_invariant: assertion.is_some(),
        };
        self.jumps.heads.insert(label.name, invariant);
        self.jumps.are_unstructured = true;
        self.commands.push(Command::Head(origin, invariant));
    }
}
