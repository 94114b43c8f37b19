//! Writes sequences and simple statements.

use super::{BodyStyle, LabelStyle, ProcedureStyle, Speller};
use crate::model::{Expr, Statement};

impl Speller<'_> {
    pub(super) fn sequence(&mut self, statements: &[Statement], depth: usize) {
        for (index, statement) in statements.iter().enumerate() {
            if let Statement::Loop(inner) = statement
                && let Some(invariant) = inner.invariant.as_ref().filter(|_| inner.has_invariant_first)
            {
                self.check_on_line(&["invariant", "inv", "Inv"], invariant, depth);
            }
            let number = match self.spelling.labels {
                LabelStyle::Numbered if starts_with_block(statement) => format!("{}. ", self.blocks + 1),
                // Spaces as wide as `10. ` would indent the line against a header with the number 9.
                LabelStyle::Numbered => " ".repeat("1. ".len()),
                _ => String::new(),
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

    /// `inv b` or `Inv(b)`, as a statement that others follow.
    pub(super) fn check_on_line(&mut self, words: &[&str], condition: &Expr, depth: usize) {
        let check = self.check(words, condition);
        let margin = if self.spelling.labels == LabelStyle::Numbered {
            format!("{}. ", self.blocks + 1)
        } else {
            String::new()
        };
        let block = self.block(check);
        self.line_after(&margin, depth, &(block + self.spelling.separators.0));
    }

    pub(super) fn check(&mut self, words: &[&str], condition: &Expr) -> String {
        let (word, condition) = (self.one_of(words), self.expression(condition));
        if word.starts_with(char::is_uppercase) {
            format!("{word}({condition})")
        } else {
            format!("{word} {condition}")
        }
    }

    pub(super) fn statement(&mut self, statement: &Statement, depth: usize) {
        match statement {
            Statement::Scope(name, value, body) => {
                let declaration = format!("{} {}", self.word("var"), self.assignment(name, value));
                let declaration = self.block(declaration);
                self.text += &format!("{{ {declaration};");
                self.sequence(body, depth + 1);
                self.line(depth, "}");
            }
            Statement::Labelled(label, inner) => {
                self.text += &format!("{}:", self.label(*label));
                if self.spelling.labels == LabelStyle::Beside {
                    self.text += " ";
                } else {
                    self.line(depth, "");
                }
                self.statement(inner, depth);
            }
            Statement::InBraces(condition) => {
                let [open, close] = self.rng.choice([["{", "}"], ["{{", "}}"]]).unwrap();
                let condition = self.expression(condition);
                self.text += &format!("{open} {condition} {close}");
            }
            Statement::Let(name, value, body) => self.scope(name, value, body, depth),
            Statement::Loop(inner) => self.repetition(inner, depth),
            Statement::If(test, then, otherwise) => self.branch(test, then, otherwise, depth),
            _ => {
                let mut simple = self.simple(statement);
                if matches!(statement, Statement::Call(_)) && self.spelling.procedures == ProcedureStyle::Textbook {
                    simple = format!("{} {simple}", self.word("call"));
                }
                let block = self.block(simple);
                self.text += &block;
            }
        }
    }

    pub(super) fn assignment(&mut self, target: &str, value: &Expr) -> String {
        let value = self.expression(value);
        format!("{target} {} {value}", self.spelling.assign)
    }

    /// A statement that is one block.
    pub(super) fn simple(&mut self, statement: &Statement) -> String {
        let assign = self.spelling.assign;
        match statement {
            Statement::Assign(target, value) => {
                let target = self.expression(target);
                self.assignment(&target, value)
            }
            Statement::AssignAll(targets, values) => format!("{} {assign} {}", self.list(targets), self.list(values)),
            Statement::Update(target, operator, value) => self.update(target, operator, value),
            Statement::Unpack(names, call) if self.rng.bool() => {
                format!("({}) {assign} {}", names.join(", "), self.call(call))
            }
            Statement::Unpack(names, call) => format!("{} {assign} {}", names.join(", "), self.call(call)),
            Statement::Skip => self.word("skip"),
            Statement::Read(name) if self.rng.bool() => format!("{} {name}", self.word("read")),
            Statement::Read(name) => format!("{name} {assign} {}", self.word("read")),
            Statement::Print(value) => self.with_operand(&["print", "write", "write", "export"], value),
            Statement::Fail(value) => self.with_operand(&["error", "fail"], value),
            Statement::Assert(condition) => self.with_operand(&["assert"], condition),
            Statement::PrintState => self.one_of(&["print_state", "print_all", "print_state()"]),
            Statement::Halt if self.is_procedure("halt") => self.word("halt"),
            Statement::Halt => self.one_of(&["halt", "halt", "halt()"]),
            Statement::Goto(label) => format!("{} {}", self.word("goto"), self.label(*label)),
            Statement::Break => self.word("break"),
            Statement::Continue => self.word("continue"),
            Statement::Return(None) => self.word("return"),
            Statement::Return(Some(value)) => format!("{} {}", self.word("return"), self.expression(value)),
            Statement::Call(call) => {
                let call = self.call(call);
                self.wrapped(&call)
            }
            _ => unreachable!("{statement:?} is more than one block"),
        }
    }

    fn with_operand(&mut self, words: &[&str], value: &Expr) -> String {
        let (word, value) = (self.one_of(words), self.expression(value));
        if self.spelling.bodies == BodyStyle::LikeC {
            format!("{word}({value})")
        } else {
            format!("{word} {value}")
        }
    }

    fn update(&mut self, target: &Expr, operator: &str, value: &Expr) -> String {
        let (text, twice) = (self.expression(target), operator.repeat(2));
        let is_step = matches!(operator, "+" | "-") && *value == Expr::Number(1);
        match self.rng.u8(..4) {
            // With no `;` before it, `--x` would go on with the expression above.
            0 if is_step && (operator == "+" || !self.spelling.separators.0.is_empty()) => twice + &text,
            1 | 2 if is_step && matches!(target, Expr::Unary(..)) => format!("({text}){twice}"),
            1 | 2 if is_step => text + &twice,
            _ => format!("{text} {operator}= {}", self.expression(value)),
        }
    }
}

/// Whether a number before the statement would be that of a block of its own.
fn starts_with_block(statement: &Statement) -> bool {
    match statement {
        Statement::Labelled(_, inner) => starts_with_block(inner),
        Statement::Loop(inner) => !inner.form.has_test_last(),
        Statement::InBraces(_) => false,
        _ => true,
    }
}
