//! Live variables: `x` is live at a point if some path from there reads `x` before it assigns `x`.
//!
//! ```text
//! kill([x := a]) = {x}      gen([x := a]) = FV(a)      gen([b]) = FV(b)
//! ```

use base::collections::Set;
use semantics::ir::{ByScope, Call, ProcId, Procedure, Program, Site, Var};

use super::support::{BitVector, Fact, Scope, Subject};
use crate::dataflow::{Analysis, Direction, Framework, GenKill, Join};

#[derive(Default)]
pub struct LiveVariables {
    pub live_at_exit: Set<Var>,
}

impl LiveVariables {
    pub fn new(subject: &Subject) -> Self {
        Self {
            live_at_exit: subject.live_at_exit.clone(),
        }
    }
}

impl GenKill for LiveVariables {
    type Element = Var;

    fn framework(&self) -> Framework {
        Framework {
            direction: Direction::Backward,
            join: Join::Union,
        }
    }

    fn at_boundary(&self, program: &Program, procedure: &Procedure) -> Set<Var> {
        match procedure.id() {
            ProcId::TOP_LEVEL => self.live_at_exit.union(&procedure.body.results()),
            _ => program.globals.union(&procedure.body.results()),
        }
    }

    fn set_at_stop(&self, _: &Procedure) -> Set<Var> {
        self.live_at_exit.clone()
    }

    #[inline]
    fn kill(&self, site: Site) -> Set<Var> {
        site.assigns()
    }

    #[inline]
    fn generate(&self, site: Site) -> impl Iterator<Item = Var> {
        site.reads()
    }

    /// A `res` parameter is live at the callee's exit if the variable that receives it is live after the call.
    fn pass_in(&self, _: Site, call: &Call, before: &Set<Var>) -> Set<Var> {
        let (mut live, mut needed) = (before.clone(), Set::default());
        for result in call.results.iter().rev() {
            if live.contains(result.target) {
                needed.insert(result.parameter);
            }
            live.remove(result.target);
        }
        live.globals().union(&needed)
    }

    fn pass_back(&self, site: Site, _: &Call, before: &Set<Var>, callee: Set<Var>) -> Set<Var> {
        let mut live = before.locals();
        self.transfer(site, &mut live);
        live.union(&callee)
    }

    fn global_part(&self, variables: &Set<Var>) -> Set<Var> {
        variables.globals()
    }

    fn killable_by(&self, variables: &Set<Var>) -> Set<Var> {
        variables.clone()
    }
}

impl BitVector for LiveVariables {
    fn universe(&self, scope: &Scope) -> Set<Var> {
        scope.program.variables(scope.procedure.id()).union(&self.live_at_exit)
    }

    fn fact(&self, variable: Var, scope: &Scope) -> Option<Fact> {
        scope.variable(variable).map(Fact::Variable)
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::table;

    #[test]
    fn a_value_that_is_overwritten_is_not_live() {
        assert_eq!(
            table("lv", "x := 1; x := 2; print x"),
            ["1: {} {}", "2: {} {x}", "3: {x} {}"]
        );
    }

    #[test]
    fn what_a_loop_reads_is_live_all_around_it() {
        assert_eq!(
            table("lv", "while x > 0 do x := x - y od; print z"),
            ["1: {x, y, z} {x, y, z}", "2: {x, y, z} {x, y, z}", "3: {z} {}"]
        );
    }

    #[test]
    fn a_simultaneous_assignment_is_one_block_and_braces_are_none() {
        assert_eq!(
            table("lv", "{ z > 0 } x, y := y, x + a; { y > z } print x"),
            ["1: {a, x, y} {x}", "2: {x} {}"]
        );
    }
}
