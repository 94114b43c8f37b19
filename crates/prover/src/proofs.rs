//! One attempt to prove some claims, with intervals or with polyhedra.
//!
//! The analysis is solved for the whole program. Then the state before each claim is restricted to the runs in which
//! the claim is false. If no run is left, in any calling context, the claim is proved. Its evidence is then the facts
//! that imply it, or that it is unreachable.
//!
//! ```text
//! x := 1; while x < 9 do x := x + 1 od; y := 10 / x      x is in [9,9] there, which with x = 0 is empty
//! ```

use std::sync::Arc;

use analysis::analyses::support::{Intervals, Refine, Subject, Values};
use analysis::dataflow::contexts::{self, Sensitivity};
use analysis::dataflow::{Analysis, Direction, Results, StateReader};
use base::budget::Budget;
use base::collections::Set;
use semantics::ir::{Action, Expr, Next, NodeId, Point, Program, Site};
use syntax::settings::Settings;

use crate::case::Case;
use crate::cases::{CaseAnalysis, PartitionLimits};
use crate::claims::{Claim, ClaimKind};
use crate::evidence::{self, Evidence};
use crate::preanalysis::Preanalysis;

/// The depth of the branch and bound that looks for an integer point in a polyhedron.
const BRANCHINGS: usize = 6;

/// For each point, the state before it in each context. This is quickest if the points are in text order.
pub(crate) fn states_before<A: Analysis>(
    analysis: &A,
    program: &Program,
    results: &Results<A::State>,
    points: &[Point],
) -> Vec<Vec<A::State>> {
    let mut states = Vec::new();
    for together in points.chunk_by(|left, right| left.procedure == right.procedure) {
        let procedure = &program[together[0].procedure];
        let contexts = results.contexts(procedure.id()).chunks(1);
        let mut readers: Vec<_> = contexts
            .map(|context| StateReader::new(analysis, procedure, context))
            .collect();
        for point in together {
            states.push(
                readers
                    .iter_mut()
                    .map(|reader| reader.node(point.node).entry.clone())
                    .collect(),
            );
        }
    }
    states
}

/// Why a claim holds.
enum Proof<S> {
    Unreachable {
        stopper: Option<Point>,
    },
    /// The states in which its expression is evaluated.
    States(Vec<S>),
}

/// For each claim, its proof if the analysis finds one.
fn attempt<A: Refine>(
    analysis: &A,
    program: &Program,
    claims: &[&Claim],
    is_empty: impl Fn(&A::State) -> bool,
) -> Vec<Option<Proof<A::State>>> {
    let results = contexts::solve(analysis, program, Sensitivity::FirstStates);
    let points: Vec<Point> = claims.iter().map(|claim| claim.point).collect();
    let is_reached = |site: Site| {
        !states_before(analysis, program, &results, &[site.point()])
            .concat()
            .iter()
            .all(&is_empty)
    };
    let check = |(claim, states): (&&Claim, Vec<A::State>)| {
        let (site, mut states) = (program.site(claim.written_at()), states);
        if let ClaimKind::Precondition { .. } = claim.kind {
            states.retain(|state| !is_empty(state));
            let enter = |state| at_precondition(analysis, program.site(claim.point), site, state);
            states = states.iter().map(enter).collect::<Option<_>>()?;
        }
        for halt in claim.halts(program) {
            let at_halt = states_before(analysis, program, &results, &[halt]).concat();
            if !means_the_same_at(program, claim, halt) && !at_halt.iter().all(&is_empty) {
                return None;
            }
            states.extend(at_halt);
        }
        let mut states: Vec<_> = states
            .iter()
            .map(|state| analysis.evaluating(site, claim.expr, state))
            .collect();
        states.retain(|state| !is_empty(state));
        if states.is_empty() {
            return Some(Proof::Unreachable {
                stopper: stopper(program.site(claim.point), is_reached),
            });
        }
        let holds = |state| claim.violations(analysis, site, state).iter().all(&is_empty);
        states.iter().all(holds).then_some(Proof::States(states))
    };
    claims
        .iter()
        .zip(states_before(analysis, program, &results, &points))
        .map(check)
        .collect()
}

/// The state in which one call gets to a precondition of its callee. `None` if there is another call on the way.
fn at_precondition<A: Analysis>(analysis: &A, call: Site, requires: Site, before: &A::State) -> Option<A::State> {
    let mut state = analysis.enter(call, call.action().call()?, before);
    let mut site = requires.procedure.site(NodeId::ENTRY);
    while site.id != requires.id {
        let (Next::Node(next), Action::Entry | Action::Assume(_) | Action::Assert(_)) = (site.node.next, site.action())
        else {
            return None;
        };
        analysis.transfer(site, &mut state);
        site = site.procedure.site(next);
    }
    Some(state)
}

/// Whether the state at a `halt` tells of a postcondition. If another call halts, it tells only of the globals.
fn means_the_same_at(program: &Program, postcondition: &Claim, halt: Point) -> bool {
    let (procedure, body) = (postcondition.point.procedure, program.site(postcondition.point).body());
    let depends_on_call = |part| match body[part] {
        Expr::Variable(variable) => !variable.is_global(),
        other => matches!(other, Expr::Old(_) | Expr::Cell(..) | Expr::Load(_)),
    };
    let is_own_call = halt.procedure == procedure && !program.calls.is_recursive(procedure);
    is_own_call || !body.parts(postcondition.expr).any(depends_on_call)
}

/// For a node that no run reaches: the `assume`, `assert` or call shortly before it that no run gets past.
fn stopper(site: Site, is_reached: impl Fn(Site) -> bool) -> Option<Point> {
    const MOST_NODES: usize = 40;
    let earlier = |site: &Site| {
        site.procedure
            .cfg
            .onward_nodes(site.id, Direction::Backward)
            .first()
            .copied()
    };
    let way = std::iter::successors(Some(site), |it| Some(site.procedure.site(earlier(it)?)));
    let last = way
        .take(MOST_NODES)
        .find(|&it| is_reached(it))
        .filter(|it| it.id != site.id && it.block().is_some())?;
    matches!(last.action(), Action::Assume(_) | Action::Assert(_) | Action::Call(_)).then(|| last.point())
}

/// It uses the default settings, so that the user's settings for tables change no verdict.
pub(crate) fn by_intervals(program: &Arc<Program>, claims: &[&Claim]) -> Vec<Option<Evidence>> {
    let analysis = Values::new(
        Intervals,
        &Subject::new(program.clone(), Settings::default(), Set::default()),
    );
    let proved = attempt(&analysis, program, claims, Option::is_none);
    let evidence = |(claim, proof): (&&Claim, Option<Proof<_>>)| match proof? {
        Proof::Unreachable { stopper } => Some(Evidence::Unreachable { stopper }),
        Proof::States(states) => {
            let known = states.iter().fold(None, |all, state| analysis.join(&all, state))?;
            Some(evidence::from_intervals(
                program.site(claim.written_at()),
                claim,
                &known,
            ))
        }
    };
    claims.iter().zip(proved).map(evidence).collect()
}

pub(crate) fn is_possible(case: &Case, budget: &Budget) -> bool {
    case.polyhedron.may_have_integer_point(BRANCHINGS, budget)
}

/// `None` if the budget is too small.
pub(crate) fn by_polyhedra(
    preanalysis: &Preanalysis,
    limits: PartitionLimits,
    budget: &Budget,
    claims: &[&Claim],
) -> Option<Vec<Option<Evidence>>> {
    const FOR_EVIDENCE: usize = 200_000;
    let analysis = CaseAnalysis::new(preanalysis, budget, limits, None);
    let proved = attempt(&analysis, preanalysis.program, claims, |state| {
        !state.iter().any(|case| is_possible(case, budget))
    });
    if budget.is_spent() {
        return None;
    }
    let evidence = |(claim, proof): (&&Claim, Option<Proof<Vec<Case>>>)| {
        let mut state = match proof? {
            Proof::Unreachable { stopper } => return Some(Evidence::Unreachable { stopper }),
            Proof::States(states) => states.concat(),
        };
        let (site, budget) = (preanalysis.program.site(claim.written_at()), &Budget::new(FOR_EVIDENCE));
        let analysis = CaseAnalysis::new(preanalysis, budget, limits, None);
        state.retain(|case| is_possible(case, budget));
        let shows_claim = |state| {
            !claim
                .violations(&analysis, site, &state)
                .concat()
                .iter()
                .any(|case| is_possible(case, budget))
        };
        let evidence = evidence::from_cases(&analysis, site, claim, state, shows_claim);
        Some(if budget.is_spent() {
            Evidence::Cases(Vec::new())
        } else {
            evidence
        })
    };
    Some(claims.iter().zip(proved).map(evidence).collect())
}
