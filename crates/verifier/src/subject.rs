//! The program that is verified, and what each of its procedures can do to its caller.

use base::collections::{Id, Set};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::hir::{self, ByScope, Names, ProcId, Role, Statement, Term, TermId, Tree, Var};
use semantics::ir::{CallGraph, Program};

use crate::claims::Place;

pub struct Subject<'a> {
    pub(crate) program: &'a Program,
    pub(crate) trees: Vec<&'a Tree>,
    /// Unlike the program's own graph, it has the calls in all specifications.
    pub(crate) calls: CallGraph,
    effects: FxHashMap<ProcId, Effects>,
    pub(crate) arrays: Set<Var>,
    /// The variables and arrays that some code names. Any other occurs only in specifications, and stands for any value.
    pub(crate) in_code: Set<Var>,
    /// The assertions, postconditions and calls that a proof may rely on, unless it may on all.
    trusted: Option<&'a FxHashSet<Place>>,
}

/// What a call may do, with all the calls that it makes.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Effects {
    /// With the procedure's own locals.
    pub changed: Set<Var>,
    pub named_globals: Set<Var>,
    pub halts: bool,
}

/// The conditions of its annotations other than `assert` and `assume`.
pub(crate) fn specifications(tree: &Tree) -> impl Iterator<Item = TermId> {
    let checks = tree.checks().map(|(_, check)| check);
    checks.filter(|it| it.is_specification()).map(|it| it.condition)
}

impl<'a> Subject<'a> {
    /// The trees are those of the program's procedures, in the same order.
    pub fn new(program: &'a Program, trees: Vec<&'a Tree>) -> Self {
        let calls = CallGraph::new(trees.iter().map(|tree| (tree.id, callees(tree, program))).collect());
        let mut effects: FxHashMap<_, _> = trees.iter().map(|it| (it.id, own_effects(it, program))).collect();
        calls.settle_upwards(|procedure| {
            let mut all = effects[&procedure].clone();
            for callee in calls.callees(procedure) {
                let inner = &effects[callee];
                let reachable = inner
                    .changed
                    .globals()
                    .union(&inner.changed.intersection(&program.address_taken));
                all.changed = all.changed.union(&reachable);
                all.named_globals = all.named_globals.union(&inner.named_globals);
                all.halts |= inner.halts;
            }
            effects.insert(procedure, all.clone()) != Some(all)
        });
        let (mut arrays, mut in_code) = (Set::default(), Set::default());
        for tree in &trees {
            for occurrence in &tree.occurrences {
                if let hir::Symbol::Array(array) = occurrence.symbol {
                    arrays.insert(array);
                }
            }
            in_code = in_code.union(&variables_in_code(tree));
        }
        Self {
            program,
            trees,
            calls,
            effects,
            arrays,
            in_code,
            trusted: None,
        }
    }

    /// Leaves out the other assertions and postconditions, and the contracts of the other calls with a precondition.
    pub fn trusting(self, places: &'a FxHashSet<Place>) -> Self {
        let trusted = Some(places);
        Self { trusted, ..self }
    }

    pub(crate) fn trusts(&self, place: Place) -> bool {
        self.trusted.is_none_or(|it| it.contains(&place))
    }

    pub(crate) fn names(&self) -> &'a Names {
        &self.program.names
    }

    pub(crate) fn tree(&self, procedure: ProcId) -> &'a Tree {
        self.trees[self.calls.position(procedure)]
    }

    pub(crate) fn effects(&self, procedure: ProcId) -> &Effects {
        &self.effects[&procedure]
    }

    /// The variables of a caller that a call may change, apart from those that take its results.
    pub(crate) fn changed_by(&self, callee: ProcId) -> Set<Var> {
        let changed = &self.effects(callee).changed;
        changed
            .globals()
            .union(&changed.intersection(&self.program.address_taken))
    }

    /// The `main` that runs after the top-level statements.
    pub(crate) fn implicit_main(&self) -> Option<ProcId> {
        implicit_main(self.program)
    }
}

fn implicit_main(program: &Program) -> Option<ProcId> {
    let mut calls = program[ProcId::TOP_LEVEL].body.calls();
    calls.find(|(_, call)| call.is_implicit).map(|(_, call)| call.callee)
}

fn callees(tree: &Tree, program: &Program) -> Vec<ProcId> {
    let called = tree.terms.iter().filter_map(|term| match term {
        Term::Call(call) => Some(tree.terms[call].callee),
        _ => None,
    });
    let main = implicit_main(program).filter(|_| tree.id == ProcId::TOP_LEVEL);
    called.chain(main).unique().collect()
}

fn own_effects(tree: &Tree, program: &Program) -> Effects {
    let mut effects = Effects {
        halts: tree.statements().any(|it| *it == Statement::Halt),
        ..Effects::default()
    };
    if program[tree.id].body.follows_pointers {
        effects.changed = program.address_taken.clone();
    }
    for occurrence in &tree.occurrences {
        if let hir::Symbol::Variable(variable) | hir::Symbol::Array(variable) = occurrence.symbol {
            if occurrence.role == Role::Write {
                effects.changed.insert(variable);
            }
            if variable.is_global() {
                effects.named_globals.insert(variable);
            }
        }
    }
    effects
}

fn variables_in_code(tree: &Tree) -> Set<Var> {
    let mut is_code = vec![true; tree.terms.iter().len()];
    let mut waiting = specifications(tree).collect_vec();
    while let Some(term) = waiting.pop() {
        is_code[term.index()] = false;
        waiting.extend(tree.terms.operands(term));
    }
    let mut variables: Set<Var> = tree.parameters.iter().map(|it| it.variable).collect();
    for (term, is_code) in tree.terms.iter().zip(is_code) {
        if let (Term::Variable(variable) | Term::Address(variable) | Term::Cell(variable, _), true) = (term, is_code) {
            variables.insert(variable);
        }
    }
    variables
}
