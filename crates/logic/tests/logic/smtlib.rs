use expect_test::expect;
use while_lsp_logic::{Decision, Formula, Formulas, Relation, Sort, smtlib};

use crate::decisions::describe;
use crate::parser::parse;
use testkit::z3;

fn answer(goal: &str, output: &str) -> String {
    let (mut formulas, goal) = parse(goal);
    match smtlib::read_answer(&mut formulas, goal, output) {
        Ok(decision) => describe(&formulas, &decision),
        Err(cause) => cause,
    }
}

#[test]
fn a_script_defines_what_the_goal_needs() {
    let (formulas, goal) = parse(
        "fun f(n) if n >= 0 := n = 0 ? 1 : 2 * f(n - 1); fun isBig(n) := f(n) > 9;
         isBig(x) => forall j. A[j] > x % 2",
    );
    expect![[r#"
        (set-option :produce-models true)
        (set-logic ALL)
        (declare-fun undefined-quotient (Int) Int)
        (declare-fun undefined-remainder (Int) Int)
        (define-fun quotient ((a Int) (b Int)) Int
          (ite (= b 0) (undefined-quotient a) (ite (>= a 0) (div a b) (- (div (- a) b)))))
        (define-fun remainder ((a Int) (b Int)) Int
          (ite (= b 0) (undefined-remainder a) (ite (>= a 0) (mod a b) (- (mod (- a) b)))))
        (declare-fun undefined-$f (Int) Int)
        (define-funs-rec (($f (($n Int)) Int))
          ((ite (>= $n 0) (ite (= $n 0) 1 (* 2 ($f (- $n 1)))) (undefined-$f $n))))
        (define-fun $isBig (($n Int)) Bool
          (> ($f $n) 9))
        (declare-const $x Int)
        (declare-const $A (Array Int Int))
        (assert (not (=> ($isBig $x) (forall (($j Int)) (> (select $A $j) (remainder $x 2))))))
        (check-sat)
        (get-model)
    "#]]
    .assert_eq(&smtlib::script(&formulas, goal));
}

#[test]
fn names_stay_names() {
    if testkit::lacks("z3") {
        return;
    }
    let mut formulas = Formulas::default();
    let names = [
        "x", "x", "x'", "x_", "x#2", "div", "select", "assert", "true", "größe", "数", "a|b\\", "", "x.3",
    ];
    let mut parts = Vec::new();
    let mut previous = formulas.number(0);
    for name in names {
        let [symbol, array] = [Sort::Integer, Sort::Array].map(|sort| formulas.new_symbol(name, sort));
        let function = formulas.declare(name.into(), vec![symbol], 1, Sort::Integer);
        let (symbol, array, always) = (formulas.symbol(symbol), formulas.symbol(array), formulas.truth(true));
        let cell = formulas.add(Formula::Select(array, symbol));
        formulas.define(function, always, symbol);
        let same = formulas.add(Formula::Apply(function, [cell].into()));
        parts.push(formulas.compare(previous, Relation::Less, symbol));
        parts.push(formulas.compare(same, Relation::Equal, previous));
        previous = symbol;
    }
    let all = formulas.all(&parts);
    let goal = formulas.not(all);
    let output = &z3::answers(&[smtlib::script(&formulas, goal)])[0];
    let decision = smtlib::read_answer(&mut formulas, goal, output);
    assert!(matches!(decision, Ok(Decision::Invalid(_))), "{decision:?}: {output}");
}

#[test]
fn arrays_are_read_in_each_form() {
    for definitions in [
        "(define-fun $A () (Array Int Int) (store ((as const (Array Int Int)) 0) (- 70) 5))",
        "(define-fun $A () (Array Int Int) (let ((a ((as const (Array Int Int)) 0))) (store a (- 70) 5)))",
        "(define-fun $A () (Array Int Int) (lambda ((i Int)) (ite (and (<= (- 70) i) (not (<= (- 69) i))) 5 0)))",
        "model (define-fun |$A| () (Array Int Int) (_ as-array k!0)) ; a comment
         (define-fun k!0 ((x!0 Int)) Int (ite (= (k!1 x!0) 0) 5 0)) (define-fun k!1 ((x!0 Int)) Int (- x!0 (- 70)))",
    ] {
        assert_eq!(
            answer("A[-70] != 5", &format!("sat\n({definitions})")),
            "A = {-70: 5} else 0"
        );
    }
}

#[test]
fn only_a_clear_answer_counts() {
    let outputs = [
        "unsat\r\n(error \"line 9: model is not available\")\r\n",
        "sat\n((define-fun $i () Int 3) (define-fun $n () Int 7719))",
        "sat\n((define-fun $i () Int 4) (define-fun $n () Int 7719))",
        "sat\n((define-fun $i () Int $i))",
        "sat",
        "unknown",
        "",
        "(error \"unknown constant\")\nunsat",
        "this is not unsat",
        "unsat is a word",
        "unsat\nsat",
        "\"unsat\"",
        "unsatisfied",
        "unsat\n(",
    ];
    let answers = outputs.map(|output| answer("i != 5 and i < n => i + 2 != 5", output));
    expect![[r#"
        valid
        i = 3, n = 4
        its counterexample could not be confirmed
        its counterexample cannot be read
        it gave no counterexample
        it gave up
        it gave no answer
        it reported `unknown constant`
        its answer `this is not unsat` cannot be read
        its answer `unsat is a word` cannot be read
        its answer `unsat sat` cannot be read
        its answer `"unsat"` cannot be read
        its answer `unsatisfied` cannot be read
        its answer `unsat (` cannot be read"#]]
    .assert_eq(&answers.join("\n"));
    assert!(answer("x > 0", &"(".repeat(100_000)).ends_with("cannot be read"));
}
