//! Reaching definitions: `(x,ℓ)` reaches a point if on some path to it, `ℓ` is the last block to assign `x`.
//! `(x,?)` reaches it if some path does not assign `x` at all.
//!
//! ```text
//! kill([x := a]ℓ) = {(x,?)} ∪ {(x,ℓ') | ℓ' assigns x}      gen([x := a]ℓ) = {(x,ℓ)}
//! ```

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{About, BitVector, Scope, Subject, Words};
use crate::collections::{Id, Set, id};
use crate::dataflow::{Direction, GenKill, May};
use crate::ir::{Action, Call, Footprint, Point, ProcId, Procedure, Program, Site, Var};

id!(DefinitionId);

/// A variable and the block that assigns it. `None` is the `?`.
type Origin = (Var, Option<Point>);

pub(crate) struct ReachingDefinitions {
    program: Arc<Program>,
    /// Sorted by variable, which puts the globals first and keeps each kill set together.
    definitions: Vec<Origin>,
    ids: FxHashMap<Origin, DefinitionId>,
    by_variable: FxHashMap<Var, Set<DefinitionId>>,
    of_globals: Set<DefinitionId>,
}

impl GenKill for ReachingDefinitions {
    type Lattice = May<DefinitionId>;

    const DIRECTION: Direction = Direction::Forward;

    fn boundary(&self, program: &Program, procedure: &Procedure) -> Set<DefinitionId> {
        match procedure.id() {
            ProcId::TOP_LEVEL => program.globals.iter().filter_map(|global| self.id((global, None))).collect(),
            _ => Set::default(),
        }
    }

    fn kill(&self, site: Site) -> Set<DefinitionId> {
        self.about(&site.assigns())
    }

    fn generate(&self, site: Site) -> impl Iterator<Item = DefinitionId> {
        let mut generated = SmallVec::<[DefinitionId; 4]>::new();
        let (variables, point) = match site.action() {
            Action::Entry => (site.body().fresh_locals(), None),
            Action::Call(call) => {
                generated.extend(self.stores_by(call, site));
                (site.assigns(), Some(site.point()))
            }
            _ => (site.may_assign(), Some(site.point())),
        };
        variables.for_each(|variable| generated.extend(self.id((variable, point))));
        generated.into_iter()
    }

    fn enter(&self, site: Site, call: &Call, before: &Set<DefinitionId>) -> Set<DefinitionId> {
        let parameters = call.arguments.iter().filter_map(|&(parameter, _)| self.id((parameter, Some(site.point()))));
        self.global_part(before).union(&parameters.collect())
    }

    fn combine(
        &self,
        site: Site,
        _: &Call,
        before: &Set<DefinitionId>,
        callee: Set<DefinitionId>,
    ) -> Set<DefinitionId> {
        let mut reaching = before.difference(&self.of_globals).union(&callee);
        self.apply(site, &mut reaching);
        reaching
    }

    fn global_part(&self, facts: &Set<DefinitionId>) -> Set<DefinitionId> {
        facts.intersection(&self.of_globals)
    }

    fn about(&self, variables: &Set<Var>) -> Set<DefinitionId> {
        variables.union_of(|variable| self.by_variable.get(&variable))
    }

    fn may_generate_globals(&self, footprint: &Footprint) -> bool {
        !footprint.assigns.is_empty()
    }
}

impl ReachingDefinitions {
    fn id(&self, origin: Origin) -> Option<DefinitionId> {
        self.ids.get(&origin).copied()
    }

    /// The blocks among `reaching` that assign the variable.
    pub fn origins(&self, reaching: &May<DefinitionId>, variable: Var) -> Vec<Option<Point>> {
        let definitions = reaching.0.intersection(&self.about(&Set::of(variable)));
        definitions.iter().map(|definition| self.definitions[definition.index()].1).collect()
    }

    /// The stores by which a callee may assign the caller's locals through pointers.
    fn stores_by(&self, call: &Call, site: Site) -> impl Iterator<Item = DefinitionId> {
        let candidates = self.about(&site.hidden_writes().difference(&site.assigns()));
        let callees =
            if candidates.is_empty() { Default::default() } else { self.program.calls.reachable_from(call.callee) };
        let is_store = |definition: &DefinitionId| match self.definitions[definition.index()] {
            (variable, Some(point)) if callees.contains(&point.procedure) => {
                self.program.site(point).access().is_some_and(|access| access.targets.contains(variable))
            }
            _ => false,
        };
        candidates.iter().filter(is_store).collect_vec().into_iter()
    }
}

impl BitVector for ReachingDefinitions {
    const ABOUT: About =
        About { name: "reaching-definitions", short: "rd", title: "Reaching definitions", heading: "reaching" };
    const WORDS: Words = Words {
        holds: ["reaches the point", "does not reach the point"],
        raised: "is made",
        lowered: "is killed by an assignment",
        meanwhile: "nothing on the way assigns the variable",
        at_boundary: ["holds at the start", "has not been made at the start"],
    };

    fn new(subject: &Subject) -> Self {
        let program = subject.program.clone();
        let mut definitions: Vec<Origin> = program.globals.iter().map(|global| (global, None)).collect();
        for procedure in &program.procedures {
            definitions.extend(procedure.body.fresh_locals().iter().map(|local| (local, None)));
        }
        for site in program.sites() {
            let parameters = site.action().call().into_iter().flat_map(|call| call.arguments.iter().map(|it| it.0));
            let stored = site.access().into_iter().flat_map(|access| access.targets.iter());
            definitions
                .extend(site.action().assigned().chain(parameters).chain(stored).map(|it| (it, Some(site.point()))));
        }
        definitions.sort_unstable();
        definitions.dedup();
        let by_variable = (0..definitions.len()).chunk_by(|&index| definitions[index].0);
        let by_variable = by_variable.into_iter().map(|(it, ids)| (it, ids.map(Id::from_index).collect())).collect();
        let of_globals = (0..definitions.partition_point(|it| it.0.is_global())).map(Id::from_index).collect();
        let ids = definitions.iter().enumerate().map(|(index, &origin)| (origin, Id::from_index(index))).collect();
        Self { program, definitions, ids, by_variable, of_globals }
    }

    fn universe(&self, program: &Program, procedure: &Procedure) -> Set<DefinitionId> {
        self.about(&program.variables(procedure.id()))
    }

    fn show(&self, definition: DefinitionId, scope: &Scope) -> Option<String> {
        let (variable, point) = self.definitions[definition.index()];
        let label = point.map_or_else(|| "?".to_owned(), |point| scope.label(point));
        Some(format!("({},{label})", scope.name(variable)?))
    }
}
