//! The formatter.

use expect_test::expect;
use itertools::Itertools;

use crate::{Breaks, Indent, parse};

#[test]
fn the_formatter_evens_out_space_and_keeps_the_rest() {
    let format = |text: &str| {
        crate::format(text, &parse(text), Indent::Spaces(2), Breaks::AsWritten).unwrap_or_else(|reason| reason)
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
    let format = |text: &&str| crate::format(text, &parse(text), Indent::Spaces(2), breaks);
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
