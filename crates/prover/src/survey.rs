//! What the prover finds out about a program once, before any attempt at a proof.

use analysis::analyses::LiveVariables;
use analysis::dataflow::{Method, Side, Sides, Widening, summaries};
use base::collections::{Id, Set};
use rustc_hash::FxHashMap;
use semantics::ir::{Action, Body, Expr, ExprId, Operator, Place, Precedence, ProcId, Program, Site, Sizes, Var};

use crate::dimensions::{Dimensions, Meaning, Role};
use crate::polyhedra::{Dim, Form, small_number};

pub(crate) struct Survey<'a> {
    pub program: &'a Program,
    pub dimensions: Dimensions,
    /// Forms that may well never be negative, because the program compares them with zero.
    pub guesses: Vec<Form>,
    pub widening: Widening,
    pub has_one_entry: bool,
    /// The variables that a later test, index or divisor depends on. Each other one would only cost a dimension.
    needed: FxHashMap<ProcId, Vec<Sides<Set<Var>>>>,
}

impl<'a> Survey<'a> {
    pub fn new(program: &'a Program) -> Self {
        let sizes: Set<Var> = Sizes::new(program).variables().collect();
        let (relevant, analysis) = (relevant_variables(program, &sizes), LiveVariables::default());
        let live = summaries::solve_afresh(&analysis, program).results;
        let mut needed = FxHashMap::default();
        for procedure in &program.procedures {
            let mut states = live.reader(&analysis, procedure);
            let at = |node| states.node(node).map(|live| live.intersection(&relevant).union(&sizes));
            needed.insert(procedure.id(), procedure.body.node_ids().map(at).collect());
        }
        let dimensions = Dimensions::new(program);
        let mut widening = Widening::new(program, Method::Thresholds);
        (widening.narrowings, widening.call_delay, widening.recursive_contexts) = (Some(2), 2, 3);
        Self {
            program,
            guesses: guesses(program, &dimensions),
            dimensions,
            widening,
            has_one_entry: !program.procedures[1..].iter().any(|it| program.is_entry(it.id())),
            needed,
        }
    }

    pub fn needs_variable(&self, site: Site, side: Side, variable: Var) -> bool {
        self.needed[&site.body().id][site.id.index()]
            .get(side)
            .contains(variable)
    }

    pub fn needs(&self, site: Site, side: Side, dim: Dim) -> bool {
        match self.dimensions.meaning(dim) {
            Meaning::Variable(variable, Role::Current) => self.needs_variable(site, side, variable),
            Meaning::Variable(_, role) => role == Role::Initial,
            Meaning::Term(term) => {
                term.is_worth_keeping() && term.variables.iter().all(|it| self.needs_variable(site, side, it))
            }
        }
    }
}

/// All but the variables whose values can only end up in the output.
fn relevant_variables(program: &Program, sizes: &Set<Var>) -> Set<Var> {
    let mut sources: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    let mut pending: Vec<Var> = program.address_taken.union(sizes).iter().collect();
    for site in program.sites() {
        let body = site.body();
        let can_go_wrong = site.node.exprs().any(|expr| match body[expr] {
            Expr::Binary(_, operator, _) => operator.divides() || operator.precedence() < Precedence::Not,
            other => matches!(other, Expr::Cell(..) | Expr::Load(_)),
        });
        match *site.action() {
            Action::Assign(Place::Variable(target), _) => sources.entry(target).or_default().extend(site.named_reads()),
            Action::Call(ref call) => {
                for argument in &call.arguments {
                    sources
                        .entry(argument.parameter)
                        .or_default()
                        .extend(body.variables_in(body.parts(argument.value)));
                }
                for result in &call.results {
                    sources.entry(result.target).or_default().push(result.parameter);
                }
            }
            Action::Output(_) | Action::Fail(_) => {}
            _ => pending.extend(site.named_reads()),
        }
        if can_go_wrong {
            pending.extend(site.named_reads());
        }
    }
    let mut relevant = Set::default();
    while let Some(variable) = pending.pop() {
        relevant.insert(variable);
        pending.extend(sources.remove(&variable).unwrap_or_default());
    }
    relevant
}

/// For `a < b`, and for any other comparison: `a ≤ b + 1`, `a ≤ b` and `a < b`, and the same with the sides swapped.
fn guesses(program: &Program, dimensions: &Dimensions) -> Vec<Form> {
    let mut guesses = Vec::new();
    for body in program.procedures.iter().map(|procedure| &procedure.body) {
        for &expr in &body.exprs {
            if let Expr::Binary(left, operator, right) = expr
                && operator.precedence() == Precedence::Comparison
                && let Some((left, right)) = linear(body, left, dimensions).zip(linear(body, right, dimensions))
                && let Some(difference) = left.minus(&right)
            {
                for form in [difference.negated(), difference] {
                    guesses.extend([-1, 0, 1].into_iter().filter_map(|distance| form.shifted(distance)));
                }
            }
        }
    }
    guesses.sort_unstable();
    guesses.dedup();
    guesses
}

/// The expression as a form, if it is linear as it is written.
fn linear(body: &Body, expr: ExprId, dimensions: &Dimensions) -> Option<Form> {
    let of = |operand| linear(body, operand, dimensions);
    match body[expr] {
        Expr::Variable(variable) => Some(Form::of(dimensions.current(variable))),
        Expr::Number(number) => small_number(&body[number]).map(Form::number),
        Expr::Negation(operand) => Some(of(operand)?.negated()),
        Expr::Binary(left, Operator::Add, right) => of(left)?.combined(1, &of(right)?, 1),
        Expr::Binary(left, Operator::Subtract, right) => of(left)?.minus(&of(right)?),
        Expr::Binary(left, Operator::Multiply, right) => match (of(left)?, of(right)?) {
            (number, other) | (other, number) if number.terms.is_empty() => other.times(number.constant),
            _ => None,
        },
        _ => None,
    }
}
