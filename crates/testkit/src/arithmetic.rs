//! Makes random programs in which numbers matter: counters, linear updates, repeated tests, and claims that are often
//! true. They are in one spelling, and have calls, recursion, pointers, arrays and jumps.

use fastrand::Rng;
use itertools::Itertools;

use crate::{Features, random_text};

const GLOBALS: [&str; 4] = ["a", "b", "c", "d"];
const LOCALS: [&str; 2] = ["m", "t"];

struct ArithmeticGenerator<'a> {
    rng: &'a mut Rng,
    variables: Vec<&'static str>,
    /// The conditions so far, which later ones may repeat.
    conditions: Vec<String>,
    /// The declarations that a call can name.
    callees: &'static [&'static str],
    has_pointers: bool,
    labels: usize,
}

/// Every fourth comes from the general generator, which knows every construct and spelling.
pub fn arithmetic_text(rng: &mut Rng) -> String {
    if rng.u8(..4) == 0 {
        return random_text(rng, Features::ALL);
    }
    let (has_procedures, is_recursive, has_pointers) = (rng.u8(..3) == 0, rng.bool(), rng.u8(..4) == 0);
    let mut generator = ArithmeticGenerator {
        rng,
        variables: Vec::new(),
        conditions: Vec::new(),
        callees: &[],
        has_pointers,
        labels: 0,
    };
    let mut text = "int A[4];\n".to_owned();
    if has_procedures {
        generator.variables = [&GLOBALS[..2], &LOCALS].concat();
        generator.callees = if is_recursive { &["f", "g"] } else { &[] };
        let (early, body, last) = (generator.condition(), generator.statements(2, 1), generator.value());
        let contract = generator.contract(&["result", "m", "old(a)"]);
        text += &format!("fun f(m) {contract} {{ var t; if ({early}) {{ return m }}; {body}; return {last} }}\n");
        generator.callees = if is_recursive { &["f", "g"] } else { &["f"] };
        text += &format!("proc g(m, res t) {{ {} }}\n", generator.statements(3, 1));
        (generator.callees, generator.conditions) = (&["f", "g"], Vec::new());
    }
    generator.variables = GLOBALS.to_vec();
    text += &generator.contract(&["a", "old(b)"]);
    for variable in GLOBALS {
        text += &match generator.rng.u8(..6) {
            0 => String::new(),
            1 | 2 => format!("read {variable};\n"),
            _ => format!("{variable} := {};\n", generator.number()),
        };
    }
    let (pointer, count) = (if has_pointers { "p := &a;\n" } else { "" }, generator.rng.usize(2..7));
    format!(
        "{text}{pointer}{};\nassert {}\n",
        generator.statements(count, 2),
        generator.condition()
    )
}

impl ArithmeticGenerator<'_> {
    fn variable(&mut self) -> &'static str {
        self.variables[self.rng.usize(..self.variables.len())]
    }

    fn number(&mut self) -> String {
        match self.rng.i32(-2..6) {
            negative @ ..0 => format!("({negative})"),
            number => number.to_string(),
        }
    }

    fn value(&mut self) -> String {
        let (x, y, n) = (self.variable(), self.variable(), self.number());
        match self.rng.u8(..28) {
            0..=3 => n,
            4..=7 => x.to_owned(),
            8..=10 => format!("{x} + {n}"),
            11 => format!("{x} + {y}"),
            12 => format!("{x} - {y}"),
            13 => format!("{n} * {x} - {y}"),
            14 => format!("{x} * {y}"),
            15 if self.rng.bool() => format!("{x} / {n}"),
            15 => format!("({x} + {y}) / 2 + {n}"),
            16 => format!("{x} % {}", self.rng.u8(2..4)),
            17 => format!("{x} {} {y}", ["/", "%"][self.rng.usize(..2)]),
            18 => format!("A[{x}]"),
            19 => format!("rand({n}, {x})"),
            20 => format!("({x} < {y})"),
            21 if self.has_pointers => "*p".to_owned(),
            22 | 23 if self.callees.contains(&"f") => format!("f({x} - 1)"),
            24 => format!("({x} < {n} ? {} : {y})", self.value()),
            25 => format!("abs({x} - {y})"),
            26 => format!("{}({x}, {y} + {n})", ["min", "max"][self.rng.usize(..2)]),
            27 if self.rng.bool() => format!("{x} ^ {}", self.rng.u8(..4)),
            27 => format!("{n} ^ ({x} % 5)"),
            _ => format!("-{x}"),
        }
    }

    fn condition(&mut self) -> String {
        let operator = ["<", "<=", ">", ">=", "==", "!="][self.rng.usize(..6)];
        let condition = match (self.rng.u8(..12), self.rng.choice(&self.conditions).cloned()) {
            (0..=2, Some(earlier)) => earlier,
            (3, Some(earlier)) => format!("not ({earlier})"),
            (4, _) => format!("({} and {})", self.condition(), self.condition()),
            (5, _) => {
                let connective = ["or", "or", "==>", "<==>"][self.rng.usize(..4)];
                format!("({} {connective} {})", self.condition(), self.condition())
            }
            (6 | 7, _) => format!("{} {operator} {}", self.value(), self.value()),
            (8 | 9, _) => format!("{} {operator} {}", self.variable(), self.variable()),
            _ => format!("{} {operator} {}", self.variable(), self.number()),
        };
        self.conditions.push(condition.clone());
        condition
    }

    /// Perhaps a precondition, and perhaps a postcondition about one of the `subjects`.
    fn contract(&mut self, subjects: &[&str]) -> String {
        let mut contract = String::new();
        if self.rng.u8(..3) == 0 {
            let variable = self.variables[self.rng.usize(..3)];
            contract += &format!("requires {variable} >= {};\n", self.number());
        }
        if self.rng.u8(..3) == 0 {
            let subject = subjects[self.rng.usize(..subjects.len())];
            let (operator, variable) = (
                ["<=", ">=", "!="][self.rng.usize(..3)],
                self.variables[self.rng.usize(..3)],
            );
            contract += &format!("ensures {subject} {operator} {variable} + {};\n", self.number());
        }
        contract
    }

    fn test(&mut self) -> String {
        if self.rng.u8(..5) == 0 {
            "*".to_owned()
        } else {
            self.condition()
        }
    }

    fn statements(&mut self, count: usize, depth: usize) -> String {
        (0..count).map(|_| self.statement(depth)).join(";\n")
    }

    fn body(&mut self, depth: usize) -> String {
        let count = self.rng.usize(1..4);
        self.statements(count, depth - 1)
    }

    fn statement(&mut self, depth: usize) -> String {
        let (x, y) = (self.variable(), self.variable());
        match self.rng.u8(..if depth == 0 { 14 } else { 26 }) {
            0..=3 => format!("{x} := {x} + {}", self.number()),
            4 if x != y => format!("{x}, {y} := {}, {x}", self.value()),
            5 if self.rng.bool() => format!("{{{{ {} }}}}", self.condition()),
            6 if self.rng.u8(..4) == 0 => format!("if ({}) {{ halt }}", self.condition()),
            8 => format!("assert {}", self.condition()),
            9 if self.rng.bool() => format!("assume {}", self.condition()),
            9 => format!("read {x}"),
            10 => format!("A[{x}] := {}", self.value()),
            11 if self.has_pointers => format!("p := &{x}"),
            12 if self.has_pointers => format!("*p := {}", self.value()),
            13 if self.callees.contains(&"g") => format!("g({y} - 1, {x})"),
            14..=16 => format!("if ({}) {{ {} }}", self.test(), self.body(depth)),
            17 | 18 => format!(
                "if ({}) {{ {} }} else {{ {} }}",
                self.test(),
                self.body(depth),
                self.body(depth)
            ),
            19 | 20 => format!(
                "while ({x} < {}) {{ {}; {x} := {x} + {} }}",
                self.value(),
                self.body(depth),
                self.rng.u8(1..4)
            ),
            21 => format!(
                "while ({}) {{ {}; if ({}) {{ break }} }}",
                self.test(),
                self.body(depth),
                self.test()
            ),
            22 => format!("for {x} := {} to {y} do {{ {} }}", self.number(), self.body(depth)),
            23 => format!("loop {y} do {{ {} }}", self.body(depth)),
            24 => format!("repeat {{ {} }} until {}", self.body(depth), self.condition()),
            25 => self.loop_with_two_entries(depth),
            _ => format!("{x} := {}", self.value()),
        }
    }

    fn loop_with_two_entries(&mut self, depth: usize) -> String {
        self.labels += 1;
        let (label, enter, again) = (self.labels, self.test(), self.test());
        let (first, second) = (self.body(depth), self.body(depth));
        format!(
            "if ({enter}) {{ goto v{label} }};\nu{label}: skip; {first};\nv{label}: skip; {second};\nif ({again}) {{ goto u{label} }}"
        )
    }
}
