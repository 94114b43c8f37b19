//! Live variables: `x` is live at a point if some path from there reads `x` before it assigns `x`.
//!
//! ```text
//! kill([x := a]) = {x}      gen([x := a]) = FV(a)      gen([b]) = FV(b)
//! ```

use super::{About, BitVector, Scope, Subject, Words};
use crate::collections::Set;
use crate::dataflow::{Direction, GenKill, May};
use crate::ir::{Call, Passing, ProcId, Procedure, Program, Site, Var};

#[derive(Default)]
pub(crate) struct LiveVariables {
    pub live_at_exit: Set<Var>,
}

impl GenKill for LiveVariables {
    type Lattice = May<Var>;

    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self, program: &Program, procedure: &Procedure) -> Set<Var> {
        match procedure.id() {
            ProcId::TOP_LEVEL => self.live_at_exit.clone(),
            _ => program.globals.union(&procedure.body.parameters(Passing::Result)),
        }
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
    fn enter(&self, _: Site, call: &Call, before: &Set<Var>) -> Set<Var> {
        let (mut live, mut needed) = (before.clone(), Set::default());
        for &(parameter, target) in call.results.iter().rev() {
            needed.extend(live.contains(target).then_some(parameter));
            live.remove(target);
        }
        live.globals().union(&needed)
    }

    fn combine(&self, site: Site, _: &Call, before: &Set<Var>, callee: Set<Var>) -> Set<Var> {
        let mut live = before.locals();
        self.apply(site, &mut live);
        live.union(&callee)
    }

    fn global_part(&self, facts: &Set<Var>) -> Set<Var> {
        facts.globals()
    }

    fn about(&self, variables: &Set<Var>) -> Set<Var> {
        variables.clone()
    }
}

impl BitVector for LiveVariables {
    const ABOUT: About = About { name: "live-variables", short: "lv", title: "Live variables", heading: "live" };
    const WORDS: Words = Words {
        holds: ["is live", "is not live"],
        raised: "is read",
        lowered: "is assigned before any read",
        meanwhile: "nothing on the way assigns it",
        at_boundary: ["is live at the exit", "is not needed at the exit"],
    };

    fn new(subject: &Subject) -> Self {
        Self { live_at_exit: subject.live_at_exit.clone() }
    }

    fn universe(&self, program: &Program, procedure: &Procedure) -> Set<Var> {
        program.variables(procedure.id()).union(&self.live_at_exit)
    }

    fn show(&self, variable: Var, scope: &Scope) -> Option<String> {
        scope.name(variable).map(String::from)
    }
}
