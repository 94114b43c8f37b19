//! The exercises that courses set, in `exercises/`, with Z3 as the judge of the built-in decision procedure.
//!
//! Each file is a right proof. A line `// wrong: OLD ==> NEW` at its top describes a change that makes it a wrong one.

use std::path::Path;

use itertools::Itertools;
use logic::{Decision, FormulaId, Formulas, Naming, smtlib};
use testkit::z3;
use while_lsp_verifier::{Subject, conditions};

struct Exercise {
    name: String,
    is_right: bool,
    formulas: Formulas,
    goals: Vec<FormulaId>,
}

impl Exercise {
    fn new(name: String, text: &str, is_right: bool) -> Self {
        let program = testkit::program(text);
        let trees = testkit::trees(text, &program.names);
        let (formulas, goals) = conditions(&Subject::new(&program, trees.iter().map(|it| &it.tree).collect()));
        assert!(!goals.is_empty(), "{name} has no conditions");
        Self {
            name,
            is_right,
            formulas,
            goals,
        }
    }
}

/// `WHILE_EXERCISES` names another folder.
fn exercises() -> Vec<Exercise> {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/exercises");
    let folder = std::env::var_os("WHILE_EXERCISES").map_or(own, Into::into);
    let mut exercises = Vec::new();
    for path in folder.read_dir().unwrap().map(|it| it.unwrap().path()).sorted() {
        let (name, text) = (
            path.file_stem().unwrap().display(),
            std::fs::read_to_string(&path).unwrap(),
        );
        let code = text.lines().filter(|line| !line.starts_with("//")).join("\n");
        exercises.push(Exercise::new(name.to_string(), &code, true));
        for change in text.lines().filter_map(|line| line.strip_prefix("// wrong: ")) {
            let (old, new) = change.split_once(" ==> ").unwrap();
            assert_eq!(code.matches(old).count(), 1, "`{old}` in {name}");
            exercises.push(Exercise::new(
                format!("{name} with {change}"),
                &code.replace(old, new),
                false,
            ));
        }
    }
    exercises
}

#[test]
fn right_proofs_are_valid_and_wrong_ones_have_a_counterexample() {
    let mut failures = Vec::new();
    for mut exercise in exercises() {
        let decide = |&goal| logic::decide(&mut exercise.formulas, goal);
        let decisions = exercise.goals.iter().map(decide).collect_vec();
        let is_as_expected = if exercise.is_right {
            decisions.iter().all(|it| *it == Decision::Valid)
        } else {
            decisions.iter().any(|it| matches!(it, Decision::Invalid(_)))
        };
        if !is_as_expected {
            failures.push(format!("{}: {decisions:?}", exercise.name));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn it_decides_nine_tenths_of_what_z3_decides_and_never_contradicts_it() {
    if testkit::lacks("z3") {
        return;
    }
    let exercises = exercises();
    // A wrong variant shares most of its conditions with the right one.
    let goals = exercises
        .iter()
        .flat_map(|it| it.goals.iter().map(move |&goal| (it, goal)));
    let script = |(exercise, goal): &(&Exercise, FormulaId)| smtlib::script(&exercise.formulas, *goal);
    let goals = goals.unique_by(script).collect_vec();
    let answers = z3::answers(&goals.iter().map(script).collect_vec());
    let (mut by_us, mut by_z3, mut by_both) = (0, 0, 0);
    for (&(exercise, goal), answer) in goals.iter().zip(answers) {
        let condition = format!(
            "{}: {}",
            exercise.name,
            exercise.formulas.text(goal, &mut Naming::default())
        );
        let ours = logic::decide(&mut exercise.formulas.clone(), goal);
        let theirs = answer.lines().next().unwrap();
        match ours {
            Decision::Valid => assert!(matches!(theirs, "unsat" | "unknown"), "{theirs}: {condition}"),
            Decision::Invalid(_) => assert!(matches!(theirs, "sat" | "unknown"), "{theirs}: {condition}"),
            Decision::Unknown(cause) => println!("{cause:?}, and Z3 says {theirs}: {condition}"),
        }
        let (we_decide, z3_decides) = (!matches!(ours, Decision::Unknown(_)), theirs != "unknown");
        by_us += usize::from(we_decide);
        by_z3 += usize::from(z3_decides);
        by_both += usize::from(we_decide && z3_decides);
    }
    println!(
        "of {} conditions we decide {by_us}, Z3 {by_z3}, and both {by_both}",
        goals.len()
    );
    assert!(10 * by_both >= 9 * by_z3 && 2 * by_z3 > goals.len());
}
