//! A solved analysis, and the face that it shows to code that does not know its type.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::definition::{GenAndKill, Solving};
use super::lessons::Lessons;
use super::scope::in_reading_order;
use super::{About, Definition, Facts, Scope, Subject};
use crate::collections::Id;
use crate::dataflow::contexts::{self, Sensitivity};
use crate::dataflow::{ContextName, Direction, Lattice, Results, Sides};
use crate::ir::{NodeId, ProcId, Site};

/// One of the analyses, as a value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kind {
    pub about: &'static About,
    pub direction: Direction,
    solve: fn(Arc<Subject>) -> Arc<dyn Report>,
}

impl Kind {
    pub const fn of<A: Definition>() -> Self {
        Self { about: &A::ABOUT, direction: A::DIRECTION, solve: |subject| Arc::new(Solved::<A>::new(subject)) }
    }

    pub fn solve(self, subject: Arc<Subject>) -> Arc<dyn Report> {
        (self.solve)(subject)
    }
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        self.about.name == other.about.name
    }
}

impl Eq for Kind {}

impl Hash for Kind {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.about.name.hash(state);
    }
}

pub(crate) struct Solved<A: Definition> {
    pub analysis: A,
    pub subject: Arc<Subject>,
    pub results: Results<A::State>,
    pub(super) summaries: Option<Box<dyn GenAndKill<A>>>,
    by_first_state: OnceLock<Results<A::State>>,
}

impl<A: Definition> Solved<A> {
    pub fn new(subject: Arc<Subject>) -> Self {
        let analysis = A::new(&subject);
        let solving = analysis.solve(&subject);
        Self::from_parts(analysis, subject, solving)
    }

    pub fn from_parts(analysis: A, subject: Arc<Subject>, Solving { results, summaries }: Solving<A>) -> Self {
        Self { analysis, subject, results, summaries, by_first_state: OnceLock::new() }
    }

    pub fn at(&self, site: Site) -> Sides<A::State> {
        self.results.at(&self.analysis, site)
    }

    /// The states at sites that are given in text order. Each basic block is replayed once.
    pub fn at_each<'a>(&self, sites: &[Site<'a>]) -> impl Iterator<Item = (Site<'a>, Sides<A::State>)> {
        let block_of = |site: &Site| (site.procedure.id(), site.procedure.cfg.containing(site.id));
        sites.chunk_by(move |left, right| block_of(left) == block_of(right)).flat_map(move |together| {
            let (procedure, (_, block)) = (together[0].procedure, block_of(&together[0]));
            let states = self.results.block(&self.analysis, procedure, block);
            together
                .iter()
                .map(move |&site| (site, states[site.id.index() - procedure.cfg.first(block).index()].clone()))
        })
    }

    pub fn show(&self, state: &A::State, scope: &Scope) -> Facts {
        (!state.is_unreachable()).then(|| in_reading_order(self.analysis.facts(state, scope)))
    }

    /// Summaries solve a procedure for all its callers at once, so telling those apart takes a second run.
    fn per_context(&self) -> &Results<A::State> {
        if self.summaries.is_none() || self.subject.sensitivity() != Sensitivity::FirstStates {
            return &self.results;
        }
        self.by_first_state
            .get_or_init(|| contexts::solve(&self.analysis, &self.subject.program, Sensitivity::FirstStates))
    }
}

/// What a call of a procedure does to the facts.
pub(crate) enum Effect {
    /// There is no kill set if no path leads through the procedure.
    GenKill { generated: Facts, killed: Option<Facts> },
    /// The procedure's IN and OUT in each context.
    Table(Vec<Sides<Facts>>),
}

/// Any solved analysis, with its states as text. Nodes are those of the scope's procedure.
pub(crate) trait Report: Lessons + Any + Send + Sync {
    /// The sets at nodes that are given in text order, joined over all contexts.
    fn sets(&self, scope: &Scope, nodes: &[NodeId]) -> Vec<Sides<Facts>>;

    fn sets_by_context(&self, scope: &Scope, nodes: &[NodeId]) -> Vec<(ContextName, Vec<Sides<Facts>>)>;

    fn gen_and_kill(&self, scope: &Scope, node: NodeId) -> Option<[Facts; 2]>;

    fn effect(&self, scope: &Scope) -> Effect;

    /// The procedures that have more contexts than the limit.
    fn overflowed(&self) -> &[ProcId];
}

impl<A: Definition> Report for Solved<A> {
    fn sets(&self, scope: &Scope, nodes: &[NodeId]) -> Vec<Sides<Facts>> {
        self.show_at(scope, nodes, |block| self.results.block(&self.analysis, scope.procedure, block))
    }

    fn sets_by_context(&self, scope: &Scope, nodes: &[NodeId]) -> Vec<(ContextName, Vec<Sides<Facts>>)> {
        let contexts = self.per_context().contexts(scope.procedure.id()).iter();
        let sets = |context: &crate::dataflow::Context<_>| {
            self.show_at(scope, nodes, |block| context.block(&self.analysis, scope.procedure, block))
        };
        contexts.map(|context| (context.name.clone(), sets(context))).collect()
    }

    fn gen_and_kill(&self, scope: &Scope, node: NodeId) -> Option<[Facts; 2]> {
        let sets = self.summaries.as_ref()?.of_node(&self.analysis, scope.program, scope.procedure.site(node));
        Some(sets.map(|set| self.show(&set, scope)))
    }

    fn effect(&self, scope: &Scope) -> Effect {
        if let Some((generated, killed)) = self.summaries.as_ref().and_then(|it| it.of_procedure(scope.procedure.id()))
        {
            return Effect::GenKill {
                generated: self.show(&generated, scope),
                killed: killed.map(|it| self.show(&it, scope)),
            };
        }
        let ends = self.sets_by_context(scope, &[NodeId::ENTRY, scope.procedure.body.exit()]);
        let row =
            |(_, ends): (_, Vec<Sides<Facts>>)| Sides { entry: ends[0].exit.clone(), exit: ends[1].entry.clone() };
        Effect::Table(ends.into_iter().map(row).collect())
    }

    fn overflowed(&self) -> &[ProcId] {
        &self.results.overflowed
    }
}

impl<A: Definition> Solved<A> {
    /// Replays each basic block once.
    fn show_at(
        &self,
        scope: &Scope,
        nodes: &[NodeId],
        states_of: impl Fn(crate::ir::BasicBlock) -> Vec<Sides<A::State>>,
    ) -> Vec<Sides<Facts>> {
        let cfg = &scope.procedure.cfg;
        let mut shown = Vec::with_capacity(nodes.len());
        for together in nodes.chunk_by(|&left, &right| cfg.containing(left) == cfg.containing(right)) {
            let block = cfg.containing(together[0]);
            let states = states_of(block);
            for node in together {
                crate::cancel::checkpoint();
                shown.push(states[node.index() - cfg.first(block).index()].map(|state| self.show(state, scope)));
            }
        }
        shown
    }
}
