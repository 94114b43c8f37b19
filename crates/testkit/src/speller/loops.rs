//! Writes every kind of loop.

use super::{BodyStyle, Speller};
use crate::model::{Expr, Form, Loop, Start};

impl Speller<'_> {
    pub(super) fn repetition(&mut self, whole: &Loop, depth: usize) {
        let invariant = whole.invariant.as_ref().filter(|_| !whole.has_invariant_first);
        let is_like_c = self.spelling.bodies == BodyStyle::LikeC;
        let (keyword, header) = match &whole.form {
            Form::RepeatUntil(test) => {
                let keyword = if self.rng.u8(..4) == 0 { "do" } else { "repeat" };
                return self.test_last([keyword, "until"], test, invariant, whole, depth);
            }
            Form::DoWhile(test) => return self.test_last(["do", "while"], test, invariant, whole, depth),
            Form::While(test) => (self.word("while"), self.test(test)),
            Form::Fixed(count) => {
                self.blocks += 2;
                let count = self.expression(count);
                // `for (c = 0 ? …)` would start an assignment.
                if count.contains(':') {
                    (self.one_of(&["loop", "repeat"]), format!("({count})"))
                } else {
                    (self.one_of(&["loop", "for", "repeat"]), count)
                }
            }
            Form::Counted { .. } | Form::Clauses { .. } => (self.word("for"), self.header_of_for(&whole.form)),
        };
        let kind = keyword.to_lowercase();
        let needs_parentheses = matches!(whole.form, Form::Fixed(_) | Form::Counted { .. }) && is_like_c;
        self.text += &if needs_parentheses && self.rng.bool() {
            format!("{keyword} ({header})")
        } else {
            format!("{keyword} {header}")
        };
        let in_header = invariant.filter(|_| kind != "repeat" && self.rng.bool());
        self.invariant_in_header(in_header);
        if kind == "repeat" {
            self.text += &format!(" {}", self.word("times"));
        } else if is_like_c && (in_header.is_some() || (needs_parentheses && !self.text.ends_with(')'))) {
            // Only a brace tells where such a header ends.
            return self.braces(invariant.filter(|_| in_header.is_none()), whole, depth);
        } else if needs_parentheses {
            return self.braces(invariant, whole, depth);
        } else {
            self.opener("do");
        }
        self.body(invariant.filter(|_| in_header.is_none()), &whole.body, depth);
        if let BodyStyle::Closers(_, usual) = self.spelling.bodies {
            let closer = match kind.as_str() {
                "for" if usual == "end" => self.one_of(&[usual, usual, "endfor"]),
                "for" => self.one_of(&[usual, "endfor", "rof"]),
                "loop" => self.one_of(&[usual, "endloop"]),
                "repeat" => self.one_of(&[usual, "endrepeat"]),
                _ => self.word(usual),
            };
            self.line(depth, &closer);
        }
    }

    fn braces(&mut self, invariant: Option<&Expr>, whole: &Loop, depth: usize) {
        self.text += " {";
        if let Some(invariant) = invariant {
            self.check_on_line(&["invariant", "inv", "Inv"], invariant, depth + 1);
        }
        self.sequence(&whole.body, depth + 1);
        self.line(depth, "}");
    }

    fn invariant_in_header(&mut self, invariant: Option<&Expr>) {
        if let Some(invariant) = invariant {
            let check = self.check(&["invariant", "inv", "Inv"], invariant);
            self.blocks += 1;
            self.text += &format!(" {check}");
        }
    }

    fn test_last(&mut self, words: [&str; 2], test: &Expr, invariant: Option<&Expr>, whole: &Loop, depth: usize) {
        self.text += &self.word(words[0]);
        if self.group().is_some() && (words[0] == "do" || self.rng.bool()) {
            self.body(None, &whole.body, depth);
        } else {
            self.sequence(&whole.body, depth + 1);
        }
        if self.text.ends_with('}') && self.rng.bool() {
            self.text += " ";
        } else {
            self.line(depth, "");
        }
        let test = self.test(test);
        self.text += &format!("{} {test}", self.word(words[1]));
        self.invariant_in_header(invariant);
    }

    fn header_of_for(&mut self, form: &Form) -> String {
        let start = form.start().map(|start| self.start(start)).unwrap_or_default();
        self.blocks += usize::from(form.start().is_some()) + 1 + form.steps().len();
        match form {
            Form::Counted {
                bound,
                is_downto,
                stride,
                ..
            } => {
                let word = self.one_of(if *is_downto { &["downto"] } else { &["to", "to", "upto"] });
                let mut header = format!("{start} {word} {}", self.expression(bound));
                if let Some(stride) = stride {
                    header += &format!(" {} {}", self.one_of(&["by", "step"]), self.expression(stride));
                }
                header
            }
            Form::Clauses { test, steps, .. } => {
                let test = test.as_ref().map(|test| self.expression(test)).unwrap_or_default();
                let steps: Vec<String> = steps.iter().map(|step| self.simple(step)).collect();
                format!("({start}; {test}; {})", steps.join(", "))
            }
            _ => unreachable!("{form:?} is no `for`"),
        }
    }

    fn start(&mut self, start: &Start) -> String {
        let assignment = self.assignment(start.counter, &start.value);
        if start.is_declaration {
            format!("{} {assignment}", self.one_of(&["int", "var", "let", "nat"]))
        } else {
            assignment
        }
    }
}
