//! An analysis together with its solution. It answers the questions of [`Solved`] for any analysis, by reading states
//! from the solution and turning them into facts.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use semantics::ir::{Block, Call, Edge, Labels, NodeId, Point, ProcId, Procedure, Site, Var};

use super::solved::ForEachBlock;
use super::{
    BoundExplanation, DefinitionFailure, Effect, Explainable, Fact, Facts, GenAndKill, InContext, Interval,
    IntervalEnd, Quantity, Rule, Scope, Scopes, Shape, Solutions, Solved, Subject, Tests, Why, bounds, linear, why,
};
use crate::dataflow::contexts::{self, Sensitivity};
use crate::dataflow::summaries::{Summaries, Summary};
use crate::dataflow::teaching::{Record, Strategy, System};
use crate::dataflow::{
    Context, Direction, Growth, Loss, LossKind, Results, Side, Sides, StateReader, Widening, WideningPoint, paths,
    widening_points,
};

pub struct Fixpoint<A: Explainable> {
    pub analysis: A,
    pub subject: Arc<Subject>,
    pub results: Results<A::State>,
    summaries: Option<Summaries<A::State>>,
    by_first_state: OnceLock<Results<A::State>>,
}

impl<A: Explainable> Fixpoint<A> {
    pub fn new(analysis: A, subject: Arc<Subject>, Solutions { results, summaries }: Solutions<A::State>) -> Self {
        Self {
            analysis,
            subject,
            results,
            summaries,
            by_first_state: OnceLock::new(),
        }
    }

    pub fn at(&self, site: Site) -> Sides<A::State> {
        self.reader(site.procedure).node(site.id).clone()
    }

    pub fn at_block(&self, block: Block) -> Sides<A::State> {
        self.reader(&self.subject.program[block.procedure]).block(block)
    }

    pub fn reader(&self, procedure: &Procedure) -> StateReader<'_, A> {
        self.results.reader(&self.analysis, self.own(procedure))
    }

    /// The procedure with the basic blocks in which it was solved.
    fn own(&self, procedure: &Procedure) -> &Procedure {
        &self.subject.program[procedure.id()]
    }

    /// The states at sites that are given in text order.
    pub fn at_each<'a>(&'a self, sites: &[Site<'a>]) -> impl Iterator<Item = (Site<'a>, Sides<A::State>)> {
        sites
            .chunk_by(|left, right| left.body().id == right.body().id)
            .flat_map(|together| {
                let mut states = self.reader(together[0].procedure);
                together.iter().map(move |&site| (site, states.node(site.id).clone()))
            })
    }

    fn facts(&self, state: &A::State, scope: &Scope) -> Facts {
        let facts = || {
            self.analysis
                .facts(state, scope)
                .into_iter()
                .sorted_unstable()
                .dedup()
                .collect()
        };
        (!self.analysis.is_unreachable(state)).then(facts)
    }

    fn read_sets<'a>(
        &'a self,
        mut states: StateReader<'a, A>,
        scope: &'a Scope,
        blocks: &'a [Block],
    ) -> ForEachBlock<'a, Sides<Facts>> {
        let sets = move |&block: &Block| {
            base::cancel::checkpoint();
            states.block(block).map(|state| self.facts(state, scope))
        };
        Box::new(blocks.iter().map(sets))
    }

    fn in_facts(&self, summary: &Summary<A::State>, scope: &Scope) -> GenAndKill {
        let killed = summary.killed.as_ref().map(|killed| self.facts(killed, scope));
        GenAndKill {
            generated: self.facts(&summary.generated, scope),
            killed,
        }
    }

    /// The summaries, if they are what the solution was made from.
    fn used_summaries(&self) -> Option<&Summaries<A::State>> {
        self.summaries
            .as_ref()
            .filter(|_| self.subject.sensitivity() == Sensitivity::FirstStates)
    }

    /// Summaries solve a procedure for all its callers at once, so telling those apart takes a second run.
    fn each_context<'a>(
        &'a self,
        procedure: &'a Procedure,
    ) -> impl Iterator<Item = (&'a Context<A::State>, StateReader<'a, A>)> {
        let solve = || contexts::solve(&self.analysis, &self.subject.program, Sensitivity::FirstStates);
        let results = if self.used_summaries().is_some() {
            self.by_first_state.get_or_init(solve)
        } else {
            &self.results
        };
        let reader = |context| StateReader::new(&self.analysis, self.own(procedure), std::slice::from_ref(context));
        results
            .contexts(procedure.id())
            .iter()
            .map(move |context| (context, reader(context)))
    }

    fn place(&self, block: Block, side: Side) -> why::PlaceInSolution<'_, A> {
        why::PlaceInSolution {
            analysis: &self.analysis,
            program: &self.subject.program,
            results: &self.results,
            block,
            side,
        }
    }
}

impl<A: Explainable> Solved for Fixpoint<A> {
    fn direction(&self) -> Direction {
        self.analysis.direction()
    }

    fn sets_at(&self, scope: &Scope, block: Block) -> Sides<Facts> {
        self.at_block(block).map(|state| self.facts(state, scope))
    }

    fn sets<'a>(&'a self, scope: &'a Scope, blocks: &'a [Block]) -> ForEachBlock<'a, Sides<Facts>> {
        self.read_sets(self.reader(scope.procedure), scope, blocks)
    }

    fn changing_sets<'a>(
        &'a self,
        scope: &'a Scope,
        blocks: &'a [Block],
        side: Side,
    ) -> ForEachBlock<'a, Option<Facts>> {
        let (mut states, mut last) = (self.reader(scope.procedure), None);
        Box::new(blocks.iter().map(move |&block| {
            base::cancel::checkpoint();
            let state = states.block(block).get(side).clone();
            let facts = (last.as_ref() != Some(&state)).then(|| self.facts(&state, scope));
            last = Some(state);
            facts
        }))
    }

    fn counts<'a>(&'a self, scope: &'a Scope, blocks: &'a [Block]) -> ForEachBlock<'a, usize> {
        let (mut states, mut last) = (self.reader(scope.procedure), None::<(A::State, usize)>);
        // A block's IN is mostly the OUT of the block before.
        let mut count = move |state: &A::State| match &last {
            Some((known, count)) if known == state => *count,
            _ => last.insert((state.clone(), self.analysis.count(state, scope))).1,
        };
        Box::new(blocks.iter().map(move |&block| {
            let Sides { entry, exit } = states.block(block);
            count(&entry) + count(&exit)
        }))
    }

    fn sets_by_context<'a>(&'a self, scope: &'a Scope, blocks: &'a [Block]) -> Vec<InContext<'a>> {
        let contexts = self.each_context(scope.procedure);
        contexts
            .map(|(it, states)| InContext {
                name: it.name.clone(),
                sets: self.read_sets(states, scope, blocks),
            })
            .collect()
    }

    fn over_paths(&self, scopes: &Scopes, blocks: &[Block], budget: usize) -> Option<Vec<Sides<Facts>>> {
        let joined = paths::solve(&self.analysis, &self.subject.program, budget)?;
        let at = |block: Block, side: Side| {
            let scope = &scopes[&block.procedure];
            let sides = joined.get(&Point {
                procedure: block.procedure,
                node: side.node(scope.procedure, block),
            });
            self.facts(
                sides.map_or(&self.analysis.bottom(scope.procedure), |sides| sides.get(side)),
                scope,
            )
        };
        Some(
            blocks
                .iter()
                .map(|&block| Sides {
                    entry: at(block, Side::In),
                    exit: at(block, Side::Out),
                })
                .collect(),
        )
    }

    fn overflowed(&self) -> &[ProcId] {
        &self.results.overflowed
    }

    fn losses(&self) -> Vec<Loss> {
        let mut losses = self.analysis.losses();
        if self.analysis.widening().is_none() {
            return losses;
        }
        for procedure in &self.subject.program.procedures {
            for context in self.results.contexts(procedure.id()) {
                losses.extend(&context.solution.losses);
            }
            self.results.for_each_before(&self.analysis, procedure, |site, before| {
                let range_of = |id| {
                    self.analysis
                        .range(before, &Quantity::unnamed(id))
                        .unwrap_or(Interval::EMPTY)
                };
                if site.action().place().is_some() && linear::overflows(site, &range_of) {
                    losses.push(Loss {
                        kind: LossKind::LargeNumber,
                        point: site.point(),
                    });
                }
            });
        }
        losses
    }

    fn widening(&self) -> Option<&Widening> {
        self.analysis.widening()
    }

    fn widening_points(&self, scope: &Scope) -> Vec<WideningPoint> {
        self.widening()
            .map_or_else(Vec::new, |how| widening_points(self.own(scope.procedure), how))
    }

    fn shape(&self, scope: &Scope) -> Shape {
        self.analysis.shape(scope)
    }

    fn boundary(&self, scope: &Scope) -> Facts {
        let (procedure, direction) = (scope.procedure, self.direction());
        // Going backwards, the top level's blocks come after the start of `main`, and not after the exit.
        let mut sources = procedure
            .blocks()
            .flat_map(|block| procedure.onward_sites(block, direction.reversed()));
        let start = procedure.site(direction.start(&procedure.body));
        let outside = sources.find(|source| source.block().is_none()).unwrap_or(start);
        self.facts(self.at(outside).get(Side::last(direction)), scope)
    }

    fn rule(&self, scope: &Scope, block: Block) -> Rule {
        self.analysis.rule(block, scope)
    }

    fn edge_rule(&self, scope: &Scope, test: Site, edge: Edge) -> Option<Rule> {
        self.analysis.edge_rule(test, edge, scope)
    }

    fn trouble(&self, labels: &Labels) -> Option<DefinitionFailure> {
        self.analysis.trouble(labels)
    }

    fn refines(&self, test: Site) -> bool {
        self.analysis.refines(test)
    }

    fn tests(&self) -> Tests {
        self.analysis.tests()
    }

    fn along(&self, scope: &Scope, test: Site, edge: Edge) -> Facts {
        let mut state = self.at(test).exit;
        self.analysis.along(test, edge, &mut state);
        self.facts(&state, scope)
    }

    fn gen_and_kill(&self, scope: &Scope, block: Block) -> Option<GenAndKill> {
        Some(self.in_facts(
            &self.analysis.block_summary(block, scope, self.summaries.as_ref()?)?,
            scope,
        ))
    }

    fn effect(&self, scope: &Scope) -> Effect {
        if let Some(summary) = self.summaries.as_ref().and_then(|all| all.get(&scope.procedure.id())) {
            return Effect::GenKill(self.in_facts(summary, scope));
        }
        let mut rows = Vec::new();
        for (_, mut states) in self.each_context(scope.procedure) {
            let entry = self.facts(&states.node(NodeId::ENTRY).exit, scope);
            rows.push(Sides {
                entry,
                exit: self.facts(&states.node(scope.procedure.body.exit()).entry, scope),
            });
        }
        Effect::Table(rows)
    }

    fn summary_rounds(&self, scopes: &Scopes) -> Option<Vec<Vec<(ProcId, Effect)>>> {
        if self.used_summaries().is_some() {
            let effect = |(id, summary)| (id, Effect::GenKill(self.in_facts(&summary, &scopes[&id])));
            let rounds = self.analysis.summary_rounds(&self.subject.program)?.into_iter();
            return Some(rounds.map(|round| round.into_iter().map(effect).collect()).collect());
        }
        let round = |Growth { procedure, first, last }: &Growth<A::State>| {
            let sides =
                Sides::in_flow_order(self.direction(), first, last).map(|it| self.facts(it, &scopes[procedure]));
            vec![(*procedure, Effect::Table(vec![sides]))]
        };
        Some(self.results.history.iter().map(round).collect())
    }

    fn trace(
        &self,
        scopes: &Scopes,
        blocks: &[Block],
        strategy: Strategy,
        check_size: &dyn Fn(usize) -> Result<(), String>,
        record: Record<Facts>,
    ) -> Result<(), String> {
        let (analysis, program) = (&self.analysis, &self.subject.program);
        let returns =
            |context: &Context<A::State>, site: Site, call: &Call, first: A::State| match self.used_summaries() {
                Some(summaries) => analysis.apply(&summaries[&call.callee], &first),
                None => context
                    .returned
                    .get(&site.id)
                    .cloned()
                    .unwrap_or_else(|| analysis.bottom(&program[call.callee])),
            };
        let in_facts = |index: usize, state: A::State| self.facts(&state, &scopes[&blocks[index].procedure]);
        System::new(analysis, program, &self.results, &returns, blocks).solve(strategy, &mut |progress| {
            let mut size = 0;
            for (index, state) in &progress.changed {
                size += analysis.count(state, &scopes[&blocks[*index].procedure]);
                check_size(size)?;
            }
            record(progress.map(in_facts))
        })
    }

    fn why_fact(&self, scope: &Scope, block: Block, side: Side, fact: &Fact) -> Option<Why> {
        let Shape::Sets { join, .. } = self.shape(scope) else {
            return None;
        };
        Some(
            self.place(block, side)
                .about_atom(self.analysis.atom(fact, scope)?, join),
        )
    }

    fn why_value(&self, block: Block, side: Side, variable: Var) -> Why {
        self.place(block, side).about_variable(variable)
    }

    fn range(&self, block: Block, side: Side, quantity: &Quantity) -> Option<Interval> {
        self.analysis.range(self.at_block(block).get(side), quantity)
    }

    fn why_bound(
        &self,
        scope: &Scope,
        block: Block,
        side: Side,
        quantity: &Quantity,
        end: IntervalEnd,
    ) -> Vec<BoundExplanation> {
        bounds::explanations(&self.place(block, side), scope, quantity, end)
    }

    fn entering(&self, callee: &Scope, call: Point) -> Facts {
        let site = self.subject.program.site(call);
        let before = self.at(site).get(Side::first(self.direction())).clone();
        self.facts(&self.analysis.enter(site, site.action().call()?, &before), callee)
    }
}
