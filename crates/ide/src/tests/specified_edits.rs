//! Fixes, refactorings, navigation and completion in programs with specifications, powers and conditionals.

use base::text::{TextRange, TextSize};
use expect_test::{Expect, expect};
use itertools::Itertools;

use super::{after_action, each, marked, rewritten};
use crate::annotations::semantic_tokens::tokens;
use crate::navigation::{self, rename};
use crate::testing::{document, with_cursor};
use crate::typing::completion::complete;

fn check_pass(pass: &str, texts: &[&str], expected: Expect) {
    let show = |text: &str| Some(rewritten(text, pass)).filter(|new| new != text);
    expected.assert_eq(&each(texts, |text| show(text).unwrap_or("unchanged".to_owned())));
}

fn check_action(title: &str, texts: &[&str], expected: Expect) {
    expected.assert_eq(&each(texts, |text| after_action(text, title)));
}

#[test]
fn an_assignment_stays_if_a_specification_needs_it() {
    check_pass(
        "dead-assignments",
        &[
            "x := 1; y := 2; { x > 0 } print 0",
            "x := 1; p := &x; { *p > 0 } print 0",
            "fun f(n) { t := n + 1; return t }\nf(1); print 0; { f(2) = 3 }",
            "x := 1; { y > 0 } print y",
            "{ i >= 0 } x := 1; while i < 3 do i := i + 1; print i",
            "while b do { b != 0 } x := 1\nprint 0",
            "x := 2 ^ n; y := 2 ^ 3; z := b ? 1 / n : 0; print 0",
            "x := 1; y := 2; x, y := y, x; print x",
            "print 1; x := 1;\n{ y > 0 }\n{ y = 1 }\nprint y",
        ],
        expect![[r#"
            x := 1; { x > 0 } print 0
            ---
            p := &x; { *p > 0 } print 0
            ---
            unchanged
            ---
            skip; { y > 0 } print y
            ---
            { i >= 0 } skip; while i < 3 do i := i + 1; print i
            ---
            while b do ({ b != 0 } skip)
            print 0
            ---
            x := 2 ^ n; z := b ? 1 / n : 0; print 0
            ---
            unchanged
            ---
            unchanged"#]],
    );
}

#[test]
fn constants_leave_specifications_and_their_functions_alone() {
    check_pass(
        "constants",
        &[
            "x := -2; print x ^ n, n ^ x, c ? x : n, -x ^ n",
            "x := 1; y := 2; x, y := y, x; print x + n, y",
            "c := 1; if c ? f() : 0 then print 1 else print 2\nfun f() { return read }",
            "n := 3; i := 0; while i < n inv i <= n do i := i + 1",
            "i := 1; assert 0 <= i + 1 < n",
            "fun f(n) = n + 1\nprint f(2); { f(3) = 4 }",
            "function f(n) { 1 + 2 }\nprint f(2)",
            "if true then ({ y > 0 } print y) else skip",
            "if false then print 0; { y > 0 } print y",
        ],
        expect![[r#"
            x := -2; print (-2) ^ n, n ^ (-2), c ? -2 : n, -(-2) ^ n
            ---
            x := 1; y := 2; x, y := 2, 1; print 2 + n, 1
            ---
            c := 1; if true ? f() : 0 then print 1 else print 2
            fun f() { return read }
            ---
            n := 3; i := 0; while i < 3 inv i <= n do i := i + 1
            ---
            i := 1; assert 0 <= 2 < n
            ---
            unchanged
            ---
            function f(n) { 3 }
            print f(2)
            ---
            unchanged
            ---
            unchanged"#]],
    );
}

#[test]
fn copies_follow_a_simultaneous_assignment() {
    check_pass(
        "copies",
        &[
            "a := x; x, y := y, a; print a, x, y",
            "a := j; assert 0 <= a < n and (forall j. j != a)",
        ],
        expect![[r#"
            a := x; x, y := y, x; print a, x, a
            ---
            a := j; assert 0 <= j < n and (forall j. j != a)"#]],
    );
}

#[test]
fn a_guarded_operand_is_not_shared_or_hoisted() {
    check_pass(
        "common-subexpressions",
        &[
            "print b != 0 ? a / b : 0; print a / b",
            "print (a + b) ^ 2; print c ? a + b : -(a + b) ^ 2",
            "x, y := a + b, 1; a, z := 0, a + b; print a + b",
            "p := &x; t := 0 - n; print a ** -(0 - n), a ** 2 ^ n, 2 ^ n",
            "fun f(a) = (a * a) + g(a) + (a * a)\nfun g(a) { return a }\nprint f(x)",
            "print a + b; ensures a + b > 0",
        ],
        expect![[r#"
            unchanged
            ---
            t1 := a + b;
            t := t1 ^ 2;
            print t; print c ? t1 : -t
            ---
            t := a + b;
            x, y := t, 1; a, z := 0, t; print a + b
            ---
            p := &x; t := 0 - n; print a ** -t, a ** 2 ^ n, 2 ^ n
            ---
            unchanged
            ---
            unchanged"#]],
    );
    check_pass(
        "hoist",
        &[
            "if c then (print 1; x := a ^ n) else y := a ^ n",
            "if c then x := d ? a / b : 0 else y := a / b",
            "{ i >= 0 } while i < 3 do (x := a * b; i := i + 1); print a * b",
            "{ a > 0 } if c then x := a ^ 2 else y := a ^ 2",
        ],
        expect![[r#"
            unchanged
            ---
            unchanged
            ---
            unchanged
            ---
            { a > 0 } t := a ^ 2; if c then x := t else y := t"#]],
    );
}

#[test]
fn inlining_respects_contracts() {
    check_action(
        "Inline",
        &[
            "fun sq(n) = n ^ 2\n$0print sq(a - 1) ^ 2",
            "function sq(n) { n * n }\n$0x, y := y, sq(x)",
            "fun f(n) = n + 1\n$0print c ? f(1) : 0",
            "fun f(n) = 0 <= n < 9\n$0print f(a)",
            "fun f(n) = forall i. i * i >= n\n$0print f(a)",
            "fun f(n) { { n > 0 } return n }\n$0print f(a)",
            "#pre n > 0\nfun f(n) { return n }\n$0print f(a)",
            "proc f() { g := g + 1; assert g > old(g) }\n$0f()",
            "proc f() { while g > 0 do g := g - 1 }\nread g; { g > 0 } $0f(); print g",
            "fun f(n) = n + 1\nrequires $0f(a) > 0; print a",
        ],
        expect![[r#"
            fun sq(n) = n ^ 2
            n1 := a - 1;
            sq_result := n1 ^ 2;
            print sq_result ^ 2
            ---
            function sq(n) { n * n }
            n1 := x;
            sq_result := n1 * n1;
            x, y := y, sq_result
            ---
            disabled: it is made only if the left side of `and`, `or` or `?` calls for it
            ---
            disabled: a `**` or a chain of comparisons would then be read in another way
            ---
            disabled: `f` has a quantifier, which cannot stand in an assignment
            ---
            disabled: the procedure has a contract or an `old`, which speaks of one call
            ---
            disabled: the procedure has a contract or an `old`, which speaks of one call
            ---
            disabled: the procedure has a contract or an `old`, which speaks of one call
            ---
            disabled: a specification would then be checked at another place
            ---
            not offered"#]],
    );
    check_pass(
        "last-calls",
        &[
            "fun f(n) = n <= 0 ? 0 : f(n - 1)\nprint f(3)",
            "fun f(n) { return n <= 0 ? 0 : f(n - 1) }\nprint f(3)",
            "fun f(n) decreases n { if (n <= 0) return 0; return f(n - 1) }\nprint f(3)",
        ],
        expect![[r#"
            unchanged
            ---
            unchanged
            ---
            unchanged"#]],
    );
}

#[test]
fn a_first_value_comes_after_the_precondition() {
    check_action(
        "Initialize",
        &[
            "requires n > 0;\nif n > 1 then x := 1;\nprint $0x",
            "{ n > 0 }\nif n > 1 then x := 1;\nprint $0x",
        ],
        expect![[r#"
            requires n > 0;
            x := 0;
            if n > 1 then x := 1;
            print x
            ---
            { n > 0 }
            x := 0;
            if n > 1 then x := 1;
            print x"#]],
    );
}

#[test]
fn each_new_note_has_its_readings() {
    check_action("Write `>=`", &["assert x $0=> 5"], expect!["assert x >= 5"]);
    check_action("Write `^`", &["p := &x; print x$0**p"], expect!["p := &x; print x^p"]);
    check_action(
        "Remove the `:`",
        &["fun f(n) { return n }\npost$0: f(x)"],
        expect![[r#"
            fun f(n) { return n }
            post f(x)"#]],
    );
    let call = "fun f(n) { return n }\n{ x > 0 } print x;\n$0{ f(x) }\nprint x";
    check_action(
        "Write `assert`",
        &[call],
        expect![[r#"
        fun f(n) { return n }
        { x > 0 } print x;
        assert { f(x) }
        print x"#]],
    );
    check_action(
        "End the statement",
        &[call],
        expect![[r#"
        fun f(n) { return n }
        { x > 0 } print x;
        { f(x); }
        print x"#]],
    );
    check_action(
        "Start the comment",
        &["$0#pre x >\nskip"],
        expect![[r#"
        // #pre x >
        skip"#]],
    );
}

#[test]
fn rename_reaches_into_specifications() {
    let texts = [
        "#pre n > 0\nfun f($0n) { #variant n\n while n > 0 do n := n - 1 }",
        "{ x = $0a } x := x + 1 { x > a and forall a. a = a }",
        "j := 0; { (forall $0j. A[j] > 0) and (exists j. j > 0) and (forall k. k = k) }",
        "skip { forall k. exists $0j. j > k }",
        "$0x := 1; { forall k. k > x }",
        "fun $0f(n) = n\n{ f(x) } skip",
        "program p($0a b) pre a > b is print b end",
    ];
    expect![[r#"
        #pre k > 0
        fun f(k) { #variant k
         while k > 0 do k := k - 1 }
        ---
        { x = k } x := x + 1 { x > k and forall a. a = a }
        ---
        j := 0; { (forall k. A[k] > 0) and (exists j. j > 0) and (forall k. k = k) }
        ---
        `k` is already in use, and the name on line 1 would change its meaning
        ---
        `k` is already in use, and the name on line 1 would change its meaning
        ---
        fun k(n) = n
        { k(x) } skip
        ---
        program p(k b) pre k > b is print b end"#]]
    .assert_eq(&each(&texts, |text| {
        let (document, at) = with_cursor(text);
        rename::rename(&document, at, "k").map_or_else(|reason| reason, |edits| edits.apply(document.text()))
    }));
}

#[test]
fn references_reach_into_specifications() {
    let texts = [
        "$0x := 1; { x > 0 } assert forall i. i < x; print x",
        "assert (forall i. $0i > 0) and (exists i. i > 0)",
        "x := 1; { $0x > 0 }",
    ];
    expect![[r#"
        x := 1; { «x» > 0 } assert forall i. i < «x»; print «x»
        «x» := 1; { x > 0 } assert forall i. i < x; print x
        ---
        assert (forall i. «i» > 0) and (exists i. i > 0)
        assert (forall «i». i > 0) and (exists i. i > 0)
        ---
        «x» := 1; { «x» > 0 }
        «x» := 1; { x > 0 }"#]]
    .assert_eq(&each(&texts, |text| {
        let (document, at) = with_cursor(text);
        let found = [
            navigation::references(&document, at, false),
            navigation::definitions(&document, at),
        ];
        found.map(|ranges| marked(document.text(), ranges)).join("\n")
    }));
}

#[test]
fn completion_offers_the_words_of_specifications() {
    let texts = [
        "x := 1; { x > 0 and $0 }",
        "x := 1;\n@$0",
        "x := 1; ensures fo$0",
        "x := 1; print $0",
    ];
    expect![[r#"
        x forall exists old result
        ---
        requires ensures invariant decreases
        ---
        x forall exists old result
        ---
        x"#]]
    .assert_eq(&each(&texts, |text| {
        let (document, at) = with_cursor(text);
        complete(&document, at).1.into_iter().map(|item| item.label).join(" ")
    }));
}

#[test]
fn a_specification_in_a_comment_is_coloured_as_code() {
    let text = "#post ∀i. i ^ 2 >= old(x) => result > a\nfun f(x) = x";
    let all = tokens(&document(text), TextRange::up_to(TextSize::of(text)));
    let shown = all
        .iter()
        .map(|it| format!("{}:{:?}", &text[it.range], it.class))
        .join(" ");
    expect!["#:Keyword post:Keyword ∀:Keyword i:Local i:Local ^:Operator 2:Number >=:Operator old:Keyword x:Parameter =>:Operator result:Keyword >:Operator a:Global fun:Keyword f:Procedure x:Parameter =:Operator x:Parameter"].assert_eq(&shown);
}
