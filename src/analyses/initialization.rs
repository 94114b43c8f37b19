//! The questions behind the warning about uninitialized reads. Each needs only a set of variables at each point.

use rustc_hash::FxHashMap;

use crate::collections::Set;
use crate::dataflow::{Direction, GenKill, May};
use crate::ir::{Action, Call, Point, ProcId, Procedure, Program, Site, Var};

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

/// The variables whose `(x,?)` reaches a point on some path that passes none of the given reads.
pub(crate) struct UnassignedAndUnread {
    reads: FxHashMap<Point, Set<Var>>,
    variables: Set<Var>,
    unassigned: MaybeUnassigned,
}

impl UnassignedAndUnread {
    pub fn new(reads: &[(Point, Var)]) -> Self {
        let mut by_point: FxHashMap<Point, Set<Var>> = FxHashMap::default();
        for &(point, variable) in reads {
            by_point.entry(point).or_default().insert(variable);
        }
        let variables = reads.iter().map(|&(_, variable)| variable).collect();
        Self { reads: by_point, variables, unassigned: MaybeUnassigned::default() }
    }

    pub fn has_read_at(&self, point: Point) -> bool {
        self.reads.contains_key(&point)
    }

    fn read_at(&self, site: Site) -> Set<Var> {
        self.reads.get(&site.point()).cloned().unwrap_or_default()
    }
}

impl GenKill for UnassignedAndUnread {
    type Lattice = May<Var>;

    const DIRECTION: Direction = Direction::Forward;

    fn boundary(&self, program: &Program, procedure: &Procedure) -> Set<Var> {
        self.unassigned.boundary(program, procedure).intersection(&self.variables)
    }

    fn kill(&self, site: Site) -> Set<Var> {
        self.unassigned.kill(site).union(&self.read_at(site))
    }

    fn generate(&self, site: Site) -> impl Iterator<Item = Var> {
        self.unassigned.generate(site)
    }

    fn enter(&self, site: Site, _: &Call, before: &Set<Var>) -> Set<Var> {
        before.globals().difference(&self.read_at(site))
    }

    fn combine(&self, site: Site, _: &Call, before: &Set<Var>, callee: Set<Var>) -> Set<Var> {
        before.locals().union(&callee).difference(&self.kill(site))
    }

    fn global_part(&self, facts: &Set<Var>) -> Set<Var> {
        facts.globals()
    }

    /// A callee can end any of the facts by a mere read.
    fn about(&self, _: &Set<Var>) -> Set<Var> {
        self.variables.clone()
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
