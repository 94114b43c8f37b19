//! One random program, in WHILE or C.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    While,
    C,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// One body with 64 variables.
    Flat,
    /// One body with a variable for every ten statements.
    Wide,
    /// A chain of procedures of 50 statements.
    Procs,
    /// Flat, with a dead assignment in every few statements.
    Warnings,
    /// Flat, inside 100 loops.
    Nested,
}

/// The line that the benchmark edits. Only some paths assign `maybe_a` and `maybe_b`.
pub const PROBE: &str = "print(n + maybe_a)";

struct Writer {
    language: Language,
    shape: Shape,
    random: fastrand::Rng,
    text: String,
    depth: usize,
}

pub fn write(language: Language, shape: Shape, statements: usize) -> String {
    let mut writer = Writer {
        language,
        shape,
        random: fastrand::Rng::with_seed(1),
        text: String::new(),
        depth: 0,
    };
    if language == Language::C {
        writer.statement("void print(int)");
    }
    let (procedures, variables) = match shape {
        Shape::Procs => (statements / 50, 8),
        Shape::Wide => (1, statements / 10),
        _ => (1, 64.min(statements / 10)),
    };
    (0..procedures)
        .for_each(|index| writer.procedure(index, statements / procedures, variables, index == procedures / 2));
    if language == Language::While {
        writer.statement(&format!("read first;\nf{}(first)", procedures - 1));
    }
    writer.text
}

impl Writer {
    fn line(&mut self, text: &str) {
        writeln!(self.text, "{}{text}", "  ".repeat(self.depth.min(8))).unwrap();
    }

    fn statement(&mut self, text: &str) {
        self.line(&format!("{text};"));
    }

    fn open(&mut self, header: &str) {
        self.line(&format!("{header} {{"));
        self.depth += 1;
    }

    fn close(&mut self) {
        self.depth -= 1;
        self.line("}");
    }

    fn procedure(&mut self, index: usize, statements: usize, variables: usize, has_probe: bool) {
        let names: Vec<_> = (0..variables).map(|number| format!("v{number}")).collect();
        let (header, declaration) = match self.language {
            Language::While => (format!("proc f{index}(n)"), "var"),
            Language::C => (format!("void f{index}(int n)"), "int"),
        };
        self.open(&header);
        self.statement(&format!(
            "{declaration} {}{}",
            names.join(", "),
            if has_probe { ", maybe_a, maybe_b" } else { "" }
        ));
        names.iter().for_each(|name| self.statement(&format!("{name} = n")));
        if has_probe {
            self.open("if (n < 0)");
            ["maybe_a = n", "maybe_b = n", "print(maybe_a + maybe_b)"]
                .iter()
                .for_each(|text| self.statement(text));
            self.close();
        }
        let loops = if self.shape == Shape::Nested { 100 } else { 0 };
        (0..loops).for_each(|level| self.open(&format!("while ({} < n)", names[level % variables])));
        let half = (statements - 2 * variables - loops) / 2;
        self.sequence(half, 0, &names);
        has_probe.then(|| self.statement(PROBE));
        index
            .checked_sub(1)
            .into_iter()
            .for_each(|callee| self.statement(&format!("f{callee}(v0)")));
        self.sequence(half, 0, &names);
        (0..loops).for_each(|_| self.close());
        names.iter().for_each(|name| self.statement(&format!("print({name})")));
        self.close();
    }

    fn sequence(&mut self, mut left: usize, nesting: usize, names: &[String]) {
        while left > 0 {
            let [a, b, c] = [(); 3].map(|()| self.random.choice(names).unwrap());
            left -= 1;
            if self.shape == Shape::Warnings && left.is_multiple_of(3) && left > 0 {
                self.statement(&format!("{a} = 0"));
                self.statement(&format!("{a} = n"));
                left -= 1;
            } else if left >= 2 && nesting < 5 && self.random.u8(..5) == 0 {
                let inner = self.random.usize(2..=left.min(12));
                let kind = self.random.u8(..5);
                self.open(&format!("{} ({a} < {b})", if kind < 3 { "if" } else { "while" }));
                self.sequence(inner / 2, nesting + 1, names);
                if kind < 3 {
                    self.close();
                    self.open("else");
                }
                self.sequence(inner - inner / 2, nesting + 1, names);
                self.close();
                left -= inner;
            } else {
                self.statement(&format!("{a} = {a} + {b} * {c}"));
            }
        }
    }
}
