//! Strongly live variables: like live variables, but an assignment reads its operands only if it matters,
//! because its target is strongly live or because it may fail.
//!
//! ```text
//! f([x := a])(L) = (L \ {x}) ∪ FV(a)   if x ∈ L
//!                  L                   otherwise
//! ```

use super::why::{self, Atomic, Explain, Words};
use super::{About, Definition, LiveVariables, Scope, Shape, Spell, Subject};
use crate::collections::Set;
use crate::dataflow::{Analysis, Direction, May};
use crate::ir::{Action, Call, Place, Procedure, Program, Site, Var};

pub(crate) struct StronglyLiveVariables {
    plain: LiveVariables,
    /// An argument is read even if its parameter is not needed.
    counts_arguments: bool,
}

impl StronglyLiveVariables {
    pub fn counting_arguments(live_at_exit: Set<Var>) -> Self {
        Self { plain: LiveVariables { live_at_exit }, counts_arguments: true }
    }
}

/// The target of an assignment whose operands count only if that target does.
fn conditional_target(site: Site) -> Option<Var> {
    let Action::Assign(Place::Variable(target), value) = *site.action() else { return None };
    (!site.procedure.may_fail(value)).then_some(target)
}

impl Analysis for StronglyLiveVariables {
    type State = May<Var>;

    const DIRECTION: Direction = Direction::Backward;

    fn bottom(&self, _: &Procedure) -> May<Var> {
        May(Set::default())
    }

    fn boundary(&self, program: &Program, procedure: &Procedure) -> May<Var> {
        self.plain.boundary(program, procedure)
    }

    fn transfer(&self, site: Site, live: &mut May<Var>) {
        if conditional_target(site).is_none_or(|target| live.0.contains(target)) {
            self.plain.transfer(site, live);
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &May<Var>) -> May<Var> {
        self.plain.enter(site, call, before)
    }

    /// An argument counts as an assignment to its parameter.
    fn combine(&self, site: Site, call: &Call, before: &May<Var>, callee: &May<Var>) -> May<Var> {
        let mut live = before.0.locals().difference(&site.assigns()).union(&callee.0.globals());
        for &(parameter, argument) in &call.arguments {
            if self.counts_arguments || callee.0.contains(parameter) || site.procedure.may_fail(argument) {
                live.extend(site.body().variables_in(site.body().parts(argument)));
            }
        }
        May(live.union(&site.hidden_reads()))
    }

    fn split(&self, callee: &Procedure, state: &May<Var>) -> Option<Vec<May<Var>>> {
        self.plain.split(callee, state)
    }
}

impl Definition for StronglyLiveVariables {
    const ABOUT: About = About {
        name: "strongly-live-variables",
        short: "slv",
        title: "Strongly live variables",
        heading: "strongly live",
    };
    const EXPLAIN: Explain<Self> = why::of_fact;

    fn new(subject: &Subject) -> Self {
        Self { plain: LiveVariables::new(subject), counts_arguments: false }
    }

    fn facts(&self, state: &May<Var>, scope: &Scope) -> Vec<String> {
        self.plain.facts(state, scope)
    }

    fn shape(&self, scope: &Scope) -> Shape {
        self.plain.shape(scope)
    }

    fn rule(&self, site: Site, scope: &Scope, state: &str, spell: Spell) -> String {
        let plain = self.plain.rule(site, scope, state, spell);
        conditional_target(site)
            .map_or(plain.clone(), |it| format!("{plain} if {} ∈ {state}, else {state}", scope.full_name(it)))
    }
}

impl Atomic for StronglyLiveVariables {
    const WORDS: Words = Words {
        holds: ["is strongly live", "is not strongly live"],
        raised: "is needed",
        lowered: "is assigned before any read that matters",
        meanwhile: "nothing on the way assigns it",
        at_boundary: ["is needed at the exit", "is not needed at the exit"],
    };
    const IS_MUST: bool = false;

    fn least(&self, procedure: &Procedure) -> May<Var> {
        self.bottom(procedure)
    }

    fn atom(&self, fact: &str, scope: &Scope) -> Option<May<Var>> {
        self.plain.atom(fact, scope)
    }

    fn atoms(&self, procedure: &Procedure, state: &May<Var>) -> Vec<May<Var>> {
        self.plain.atoms(procedure, state)
    }
}
