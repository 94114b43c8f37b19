//! Takes a set of facts into a callee and back out. Passing an argument or a result counts as an assignment, to which
//! the user's own rule applies.
//!
//! Facts that speak of no local pass through the callee. Those about the caller's locals bypass it, and those about the
//! callee's start from what `boundary` says of them. While values are passed, the callee's locals are *primed*, so that
//! in a recursive call they differ from the caller's:
//!
//! ```text
//! f(n - 1)  inside  f(n)      is   n' := n - 1,   and then the callee starts with n' renamed to n
//! ```

use base::collections::Set;
use semantics::ir::{ByScope, Call, Site, Var};

use super::evaluate::Elements;
use super::instance::AppliedRules;
use super::steps::{self, Alternatives};
use super::universe::Element;
use crate::analyses::support::Part;
use crate::dataflow::Direction;

impl AppliedRules {
    /// The facts that speak of a local, primed or not.
    pub fn local_part(&self, facts: &Elements) -> Elements {
        match *self.rules.sort.parts() {
            [Part::Label] => Set::default(),
            [_] => {
                let [_, local] = facts.split(Element::FIRST_LOCAL);
                local
            }
            _ => facts.intersection(&self.workspace().tuples(self.rules.sort).local),
        }
    }

    pub fn global_part(&self, facts: &Elements) -> Elements {
        facts.difference(&self.local_part(facts))
    }

    /// The facts that have a part for which `is_wanted` holds.
    pub fn with_a_part(&self, facts: &Elements, is_wanted: impl Fn(Part, Element) -> bool) -> Elements {
        let (sort, mut workspace) = (self.rules.sort, self.workspace());
        workspace.spend(facts.len());
        let has_part = |&fact: &Element| {
            sort.parts()
                .iter()
                .zip(workspace.parts(sort, fact))
                .any(|(&part, element)| is_wanted(part, element))
        };
        facts.iter().filter(has_part).collect()
    }

    /// Removes the facts about these temporaries, which mean nothing any more.
    pub fn reset_temporaries(&self, temporaries: &Set<Var>, facts: &mut Elements) {
        if !temporaries.is_empty() {
            let is_spent = |part, element: Element| part == Part::Variable && temporaries.contains(element.to());
            facts.subtract(&self.with_a_part(&self.local_part(facts), is_spent));
        }
    }

    /// The facts that speak of a primed local.
    pub fn primed_part(&self, facts: &Elements) -> Elements {
        let sort = self.rules.sort;
        if !sort.is_tuple() {
            let [_, primed] = facts.split(Element::FIRST_PRIMED);
            return primed;
        }
        let (mut workspace, mut found) = (self.workspace(), Set::default());
        for place in 0..sort.parts().len() {
            let [_, primed] = workspace.tuples(sort).elements_at(place).split(Element::FIRST_PRIMED);
            found = found.union(&workspace.having(sort, facts, place, &primed));
        }
        found
    }

    /// Primes each local, and unprimes each primed one.
    fn toggle_primes(&self, facts: &Elements) -> Elements {
        let (sort, mut workspace) = (self.rules.sort, self.workspace());
        let exchange = |fact| {
            let parts = workspace
                .parts(sort, fact)
                .into_iter()
                .map(Element::toggle_prime)
                .collect();
            workspace.element(sort, parts)
        };
        facts.iter().map(exchange).collect()
    }

    /// The facts with an expression that reads a local. An expression cannot be primed, so the callee's are left out
    /// while values are passed.
    fn with_local_expressions(&self, facts: &Elements) -> Elements {
        if !self.rules.sort.parts().contains(&Part::Expression) {
            return Set::default();
        }
        self.with_a_part(facts, |part, element| {
            part == Part::Expression && element >= Element::FIRST_LOCAL
        })
    }

    /// Facts about the callee's locals, as they are while values are passed.
    fn primed(&self, local: &Elements) -> Elements {
        self.toggle_primes(&local.difference(&self.with_local_expressions(local)))
    }

    fn steps_on_side<'a>(&self, site: Site<'a>, call: &Call, is_entering: bool) -> Vec<Alternatives<'a>> {
        if is_entering == (self.rules.framework.direction == Direction::Forward) {
            steps::before_callee(site, call)
        } else {
            steps::after_callee(site, call)
        }
    }

    fn pass(&self, sequence: &[Alternatives], state: &Elements) -> Elements {
        self.run(sequence, state, |step, state| self.apply(step, state))
    }

    /// The caller's facts and the callee's, when the analysis gets to the callee.
    fn on_entering(&self, site: Site, call: &Call, before: &Elements) -> Elements {
        let fresh = self.primed(&self.local_part(&self.boundaries[&call.callee]));
        self.pass(&self.steps_on_side(site, call, true), &before.union(&fresh))
    }

    pub fn enter(&self, site: Site, call: &Call, before: &Elements) -> Elements {
        let state = self.on_entering(site, call, before);
        let primed = self.primed_part(&state);
        let of_caller = |_, element| (Element::FIRST_LOCAL..Element::FIRST_PRIMED).contains(&element);
        let own = self.toggle_primes(&primed.difference(&self.with_a_part(&primed, of_caller)));
        let fresh = self.with_local_expressions(&self.local_part(&self.boundaries[&call.callee]));
        self.global_part(&state).union(&own).union(&fresh)
    }

    pub fn combine(&self, site: Site, call: &Call, before: &Elements, callee: &Elements) -> Elements {
        let program = &self.universe.program;
        let bypassing = self.local_part(&self.on_entering(site, call, before));
        let mut bypassing = bypassing.difference(&self.primed_part(&bypassing));
        let changes = steps::beside_callee(program, site, call, &self.globals_in(&bypassing));
        if !changes.is_empty() {
            bypassing = self.local_part(&self.pass(&changes, &bypassing));
        }
        if self.rules.framework.direction == Direction::Backward && program.footprint(call.callee).may_stop {
            bypassing = self.join(&bypassing, &self.local_part(&self.boundaries[&site.procedure.id()]));
        }
        let returned = self.global_part(callee).union(&self.primed(&self.local_part(callee)));
        let after = self.pass(&self.steps_on_side(site, call, false), &bypassing.union(&returned));
        after.difference(&self.primed_part(&after))
    }

    /// The globals that facts about locals speak of as well.
    fn globals_in(&self, local: &Elements) -> Set<Var> {
        let sort = self.rules.sort;
        let mut globals = Set::default();
        if matches!(sort.parts(), [Part::Variable] | [Part::Variable, Part::Label]) {
            return globals;
        }
        let mut workspace = self.workspace();
        workspace.spend(local.len());
        for fact in local.iter() {
            for (part, element) in sort.parts().iter().zip(workspace.parts(sort, fact)) {
                match part {
                    Part::Variable => globals.insert(element.to()),
                    Part::Expression => {
                        globals = globals.union(&self.universe.expressions.contents(element.to()).variables)
                    }
                    Part::Label => {}
                }
            }
        }
        globals.globals()
    }
}
