//! Strongly live variables: like live variables, but an assignment reads its operands only if it matters, because its
//! target is strongly live or because it may fail. A `return` always matters.
//!
//! ```text
//! f([x := a])(L) = (L \ {x}) ∪ FV(a)   if x ∈ L
//!                  L                   otherwise
//! ```

use base::collections::Set;
use semantics::ir::{Action, Block, ByScope, Call, Place, Procedure, Program, Site, Var};

use super::LiveVariables;
use super::support::{Explainable, Fact, Rule, Scope, Shape, Subject};
use crate::dataflow::{Analysis, Direction};

pub struct StronglyLiveVariables {
    plain: LiveVariables,
    /// An argument is read even if its parameter is not needed.
    counts_arguments: bool,
    /// An assignment to one of these always matters.
    always_needed: Set<Var>,
}

impl StronglyLiveVariables {
    pub fn new(subject: &Subject) -> Self {
        Self {
            plain: LiveVariables::new(subject),
            counts_arguments: false,
            always_needed: Set::default(),
        }
    }

    /// For an edit, which has to keep what calls evaluate and what specifications read.
    pub fn for_removal(program: &Program, live_at_exit: Set<Var>) -> Self {
        Self {
            plain: LiveVariables { live_at_exit },
            counts_arguments: true,
            always_needed: program.specified.unseen_reads.clone(),
        }
    }
}

/// The target of an assignment whose operands count only if that target does. A `return`, and a block with a
/// call in it, need their operands anyway.
fn conditional_target(site: Site) -> Option<Var> {
    let Action::Assign(Place::Variable(target), value) = *site.action() else {
        return None;
    };
    let is_plain = site.starts_block() && !site.body().is_temporary(target);
    (is_plain && !site.procedure.may_fail(value)).then_some(target)
}

impl Analysis for StronglyLiveVariables {
    type State = Set<Var>;

    fn direction(&self) -> Direction {
        Direction::Backward
    }

    fn bottom(&self, _: &Procedure) -> Set<Var> {
        Set::default()
    }

    fn join(&self, left: &Set<Var>, right: &Set<Var>) -> Set<Var> {
        left.union(right)
    }

    fn boundary(&self, program: &Program, procedure: &Procedure) -> Set<Var> {
        self.plain.boundary(program, procedure)
    }

    fn at_stop(&self, procedure: &Procedure) -> Set<Var> {
        self.plain.at_stop(procedure)
    }

    fn transfer(&self, site: Site, live: &mut Set<Var>) {
        let is_needed = |target| live.contains(target) || self.always_needed.contains(target);
        if site.action().assigned().any(is_needed) || conditional_target(site).is_none() {
            self.plain.transfer(site, live);
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &Set<Var>) -> Set<Var> {
        self.plain.enter(site, call, before)
    }

    /// An argument counts as an assignment to its parameter.
    fn combine(&self, site: Site, call: &Call, before: &Set<Var>, callee: &Set<Var>) -> Set<Var> {
        let mut live = before.locals().difference(&site.assigns()).union(&callee.globals());
        for argument in &call.arguments {
            if self.counts_arguments || callee.contains(argument.parameter) || site.procedure.may_fail(argument.value) {
                live.extend(site.body().variables_in(site.body().parts(argument.value)));
            }
        }
        live.union(&site.hidden_reads())
    }

    fn split(&self, callee: &Procedure, state: &Set<Var>) -> Option<Vec<Set<Var>>> {
        self.plain.split(callee, state)
    }
}

impl Explainable for StronglyLiveVariables {
    fn facts(&self, state: &Set<Var>, scope: &Scope) -> Vec<Fact> {
        self.plain.facts(state, scope)
    }

    fn shape(&self, scope: &Scope) -> Shape {
        self.plain.shape(scope)
    }

    fn rule(&self, block: Block, scope: &Scope) -> Rule {
        match conditional_target(scope.program.site(block)) {
            Some(target) => Rule::IfNeeded(scope.qualified(target), self.plain.rule(block, scope).into()),
            None => self.plain.rule(block, scope),
        }
    }

    fn atom(&self, fact: &Fact, scope: &Scope) -> Option<Set<Var>> {
        self.plain.atom(fact, scope)
    }

    fn atoms(&self, procedure: &Procedure, state: &Set<Var>) -> Vec<Set<Var>> {
        self.plain.atoms(procedure, state)
    }
}
