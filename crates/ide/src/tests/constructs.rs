//! What the warnings, the tables and the edits make of functions and of every kind of loop.

use analysis::analyses::BUILT_IN;
use expect_test::expect;
use itertools::Itertools;

use super::{after_action, each, listed, rewritten};
use crate::report::{self, Format, run, table};
use crate::testing::document;

fn table_of(text: &str, analysis: &str) -> String {
    let table = table::table(
        &document(text),
        BUILT_IN.named(analysis).unwrap(),
        table::Options::default(),
    );
    table.unwrap().page().write(Format::Text)
}

fn failure(text: &str) -> String {
    let outcome = run::run(&document(text), &run::Options::default(), &mut "".as_bytes(), None);
    outcome.error.map_or("no failure".to_owned(), |error| {
        error.lines().take(2).map(str::trim).join(" ")
    })
}

fn blocks(text: &str) -> String {
    let document = document(text);
    document
        .labels()
        .blocks
        .iter()
        .map(|&block| report::block_text(&document, block))
        .join(" | ")
}

#[test]
fn a_header_has_the_blocks_that_it_implies() {
    let texts = [
        "for i := 1 to n + 1 do skip",
        "for i := 9 downto a or b by k - 1 do skip",
        "for (i = 0; ; i++) skip",
        "loop n do skip",
        "while b inv c do skip",
        "fun f(a) { return a } x := f(1) + f(2)",
    ];
    expect![[r#"
        i := 1 | i <= n + 1 | i := i + 1 | skip
        i := 9 | i >= (a or b) | i := i - |k - 1| | skip
        i = 0 | true | i++ | skip
        loop n | another round? | skip
        b | inv c | skip
        return a | x := f(1) + f(2)"#]]
    .assert_eq(&texts.map(blocks).join("\n"));
}

#[test]
fn the_tables_see_through_calls() {
    let texts = ["fun f(a) { return a + g }\nread x, y, g;\nz := x + y + f(x) * 2;\nprint x + y"];
    expect![[r#"
        Live variables

        procedure  label  block                  IN            OUT
        f          1      return a + g           {a, g, x, y}  {x, y}
        main       2      read x, y, g           ∅             {g, x, y}
                   3      z := x + y + f(x) * 2  {g, x, y}     {x, y}
                   4      print x + y            {x, y}        ∅

        Available expressions

        procedure  label  block                  IN       OUT
        f          1      return a + g           {x + y}  {a + g, x + y}
        main       2      read x, y, g           ∅        ∅
                   3      z := x + y + f(x) * 2  ∅        {x + y}
                   4      print x + y            {x + y}  {x + y}

        Reaching definitions

        procedure  label  block                  IN                                   OUT
        f          1      return a + g           {(a,3), (g,2), (x,2), (y,2), (z,?)}  {(a,3), (g,2), (x,2), (y,2), (z,?)}
        main       2      read x, y, g           {(g,?), (x,?), (y,?), (z,?)}         {(g,2), (x,2), (y,2), (z,?)}
                   3      z := x + y + f(x) * 2  {(g,2), (x,2), (y,2), (z,?)}         {(g,2), (x,2), (y,2), (z,3)}
                   4      print x + y            {(g,2), (x,2), (y,2), (z,3)}         {(g,2), (x,2), (y,2), (z,3)}
    "#]].assert_eq(
        &["lv", "ae", "rd"]
            .map(|analysis| table_of(texts[0], analysis))
            .join("\n"),
    );
}

#[test]
fn nothing_is_very_busy_before_a_call_that_may_halt() {
    let texts = ["proc f() { if (c) { halt } }\nproc g(a) { skip; f(); print a + 1, b + 1 }\ng(1)"];
    expect![[r#"
        Very busy expressions

        procedure  label  block               IN              OUT
        f          1      c                   ∅               ∅
                   2      halt                ∅               ∅
        g          3      skip                ∅               ∅
                   4      f()                 ∅               {a + 1, b + 1}
                   5      print a + 1, b + 1  {a + 1, b + 1}  ∅
        main       6      g(1)                ∅               ∅
    "#]]
    .assert_eq(&table_of(texts[0], "vb"));
}

#[test]
fn results_are_live_at_halt_and_all_variables_at_print_state() {
    let texts = [
        "proc f() { x := 1; halt }\nx := 0; f()",
        "x := 1; y := 2; y := 3; print_state",
    ];
    expect![[r#"
        2 dead-assignment: the value assigned to `x` is never read
        ---
        1 dead-assignment: the value assigned to `y` is overwritten on line 1 before it is read"#]]
    .assert_eq(&each(&texts, listed));
}

#[test]
fn using_a_value_that_may_be_missing_is_a_warning() {
    let texts = [
        "fun f(a) {\n  if (a > 0) { return 1 }\n}\nread n; f(n);\nprint f(n)",
        "proc p() { skip }\nprint p()",
        "fun f(a) { while (true) { if (a > 0) { return 1 } a++ } }\nfun g(a) { if (a) { return 1 } error }\nread n; print f(n), g(n)",
        "proc f() returns (q, r) { q := 1; r := 2 }\nprint f()",
    ];
    expect![[r#"
        5 missing-return: this uses the value of `f`, which can end after line 2 without returning one
        ---
        2 missing-return: this uses the value of `p`, which never returns one
        ---

        ---
        2 bad-arguments: `f` gives 2 values, but this takes 1"#]]
    .assert_eq(&each(&texts, listed));
}

#[test]
fn a_specification_is_checked_where_it_is_meant() {
    let texts = [
        "i := 0;\nwhile i < 2\n  inv i < 2\ndo i++",
        "i := 0;\nwhile (i < 2) {\n  Inv(i < 2);\n  i++\n}",
        "i := 0;\nInv(i < 2);\nfor (; i < 2; i++) skip",
        "Post(x = 1);\nx := 1",
        "fun f(a)\n  requires a > 0\n  ensures a = 0\n{ return a }\nprint f(1)",
        "error \"too large:\", 7",
        "x := rand(2, 1)",
    ];
    expect![[r#"
        line 3: assertion failed: the invariant does not hold at `inv i < 2`
        line 3: assertion failed: the invariant does not hold at `Inv(i < 2)`
        line 2: assertion failed: the invariant does not hold at `Inv(i < 2)`
        no failure
        line 3: assertion failed: the postcondition does not hold at `ensures a = 0`
        line 1: the program reports an error: too large: 7 at `error "too large:", 7`
        line 1: this range is empty: its first bound is above its second at `x := rand(2, 1)`"#]]
    .assert_eq(&texts.map(failure).join("\n"));
}

#[test]
fn a_loop_whose_rounds_can_change_has_a_note() {
    let texts = [
        "read n; for i := 1 to n do n--\nprint n",
        "for i := 1 to 9 do i++\nprint i",
        "for i := 1 to read do print i",
        "read n; for i := 1 to n do print i",
    ];
    expect![[r#"
        1 ambiguous-loop: this bound can change, and is evaluated again in each round; some courses fix the rounds when the loop starts
        ---
        1 ambiguous-loop: the body can change `i`, and the loop counts on from the new value; some courses fix the rounds when the loop starts
        ---
        1 ambiguous-loop: this bound can change, and is evaluated again in each round; some courses fix the rounds when the loop starts
        ---
    "#]].assert_eq(&each(&texts, listed));
}

#[test]
fn either_reading_of_such_a_loop_can_be_written_out() {
    let texts = ["read n;\nfor i := 1 t$0o n do\n  n := n - 1;\n  i := i + 1\nod;\nprint n"];
    expect![[r#"
        read n;
        for (i := 1; i <= n; i := i + 1) do
          n := n - 1;
          i := i + 1
        od;
        print n
        ---
        read n;
        last := n;
        for round := 1 to last do
          i := round;
          n := n - 1;
          i := i + 1
        od;
        print n"#]]
    .assert_eq(
        &["Write the test", "Fix the rounds"]
            .map(|title| after_action(texts[0], title))
            .join("\n---\n"),
    );
}

#[test]
fn a_dead_assignment_loses_its_call_only_if_that_does_nothing() {
    let texts = [
        "fun f(a) { return a + 1 }\n$0x := f(1);\nprint 0",
        "fun f(a) { print a; return a }\n$0x := f(1) + f(f(2));\nprint 0",
        "fun f(a) { while (a > 0) { a++ } return a }\nint $0x = f(1);\nprint(0);",
        "fun f(a) { print a; return a }\nread n;\n$0x := n and f(1);\nprint 0",
        "$0x := random;\nprint 0",
    ];
    expect![[r#"
        fun f(a) { return a + 1 }
        print 0
        ---
        fun f(a) { print a; return a }
        f(1);
        f(f(2));
        print 0
        ---
        fun f(a) { while (a > 0) { a++ } return a }
        f(1);
        int x;
        print(0);
        ---
        disabled: a call after `and`, `or` or `?` has to be skipped just as often as now
        ---
        disabled: it draws a number, which the next draw would get instead"#]]
    .assert_eq(&each(&texts, |text| after_action(text, "Remove the dead")));
}

#[test]
fn a_call_in_an_expression_can_be_inlined() {
    let texts = [
        "fun abs(a) {\n  if (a < 0) { return -a; }\n  return a;\n}\nfun far(a, b) {\n  return abs(a - b);\n}\nread x;\nprint(1 + abs(x));",
    ];
    expect![[r#"
        fun abs(a) {
          if (a < 0) { return -a; }
          return a;
        }
        fun far(a, b) {
          a1 = a - b;
          if (a1 < 0) { abs_result = -a1; goto exit; }
          abs_result = a1;
          exit:
          skip;
          return abs_result;
        }
        read x;
        a2 = x;
        if (a2 < 0) { abs_result_1 = -a2; goto exit_1; }
        abs_result_1 = a2;
        exit_1:
        skip;
        print(1 + abs_result_1);"#]]
    .assert_eq(&rewritten(texts[0], "inline"));
}

#[test]
fn inlining_says_why_a_call_has_to_stay() {
    let texts = [
        "fun f() { g := 2; return 1 }\ng := 1; print g + $0f()",
        "fun f() { return 1 }\nread n; print n or $0f()",
        "fun f() { return 0 }\nwhile $0f() > 0 do skip",
    ];
    expect![[r#"
        disabled: an operand to its left has to be evaluated first
        ---
        disabled: it is made only if the left side of `and`, `or` or `?` calls for it
        ---
        disabled: it stands in a loop's header, where no statement can go"#]]
    .assert_eq(&each(&texts, |text| after_action(text, "Inline")));
}

#[test]
fn a_returned_call_is_a_last_call() {
    let texts = [
        "fun gcd(a, b) {\n  if (b == 0) { return a; }\n  return gcd(b, a % b);\n}\nfun fact(n) {\n  if (n == 0) { return 1; }\n  return n * fact(n - 1);\n}",
    ];
    expect![[r#"
        fun gcd(a, b) {
          var next_a;
          start:
          if (b == 0) { return a; }
          next_a = b;
          b = a % b;
          a = next_a;
          goto start;
        }
        fun fact(n) {
          if (n == 0) { return 1; }
          return n * fact(n - 1);
        }"#]]
    .assert_eq(&rewritten(texts[0], "last-calls"));
}
#[test]
fn a_function_that_overwrites_an_undeclared_variable_has_a_note() {
    let texts = [
        "fun fib(n) {\n  if (n < 2) { return n }\n  a := fib(n - 1);\n  b := fib(n - 2);\n  return a + b\n}\nprint fib(9)",
        "fun sum(n) { s := 0; for i := 1 to n do s += i od; return s }\ni := 0;\nwhile i < 3 do print sum(i); i++ od",
        "fun sum(n) { s := 0; while n > 0 do s += n; n-- od; return s }\nprint sum(2) + sum(3)",
        "fun next() { n := n - 1; return n }\nn := 3;\nwhile n > 0 do print next() od",
        "int i;\nint f() { i = 1; return i; }\nfor (i = 0; i < 3; i++) { print(f()); }",
    ];
    expect![[r#"
        4 ambiguous-scope: `a` is not declared, so it is read as a global that this call of `fib` overwrites; some courses make it local
        ---
        3 ambiguous-scope: `i` is not declared, so it is read as a global that this call of `sum` overwrites; some courses make it local
        ---

        ---

        ---
    "#]].assert_eq(&each(&texts, listed));
}
