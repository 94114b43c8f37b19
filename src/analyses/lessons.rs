//! What any solved analysis can show of its own workings: its system, its solvers' steps, its paths and its reasons.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definition::{Shape, Spell};
use super::why::Why;
use super::{Definition, Effect, Facts, Scope, Solved};
use crate::dataflow::contexts::Sensitivity;
use crate::dataflow::teaching::{Algorithm, Step, System};
use crate::dataflow::{Context, Side, Sides, paths};
use crate::ir::{Call, NodeId, Point, ProcId, Site, Var};

/// The scope of each procedure.
pub(crate) type Scopes<'a> = FxHashMap<ProcId, Scope<'a>>;

pub(crate) trait Lessons {
    fn shape(&self, scope: &Scope) -> Shape;

    /// The transfer function of a block that is no call, applied to the state with the name `state`.
    fn rule(&self, scope: &Scope, node: NodeId, state: &str, spell: Spell) -> String;

    /// `blocks` are in the order of their labels. `record` can stop the solver with an error.
    fn trace(
        &self,
        scopes: &Scopes,
        blocks: &[Point],
        algorithm: Algorithm,
        record: &mut dyn FnMut(Step<Facts>) -> Result<(), String>,
    ) -> Result<(), String>;

    /// The summaries that change in each round, until they have settled.
    fn summary_rounds(&self, scopes: &Scopes) -> Vec<Vec<(ProcId, Effect)>>;

    /// The join over all paths at the blocks. `None` if that takes more than `budget` values.
    fn over_paths(&self, scopes: &Scopes, blocks: &[Point], budget: usize) -> Option<Vec<Sides<Facts>>>;

    /// `None` if the text is no fact of this analysis in this procedure.
    fn why(&self, scope: &Scope, node: NodeId, side: Side, fact: &str) -> Option<Why>;

    /// What follows the variable's name in the fact about it, such as `=5`.
    fn value_at(&self, point: Point, side: Side, variable: Var) -> Option<String>;

    /// The same in the first state of a call's callee.
    fn value_on_entering(&self, call: Point, variable: Var) -> Option<String>;

    fn prunes_branches(&self) -> bool;
}

impl<A: Definition> Lessons for Solved<A> {
    fn shape(&self, scope: &Scope) -> Shape {
        self.analysis.shape(scope)
    }

    fn rule(&self, scope: &Scope, node: NodeId, state: &str, spell: Spell) -> String {
        self.analysis.rule(scope.procedure.site(node), scope, state, spell)
    }

    fn trace(
        &self,
        scopes: &Scopes,
        blocks: &[Point],
        algorithm: Algorithm,
        record: &mut dyn FnMut(Step<Facts>) -> Result<(), String>,
    ) -> Result<(), String> {
        let program = &self.subject.program;
        let callee = |context: &Context<A::State>, site: Site, call: &Call, first: A::State| match &self.summaries {
            Some(summaries) if self.subject.sensitivity() == Sensitivity::FirstStates => {
                summaries.apply(call.callee, &first)
            }
            _ => context.returned.get(&site.id).cloned().unwrap_or_else(|| self.analysis.bottom(&program[call.callee])),
        };
        System::new(&self.analysis, program, &self.results, &callee, blocks).solve(algorithm, &mut |step| {
            let show =
                |(label, state): &(usize, A::State)| (*label, self.show(state, &scopes[&blocks[*label].procedure]));
            record(Step {
                changed: step.changed.iter().map(show).collect(),
                taken: step.taken,
                worklist: step.worklist,
            })
        })
    }

    fn summary_rounds(&self, scopes: &Scopes) -> Vec<Vec<(ProcId, Effect)>> {
        let Some(summaries) =
            self.summaries.as_ref().filter(|_| self.subject.sensitivity() == Sensitivity::FirstStates)
        else {
            let entry = |(procedure, first, last): &(ProcId, A::State, A::State)| {
                let sides =
                    Sides::in_flow_order(A::DIRECTION, first, last).map(|state| self.show(state, &scopes[procedure]));
                vec![(*procedure, Effect::Table(vec![sides]))]
            };
            return self.results.history.iter().map(entry).collect();
        };
        let effect = |(procedure, (generated, killed)): (ProcId, (A::State, Option<A::State>))| {
            let show = |state: &A::State| self.show(state, &scopes[&procedure]);
            (procedure, Effect::GenKill { generated: show(&generated), killed: killed.as_ref().map(show) })
        };
        summaries
            .rounds(&self.analysis, &self.subject.program)
            .into_iter()
            .map(|round| round.into_iter().map(effect).collect())
            .collect()
    }

    fn over_paths(&self, scopes: &Scopes, blocks: &[Point], budget: usize) -> Option<Vec<Sides<Facts>>> {
        let program: &Arc<_> = &self.subject.program;
        let joined = paths::solve(&self.analysis, program, budget)?;
        let at = |block: &Point| {
            let (scope, bottom) = (&scopes[&block.procedure], self.analysis.bottom(&program[block.procedure]));
            joined
                .get(block)
                .unwrap_or(&Sides { entry: bottom.clone(), exit: bottom })
                .map(|state| self.show(state, scope))
        };
        Some(blocks.iter().map(at).collect())
    }

    fn why(&self, scope: &Scope, node: NodeId, side: Side, fact: &str) -> Option<Why> {
        A::EXPLAIN(self, scope, scope.procedure.site(node), side, fact)
    }

    fn value_at(&self, point: Point, side: Side, variable: Var) -> Option<String> {
        self.analysis.value_of(self.at(self.subject.program.site(point)).get(side), variable)
    }

    fn value_on_entering(&self, call: Point, variable: Var) -> Option<String> {
        let site = self.subject.program.site(call);
        let (call, before) = (site.action().call()?, self.at(site).get(Side::first(A::DIRECTION)).clone());
        self.analysis.value_of(&self.analysis.enter(site, call, &before), variable)
    }

    fn prunes_branches(&self) -> bool {
        self.analysis.prunes_branches()
    }
}
