//! Where a bound comes from, or where it was lost.
//!
//! The search goes against the flow, along the edges that bring a bound as wide as the one in question. It stops at
//! whatever makes that bound. If it only goes round in a circle, nothing made the bound but widening.

use std::collections::VecDeque;

use num_traits::Signed;
use rustc_hash::FxHashSet;
use semantics::ir::{Action, NodeId, Place, Point, Site};

use super::why::Question;
use super::{Bound, Explainable, Interval, Linear, Quantity, Scope};
use crate::dataflow::{Direction, Reader, Side, flow};

const MOST_STORIES: usize = 3;
const MOST_LEADS: usize = 8;
const MOST_REASONS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Lower,
    Upper,
}

impl End {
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

pub struct Story {
    pub quantity: Quantity,
    pub end: End,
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
struct Lead {
    quantity: Quantity,
    end: End,
    node: NodeId,
    side: Side,
}

struct Search<'a, A: Explainable> {
    question: &'a Question<'a, A>,
    scope: &'a Scope<'a>,
    states: Reader<'a, A>,
    leads: VecDeque<Lead>,
}

pub(super) fn stories<A: Explainable>(
    question: &Question<A>,
    scope: &Scope,
    quantity: &Quantity,
    end: End,
) -> Vec<Story> {
    let procedure = &question.program[question.block.procedure];
    let first = Lead {
        quantity: quantity.clone(),
        end,
        node: question.side.node(procedure, question.block),
        side: question.side,
    };
    let mut search = Search {
        question,
        scope,
        states: question.results.reader(question.analysis, procedure),
        leads: VecDeque::from([first]),
    };
    let mut stories: Vec<Story> = Vec::new();
    // In a loop, leads can go round for ever.
    for _ in 0..MOST_LEADS {
        let Some(lead) = search.leads.pop_front().filter(|_| stories.len() < MOST_STORIES) else {
            break;
        };
        let is_new = |story: &Story| stories.iter().all(|told| told.reasons != story.reasons);
        let story = search.tell(&lead).filter(is_new);
        stories.extend(story);
    }
    stories
}

impl<'a, A: Explainable> Search<'a, A> {
    fn site(&self, node: NodeId) -> Site<'a> {
        self.question.program[self.question.block.procedure].site(node)
    }

    fn bound_in(&self, lead: &Lead, state: &A::State) -> Option<Bound> {
        let range = self.question.analysis.range(state, &lead.quantity)?;
        Some(lead.end.of(&range).clone())
    }

    fn bound_at(&mut self, lead: &Lead, node: NodeId, side: Side) -> Option<Bound> {
        let state = self.states.node(node).get(side).clone();
        self.bound_in(lead, &state)
    }

    fn tell(&mut self, lead: &Lead) -> Option<Story> {
        let mut story = Story {
            quantity: lead.quantity.clone(),
            end: lead.end,
            bound: self.bound_at(lead, lead.node, lead.side)?,
            reasons: Vec::new(),
        };
        // The widening that is to blame if nothing else is.
        let mut suspect = None;
        let (mut pending, mut seen) = (VecDeque::from([(lead.node, lead.side)]), FxHashSet::default());
        while story.reasons.len() < MOST_REASONS
            && let Some((node, side)) = pending.pop_front()
        {
            base::cancel::checkpoint();
            if !seen.insert((node, side)) {
                continue;
            }
            if side == Side::In {
                let sources = self.sources(lead, node, &mut story, &mut suspect);
                pending.extend(sources.into_iter().map(|source| (source, Side::Out)));
            } else if node == NodeId::ENTRY {
                story.reasons.push(Reason::Start);
            } else if self.passes_through(lead, node, &story.bound) {
                pending.push_back((node, Side::In));
            } else {
                story.reasons.push(Reason::Made(self.site(node).point()));
                self.follow_operands(lead, node, &story.bound);
            }
        }
        if story.reasons.is_empty() {
            story.reasons.extend(suspect);
        }
        Some(story)
    }

    /// The nodes whose edges bring the bound to this one unchanged. What else explains it goes into the story.
    fn sources(&mut self, lead: &Lead, node: NodeId, story: &mut Story, suspect: &mut Option<Reason>) -> Vec<NodeId> {
        let site = self.site(node);
        let (mut sources, mut is_brought, mut tighter) = (Vec::new(), false, None);
        for source in site.procedure.cfg.onward_nodes(node, Direction::Backward) {
            let (source, after) = (self.site(source), self.states.node(source).exit.clone());
            let arriving = flow(self.question.analysis, source, node, &after);
            let Some(arriving) = arriving.and_then(|state| self.bound_in(lead, &state)) else {
                continue;
            };
            if lead.end.is_tighter(&arriving, &story.bound) {
                tighter = tighter
                    .filter(|known| lead.end.is_tighter(known, &arriving))
                    .or(Some(arriving));
                continue;
            }
            is_brought = true;
            if self.bound_in(lead, &after) == Some(arriving) {
                sources.push(source.id);
            } else {
                let outcome = source.node.next.leads_if_true(node);
                story.reasons.push(Reason::Tested {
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
            story.reasons.extend(widened);
        } else if suspect.is_none() && site.procedure.cfg.is_loop_head(node) {
            *suspect = widened;
        }
        sources
    }

    /// `x := x + 1` does not lose a bound that `x` has lacked before.
    fn passes_through(&mut self, lead: &Lead, node: NodeId, bound: &Bound) -> bool {
        let site = self.site(node);
        let changed = self.question.program.may_change(site);
        let is_changed = lead.quantity.variables().any(|it| changed.contains(it.id));
        let is_update = match *site.action() {
            Action::Assign(Place::Variable(target), _) => site.named_reads().any(|read| read == target),
            _ => false,
        };
        let has_free_operand = is_update
            && self
                .free_operands(lead, node)
                .iter()
                .any(|it| it.quantity.first.id != lead.quantity.first.id);
        let is_as_before = self.bound_at(lead, node, Side::In).as_ref() == Some(bound);
        is_as_before && (!is_changed || (is_update && bound.finite().is_none() && !has_free_operand))
    }

    /// The bounds of the variables from which a node computes this one, as far as it does so linearly.
    fn operands(&mut self, lead: &Lead, node: NodeId) -> Vec<Lead> {
        let (site, before) = (self.site(node), self.states.node(node).entry.clone());
        let (&Action::Assign(Place::Variable(_), value), None) = (site.action(), &lead.quantity.second) else {
            return Vec::new();
        };
        let range_of = |id| {
            self.question
                .analysis
                .range(&before, &Quantity::unnamed(id))
                .unwrap_or(Interval::ANY)
        };
        let mut operands = Vec::new();
        for term in Linear::of(site.body(), value, &range_of).terms {
            if let Some(variable) = self.scope.variable(term.variable) {
                let end = if term.factor.is_negative() {
                    lead.end.other()
                } else {
                    lead.end
                };
                operands.push(Lead {
                    quantity: Quantity::of(variable),
                    end,
                    node,
                    side: Side::In,
                });
            }
        }
        operands
    }

    /// Those of them that are infinite.
    fn free_operands(&mut self, lead: &Lead, node: NodeId) -> Vec<Lead> {
        let mut operands = self.operands(lead, node);
        operands.retain(|it| {
            self.bound_at(it, node, Side::In)
                .is_some_and(|bound| bound.finite().is_none())
        });
        operands
    }

    fn follow_operands(&mut self, lead: &Lead, node: NodeId, bound: &Bound) {
        let mut operands = match bound.finite() {
            Some(_) => self.operands(lead, node),
            None => self.free_operands(lead, node),
        };
        // In `s := s + i`, the other variable is the better lead.
        operands.sort_by_key(|operand| operand.quantity == lead.quantity);
        self.leads.extend(operands);
    }
}
