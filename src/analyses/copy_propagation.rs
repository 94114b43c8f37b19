//! Copy propagation: `z=x` holds at a point if on every path to it, `z` got its value from `x`,
//! perhaps by way of other copies, and neither has been assigned since.
//!
//! ```text
//! f([z := y])(C) = (C without z) ∪ {z=y} ∪ {z=x | y=x ∈ C, x ≠ z}      f([z := a])(C) = C without z
//! ```

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::why::{self, Atomic, Explain, Words};
use super::{About, Definition, Scope, Shape, Spell, Subject, in_reading_order, kill_then_gen};
use crate::collections::Set;
use crate::dataflow::{Analysis, Direction, Knowledge, Lifted, Must, Relation};
use crate::ir::{Action, Call, Expr, ExprId, Place, Procedure, Program, Site, Var};

/// For each variable, the variables that it is a copy of. In a callee, those include locals of its callers.
type Copies = Knowledge<Must<Var>>;

pub(crate) struct CopyPropagation {
    program: Arc<Program>,
    /// Which variable is ever copied from which, in one step.
    steps: Relation,
    /// The variables that are ever copied.
    sources: Set<Var>,
    possible: OnceLock<Relation>,
}

pub(crate) fn originals(copies: &Copies, copy: Var) -> Set<Var> {
    copies.get(copy).map(|Must(originals)| originals.clone()).unwrap_or_default()
}

fn set_originals(copies: &mut Copies, copy: Var, mut originals: Set<Var>) {
    originals.remove(copy);
    copies.set(copy, Some(Must(originals)).filter(|it| !it.0.is_empty()));
}

/// What a variable becomes a copy of when it is given the value of `expr`.
fn copied_by(site: Site, expr: ExprId, copies: &Copies) -> Set<Var> {
    let Expr::Variable(source) = site.body()[expr] else { return Set::default() };
    originals(copies, source).union(&Set::of(source))
}

impl CopyPropagation {
    /// Ends every fact that has one of the variables on either side.
    fn forget(&self, copies: &mut Copies, variables: &Set<Var>) {
        variables.for_each(|variable| copies.set(variable, None));
        self.forget_originals(copies, variables);
    }

    fn forget_originals(&self, copies: &mut Copies, variables: &Set<Var>) {
        if self.sources.intersects(variables) {
            for (copy, Must(originals)) in copies.clone().iter().filter(|(_, it)| it.0.intersects(variables)) {
                set_originals(copies, copy, originals.difference(variables));
            }
        }
    }

    /// Every fact that some chain of copies could establish.
    fn possible(&self) -> &Relation {
        self.possible.get_or_init(|| {
            let mut closure = self.steps.clone();
            loop {
                let known = closure.clone();
                for (copy, originals) in known.0.iter() {
                    originals.iter().for_each(|original| closure.add(copy, &closure.of(original)));
                }
                if closure == known {
                    return closure;
                }
            }
        })
    }
}

impl Analysis for CopyPropagation {
    type State = Lifted<Copies>;

    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self, _: &Procedure) -> Self::State {
        None
    }

    fn boundary(&self, _: &Program, _: &Procedure) -> Self::State {
        Some(Copies::default())
    }

    fn transfer(&self, site: Site, state: &mut Self::State) {
        let Some(copies) = state else { return };
        let copied = match *site.action() {
            Action::Assign(Place::Variable(target), value) => Some((target, copied_by(site, value, copies))),
            _ => None,
        };
        self.forget(copies, &site.may_assign());
        copied.into_iter().for_each(|(target, originals)| set_originals(copies, target, originals));
    }

    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State {
        let before = before.as_ref()?;
        let mut copies = before.globals();
        let passed = call.arguments.iter().map(|&(parameter, argument)| (parameter, copied_by(site, argument, before)));
        passed.for_each(|(parameter, originals)| set_originals(&mut copies, parameter, originals));
        if self.program.calls.is_recursive_call(site.procedure.id(), call.callee) {
            // The caller's locals would be mistaken for those of its next activation.
            self.forget_originals(&mut copies, &site.body().variables.locals());
        }
        Some(copies)
    }

    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State {
        let (before, mut returned) = (before.as_ref()?, callee.clone()?);
        let body = &self.program[call.callee].body;
        let assigned = &self.program.footprint(call.callee).assigns;
        // A parameter that the callee never changes still stands for its argument.
        let unchanged =
            |&&(parameter, _): &&(Var, ExprId)| !body.assigned.union(&body.address_taken).contains(parameter);
        let is_recursive = self.program.calls.is_recursive_call(site.procedure.id(), call.callee);
        for (copy, Must(originals)) in returned.clone().iter() {
            let mut outside = originals.difference(&body.variables.locals());
            if is_recursive {
                let passed = call.arguments.iter().filter(unchanged).filter(|it| originals.contains(it.0));
                outside = passed.fold(outside, |all, it| all.union(&copied_by(site, it.1, before).locals()));
            }
            returned.set(copy, Some(Must(outside)).filter(|it| !it.0.is_empty()));
        }

        let mut copies = before.locals();
        self.forget_originals(&mut copies, assigned);
        copies = copies.union(&returned.globals(), |own, _| own.clone());
        for (copy, Must(hidden)) in
            before.globals().iter().filter(|&(copy, _)| is_recursive && !assigned.contains(copy))
        {
            let restored = originals(&copies, copy).union(&hidden.locals());
            set_originals(&mut copies, copy, restored);
        }
        self.forget(&mut copies, &site.may_assign());
        for &(parameter, target) in &call.results {
            set_originals(&mut copies, target, originals(&returned, parameter).difference(&site.may_assign()));
        }
        Some(copies)
    }

    /// A state is the intersection of the states that each lack just one of the facts that it lacks.
    fn split(&self, callee: &Procedure, state: &Self::State) -> Option<Vec<Self::State>> {
        let copies = state.as_ref()?;
        let (parameters, fresh) = (callee.body.parameters(crate::ir::Passing::Value), callee.body.variables.locals());
        let is_outside = |original: &Var| {
            let owner = self.program.names.owner(*original);
            !fresh.contains(*original) && owner.is_none_or(|it| !self.program.calls.is_recursive_call(it, callee.id()))
        };
        let mut all = Copies::default();
        for (copy, originals) in self.possible().0.iter().filter(|(it, _)| it.is_global() || parameters.contains(*it)) {
            set_originals(&mut all, copy, originals.iter().filter(is_outside).collect());
        }
        Some([each_without_one(&all, copies), vec![Some(all)]].concat())
    }
}

impl Definition for CopyPropagation {
    const ABOUT: About =
        About { name: "copy-propagation", short: "copy", title: "Copy propagation", heading: "copies" };
    const EXPLAIN: Explain<Self> = why::of_fact;

    fn new(subject: &Subject) -> Self {
        let mut steps = Relation::default();
        for site in subject.program.sites() {
            let mut step = |copy, value| {
                if let Expr::Variable(source) = site.body()[value] {
                    steps.add(copy, &Set::of(source));
                }
            };
            match site.action() {
                &Action::Assign(Place::Variable(target), value) => step(target, value),
                Action::Call(call) => {
                    call.arguments.iter().for_each(|&(parameter, argument)| step(parameter, argument));
                    call.results.iter().for_each(|&(parameter, target)| steps.add(target, &Set::of(parameter)));
                }
                _ => {}
            }
        }
        let sources = steps.0.iter().fold(Set::default(), |all, (_, sources)| all.union(sources));
        Self { program: subject.program.clone(), steps, sources, possible: OnceLock::new() }
    }

    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<String> {
        let pairs = state.iter().flat_map(Copies::iter).flat_map(|(copy, it)| it.0.iter().map(move |of| (copy, of)));
        pairs.filter_map(|(copy, original)| Some(format!("{}={}", scope.name(copy)?, scope.name(original)?))).collect()
    }

    fn shape(&self, scope: &Scope) -> Shape {
        Shape::Sets {
            facts: in_reading_order(self.facts(&self.least(scope.procedure), scope)),
            is_must: true,
            is_lifted: true,
        }
    }

    fn rule(&self, site: Site, scope: &Scope, state: &str, spell: Spell) -> String {
        let ended: Vec<_> = scope.names(&site.may_assign()).iter().map(|name| format!("{name}=_, _={name}")).collect();
        let rule = kill_then_gen(state, &ended, &[]);
        match *site.action() {
            Action::Assign(Place::Variable(target), value) if matches!(site.body()[value], Expr::Variable(_)) => {
                let (copy, source) = (scope.full_name(target), spell(value));
                format!("({rule}) ∪ {{{copy}=o | o ≠ {copy}, and o is {source} or {source}=o ∈ {state}}}")
            }
            _ => rule,
        }
    }
}

impl Atomic for CopyPropagation {
    const WORDS: Words = Words {
        holds: ["holds", "does not hold"],
        raised: "is ended by an assignment",
        lowered: "is established",
        meanwhile: "nothing on the way copies it again",
        at_boundary: ["does not hold at the start", "holds at the start"],
    };
    const IS_MUST: bool = true;

    fn least(&self, _: &Procedure) -> Self::State {
        let mut all = Copies::default();
        self.possible().0.iter().for_each(|(copy, originals)| set_originals(&mut all, copy, originals.clone()));
        Some(all)
    }

    fn atom(&self, fact: &str, scope: &Scope) -> Option<Self::State> {
        let ((copy, original), all) = (scope.pair(fact, "=")?, self.least(scope.procedure)?);
        originals(&all, copy).contains(original).then(|| without(&all, copy, original))
    }

    fn atoms(&self, procedure: &Procedure, state: &Self::State) -> Vec<Self::State> {
        self.least(procedure)
            .zip(state.as_ref())
            .map(|(all, copies)| each_without_one(&all, copies))
            .unwrap_or_default()
    }
}

fn without(all: &Copies, copy: Var, original: Var) -> Lifted<Copies> {
    let mut rest = all.clone();
    set_originals(&mut rest, copy, originals(all, copy).difference(&Set::of(original)));
    Some(rest)
}

/// For each fact that `copies` lacks, all the others.
fn each_without_one(all: &Copies, copies: &Copies) -> Vec<Lifted<Copies>> {
    let lacking = |(copy, Must(possible)): (Var, &Must<Var>)| {
        possible.difference(&originals(copies, copy)).iter().map(|original| without(all, copy, original)).collect_vec()
    };
    all.iter().flat_map(lacking).collect()
}
