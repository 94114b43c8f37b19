//! Flow-sensitive points-to analysis: `p->x` holds at a point if `p` may hold the address of `x` there.
//!
//! ```text
//! f([p := e])(G)  = (G without p's edges) ∪ {p->x | x ∈ targets(e)}
//! f([*p := e])(G) = G ∪ {q->x | q ∈ targets(p), x ∈ targets(e)}
//!
//! targets(&x) = {x}      targets(p) = {x | p->x ∈ G}      targets(*e) = {x | q ∈ targets(e), q->x ∈ G}
//! ```

use std::sync::Arc;

use super::why::{self, Atomic, Explain, Words};
use super::{About, Definition, Scope, Shape, Spell, Subject, in_reading_order, kill_then_gen};
use crate::collections::Set;
use crate::dataflow::{Analysis, Direction, Lifted, Relation};
use crate::ir::{Action, Body, Call, Expr, ExprId, Passing, Place, ProcId, Procedure, Program, Site, Var};

pub(crate) struct PointsTo {
    program: Arc<Program>,
    /// Locals of recursive procedures whose address is taken. One name stands for all their activations,
    /// so an assignment to one must leave the edges of the others.
    many: Set<Var>,
}

/// The variables that the value of `expr` may point to.
pub(super) fn targets(body: &Body, expr: ExprId, edges: &Relation) -> Set<Var> {
    match body[expr] {
        Expr::Address(variable) => Set::of(variable),
        Expr::Variable(pointer) => edges.of(pointer),
        Expr::Load(pointer) => targets(body, pointer, edges).union_of(|target| edges.0.get(target)),
        _ => Set::default(),
    }
}

impl PointsTo {
    pub(super) fn of(program: Arc<Program>) -> Self {
        let recursive = program.procedures.iter().filter(|procedure| program.calls.is_recursive(procedure.id()));
        let many = recursive.fold(Set::default(), |all, procedure| all.union(&procedure.body.address_taken.locals()));
        Self { program, many }
    }

    fn assign(&self, edges: &mut Relation, pointer: Var, targets: Set<Var>) {
        if self.many.contains(pointer) { edges.add(pointer, &targets) } else { edges.set(pointer, targets) }
    }

    /// Whether a callee can get at the variable.
    fn is_shared(&self, variable: Var) -> bool {
        variable.is_global() || self.program.address_taken.contains(variable)
    }
}

fn filtered(edges: &Relation, wanted: impl Fn(Var) -> bool) -> impl Iterator<Item = (Var, Set<Var>)> {
    edges.0.iter().filter(move |&(pointer, _)| wanted(pointer)).map(|(pointer, targets)| (pointer, targets.clone()))
}

impl Analysis for PointsTo {
    type State = Lifted<Relation>;

    const DIRECTION: Direction = Direction::Forward;

    fn bottom(&self, _: &Procedure) -> Self::State {
        None
    }

    fn boundary(&self, program: &Program, procedure: &Procedure) -> Self::State {
        let mut edges = Relation::default();
        if procedure.id() != ProcId::TOP_LEVEL && !program.address_taken.is_empty() {
            let unknown = program.globals.union(&procedure.body.parameters(Passing::Value));
            unknown.iter().for_each(|pointer| edges.set(pointer, program.address_taken.clone()));
        }
        Some(edges)
    }

    fn transfer(&self, site: Site, state: &mut Self::State) {
        let Some(edges) = state else { return };
        match *site.action() {
            Action::Assign(Place::Variable(pointer), value) => {
                self.assign(edges, pointer, targets(site.body(), value, edges))
            }
            Action::Assign(Place::Pointee(pointer), value) => {
                let stored = targets(site.body(), value, edges);
                targets(site.body(), pointer, edges).iter().for_each(|target| edges.add(target, &stored));
            }
            _ => site.action().assigned().for_each(|variable| self.assign(edges, variable, Set::default())),
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State {
        let before = before.as_ref()?;
        let mut edges = Relation(filtered(before, |pointer| self.is_shared(pointer)).collect());
        for &(parameter, argument) in &call.arguments {
            self.assign(&mut edges, parameter, targets(site.body(), argument, before));
        }
        Some(edges)
    }

    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State {
        let (before, callee) = (before.as_ref()?, callee.as_ref()?);
        let ended = match self.program.calls.is_recursive_call(site.procedure.id(), call.callee) {
            true => Set::default(),
            false => self.program[call.callee].body.variables.locals(),
        };
        let shared = filtered(callee, |pointer| self.is_shared(pointer) && !ended.contains(pointer));
        let mut edges = Relation(filtered(before, |pointer| !self.is_shared(pointer)).chain(shared).collect());
        call.results.iter().for_each(|&(parameter, target)| self.assign(&mut edges, target, callee.of(parameter)));
        Some(edges)
    }
}

impl Definition for PointsTo {
    const ABOUT: About = About { name: "points-to", short: "pt", title: "Points-to", heading: "points to" };
    const EXPLAIN: Explain<Self> = why::of_fact;

    fn new(subject: &Subject) -> Self {
        Self::of(subject.program.clone())
    }

    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<String> {
        let edges = state.iter().flat_map(Relation::pairs);
        edges.map(|(pointer, target)| format!("{}->{}", scope.full_name(pointer), scope.full_name(target))).collect()
    }

    fn shape(&self, scope: &Scope) -> Shape {
        let all = scope
            .program
            .variables(scope.procedure.id())
            .iter()
            .map(|it| (it, scope.program.address_taken.clone()))
            .collect();
        Shape::Sets {
            facts: in_reading_order(self.facts(&Some(Relation(all)), scope)),
            is_must: false,
            is_lifted: true,
        }
    }

    fn rule(&self, site: Site, scope: &Scope, state: &str, spell: Spell) -> String {
        let cleared: Vec<_> = scope.names(&site.assigns()).iter().map(|pointer| format!("{pointer}->_")).collect();
        let added = match *site.action() {
            Action::Assign(_, value)
                if !matches!(site.body()[value], Expr::Address(_) | Expr::Variable(_) | Expr::Load(_)) =>
            {
                None
            }
            Action::Assign(Place::Variable(pointer), value) => {
                Some(format!("{}->t | t ∈ targets({})", scope.full_name(pointer), spell(value)))
            }
            Action::Assign(Place::Pointee(pointer), value) => {
                Some(format!("s->t | s ∈ targets({}), t ∈ targets({})", spell(pointer), spell(value)))
            }
            _ => None,
        };
        kill_then_gen(state, &cleared, added.as_slice())
    }
}

impl Atomic for PointsTo {
    const WORDS: Words = Words {
        holds: ["may hold", "does not hold"],
        raised: "is established",
        lowered: "is ended by an assignment to the pointer",
        meanwhile: "nothing on the way assigns the pointer",
        at_boundary: ["may hold at the start", "does not hold at the start"],
    };
    const IS_MUST: bool = false;

    fn least(&self, _: &Procedure) -> Self::State {
        Some(Relation::default())
    }

    fn atom(&self, fact: &str, scope: &Scope) -> Option<Self::State> {
        scope.pair(fact, "->").map(|(pointer, target)| one_edge(pointer, target))
    }

    fn atoms(&self, _: &Procedure, state: &Self::State) -> Vec<Self::State> {
        state.iter().flat_map(Relation::pairs).map(|(pointer, target)| one_edge(pointer, target)).collect()
    }
}

fn one_edge(pointer: Var, target: Var) -> Lifted<Relation> {
    Some(Relation([(pointer, Set::of(target))].into_iter().collect()))
}
