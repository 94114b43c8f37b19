//! The framework's laws, and the agreement of the fixed point with the join over all paths.

use itertools::Itertools;
use semantics::ir::{Point, Site};
use testkit::{Features, for_each_seed, random_text};

use super::{Example, name};
use crate::analyses::support::Explainable;
use crate::analyses::{self, id_of};
use crate::dataflow::{Direction, Side, is_below, paths};

/// Calls a generic function for each analysis.
macro_rules! for_each_analysis {
    ($check:ident $arguments:tt) => {{
        let distributive = [
            $check::<analyses::ReachingDefinitions> $arguments,
            $check::<analyses::LiveVariables> $arguments,
            $check::<analyses::AvailableExpressions> $arguments,
            $check::<analyses::VeryBusyExpressions> $arguments,
            $check::<analyses::StronglyLiveVariables> $arguments,
            $check::<analyses::CopyPropagation> $arguments,
        ];
        (distributive, [$check::<analyses::ConstantPropagation> $arguments, $check::<analyses::PointsTo> $arguments])
    }};
}

/// Tries the laws on states from all over one procedure's solution.
fn check_laws<A: Explainable>(example: &Example, rng: &mut fastrand::Rng) {
    let (solved, program) = (example.fixpoint::<A>(), example.program());
    let (analysis, procedure) = (&solved.analysis, rng.choice(&program.procedures).unwrap());
    let mut states_of = |sites: Vec<Site>| [(); 3].map(|()| solved.at(sites[rng.usize(..sites.len())]).exit);
    let join = |left: &A::State, right: &A::State| analysis.join(left, right);
    let [a, b, c] = &states_of(procedure.sites().collect());
    assert_eq!(
        (join(a, a), join(a, b), join(a, &join(b, c))),
        (a.clone(), join(b, a), join(&join(a, b), c)),
        "{}",
        name(id_of::<A>())
    );
    assert!(
        is_below(analysis, &analysis.bottom(procedure), a),
        "{}",
        name(id_of::<A>())
    );
    for site in procedure.sites() {
        let [low, high] = [a.clone(), join(a, b)];
        let is_monotone =
            |function: &dyn Fn(&A::State) -> A::State| is_below(analysis, &function(&low), &function(&high));
        let holds = match site.action().call() {
            None => is_monotone(&|state| {
                let mut state = state.clone();
                analysis.transfer(site, &mut state);
                state
            }),
            Some(call) => {
                let [last, other, _] = &states_of(program[call.callee].sites().collect());
                is_monotone(&|state| analysis.enter(site, call, state))
                    && is_below(
                        analysis,
                        &analysis.combine(site, call, &low, last),
                        &analysis.combine(site, call, &high, &join(last, other)),
                    )
            }
        };
        assert!(
            holds,
            "{} is not monotone on line {} of\n{}",
            name(id_of::<A>()),
            example.line_of(site.point()),
            example.text
        );
    }
}

#[test]
fn joins_obey_the_lattice_laws_and_transfer_functions_are_monotone() {
    for_each_seed(150, |rng| {
        _ = for_each_analysis!(check_laws(&Example::new(&random_text(rng, Features::ALL)), rng))
    });
}

/// Whether the two solutions are equal, if the join over paths finishes. The fixed point must be safe.
fn compare_with_paths<A: Explainable>(example: &Example) -> Option<bool> {
    let solved = example.fixpoint::<A>();
    let joined = paths::solve(&solved.analysis, example.program(), 1_500)?;
    let is_equal = |(&point, exact): (&Point, &crate::dataflow::Sides<A::State>)| {
        let fixed = solved.at(example.program().site(point));
        assert!(
            Side::BOTH
                .iter()
                .all(|&side| is_below(&solved.analysis, exact.get(side), fixed.get(side))),
            "{} of\n{}",
            name(id_of::<A>()),
            example.text
        );
        *exact == fixed
    };
    Some(joined.iter().filter(|&entry| !is_equal(entry)).count() == 0)
}

#[test]
fn mop_equals_mfp_for_the_distributive_analyses_and_mfp_is_safe_for_the_others() {
    let (mut compared, mut more_precise) = (0, 0);
    for_each_seed(200, |rng| {
        let example = Example::new(&random_text(rng, Features::ALL));
        let (program, (distributive, others)) = (example.program(), for_each_analysis!(compare_with_paths(&example)));
        let is_on_a_path = |procedure: &semantics::ir::Procedure| {
            let leads_everywhere = |direction| {
                let mut reached = vec![Direction::start(direction, &procedure.body)];
                for index in 0..procedure.body.nodes.len() {
                    let next = reached
                        .get(index)
                        .map(|&node| procedure.cfg.onward_nodes(node, direction))
                        .unwrap_or_default();
                    reached = reached.into_iter().chain(next).unique().collect();
                }
                reached.len() == procedure.body.nodes.len()
            };
            program.footprint(procedure.id()).returns
                && leads_everywhere(Direction::Forward)
                && leads_everywhere(Direction::Backward)
        };
        if program.procedures.iter().all(is_on_a_path) {
            assert!(
                !distributive.contains(&Some(false)),
                "{distributive:?} for\n{}",
                example.text
            );
            compared += distributive.iter().flatten().count();
        }
        more_precise += usize::from(others.contains(&Some(false)));
    });
    assert!(compared > 300 && more_precise > 0, "{compared} {more_precise}");
}
