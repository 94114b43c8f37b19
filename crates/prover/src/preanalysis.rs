//! What the prover computes once for a program, and uses in every attempt at a proof.
//!
//! Each dimension makes polyhedra slower, so a variable is kept only where it is *needed*: it is live, and its value
//! can flow into a test, an assertion, an index or a divisor. A few, such as the sizes of arrays and the `x` of
//! `old(x)`, are needed everywhere. The program's comparisons give the thresholds for widening.
//!
//! ```text
//! while i < n do s := s + i; i := i + 1 od; print s
//!
//! needed: i and n, but not s      thresholds: i < n, i ≤ n, i ≤ n + 1, i > n, i ≥ n, i ≥ n - 1
//! ```

use analysis::analyses::LiveVariables;
use analysis::dataflow::{Method, Side, Sides, Widening, summaries};
use base::collections::{Id, Set};
use rustc_hash::FxHashMap;
use semantics::ir::{
    Action, Body, CheckKind, Expr, ExprId, Operator, Place, Precedence, ProcId, Program, Site, Sizes, Var,
};

use crate::dimensions::{DimMeaning, Dimensions, Version};
use crate::polyhedra::{Dim, LinearForm, small_number};

pub(crate) struct Preanalysis<'a> {
    pub program: &'a Program,
    pub dimensions: Dimensions,
    /// Widening keeps `form ≥ 0` for each of these forms for which it holds.
    pub thresholds: Vec<LinearForm>,
    pub widening: Widening,
    /// Only the top level is analyzed as a start: every procedure is called from it.
    pub has_one_entry: bool,
    /// The needed variables before and after each node of each procedure.
    needed: FxHashMap<ProcId, Vec<Sides<Set<Var>>>>,
}

impl<'a> Preanalysis<'a> {
    pub fn new(program: &'a Program) -> Self {
        let kept = always_needed(program);
        let (relevant, analysis) = (relevant_variables(program, &kept), LiveVariables::default());
        let live = summaries::solve_afresh(&analysis, program).results;
        let mut needed = FxHashMap::default();
        for procedure in &program.procedures {
            let mut states = live.reader(&analysis, procedure);
            let at = |node| states.node(node).map(|live| live.intersection(&relevant).union(&kept));
            needed.insert(procedure.id(), procedure.body.node_ids().map(at).collect());
        }
        let dimensions = Dimensions::new(program);
        let mut widening = Widening::new(program, Method::Thresholds);
        (widening.narrowings, widening.call_delay, widening.recursive_contexts) = (Some(2), 2, 3);
        Self {
            program,
            thresholds: thresholds(program, &dimensions),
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
            DimMeaning::Variable(variable, Version::Current) => self.needs_variable(site, side, variable),
            DimMeaning::Variable(_, version) => version == Version::Initial,
            DimMeaning::Subexpression(subexpression) => {
                subexpression.is_worth_keeping()
                    && subexpression
                        .variables
                        .iter()
                        .all(|it| self.needs_variable(site, side, it))
            }
        }
    }
}

/// The variables that a claim may need where they are not live: the sizes of arrays, those with old values, and in a
/// program that can halt those of the postconditions.
fn always_needed(program: &Program) -> Set<Var> {
    let mut needed: Set<Var> = Sizes::new(program).variables().collect();
    for procedure in &program.procedures {
        let Some(specifications) = &procedure.body.specifications else {
            continue;
        };
        needed.extend(old_variables(&procedure.body));
        if program.footprint(procedure.id()).may_stop {
            for postcondition in specifications.of_kind(CheckKind::Ensures) {
                if !procedure.body.is_in_braces(postcondition.node) {
                    needed.extend(procedure.site(postcondition.node).named_reads());
                }
            }
        }
    }
    needed
}

/// In text order.
pub(crate) fn old_variables(body: &Body) -> impl Iterator<Item = Var> {
    let exprs = if body.specifications.is_some() {
        &body.exprs[..]
    } else {
        &[]
    };
    exprs.iter().filter_map(|&expr| match expr {
        Expr::Old(variable) => Some(variable),
        _ => None,
    })
}

/// The variables whose values can flow into anything but the output, at any point of the program.
fn relevant_variables(program: &Program, kept: &Set<Var>) -> Set<Var> {
    let mut sources: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    let mut pending: Vec<Var> = program.address_taken.union(kept).iter().collect();
    for site in program.sites() {
        let body = site.body();
        let can_go_wrong = site.node.exprs().any(|expr| match body[expr] {
            Expr::Binary(_, operator, _) => {
                operator.divides() || operator == Operator::Power || operator.precedence() < Precedence::Not
            }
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
fn thresholds(program: &Program, dimensions: &Dimensions) -> Vec<LinearForm> {
    let mut thresholds = Vec::new();
    for body in program.procedures.iter().map(|procedure| &procedure.body) {
        for &expr in &body.exprs {
            if let Expr::Binary(left, operator, right) = expr
                && operator.precedence() == Precedence::Comparison
                && let Some((left, right)) = linear(body, left, dimensions).zip(linear(body, right, dimensions))
                && let Some(difference) = left.minus(&right)
            {
                for form in [difference.negated(), difference] {
                    thresholds.extend([-1, 0, 1].into_iter().filter_map(|distance| form.shifted(distance)));
                }
            }
        }
    }
    thresholds.sort_unstable();
    thresholds.dedup();
    thresholds
}

/// The expression as a form, if it is linear as it is written.
fn linear(body: &Body, expr: ExprId, dimensions: &Dimensions) -> Option<LinearForm> {
    let of = |operand| linear(body, operand, dimensions);
    match body[expr] {
        Expr::Variable(variable) => Some(LinearForm::of(dimensions.current(variable))),
        Expr::Number(number) => small_number(&body[number]).map(LinearForm::number),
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
