//! Available expressions: `e` is available at a point if every path to it computes `e`,
//! and assigns none of its variables afterwards.
//!
//! ```text
//! kill([x := a]) = {e | x ∈ FV(e)}      gen([x := a]) = {e ∈ AExp(a) | x ∉ FV(e)}      gen([b]) = AExp(b)
//! ```

use std::sync::Arc;

use super::{About, BitVector, Expressions, Scope, Subject, Term, Words};
use crate::collections::Set;
use crate::dataflow::{Direction, GenKill, Must};
use crate::ir::{Call, Procedure, Program, Site, Var};

pub(crate) struct AvailableExpressions {
    program: Arc<Program>,
    expressions: Arc<Expressions>,
}

impl GenKill for AvailableExpressions {
    type Lattice = Must<Term>;

    const DIRECTION: Direction = Direction::Forward;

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
        let killed = self.kill(site);
        self.expressions.evaluated(site).filter(move |&term| !killed.contains(term))
    }

    /// The arguments are computed before the callee starts.
    fn enter(&self, site: Site, _: &Call, before: &Set<Term>) -> Set<Term> {
        before.union(&self.expressions.evaluated(site).collect()).over_globals()
    }

    fn combine(&self, site: Site, call: &Call, before: &Set<Term>, callee: Set<Term>) -> Set<Term> {
        let computed = before.union(&self.expressions.evaluated(site).collect());
        let own = self.expressions.surviving(&self.program, site, call, &computed);
        callee.difference(&self.kill(site)).union(&own)
    }

    fn global_part(&self, facts: &Set<Term>) -> Set<Term> {
        facts.over_globals()
    }

    fn about(&self, variables: &Set<Var>) -> Set<Term> {
        self.expressions.reading(variables)
    }
}

impl BitVector for AvailableExpressions {
    const ABOUT: About =
        About { name: "available-expressions", short: "ae", title: "Available expressions", heading: "available" };
    const WORDS: Words = Words {
        holds: ["is available", "is not available"],
        raised: "loses an operand to an assignment",
        lowered: "is computed",
        meanwhile: "nothing on the way computes it",
        at_boundary: ["has not been computed at the start", "is available at the start"],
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
