//! Available expressions: `e` is available at a point if every path to it computes `e`,
//! and assigns none of its variables afterwards.
//!
//! ```text
//! kill([x := a]) = {e | x ∈ FV(e)}      gen([x := a]) = {e ∈ AExp(a) | x ∉ FV(e)}      gen([b]) = AExp(b)
//! ```

use std::sync::Arc;

use base::collections::Set;
use semantics::ir::{ByScope, Call, Procedure, Program, Site, Var};

use super::support::{BitVector, Expressions, Fact, InternedExpr, Scope, Subject};
use crate::dataflow::{Direction, Framework, GenKill, Join};

pub struct AvailableExpressions {
    program: Arc<Program>,
    expressions: Arc<Expressions>,
}

impl AvailableExpressions {
    pub fn new(subject: &Subject) -> Self {
        Self {
            program: subject.program.clone(),
            expressions: subject.expressions(),
        }
    }
}

impl GenKill for AvailableExpressions {
    type Element = InternedExpr;

    fn framework(&self) -> Framework {
        Framework {
            direction: Direction::Forward,
            join: Join::Intersection,
        }
    }

    fn least_set(&self, procedure: &Procedure) -> Set<InternedExpr> {
        self.expressions.all(procedure.id())
    }

    fn at_boundary(&self, _: &Program, _: &Procedure) -> Set<InternedExpr> {
        Set::default()
    }

    fn kill(&self, site: Site) -> Set<InternedExpr> {
        self.killable_by(&site.may_assign())
    }

    fn generate(&self, site: Site) -> impl Iterator<Item = InternedExpr> {
        let killed = self.kill(site);
        self.expressions
            .evaluated(site)
            .filter(move |&expression| !killed.contains(expression))
    }

    /// The arguments are computed before the callee starts.
    fn pass_in(&self, site: Site, _: &Call, before: &Set<InternedExpr>) -> Set<InternedExpr> {
        before.union(&self.expressions.evaluated(site).collect()).globals()
    }

    fn pass_back(
        &self,
        site: Site,
        _: &Call,
        before: &Set<InternedExpr>,
        callee: Set<InternedExpr>,
    ) -> Set<InternedExpr> {
        let computed = before.union(&self.expressions.evaluated(site).collect());
        callee
            .difference(&self.kill(site))
            .union(&self.expressions.surviving(&self.program, site, &computed))
    }

    fn global_part(&self, expressions: &Set<InternedExpr>) -> Set<InternedExpr> {
        expressions.globals()
    }

    fn killable_by(&self, variables: &Set<Var>) -> Set<InternedExpr> {
        self.expressions.reading(variables)
    }
}

impl BitVector for AvailableExpressions {
    fn universe(&self, scope: &Scope) -> Set<InternedExpr> {
        self.least_set(scope.procedure)
    }

    fn fact(&self, expression: InternedExpr, scope: &Scope) -> Option<Fact> {
        self.expressions.formula(expression, scope).map(Fact::Expression)
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::table;

    #[test]
    fn an_assignment_kills_the_expressions_that_read_its_target() {
        assert_eq!(
            table("ae", "x := a + b; a := a + 1"),
            ["1: {} {a + b}", "2: {a + b} {}"]
        );
    }

    #[test]
    fn an_expression_must_be_computed_on_every_path() {
        assert_eq!(
            table("ae", "if c > 0 then x := a + b else skip fi; skip"),
            ["1: {} {}", "2: {} {a + b}", "3: {} {}", "4: {} {}"]
        );
    }

    #[test]
    fn a_loop_keeps_what_it_does_not_kill() {
        assert_eq!(
            table("ae", "x := a + b; while x > 0 do skip od"),
            ["1: {} {a + b}", "2: {a + b} {a + b}", "3: {a + b} {a + b}"]
        );
    }

    #[test]
    fn a_side_of_a_conditional_may_not_be_computed() {
        assert_eq!(table("ae", "x := a + b > 0 ? a * b : a - b"), ["1: {} {a + b}"]);
    }
}
