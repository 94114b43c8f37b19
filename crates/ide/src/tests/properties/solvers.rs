//! The framework's laws, and the agreement of all the ways to solve it.

use analysis::analyses::support::Explainable;
use analysis::analyses::{self, BUILT_IN, id_of};
use analysis::dataflow::teaching::Algorithm;
use analysis::dataflow::{Direction, Side, is_below, paths};
use itertools::{Itertools, iproduct};
use semantics::ir::{Point, Site};
use testkit::{Features, for_each_seed, random_text};

use super::{name, rows};
use crate::db::Document;
use crate::report::explanation::{self, Question, SetAt};
use crate::report::trace;
use crate::testing::{document, with_flags};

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
fn check_laws<A: Explainable>(document: &Document, rng: &mut fastrand::Rng) {
    let (solved, program) = (document.shown::<A>(), document.program());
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
            document.line_of(site.point()),
            document.text()
        );
    }
}

#[test]
fn joins_obey_the_lattice_laws_and_transfer_functions_are_monotone() {
    for_each_seed(150, |rng| {
        _ = for_each_analysis!(check_laws(&document(&random_text(rng, Features::ALL)), rng))
    });
}

/// Whether the two solutions are equal, if the join over paths finishes. The fixed point must be safe.
fn compare_with_paths<A: Explainable>(document: &Document) -> Option<bool> {
    let solved = document.shown::<A>();
    let joined = paths::solve(&solved.analysis, document.program(), 1_500)?;
    let is_equal = |(&point, exact): (&Point, &analysis::dataflow::Sides<A::State>)| {
        let fixed = solved.at(document.program().site(point));
        assert!(
            Side::BOTH
                .iter()
                .all(|&side| is_below(&solved.analysis, exact.get(side), fixed.get(side))),
            "{} of\n{}",
            name(id_of::<A>()),
            document.text()
        );
        *exact == fixed
    };
    Some(joined.iter().filter(|&entry| !is_equal(entry)).count() == 0)
}

#[test]
fn mop_equals_mfp_for_the_distributive_analyses_and_mfp_is_safe_for_the_others() {
    let (mut compared, mut more_precise) = (0, 0);
    for_each_seed(200, |rng| {
        let document = document(&random_text(rng, Features::ALL));
        let (program, (distributive, others)) = (document.program(), for_each_analysis!(compare_with_paths(&document)));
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
                document.text()
            );
            compared += distributive.iter().flatten().count();
        }
        more_precise += usize::from(others.contains(&Some(false)));
    });
    assert!(compared > 300 && more_precise > 0, "{compared} {more_precise}");
}

#[test]
fn every_teaching_solver_ends_in_the_fast_result() {
    for_each_seed(20, |rng| {
        let text = random_text(rng, Features::ALL);
        let document = with_flags(
            &text,
            &[(
                "context",
                rng.choice(["functional", "functional", "call-strings:0", "call-strings:1"])
                    .unwrap(),
            )],
        );
        let without_widening = BUILT_IN
            .ids()
            .filter(|&kind| document.solved(kind).widening().is_none());
        for (kind, algorithm) in iproduct!(without_widening, Algorithm::ALL) {
            let trace = serde_json::to_value(trace::trace(&document, kind, algorithm).unwrap()).unwrap();
            let last = &trace["steps"].as_array().unwrap().last().unwrap()["values"];
            for (label, sets) in rows(&document, kind) {
                let fast = sets[usize::from(document.solved(kind).direction() == Direction::Backward)]
                    .clone()
                    .map(|set| set.into_iter().sorted().collect_vec());
                assert_eq!(
                    last[&label],
                    serde_json::json!(fast),
                    "{} {algorithm:?} at {label} of\n{text}",
                    name(kind)
                );
            }
        }
    });
}

#[test]
fn explanations_agree_with_the_tables_and_their_paths_follow_edges() {
    for_each_seed(80, |rng| {
        let document = document(&random_text(rng, Features::ALL));
        let program = document.program();
        for kind in BUILT_IN.ids() {
            let (block, side) = (
                *rng.choice(&document.labels().blocks).unwrap(),
                rng.choice(Side::BOTH).unwrap(),
            );
            let set = document
                .solved(kind)
                .sets_at(&document.scope(block.procedure), block)
                .get(side)
                .clone()
                .unwrap_or_default();
            let set = set.iter().map(ToString::to_string).collect_vec();
            let at = SetAt {
                analysis: kind,
                block,
                side,
            };
            let subjects = Question::all(&document, at)
                .into_iter()
                .map(|question| question.text)
                .collect_vec();
            for fact in rng.choice(set.clone()).into_iter().chain(rng.choice(subjects)) {
                let answer = explanation::explain_typed(&document, at, &fact).unwrap();
                let gives_values = BUILT_IN[kind].form.gives_values();
                let what = format!("{} in\n{}", answer.message, document.text().replace('\r', "\n"));
                assert_eq!(
                    answer.holds,
                    set.iter()
                        .any(|it| *it == fact || (gives_values && it.split(['=', ':']).next() == Some(&fact))),
                    "{what}"
                );
                assert!(
                    !answer.message.contains("merging the calls") || !analyses::classical().contains(&kind),
                    "{what}"
                );
                for (from, to) in answer.path.iter().map(|step| program.site(step.id)).tuple_windows() {
                    let nodes = from
                        .block()
                        .map_or(vec![from], |block| from.procedure.sites_of(block).collect());
                    let onward = nodes.iter().flat_map(|site| site.node.next.nodes()).collect_vec();
                    let is_edge = from.body().id == to.body().id
                        && onward
                            .iter()
                            .any(|&next| from.procedure.site(next).block() == to.block());
                    let is_return = onward.contains(&from.body().exit());
                    let is_call = nodes.iter().any(|site| site.action().call().is_some());
                    // No block calls a `main` that runs after the top level.
                    let calls_main = |&next| {
                        let site = from.procedure.site(next);
                        site.block().is_none() && site.action().call().is_some()
                    };
                    assert!(
                        is_edge || is_return || is_call || onward.iter().any(calls_main),
                        "{what}"
                    );
                }
            }
        }
    });
}
