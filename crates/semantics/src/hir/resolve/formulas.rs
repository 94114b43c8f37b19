//! Gives their meaning to the parts of a term that read differently in a formula than in code.
//!
//! ```text
//! ensures 0 <= result < old(n)       is       0 <= R and R < (n at the entry),   where R is what is returned
//! ```
//!
//! In code, `result` is a variable, `a < b < c` compares a truth value with `c`, and `old` is a mistake.

use base::collections::{Id, Set};

use super::Resolver;
use super::predefined::RESULT;
use crate::hir::{
    Check, Name, NameError, NameErrorKind, Namespace, OccurrenceId, Operator, Passing, Placement, Precedence, ProcId,
    Statement, StatementId, Symbol, Term, TermId,
};

impl Resolver<'_> {
    /// The specifications must have their places.
    pub(super) fn resolve_formulas(&mut self, checks: &[(StatementId, Check)]) {
        let conditions = checks.iter().map(|(_, check)| check.condition);
        let in_checks: Vec<TermId> = conditions.flat_map(|it| self.resolved.tree.terms.parts(it)).collect();
        self.check_old_values(&in_checks);
        self.resolve_result(checks);
        let tree = &self.resolved.tree;
        let in_definition = tree.definition.map_or_else(Vec::new, |it| tree.terms.parts(it));
        for term in in_checks.into_iter().chain(in_definition) {
            self.split_chain(term);
        }
    }

    fn check_old_values(&mut self, in_checks: &[TermId]) {
        if self.old_values.is_empty() {
            return;
        }
        self.resolved.tree.has_old_values = true;
        let allowed: Set<TermId> = in_checks.iter().copied().collect();
        for term in std::mem::take(&mut self.old_values) {
            if !allowed.contains(term) {
                self.reject(term, "`old` can only stand in a specification or an assertion");
            }
        }
    }

    fn reject(&mut self, term: TermId, message: &str) {
        let error = NameError::new(NameErrorKind::Misplaced, self.written.map.term(term), message);
        self.resolved.bad_calls.insert(term, error);
        self.resolved.tree.terms.terms[term.index()] = Term::Invalid;
    }

    /// `result` stays a variable if the code has one of that name.
    fn resolve_result(&mut self, checks: &[(StatementId, Check)]) {
        if checks.is_empty() {
            return;
        }
        let Some(word) = self.file.names.find_name(RESULT) else {
            return;
        };
        let uses = self.uses_of_result(checks, word);
        let names = self.written.parts.names.iter();
        let everywhere = names.filter(|it| it.key.name == word && it.key.namespace == Namespace::Variable);
        if uses.is_empty() || uses.len() < everywhere.count() {
            return;
        }
        let is_returned = self.returns_one_value();
        for found in uses {
            if !(found.is_in_postcondition && is_returned) && (self.file.is_taken)(word) {
                continue;
            }
            let tree = &mut self.resolved.tree;
            if let Term::Variable(variable) = tree[found.term] {
                tree.variables = tree.variables.difference(&Set::of(variable));
            }
            tree.occurrences[found.occurrence.index()].symbol = Symbol::Predefined;
            if !found.is_in_postcondition || tree.id == ProcId::TOP_LEVEL {
                self.reject(found.term, "`result` can only stand in the postcondition of a function");
            } else if !is_returned {
                self.reject(found.term, "`result` needs a function that returns one value");
            } else {
                tree.terms.terms[found.term.index()] = Term::Result;
            }
        }
        self.check_old_results(checks);
    }

    fn uses_of_result(&self, checks: &[(StatementId, Check)], word: Name) -> Vec<UseOfResult> {
        let mut uses = Vec::new();
        for (_, check) in checks.iter().filter(|(_, check)| check.is_specification()) {
            for term in self.resolved.tree.terms.parts(check.condition) {
                if let Term::Variable(occurrence) = self.written.parts.terms[term.index()]
                    && let key = self.written.name(occurrence).key
                    && (key.name, key.namespace) == (word, Namespace::Variable)
                {
                    uses.push(UseOfResult {
                        term,
                        occurrence,
                        is_in_postcondition: check.placement == Placement::Exit,
                    });
                }
            }
        }
        uses
    }

    fn check_old_results(&mut self, checks: &[(StatementId, Check)]) {
        for (_, check) in checks {
            for term in self.resolved.tree.terms.parts(check.condition) {
                let terms = &self.resolved.tree.terms;
                if matches!(terms[term], Term::Old(_)) && terms.contains(term, &|it| it == Term::Result) {
                    self.reject(term, "`result` has no old value");
                }
            }
        }
    }

    fn returns_one_value(&self) -> bool {
        let tree = &self.resolved.tree;
        let named = tree.parameters.iter().filter(|it| it.passing == Passing::Returned);
        match named.count() {
            0 => tree.id != ProcId::TOP_LEVEL && tree.statements().any(|it| matches!(it, Statement::Return(Some(_)))),
            count => count == 1,
        }
    }

    /// `a < b <= c` becomes `a < b and b <= c`, which share the term `b`.
    fn split_chain(&mut self, term: TermId) {
        let Some((left, operator, right)) = self.written_comparison(term) else {
            return;
        };
        let map = &self.written.map;
        let Some((_, _, middle)) = self.written_comparison(left) else {
            return;
        };
        if map.term(left) != map.term_with_parentheses(left) {
            return;
        }
        if !self.can_be_shared(middle) {
            return self.reject(
                term,
                "the middle of a chain of comparisons cannot read, draw or hold another chain",
            );
        }
        let range = map
            .term_with_parentheses(middle)
            .cover(map.term_with_parentheses(right));
        let link = self.add_term(Term::Binary(middle, operator, right), range);
        self.resolved.tree.terms.terms[term.index()] = Term::Binary(left, Operator::And, link);
    }

    /// It is evaluated twice, so it must give the same both times. Chains in chains would double the work at each level.
    fn can_be_shared(&self, middle: TermId) -> bool {
        let terms = &self.resolved.tree.terms;
        let is_chain =
            |part| self.written_comparison(part).is_some() && matches!(terms[part], Term::Binary(_, Operator::And, _));
        !terms
            .parts(middle)
            .into_iter()
            .any(|part| terms[part].reads_or_draws() || is_chain(part))
    }

    fn written_comparison(&self, term: TermId) -> Option<(TermId, Operator, TermId)> {
        match *self.written.parts.terms.get(term.index())? {
            Term::Binary(left, operator, right) if operator.precedence() == Precedence::Comparison => {
                Some((left, operator, right))
            }
            _ => None,
        }
    }
}

struct UseOfResult {
    term: TermId,
    occurrence: OccurrenceId,
    is_in_postcondition: bool,
}
