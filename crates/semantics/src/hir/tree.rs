//! One procedure, or the top level, as a tree of statements.

use std::ops::{Index, Range, RangeInclusive};
use std::sync::Arc;

use base::collections::{Id, Set};
use rustc_hash::FxHashMap;

use super::build::Parts;
use super::{
    Check, CheckKind, LabelRef, Loop, LoopForm, LoopId, Parameter, Placement, ProcId, ResolvedName, Statement,
    StatementId, Term, TermId, Terms, Var,
};

#[derive(Debug, PartialEq, Eq)]
pub struct Tree {
    pub id: ProcId,
    pub parameters: Vec<Parameter>,
    pub contract: Contract,
    /// Whether it has any check but `assert` and `assume` statements.
    pub has_specifications: bool,
    pub has_old_values: bool,
    /// Whether `if b goto 6` is one block.
    pub(super) joins_conditional_jumps: bool,
    /// The `e` of `fun f(n) = e`. The root returns it.
    pub definition: Option<TermId>,
    /// The `a` and `b` of `program p(a b)`.
    pub inputs: Set<Var>,
    /// The variables and arrays that it declares as `high`.
    pub secrets: Set<Var>,
    pub root: StatementId,
    pub terms: Terms,
    /// The variables that it declares, or that a run of it can come across.
    pub variables: Set<Var>,
    /// In text order.
    pub occurrences: Vec<ResolvedName>,
    /// The variables and arrays that exist only in a part of their procedure, the outer ones first.
    pub inner_variables: Vec<InnerVariable>,
    /// Resolution changes few statements and loops, so the others are shared with the unresolved tree.
    pub(super) written: Arc<Parts>,
    pub(super) changed_statements: FxHashMap<StatementId, Statement>,
    pub(super) changed_loops: FxHashMap<LoopId, Loop>,
    /// The invariants that stand before their loop or at the start of its body.
    pub(super) leading_invariants: Set<StatementId>,
}

/// The specifications that stand before any code, and the postconditions after all code. Each list is in text order.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Contract {
    pub requires: Vec<StatementId>,
    pub ensures: Vec<StatementId>,
    pub variants: Vec<StatementId>,
}

/// A variable or an array that shadows another, or that a `let` or a `for` declares.
#[derive(Debug, PartialEq, Eq)]
pub struct InnerVariable {
    pub variable: Var,
    pub is_array: bool,
    /// The statements after its declaration, up to the end of its scope.
    pub scope: RangeInclusive<StatementId>,
}

impl Tree {
    pub fn statement_count(&self) -> usize {
        self.written.statements.len()
    }

    /// In postorder.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        (0..self.statement_count()).map(|index| &self[StatementId::from_index(index)])
    }

    /// The inner variables and arrays that can be named at a statement, the outer ones first.
    pub fn inner_variables_at(&self, statement: StatementId) -> impl DoubleEndedIterator<Item = &InnerVariable> {
        self.inner_variables
            .iter()
            .filter(move |it| it.scope.contains(&statement))
    }

    /// For a body of a branch, its label if it is only a `goto` that counts as a part of the test's block.
    pub fn joined_jump(&self, mut body: StatementId) -> Option<LabelRef> {
        if !self.joins_conditional_jumps {
            return None;
        }
        loop {
            match &self[body] {
                &Statement::Goto(label) => return Some(label),
                Statement::Group(all) | Statement::Sequence(all) if all.len() == 1 => body = all[0],
                _ => return None,
            }
        }
    }

    /// In text order.
    pub fn checks(&self) -> impl Iterator<Item = (StatementId, Check)> {
        let ids = (0..self.statement_count()).map(StatementId::from_index);
        ids.filter_map(|id| Some((id, self.check(id)?)))
    }

    pub fn check(&self, statement: StatementId) -> Option<Check> {
        match self[statement] {
            Statement::Check(check) => Some(check),
            _ => None,
        }
    }

    /// The occurrences of the names in a statement and in all that is inside it, as indices.
    pub(crate) fn occurrences_in(&self, statement: StatementId) -> Range<usize> {
        self.written.names_in(statement)
    }

    /// Whether an invariant of a `repeat` or a `do` holds where each round starts. Any other holds before each test.
    pub fn holds_at_start_of_round(&self, repetition: LoopId, invariant: StatementId) -> bool {
        matches!(self[repetition].form, LoopForm::TestLast { .. }) && self.leading_invariants.contains(invariant)
    }

    /// Where each specification applies that could also apply somewhere else, in text order.
    pub fn placements(&self) -> impl Iterator<Item = Placement> {
        let can_move = |check: &Check| {
            let has_choice = matches!(check.kind, CheckKind::Invariant | CheckKind::Ensures) || !check.is_block();
            has_choice && check.placement != Placement::LoopHeader
        };
        let checks = self.checks().map(|(_, check)| check);
        checks.filter(can_move).map(|check| check.placement)
    }
}

impl Index<StatementId> for Tree {
    type Output = Statement;

    #[inline]
    fn index(&self, statement: StatementId) -> &Statement {
        self.changed_statements
            .get(&statement)
            .unwrap_or(&self.written.statements[statement.index()])
    }
}

impl Index<LoopId> for Tree {
    type Output = Loop;

    fn index(&self, id: LoopId) -> &Loop {
        self.changed_loops.get(&id).unwrap_or(&self.written.loops[id.index()])
    }
}

impl Index<TermId> for Tree {
    type Output = Term;

    #[inline]
    fn index(&self, term: TermId) -> &Term {
        &self.terms[term]
    }
}
