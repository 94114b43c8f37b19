//! Copy propagation: `z=x` holds at a point if on every path to it, `z` got its value from `x`,
//! perhaps by way of other copies, and neither has been assigned since.
//!
//! ```text
//! f([z := y])(C) = (C without z) ∪ {z=y} ∪ {z=x | y=x ∈ C, x ≠ z}      f([z := a])(C) = C without z
//! ```
//!
//! A state pairs each variable with those that it is a copy of. In a callee, those include locals of its callers.

mod pieces;

use std::sync::Arc;

use base::collections::Set;
use itertools::Itertools;
use semantics::ir::{Action, Block, ByScope, Call, Expr, ExprId, Place, Procedure, Program, Site, Var};

use pieces::AllPieces;

use super::support::{Explainable, Fact, Lifted, PossibleCopies, Relation, Rule, Scope, Shape, Store, join_lifted};
use crate::dataflow::{Analysis, Direction, Join};

pub struct CopyPropagation {
    program: Arc<Program>,
    possible: PossibleCopies,
    pieces: AllPieces,
}

/// What a variable becomes a copy of when it is given this value: `{y} ∪ {x | y=x ∈ C}` if the value is `y`.
fn originals_of(site: Site, value: ExprId, copies: &Relation) -> Set<Var> {
    match site.body()[value] {
        // A temporary hands on what it is a copy of, and is never an original itself.
        Expr::Variable(source) if site.body().is_temporary(source) => copies.of(source),
        Expr::Variable(source) => copies.of(source).union(&Set::of(source)),
        _ => Set::default(),
    }
}

/// No variable counts as a copy of itself.
fn make_copy(copies: &mut Relation, copy: Var, mut originals: Set<Var>) {
    originals.remove(copy);
    copies.set(copy, originals);
}

impl CopyPropagation {
    pub fn new(program: Arc<Program>) -> Self {
        Self {
            possible: PossibleCopies::of(&program),
            pieces: AllPieces::default(),
            program,
        }
    }

    /// `C without z`: ends every fact that has one of the variables on either side.
    fn forget(&self, copies: &mut Relation, variables: &Set<Var>) {
        copies.remove_lefts(variables);
        self.forget_as_originals(copies, variables);
    }

    fn forget_as_originals(&self, copies: &mut Relation, variables: &Set<Var>) {
        if self.possible.originals.intersects(variables) {
            copies.remove_rights(variables);
        }
    }

    fn is_recursive(&self, site: Site, call: &Call) -> bool {
        self.program.calls.is_recursive_call(site.procedure.id(), call.callee)
    }

    /// The callee's last state, without the facts `z=x` whose `x` is one of the callee's locals.
    fn seen_from_caller(&self, site: Site, call: &Call, before: &Relation, last: &Relation) -> Relation {
        let callee = &self.program[call.callee].body;
        let mut returned = last.clone();
        returned.remove_rights(&callee.variables.locals());
        if self.is_recursive(site, call) {
            // The callee could not name the caller's locals, but a parameter that never changes stands for its argument.
            let changed = callee.assigned.union(&callee.address_taken);
            for argument in call
                .arguments
                .iter()
                .filter(|argument| !changed.contains(argument.parameter))
            {
                let passed = originals_of(site, argument.value, before).locals();
                for (copy, _) in last
                    .rows()
                    .filter(|(_, originals)| originals.contains(argument.parameter))
                {
                    returned.add(copy, &passed);
                }
            }
        }
        returned
    }
}

impl Analysis for CopyPropagation {
    type State = Lifted<Relation>;

    fn direction(&self) -> Direction {
        Direction::Forward
    }

    fn bottom(&self, _: &Procedure) -> Self::State {
        None
    }

    fn join(&self, left: &Self::State, right: &Self::State) -> Self::State {
        join_lifted(left, right, Relation::intersection)
    }

    fn is_unreachable(&self, state: &Self::State) -> bool {
        state.is_none()
    }

    fn boundary(&self, _: &Program, _: &Procedure) -> Self::State {
        Some(Relation::default())
    }

    fn transfer(&self, site: Site, state: &mut Self::State) {
        let Some(copies) = state else { return };
        if let Action::Assign(Place::Variable(target), value) = *site.action() {
            let originals = originals_of(site, value, copies);
            self.forget(copies, &site.may_assign());
            make_copy(copies, target, originals);
        } else {
            self.forget(copies, &site.may_assign());
        }
    }

    fn drop_temporaries(&self, temporaries: &Set<Var>, state: &mut Self::State) {
        if let Some(copies) = state {
            copies.remove_lefts(temporaries);
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State {
        let before = before.as_ref()?;
        let mut copies = before.of_globals();
        for argument in &call.arguments {
            make_copy(
                &mut copies,
                argument.parameter,
                originals_of(site, argument.value, before),
            );
        }
        if self.is_recursive(site, call) {
            // The caller's locals would be mistaken for those of its next activation.
            self.forget_as_originals(&mut copies, &site.body().variables.locals());
        }
        Some(copies)
    }

    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State {
        let before = before.as_ref()?;
        let returned = self.seen_from_caller(site, call, before, callee.as_ref()?);
        let assigned_by_callee = &self.program.footprint(call.callee).assigns;

        let mut copies = before.of_locals();
        self.forget_as_originals(&mut copies, assigned_by_callee);
        copies = copies.union(&returned.of_globals());
        if self.is_recursive(site, call) {
            // What `enter` had to forget is still true of the globals that the callee leaves alone.
            for (copy, originals) in before
                .of_globals()
                .rows()
                .filter(|&(copy, _)| !assigned_by_callee.contains(copy))
            {
                copies.add(copy, &originals.locals());
            }
        }
        self.forget(&mut copies, &site.may_assign());
        for result in &call.results {
            make_copy(
                &mut copies,
                result.target,
                returned.of(result.parameter).difference(&site.may_assign()),
            );
        }
        Some(copies)
    }

    fn split(&self, callee: &Procedure, _: &Self::State) -> Option<Vec<Self::State>> {
        let pieces = self.pieces.of(&self.program, callee.id());
        Some(pieces.first_states.iter().cloned().map(Some).collect())
    }

    fn assemble(&self, callee: &Procedure, first: &Self::State, last_states: &[Self::State]) -> Self::State {
        let last_states: Option<Vec<&Relation>> = last_states.iter().map(Option::as_ref).collect();
        Some(
            self.pieces
                .of(&self.program, callee.id())
                .assemble(first.as_ref()?, &last_states?),
        )
    }
}

fn without(all: &Relation, copy: Var, original: Var) -> Lifted<Relation> {
    let mut rest = all.clone();
    rest.set(copy, all.of(copy).difference(&Set::of(original)));
    Some(rest)
}

/// For each fact that `copies` lacks, all the others.
fn each_without_one(all: &Relation, copies: &Relation) -> Vec<Lifted<Relation>> {
    let lacking = all
        .pairs()
        .filter(|&(copy, original)| !copies.of(copy).contains(original));
    lacking.map(|(copy, original)| without(all, copy, original)).collect()
}

impl Explainable for CopyPropagation {
    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<Fact> {
        let fact = |(copy, original)| {
            Some(Fact::Copy {
                copy: scope.variable(copy)?,
                original: scope.variable(original)?,
            })
        };
        state.iter().flat_map(Relation::pairs).filter_map(fact).collect()
    }

    fn shape(&self, scope: &Scope) -> Shape {
        let facts = self
            .facts(&self.least(scope.procedure), scope)
            .into_iter()
            .sorted()
            .collect();
        Shape::Sets {
            facts,
            join: Join::Intersection,
            is_lifted: true,
        }
    }

    fn rule(&self, block: Block, scope: &Scope) -> Rule {
        let copied = match *scope.program.site(block).action() {
            Action::Assign(Place::Variable(target), value) if scope.procedure.body[value].variable().is_some() => {
                scope.variable(target).map(|variable| Store::Direct { variable, value })
            }
            _ => None,
        };
        Rule::Copies {
            ended: scope.variables(&scope.procedure.maybe_assigned_in(block)),
            copied,
        }
    }

    fn least(&self, _: &Procedure) -> Self::State {
        Some(self.possible.all().clone())
    }

    fn atom(&self, fact: &Fact, _: &Scope) -> Option<Self::State> {
        let (Fact::Copy { copy, original }, all) = (fact, self.possible.all()) else {
            return None;
        };
        all.of(copy.id)
            .contains(original.id)
            .then(|| without(all, copy.id, original.id))
    }

    fn atoms(&self, _: &Procedure, state: &Self::State) -> Vec<Self::State> {
        state
            .as_ref()
            .map(|copies| each_without_one(self.possible.all(), copies))
            .unwrap_or_default()
    }
}
