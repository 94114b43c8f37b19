//! The traces and the explanations agree with the tables.

use analysis::analyses::{self, BUILT_IN};
use analysis::dataflow::teaching::{Algorithm, Strategy};
use analysis::dataflow::{Direction, Side};
use itertools::{Itertools, iproduct};
use testkit::{Features, for_each_seed, random_text};

use super::{name, rows};
use crate::report::explanation::{self, Question, SetAt};
use crate::report::trace;
use crate::testing::{document, with_flags};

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
            let mut order =
                trace::order(&document, kind, rng.choice(["labels", "reverse-postorder"]).unwrap()).unwrap();
            if rng.bool() {
                rng.shuffle(&mut order);
            }
            let strategy = Strategy {
                algorithm,
                starts_at_entry: rng.bool(),
            };
            let trace =
                serde_json::to_value(trace::trace_in_order(&document, kind, strategy, &order).unwrap()).unwrap();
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
