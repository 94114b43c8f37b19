//! Mistakes, and what we do not read.

use base::limits;
use base::text::{Edits, LineIndex};
use expect_test::{Expect, expect};
use itertools::Itertools;

use super::explicit;
use crate::parse;

fn errors(texts: &[&str], expected: Expect) {
    let describe = |text: &&str| {
        let errors = parse(text).errors.into_iter().map(|error| {
            let repaired = error.repair.clone().map(|repair| Edits::from(repair.edit).apply(text));
            if let Some(repaired) = &repaired {
                assert_eq!(parse(repaired).errors, [], "{repaired}");
            }
            let (line, repaired) = (
                LineIndex::new(text).line_number(error.range.start()),
                repaired.map(|it| format!(" => {it:?}")),
            );
            format!(
                "{line} `{}`: {}{}",
                &text[error.range],
                error.message(),
                repaired.unwrap_or_default()
            )
        });
        errors.collect_vec().join(" AND ")
    };
    expected.assert_eq(&texts.iter().map(describe).join("\n"));
}

#[test]
fn one_mistake_gives_one_error_with_its_repair() {
    errors(
        &[
            "while a do\n  while b do\n    x := 1\n  y := 2\nod",
            "if (a) {\n  x = 1;\ny = 2;",
            "while a do\n  skip\nfi\nwhile b do skip od",
            "while x > 0 then skip",
            "whlie x > 0 do skip od",
            "if x > 0\n  skip",
            "if x := 0 then skip",
            "if x > then skip",
            "x := (1 + 2\ny := 3",
            "x := 1 y := 2",
            "x :=\ny := 2",
            "x == 1",
            "x := 1.5",
            "print \"hi",
            "x := 1 @ 2",
            "x := 1 /* c",
            "if a then x := 1; y := 2 else skip",
            "proc f() {\n  proc g() { skip }\n}",
        ],
        expect![[r#"
            2 `while`: this `while` has no `od` => "while a do\n  while b do\n    x := 1\n  od\n  y := 2\nod"
            1 `{`: this `{` has no `}` => "if (a) {\n  x = 1;\n}\ny = 2;"
            3 `fi`: `fi` cannot close `while`, which ends with `od` => "while a do\n  skip\nod\nwhile b do skip od"
            1 `then`: `while` goes with `do`, not `then` => "while x > 0 do skip"
            1 `whlie`: `whlie` is not a keyword; did you mean `while`? => "while x > 0 do skip od"
            1 `0`: this `if` needs `then` after its test => "if x > 0 then\n  skip"
            1 `:=`: `:=` assigns; a test compares with `=` => "if x = 0 then skip"
            1 `>`: expected an expression after `>`
            1 `(`: this `(` has no `)` => "x := (1 + 2)\ny := 3"
            1 `1`: a `;` is missing between these statements => "x := 1; y := 2"
            1 `:=`: expected an expression after `:=`
            1 `==`: `==` compares; an assignment is written `:=` or `=` => "x = 1"
            1 `.`: real numbers are not supported; WHILE has only whole numbers
            1 `"hi`: this string has no closing quote
            1 `@`: `@` has no meaning in WHILE
            1 `/*`: this comment has no `*/`
            1 `else`: this `else` belongs to no `if`; if several statements follow `then`, indent or group them
            2 `proc`: a procedure cannot be defined inside a procedure, a branch or a loop"#]],
    );
}

#[test]
fn what_we_do_not_read_gets_one_message() {
    errors(
        &[
            "do x > 0 -> x := x - 1 od",
            "R.a := 1",
            "x := {a: 1, b: 2}",
            "p := (1, 2)",
            "x := if b then 1 else 2",
            "p := alloc 5",
            "f := fun (x) x",
            "try x := 1 / 0 catch x := 2",
            "x := 1 par x := 2",
            "reverse read X {\n  Y := nil;\n  while X { Y := cons hd X Y; X := tl X }\n}\nwrite Y",
            "type P is {int x}\nvoid main() { skip; }",
            "print [1, 2, 3];",
        ],
        expect![[r#"
            1 `-`: guarded commands (`b -> S`) are not supported; write `if` and `while`
            1 `.`: records are not supported; use a variable for each field
            1 `{`: records are not supported; use a variable for each field
            1 `(`: tuples are not supported; assign several variables with `x, y := a, b` or `(x, y) = f(a)`
            1 `if`: `if` as an expression is not supported; write `b ? x : y`
            1 `alloc`: heap allocation is not supported; a pointer can only point to a variable, as `&x` does
            1 `fun`: function values are not supported; a call has to name its procedure
            1 `try`: `try` and `catch` are not supported
            1 `par`: parallel composition with `par` is not supported
            1 `reverse`: this is the list-based WHILE of Jones and Reus (`cons`, `hd`, `tl`, `nil`), a different language from the WHILE over integers that while-lsp reads
            1 `type`: this is Pearce's typed While (`type T is …`), a different language from the WHILE over integers that while-lsp reads
            1 `[`: an array as a value is not supported; assign and pass its cells"#]],
    );
}

#[test]
fn the_rest_of_a_file_with_an_unsupported_construct_is_read() {
    let text = "a := 1;\ntry\n  x := 1;\n  y := 1\nb := 2";
    assert_eq!(explicit(text, parse(text).root()), "a := 1; ?; b := 2");
}

#[test]
fn limits_give_a_message_and_no_overflow() {
    let check = || {
        let nested = |depth: usize| "while b do ".repeat(depth) + "skip";
        let sum = |operators: usize| "x := 1".to_owned() + &"+1".repeat(operators);
        assert_eq!(parse(&nested(limits::NESTING - 1)).errors, []);
        assert_eq!(parse(&sum(limits::OPERATORS)).errors, []);
        let openers = ["(", "{", "[", "l: "].map(|opener| opener.repeat(20_000));
        let deep = ["(", "-", "not ", "M["].map(|opener| format!("x := {}1", opener.repeat(20_000)));
        for text in [
            nested(limits::NESTING),
            sum(limits::OPERATORS + 1),
            "}\n".repeat(limits::SYNTAX_ERRORS + 1),
        ]
        .iter()
        .chain(&openers)
        .chain(&deep)
        {
            assert_eq!(
                parse(text).errors.iter().map(|error| error.kind()).collect_vec(),
                [crate::ErrorKind::Limit],
                "{}",
                &text[..20]
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(limits::STACK_BYTES)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn a_store_through_a_pointer_may_follow_an_unfinished_assignment() {
    let errors = parse("x :=\n*p = 1").errors;
    assert_eq!(
        errors.iter().map(|error| error.message()).collect_vec(),
        ["expected an expression after `:=`"]
    );
}

#[test]
fn slips_of_beginners_get_a_suggestion() {
    let texts = [
        "if x => 1 then skip",
        "if x < = 1 then skip",
        "y =: 1",
        "y : = 1",
        "pritn x",
        "x := 1 ⊕ 2",
    ];
    let messages = texts.map(|text| parse(text).errors.iter().map(|error| error.message()).join(" | "));
    expect![[r#"
        `=>` is not an operator; did you mean `>=`?
        `< =` is not an operator; did you mean `<=`?
        `=:` is not an operator; did you mean `:=`?
        `: =` is not an operator; did you mean `:=`?
        `pritn` is not a keyword; did you mean `print`?
        `⊕` (U+2295) has no meaning in WHILE"#]]
    .assert_eq(&messages.join("\n"));
}
