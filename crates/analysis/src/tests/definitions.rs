//! Defined analyses agree with the built-in ones, and with runs.

use semantics::interpreter::Value;
use testkit::{Features, for_each_seed, random_text, watch_run};

use super::{Example, rows};
use crate::analyses::support::{AbstractValue, Provenance};
use crate::analyses::{BUILT_IN, Fact};
use crate::definitions::Definition;
use crate::definitions::library::STANDARD;

/// The same analysis, in rules that seem to depend on the state.
fn in_disguise(definition: &str) -> String {
    definition.replace("kill ", "kill {f in S | S != S} union ")
}

/// The built-in analyses have their own boundary values for a procedure that nothing calls, and for what the program
/// returns. In live variables, they also take a result for dead if the caller does not need it.
fn has_same_conventions(example: &Example, name: &str) -> bool {
    let program = example.program();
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
        let example = Example::with_flags(&text, &[("context", context)]);
        example.assert_no_errors();
        for (name, definition) in crate::definitions::library::CLASSICAL {
            if !has_same_conventions(&example, name) {
                continue;
            }
            with_calls += usize::from(example.program().procedures.len() > 1);
            let expected = rows(&example, BUILT_IN.named(name).unwrap());
            for definition in [definition.to_owned(), in_disguise(definition)] {
                let defined = Definition::read(&definition)
                    .entry(Provenance::Loaded)
                    .unwrap()
                    .solve(example.subject.clone());
                assert!(defined.trouble(example.labels()).is_none());
                if defined.overflowed().is_empty() {
                    assert_eq!(
                        example.rows(&*defined),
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
        let example = Example::new(&text);
        let solved = example.solved(STANDARD.named("parity").unwrap());
        watch_run(example.program(), rng, false, |machine| {
            let site = example.program().site(machine.point());
            let Some(block) = site.block().filter(|_| site.starts_block()) else {
                return;
            };
            let sets = solved.sets_at(&example.scope(block.procedure), block);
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
