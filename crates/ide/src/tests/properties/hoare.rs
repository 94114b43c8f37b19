//! No run breaks a contract that has been verified, or an invariant that has been found.
//!
//! A random program gets many random annotations. Those whose conditions are not valid are struck out until the others
//! make a proof, as in Flanagan and Leino's Houdini, and then the interpreter checks them in runs.

use base::collections::draw;
use fastrand::Rng;
use itertools::Itertools;
use prover::{Evidence, Verdict};
use verifier::ClaimKind;

use super::assert_no_errors;
use crate::db::Document;
use crate::report::{preconditions, run};
use crate::testing::document;

const VARIABLES: [&str; 3] = ["a", "b", "c"];
const GUESSES: usize = 5;

/// Writes a program with each annotation on a line of its own.
struct Writer<'a> {
    rng: &'a mut Rng,
    lines: Vec<String>,
    is_in_function: bool,
    has_products: bool,
    loops: usize,
    labels: usize,
}

impl Writer<'_> {
    fn one_of(&mut self, choices: &[&'static str]) -> &'static str {
        choices[draw::index(self.rng, choices.len())]
    }

    fn variable(&mut self) -> &'static str {
        if self.is_in_function && self.rng.u8(..3) == 0 {
            return "p";
        }
        self.one_of(&VARIABLES)
    }

    fn number(&mut self) -> String {
        let (x, y, small) = (self.variable(), self.variable(), self.rng.i32(0..4));
        match self.rng.u8(..12) {
            0..=1 => small.to_string(),
            2..=4 => format!("{x} + {small}"),
            5 => format!("{x} - {y}"),
            11 if self.has_products => format!("{x} * {y} + {y} ^ {small}"),
            6 => format!("{x} {} {}", self.one_of(&["/", "%", "*"]), self.one_of(&["2", "-3"])),
            7 => format!("A[{x}]"),
            8 => format!("{}({x}, {y})", self.one_of(&["min", "max"])),
            9 => format!("({x} < {y} ? {x} : {small})"),
            10 if !self.is_in_function => format!("{y} + f({x})"),
            _ => x.to_owned(),
        }
    }

    fn test(&mut self) -> String {
        let relation = self.one_of(&["<", "<=", "=", "!="]);
        format!("{} {relation} {}", self.variable(), self.number())
    }

    /// One that has a fair chance to hold.
    fn formula(&mut self) -> String {
        let (x, y) = (self.variable(), self.variable());
        match self.rng.u8(..8) {
            0..=1 => format!("{x} >= {}", self.rng.i32(-1..2)),
            2 => format!("{x} <= {y} + 1"),
            3 => format!("{x} {} old({x})", self.one_of(&["=", ">="])),
            4 => format!("{x} % 2 = 0 or {y} > 0"),
            5 => format!("A[{x}] >= 0"),
            6 => "forall k. 0 <= k < 3 => A[k] >= 0".to_owned(),
            _ => format!("{x} < 2 => {y} < 4"),
        }
    }

    fn guesses(&mut self, keyword: &str, count: usize, end: &str) {
        for _ in 0..count {
            let formula = self.formula();
            self.lines.push(format!("{keyword} {formula}{end}"));
        }
    }

    fn statements(&mut self, depth: usize) {
        for _ in 0..self.rng.u8(1..4) {
            self.statement(depth);
        }
        self.lines.push("skip".to_owned());
    }

    fn statement(&mut self, depth: usize) {
        let (x, number, test) = (self.variable(), self.number(), self.test());
        let line = match self.rng.u8(..if depth == 0 { 9 } else { 15 }) {
            0..=2 => format!("{x} := {number};"),
            3 => format!("A[{x}] := {number};"),
            4 => format!("a, b := b, {number};"),
            5 => format!("read {x};"),
            6 if self.loops > 0 => format!("if {test} then {} fi;", self.one_of(&["break", "continue"])),
            6..=7 if self.is_in_function => format!("if {test} then return {number} fi;"),
            6..=7 => format!("if {test} then halt fi;"),
            8 => return self.guesses("skip; assert", 1, ";"),
            9..=10 => {
                self.lines.push(format!("if {test} then"));
                self.statements(depth - 1);
                self.lines.push("else".to_owned());
                self.statements(depth - 1);
                "fi;".to_owned()
            }
            11 => {
                self.labels += 1;
                let label = format!("over{}", self.labels);
                self.lines.push(format!("if {test} then goto {label} fi;"));
                self.statement(depth - 1);
                format!("{label}: skip;")
            }
            12 => self.repetition(format!("for {x} := 0 to 2"), "do", depth, "od;".to_owned()),
            13 => self.repetition("repeat".to_owned(), "", depth, format!("until {test};")),
            _ => self.repetition(format!("while {test}"), "do", depth, "od;".to_owned()),
        };
        self.lines.push(line);
    }

    fn repetition(&mut self, header: String, opener: &str, depth: usize, closer: String) -> String {
        self.lines.push(header);
        self.guesses("inv", GUESSES, if opener.is_empty() { ";" } else { "" });
        self.lines.push(opener.to_owned());
        self.loops += 1;
        self.statements(depth - 1);
        self.loops -= 1;
        closer
    }

    fn program(&mut self) {
        self.lines.push("function f(p)".to_owned());
        self.lines.push("requires p >= 0".to_owned());
        self.guesses("ensures", GUESSES, "");
        self.lines.push("ensures result >= 0".to_owned());
        self.lines.push("ensures result >= p".to_owned());
        self.lines.push("{".to_owned());
        self.statements(1);
        let returned = self.number();
        self.lines.push(format!("; return {returned} }}"));
        self.is_in_function = false;
        // Arrays start as zeros.
        self.lines
            .push("requires a >= 0 and b >= 0 and c >= 0 and forall k. A[k] = 0;".to_owned());
        self.guesses("ensures", GUESSES, ";");
        self.statements(2);
    }
}

fn strike_out(line: &mut String) {
    let keyword = ["requires", "ensures", "inv", "skip; assert"]
        .into_iter()
        .find(|it| line.starts_with(it));
    *line = format!(
        "{} true{}",
        keyword.unwrap(),
        if line.ends_with(';') { ";" } else { "" }
    );
}

/// Gives the proof, and how many of its annotations are left.
fn strike_out_until_valid(mut lines: Vec<String>) -> (Document, usize) {
    let mut document = document("");
    loop {
        document.set_text(lines.join("\n"));
        assert_no_errors(&document);
        let conditions = &document.verification().conditions;
        let broken = conditions.iter().filter(|it| !it.verdict.is_valid()).collect_vec();
        if broken.is_empty() {
            let is_claim = |line: &&String| ["inv", "ensures", "skip; assert"].iter().any(|it| line.starts_with(it));
            let left = lines.iter().filter(is_claim).filter(|it| !it.contains(" true")).count();
            return (document, left);
        }
        for condition in broken {
            let line = match condition.claim.kind {
                ClaimKind::Requires(_) => &mut lines[1],
                _ => {
                    &mut lines
                        [document.line_number(document.range_of_place(condition.claim.place).start()) as usize - 1]
                }
            };
            strike_out(line);
        }
    }
}

fn random_lines(rng: &mut Rng, has_products: bool) -> Vec<String> {
    let mut writer = Writer {
        rng,
        lines: Vec::new(),
        is_in_function: true,
        has_products,
        loops: 0,
        labels: 0,
    };
    writer.program();
    writer.lines
}

fn random_proof(rng: &mut Rng) -> (Document, usize) {
    strike_out_until_valid(random_lines(rng, false))
}

/// Why a run on random inputs has failed, unless it has ended or reached a limit.
fn failure_of_run(program: &Document, rng: &mut Rng) -> Option<String> {
    let options = run::Options {
        variables: VARIABLES.map(|name| (name.to_owned(), rng.u8(..5).into())).into(),
        max_steps: 500,
        ..run::Options::default()
    };
    let input = (0..500).map(|_| rng.i32(-3..6)).join(" ");
    let error = run::run(program, &options, &mut input.as_bytes(), None).error;
    error
        .filter(|it| !it.contains("was stopped"))
        .map(|it| format!("{it}\nwith {:?}", options.variables))
}

/// A run cannot check this part of the precondition, and it holds.
fn runnable(text: &str) -> Document {
    document(&text.replace(" and forall k. A[k] = 0", ""))
}

#[test]
fn no_run_breaks_a_contract_that_is_verified() {
    let mut claims = 0;
    testkit::for_each_seed(40, |rng| {
        let (proof, left) = random_proof(rng);
        claims += left;
        let proof = runnable(proof.text());
        for _ in 0..12 {
            assert_eq!(failure_of_run(&proof, rng), None, "in\n{}", proof.text());
        }
    });
    assert!(claims > 80, "{claims}");
}

#[test]
fn no_run_breaks_a_claim_that_is_proved_or_an_invariant_that_is_found() {
    let (mut by_induction, mut invariants) = (0, 0);
    testkit::for_each_seed(16, |rng| {
        let mut lines = random_lines(rng, true);
        lines.retain(|line| !line.starts_with("inv") || rng.u8(..5) == 0);
        lines[1] = "requires true".to_owned();
        let program = document(&lines.join("\n"));
        for judged in program.verdicts() {
            let line = &mut lines[program.line_of(judged.claim.point) as usize - 1];
            match &judged.verdict {
                Verdict::Proved(evidence)
                    if judged.rests_on.is_empty()
                        && !matches!(evidence, Evidence::Unreachable { stopper: Some(_) }) =>
                {
                    by_induction += usize::from(matches!(evidence, Evidence::Induction(_)));
                }
                _ if judged.claim.kind == prover::ClaimKind::Assertion => strike_out(line),
                _ => {}
            }
        }
        let program = document(&lines.join("\n"));
        for found in program.invariants() {
            let line = &mut lines[program.line_number(program.range_of_place(found.place).start()) as usize - 1];
            *line += &format!(" inv {}{}", found.formula, if line == "repeat" { ";" } else { "" });
            invariants += 1;
        }
        let program = runnable(&lines.join("\n"));
        assert_no_errors(&program);
        for _ in 0..12 {
            assert_eq!(failure_of_run(&program, rng), None, "in\n{}", program.text());
        }
    });
    assert!(by_induction > 5 && invariants > 5, "{by_induction}, {invariants}");
}

#[test]
fn the_outline_of_a_proof_is_a_proof_and_its_formulas_parse() {
    testkit::for_each_seed(12, |rng| {
        let (proof, _) = random_proof(rng);
        for formula in proof
            .verification()
            .conditions
            .iter()
            .filter_map(|it| it.formula.as_ref())
        {
            assert_no_errors(&document(&format!("assert {formula}")));
        }
        let Ok(report) = preconditions::report(&proof) else {
            return;
        };
        let outline = document(&report.page().write(crate::report::Format::Text));
        assert_no_errors(&outline);
        for condition in &outline.verification().conditions {
            let is_refuted = matches!(condition.verdict, verifier::Verdict::Invalid(_));
            assert!(!is_refuted, "{condition:?} in\n{}", outline.text());
        }
    });
}
