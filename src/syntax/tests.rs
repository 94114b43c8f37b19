use expect_test::{Expect, expect};
use itertools::Itertools;

use super::ast::{Expression, LoopForm, Statement};
use super::{Breaks, Element, Indent, Kind, parse};
use crate::limits;
use crate::text::{Edits, LineIndex, one_line};

/// The program with every body in braces and every operation in parentheses.
fn explicit(text: &str, element: Element) -> String {
    let show = |inner| explicit(text, inner);
    let statements = || {
        element
            .children()
            .filter(|&it| Statement::cast(it).is_some())
            .map(show)
            .join("; ")
    };
    match (Statement::cast(element), Expression::cast(element)) {
        (Some(Statement::Branch { test, then, otherwise }), _) => {
            let otherwise = otherwise.map_or(String::new(), |body| format!(" else {{{}}}", show(body)));
            format!("if {} {{{}}}{otherwise}", show(test), show(then))
        }
        (Some(Statement::Loop { form, body }), _) => match form {
            LoopForm::While(test) => format!("while {} {{{}}}", show(test), show(body)),
            LoopForm::Counted { start, bound, stride } => format!(
                "for {} {} {{{}}}",
                show(start),
                [Some(bound), stride].into_iter().flatten().map(show).join(" "),
                show(body)
            ),
            LoopForm::Clauses { start, test, step } => format!(
                "for ({}; {}; {}) {{{}}}",
                show(start),
                test.map(show).unwrap_or_default(),
                show(step),
                show(body)
            ),
            LoopForm::Fixed(count) => format!("loop {} {{{}}}", show(count), show(body)),
            LoopForm::TestLast { test, goes_on_if } => format!(
                "do {{{}}} {} {}",
                show(body),
                if goes_on_if { "while" } else { "until" },
                show(test)
            ),
        },
        (Some(Statement::Scope { declaration, body }), _) => format!("{} in {{{}}}", show(declaration), show(body)),
        (Some(Statement::Return(Some(value))), _) => format!("return {}", show(value)),
        (Some(Statement::Procedure), _) => format!("proc {{{}}}", statements()),
        (Some(Statement::Assignment { target, value, .. }), _) => format!("{} := {}", show(target), show(value)),
        (Some(Statement::Output), _) => format!("print {}", super::ast::expressions(element).map(show).join(", ")),
        (Some(Statement::Unreadable), _) => "?".to_owned(),
        (_, Some(Expression::Enclosed(inner))) => show(inner),
        (Some(Statement::Sequence | Statement::Labelled(_)), _) => statements(),
        (_, Some(Expression::Binary(left, operator, right))) => {
            format!("({} {} {})", show(left), operator.ascii(), show(right))
        }
        (_, Some(Expression::Not(operand))) => format!("!{}", show(operand)),
        _ => one_line(&text[element.range()]),
    }
}

#[track_caller]
fn reads(text: &str, expected: &str) {
    let parsed = parse(text);
    assert_eq!(parsed.errors, []);
    assert_eq!(explicit(text, parsed.root()), expected);
}

#[test]
fn a_group_ends_its_body_unless_a_closer_follows() {
    reads("while b do (x := 1)\n  y := 2", "while b {x := 1}; y := 2");
    reads(
        "while b do (x := 1) od; while c do {y := 2}; z := 3",
        "while b {x := 1}; while c {y := 2}; z := 3",
    );
    reads("while b do (x := 1); y := 2 od", "while b {x := 1; y := 2}");
    reads("while a do\n  while b do {skip}\nod", "while a {while b {skip}}");
}

#[test]
fn end_closes_what_makes_the_file_balance() {
    reads("begin while b do x := 1; y := 2 end", "while b {x := 1}; y := 2");
    reads("begin while b do x := 1; y := 2 end end", "while b {x := 1; y := 2}");
    reads(
        "while a do\n  if b then x := 1\n  y := 2\nend",
        "while a {if b {x := 1}; y := 2}",
    );
    reads(
        "while a do if b then x := 1; y := 2 end od",
        "while a {if b {x := 1; y := 2}}",
    );
    reads(
        "program p var x : int; begin while b do skip end while\nend.",
        "var x : int; while b {skip}",
    );
}

#[test]
fn an_open_body_follows_indentation() {
    reads(
        "while b do\n  x := 1; y := 2\n  z := 3\nw := 4",
        "while b {x := 1; y := 2; z := 3}; w := 4",
    );
    reads("while b do\nx := 1;\ny := 2", "while b {x := 1}; y := 2");
    reads(
        "    while b do\n\tx := 1\n     y := 2\n    z := 3",
        "while b {x := 1; y := 2}; z := 3",
    );
    reads(
        "1. while b do\n2.   x := 1\n3.   y := 2\n4. z := 3",
        "while b {x := 1; y := 2}; z := 3",
    );
    reads("9. if b goto 9\n10. x := 1", "if b {goto 9}; x := 1");
}

#[test]
fn a_wrapped_header_is_measured_at_its_first_line() {
    reads(
        "while a and\n      b do\n  x := 1\n  y := 2\nz := 3",
        "while (a && b) {x := 1; y := 2}; z := 3",
    );
    reads(
        "if a and\n   b\n   then\n  x := 1\n  y := 2\nelse z := 3",
        "if (a && b) {x := 1; y := 2} else {z := 3}",
    );
    reads(
        "if a or\n   b then x := 1 else\n  y := 2\n  z := 3",
        "if (a || b) {x := 1} else {y := 2; z := 3}",
    );
    reads(
        "while a do\n  x := 1 +\n2; y := 2\nz := 3",
        "while a {x := (1 + 2); y := 2}; z := 3",
    );
}

#[test]
fn the_width_of_a_label_or_a_comment_is_no_indentation() {
    for text in [
        "while a do\n  x := 1\n  y := 2\nout: z := 3",
        "while a do\n  x := 1\n  y := 2\n/* then */ z := 3",
        "while a do\n  x := 1\n  y := 2\n  next:\nz := 3",
        "again: while a do\n  x := 1\n  y := 2\nz := 3",
        "/* go */ while a do\n  x := 1\n  inner: y := 2\nz := 3",
        "8. while a do\n9.   x := 1\n10.   y := 2\n11. z := 3",
        " 8. while a do\n 9.   x := 1\n10.   y := 2\n11. z := 3",
        "    while a do\n      x := 1\nl:    y := 2\nend: z := 3",
    ] {
        let parsed = parse(text);
        assert_eq!(
            explicit(text, parsed.root()).replace("; }", "}"),
            "while a {x := 1; y := 2}; z := 3",
            "{text}"
        );
        assert_eq!((parsed.errors, parsed.ambiguities), (vec![], vec![]), "{text}");
    }
}

#[test]
fn else_belongs_to_the_if_that_it_lines_up_with() {
    reads(
        "if a then\n  if b then x := 1\nelse x := 2",
        "if a {if b {x := 1}} else {x := 2}",
    );
    reads(
        "if a then\n  if b then x := 1\n else x := 2",
        "if a {if b {x := 1} else {x := 2}}",
    );
    reads(
        "if a then if b then x := 1; else x := 2",
        "if a {if b {x := 1} else {x := 2}}",
    );
    reads(
        "if (a) x = 1;\nelse if (b) x = 2;\nelse x = 3;",
        "if a {x := 1} else {if b {x := 2} else {x := 3}}",
    );
}

#[test]
fn a_test_is_the_longest_expression_only_before_an_opener() {
    reads("while (a + 1) * 2 < b do skip", "while (((a + 1) * 2) < b) {skip}");
    reads("if (c) *p = q", "if c {*p := q}");
    reads(
        "if (*) skip; while * do skip; print (a + 1) * 2",
        "if * {skip}; while * {skip}; print ((a + 1) * 2)",
    );
}

#[test]
fn operators_bind_as_documented() {
    reads("x := a or b and not c = 0", "x := (a || (b && !(c == 0)))");
    reads(
        "x <- 1; if x<-1 then y ← 3*q--r",
        "x := 1; if (x < -1) {y := ((3 * q) - -r)}",
    );
    reads("x = y\n*p = q\nz = a\n  * b", "x := y; *p := q; z := (a * b)");
    reads(
        "x\u{a0}:=\u{200b} a × b − c DIV 2 ≤ größe' ∧ ¬d",
        "x := ((((a * b) - (c / 2)) <= größe') && !d)",
    );
}

#[test]
fn a_word_is_a_variable_wherever_it_cannot_be_a_keyword() {
    reads(
        "end := 100; while i < end do output := mod mod val od",
        "end := 100; while (i < end) {output := (mod % val)}",
    );
    reads(
        "done = 0\nwhile not done do\n  done = input[1]\ndone",
        "done := 0; while !done {done := input[1]}",
    );
    reads("proc f() is [skip]^1 end", "proc {skip}");
    reads(
        "proc loop(val res) is goto end; end: skip end; loop(1)",
        "proc {goto end; skip}; loop(1)",
    );
}

#[test]
fn comment_markers_that_can_be_code() {
    reads(
        "x := a % b; % c\ny := 1 -- c\n[skip]^1 % c",
        "x := (a % b); y := 1; skip",
    );
    reads(
        "x := read() % 2 + read % 2 + M[1] % 2",
        "x := (((read() % 2) + (read % 2)) + (M[1] % 2))",
    );
    reads(
        "read a, b % c\nf(1) % c\ngoto l % c\nvar x, y % c",
        "read a, b; f(1); goto l; var x, y",
    );
    reads(
        "a := 1\nx := a\n  % a\ny := 2\n  % todo\n% 2",
        "a := 1; x := (a % a); y := 2",
    );
    reads(
        "if (a\n% 2) = 0 then skip\nif (c)\n  % 2\n  skip",
        "if ((a % 2) == 0) {skip}; if c {skip}",
    );
    reads(
        "while x # 2 and (y # 1) # c\ndo x := x # 1",
        "while ((x != 2) && (y != 1)) {x := x}",
    );
    reads(
        "if x > 0 # done\nthen skip\nwhile b # not yet done\ndo skip",
        "if (x > 0) {skip}; while b {skip}",
    );
    reads("(* c *) x := (*p) (*c d*) {- c -} /* c */ # c\n(** c\n*)", "x := *p");
}

#[test]
fn labels_in_every_spelling() {
    let text =
        "[a := 1]^1; [a := 1]^{2}; [a := 1]³; [a := 1]4; [a := 1] [5]; 6. skip; 7: skip; [call f()]^8_9; [f()]₁₁¹⁰";
    let parsed = parse(text);
    let labels = parsed.root().tokens().filter(|token| token.kind() == Kind::LabelName);
    assert_eq!(
        labels.map(|token| super::Label::new(token.text())).join(" "),
        "1 2 3 4 5 6 7 8 9 11 10"
    );
    assert_eq!(parsed.errors, []);
}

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
            "x, y := 1, 2",
            "p := alloc 5",
            "f := fun (x) x",
            "assert forall i . A[i] > 0",
            "try x := 1 / 0 catch x := 2",
            "x := 1 par x := 2",
            "reverse read X {\n  Y := nil;\n  while X { Y := cons hd X Y; X := tl X }\n}\nwrite Y",
            "type P is {int x}\nvoid main() { skip; }",
            "int[] xs = [1, 2, 3];",
        ],
        expect![[r#"
            1 `-`: guarded commands (`b -> S`) are not supported; write `if` and `while`
            1 `.`: records are not supported; use a variable for each field
            1 `{`: records are not supported; use a variable for each field
            1 `(`: tuples are not supported; only a call can give several values, as in `(x, y) = f(a)`
            1 `x, y := 1`: tuples are not supported; only a call can give several values, as in `(x, y) = f(a)`
            1 `alloc`: heap allocation is not supported; a pointer can only point to a variable, as `&x` does
            1 `fun`: function values are not supported; a call has to name its procedure
            1 `forall`: quantifiers are not supported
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
                [super::ErrorKind::Limit],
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
fn the_formatter_evens_out_space_and_keeps_the_rest() {
    let format = |text: &str| {
        super::format(text, &parse(text), Indent::Spaces(2), Breaks::AsWritten).unwrap_or_else(|reason| reason)
    };
    expect![[r#"
        proc f(val a, res r) is^1
          r := -a * (1 + M[2])   // why

          // last
        end^8
        WHILE [x > 0]² DO
          if (not x)
          { *p = &y;
          } else skip;
            print(x)
    "#]].assert_eq(&format(
        "\n\nproc f( val a,res r )is^1\nr:=-a*( 1+M[ 2 ] )   // why\n\n\n// last\nend^8\nWHILE[ x>0 ]² DO\n        if(not x)\n         {*p=&y;\n}else skip ;\n        print( x )",
    ));
    expect![[r#"
        9.  while b do
        10.   x := 1
        l:  goto 9
    "#]]
    .assert_eq(&format("9. while b do\n10.    x := 1\nl: goto 9"));
    expect!["line 1 has an error, so the layout may not show what is meant: expected an expression after `:=`"]
        .assert_eq(&format("x :="));
}

fn formatted(texts: &[&str], breaks: Breaks) -> String {
    let format = |text: &&str| super::format(text, &parse(text), Indent::Spaces(2), breaks);
    texts
        .iter()
        .map(|text| format(text).unwrap_or_else(|reason| reason + "\n"))
        .join("---\n")
}

#[test]
fn the_formatter_keeps_wrapped_lines_and_comments_with_what_they_belong_to() {
    let texts = [
        "if (a > 0 &&\n      a < 5) {\n print 1\n}",
        "x := a +\n  a * (b +\n c) +\n  a",
        "while a do\n    if b then\n        x := 1;\n        // inner\n    // outer\n// next\nprint 0",
        "if a then\n    print 1\n    // still\n// otherwise\nelse\n    print 2\n// the end\nfi",
        "if a then\n        /* first\n         * second\n         */\n        print 1\nfi",
        "while n do\nprint  n;\nn := n - 1",
        "    while a do\n\t\tx := 1\n\ty := 2",
    ];
    expect![[r#"
        if (a > 0 &&
            a < 5) {
          print 1
        }
        ---
        x := a +
            a * (b +
            c) +
            a
        ---
        while a do
          if b then
            x := 1;
            // inner
          // outer
        // next
        print 0
        ---
        if a then
          print 1
          // still
        // otherwise
        else
          print 2
        // the end
        fi
        ---
        if a then
          /* first
           * second
           */
          print 1
        fi
        ---
        while n do
        print n;
        n := n - 1
        ---
        line 3 can be read in two ways, and formatting would hide that; choose one first
    "#]]
    .assert_eq(&formatted(&texts, Breaks::AsWritten));
}

#[test]
fn the_formatter_keeps_each_line_break_and_each_byte_of_a_comment() {
    assert_eq!(
        formatted(&["a:=1\r\nb:=2 // é\u{a0} \nc:=3\r\n"], Breaks::AsWritten),
        "a := 1\r\nb := 2 // é\u{a0}\nc := 3\r\n"
    );
}

#[test]
fn the_formatter_can_put_each_statement_on_a_line_of_its_own() {
    let texts = [
        "[x:=a]^1; while [x>0]^2 do ([x:=x-1]^3; [skip]^4)",
        "if a then x := 1 else if b then x := 2 else x := 3; print x",
        "while (a) { if (b) { x = 1; } else { x = 2; } } if a goto l; l: skip",
        "proc f() is while a do skip end while; end; f()",
    ];
    expect![[r#"
        [x := a]^1;
        while [x > 0]^2 do (
          [x := x - 1]^3;
          [skip]^4
        )
        ---
        if a then
          x := 1
        else if b then
          x := 2
        else
          x := 3;
        print x
        ---
           while (a) {
             if (b) {
               x = 1;
             } else {
               x = 2;
             }
           }
           if a goto l;
        l: skip
        ---
        proc f() is
          while a do
            skip
          end while;
        end;
        f()
    "#]]
    .assert_eq(&formatted(&texts, Breaks::AtEachStatement));
}

#[test]
fn a_procedure_may_be_named_like_a_construct_that_we_do_not_read() {
    reads(
        "func(a) { skip } loop(n) { skip } func(1); loop(2)",
        "proc {skip}; proc {skip}; func(1); loop(2)",
    );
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

#[test]
fn the_formatter_lays_out_functions_chains_and_every_loop() {
    let texts = [
        "fun f( a:int ):int{\nreturn f (a-1)*2;\n}\nfor(int i=0,*p;i<9;i ++){\nA [i]--;\n}\ndo{\n--x;\n}while(x>0);",
        "def f(a):\n      return [ 0,a ]\nfor i:=1 to 9 by 2\ninv i>0\ndo\nrepeat\nx/=2\n    until x/=0\nod",
        "if a then\nskip\n  elif b then\nskip\n else if c then\nskip\nelse\nskip\nfi",
        "proc f() returns(q,r)\n    var t:int;\nrequires g>0\n begin\nq:=1\nend\nvar x:=1 in\n(x,y)=f()\nend",
    ];
    expect![[r#"
        fun f(a : int) : int {
          return f(a - 1) * 2;
        }
        for (int i = 0, *p; i < 9; i++) {
          A[i]--;
        }
        do {
          --x;
        } while (x > 0);
        ---
        def f(a):
          return [0, a]
        for i := 1 to 9 by 2
          inv i > 0
        do
          repeat
            x /= 2
          until x /= 0
        od
        ---
        if a then
          skip
        elif b then
          skip
        else if c then
          skip
        else
          skip
        fi
        ---
        proc f() returns (q, r)
        var t : int;
          requires g > 0
        begin
          q := 1
        end
        var x := 1 in
          (x, y) = f()
        end
    "#]]
    .assert_eq(&formatted(&texts, Breaks::AsWritten));
}

#[test]
fn each_new_body_can_go_on_lines_of_its_own() {
    let texts = [
        "for i := 1 to 9 do repeat x++; y++ until x > 0 od; if a then skip elif b then skip else skip fi",
        "fun f(a) { let b := a in return b } do { x-- } while (x);",
    ];
    expect![[r#"
        for i := 1 to 9 do
          repeat
            x++;
            y++
          until x > 0
        od;
        if a then
          skip
        elif b then
          skip
        else
          skip
        fi
        ---
        fun f(a) {
          let b := a in
            return b
        }
        do {
          x--
        } while (x);
    "#]]
    .assert_eq(&formatted(&texts, Breaks::AtEachStatement));
}
