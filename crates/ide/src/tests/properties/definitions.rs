//! Defined analyses agree with the built-in ones, and with runs.

use analysis::analyses::support::AbstractValue;
use analysis::analyses::{BUILT_IN, Fact};
use semantics::interpreter::Value;
use testkit::{Features, for_each_seed, random_text, watch_run};

use super::{assert_no_errors, rows};
use crate::db::Document;
use crate::testing::{define, document, with_flags};

const CLASSICAL: [(&str, &str); 4] = [
    (
        "rd",
        include_str!("../../../../../examples/definitions/reaching.analysis"),
    ),
    ("lv", include_str!("../../../../../examples/definitions/live.analysis")),
    (
        "ae",
        include_str!("../../../../../examples/definitions/available.analysis"),
    ),
    ("vb", include_str!("../../../../../examples/definitions/busy.analysis")),
];

/// The same analysis, in rules that seem to depend on the state.
fn in_disguise(definition: &str) -> String {
    definition.replace("kill ", "kill {f in S | S != S} union ")
}

/// The built-in analyses have their own boundary values for a procedure that nothing calls, and for what the program
/// returns. In live variables, they also take a result for dead if the caller does not need it.
fn has_same_conventions(document: &Document, name: &str) -> bool {
    let program = document.program();
    let all_are_called = program.procedures.iter().skip(1).all(|it| !program.is_entry(it.id()));
    all_are_called && (name != "lv" || program.procedures.iter().all(|it| it.body.results().is_empty()))
}

#[test]
fn definitions_of_the_classical_analyses_give_the_built_in_tables() {
    let mut with_calls = 0;
    for_each_seed(150, |rng| {
        let features = Features::ALL.some(rng);
        let text = random_text(rng, features);
        let context = ["functional", "functional", "call-strings:0", "call-strings:1"][rng.usize(..4)];
        let mut document = with_flags(&text, &[("context", context)]);
        assert_no_errors(&document);
        for (name, definition) in CLASSICAL {
            if !has_same_conventions(&document, name) {
                continue;
            }
            with_calls += usize::from(document.program().procedures.len() > 1);
            let expected = rows(&document, BUILT_IN.named(name).unwrap());
            for definition in [definition.to_owned(), in_disguise(definition)] {
                let defined = define(&mut document, &definition);
                assert_eq!(crate::report::trouble::check(&document, defined), Ok(()));
                if document.solved(defined).overflowed().is_empty() {
                    assert_eq!(
                        rows(&document, defined),
                        expected,
                        "{definition}\nwith {context} on\n{text}"
                    );
                }
            }
        }
    });
    assert!(with_calls > 20);
}

#[test]
fn parity_holds_in_every_run() {
    let mut facts = 0;
    for_each_seed(100, |rng| {
        let text = random_text(
            rng,
            Features {
                pointers: false,
                ..Features::ALL
            },
        );
        let document = document(&text);
        let solved = document.solved(document.analyses().named("parity").unwrap());
        watch_run(document.program(), rng, false, |machine| {
            let site = document.program().site(machine.point());
            let Some(block) = site.block().filter(|_| site.starts_block()) else {
                return;
            };
            let sets = solved.sets_at(&document.scope(block.procedure), block);
            for fact in sets.entry.as_ref().expect("a run gets here") {
                let Fact::Value {
                    variable,
                    value: AbstractValue::Named(parity),
                } = fact
                else {
                    panic!("{fact}")
                };
                let Some(number) = machine.value(variable.id).and_then(Value::integer) else {
                    continue;
                };
                assert_eq!(number.bit(0), parity == "odd", "{fact} in\n{text}");
                facts += 1;
            }
        });
    });
    assert!(facts > 100);
}
