//! The interpreter judges both operational semantics, and the witnesses of symbolic execution.

use std::collections::BTreeMap;

use base::collections::{Id, Set};
use derivations::paths::{Question, Status};
use derivations::{Derivation, Start, StateId, Stop, Unfolding};
use itertools::Itertools;
use num_bigint::BigInt;
use semantics::hir::{Placement, Term, Tree};
use semantics::interpreter::{Cause, Machine};
use testkit::{Features, Script, for_each_seed, random_text};

use crate::db::Document;
use crate::report::choices::Choices;
use crate::report::{label, run};
use crate::testing::document;

/// The globals and their cells, as `run` names them.
fn globals(document: &Document, derivation: &Derivation, state: StateId) -> BTreeMap<String, String> {
    let (names, mut all) = (&document.program().names, BTreeMap::new());
    for (key, value) in &derivation.states[state.index()].entries {
        let name = names.of(key.variable);
        if key.variable.is_global() && !name.contains('#') {
            all.insert(
                key.index
                    .as_ref()
                    .map_or(name.to_string(), |index| format!("{name}[{index}]")),
                value.show(names),
            );
        }
    }
    all
}

fn has_call_in_specification(tree: &Tree) -> bool {
    let mut checks = tree.checks().filter(|(_, check)| check.placement != Placement::InPlace);
    checks.any(|(_, check)| tree.terms.contains(check.condition, &|it| matches!(it, Term::Call(_))))
}

#[test]
fn both_operational_semantics_end_in_the_state_of_the_interpreter() {
    let mut compared = 0;
    for_each_seed(600, |rng| {
        let features = Features::ALL.some(rng);
        let (text, seed) = (random_text(rng, features), rng.u64(..));
        let document = document(&text);
        let (program, mut script) = (document.program(), Script::new(seed));
        let names = program
            .lasting_globals()
            .iter()
            .map(|it| program.names.of(it).to_string())
            .collect_vec();
        let variables = names
            .into_iter()
            .filter_map(|name| rng.bool().then(|| (name, BigInt::from(rng.i32(-3..6)))))
            .collect_vec();
        let mut machine = Machine::new(program, &mut script, 200);
        machine.most_bits = 256;
        let ending = machine.drive(&variables, &Set::default(), false);
        // The rules pass over contracts, invariants and assertions in braces.
        let is_stopped = ending
            .failure
            .as_ref()
            .is_some_and(|it| it.cause == Cause::Limit || it.check.is_some());
        let is_in_specification = program.specification(ending.point).is_some();
        if is_stopped || is_in_specification || document.trees().any(has_call_in_specification) {
            return;
        }
        for unfolding in [None, Some(Unfolding::ToIf), Some(Unfolding::Direct)] {
            let (mut world, trees) = (Script::new(seed), document.trees().collect());
            let start = Start {
                program,
                trees,
                variables: &variables,
                world: &mut world,
                most_steps: 5_000,
                derives_expressions: rng.bool(),
            };
            let derived = match unfolding {
                None => derivations::natural(start).map(|it| (it.nodes.last().unwrap().end.state(), it)),
                Some(unfolding) => derivations::structural(start, unfolding, None)
                    .map(|it| (it.configurations.last().map(|it| it.state), it.derivation)),
            };
            let Ok((last, derivation)) = derived else { return };
            assert_eq!(world.output, script.output, "{unfolding:?} in\n{text}");
            if let Some(failure) = &ending.failure {
                assert!(
                    matches!(derivation.stop, Some(Stop::Stuck(..))),
                    "{unfolding:?} misses `{}` in\n{text}",
                    failure.message
                );
                continue;
            }
            assert_eq!(derivation.stop, None, "{unfolding:?} in\n{text}");
            let mut expected: BTreeMap<_, _> = ending
                .variables
                .clone()
                .into_iter()
                .chain(ending.memory.clone())
                .collect();
            let found = globals(&document, &derivation, last.unwrap());
            // `run` shows a result that no call has assigned as 0.
            expected.retain(|name, value| value != "0" || found.contains_key(name));
            assert_eq!(found, expected, "{unfolding:?} in\n{text}");
            compared += 1;
        }
    });
    assert!(compared > 300, "{compared}");
}

#[test]
fn each_witness_takes_exactly_its_path() {
    let (mut with_witness, mut unknown) = (0, 0);
    for_each_seed(150, |rng| {
        let features = Features::ALL.some(rng);
        let text = random_text(rng, features);
        let document = document(&text);
        let (program, input) = (document.program(), &mut || None);
        // A trace has a block with a call once for each stretch between its calls.
        let has_call = |&block: &_| {
            program[semantics::ir::Point::from(block).procedure]
                .calls_in(block)
                .next()
                .is_some()
        };
        let calling = document
            .labels()
            .blocks
            .iter()
            .filter(|it| has_call(it))
            .map(|&it| label(&document, it))
            .collect_vec();
        for path in derivations::paths::paths(Question {
            program,
            variables: &[],
            input,
            unroll: 1,
            most_paths: 12,
        })
        .paths
        {
            unknown += usize::from(matches!(path.status, Status::Unknown));
            let (Status::Ends(witness) | Status::Fails(witness, _)) = &path.status else {
                continue;
            };
            let (variables, choices) = (witness.variables.clone(), Choices::of(&witness.choices));
            let options = run::Options {
                variables,
                choices,
                trace: true,
                ..run::Options::default()
            };
            let outcome = run::run(
                &document,
                &options,
                &mut witness.input.iter().join(" ").as_bytes(),
                None,
            );
            let trace = outcome
                .trace
                .iter()
                .map(|it| serde_json::json!(it)["label"].as_str().unwrap().to_owned());
            let taken = trace.filter(|it| !it.is_empty() && !calling.contains(it)).collect_vec();
            let listed = path
                .rows
                .iter()
                .map(|it| label(&document, it.block))
                .filter(|it| !calling.contains(it))
                .collect_vec();
            let fails = matches!(path.status, Status::Fails(..));
            assert_eq!(outcome.error.is_some(), fails, "{witness:?} in\n{text}");
            // A block that fails is not traced.
            assert!(
                taken == listed || (fails && taken == listed[..listed.len() - 1]),
                "{witness:?}: {taken:?} for {listed:?} in\n{text}"
            );
            with_witness += 1;
        }
    });
    assert!(
        20 * unknown < with_witness,
        "{unknown} unknown paths, {with_witness} with a witness"
    );
}
