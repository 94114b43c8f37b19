//! Writes a model program in any combination of the spellings that we read.

use fastrand::Rng;
use itertools::Itertools;

use super::generator::{Expr, Model, Routine, Statement};
use crate::syntax::Kind;
use crate::text::{Edit, Edits, line_start};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bodies {
    Groups(&'static str, &'static str),
    /// Braces, with no `then` and no `do`.
    LikeC,
    /// What closes a branch, and what closes a loop.
    Closers(&'static str, &'static str),
    Indentation,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    bodies: Bodies,
    assign: &'static str,
    /// What follows a statement inside a sequence, and what follows the last.
    separators: (&'static str, &'static str),
    indent: &'static str,
    newline: &'static str,
    comment: Option<(&'static str, &'static str)>,
    /// Plain ASCII, words, or the symbols of slides.
    operators: usize,
    procedures: usize,
    is_upper_case: bool,
    is_one_line: bool,
    has_brackets: bool,
    has_wrapper: bool,
    labels: Labels,
    /// Tests and lists of arguments go on over several lines.
    wraps: bool,
    /// Comments stand between any two tokens.
    has_inner_comments: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Labels {
    OnOwnLine,
    /// On their statement's line, in many widths.
    Beside,
    /// On lines of their own, and every statement starts with the number of its block.
    Numbered,
}

impl Spelling {
    pub fn random(rng: &mut Rng) -> Self {
        use Bodies::*;
        let closers = [
            Closers("fi", "od"),
            Closers("end", "end"),
            Closers("endif", "done"),
            Closers("end", "od"),
        ];
        let groups = [
            Groups("(", ")"),
            Groups("{", "}"),
            Groups("begin", "end"),
            LikeC,
            LikeC,
            Indentation,
            Indentation,
        ];
        let bodies = rng.choice([&closers[..], &groups].concat()).unwrap();
        let is_one_line = bodies != Indentation && rng.u8(..6) == 0;
        let comments = [
            ("//", ""),
            ("#", ""),
            ("--", ""),
            ("/*", " */"),
            ("(*", " *)"),
            ("{-", " -}"),
        ];
        let has_brackets = bodies != LikeC && rng.u8(..5) == 0;
        let labels = [Labels::OnOwnLine, Labels::Beside, Labels::Numbered];
        Self {
            bodies,
            assign: rng.choice([":=", ":=", "=", "<-", "←"]).unwrap(),
            separators: rng
                .choice(&[(";", ""), (";", ";"), ("", "")][..3 - usize::from(is_one_line)])
                .copied()
                .unwrap(),
            indent: rng.choice(["  ", "    ", "\t"]).unwrap(),
            newline: rng.choice(["\n", "\n", "\r\n", "\r"]).unwrap(),
            comment: rng
                .choice(comments)
                .filter(|(_, end)| rng.bool() && !(is_one_line && end.is_empty())),
            operators: rng.usize(..3),
            procedures: rng.usize(..3),
            is_upper_case: rng.u8(..8) == 0,
            is_one_line,
            has_brackets,
            has_wrapper: rng.u8(..6) == 0,
            labels: labels[rng.usize(..if has_brackets || is_one_line { 2 } else { 3 })],
            wraps: !is_one_line && rng.u8(..3) == 0,
            has_inner_comments: rng.u8(..4) == 0,
        }
    }

    /// Braces everywhere, so that no layout matters.
    pub fn plain() -> Self {
        Self {
            bodies: Bodies::LikeC,
            assign: "=",
            separators: (";", ";"),
            indent: "  ",
            newline: "\n",
            comment: None,
            operators: 0,
            procedures: 1,
            is_upper_case: false,
            is_one_line: false,
            has_brackets: false,
            has_wrapper: false,
            labels: Labels::OnOwnLine,
            wraps: false,
            has_inner_comments: false,
        }
    }

    pub fn write(self, model: &Model, rng: &mut Rng) -> String {
        let mut writer = Writer {
            spelling: self,
            model,
            rng,
            text: String::new(),
            blocks: 0,
            margin: 0,
        };
        let depth = usize::from(self.has_wrapper);
        writer.text += &if self.has_wrapper {
            writer.word("begin")
        } else {
            String::new()
        };
        for (index, procedure) in model.procedures.iter().enumerate() {
            writer.procedure(index, procedure, depth);
        }
        writer.sequence(&model.body, depth);
        if self.has_wrapper {
            writer.line(0, &writer.word("end"));
        }
        let mut text = writer.text.trim_start_matches(['\n', '\r']).to_owned() + self.newline;
        if self.procedures == 2 && !model.procedures.is_empty() {
            text += &format!("// while: locals = declared{}", self.newline);
        }
        if self.has_inner_comments {
            self.with_inner_comments(&text, rng)
        } else {
            text
        }
    }

    fn with_inner_comments(self, text: &str, rng: &mut Rng) -> String {
        let (open, close) = rng.choice(crate::syntax::spellings::BLOCK_COMMENTS).unwrap();
        let mut edits = Vec::new();
        for token in crate::syntax::parse(text).root().tokens() {
            let (start, comment) = (
                token.range().start(),
                format!("{open} {} {close}", "c".repeat(rng.usize(1..6))),
            );
            // In a margin of numbers, one more prefix would leave nothing to tell the depth of a line by.
            let is_in_margin = text[line_start(text, start.into())..start.into()]
                .chars()
                .all(|c| !c.is_alphabetic());
            match rng.u8(..24) {
                _ if is_in_margin && self.labels == Labels::Numbered => {}
                _ if text[..start.into()].ends_with("(*") => {}
                0 => edits.push(Edit::insert(start, comment + " ")),
                // A space after `(*` or `--` would start a comment.
                1 if !matches!(token.kind(), Kind::Star | Kind::Minus) => {
                    edits.push(Edit::insert(token.range().end(), format!(" {comment} ")))
                }
                _ => {}
            }
        }
        edits.into_iter().collect::<Edits>().apply(text)
    }
}

struct Writer<'a> {
    spelling: Spelling,
    model: &'a Model,
    rng: &'a mut Rng,
    text: String,
    blocks: usize,
    /// How wide the number of the current statement is.
    margin: usize,
}

impl Writer<'_> {
    fn word(&self, word: &str) -> String {
        if self.spelling.is_upper_case {
            word.to_uppercase()
        } else {
            word.to_owned()
        }
    }

    fn line(&mut self, depth: usize, start: &str) {
        self.line_after(&" ".repeat(self.margin), depth, start);
    }

    fn line_after(&mut self, margin: &str, depth: usize, start: &str) {
        if let Some((open, close)) = self.spelling.comment.filter(|_| self.rng.u8(..4) == 0) {
            self.text += &format!(" {open} note {}{close}", self.text.len());
        }
        let Spelling {
            newline,
            indent,
            is_one_line,
            labels,
            ..
        } = self.spelling;
        let indent = if labels == Labels::Numbered { "   " } else { indent }.repeat(depth);
        self.text += &if is_one_line {
            format!(" {start}")
        } else {
            format!("{newline}{margin}{indent}{start}")
        };
    }

    /// Breaks some lines of a test or a call, before or after an operator and after a comma.
    fn wrapped(&mut self, text: &str) -> String {
        let mut wrapped = String::new();
        for (word, next) in text.split(' ').chain([""]).tuple_windows() {
            let is_operator = |word: &str| ["+", "<", ">", "&&", "||", "and", "or", "∧", "∨"].contains(&word);
            let can_break = word.ends_with(',') || is_operator(word) || word == "%" || is_operator(next);
            wrapped += word;
            if self.spelling.wraps && can_break && self.rng.u8(..3) == 0 {
                wrapped += &format!("{}{}", self.spelling.newline, " ".repeat(self.rng.usize(..24)));
            } else if !next.is_empty() {
                wrapped += " ";
            }
        }
        wrapped
    }

    fn label(&self, label: usize) -> String {
        let stem = if self.spelling.labels == Labels::OnOwnLine {
            "l"
        } else {
            ["again", "l", "at"][label % 3]
        };
        format!("{stem}{label}")
    }

    fn procedure(
        &mut self,
        index: usize,
        Routine {
            values,
            results,
            locals,
            body,
        }: &Routine,
        depth: usize,
    ) {
        let (values, results) = (values.join(", "), results.join(", "));
        let marked = [("val", &values), ("res", &results)]
            .into_iter()
            .filter(|(_, names)| !names.is_empty());
        let marked = marked.map(|(mark, names)| format!("{mark} {names}")).join(", ");
        let (header, closer) = match self.spelling.procedures {
            0 => (
                format!("{} f{index}({marked}) {}", self.word("proc"), self.word("is")),
                self.word("end"),
            ),
            1 => (format!("f{index}({marked}) {{"), "}".to_owned()),
            _ => (
                format!(
                    "{} f{index}({values}; {results}) {}",
                    self.word("procedure"),
                    self.word("begin")
                ),
                self.word("end"),
            ),
        };
        self.line(depth, &header);
        if !locals.is_empty() {
            self.line(
                depth + 1,
                &format!(
                    "{} {}{}",
                    self.word("var"),
                    locals.join(", "),
                    self.spelling.separators.0
                ),
            );
        }
        self.sequence(body, depth + 1);
        self.line(depth, &closer);
    }

    fn sequence(&mut self, statements: &[Statement], depth: usize) {
        for (index, statement) in statements.iter().enumerate() {
            let is_numbered = self.spelling.labels == Labels::Numbered;
            let number = if is_numbered {
                format!("{}. ", self.blocks + 1)
            } else {
                String::new()
            };
            let outer = std::mem::replace(&mut self.margin, number.len());
            self.line_after(&number, depth, "");
            self.statement(statement, depth);
            self.margin = outer;
            let (between, last) = self.spelling.separators;
            if !self.text.ends_with([';', '}']) || self.spelling.has_brackets && !self.text.ends_with(';') {
                self.text += if index + 1 < statements.len() { between } else { last };
            }
        }
    }

    /// Blocks are numbered in text order anyway, so writing the numbers out changes nothing.
    fn block(&mut self, text: String) -> String {
        self.blocks += 1;
        if self.spelling.has_brackets {
            format!("[{text}]^{}", self.blocks)
        } else {
            text
        }
    }

    fn statement(&mut self, statement: &Statement, depth: usize) {
        let simple = match statement {
            Statement::Assign(target, value) => {
                format!(
                    "{} {} {}",
                    self.expression(target, 0),
                    self.spelling.assign,
                    self.expression(value, 0)
                )
            }
            Statement::Skip => self.word("skip"),
            Statement::Read(name) if self.rng.bool() => format!("{} {name}", self.word("read")),
            Statement::Read(name) => format!("{name} {} {}", self.spelling.assign, self.word("read")),
            Statement::Print(value) if self.spelling.bodies == Bodies::LikeC => {
                format!("print({})", self.expression(value, 0))
            }
            Statement::Print(value) => format!("{} {}", self.word("write"), self.expression(value, 0)),
            Statement::Goto(label) => format!("{} {}", self.word("goto"), self.label(*label)),
            Statement::Break => self.word("break"),
            Statement::Continue => self.word("continue"),
            Statement::Return => self.word("return"),
            Statement::Call(callee, arguments) => self.wrapped(&self.call(*callee, arguments)),
            Statement::Scope(name, value, body) => {
                let (var, assign) = (self.word("var"), self.spelling.assign);
                let declaration = self.block(format!("{var} {name} {assign} {}", self.expression(value, 0)));
                self.text += &format!("{{ {declaration};");
                self.sequence(body, depth + 1);
                return self.line(depth, "}");
            }
            Statement::Labelled(label, inner) => {
                self.text += &format!("{}:", self.label(*label));
                if self.spelling.labels == Labels::Beside {
                    self.text += " ";
                } else {
                    self.line(depth, "");
                }
                return self.statement(inner, depth);
            }
            Statement::While(test, body) => return self.compound(["while", "do"], test, &[body], depth),
            Statement::If(test, then, otherwise) if otherwise.is_empty() => {
                return self.compound(["if", "then"], test, &[then], depth);
            }
            Statement::If(test, then, otherwise) => {
                return self.compound(["if", "then"], test, &[then, otherwise], depth);
            }
        };
        let block = self.block(simple);
        self.text += &block;
    }

    fn call(&self, callee: usize, arguments: &[Expr]) -> String {
        let (values, results) = arguments.split_at(self.model.procedures[callee].values.len());
        let list = |arguments: &[Expr]| arguments.iter().map(|argument| self.expression(argument, 0)).join(", ");
        match self.spelling.procedures {
            0 => format!("{} f{callee}({})", self.word("call"), list(arguments)),
            2 if !results.is_empty() => format!("f{callee}({}; {})", list(values), list(results)),
            _ => format!("f{callee}({})", list(arguments)),
        }
    }

    fn compound(&mut self, [keyword, opener]: [&str; 2], test: &Expr, bodies: &[&Vec<Statement>], depth: usize) {
        let test = self.wrapped(&self.expression(test, 0));
        let test = self.block(test);
        self.text += &match self.spelling.bodies {
            Bodies::LikeC => format!("{} ({test})", self.word(keyword)),
            _ => format!("{} {test} {}", self.word(keyword), self.word(opener)),
        };
        for (index, body) in bodies.iter().enumerate() {
            if index > 0 {
                self.line(depth, &self.word("else"));
            }
            let is_simple = matches!(
                body[..],
                [Statement::Assign(..) | Statement::Print(_) | Statement::Call(..) | Statement::Goto(_)]
            );
            let group = match self.spelling.bodies {
                Bodies::Groups(open, close) => Some((open, close)),
                Bodies::LikeC => Some(("{", "}")),
                _ => None,
            };
            match group.filter(|_| !is_simple || self.rng.bool()) {
                Some((open, close)) => {
                    self.text += &format!(" {}", self.word(open));
                    self.sequence(body, depth + 1);
                    self.line(depth, &self.word(close));
                }
                None if is_simple && self.rng.bool() => {
                    self.text += " ";
                    self.statement(&body[0], depth);
                }
                None => self.sequence(body, depth + 1),
            }
        }
        if let Bodies::Closers(branch, repetition) = self.spelling.bodies {
            self.line(depth, &self.word(if keyword == "if" { branch } else { repetition }));
        }
    }

    fn expression(&self, expression: &Expr, weakest: u8) -> String {
        show(expression, weakest, &|operator| {
            let alternatives: [(&str, [&str; 2]); 11] = [
                ("&&", ["and", "∧"]),
                ("||", ["or", "∨"]),
                ("!", ["not ", "¬"]),
                ("==", ["=", "="]),
                ("!=", ["<>", "≠"]),
                ("<=", ["<=", "≤"]),
                (">=", [">=", "≥"]),
                ("/", ["div", "/"]),
                ("%", ["mod", "%"]),
                ("-", ["-", "−"]),
                ("*", ["*", "∗"]),
            ];
            let other = alternatives
                .iter()
                .find(|(plain, _)| *plain == operator)
                .zip(self.spelling.operators.checked_sub(1));
            self.word(other.map_or(operator, |((_, others), index)| others[index]))
        })
    }
}

/// With the fewest parentheses that keep the structure.
pub(super) fn show(expression: &Expr, weakest: u8, spell: &dyn Fn(&str) -> String) -> String {
    match expression {
        Expr::Variable(name) => (*name).to_owned(),
        Expr::Number(number) => number.to_string(),
        Expr::Choice => "*".to_owned(),
        Expr::Cell(index) => format!("M[{}]", show(index, 0, spell)),
        Expr::Unary(operator, operand) => spell(operator) + &show(operand, 6, spell),
        Expr::Binary(left, operator, right) => {
            let strength = match *operator {
                "||" => 1,
                "&&" => 2,
                "+" | "-" => 4,
                "*" | "/" | "%" => 5,
                _ => 3,
            };
            let text = format!(
                "{} {} {}",
                show(left, strength, spell),
                spell(operator),
                show(right, strength + 1, spell)
            );
            if strength < weakest { format!("({text})") } else { text }
        }
    }
}
