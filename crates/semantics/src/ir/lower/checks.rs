//! Lowers assertions, assumptions and specifications to `assert` and `assume` nodes, and lists the names that
//! specifications use.
//!
//! Nodes are numbered in text order. So those of an invariant or a postcondition are made where it is written, and get
//! their edges later, from its loop or at the exit.

use base::text::TextRange;

use super::Lowering;
use crate::hir::{Check, CheckKind, Placement, StatementId, Symbol, Term, TermId};
use crate::ir::{Action, ExprId, NodeId, Specification};

impl Lowering<'_> {
    pub(super) fn check(&mut self, check: Check, block: TextRange) {
        if !check.is_block() {
            if check.is_in_braces && check.placement == Placement::InPlace {
                self.pass_braces(self.statement, check);
            }
            return;
        }
        let add_nodes = |lowering: &mut Self| {
            lowering.make_calls(&[check.condition], block);
            let condition = lowering.expression(check.condition);
            let node = lowering.push(action(check, condition), block);
            lowering.list_check(check, node);
        };
        if matches!(check.placement, Placement::InPlace | Placement::Entry) {
            add_nodes(self);
        } else if let Some(nodes) = self.detached(add_nodes) {
            self.checks.insert(self.statement, nodes);
        }
    }

    /// Makes these checks come next. A precondition that serves as an invariant too is checked only at the entry.
    pub(super) fn attach_checks(&mut self, checks: &[StatementId]) {
        for &id in checks {
            if let Some(nodes) = self.checks.remove(&id) {
                self.attach(nodes);
            } else if let Some(check) = self.tree.check(id)
                && check.is_in_braces
                && check.placement != Placement::Entry
            {
                self.pass_braces(id, check);
            }
        }
    }

    pub(super) fn list_check(&mut self, check: Check, node: NodeId) {
        let kind = match (check.kind, check.placement) {
            (CheckKind::Requires, Placement::InPlace) => CheckKind::Assume,
            (CheckKind::Ensures, Placement::InPlace) => CheckKind::Assert,
            (kind, _) => kind,
        };
        let names_result = || self.tree.terms.contains(check.condition, &|it| it == Term::Result);
        self.specifications.list.push(Specification {
            kind,
            node,
            needs_result: kind == CheckKind::Ensures && names_result(),
            condition: check.condition,
        });
    }

    /// The code must have been lowered.
    pub(super) fn finish_specifications(&mut self) {
        let tree = self.tree;
        if !tree.has_specifications && !self.has_formula && !tree.has_old_values && tree.inputs.is_empty() {
            return;
        }
        self.specifications.terms = tree.terms.clone();
        self.list_specified_names();
        for (_, check) in tree.checks().filter(|(_, check)| !check.is_block()) {
            self.note_unseen(check.condition);
            self.report_invalid_parts(check.condition);
        }
        for term in self.specifications.old_terms.clone().iter() {
            if let Term::Variable(variable) | Term::Cell(variable, _) = tree[term] {
                self.specifications.old_variables.insert(variable);
                self.specifications.names.unseen_reads.insert(variable);
                self.specifications.names.inputs.insert(variable);
            }
        }
        self.annotate();
        self.body.specifications = Some(std::mem::take(&mut self.specifications).into());
    }

    fn list_specified_names(&mut self) {
        let (tree, names) = (self.tree, &mut self.specifications.names);
        let mut is_specified = vec![false; tree.occurrences.len()];
        names.inputs = tree.inputs.clone();
        for (id, check) in tree.checks().filter(|(_, check)| check.is_specification()) {
            is_specified[tree.occurrences_in(id)].fill(true);
            let named = tree.terms.free_variables(check.condition);
            names.in_specifications = names.in_specifications.union(&named);
            match (check.kind, check.placement) {
                (CheckKind::Requires, Placement::Entry) => names.inputs = names.inputs.union(&named),
                (_, Placement::Exit) => names.in_postconditions = names.in_postconditions.union(&named),
                _ => {}
            }
        }
        for (occurrence, is_specified) in tree.occurrences.iter().zip(is_specified) {
            if let (Symbol::Variable(variable) | Symbol::Array(variable), false) = (occurrence.symbol, is_specified) {
                names.in_code.insert(variable);
            }
            if let Symbol::Array(array) = occurrence.symbol {
                let arrays = &mut self.specifications.arrays;
                arrays.entry(array).or_insert_with(|| self.names.of(array));
            }
        }
    }

    /// Notes what a term reads and calls, since no node does.
    pub(super) fn note_unseen(&mut self, term: TermId) {
        let (terms, names) = (&self.tree.terms, &mut self.specifications.names);
        names.unseen_reads = names.unseen_reads.union(&terms.free_variables(term));
        for part in terms.parts(term) {
            if let Term::Call(call) = terms[part]
                && !names.unseen_calls.contains(&terms[call].callee)
            {
                names.unseen_calls.push(terms[call].callee);
            }
        }
    }
}

pub(super) fn action(check: Check, condition: ExprId) -> Action {
    match check.kind {
        CheckKind::Assume | CheckKind::Requires => Action::Assume(condition),
        _ => Action::Assert(condition),
    }
}
