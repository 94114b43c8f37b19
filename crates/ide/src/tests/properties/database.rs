//! The analyses are tested without the database. This shows that it gives the same answers.

use analysis::analyses::checks::with_indirect_effects;
use analysis::analyses::support::{Solved, Subject};
use analysis::analyses::{BUILT_IN, LiveVariables, ReachingDefinitions, Scope, id_of};
use itertools::Itertools;
use semantics::ir::{Labels, Program};
use testkit::{Features, for_each_seed, random_text};

use super::assert_no_errors;
use crate::testing::document;

/// The IN and OUT of each block, as they are printed.
fn printed_sets(solved: &dyn Solved, program: &Program, labels: &Labels) -> Vec<Option<String>> {
    let mut printed = Vec::new();
    for procedure in &program.procedures {
        let (scope, blocks) = (
            Scope::new(program, labels, procedure.id()),
            procedure.blocks().collect_vec(),
        );
        for sets in solved.sets(&scope, &blocks) {
            printed.extend([sets.entry, sets.exit].map(|facts| Some(facts?.iter().join(" "))));
        }
    }
    printed
}

#[test]
fn queries_give_what_plain_functions_give() {
    for_each_seed(300, |rng| {
        // The plain functions read no settings.
        let text = random_text(rng, Features::ALL).replace("while: locals", "locals");
        let (document, program) = (document(&text), with_indirect_effects(testkit::program(&text)));
        assert_no_errors(&document);
        let subject = std::sync::Arc::new(Subject::new(program.clone(), Default::default(), Default::default()));
        // Only live variables are solved by a query for each procedure. Reaching definitions stand for the rest.
        for id in [id_of::<LiveVariables>(), id_of::<ReachingDefinitions>()] {
            assert_eq!(
                printed_sets(document.solved(id), document.program(), document.labels()),
                printed_sets(&*BUILT_IN[id].solve(subject.clone()), &program, document.labels()),
                "in\n{text}"
            );
        }
    });
}
