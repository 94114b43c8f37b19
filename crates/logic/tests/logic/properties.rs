//! Random formulas. `WHILE_CASES` says how many, and `WHILE_SEED` with which seed to start.

use fastrand::Rng;
use while_lsp_logic::{Decision, Formula, Value, decide, evaluate, simplify, smtlib};

use crate::generator::random_goal;
use crate::parser::parse;
use testkit::z3;

fn random_goals(cases: u64) -> Vec<String> {
    let number = |name| std::env::var(name).ok().map(|it| it.parse::<u64>().unwrap());
    let first = number("WHILE_SEED").unwrap_or(0);
    let seeds = first..first + number("WHILE_CASES").unwrap_or(cases);
    seeds.map(|seed| random_goal(&mut Rng::with_seed(seed))).collect()
}

#[test]
fn verdicts_agree_with_z3() {
    if testkit::lacks("z3") {
        return;
    }
    let texts = random_goals(200);
    let goals: Vec<_> = texts.iter().map(|text| parse(text)).collect();
    let scripts: Vec<_> = goals
        .iter()
        .map(|(formulas, goal)| smtlib::script(formulas, *goal))
        .collect();
    let (mut by_z3, mut by_both, mut valid, mut contradictions) = (0, 0, 0, Vec::new());
    for ((text, (mut formulas, goal)), answer) in texts.iter().zip(goals).zip(z3::answers(&scripts)) {
        assert!(!answer.starts_with("(error"), "{text}: {answer}");
        let ours = decide(&mut formulas, goal);
        let theirs = smtlib::read_answer(&mut formulas, goal, &answer);
        for decision in [Some(&ours), theirs.as_ref().ok()] {
            if let Some(Decision::Invalid(model)) = decision {
                assert_eq!(
                    evaluate(&mut formulas, goal, model),
                    Some(Value::Truth(false)),
                    "{text}"
                );
            }
        }
        match (&ours, answer.lines().next()) {
            (Decision::Valid, Some("sat")) | (Decision::Invalid(_), Some("unsat")) => contradictions.push(text),
            (Decision::Unknown(cause), _) if theirs.is_ok() => println!("only Z3 decides, {cause:?}: {text}"),
            _ => by_both += usize::from(theirs.is_ok()),
        }
        by_z3 += usize::from(theirs.is_ok());
        valid += usize::from(ours == Decision::Valid);
    }
    println!(
        "Z3 decides {by_z3} of {}, and we decide {by_both} of those; {valid} are valid",
        texts.len()
    );
    assert!(contradictions.is_empty(), "{contradictions:#?}");
    assert!(10 * by_both >= 9 * by_z3 && 10 * by_z3 >= 8 * texts.len() && 10 * valid >= texts.len());
}

#[test]
fn simplifying_keeps_the_meaning() {
    if testkit::lacks("z3") {
        return;
    }
    let (mut scripts, mut changes) = (Vec::new(), Vec::new());
    for text in random_goals(100) {
        let (mut formulas, formula) = parse(&text);
        let simplified = simplify(&mut formulas, formula);
        let change = format!("{text} became {}", formulas.text(simplified, &mut Default::default()));
        assert!(formulas.size(simplified) <= formulas.size(formula), "{change}");
        let goal = formulas.add(Formula::Equivalent(formula, simplified));
        assert!(!matches!(decide(&mut formulas, goal), Decision::Invalid(_)), "{change}");
        scripts.push(smtlib::script(&formulas, goal));
        changes.push(change);
    }
    for (change, answer) in changes.iter().zip(z3::answers(&scripts)) {
        assert!(answer.starts_with("un"), "{change}: {answer}");
    }
}
