//! No fix, refactoring or sequence of passes changes what a program shows.

use std::collections::BTreeMap;

use base::text::TextRange;
use itertools::Itertools;
use semantics::interpreter::{Machine, Value};
use semantics::ir::ProcId;
use syntax::{Breaks, Indent};
use testkit::{Features, Model, Script, Spelling, for_each_seed, meaning, random_text};

use super::assert_no_errors;
use crate::actions::action::Effect;
use crate::actions::refactorings::{PASSES, rewrite};
use crate::actions::{ActionFilter, actions};
use crate::db::Document;
use crate::testing::document;

#[derive(Debug, PartialEq)]
struct Shown {
    output: Vec<String>,
    memory: Vec<String>,
    /// `None` if the run fails.
    results: Option<Vec<String>>,
    returned: Option<String>,
}

struct Run {
    shown: Shown,
    reads_unassigned: bool,
}

/// A pointer shows the name of its target, and inner variables can be numbered in other ways.
fn plain(lines: Vec<String>) -> Vec<String> {
    let without_number = |line: String| match line.split_once('#') {
        Some((name, _)) if line.starts_with('&') => name.to_owned(),
        _ => line,
    };
    lines.into_iter().map(without_number).collect()
}

/// What the model means, as the document would show it. `None` if the run does not end in time.
fn meant(model: &Model, document: &Document, seed: u64) -> Option<Shown> {
    let meaning = meaning::of(model, seed, 200)?;
    let value = |result| {
        let value = meaning.globals.get(&*document.program().names.of(result));
        value.map_or("0".to_owned(), Clone::clone)
    };
    let results = plain(document.results().iter().map(value).collect());
    Some(Shown {
        output: plain(meaning.output),
        memory: meaning.memory,
        results: Some(results).filter(|_| !meaning.fails),
        returned: meaning.returned,
    })
}

/// `None` if the run does not end in time.
fn behaviour(document: &Document, original: &Document, seed: u64, steps: u64) -> Option<Run> {
    let (program, mut script) = (document.program(), Script::new(seed));
    let mut machine = Machine::new(program, &mut script, steps);
    let failure = machine.run().err();
    let value = |result| {
        let variable = program.resolve(ProcId::TOP_LEVEL, &original.program().names.of(result));
        variable
            .and_then(|it| machine.value(it))
            .map_or("0".to_owned(), |value| value.show(&program.names))
    };
    let results = failure
        .is_none()
        .then(|| original.results().iter().map(value).collect());
    let returned = program[ProcId::TOP_LEVEL].body.returned.filter(|_| failure.is_none());
    let returned = returned
        .and_then(|it| machine.value(it))
        .map(|value| value.show(&program.names));
    let cell = |(array, index, value): (_, _, &Value)| format!("{array}[{index}] = {}", value.show(&program.names));
    let memory = machine.memory().map(cell).collect();
    let reads_unassigned = !machine.unassigned_reads.is_empty();
    let shown = Shown {
        output: plain(script.output),
        memory,
        results: results.map(plain),
        returned,
    };
    failure
        .is_none_or(|failure| failure.cause != semantics::interpreter::Cause::Limit)
        .then_some(Run {
            shown,
            reads_unassigned,
        })
}

fn assert_same_behaviour(original: &Document, text: String, what: &str) {
    let rewritten = document(&text);
    let both = || {
        format!("{what} turned\n{}\ninto\n{text}", original.text())
            .replace("\r\n", "\n")
            .replace('\r', "\n")
    };
    assert_eq!(crate::diagnostics::errors(&rewritten), [], "{}", both());
    // The comments of a branch that is removed go with it.
    let removes_branches = ["constants", "branch", "loop"].iter().any(|word| what.contains(word));
    for comment in original.parse().comments.iter().filter(|_| !removes_branches) {
        assert!(
            text.contains(&original.text()[*comment]),
            "a comment was lost when {}",
            both()
        );
    }
    for seed in 0..3 {
        if let Some(before) = behaviour(original, original, seed, 300) {
            let after = behaviour(&rewritten, original, seed, 30_000);
            assert_eq!(Some(&before.shown), after.as_ref().map(|run| &run.shown), "{}", both());
            assert!(
                before.reads_unassigned || !after.unwrap().reads_unassigned,
                "a run warns since {}",
                both()
            );
        }
    }
}

#[test]
fn reading_and_formatting_keep_the_meaning_of_the_generated_program() {
    for_each_seed(300, |rng| {
        let model = Model::random(rng, Features::ALL);
        let spelled = document(&Spelling::random(rng).write(&model, rng));
        assert_no_errors(&spelled);
        for seed in 0..3 {
            let Some(mut meant) = meant(&model, &spelled, seed) else {
                continue;
            };
            let mut shown = behaviour(&spelled, &spelled, seed, 30_000).unwrap().shown;
            // The model does not say which inner variables `print_state` lists, nor by which names.
            if meant.output.iter().any(|line| line.contains('#')) {
                meant.output.retain(|line| !line.contains('='));
                shown.output.retain(|line| !line.contains('='));
            }
            assert_eq!(shown, meant, "for\n{}", spelled.text().replace('\r', "\n"));
        }
        for breaks in [Breaks::AsWritten, Breaks::AtEachStatement] {
            match syntax::format(spelled.text(), spelled.parse(), Indent::Spaces(2), breaks) {
                Ok(formatted) => assert_same_behaviour(&spelled, formatted, "formatting"),
                Err(reason) => assert!(reason.contains("two ways"), "{reason} in\n{}", spelled.text()),
            }
        }
    });
}

#[test]
fn passes_keep_the_behaviour_and_all_of_them_fire() {
    let mut fired = BTreeMap::from_iter(PASSES.iter().map(|pass| (pass.name, 0)));
    for_each_seed(120, |rng| {
        let original = document(&random_text(rng, Features::ALL));
        assert_no_errors(&original);
        let sequence = (0..rng.usize(2..5))
            .map(|_| &PASSES[rng.usize(..PASSES.len())])
            .collect_vec();
        for passes in PASSES.iter().map(|pass| vec![pass]).chain([sequence]) {
            let text = rewrite(&original, &passes).unwrap();
            if text != original.text() {
                *fired.get_mut(passes[0].name).unwrap() += usize::from(passes.len() == 1);
                assert_same_behaviour(&original, text, &passes.iter().map(|pass| pass.name).join(","));
            }
        }
    });
    println!("programs that each pass changed: {fired:?}");
    assert!(fired.values().all(|&count| count > 0), "{fired:?}");
}

#[test]
fn single_actions_keep_the_behaviour() {
    let (mut taken, mut refused) = (0, 0);
    for_each_seed(25, |rng| {
        let original = document(&random_text(rng, Features::ALL));
        assert_no_errors(&original);
        let starts = original.labels().blocks.iter().map(|&block| original.range_of(block));
        let kinds = ["quickfix".to_owned(), "refactor".to_owned()];
        let fix_all = ["source.fixAll".to_owned()];
        let wanted = |only, is_automatic| ActionFilter {
            only: Some(only),
            is_automatic,
            hinted: None,
        };
        let all = starts.flat_map(|range| actions(&original, range, wanted(&kinds[..], false)));
        let for_file = [false, true].map(|on_save| actions(&original, TextRange::default(), wanted(&fix_all, on_save)));
        for action in all.chain(for_file.concat()) {
            let keeps_meaning = !["Declare", "Silence", "Pass parameters", "Let all variables"]
                .iter()
                .any(|it| action.title.starts_with(it))
                && !action.title.contains("changes the meaning");
            refused += usize::from(matches!(&action.effect, Effect::Disabled(reason) if reason.contains("which body")));
            if let Effect::Edit(edits) = action.effect
                && keeps_meaning
            {
                taken += 1;
                assert_same_behaviour(&original, edits.apply(original.text()), &action.title);
            }
        }
    });
    println!("actions taken: {taken}, refused because of the layout: {refused}");
    assert!(taken > 100 && refused * 50 < taken);
}
