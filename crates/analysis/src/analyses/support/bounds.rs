//! Explains one end of an interval: where the bound comes from, or where it was lost.
//!
//! The search goes backward, along the edges that bring a bound as wide as the one in question. It stops at the
//! assignment or the test that makes the bound. If it only goes round a loop, widening has made it.
//!
//! ```text
//! read n; if n < 10 then m := n + 1; print m fi      m ≤ 10 comes from the assignment, and n ≤ 9 from the test
//! ```

use std::collections::VecDeque;

use num_traits::Signed;
use rustc_hash::FxHashSet;
use semantics::ir::{Action, NodeId, Place, Point, Site};

use super::why::PlaceInSolution;
use super::{Bound, Explainable, Interval, Linear, Quantity, Scope};
use crate::dataflow::{Direction, Side, StateReader, flow};

const MOST_EXPLANATIONS: usize = 3;
const MOST_ATTEMPTS: usize = 8;
const MOST_REASONS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntervalEnd {
    Lower,
    Upper,
}

impl IntervalEnd {
    pub fn of(self, range: &Interval) -> &Bound {
        if self == Self::Lower { &range.low } else { &range.high }
    }

    fn other(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    fn is_tighter(self, bound: &Bound, than: &Bound) -> bool {
        if self == Self::Lower {
            bound > than
        } else {
            bound < than
        }
    }
}

pub struct BoundExplanation {
    pub quantity: Quantity,
    pub end: IntervalEnd,
    pub bound: Bound,
    pub reasons: Vec<Reason>,
}

#[derive(PartialEq, Eq)]
pub enum Reason {
    /// It is so when the procedure starts.
    Start,
    /// An assignment, a call, an `assume` or an `assert`.
    Made(Point),
    Tested {
        test: Point,
        outcome: bool,
    },
    /// `arriving` is the tightest bound that an edge brings there.
    Widened {
        at: Point,
        arriving: Bound,
    },
}

/// One end of a quantity's range, at one side of a node.
#[derive(Clone)]
struct BoundAt {
    quantity: Quantity,
    end: IntervalEnd,
    node: NodeId,
    side: Side,
}

struct BoundSearch<'a, A: Explainable> {
    place: &'a PlaceInSolution<'a, A>,
    scope: &'a Scope<'a>,
    states: StateReader<'a, A>,
    to_explain: VecDeque<BoundAt>,
}

pub(super) fn explanations<A: Explainable>(
    place: &PlaceInSolution<A>,
    scope: &Scope,
    quantity: &Quantity,
    end: IntervalEnd,
) -> Vec<BoundExplanation> {
    let procedure = &place.program[place.block.procedure];
    let first = BoundAt {
        quantity: quantity.clone(),
        end,
        node: place.side.node(procedure, place.block),
        side: place.side,
    };
    let mut search = BoundSearch {
        place,
        scope,
        states: place.results.reader(place.analysis, procedure),
        to_explain: VecDeque::from([first]),
    };
    let mut explanations: Vec<BoundExplanation> = Vec::new();
    // In a loop, explaining the operands can go on for ever.
    for _ in 0..MOST_ATTEMPTS {
        let Some(asked) = search
            .to_explain
            .pop_front()
            .filter(|_| explanations.len() < MOST_EXPLANATIONS)
        else {
            break;
        };
        let is_new =
            |explanation: &BoundExplanation| explanations.iter().all(|told| told.reasons != explanation.reasons);
        let explanation = search.explain(&asked).filter(is_new);
        explanations.extend(explanation);
    }
    explanations
}

impl<'a, A: Explainable> BoundSearch<'a, A> {
    fn site(&self, node: NodeId) -> Site<'a> {
        self.place.program[self.place.block.procedure].site(node)
    }

    fn bound_in(&self, asked: &BoundAt, state: &A::State) -> Option<Bound> {
        let range = self.place.analysis.range(state, &asked.quantity)?;
        Some(asked.end.of(&range).clone())
    }

    fn bound_at(&mut self, asked: &BoundAt, node: NodeId, side: Side) -> Option<Bound> {
        let state = self.states.node(node).get(side).clone();
        self.bound_in(asked, &state)
    }

    fn explain(&mut self, asked: &BoundAt) -> Option<BoundExplanation> {
        let mut explanation = BoundExplanation {
            quantity: asked.quantity.clone(),
            end: asked.end,
            bound: self.bound_at(asked, asked.node, asked.side)?,
            reasons: Vec::new(),
        };
        // A widening on the way, which is the reason if no other is found.
        let mut fallback = None;
        let (mut pending, mut seen) = (VecDeque::from([(asked.node, asked.side)]), FxHashSet::default());
        while explanation.reasons.len() < MOST_REASONS
            && let Some((node, side)) = pending.pop_front()
        {
            base::cancel::checkpoint();
            if !seen.insert((node, side)) {
                continue;
            }
            if side == Side::In {
                let sources = self.sources(asked, node, &mut explanation, &mut fallback);
                pending.extend(sources.into_iter().map(|source| (source, Side::Out)));
            } else if node == NodeId::ENTRY {
                explanation.reasons.push(Reason::Start);
            } else if self.passes_through(asked, node, &explanation.bound) {
                pending.push_back((node, Side::In));
            } else {
                explanation.reasons.push(Reason::Made(self.site(node).point()));
                self.follow_operands(asked, node, &explanation.bound);
            }
        }
        if explanation.reasons.is_empty() {
            explanation.reasons.extend(fallback);
        }
        Some(explanation)
    }

    /// The predecessors that bring the bound to this node unchanged. Any other reason is added to the explanation.
    fn sources(
        &mut self,
        asked: &BoundAt,
        node: NodeId,
        explanation: &mut BoundExplanation,
        fallback: &mut Option<Reason>,
    ) -> Vec<NodeId> {
        let site = self.site(node);
        let (mut sources, mut is_brought, mut tighter) = (Vec::new(), false, None);
        for source in site.procedure.cfg.onward_nodes(node, Direction::Backward) {
            let (source, after) = (self.site(source), self.states.node(source).exit.clone());
            let arriving = flow(self.place.analysis, source, node, &after);
            let Some(arriving) = arriving.and_then(|state| self.bound_in(asked, &state)) else {
                continue;
            };
            if asked.end.is_tighter(&arriving, &explanation.bound) {
                tighter = tighter
                    .filter(|known| asked.end.is_tighter(known, &arriving))
                    .or(Some(arriving));
                continue;
            }
            is_brought = true;
            if self.bound_in(asked, &after) == Some(arriving) {
                sources.push(source.id);
            } else {
                let outcome = source.node.next.leads_if_true(node);
                explanation.reasons.push(Reason::Tested {
                    test: source.point(),
                    outcome,
                });
            }
        }
        let widened = tighter.map(|arriving| Reason::Widened {
            at: site.point(),
            arriving,
        });
        if !is_brought {
            explanation.reasons.extend(widened);
        } else if fallback.is_none() && site.procedure.cfg.is_loop_head(node) {
            *fallback = widened;
        }
        sources
    }

    /// Whether the bound was already there before the node. `x := x + 1` is not the reason why an unbounded `x` is
    /// unbounded.
    fn passes_through(&mut self, asked: &BoundAt, node: NodeId, bound: &Bound) -> bool {
        let site = self.site(node);
        let changed = self.place.program.may_change(site);
        let is_changed = asked.quantity.variables().any(|it| changed.contains(it.id));
        let is_update = match *site.action() {
            Action::Assign(Place::Variable(target), _) => site.named_reads().any(|read| read == target),
            _ => false,
        };
        let has_unbounded_operand = is_update
            && self
                .unbounded_operands(asked, node)
                .iter()
                .any(|it| it.quantity.first.id != asked.quantity.first.id);
        let is_as_before = self.bound_at(asked, node, Side::In).as_ref() == Some(bound);
        is_as_before && (!is_changed || (is_update && bound.finite().is_none() && !has_unbounded_operand))
    }

    /// The bounds of the variables from which a node computes this one, as far as it does so linearly.
    fn operands(&mut self, asked: &BoundAt, node: NodeId) -> Vec<BoundAt> {
        let (site, before) = (self.site(node), self.states.node(node).entry.clone());
        let (&Action::Assign(Place::Variable(_), value), None) = (site.action(), &asked.quantity.second) else {
            return Vec::new();
        };
        let range_of = |id| {
            self.place
                .analysis
                .range(&before, &Quantity::unnamed(id))
                .unwrap_or(Interval::ANY)
        };
        let mut operands = Vec::new();
        for term in Linear::of(site.body(), value, &range_of).terms {
            if let Some(variable) = self.scope.variable(term.variable) {
                let end = if term.factor.is_negative() {
                    asked.end.other()
                } else {
                    asked.end
                };
                operands.push(BoundAt {
                    quantity: Quantity::of(variable),
                    end,
                    node,
                    side: Side::In,
                });
            }
        }
        operands
    }

    /// Those of the `operands` that are infinite.
    fn unbounded_operands(&mut self, asked: &BoundAt, node: NodeId) -> Vec<BoundAt> {
        let mut operands = self.operands(asked, node);
        operands.retain(|it| {
            self.bound_at(it, node, Side::In)
                .is_some_and(|bound| bound.finite().is_none())
        });
        operands
    }

    fn follow_operands(&mut self, asked: &BoundAt, node: NodeId, bound: &Bound) {
        let mut operands = match bound.finite() {
            Some(_) => self.operands(asked, node),
            None => self.unbounded_operands(asked, node),
        };
        // In `s := s + i`, the bound of `i` tells more, so it comes first.
        operands.sort_by_key(|operand| operand.quantity == asked.quantity);
        self.to_explain.extend(operands);
    }
}
