//! Very busy expressions: `e` is very busy at a point if every path from there computes `e`
//! before it assigns one of its variables.
//!
//! ```text
//! kill([x := a]) = {e | x ∈ FV(e)}      gen([x := a]) = AExp(a)      gen([b]) = AExp(b)
//! ```

use std::sync::Arc;

use base::collections::Set;
use semantics::ir::{ByScope, Call, Procedure, Program, Site, Var};

use super::support::{BitVector, Expressions, Fact, Scope, Subject, Term};
use crate::dataflow::{Direction, Framework, GenKill, Join};

pub struct VeryBusyExpressions {
    program: Arc<Program>,
    expressions: Arc<Expressions>,
}

impl VeryBusyExpressions {
    pub fn new(subject: &Subject) -> Self {
        Self {
            program: subject.program.clone(),
            expressions: subject.expressions(),
        }
    }
}

impl GenKill for VeryBusyExpressions {
    type Element = Term;

    fn framework(&self) -> Framework {
        Framework {
            direction: Direction::Backward,
            join: Join::Intersection,
        }
    }

    fn least_set(&self, procedure: &Procedure) -> Set<Term> {
        self.expressions.all(procedure.id())
    }

    fn at_boundary(&self, _: &Program, _: &Procedure) -> Set<Term> {
        Set::default()
    }

    fn kill(&self, site: Site) -> Set<Term> {
        self.killable_by(&site.may_assign())
    }

    fn generate(&self, site: Site) -> impl Iterator<Item = Term> {
        self.expressions.evaluated(site)
    }

    /// The results are assigned after the callee ends.
    fn pass_in(&self, site: Site, _: &Call, before: &Set<Term>) -> Set<Term> {
        before.globals().difference(&self.killable_by(&site.assigns()))
    }

    fn pass_back(&self, site: Site, call: &Call, before: &Set<Term>, callee: Set<Term>) -> Set<Term> {
        let may_stop = self.program.footprint(call.callee).may_stop;
        let own = if may_stop {
            Set::default()
        } else {
            self.expressions.surviving(&self.program, site, before)
        };
        callee.union(&own).union(&self.generate(site).collect())
    }

    fn global_part(&self, terms: &Set<Term>) -> Set<Term> {
        terms.globals()
    }

    fn killable_by(&self, variables: &Set<Var>) -> Set<Term> {
        self.expressions.reading(variables)
    }
}

impl BitVector for VeryBusyExpressions {
    fn universe(&self, scope: &Scope) -> Set<Term> {
        self.least_set(scope.procedure)
    }

    fn fact(&self, term: Term, scope: &Scope) -> Option<Fact> {
        self.expressions.formula(term, scope).map(Fact::Expression)
    }
}
