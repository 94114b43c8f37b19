//! Flow-sensitive points-to analysis: `p->x` holds at a point if `p` may hold the address of `x` there.
//!
//! ```text
//! f([p := e])(G)  = (G without p's edges) ∪ {p->x | x ∈ targets(e)}
//! f([*p := e])(G) = G ∪ {q->x | q ∈ targets(p), x ∈ targets(e)}
//!
//! targets(&x) = {x}      targets(p) = {x | p->x ∈ G}      targets(*e) = {x | q ∈ targets(e), q->x ∈ G}
//! ```

use std::sync::Arc;

use base::collections::Set;
use itertools::{Itertools, iproduct};
use semantics::ir::{
    Action, Block, Body, ByScope, Call, Expr, ExprId, Passing, Place, ProcId, Procedure, Program, Site, Var,
};

use super::support::{Explainable, Fact, Lifted, Relation, Rule, Scope, Shape, Store, join_lifted};
use crate::dataflow::{Analysis, Direction, Join};

pub struct PointsTo {
    program: Arc<Program>,
    /// Locals of recursive procedures whose address is taken. One name stands for all their activations,
    /// so an assignment to one must leave the edges of the others.
    weakly_updated: Set<Var>,
}

/// The variables that the value of `expr` may point to.
pub(super) fn targets(body: &Body, expr: ExprId, graph: &Relation) -> Set<Var> {
    match body[expr] {
        Expr::Address(variable) => Set::of(variable),
        Expr::Variable(pointer) => graph.of(pointer),
        Expr::Load(pointer) => graph.of_any(&targets(body, pointer, graph)),
        Expr::Conditional(_, then) => targets(body, then, graph).union(&targets(body, expr.last_operand(), graph)),
        _ => Set::default(),
    }
}

impl PointsTo {
    pub fn new(program: Arc<Program>) -> Self {
        let mut weakly_updated = Set::default();
        for procedure in program
            .procedures
            .iter()
            .filter(|procedure| program.calls.is_recursive(procedure.id()))
        {
            weakly_updated = weakly_updated.union(&procedure.body.address_taken.locals());
        }
        Self {
            program,
            weakly_updated,
        }
    }

    fn assign(&self, graph: &mut Relation, pointer: Var, targets: Set<Var>) {
        if self.weakly_updated.contains(pointer) {
            graph.add(pointer, &targets);
        } else {
            graph.set(pointer, targets);
        }
    }

    /// Whether a callee can get at the variable.
    fn is_shared(&self, variable: Var) -> bool {
        variable.is_global() || self.program.address_taken.contains(variable)
    }
}

impl Analysis for PointsTo {
    type State = Lifted<Relation>;

    fn direction(&self) -> Direction {
        Direction::Forward
    }

    fn bottom(&self, _: &Procedure) -> Self::State {
        None
    }

    fn join(&self, left: &Self::State, right: &Self::State) -> Self::State {
        join_lifted(left, right, Relation::union)
    }

    fn is_unreachable(&self, state: &Self::State) -> bool {
        state.is_none()
    }

    /// Nothing points anywhere when the program starts. A procedure that no one calls can be given any pointer.
    fn boundary(&self, program: &Program, procedure: &Procedure) -> Self::State {
        let mut graph = Relation::default();
        if procedure.id() != ProcId::TOP_LEVEL && !program.address_taken.is_empty() {
            for pointer in program.globals.union(&procedure.body.parameters(Passing::Value)).iter() {
                graph.set(pointer, program.address_taken.clone());
            }
        }
        Some(graph)
    }

    fn transfer(&self, site: Site, state: &mut Self::State) {
        let Some(graph) = state else { return };
        match *site.action() {
            Action::Assign(Place::Variable(pointer), value) => {
                self.assign(graph, pointer, targets(site.body(), value, graph));
            }
            Action::Assign(Place::Pointee(pointer), value) => {
                let stored = targets(site.body(), value, graph);
                for target in targets(site.body(), pointer, graph).iter() {
                    graph.add(target, &stored);
                }
            }
            Action::Input(Place::Variable(variable)) => self.assign(graph, variable, Set::default()),
            _ => {}
        }
    }

    fn drop_temporaries(&self, temporaries: &Set<Var>, state: &mut Self::State) {
        if let Some(graph) = state {
            graph.remove_lefts(temporaries);
        }
    }

    fn enter(&self, site: Site, call: &Call, before: &Self::State) -> Self::State {
        let before = before.as_ref()?;
        let mut graph = before.restricted(|pointer| self.is_shared(pointer));
        for argument in &call.arguments {
            self.assign(
                &mut graph,
                argument.parameter,
                targets(site.body(), argument.value, before),
            );
        }
        Some(graph)
    }

    fn combine(&self, site: Site, call: &Call, before: &Self::State, callee: &Self::State) -> Self::State {
        let (before, callee) = (before.as_ref()?, callee.as_ref()?);
        let is_recursive = self.program.calls.is_recursive_call(site.procedure.id(), call.callee);
        let has_ended =
            |it: Var| !is_recursive && !it.is_global() && self.program[call.callee].body.variables.contains(it);
        let shared = callee.restricted(|pointer| self.is_shared(pointer) && !has_ended(pointer));
        let mut graph = before.restricted(|pointer| !self.is_shared(pointer)).union(&shared);
        for result in &call.results {
            self.assign(&mut graph, result.target, callee.of(result.parameter));
        }
        Some(graph)
    }
}

fn fact((pointer, target): (Var, Var), scope: &Scope) -> Fact {
    Fact::PointsTo {
        pointer: scope.qualified(pointer),
        target: scope.qualified(target),
    }
}

fn one_edge((pointer, target): (Var, Var)) -> Lifted<Relation> {
    let mut graph = Relation::default();
    graph.set(pointer, Set::of(target));
    Some(graph)
}

impl Explainable for PointsTo {
    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<Fact> {
        let edges = state.iter().flat_map(Relation::pairs);
        let written = edges.filter(|&(pointer, _)| !scope.procedure.body.temporaries.contains(pointer));
        written.map(|edge| fact(edge, scope)).collect()
    }

    fn shape(&self, scope: &Scope) -> Shape {
        let (pointers, targets) = (
            scope.program.variables(scope.procedure.id()),
            &scope.program.address_taken,
        );
        let facts = iproduct!(pointers.iter(), targets.iter().collect_vec()).map(|edge| fact(edge, scope));
        Shape::Sets {
            facts: facts.sorted().collect(),
            join: Join::Union,
            is_lifted: true,
        }
    }

    fn rule(&self, block: Block, scope: &Scope) -> Rule {
        let may_be_pointer = |it| {
            matches!(
                scope.procedure.body[it],
                Expr::Address(_) | Expr::Variable(_) | Expr::Load(_) | Expr::Conditional(..)
            )
        };
        let stored = match *scope.program.site(block).action() {
            Action::Assign(Place::Variable(pointer), value) if may_be_pointer(value) => scope
                .variable(pointer)
                .map(|variable| Store::Direct { variable, value }),
            Action::Assign(Place::Pointee(pointer), value) if may_be_pointer(value) => {
                Some(Store::Indirect { pointer, value })
            }
            _ => None,
        };
        Rule::Edges {
            cleared: scope.variables(&scope.procedure.assigned_in(block)),
            stored,
        }
    }

    fn least(&self, _: &Procedure) -> Self::State {
        Some(Relation::default())
    }

    fn atom(&self, fact: &Fact, _: &Scope) -> Option<Self::State> {
        let Fact::PointsTo { pointer, target } = fact else {
            return None;
        };
        Some(one_edge((pointer.id, target.id)))
    }

    fn atoms(&self, _: &Procedure, state: &Self::State) -> Vec<Self::State> {
        state.iter().flat_map(Relation::pairs).map(one_edge).collect()
    }
}
