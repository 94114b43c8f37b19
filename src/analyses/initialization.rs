//! The two questions behind the warning about uninitialized reads. Reaching definitions answers both,
//! but these need only a set of variables at each point.

use crate::collections::Set;
use crate::dataflow::{Direction, GenKill, May};
use crate::ir::{Action, Call, ProcId, Procedure, Program, Site, Var};

/// The variables `x` whose `(x,?)` reaches a point.
#[derive(Default)]
pub(crate) struct MaybeUnassigned {
    pub inputs: Set<Var>,
}

impl GenKill for MaybeUnassigned {
    type Lattice = May<Var>;

    const DIRECTION: Direction = Direction::Forward;

    fn boundary(&self, program: &Program, procedure: &Procedure) -> Set<Var> {
        match procedure.id() {
            ProcId::TOP_LEVEL => program.globals.difference(&self.inputs),
            _ => Set::default(),
        }
    }

    /// An unreadable statement may well be the assignment, and a warning must not rest on a guess.
    #[inline]
    fn kill(&self, site: Site) -> Set<Var> {
        if let Action::Unreadable { .. } = site.action() { site.may_assign() } else { site.assigns() }
    }

    #[inline]
    fn generate(&self, site: Site) -> impl Iterator<Item = Var> {
        let fresh =
            matches!(site.action(), Action::Entry).then(|| site.body().fresh_locals().iter().collect::<Vec<_>>());
        fresh.into_iter().flatten()
    }

    fn enter(&self, _: Site, _: &Call, before: &Set<Var>) -> Set<Var> {
        before.globals()
    }

    fn combine(&self, site: Site, _: &Call, before: &Set<Var>, callee: Set<Var>) -> Set<Var> {
        before.locals().union(&callee).difference(&site.assigns())
    }

    fn global_part(&self, facts: &Set<Var>) -> Set<Var> {
        facts.globals()
    }

    fn about(&self, variables: &Set<Var>) -> Set<Var> {
        variables.clone()
    }
}

/// The variables that some path to a point assigns.
pub(crate) struct MaybeAssigned;

impl GenKill for MaybeAssigned {
    type Lattice = May<Var>;

    const DIRECTION: Direction = Direction::Forward;

    fn boundary(&self, program: &Program, procedure: &Procedure) -> Set<Var> {
        if procedure.id() == ProcId::TOP_LEVEL { Set::default() } else { program.globals.clone() }
    }

    fn kill(&self, _: Site) -> Set<Var> {
        Set::default()
    }

    fn generate(&self, site: Site) -> impl Iterator<Item = Var> {
        site.action().assigned().chain(site.access().into_iter().flat_map(|access| access.writes.iter()))
    }

    fn enter(&self, _: Site, _: &Call, before: &Set<Var>) -> Set<Var> {
        before.globals()
    }

    fn combine(&self, site: Site, _: &Call, before: &Set<Var>, callee: Set<Var>) -> Set<Var> {
        before.locals().union(&callee).union(&site.may_assign())
    }

    fn global_part(&self, facts: &Set<Var>) -> Set<Var> {
        facts.globals()
    }

    fn about(&self, _: &Set<Var>) -> Set<Var> {
        Set::default()
    }
}
