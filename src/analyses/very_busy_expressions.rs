//! Very busy expressions: `e` is very busy at a point if every path from there computes `e`
//! before it assigns one of its variables.
//!
//! ```text
//! kill([x := a]) = {e | x ∈ FV(e)}      gen([x := a]) = AExp(a)      gen([b]) = AExp(b)
//! ```

use std::sync::Arc;

use super::{About, BitVector, Expressions, Scope, Subject, Term, Words};
use crate::collections::Set;
use crate::dataflow::{Direction, GenKill, Must};
use crate::ir::{Call, Procedure, Program, Site, Var};

pub(crate) struct VeryBusyExpressions {
    program: Arc<Program>,
    expressions: Arc<Expressions>,
}

impl GenKill for VeryBusyExpressions {
    type Lattice = Must<Term>;

    const DIRECTION: Direction = Direction::Backward;

    fn bottom(&self, procedure: &Procedure) -> Set<Term> {
        self.expressions.all(procedure.id())
    }

    fn boundary(&self, _: &Program, _: &Procedure) -> Set<Term> {
        Set::default()
    }

    fn kill(&self, site: Site) -> Set<Term> {
        self.about(&site.may_assign())
    }

    fn generate(&self, site: Site) -> impl Iterator<Item = Term> {
        self.expressions.evaluated(site)
    }

    /// The results are assigned after the callee ends.
    fn enter(&self, site: Site, _: &Call, before: &Set<Term>) -> Set<Term> {
        before.over_globals().difference(&self.about(&site.assigns()))
    }

    fn combine(&self, site: Site, call: &Call, before: &Set<Term>, callee: Set<Term>) -> Set<Term> {
        let own = self.expressions.surviving(&self.program, site, call, before);
        callee.union(&own).union(&self.generate(site).collect())
    }

    fn global_part(&self, facts: &Set<Term>) -> Set<Term> {
        facts.over_globals()
    }

    fn about(&self, variables: &Set<Var>) -> Set<Term> {
        self.expressions.reading(variables)
    }
}

impl BitVector for VeryBusyExpressions {
    const ABOUT: About =
        About { name: "very-busy-expressions", short: "vb", title: "Very busy expressions", heading: "very busy" };
    const WORDS: Words = Words {
        holds: ["is very busy", "is not very busy"],
        raised: "loses an operand to an assignment",
        lowered: "is computed",
        meanwhile: "nothing on the way computes it",
        at_boundary: ["is not needed at the exit", "is very busy at the exit"],
    };

    fn new(subject: &Subject) -> Self {
        Self { program: subject.program.clone(), expressions: subject.expressions() }
    }

    fn universe(&self, _: &Program, procedure: &Procedure) -> Set<Term> {
        self.expressions.all(procedure.id())
    }

    fn show(&self, term: Term, scope: &Scope) -> Option<String> {
        self.expressions.show(term, scope)
    }
}
