//! Three forward gen/kill analyses for the warning about uninitialized reads. At each point they give the variables
//! that may be unassigned, those that may be assigned, and those that may be unassigned on a path that passes none of
//! some given reads.

use base::collections::Set;
use rustc_hash::FxHashMap;
use semantics::ir::{Action, Block, ByScope, Call, ProcId, Procedure, Program, Site, Var};

use crate::dataflow::{Direction, Framework, GenKill, Join};

const FORWARD_ON_SOME_PATH: Framework = Framework {
    direction: Direction::Forward,
    join: Join::Union,
};

/// The variables `x` whose `(x,?)` reaches a point.
#[derive(Default)]
pub struct MaybeUnassigned {
    pub inputs: Set<Var>,
}

impl GenKill for MaybeUnassigned {
    type Element = Var;

    fn framework(&self) -> Framework {
        FORWARD_ON_SOME_PATH
    }

    fn at_boundary(&self, program: &Program, procedure: &Procedure) -> Set<Var> {
        match procedure.id() {
            ProcId::TOP_LEVEL => program.globals.difference(&self.inputs),
            _ => Set::default(),
        }
    }

    /// An unreadable statement may well be the assignment, and a warning must not rest on a guess.
    #[inline]
    fn kill(&self, site: Site) -> Set<Var> {
        if *site.action() == Action::Unreadable {
            site.may_assign()
        } else {
            site.assigns()
        }
    }

    #[inline]
    fn generate(&self, site: Site) -> impl Iterator<Item = Var> {
        let fresh: Vec<Var> = match site.action() {
            Action::Entry => site.body().fresh_locals().iter().collect(),
            _ => Vec::new(),
        };
        fresh.into_iter()
    }

    fn pass_back(&self, site: Site, _: &Call, before: &Set<Var>, callee: Set<Var>) -> Set<Var> {
        before.locals().union(&callee).difference(&site.assigns())
    }

    fn global_part(&self, variables: &Set<Var>) -> Set<Var> {
        variables.globals()
    }

    fn killable_by(&self, variables: &Set<Var>) -> Set<Var> {
        variables.clone()
    }
}

/// The variables whose `(x,?)` reaches a point on some path that passes none of the given reads.
pub struct UnassignedAndUnread {
    reads: FxHashMap<Block, Set<Var>>,
    variables: Set<Var>,
    unassigned: MaybeUnassigned,
}

impl UnassignedAndUnread {
    pub fn new(reads: &[(Block, Var)]) -> Self {
        let mut by_block: FxHashMap<Block, Set<Var>> = FxHashMap::default();
        for &(block, variable) in reads {
            by_block.entry(block).or_default().insert(variable);
        }
        let variables = reads.iter().map(|&(_, variable)| variable).collect();
        Self {
            reads: by_block,
            variables,
            unassigned: MaybeUnassigned::default(),
        }
    }

    fn read_at(&self, site: Site) -> Set<Var> {
        site.block()
            .and_then(|block| self.reads.get(&block))
            .cloned()
            .unwrap_or_default()
    }
}

impl GenKill for UnassignedAndUnread {
    type Element = Var;

    fn framework(&self) -> Framework {
        FORWARD_ON_SOME_PATH
    }

    fn at_boundary(&self, program: &Program, procedure: &Procedure) -> Set<Var> {
        self.unassigned
            .at_boundary(program, procedure)
            .intersection(&self.variables)
    }

    fn kill(&self, site: Site) -> Set<Var> {
        self.unassigned.kill(site).union(&self.read_at(site))
    }

    fn generate(&self, site: Site) -> impl Iterator<Item = Var> {
        self.unassigned.generate(site)
    }

    fn pass_in(&self, site: Site, _: &Call, before: &Set<Var>) -> Set<Var> {
        before.globals().difference(&self.read_at(site))
    }

    fn pass_back(&self, site: Site, _: &Call, before: &Set<Var>, callee: Set<Var>) -> Set<Var> {
        before.locals().union(&callee).difference(&self.kill(site))
    }

    fn global_part(&self, variables: &Set<Var>) -> Set<Var> {
        variables.globals()
    }

    /// A callee can end any of the facts by a mere read.
    fn killable_by(&self, _: &Set<Var>) -> Set<Var> {
        self.variables.clone()
    }
}

/// The variables that some path to a point assigns.
pub struct MaybeAssigned;

impl GenKill for MaybeAssigned {
    type Element = Var;

    fn framework(&self) -> Framework {
        FORWARD_ON_SOME_PATH
    }

    fn at_boundary(&self, program: &Program, procedure: &Procedure) -> Set<Var> {
        if procedure.id() == ProcId::TOP_LEVEL {
            Set::default()
        } else {
            program.globals.clone()
        }
    }

    fn kill(&self, _: Site) -> Set<Var> {
        Set::default()
    }

    fn generate(&self, site: Site) -> impl Iterator<Item = Var> {
        site.action()
            .assigned()
            .chain(site.access().into_iter().flat_map(|access| access.writes.iter()))
    }

    fn pass_back(&self, site: Site, _: &Call, before: &Set<Var>, callee: Set<Var>) -> Set<Var> {
        before.locals().union(&callee).union(&site.may_assign())
    }

    fn global_part(&self, variables: &Set<Var>) -> Set<Var> {
        variables.globals()
    }

    fn killable_by(&self, _: &Set<Var>) -> Set<Var> {
        Set::default()
    }
}
