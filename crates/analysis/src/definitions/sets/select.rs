//! Finds which of some candidates are in a set, without listing that set.
//!
//! The usual kill sets, `{x} × Lab` and `{e ∈ AExp | x ∈ FV(e)}`, range over the whole program. To go through them
//! at every block would take time that is quadratic in its length.

use base::collections::Set;

use super::evaluate::{Elements, Evaluator, Workspace};
use crate::analyses::support::Sort;
use crate::definitions::rule_expr::{Binder, RuleExpr, RuleOp};

/// A condition that only asks whether one bound name is in a set.
struct Membership {
    slot: usize,
    allowed: Elements,
    is_negated: bool,
}

impl Workspace {
    /// The candidates that have one of the wanted elements at this place.
    pub fn having(&mut self, sort: Sort, candidates: &Elements, place: usize, wanted: &Elements) -> Elements {
        if !sort.is_tuple() {
            return candidates.intersection(wanted);
        }
        let (found, work) = self.tuples(sort).having(candidates, place, wanted);
        self.spend(work);
        found
    }
}

impl Evaluator<'_> {
    /// `candidates ∩ set`
    pub fn select(&mut self, set: &RuleExpr, candidates: &Elements) -> Elements {
        if candidates.is_empty() {
            return Set::default();
        }
        let is_plain = |factor: &RuleExpr| factor.sort.is_some_and(|sort| !sort.is_tuple());
        match (&set.op, &set.operands[..]) {
            (RuleOp::Union, [left, right]) => self.select(left, candidates).union(&self.select(right, candidates)),
            (RuleOp::Inter, [left, right]) => {
                let in_left = self.select(left, candidates);
                self.select(right, &in_left)
            }
            (RuleOp::Minus, [left, right]) => {
                let in_left = self.select(left, candidates);
                in_left.difference(&self.select(right, &in_left))
            }
            (RuleOp::If, [condition, if_true, if_false]) => {
                let branch = if self.holds(condition) { if_true } else { if_false };
                self.select(branch, candidates)
            }
            (RuleOp::Filter(binder), [source, condition]) => {
                let in_source = self.select(source, candidates);
                self.filter(binder, set.sort, condition, &in_source)
            }
            (RuleOp::Times, _)
                if let Some(sort) = set.sort
                    && factors(set).into_iter().all(is_plain) =>
            {
                let mut found = candidates.clone();
                for (place, factor) in factors(set).into_iter().enumerate() {
                    let wanted = self.set(factor);
                    found = self.workspace.having(sort, &found, place, &wanted);
                }
                found
            }
            _ => candidates.intersection(&self.set(set)),
        }
    }

    /// The candidates for which the condition holds.
    pub fn filter(
        &mut self,
        binder: &Binder,
        sort: Option<Sort>,
        condition: &RuleExpr,
        candidates: &Elements,
    ) -> Elements {
        let Some(own_sort) = sort.filter(|_| !candidates.is_empty()) else {
            return Set::default();
        };
        match (&condition.op, &condition.operands[..]) {
            (RuleOp::And, [left, right]) => {
                let for_left = self.filter(binder, sort, left, candidates);
                self.filter(binder, sort, right, &for_left)
            }
            (RuleOp::Or, [left, right]) => self
                .filter(binder, sort, left, candidates)
                .union(&self.filter(binder, sort, right, candidates)),
            (RuleOp::Not, [operand]) => match self.look_up(binder, own_sort, operand, candidates, true) {
                Some(found) => found,
                None => candidates.difference(&self.filter(binder, sort, operand, candidates)),
            },
            _ => match self.look_up(binder, own_sort, condition, candidates, false) {
                Some(found) => found,
                None => self.try_each(binder, own_sort, condition, candidates),
            },
        }
    }

    fn try_each(&mut self, binder: &Binder, sort: Sort, condition: &RuleExpr, candidates: &Elements) -> Elements {
        let mut found = Set::default();
        for candidate in candidates.iter() {
            if self.workspace.is_spent() {
                break;
            }
            if binder.names.len() == 1 {
                self.slots.push(candidate);
            } else {
                self.slots.extend(self.workspace.parts(sort, candidate));
            }
            let holds = self.holds(condition);
            self.slots.truncate(binder.first_slot);
            if holds {
                found.insert(candidate);
            }
        }
        found
    }

    /// Like `filter`, for the conditions that take no loop over the candidates.
    fn look_up(
        &mut self,
        binder: &Binder,
        sort: Sort,
        condition: &RuleExpr,
        candidates: &Elements,
        negate: bool,
    ) -> Option<Elements> {
        // The condition may have names of its own, whose slots come after the binder's.
        self.slots.resize(
            binder.first_slot + binder.names.len(),
            super::universe::Element::NO_LABEL,
        );
        let membership = self.membership(binder, condition);
        self.slots.truncate(binder.first_slot);
        let Membership {
            slot,
            allowed,
            is_negated,
        } = membership?;
        let members = match binder.names.len() {
            1 => candidates.intersection(&allowed),
            _ => self
                .workspace
                .having(sort, candidates, slot - binder.first_slot, &allowed),
        };
        Some(if is_negated == negate {
            members
        } else {
            candidates.difference(&members)
        })
    }

    fn membership(&mut self, binder: &Binder, condition: &RuleExpr) -> Option<Membership> {
        let found = |slot, allowed, is_negated| {
            Some(Membership {
                slot,
                allowed,
                is_negated,
            })
        };
        if !condition.mentions(binder) {
            // It holds for all or for none, as "not in {}" and "in {}" do.
            return found(binder.first_slot, Set::default(), self.holds(condition));
        }
        let [first, second] = &condition.operands[..] else {
            return None;
        };
        let (own, other) = if first.mentions(binder) {
            (first, second)
        } else {
            (second, first)
        };
        if other.mentions(binder) {
            return None;
        }
        match (&condition.op, &own.op, &own.operands[..]) {
            // p = x
            (RuleOp::Equal, &RuleOp::Bound { slot, .. }, _) => {
                found(slot, self.element(other).into_iter().collect(), false)
            }
            // p in SET
            (RuleOp::In, &RuleOp::Bound { slot, .. }, _) if other.op != RuleOp::Times => {
                found(slot, self.set(other), false)
            }
            // x in FV(p)
            (RuleOp::In, RuleOp::FreeVariables, _) => {
                let variable = self.element(other).into_iter().collect();
                found(slot_under_free_variables(own)?, self.universe.reading(&variable), false)
            }
            // FV(p) inter SET = {}
            (RuleOp::Equal, RuleOp::Inter, [left, right]) if other.is_empty_set() => {
                let (free, set) = if left.mentions(binder) {
                    (left, right)
                } else {
                    (right, left)
                };
                let slot = slot_under_free_variables(free).filter(|_| !set.mentions(binder))?;
                let variables = self.set(set);
                self.workspace.spend(variables.len());
                found(slot, self.universe.reading(&variables), true)
            }
            _ => None,
        }
    }
}

/// The slot of the `p` in `FV(p)`.
fn slot_under_free_variables(expr: &RuleExpr) -> Option<usize> {
    match (&expr.op, expr.operands.first().map(|operand| &operand.op)) {
        (RuleOp::FreeVariables, Some(&RuleOp::Bound { slot, .. })) => Some(slot),
        _ => None,
    }
}

/// `A`, `B` and `C` of `A × B × C`.
fn factors(expr: &RuleExpr) -> Vec<&RuleExpr> {
    if expr.op == RuleOp::Times {
        expr.operands.iter().flat_map(factors).collect()
    } else {
        vec![expr]
    }
}
