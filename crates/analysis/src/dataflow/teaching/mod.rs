//! The equations over labels, and the four textbook ways to solve them, step by step.
//!
//! Each procedure is a system of its own: its boundary value and its callees' summaries come from the fast solver.
//! A procedure with several contexts is solved for all of them side by side.

mod solving;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::ir::{Block, Call, Point, Procedure, Program, Site};

use super::loops::Loops;
use super::widening::Widener;
use super::{Analysis, Context, Direction, Results, Side, StateReader, flow, stops, through_block};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    Jacobi,
    Chaotic,
    Worklist,
    Nodes,
}

impl Algorithm {
    pub const ALL: [Self; 4] = [Self::Jacobi, Self::Chaotic, Self::Worklist, Self::Nodes];

    /// Its name, and what it does.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Jacobi => ("jacobi", "each round recomputes every label from the round before"),
            Self::Chaotic => (
                "chaotic",
                "each pass goes through the labels in order and uses new values at once",
            ),
            Self::Worklist => (
                "worklist",
                "each step takes the first edge of a list, and adds edges in front",
            ),
            Self::Nodes => (
                "nodes",
                "each step takes the first label of a queue, and passes its value on",
            ),
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|algorithm| algorithm.describe().0 == name)
    }
}

/// An algorithm, and what its worklist starts with.
#[derive(Clone, Copy)]
pub struct Strategy {
    pub algorithm: Algorithm,
    /// The extremal labels alone, and not all. Any other is added when it is first reached.
    pub starts_at_entry: bool,
}

impl From<Algorithm> for Strategy {
    fn from(algorithm: Algorithm) -> Self {
        Self {
            algorithm,
            starts_at_entry: false,
        }
    }
}

/// An entry of a worklist. Unknowns are counted in the order in which the solver takes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Edge { from: usize, to: usize },
    Unknown(usize),
}

/// Why an empty worklist is filled again.
#[derive(Clone, Copy)]
pub enum Restart {
    Narrowing,
    NextLoop,
    /// No path leads to some labels from an extremal one.
    Unreached,
}

/// What one step or one round of a solver does.
pub struct Progress<S> {
    /// The new value of each unknown that has one. At the start, that is all of them.
    pub changed: Vec<(usize, S)>,
    pub taken: Option<Work>,
    pub worklist: Option<Vec<Work>>,
    pub restart: Option<Restart>,
    /// The unknowns that widening has made larger, and those that narrowing has made smaller.
    pub widened: Vec<usize>,
    pub narrowed: Vec<usize>,
}

impl<S> Progress<S> {
    pub fn map<T>(self, convert: impl Fn(usize, S) -> T) -> Progress<T> {
        Progress {
            changed: self
                .changed
                .into_iter()
                .map(|(index, state)| (index, convert(index, state)))
                .collect(),
            taken: self.taken,
            worklist: self.worklist,
            restart: self.restart,
            widened: self.widened,
            narrowed: self.narrowed,
        }
    }
}

/// Is told of each step. An error stops the solver.
pub type Record<'a, S> = &'a mut dyn FnMut(Progress<S>) -> Result<(), String>;

/// Gives a callee's last state for its first, at a call in one context.
pub type Returns<'a, S> = &'a dyn Fn(&Context<S>, Site, &Call, S) -> S;

/// One state for each context of a procedure.
type InEachContext<S> = Vec<S>;

/// The state at which the analysis enters one block.
struct Unknown<'a, S> {
    block: Block,
    procedure: &'a Procedure,
    /// The unknowns that its block leads to in the analysis's direction, and those that lead to it. Both ascend.
    onward: Vec<usize>,
    sources: Vec<usize>,
    is_extremal: bool,
    /// The bottom, joined with the boundary value at an extremal label.
    initial: InEachContext<S>,
    /// `None` where the state is not widened. Only an analysis that widens has more than one stage.
    widener: Option<Widener>,
    stage: usize,
}

pub struct System<'a, A: Analysis> {
    analysis: &'a A,
    results: &'a Results<A::State>,
    returns: Returns<'a, A::State>,
    unknowns: Vec<Unknown<'a, A::State>>,
}

impl<'a, A: Analysis> System<'a, A> {
    /// The solvers take the `blocks` in their order.
    pub fn new(
        analysis: &'a A,
        program: &'a Program,
        results: &'a Results<A::State>,
        returns: Returns<'a, A::State>,
        blocks: &[Block],
    ) -> Self {
        let direction = analysis.direction();
        let index: FxHashMap<Block, usize> = blocks.iter().copied().zip(0..).collect();
        let (mut unknowns, mut loops) = (Vec::new(), FxHashMap::default());
        for &block in blocks {
            let procedure = &program[block.procedure];
            let neighbours = |direction| {
                let sites = procedure.onward_sites(block, direction).into_iter();
                sites
                    .filter_map(|site| Some(index[&site.block()?]))
                    .sorted()
                    .collect_vec()
            };
            let is_stop = stops(analysis, procedure).contains(&Point::from(block).node);
            let outside = procedure.onward_sites(block, direction.reversed());
            let from_outside = |context| {
                let mut states = StateReader::new(analysis, procedure, std::slice::from_ref(context));
                let mut value = if is_stop {
                    analysis.at_stop(procedure)
                } else {
                    analysis.bottom(procedure)
                };
                for site in outside.iter().filter(|it| it.block().is_none()) {
                    value = analysis.join(&value, states.node(site.id).get(Side::last(direction)));
                }
                value
            };
            let initial = results.contexts(block.procedure).iter().map(from_outside).collect();
            let (onward, sources) = (neighbours(direction), neighbours(direction.reversed()));
            let mut unknown = Unknown {
                block,
                procedure,
                onward,
                sources,
                is_extremal: is_stop || outside.iter().any(|it| it.block().is_none()),
                initial,
                widener: None,
                stage: 0,
            };
            if let Some(how) = analysis.widening() {
                let loops = loops
                    .entry(block.procedure)
                    .or_insert_with(|| Loops::new(procedure, how));
                let first = procedure.first_node(block, direction);
                let basic_block = procedure.cfg.containing(first);
                unknown.stage = loops.stage_of(&procedure.cfg, basic_block);
                if procedure.cfg.first(basic_block) == first {
                    unknown.widener = loops.widener(procedure, basic_block, how);
                }
            }
            unknowns.push(unknown);
        }
        Self {
            analysis,
            results,
            returns,
            unknowns,
        }
    }

    /// What flows from a block to the next, given the state before the first.
    fn through(&self, context: &Context<A::State>, from: usize, to: usize, before: &A::State) -> Option<A::State> {
        let Unknown { block, procedure, .. } = self.unknowns[from];
        let direction = self.analysis.direction();
        let after = through_block(self.analysis, procedure, block, before, |site, call, first| {
            (self.returns)(context, site, call, first)
        });
        let source = procedure.site(procedure.first_node(block, direction.reversed()));
        let mut arriving = flow(
            self.analysis,
            source,
            procedure.first_node(self.unknowns[to].block, direction),
            &after,
        )?
        .into_owned();
        self.analysis.drop_temporaries(&procedure.body.scratch(), &mut arriving);
        Some(arriving)
    }

    /// Joins what flows along one edge into `target`.
    fn join_edge(&self, from: usize, to: usize, source: &[A::State], target: &mut [A::State]) {
        let contexts = self.results.contexts(self.unknowns[from].block.procedure);
        for (index, context) in contexts.iter().enumerate() {
            if let Some(arriving) = self.through(context, from, to, &source[index]) {
                target[index] = self.analysis.join(&target[index], &arriving);
            }
        }
    }

    /// Whether the edge closes a loop.
    fn leads_back(&self, from: usize, to: usize) -> bool {
        let procedure = self.unknowns[to].procedure;
        let last = Point::from(self.unknowns[from].block).node;
        let first = procedure.first_node(self.unknowns[to].block, Direction::Forward);
        procedure
            .cfg
            .leads_back(procedure.cfg.containing(last), procedure.cfg.containing(first))
    }
}
