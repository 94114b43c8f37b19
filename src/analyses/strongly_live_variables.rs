//! Strongly live variables: like live variables, but an assignment reads its operands only if it matters,
//! because its target is strongly live or because it may fail.
//!
//! ```text
//! f([x := a])(L) = (L \ {x}) ∪ FV(a)   if x ∈ L
//!                  L                   otherwise
//! ```

use super::{About, Definition, LiveVariables, Scope, Subject};
use crate::collections::Set;
use crate::dataflow::{Analysis, Direction, May};
use crate::ir::{Action, Call, Place, Procedure, Program, Site, Var};

pub(crate) struct StronglyLiveVariables {
    plain: LiveVariables,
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
        match *site.action() {
            Action::Assign(Place::Variable(target), value)
                if !live.0.contains(target) && !site.procedure.may_fail(value) => {}
            _ => self.plain.transfer(site, live),
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &May<Var>) -> May<Var> {
        self.plain.enter(site, call, before)
    }

    /// An argument counts as an assignment to its parameter.
    fn combine(&self, site: Site, call: &Call, before: &May<Var>, callee: &May<Var>) -> May<Var> {
        let mut live = before.0.locals().difference(&site.assigns()).union(&callee.0.globals());
        for &(parameter, argument) in &call.arguments {
            if callee.0.contains(parameter) || site.procedure.may_fail(argument) {
                live.extend(site.body().variables_in(site.body().parts(argument)));
            }
        }
        May(live.union(&site.hidden_reads()))
    }

    fn split(&self, callee: &Procedure, state: &May<Var>) -> Option<Vec<May<Var>>> {
        Some(state.0.iter().map(Set::of).map(May).chain([self.bottom(callee)]).collect())
    }
}

impl Definition for StronglyLiveVariables {
    const ABOUT: About = About {
        name: "strongly-live-variables",
        short: "slv",
        title: "Strongly live variables",
        heading: "strongly live",
    };

    fn new(subject: &Subject) -> Self {
        Self { plain: LiveVariables::new(subject) }
    }

    fn facts(&self, state: &May<Var>, scope: &Scope) -> Vec<String> {
        self.plain.facts(state, scope)
    }
}
