//! Dominance, SSA, slices, information flow and lazy code motion, each against its definition.

use std::collections::{BTreeMap, BTreeSet};

use analysis::analyses::AvailableExpressions;
use dependence::flows::{Flows, Sink};
use dependence::ssa::Version;
use dependence::{BlockGraph, Dominators, ENTRY, FlowGraph, is_reducible};
use itertools::Itertools;
use semantics::interpreter::Machine;
use semantics::ir::{Action, Block, Direction, NodeId, Point, ProcId};
use syntax::settings::Settings;
use testkit::{Features, Script, for_each_seed, random_text};

use crate::actions::refactorings::{PASSES, rewrite};
use crate::actions::slices;
use crate::db::Document;
use crate::diagnostics::Code;
use crate::report::ssa;
use crate::testing::document;

fn random_document(rng: &mut fastrand::Rng, features: Features) -> Document {
    let features = features.some(rng);
    document(&random_text(rng, features))
}

/// Whether some path leads from one vertex to another without passing a third.
fn leads(graph: &FlowGraph, from: usize, to: usize, avoided: Option<usize>) -> bool {
    let (mut seen, mut waiting) = (BTreeSet::new(), vec![from]);
    while let Some(vertex) = waiting.pop() {
        if Some(vertex) != avoided && seen.insert(vertex) {
            waiting.extend(&graph.successors[vertex]);
        }
    }
    seen.contains(&to)
}

#[test]
fn dominance_and_control_dependence_are_what_a_search_over_paths_finds() {
    let mut irreducible = 0;
    for_each_seed(80, |rng| {
        let document = random_document(rng, Features::ALL);
        for graph in document.program().procedures.iter().map(|it| BlockGraph::new(it).graph) {
            let (dominators, post, closed) = (Dominators::of(&graph), Dominators::post(&graph), graph.with_ways_out());
            let dominates = |a, b| leads(&graph, ENTRY, b, None) && !leads(&graph, ENTRY, b, Some(a));
            let post_dominates = |a, b| !leads(&closed, b, graph.exit(), Some(a));
            for (a, b) in (0..=graph.exit()).cartesian_product(0..=graph.exit()) {
                let in_frontier =
                    graph.predecessors[b].iter().any(|&it| dominates(a, it)) && (a == b || !dominates(a, b));
                let controls =
                    closed.successors[a].iter().any(|&it| post_dominates(b, it)) && (a == b || !post_dominates(b, a));
                let found = [
                    dominators.dominates(a, b),
                    post.dominates(a, b),
                    dominators.frontiers[a].contains(&b),
                    post.frontiers[b].contains(&a),
                ];
                assert_eq!(
                    found,
                    [dominates(a, b), post_dominates(a, b), in_frontier, controls],
                    "{a}, {b} in\n{}",
                    document.text()
                );
            }
            irreducible += usize::from(!is_reducible(&graph, &dominators));
        }
    });
    assert!(irreducible > 0);
}

#[test]
fn each_version_has_one_definition_which_dominates_its_uses_and_is_the_last_on_each_path() {
    for_each_seed(300, |rng| {
        let document = random_document(rng, Features::ALL);
        for procedure in &document.program().procedures {
            let blocks = BlockGraph::new(procedure);
            let (all, dominators) = (
                dependence::ssa::ssa(document.program(), procedure, &blocks, &|_, _| true),
                Dominators::of(&blocks.graph),
            );
            let defines = |vertex: usize, version| {
                all[vertex].phis.iter().any(|it| it.target == version) || all[vertex].definitions.contains(&version)
            };
            for (vertex, own) in all
                .iter()
                .enumerate()
                .filter(|&(vertex, _)| dominators.is_reached(vertex))
            {
                let sources = own.phis.iter().flat_map(|phi| {
                    phi.sources
                        .iter()
                        .map(|&(from, number)| (from, Version { number, ..phi.target }))
                });
                for (at, version) in own
                    .uses
                    .iter()
                    .map(|&it| (vertex, it))
                    .chain(sources)
                    .filter(|(_, it)| it.number > 0)
                {
                    let definition = (0..all.len()).filter(|&it| defines(it, version)).exactly_one().unwrap();
                    assert!(
                        dominators.dominates(definition, at),
                        "{version:?} in\n{}",
                        document.text()
                    );
                }
            }
            let (mut vertex, mut from, mut latest) = (ENTRY, ENTRY, rustc_hash::FxHashMap::default());
            for _ in 0..100 {
                for phi in &all[vertex].phis {
                    assert!(
                        phi.sources
                            .contains(&(from, latest.insert(phi.target.variable, phi.target.number).unwrap_or(0)))
                    );
                }
                assert!(
                    all[vertex]
                        .uses
                        .iter()
                        .all(|it| *latest.get(&it.variable).unwrap_or(&0) == it.number),
                    "{}",
                    document.text()
                );
                latest.extend(all[vertex].definitions.iter().map(|it| (it.variable, it.number)));
                let next = rng
                    .choice(&blocks.graph.successors[vertex])
                    .filter(|&&it| it != blocks.graph.exit());
                let Some(&next) = next else { break };
                (from, vertex) = (vertex, next);
            }
        }
        assert!(!ssa::report(&document, rng.bool()).page().is_empty());
    });
}

/// Each line that a run prints, with its block. `None` if the run does not end well. `meddle` comes before each node.
fn output(document: &Document, seed: u64, meddle: impl Fn(&mut Machine)) -> Option<Vec<(Block, String)>> {
    const NODES: u64 = 500;
    let (mut script, mut printers) = (Script::new(seed), Vec::new());
    let mut machine = Machine::new(document.program(), &mut script, NODES);
    machine.most_bits = 256;
    for _ in 0..NODES {
        if machine.is_finished() {
            return Some(printers.into_iter().zip(script.output).collect());
        }
        meddle(&mut machine);
        let site = document.program().site(machine.point());
        printers.extend(
            site.block()
                .filter(|_| matches!(site.action(), Action::Output(_) | Action::PrintState)),
        );
        machine.step_node().ok()?;
    }
    None
}

fn printed_by(document: &Document, block: Block, seed: u64) -> Option<Vec<String>> {
    let all = output(document, seed, |_| {})?;
    Some(all.into_iter().filter(|it| it.0 == block).map(|it| it.1).collect())
}

fn prints(document: &Document) -> Vec<Block> {
    let blocks = document.labels().blocks.iter().copied();
    blocks
        .filter(|&it| matches!(document.program().site(it).action(), Action::Output(_)))
        .collect()
}

#[test]
fn a_slice_prints_what_the_program_prints_there() {
    let (mut compared, mut unwritten) = (0, 0);
    for_each_seed(500, |rng| {
        let whole = random_document(rng, Features::ALL);
        let Some(block) = rng.choice(prints(&whole)) else {
            return;
        };
        let report = serde_json::json!(slices::slice(&whole, block, None, false).report());
        let Some(text) = report["text"].as_str() else {
            return unwritten += 1;
        };
        let sliced = document(text);
        let [only] = prints(&sliced)
            .into_iter()
            .filter(|&it| crate::report::block_text(&sliced, it) == crate::report::block_text(&whole, block))
            .collect_vec()[..]
        else {
            return;
        };
        for seed in 0..3 {
            if let Some(expected) = printed_by(&whole, block, seed) {
                assert_eq!(
                    printed_by(&sliced, only, seed),
                    Some(expected),
                    "{}\n=====\n{text}",
                    whole.text()
                );
                compared += 1;
            }
        }
    });
    assert!(
        compared > 200 && 10 * unwritten < compared,
        "{compared} compared, {unwritten} not written"
    );
}

#[test]
fn a_block_outside_a_forward_slice_does_not_notice_a_changed_value() {
    let mut lines = 0;
    for_each_seed(500, |rng| {
        let whole = random_document(rng, Features::ALL);
        let (program, blocks) = (whole.program(), &whole.labels().blocks);
        let Some(&start) = rng.choice(blocks) else { return };
        let Some(variable) = rng.choice(program.globals.difference(&program.address_taken).iter().collect_vec()) else {
            return;
        };
        let slice = slices::slice(&whole, start, Some(base::collections::Set::of(variable)), true);
        let first = Point {
            procedure: start.procedure,
            node: program[start.procedure].first_node(start, Direction::Forward),
        };
        let run = |is_changed: bool| {
            let mut lines = output(&whole, 7, |machine| {
                if is_changed && machine.point() == first {
                    machine.preset(variable, 2.into());
                }
            })?;
            lines.retain(|(block, _)| !slice.blocks.contains(block));
            Some(lines)
        };
        if let (Some(plain), Some(changed)) = (run(false), run(true)) {
            assert_eq!(
                plain,
                changed,
                "`{}` at {} in\n{}",
                program.names.of(variable),
                whole.labels().of(start),
                whole.text()
            );
            lines += plain.len();
        }
    });
    assert!(lines > 50, "{lines}");
}

#[test]
fn without_an_insecure_flow_secrets_make_no_difference_to_the_output() {
    let (mut accepted, mut leaking) = (0, 0);
    for_each_seed(1_000, |rng| {
        let plain = random_document(rng, Features::ALL);
        let globals = plain
            .program()
            .globals
            .iter()
            .map(|it| plain.program().names.written(it))
            .collect_vec();
        let Some(first) = rng.choice(&globals) else { return };
        // Whatever a secret flows to becomes a secret too, so that many programs are accepted.
        let mut names = vec![first.clone()];
        let secured = loop {
            let flags = Settings {
                secret: Some(names.clone()),
                ..Settings::default()
            };
            let marked = plain.with_flags(plain.text().to_owned(), flags);
            let (secrets, known) = (crate::report::flows::secrets(&marked), names.len());
            Flows::new(marked.program(), Some(&secrets)).for_each(|flow| {
                if let Sink::Variable(variable) = flow.to {
                    names.push(marked.program().names.written(variable));
                }
            });
            names = names.into_iter().unique().collect();
            if names.len() == known {
                break marked;
            }
        };
        let (program, secrets) = (secured.program(), crate::report::flows::secrets(&secured));
        let run = |value: i32| {
            let lines = output(&secured, 3, |machine| {
                if machine.point()
                    == (Point {
                        procedure: ProcId::TOP_LEVEL,
                        node: NodeId::ENTRY,
                    })
                {
                    secrets
                        .intersection(&program.globals)
                        .for_each(|it| machine.preset(it, value.into()));
                }
            });
            Some(lines?.into_iter().map(|(_, line)| line).collect_vec())
        };
        let outputs = [0, 1, -3, 7].into_iter().filter_map(run).collect_vec();
        if crate::diagnostics::slow(&secured)
            .iter()
            .any(|it| it.code == Code::InsecureFlow)
        {
            leaking += usize::from(!outputs.iter().all_equal());
        } else {
            assert!(
                outputs.iter().all_equal(),
                "with the secrets {names:?}, {outputs:?} from\n{}",
                secured.text()
            );
            accepted += usize::from(outputs.len() > 1 && !outputs[0].is_empty());
        }
    });
    assert!(accepted > 20 && leaking > 20, "{accepted} accepted, {leaking} leaking");
}

/// How often a run computes each expression. `None` if it does not end well.
fn computations(document: &Document, seed: u64, nodes: u64) -> Option<BTreeMap<String, usize>> {
    let (mut script, mut counts) = (Script::new(seed), BTreeMap::new());
    let mut machine = Machine::new(document.program(), &mut script, nodes);
    let expressions = document.checked::<AvailableExpressions>().subject.expressions();
    machine.most_bits = 256;
    for _ in 0..nodes {
        if machine.is_finished() {
            return Some(counts);
        }
        let site = document.program().site(machine.point());
        for expr in site.node.exprs().filter(|&it| site.guards_of(it).next().is_none()) {
            let term = expressions.term(site.body().id, expr);
            if let Some(formula) = term.and_then(|it| expressions.formula(it, &document.scope(site.body().id))) {
                *counts.entry(formula.to_string()).or_default() += 1;
            }
        }
        machine.step_node().ok()?;
    }
    None
}

/// `rewrites.rs` checks that the output stays, as it does for every pass.
#[test]
fn after_lazy_code_motion_no_run_computes_an_expression_more_often() {
    let (pass, mut improved) = (PASSES.iter().find(|it| it.name == "lazy-code-motion").unwrap(), 0);
    for_each_seed(300, |rng| {
        let old = random_document(rng, Features::ALL);
        let new = document(&rewrite(&old, &[pass]).unwrap());
        for seed in (0..3).filter(|_| new.text() != old.text()) {
            let Some(before) = computations(&old, seed, 500) else {
                continue;
            };
            let after = computations(&new, seed, 50_000).unwrap();
            let (total_before, total_after) = (before.values().sum::<usize>(), after.values().sum::<usize>());
            let has_grown = after
                .iter()
                .any(|(text, count)| before.get(text).is_some_and(|old| count > old));
            assert!(
                !has_grown && total_after <= total_before,
                "{before:?}\n{after:?}\n{}\n=====\n{}",
                old.text(),
                new.text()
            );
            improved += usize::from(total_after < total_before);
        }
    });
    assert!(improved > 20, "{improved}");
}
