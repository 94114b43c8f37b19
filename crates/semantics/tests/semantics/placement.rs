//! What each specification belongs to, and how its terms are read.

use expect_test::expect;
use itertools::Itertools;
use semantics::hir::{Names, Statement, StatementId};
use testkit::trees;

/// The contract and the loops of the last unit of each program, and then its other checks and its errors.
fn placed(texts: &[&str]) -> String {
    texts.iter().map(|text| placed_in(text) + "\n").collect()
}

fn placed_in(text: &str) -> String {
    let names = Names::default();
    let unit = trees(text, &names).pop().unwrap();
    let (tree, mut parts, mut listed) = (&unit.tree, Vec::new(), Vec::new());
    let mut list = |what: &str, ids: &[StatementId]| {
        for &id in ids {
            let condition = tree.terms.text(tree.check(id).unwrap().condition, &names);
            parts.push(format!("{what} {condition}"));
            listed.push(id);
        }
    };
    list("pre", &tree.contract.requires);
    list("post", &tree.contract.ensures);
    list("recursion", &tree.contract.variants);
    for statement in tree.statements() {
        if let Statement::Loop(id) = *statement {
            for &invariant in &tree[id].invariants {
                let is_at_start = tree.holds_at_start_of_round(id, invariant);
                list(if is_at_start { "round" } else { "inv" }, &[invariant]);
            }
            list("variant", &tree[id].variants);
        }
    }
    for (_, check) in tree.checks().filter(|(id, _)| !listed.contains(id)) {
        parts.push(format!("in place {}", tree.terms.text(check.condition, &names)));
    }
    let errors = unit.errors.iter().chain(unit.bad_calls.values());
    parts.into_iter().chain(errors.map(|it| it.message.clone())).join("; ")
}

#[test]
fn the_first_and_the_last_specifications_are_the_contract() {
    expect![[r#"
        pre a > 0; post d > 0; in place b > 0; in place c > 0
        pre a > 0; post b > 0
        pre a > 0; in place b > 0
        post c > 0; in place a > 0; in place b > 0
        recursion n; variant n + 1
    "#]]
    .assert_eq(&placed(&[
        "{ a > 0 } => { b > 0 } x := 1; { c > 0 } => { d > 0 }",
        "{ a > 0 } { b > 0 }",
        "requires a > 0; { b > 0 } x := 1",
        "read a; { a > 0 } x := 1; ensures b > 0; x := 2; ensures c > 0",
        "fun f(n) decreases n { while n > 0 decreases n + 1 do n := n - 1 od; return 0 }",
    ]));
}

#[test]
fn a_loop_takes_the_nearest_assertion() {
    expect![[r#"
        inv a > 0
        inv b > 0; in place a > 0
        inv a > 0; in place b > 0; in place c > 0
        inv b > 0; in place a > 0
        pre a > 0; inv a > 0
        inv a > 0
        round a > 0; round b > 0; inv c > 0; inv d > 0
    "#]]
    .assert_eq(&placed(&[
        "x := 0; { a > 0 } while x < 9 do x := x + 1 od",
        "x := 0; { a > 0 } while x < 9 do { b > 0 } x := x + 1 od",
        "x := 0; { a > 0 } while x < 9 do { b > 0 } x := x + 1; { c > 0 } od",
        "x := 0; { a > 0 } while x < 9 inv b > 0 do x := x + 1 od",
        "{ a > 0 } while x < 9 do x := x + 1 od",
        "x := 0; while x < 9 do { a > 0 } while y < 9 do y := y + 1 od od",
        "x := 0; inv a > 0; repeat inv b > 0; x := x + 1; inv c > 0 until x > 9 inv d > 0",
    ]));
}

#[test]
fn a_formula_reads_differently_from_code() {
    expect![[r#"
        in place 0 <= i && i < n && n <= 9; in place (0 <= i) < n
        pre forall i. forall j. i < j => A[i] ^ 2 <= (b ? max(i, 1) : -j)
        post result > old(n)
        post ? > 0; `result` needs a function that returns one value
        pre ? > 0; `result` can only stand in the postcondition of a function
        post ? > 0; `result` has no old value
        `old` can only stand in a specification or an assertion
        in place x; this variant belongs to no loop and to no procedure
        in place ?; the middle of a chain of comparisons cannot read, draw or hold another chain
    "#]]
    .assert_eq(&placed(&[
        "assert 0 <= i < n <= 9; assert (0 <= i) < n",
        "{ forall i, j. i < j => A[i] ^ 2 <= (b ? max(i, 1) : -j) } skip",
        "fun f(n) ensures result > old(n) { return n + 1 }",
        "fun f(n) ensures result > 0 { n := 1 }",
        "fun f(n) requires result > 0 { return 1 }",
        "fun f(n) ensures old(result) > 0 { return 1 }",
        "x := old(x)",
        "x := 1; decreases x; x := 2",
        "assert 0 < rand(1, 2) < 3",
    ]));
}

#[test]
fn a_bound_name_and_a_name_in_braces_are_no_variables_of_the_program() {
    let names = Names::default();
    let unit = trees("{ x = a } y := x; assert forall y, j. y < j", &names).remove(0);
    let variables = unit.tree.variables.iter().map(|it| names.of(it));
    assert_eq!(variables.sorted().join(" "), "x y");
}
