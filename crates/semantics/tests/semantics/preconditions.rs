//! The tree is meant for functions over statements. Dijkstra's weakest precondition is one, and tests substitution.

use expect_test::expect;
use semantics::hir::{
    CheckKind, LoneTerm, Names, Operator, Quantifier, Statement, StatementId, Term, TermId, Terms, Tree,
};
use semantics::interpreter::{Machine, Value};
use testkit::{Script, for_each_seed, program, trees};

/// For programs without loops, jumps and calls.
fn wp(tree: &Tree, statement: StatementId, post: TermId, terms: &mut Terms, names: &Names) -> TermId {
    let variable = |target: TermId| match tree[target] {
        Term::Variable(variable) => variable,
        other => panic!("{other:?} is no variable"),
    };
    match tree[statement] {
        Statement::Skip => post,
        Statement::Assign { target, value } => terms.substitute(post, variable(target), value, names),
        Statement::Input(ref targets) => terms.add(Term::Quantified(Quantifier::ForAll, variable(targets[0]), post)),
        Statement::Check(check) if check.kind == CheckKind::Assert => {
            terms.add(Term::Binary(check.condition, Operator::And, post))
        }
        Statement::Sequence(ref statements) | Statement::Group(ref statements) => statements
            .iter()
            .rfold(post, |post, &it| wp(tree, it, post, terms, names)),
        Statement::If {
            ref test,
            then,
            otherwise,
        } => {
            let if_true = wp(tree, then, post, terms, names);
            let if_false = otherwise.map_or(post, |it| wp(tree, it, post, terms, names));
            let negated = terms.add(Term::Not(test.condition));
            let left = terms.add(Term::Binary(test.condition, Operator::And, if_true));
            let right = terms.add(Term::Binary(negated, Operator::And, if_false));
            terms.add(Term::Binary(left, Operator::Or, right))
        }
        ref other => panic!("there is no rule for {other:?}"),
    }
}

/// The condition under which no assertion fails.
fn precondition(text: &str, names: &Names) -> LoneTerm {
    let tree = &trees(text, names)[0].tree;
    let mut terms = tree.terms.clone();
    let post = terms.add(Term::Boolean(true));
    let root = wp(tree, tree.root, post, &mut terms, names);
    LoneTerm { terms, root }
}

#[test]
fn substitution_captures_no_variable() {
    let text_of = |text| {
        let names = Names::default();
        let LoneTerm { terms, root } = precondition(text, &names);
        terms.text(root, &names)
    };
    expect!["2 * (x + 1) > y && true"].assert_eq(&text_of("x := x + 1; z := 2 * x; assert z > y"));
    expect!["forall x. x > 0 && true"].assert_eq(&text_of("x := 1; read x; assert x > 0"));
    expect!["forall y''. y + 1 < y'' + y' && true"].assert_eq(&text_of("x := y + 1; read y; assert x < y + y'"));
}

fn random_statement(rng: &mut fastrand::Rng, depth: u32) -> String {
    let [target, left, right] = [(); 3].map(|()| rng.choice(["x", "y"]).unwrap());
    let sum = format!(
        "{left} {} {right} - {}",
        rng.choice(["+", "-", "*"]).unwrap(),
        rng.u8(..3)
    );
    let choice = rng.u8(..if depth == 0 { 3 } else { 8 });
    let mut inner = || random_statement(rng, depth - 1);
    match choice {
        0 | 1 => format!("{target} := {sum}"),
        2 => format!("assert {sum} < 2"),
        3 => format!("if {sum} > 0 then {} else {} fi", inner(), inner()),
        _ => format!("{}; {}", inner(), inner()),
    }
}

#[test]
fn the_weakest_precondition_holds_where_no_assertion_fails() {
    let mut outcomes = [0, 0];
    for_each_seed(300, |rng| {
        let (text, names, start) = (random_statement(rng, 3), Names::default(), rng.i64(-2..3));
        let value = precondition(&text, &names).value(u64::MAX, &|_, _| Ok(Some(Value::Small(start))));
        let (program, mut script) = (program(&text), Script::new(0));
        let mut machine = Machine::new(&program, &mut script, 100);
        for global in program.globals.iter() {
            machine.preset(global, start.into());
        }
        let passes = machine.drive(&[], &program.globals, false).failure.is_none();
        assert_eq!(value, Ok(Some(passes.into())), "from {start} in {text}");
        outcomes[usize::from(passes)] += 1;
    });
    assert!(outcomes.iter().all(|&count| count > 10), "{outcomes:?}");
}
