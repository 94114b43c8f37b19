//! What any solved analysis can answer, in facts. Every view is made from this, and knows no particular analysis.

use std::any::Any;

use super::{
    BoundExplanation, DefinitionFailure, Fact, Facts, Interval, IntervalEnd, Quantity, Rule, Scope, Scopes, Shape,
    Tests, Why,
};
use crate::dataflow::teaching::{Record, Strategy};
use crate::dataflow::{ContextName, Direction, Loss, Side, Sides, Widening, WideningPoint};

use semantics::ir::{Block, Edge, Labels, Point, ProcId, Site, Var};

pub struct GenAndKill {
    pub generated: Facts,
    /// `None` for a procedure through which no path leads.
    pub killed: Option<Facts>,
}

/// What a call of a procedure does to the facts.
pub enum Effect {
    GenKill(GenAndKill),
    /// The procedure's IN and OUT in each context.
    Table(Vec<Sides<Facts>>),
}

/// The sets of some blocks in one context.
pub struct InContext<'a> {
    pub name: ContextName,
    pub sets: ForEachBlock<'a, Sides<Facts>>,
}

/// One set can have a million facts. So each is made only when it is asked for, and a caller can stop at its limit.
pub(crate) type ForEachBlock<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

/// Blocks that come with a scope are those of its procedure, in text order.
pub trait Solved: Any + Send + Sync {
    fn direction(&self) -> Direction;

    /// Joined over all contexts.
    fn sets_at(&self, scope: &Scope, block: Block) -> Sides<Facts>;

    fn sets<'a>(&'a self, scope: &'a Scope, blocks: &'a [Block]) -> ForEachBlock<'a, Sides<Facts>>;

    /// One side of `sets`. It is `None` where that is the same as for the block before.
    fn changing_sets<'a>(
        &'a self,
        scope: &'a Scope,
        blocks: &'a [Block],
        side: Side,
    ) -> ForEachBlock<'a, Option<Facts>>;

    /// How many facts `sets` gives at most for each block. It is much quicker.
    fn counts<'a>(&'a self, scope: &'a Scope, blocks: &'a [Block]) -> ForEachBlock<'a, usize>;

    fn sets_by_context<'a>(&'a self, scope: &'a Scope, blocks: &'a [Block]) -> Vec<InContext<'a>>;

    /// The join over all paths. `None` if that takes more than `budget` states.
    fn over_paths(&self, scopes: &Scopes, blocks: &[Block], budget: usize) -> Option<Vec<Sides<Facts>>>;

    /// The procedures that have more contexts than the limit.
    fn overflowed(&self) -> &[ProcId];

    /// Where other limits have cost precision.
    fn losses(&self) -> Vec<Loss>;

    fn widening(&self) -> Option<&Widening>;

    fn widening_points(&self, scope: &Scope) -> Vec<WideningPoint>;

    fn shape(&self, scope: &Scope) -> Shape;

    /// What flows into the extremal blocks of the procedure.
    fn boundary(&self, scope: &Scope) -> Facts;

    /// The transfer function of a block that is no call.
    fn rule(&self, scope: &Scope, block: Block) -> Rule;

    /// A user's own rule for an edge of a test.
    fn edge_rule(&self, scope: &Scope, test: Site, edge: Edge) -> Option<Rule>;

    /// Why a user's definition has failed on this program. If it has, no other answer can be trusted.
    fn trouble(&self, labels: &Labels) -> Option<DefinitionFailure>;

    /// Whether the edges of this test have an effect.
    fn refines(&self, test: Site) -> bool;

    fn tests(&self) -> Tests;

    /// What flows along an edge of a test.
    fn along(&self, scope: &Scope, test: Site, edge: Edge) -> Facts;

    /// `None` unless this is a gen/kill analysis.
    fn gen_and_kill(&self, scope: &Scope, block: Block) -> Option<GenAndKill>;

    fn effect(&self, scope: &Scope) -> Effect;

    /// The summaries that change in each round, until they have settled. `None` past the limit.
    fn summary_rounds(&self, scopes: &Scopes) -> Option<Vec<Vec<(ProcId, Effect)>>>;

    /// `blocks` are all blocks, in the order in which the solver takes them. `check_size` can refuse a step before its facts are made.
    fn trace(
        &self,
        scopes: &Scopes,
        blocks: &[Block],
        strategy: Strategy,
        check_size: &dyn Fn(usize) -> Result<(), String>,
        record: Record<Facts>,
    ) -> Result<(), String>;

    /// For an analysis over sets. `None` if that is no fact of this program.
    fn why_fact(&self, scope: &Scope, block: Block, side: Side, fact: &Fact) -> Option<Why>;

    /// For an analysis that gives each variable a value.
    fn why_value(&self, block: Block, side: Side, variable: Var) -> Why;

    /// For an analysis with intervals. `None` if no run gets there.
    fn range(&self, block: Block, side: Side, quantity: &Quantity) -> Option<Interval>;

    /// Where one end of that range comes from, and then the bounds that it rests on.
    fn why_bound(
        &self,
        scope: &Scope,
        block: Block,
        side: Side,
        quantity: &Quantity,
        end: IntervalEnd,
    ) -> Vec<BoundExplanation>;

    /// The first facts of the callee that a node calls.
    fn entering(&self, callee: &Scope, call: Point) -> Facts;
}
