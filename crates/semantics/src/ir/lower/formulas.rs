//! The terms that become no ordinary expression. The interpreter evaluates them as they are, and to an analysis each
//! is an unknown value that reads its free variables.
//!
//! ```text
//! inv i <= n and (forall j. 0 <= j < i => A[j] < m)       is       assert i <= n and F(i, m)
//! ```

use base::collections::Set;
use base::text::TextRange;

use super::Lowering;
use crate::hir::{Operator, Passing, Placement, Role, Symbol, Term, TermId, Tree, Var};
use crate::ir::{Expr, ExprId};

/// The terms in `old(…)`, and in a postcondition the value parameters that the body may change.
pub(super) fn old_terms(tree: &Tree) -> Set<TermId> {
    let mut old = Set::default();
    if !tree.has_specifications && !tree.has_old_values {
        return old;
    }
    let changed = changed_parameters(tree);
    for (_, check) in tree.checks() {
        // Going from the outside in, the operands of an old term are old.
        for term in tree.terms.parts(check.condition).into_iter().rev() {
            if matches!(tree[term], Term::Old(_)) || old.contains(term) {
                old.extend(tree.terms.operands(term));
            } else if let Term::Variable(variable) = tree[term]
                && check.placement == Placement::Exit
                && changed.contains(variable)
            {
                old.insert(term);
            }
        }
    }
    old
}

fn changed_parameters(tree: &Tree) -> Set<Var> {
    let mut changed = Set::default();
    for occurrence in &tree.occurrences {
        if let (Symbol::Variable(variable), Role::Write | Role::Mention) = (occurrence.symbol, occurrence.role) {
            changed.insert(variable);
        }
    }
    let passed = tree.parameters.iter().filter(|it| it.passing == Passing::Value);
    passed
        .map(|it| it.variable)
        .filter(|&it| changed.contains(it))
        .collect()
}

impl Lowering<'_> {
    #[inline]
    pub(super) fn is_old(&self, term: TermId) -> bool {
        let old_terms = &self.specifications.old_terms;
        !old_terms.is_empty() && old_terms.contains(term)
    }

    /// In braces, that is also whatever could fail or have an effect, since the run must go on as without it.
    #[inline]
    pub(super) fn is_formula(&self, term: TermId) -> bool {
        match self.tree[term] {
            Term::Variable(_) | Term::Number(_) => false,
            Term::Quantified(..) => true,
            Term::Cell(..) => self.is_old(term),
            // No analysis knows where an old pointer leads.
            Term::Call(_) | Term::Load(_) | Term::Address(_) => self.is_in_braces || self.has_old_part(term),
            Term::Binary(_, Operator::Divide | Operator::Remainder | Operator::Power, right) if self.is_in_braces => {
                !matches!(self.tree[right], Term::Number(number) if self.tree.terms[number].bits() > 0)
            }
            other => self.is_in_braces && (other == Term::Invalid || other.reads_or_draws()),
        }
    }

    fn has_old_part(&self, term: TermId) -> bool {
        !self.specifications.old_terms.is_empty() && self.tree.terms.parts(term).iter().any(|&it| self.is_old(it))
    }

    pub(super) fn formula(&mut self, term: TermId) -> ExprId {
        self.has_formula = true;
        if !self.is_in_braces {
            self.note_unseen(term);
            self.block.has_mistake |= self.report_invalid_parts(term);
        }
        let (free, mut reads) = (self.tree.terms.free_variables(term), 0);
        for part in self.tree.terms.parts(term) {
            if let Term::Variable(variable) = self.tree[part]
                && free.contains(variable)
                && !self.is_old(part)
            {
                // With an empty range, no edit replaces the name, which a quantifier could capture.
                let place = TextRange::empty(self.resolved.map.term(part).start());
                self.push_expr(Expr::Variable(variable), place);
                reads += 1;
            }
        }
        self.push_expr(Expr::Formula { term, reads }, self.resolved.map.term(term))
    }

    /// Tells whether the term has a mistake in it.
    pub(super) fn report_invalid_parts(&mut self, term: TermId) -> bool {
        let mut parts = self.tree.terms.parts(term);
        parts.retain(|&it| self.tree[it] == Term::Invalid);
        let errors = parts.iter().filter_map(|it| self.resolved.bad_calls.get(it));
        self.map.errors.extend(errors.cloned());
        !parts.is_empty()
    }
}
