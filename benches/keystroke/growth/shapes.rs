//! Programs that each stress one thing, with about `size` statements. All have a block 1 and a variable `x0`.

use itertools::Itertools;

pub struct Shape {
    pub name: &'static str,
    pub write: fn(size: usize) -> String,
}

/// `read x0`, a line for each number from 1, and a `print` of the last variable.
fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    let middle = (1..=count).map(|this| line(this, this - 1)).join("\n");
    format!("read x0;\n{middle}\nprint x{count}\n")
}

pub const SHAPES: &[Shape] = &[
    Shape {
        name: "sums",
        write: |size| lines(size, |this, last| format!("x{this} := x{last} + 1;")),
    },
    Shape {
        name: "constants",
        write: |size| lines(size, |this, last| format!("x{this} := x{last} + 1;")).replace("read x0", "x0 := 0"),
    },
    Shape {
        name: "copies",
        write: |size| lines(size, |this, last| format!("x{this} := x{last};")),
    },
    Shape {
        name: "dead",
        write: |size| lines(size, |_, _| "x0 := x0 + 1;".to_owned()),
    },
    Shape {
        name: "unassigned",
        write: |size| lines(size, |this, _| format!("print x{this} + x0;")),
    },
    Shape {
        name: "calls",
        write: |size| {
            lines(size, |this, last| format!("call f(x{last}, x{this});")) + "proc f(val a, res r) is r := a end\n"
        },
    },
    Shape {
        name: "procedures",
        write: |size| {
            let count = size / 2;
            let callers = (0..count).map(|it| format!("fun f{it}(a) {{ g := a; return f{}(a + 1) }}", it + 1));
            format!(
                "read x0;\nprint f0(x0) + g\n{}\nfun f{count}(a) {{ return a }}\n",
                callers.format("\n")
            )
        },
    },
    Shape {
        name: "lets",
        write: |size| lines(size / 2, |_, _| "let y := x0 * 2 in print y + x0 * 2 end;".to_owned()),
    },
    Shape {
        name: "let copies",
        write: |size| {
            lines(size / 3, |this, _| {
                format!("let y{this} := x0 + 1 in z := y{this} end; print z;")
            })
        },
    },
    Shape {
        name: "repeats",
        write: |size| {
            lines(size / 2, |this, _| {
                format!("let y := x0 * {this} in print x0 * {this} + y end;")
            })
        },
    },
    Shape {
        name: "prints",
        write: |size| lines(size, |this, _| format!("print x0 * {};", this % 2 + 2)).replace("x0;", "x0; y := x0 * 2;"),
    },
    Shape {
        name: "branches",
        write: |size| {
            let branch = |this, _| format!("if x0 > {this} then y := x0 * 3 else y := x0 * 3 + 1 fi; x0 := y - 1;");
            lines(size / 4, branch)
        },
    },
    Shape {
        name: "loops",
        write: |size| {
            lines(size / 5, |_, _| {
                "for i := 1 to 9 do x0 := x0 + i od; assert i > 9;".to_owned()
            })
        },
    },
    Shape {
        name: "jumps",
        write: |size| {
            lines(size / 2, |this, _| {
                format!("l{this}: x0 := x0 - 1; if x0 > 0 goto l{};", this.div_ceil(2))
            })
        },
    },
    Shape {
        name: "pointers",
        write: |size| {
            lines(size / 3, |this, last| {
                format!("p := &x{this}; *p := x{last}; A[*p] := 1;")
            })
        },
    },
    Shape {
        name: "notes",
        write: |size| lines(size / 3, |_, _| "while x0 > 0 do x0 := x0 - 1; y := x0".to_owned()),
    },
];
