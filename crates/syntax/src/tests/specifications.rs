//! In the expected texts, `<<P>>` is an assertion.

use base::text::one_line;
use expect_test::{Expect, expect};
use itertools::Itertools;

use super::explicit;
use crate::{Breaks, Indent, format, parse};

/// Shows how each text is read, with its errors and notes. A `⏎` is a line break.
#[track_caller]
fn check(texts: &[&str], expected: Expect) {
    let mut shown = String::new();
    for written in texts {
        let text = written.replace('⏎', "\n");
        let parsed = parse(&text);
        shown += &format!("{written}\n    {}\n", explicit(&text, parsed.root()));
        for error in &parsed.errors {
            shown += &format!("    error at `{}`: {}\n", one_line(&text[error.range]), error.message());
        }
        for note in &parsed.ambiguities {
            shown += &format!("    note at `{}`: {:?}\n", &text[note.range], note.kind);
        }
        if parsed.errors.is_empty() && parsed.ambiguities.is_empty() {
            for breaks in [Breaks::AsWritten, Breaks::AtEachStatement] {
                if let Err(reason) = format(&text, &parsed, Indent::Spaces(2), breaks) {
                    shown += &format!("    not formatted with {breaks:?}: {reason}\n");
                }
            }
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn powers_and_conditionals() {
    check(
        &[
            "print -x ^ 2, 2 ^ -1 * 3, a ^ b ** c, A[i]^2 % 3, (a + b)^n % 5",
            "[x := y ^ 2]^1; while [x ^ 2 > 1]^2 do [skip]^3 % a comment",
            "p := &x; print x**p, x ** 2, *p ^ 2",
            "x := a or b ? c % 2 : d ? ? : f(e) % 3",
            "x := ? ? true : false",
            "x := step ? a : b % 2",
            "x := c ?⏎  1 :⏎  2",
            "print (a > b) ? a : b; if (a) ^ 2 > b then skip",
            "do x := 1 while c ? a : b",
            "while c ? a : b:⏎  skip",
            "x := c ? 1⏎y := 2",
        ],
        expect![[r#"
            print -x ^ 2, 2 ^ -1 * 3, a ^ b ** c, A[i]^2 % 3, (a + b)^n % 5
                print -(x ^ 2), ((2 ^ -1) * 3), (a ^ (b ^ c)), ((A[i] ^ 2) % 3), (((a + b) ^ n) % 5)
            [x := y ^ 2]^1; while [x ^ 2 > 1]^2 do [skip]^3 % a comment
                x := (y ^ 2); while ((x ^ 2) > 1) {skip}
            p := &x; print x**p, x ** 2, *p ^ 2
                p := &x; print (x * *p), (x ^ 2), (*p ^ 2)
                note at `**`: Stars
            x := a or b ? c % 2 : d ? ? : f(e) % 3
                x := ((a || b) ? (c % 2) : (d ? ? : (f(e) % 3)))
            x := ? ? true : false
                x := (? ? true : false)
            x := step ? a : b % 2
                x := (step ? a : (b % 2))
            x := c ?⏎  1 :⏎  2
                x := (c ? 1 : 2)
            print (a > b) ? a : b; if (a) ^ 2 > b then skip
                print ((a > b) ? a : b); if ((a ^ 2) > b) {skip}
            do x := 1 while c ? a : b
                do {x := 1} while (c ? a : b)
            while c ? a : b:⏎  skip
                while (c ? a : b) {skip}
            x := c ? 1⏎y := 2
                ?; y := 2
                error at `?`: this `?` has no `:`
        "#]],
    );
}

#[test]
fn formulas() {
    check(
        &[
            "assert a > 0 or b => c ==> d <=> e ⇔ f → g",
            "ensures (x' > 0) <=> (not (x'4 <= x''))",
            "assert a > 0 -> b <-> c",
            "assume 0 <= i < n; print 0 <= i < n",
            "assert forall i, j. i % 2 = j and exists k :: k % 2 = i",
            "assert forall i, i % 2 > 0; assert forall i j, b; assert forall i, j, i < j",
            "assert ∀i: i % 2 = 0 ∧ ∃j.∀k (j < k)",
            "assert forall i: int, j: int :: f(i) % 2 = j",
            "assert forall i: nat :: i >= 0",
            "assert forall i in 0..n: i >= 0",
            "if forall i. A[i] > 0 then skip⏎x := 1",
            "if x => 5 then skip",
            "if x > 0 => y then skip",
            "assert x => 5; assert even(x) => odd(y); assert a ==> b",
            "forall := 1; exists := forall + 1; for i := 1 to exists step 2 do print forall % 2",
        ],
        expect![[r#"
            assert a > 0 or b => c ==> d <=> e ⇔ f → g
                assert ((((a > 0) || b) => (c => d)) <=> (e <=> (f => g)))
                note at `=>`: Implication
            ensures (x' > 0) <=> (not (x'4 <= x''))
                ensures ((x' > 0) <=> !(x'4 <= x''))
            assert a > 0 -> b <-> c
                assert (((a > 0) => b) <=> c)
            assume 0 <= i < n; print 0 <= i < n
                assume ((0 <= i) < n); print ((0 <= i) < n)
                note at `<`: Comparisons
            assert forall i, j. i % 2 = j and exists k :: k % 2 = i
                assert (∀i j. (((i % 2) == j) && (∃k. ((k % 2) == i))))
            assert forall i, i % 2 > 0; assert forall i j, b; assert forall i, j, i < j
                assert (∀i. ((i % 2) > 0)); assert (∀i j. b); assert (∀i j. (i < j))
            assert ∀i: i % 2 = 0 ∧ ∃j.∀k (j < k)
                assert (∀i. (((i % 2) == 0) && (∃j. (∀k. (j < k)))))
            assert forall i: int, j: int :: f(i) % 2 = j
                assert (∀i j. ((f(i) % 2) == j))
            assert forall i: nat :: i >= 0
                ?
                error at `nat`: a quantifier ranges over all integers; bound it as in `forall i. 0 <= i < n => …`
            assert forall i in 0..n: i >= 0
                ?; ?
                error at `in`: a quantifier ranges over all integers; bound it as in `forall i. 0 <= i < n => …`
            if forall i. A[i] > 0 then skip⏎x := 1
                if ? {skip}; x := 1
                error at `forall`: `forall` can only stand in a specification, `assert`, `assume` or `fun f(n) = …`
            if x => 5 then skip
                if ? {skip}
                error at `=>`: `=>` is not an operator; did you mean `>=`?
            if x > 0 => y then skip
                if ((x > 0) => y) {skip}
            assert x => 5; assert even(x) => odd(y); assert a ==> b
                assert (x => 5); assert (even(x) => odd(y)); assert (a => b)
                note at `=>`: Implication
            forall := 1; exists := forall + 1; for i := 1 to exists step 2 do print forall % 2
                forall := 1; exists := (forall + 1); for i := 1 to exists step 2 {print (forall % 2)}
        "#]],
    );
}

#[test]
fn assertions_stand_between_statements() {
    check(
        &[
            "{x > 1} x := x + 1 {x > 3}",
            "{{ x = a }} ->>⏎{{ x + 0 = a }}⏎y := 0;⏎{{ y = 0 }};",
            "{ x > 1 }⏎=> { x = 2 } skip",
            "{ x % 2 = 0 } f(x) { f(x) % 2 = 0 } (x := 1) { (x + 1) % 2 = 0 }",
            "{-1 < x} {- a comment -} print x { true }",
            "output := 1; { output - 1 > 0 } inv := 2; { inv * a = 1 }",
            "{ a > 0 and⏎  b = 1⏎  and c = 2 }⏎skip",
            "L: { x > 0 } x := 1",
            "proc f(a) { g := a }⏎f(1)⏎{ g = 1 }",
            "proc f(a) { a > 0 } is g := a end { g > 0 }⏎{ true } f(1)",
            "f(a) { g := a }⏎⏎proc h(a)⏎{ a > 0 }⏎{ g := a }⏎⏎{ true } h(1)",
            "repeat { x > 0 } x := 1 { x > 0 } until b { b }",
            "do x := 1 while b⏎{ not b }",
            "repeat x := 1 until (b) { b } halt() { false }",
            "program p⏎{ x > 0 }⏎begin x := 1 end⏎{ x > 0 }",
            "def f(n):⏎  { n > 0 }⏎  return n⏎print f(1)",
        ],
        expect![[r#"
            {x > 1} x := x + 1 {x > 3}
                <<(x > 1)>>; x := (x + 1); <<(x > 3)>>
            {{ x = a }} ->>⏎{{ x + 0 = a }}⏎y := 0;⏎{{ y = 0 }};
                <<(x == a)>>; <<((x + 0) == a)>>; y := 0; <<(y == 0)>>
            { x > 1 }⏎=> { x = 2 } skip
                <<(x > 1)>>; <<(x == 2)>>; skip
            { x % 2 = 0 } f(x) { f(x) % 2 = 0 } (x := 1) { (x + 1) % 2 = 0 }
                <<((x % 2) == 0)>>; f(x); <<((f(x) % 2) == 0)>>; x := 1; <<(((x + 1) % 2) == 0)>>
            {-1 < x} {- a comment -} print x { true }
                <<(-1 < x)>>; print x; <<true>>
            output := 1; { output - 1 > 0 } inv := 2; { inv * a = 1 }
                output := 1; <<((output - 1) > 0)>>; inv := 2; <<((inv * a) == 1)>>
            { a > 0 and⏎  b = 1⏎  and c = 2 }⏎skip
                <<(((a > 0) && (b == 1)) && (c == 2))>>; skip
            L: { x > 0 } x := 1
                ; <<(x > 0)>>; x := 1
            proc f(a) { g := a }⏎f(1)⏎{ g = 1 }
                proc {g := a}; f(1); <<(g == 1)>>
            proc f(a) { a > 0 } is g := a end { g > 0 }⏎{ true } f(1)
                proc {<<(a > 0)>>; g := a; <<(g > 0)>>}; <<true>>; f(1)
            f(a) { g := a }⏎⏎proc h(a)⏎{ a > 0 }⏎{ g := a }⏎⏎{ true } h(1)
                proc {g := a}; proc {<<(a > 0)>>; g := a}; <<true>>; h(1)
            repeat { x > 0 } x := 1 { x > 0 } until b { b }
                do {<<(x > 0)>>; x := 1; <<(x > 0)>>} until b; <<b>>
            do x := 1 while b⏎{ not b }
                do {x := 1} while b; <<!b>>
            repeat x := 1 until (b) { b } halt() { false }
                do {x := 1} until b; <<b>>; halt(); <<false>>
            program p⏎{ x > 0 }⏎begin x := 1 end⏎{ x > 0 }
                <<(x > 0)>>; x := 1; <<(x > 0)>>
            def f(n):⏎  { n > 0 }⏎  return n⏎print f(1)
                proc {<<(n > 0)>>; return n}; print f(1)
        "#]],
    );
}

#[test]
fn an_equation_or_a_call_in_braces() {
    check(
        &[
            "{ x = 0 } y := x { y = 0 } z := y { z = 0 }",
            "y := 1;⏎{ x = 0 }⏎print x",
            "requires y > 0; y := 1;⏎{ x = 0 }⏎print x",
            "{ x = 1 }⏎x = x + 1;⏎{ x = 2 }",
            "{ x = 1 }⏎print x",
            "{ x = 1 }⏎y = x",
            "{ x = 1 }",
            "{ y > 0 } x = 1;⏎{ x = 2 }⏎print x",
            "{ y > 0 } y := 1; if (b) { x = 1 } else { x = 2 }⏎while (b) { f(x) }",
            "{ y > 0 } y := 1; if b then { x = 1 }⏎print x",
            "fun even(n) = n % 2 = 0⏎{ even(x) } x := 1⏎{ tick() }",
            "x := 1;⏎{ initialise }⏎{ some words }",
        ],
        expect![[r#"
            { x = 0 } y := x { y = 0 } z := y { z = 0 }
                <<(x == 0)>>; y := x; <<(y == 0)>>; z := y; <<(z == 0)>>
            y := 1;⏎{ x = 0 }⏎print x
                y := 1; x := 0; print x
                note at `=`: Braces
            requires y > 0; y := 1;⏎{ x = 0 }⏎print x
                requires (y > 0); y := 1; <<(x == 0)>>; print x
            { x = 1 }⏎x = x + 1;⏎{ x = 2 }
                <<(x == 1)>>; x := (x + 1); <<(x == 2)>>
            { x = 1 }⏎print x
                <<(x == 1)>>; print x
            { x = 1 }⏎y = x
                x := 1; y := x
                note at `=`: Braces
            { x = 1 }
                x := 1
            { y > 0 } x = 1;⏎{ x = 2 }⏎print x
                <<(y > 0)>>; x := 1; x := 2; print x
                note at `=`: Braces
            { y > 0 } y := 1; if (b) { x = 1 } else { x = 2 }⏎while (b) { f(x) }
                <<(y > 0)>>; y := 1; if b {x := 1} else {x := 2}; while b {f(x)}
            { y > 0 } y := 1; if b then { x = 1 }⏎print x
                <<(y > 0)>>; y := 1; if b {x := 1}; print x
                note at `=`: Braces
            fun even(n) = n % 2 = 0⏎{ even(x) } x := 1⏎{ tick() }
                proc {return ((n % 2) == 0)}; <<even(x)>>; x := 1; tick()
                note at `{`: BracedStatement
            x := 1;⏎{ initialise }⏎{ some words }
                x := 1; ?; ?
                error at `{`: a comment in braces is not supported without the setting `comments = { }`
        "#]],
    );
}

#[test]
fn assertions_do_not_move_the_end_of_a_body() {
    check(
        &[
            "while b do { b } x := 1 { x > 0 }",
            "while b do { s = i }⏎  s := 1;⏎{ s > 0 }⏎  i := 2⏎  { i > 0 }⏎{ s > i }",
            "while b do { b } begin x := 1; y := 2 end; z := 3",
            "while b { b } do x := 1 od",
            "while b { s = i } decreases n do s := 1",
            "while (b) { i <= n } { i = i + 1; }",
            "for i := 1 to n { i > 0 } do skip",
            "if b then { b } x := 1 { x > 0 } else { not b } x := 2; { x > 0 }",
            "if b then (x := 1) { x > 0 } else { not b } fi",
            "if (b) { x = 1; } { x > 0 }",
            "if (b) { x = 1; } { x = 2; }",
            "if b then⏎  { b }⏎print x",
            "if b then { x == 1 }⏎print x",
            "if a then⏎  if b then⏎    skip⏎    { b }⏎  { a }⏎else skip",
            "while k < 7 do⏎{ k <= 7 }⏎  k := k + 1⏎end",
        ],
        expect![[r#"
            while b do { b } x := 1 { x > 0 }
                while b {<<b>>; x := 1}; <<(x > 0)>>
            while b do { s = i }⏎  s := 1;⏎{ s > 0 }⏎  i := 2⏎  { i > 0 }⏎{ s > i }
                while b {<<(s == i)>>; s := 1; <<(s > 0)>>; i := 2; <<(i > 0)>>}; <<(s > i)>>
            while b do { b } begin x := 1; y := 2 end; z := 3
                while b {<<b>>; x := 1; y := 2}; z := 3
            while b { b } do x := 1 od
                while b <<b>> {x := 1}
            while b { s = i } decreases n do s := 1
                while b <<(s == i)>> decreases n {s := 1}
            while (b) { i <= n } { i = i + 1; }
                while b <<(i <= n)>> {i := (i + 1)}
            for i := 1 to n { i > 0 } do skip
                for i := 1 to n {skip}
            if b then { b } x := 1 { x > 0 } else { not b } x := 2; { x > 0 }
                if b {<<b>>; x := 1; <<(x > 0)>>} else {<<!b>>; x := 2}; <<(x > 0)>>
            if b then (x := 1) { x > 0 } else { not b } fi
                if b {x := 1; <<(x > 0)>>} else {<<!b>>}
            if (b) { x = 1; } { x > 0 }
                if b {x := 1}; <<(x > 0)>>
            if (b) { x = 1; } { x = 2; }
                if b {x := 1}; x := 2
                note at `{`: SecondGroup
            if b then⏎  { b }⏎print x
                if b {<<b>>}; print x
            if b then { x == 1 }⏎print x
                if b {?}; print x
                error at `==`: `==` compares; an assignment is written `:=` or `=`
            if a then⏎  if b then⏎    skip⏎    { b }⏎  { a }⏎else skip
                if a {if b {skip; <<b>>}; <<a>>} else {skip}
            while k < 7 do⏎{ k <= 7 }⏎  k := k + 1⏎end
                while (k < 7) {<<(k <= 7)>>; k := (k + 1)}
        "#]],
    );
}

#[test]
fn contracts() {
    check(
        &[
            "pre: w % 2 == 1;⏎w = w + 1;⏎POST: w = 3;",
            "@ precondition k <= 7⏎@Postcondition: { k = 7 }⏎skip",
            "while b⏎  inv: s = i⏎  @variant n % 2⏎do skip",
            "fun f(n) requires n >= 0 decreases (n) { return n }",
            "program turn(p q) pre p < q post q < p is p, q := q, p end",
            "post: x := 2; pre: tidy(); variant: x = 1; inv: print x",
            "post: sorted(n)⏎pre:⏎  x = 1",
            "goto post; post: x = 2",
            "variant := 1; decreases := variant % 2; if pre: x = 1",
        ],
        expect![[r#"
            pre: w % 2 == 1;⏎w = w + 1;⏎POST: w = 3;
                requires ((w % 2) == 1); w := (w + 1); ensures (w == 3)
            @ precondition k <= 7⏎@Postcondition: { k = 7 }⏎skip
                requires (k <= 7); ensures (k == 7); skip
            while b⏎  inv: s = i⏎  @variant n % 2⏎do skip
                while b inv (s == i) decreases (n % 2) {skip}
            fun f(n) requires n >= 0 decreases (n) { return n }
                proc {requires (n >= 0); decreases n; return n}
            program turn(p q) pre p < q post q < p is p, q := q, p end
                requires (p < q); ensures (q < p); p, q := q, p
            post: x := 2; pre: tidy(); variant: x = 1; inv: print x
                x := 2; tidy(); x := 1; print x
            post: sorted(n)⏎pre:⏎  x = 1
                sorted(n); x := 1
                note at `:`: ContractAsLabel
                note at `:`: ContractAsLabel
            goto post; post: x = 2
                goto post; x := 2
            variant := 1; decreases := variant % 2; if pre: x = 1
                variant := 1; decreases := (variant % 2); if pre {x := 1}
        "#]],
    );
}

#[test]
fn specifications_in_comments() {
    check(
        &[
            "#pre u >= 0⏎# post result % 2 == 0⏎proc f(u) {⏎  #variant u⏎  while u != 0 { u := u - 1; }⏎}",
            "//@ requires a > 0; ensures a > 1;⏎a := a + 1⏎//@ loop invariant a > 0;⏎while a < 9 do skip",
            "while (i < n)⏎  //@ invariant i <= n;⏎  # decreases n - i⏎{ i = i + 1; }",
            "while b do # inv: x > 0⏎  x := 1⏎#invariant x > 1⏎  y := 2⏎#post y > 0⏎--y",
            "if (f(a))⏎  #invariant a > 0⏎  a := a + #post a > 1⏎    1",
            "//@ ensures \\result > 0⏎#pre x >⏎skip",
            "# post the result⏎#pre processing⏎# variant 2⏎#pre-x⏎# requires x and y⏎# decreases x⏎x := y",
        ],
        expect![[r#"
            #pre u >= 0⏎# post result % 2 == 0⏎proc f(u) {⏎  #variant u⏎  while u != 0 { u := u - 1; }⏎}
                proc {requires (u >= 0); ensures ((result % 2) == 0); decreases u; while (u != 0) {u := (u - 1)}}
            //@ requires a > 0; ensures a > 1;⏎a := a + 1⏎//@ loop invariant a > 0;⏎while a < 9 do skip
                requires (a > 0); ensures (a > 1); a := (a + 1); inv (a > 0); while (a < 9) {skip}
            while (i < n)⏎  //@ invariant i <= n;⏎  # decreases n - i⏎{ i = i + 1; }
                while (i < n) inv (i <= n) decreases (n - i) {i := (i + 1)}
            while b do # inv: x > 0⏎  x := 1⏎#invariant x > 1⏎  y := 2⏎#post y > 0⏎--y
                while b {inv (x > 0); x := 1; inv (x > 1); y := 2}; ensures (y > 0); --y
            if (f(a))⏎  #invariant a > 0⏎  a := a + #post a > 1⏎    1
                if f(a) {inv (a > 0); a := (a + 1)}
            //@ ensures \result > 0⏎#pre x >⏎skip
                skip
                note at `//@ ensures \result > 0`: ContractAsComment
                note at `#pre x >`: ContractAsComment
            # post the result⏎#pre processing⏎# variant 2⏎#pre-x⏎# requires x and y⏎# decreases x⏎x := y
                x := y
        "#]],
    );
}

#[test]
fn functions_that_are_expressions() {
    check(
        &[
            "fun fact(n) = n <= 0 ? 1 : n * fact(n - 1)⏎{ n >= 0 } skip",
            "fun f(n) =⏎  n = 0 ? 1 : 2;⏎fun g(a, b): int = f(a) % b.⏎fun h(n) = (n + 1) % 2",
            "fun f(n) = g(n)⏎fun k(n) = g(n)⏎print f(1); k(2)",
            "fun f(a) = g = a⏎x = f(1)",
            "fun f(a) = g(a);⏎return 1.⏎print f(1)",
            "function sorted(n: int): bool { forall i. i < n => A[i] <= A[i + 1] }⏎{ sorted(n) } skip",
            "fun f(n) = n > 9 ? 0 : f(n + 1)⏎  decreases 9 - n⏎print f(1)",
            "fun f(n) = if n = 0 then 1 else n",
        ],
        expect![[r#"
            fun fact(n) = n <= 0 ? 1 : n * fact(n - 1)⏎{ n >= 0 } skip
                proc {return ((n <= 0) ? 1 : (n * fact(n - 1)))}; <<(n >= 0)>>; skip
            fun f(n) =⏎  n = 0 ? 1 : 2;⏎fun g(a, b): int = f(a) % b.⏎fun h(n) = (n + 1) % 2
                proc {return ((n == 0) ? 1 : 2)}; proc {return (f(a) % b)}; proc {return ((n + 1) % 2)}
            fun f(n) = g(n)⏎fun k(n) = g(n)⏎print f(1); k(2)
                proc {return g(n)}; proc {g(n)}; print f(1); k(2)
            fun f(a) = g = a⏎x = f(1)
                proc {g := a}; x := f(1)
            fun f(a) = g(a);⏎return 1.⏎print f(1)
                proc {g(a); return 1}; print f(1)
            function sorted(n: int): bool { forall i. i < n => A[i] <= A[i + 1] }⏎{ sorted(n) } skip
                proc {return (∀i. ((i < n) => (A[i] <= A[i + 1])))}; <<sorted(n)>>; skip
            fun f(n) = n > 9 ? 0 : f(n + 1)⏎  decreases 9 - n⏎print f(1)
                proc {return ((n > 9) ? 0 : f(n + 1)); decreases (9 - n)}; print f(1)
            fun f(n) = if n = 0 then 1 else n
                proc {if (n == 0) {?} else {?}}
                error at `if`: `if` as an expression is not supported; write `b ? x : y`
        "#]],
    );
}

#[test]
fn simultaneous_assignments() {
    check(
        &[
            "x, y := y, x % y; (x, y) = (f(y), x)⏎A[i], A[j] <- A[j], A[i]⏎*p, x := 1, 2",
            "x, y := f(a); x, y := f(a), 1; print x, y",
            "a, b, c := read, a, b % 2",
            "x, y := 1⏎x, y := 1, 2, 3",
        ],
        expect![[r#"
            x, y := y, x % y; (x, y) = (f(y), x)⏎A[i], A[j] <- A[j], A[i]⏎*p, x := 1, 2
                x, y := y, (x % y); x, y := f(y), x; A[i], A[j] := A[j], A[i]; *p, x := 1, 2
            x, y := f(a); x, y := f(a), 1; print x, y
                x, y := f(a); x, y := f(a), 1; print x, y
            a, b, c := read, a, b % 2
                a, b, c := read, a, (b % 2)
            x, y := 1⏎x, y := 1, 2, 3
                ?; ?
                error at `x, y := 1`: these 2 targets need 2 values, not 1
                error at `x, y := 1, 2, 3`: these 2 targets need 2 values, not 3
        "#]],
    );
}

#[test]
fn a_half_typed_specification_gets_one_error() {
    let halves = [
        "{ x > }",
        "{ x > 0",
        "{{ x > 0 }",
        "{ x > 0 and",
        "{ forall i }",
        "{ forall i. }",
        "{ x > 0 => }",
        "{ x > 0 } ->>",
        "{ (x > 0 }",
        "@pre",
        "post: x >",
        "decreases x -",
        "fun f(n) = n > 0 ? 1 :",
        "fun f(n) = n +",
        "x, y := y,",
    ];
    let mut shown = String::new();
    for half in halves {
        let text = format!("x := 1;\n{half}\nwhile b do\n  y := 2\nprint y");
        let parsed = parse(&text);
        let read = explicit(&text, parsed.root());
        assert!(read.ends_with("while b {y := 2}; print y"), "{half} gives {read}");
        shown += &format!("{half:24}{}\n", parsed.errors.iter().map(|it| it.message()).join(" | "));
    }
    expect![[r#"
        { x > }                 expected an expression after `>`
        { x > 0                 this `{` has no `}`
        {{ x > 0 }              this `{` has no `}`
        { x > 0 and             expected an expression after `and`
        { forall i }            expected `.` after `i`
        { forall i. }           expected an expression after `.`
        { x > 0 => }            expected an expression after `=>`
        { x > 0 } ->>           expected an assertion in braces after `->>`
        { (x > 0 }              this `(` has no `)`
        @pre                    expected an expression after `pre`
        post: x >               expected an expression after `>`
        decreases x -           expected an expression after `-`
        fun f(n) = n > 0 ? 1 :  expected an expression after `:`
        fun f(n) = n +          expected an expression after `+`
        x, y := y,              expected an expression after `,`
    "#]]
    .assert_eq(&shown);
}

#[test]
fn formatting() {
    let text = "#pre n>0\nproc f(n) {\nskip\n}\nfun g(n)=\n n>0?n^2:0\n{{x>0}}->>\n   {{∀ i,j . i<j=>exists k::k>0}}\n\
                pre :x>0\nwhile b\n{x>0}\ndo\n{x>0 and\ny>0}\nx,y:=y,x\nod\n";
    let formatted = format(text, &parse(text), Indent::Spaces(2), Breaks::AsWritten);
    expect![[r#"
        #pre n > 0
        proc f(n) {
          skip
        }
        fun g(n) =
          n > 0 ? n ^ 2 : 0
        {{ x > 0 }} ->>
        {{ ∀i, j. i < j => exists k :: k > 0 }}
        pre: x > 0
        while b
          { x > 0 }
        do
          { x > 0 and
            y > 0 }
          x, y := y, x
        od
    "#]]
    .assert_eq(&formatted.unwrap());
}
