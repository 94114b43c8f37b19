//! The analyses agree with other ways to compute them.

use testkit::{Features, Model, Spelling, for_each_seed, naive, random_text};

use super::{Example, name, rows};
use crate::analyses::{BUILT_IN, CopyPropagation, classical};
use crate::dataflow::contexts::{self, Sensitivity};

#[test]
fn the_classical_analyses_equal_a_naive_solution_of_their_equations() {
    let (mut starts_with_loop, mut ends_with_loop) = (0, 0);
    for_each_seed(250, |rng| {
        let model = Model::random(
            rng,
            Features {
                jumps: true,
                ..Features::STRUCTURED
            },
        );
        let (text, all_live) = (Spelling::random(rng).write(&model, rng), rng.bool());
        let example = Example::with_flags(&text, &[("live-at-exit", if all_live { "all" } else { "none" })]);
        example.assert_no_errors();
        for kind in classical() {
            let found: Vec<[naive::Facts; 2]> = rows(&example, kind)
                .into_iter()
                .map(|(_, sets)| sets.map(|set| set.unwrap().into_iter().collect()))
                .collect();
            assert_eq!(
                found,
                naive::solve(&model.body, name(kind), all_live),
                "{} of\n{text}",
                name(kind)
            );
        }
        let is_loop = |statement| usize::from(matches!(statement, Some(&testkit::model::Statement::Loop(_))));
        starts_with_loop += is_loop(model.body.first());
        ends_with_loop += is_loop(model.body.last());
    });
    assert!(starts_with_loop > 5 && ends_with_loop > 5);
}

#[test]
fn without_recursion_summaries_equal_unbounded_call_strings() {
    for_each_seed(200, |rng| {
        let text = random_text(
            rng,
            Features {
                recursion: false,
                ..Features::ALL
            },
        );
        let [functional, call_strings] =
            ["functional", "call-strings:99"].map(|context| Example::with_flags(&text, &[("context", context)]));
        for name in ["rd", "lv", "ae", "vb", "slv", "copy"] {
            let kind = BUILT_IN.named(name).unwrap();
            assert_eq!(rows(&functional, kind), rows(&call_strings, kind), "{name} of\n{text}");
        }
    });
}

#[test]
fn copies_are_the_same_whether_or_not_calls_are_split_into_pieces() {
    for_each_seed(200, |rng| {
        let example = Example::new(&random_text(rng, Features::ALL));
        let (program, analysis) = (example.program(), CopyPropagation::new(example.program().clone()));
        let whole = contexts::solve(&analysis, program, Sensitivity::FirstStates);
        let split = contexts::solve_past_the_limit(&analysis, program);
        for site in program.sites() {
            let [whole, split] = [&whole, &split].map(|results| results.at(&analysis, site).exit);
            assert_eq!(
                whole,
                split,
                "on line {} of\n{}",
                example.line_of(site.point()),
                example.text
            );
        }
    });
}

#[test]
fn a_chain_of_calls_past_the_limit_on_entry_states_keeps_every_copy() {
    let calls: String = (1..=70).map(|n| format!("call f(x{}, x{n});\n", n - 1)).collect();
    let example = Example::new(&format!("proc f(val a, res r) is r := a end\nread x0;\n{calls}"));
    let (_, [_, exit]) = rows(&example, BUILT_IN.named("copy").unwrap()).pop().unwrap();
    assert_eq!(exit.unwrap().len(), 70 * 71 / 2);
}

/// Each level calls the next in two different states, so there are far more states than the limit.
#[test]
fn distributive_analyses_stay_exact_past_the_limit_on_entry_states() {
    let level = |n: usize| {
        format!(
            "proc f{n}() {{ if * {{ x{n} := s; f{0}(); print y{n} }} else {{ f{0}(); y{n} := x{n} }} }}\n",
            n + 1
        )
    };
    let text = (0..8).map(level).collect::<String>() + "proc f8() { z := x1 }\nread s; x1 := s; f0(); print z";
    let [functional, call_strings] =
        ["functional", "call-strings:99"].map(|context| Example::with_flags(&text, &[("context", context)]));
    for kind in ["slv", "copy"].map(|name| BUILT_IN.named(name).unwrap()) {
        assert!(functional.solved(kind).overflowed().is_empty());
        assert_eq!(rows(&functional, kind), rows(&call_strings, kind), "{}", name(kind));
    }
    assert!(
        rows(&functional, BUILT_IN.named("copy").unwrap()).last().unwrap().1[0]
            .as_ref()
            .unwrap()
            .contains(&"z=s".to_owned())
    );
}
