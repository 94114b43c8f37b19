//! A reference parameter becomes a pointer, so every analysis of pointers knows that it is another name for a variable.
//!
//! ```text
//! proc bump(var a) { a := a + 1 }        ⇒        proc bump(a) { *a := *a + 1 }
//! bump(x)                                         bump(&x)
//! ```
//!
//! An argument that is no variable stays as it is here. Lowering puts its value into a temporary, and passes that.

use base::collections::{Id, Set};
use base::text::TextRange;

use super::Resolver;
use crate::hir::{NameError, NameErrorKind, Statement, Term, TermId, Var};

impl Resolver<'_> {
    pub(super) fn resolve_references(&mut self) {
        let tree = &self.resolved.tree;
        let references: Set<Var> = tree
            .parameters
            .iter()
            .filter(|it| it.is_reference)
            .map(|it| it.variable)
            .collect();
        if !references.is_empty() {
            self.follow_pointers(&references);
        }
        for call in 0..self.resolved.tree.terms.calls.len() {
            for position in 0..self.resolved.tree.terms.calls[call].arguments.len() {
                let argument = self.resolved.tree.terms.calls[call].arguments[position];
                if argument.parameter.is_reference {
                    self.resolved.tree.terms.calls[call].arguments[position].is_address =
                        self.take_address(argument.value);
                }
            }
        }
    }

    fn follow_pointers(&mut self, references: &Set<Var>) {
        for id in (0..self.written.parts.terms.len()).map(TermId::from_index) {
            self.resolved.tree.terms.terms[id.index()] = match self.resolved.tree[id] {
                Term::Variable(it) if references.contains(it) => {
                    // The pointer has no text of its own, so no edit replaces it.
                    Term::Load(self.add_term(Term::Variable(it), TextRange::empty(self.written.map.term(id).start())))
                }
                Term::Address(it) if references.contains(it) => Term::Variable(it),
                other => other,
            };
        }
        let tree = &self.resolved.tree;
        let results = tree
            .terms
            .calls
            .iter()
            .flat_map(|it| &it.arguments)
            .filter(|it| it.parameter.passing != crate::hir::Passing::Value);
        let targets = tree.statements().flat_map(|it| {
            if let Statement::Call { targets, .. } = it {
                &targets[..]
            } else {
                &[]
            }
        });
        let counters = self
            .written
            .parts
            .loops
            .iter()
            .filter_map(|it| Some(it.form.counting()?.counter));
        for term in results
            .map(|it| it.value)
            .chain(targets.copied())
            .chain(counters)
            .filter(|&it| matches!(tree[it], Term::Load(_)))
        {
            let message = "a reference parameter is not supported as a counter or as a result of a call; use a local, and assign that to it";
            self.resolved.errors.push(NameError::new(
                NameErrorKind::Unsupported,
                self.written.map.term(term),
                message,
            ));
        }
    }

    /// Tells whether the argument has an address.
    fn take_address(&mut self, argument: TermId) -> bool {
        let tree = &mut self.resolved.tree;
        tree.terms.terms[argument.index()] = match tree[argument] {
            Term::Variable(variable) => Term::Address(variable),
            Term::Load(pointer) => tree[pointer],
            Term::Cell(..) => {
                let message = "a cell as the argument of a reference parameter is not supported; pass a variable, and assign that to the cell";
                self.resolved.errors.push(NameError::new(
                    NameErrorKind::Unsupported,
                    self.written.map.term(argument),
                    message,
                ));
                return false;
            }
            _ => return false,
        };
        true
    }
}
