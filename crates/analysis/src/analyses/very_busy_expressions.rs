//! Very busy expressions: `e` is very busy at a point if every path from there computes `e`
//! before it assigns one of its variables.
//!
//! ```text
//! kill([x := a]) = {e | x ∈ FV(e)}      gen([x := a]) = AExp(a)      gen([b]) = AExp(b)
//! ```

use std::sync::Arc;

use base::collections::Set;
use semantics::ir::{ByScope, Call, Procedure, Program, Site, Var};

use super::support::{BitVector, Expressions, Fact, InternedExpr, Scope, Subject};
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
    type Element = InternedExpr;

    fn framework(&self) -> Framework {
        Framework {
            direction: Direction::Backward,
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
        self.expressions.evaluated(site)
    }

    /// The results are assigned after the callee ends.
    fn pass_in(&self, site: Site, _: &Call, before: &Set<InternedExpr>) -> Set<InternedExpr> {
        before.globals().difference(&self.killable_by(&site.assigns()))
    }

    fn pass_back(
        &self,
        site: Site,
        call: &Call,
        before: &Set<InternedExpr>,
        callee: Set<InternedExpr>,
    ) -> Set<InternedExpr> {
        let may_stop = self.program.footprint(call.callee).may_stop;
        let own = if may_stop {
            Set::default()
        } else {
            self.expressions.surviving(&self.program, site, before)
        };
        callee.union(&own).union(&self.generate(site).collect())
    }

    fn global_part(&self, expressions: &Set<InternedExpr>) -> Set<InternedExpr> {
        expressions.globals()
    }

    fn killable_by(&self, variables: &Set<Var>) -> Set<InternedExpr> {
        self.expressions.reading(variables)
    }
}

impl BitVector for VeryBusyExpressions {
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
    fn an_expression_is_very_busy_if_both_branches_compute_it() {
        assert_eq!(
            table("vb", "if c > 0 then x := a + b else y := a + b; z := a * b fi"),
            [
                "1: {a + b} {a + b}",
                "2: {a + b} {}",
                "3: {a * b, a + b} {a * b}",
                "4: {a * b} {}"
            ]
        );
    }

    #[test]
    fn an_assignment_computes_its_value_before_it_kills() {
        assert_eq!(
            table("vb", "a := a + 1; x := a * b"),
            ["1: {a + 1} {a * b}", "2: {a * b} {}"]
        );
    }
}
