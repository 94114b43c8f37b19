//! Writes a model as text, in a random `Spelling`: a choice of how bodies end, how labels and procedures look, and so
//! on. All spellings of one model have to parse as the same program.

mod bodies;
mod expressions;
mod lines;
mod loops;
mod procedures;
mod statements;

use fastrand::Rng;

use crate::model::Model;

use base::text::{Edit, Edits, line_start};
use syntax::Kind;

#[derive(Clone, Copy, Debug, PartialEq)]
enum BodyStyle {
    Groups(&'static str, &'static str),
    /// Braces, with no `then` and no `do`.
    LikeC,
    /// What closes a branch, and what closes a loop.
    Closers(&'static str, &'static str),
    Indentation,
}

#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    bodies: BodyStyle,
    assign: &'static str,
    /// What follows a statement inside a sequence, and what follows the last.
    separators: (&'static str, &'static str),
    indent: &'static str,
    newline: &'static str,
    comment: Option<(&'static str, &'static str)>,
    /// Plain ASCII, words, the symbols of slides, or those of proof assistants.
    operators: usize,
    procedures: ProcedureStyle,
    else_ifs: ElseIfStyle,
    /// Each `let … in` has an `end`.
    closes_scopes: bool,
    /// A `:` stands for `then` and `do`, and after `else`.
    has_colons: bool,
    is_upper_case: bool,
    is_one_line: bool,
    has_brackets: bool,
    /// What stands before the whole program, and what after it.
    wrapper: Option<(&'static str, &'static str)>,
    labels: LabelStyle,
    /// Tests and lists of arguments go on over several lines.
    wraps: bool,
    /// Comments stand between any two tokens.
    has_inner_comments: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum LabelStyle {
    OnOwnLine,
    /// On their statement's line, in many widths.
    Beside,
    /// On lines of their own, and every statement starts with the number of its block.
    Numbered,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum ProcedureStyle {
    /// `proc f(val a, res r) is S end`
    Textbook,
    /// `f(val a, res r) { S }`
    Bare,
    /// `procedure f(a; r) begin S end`
    Pascal,
    /// `int f(int a) { S }`
    Typed,
    /// `fun f(a: int): int { S }`, with this word
    Keyword(&'static str),
    /// `def f(a):` or `fun f(a) =`, with this word and this sign before an indented body
    Open(&'static str, &'static str),
}

/// How a branch is written that is all of an `else`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum ElseIfStyle {
    Nested,
    /// With this word or words, and one closer for all.
    Linked(&'static str),
}

impl Spelling {
    pub fn random(rng: &mut Rng) -> Self {
        use BodyStyle::*;
        let closers = [
            Closers("fi", "od"),
            Closers("end", "end"),
            Closers("endif", "done"),
            Closers("end", "od"),
            Closers("endif", "endwh"),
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
        let has_colons = bodies == Indentation && rng.u8(..3) == 0;
        let comments = [
            ("//", ""),
            ("#", ""),
            ("--", ""),
            ("/*", " */"),
            ("(*", " *)"),
            ("{-", " -}"),
        ];
        let has_brackets = bodies != LikeC && rng.u8(..5) == 0;
        let labels = [LabelStyle::OnOwnLine, LabelStyle::Beside, LabelStyle::Numbered];
        let word = rng.choice(["fun", "func", "function", "fn", "def", "proc"]).unwrap();
        let procedures = [
            ProcedureStyle::Textbook,
            ProcedureStyle::Bare,
            ProcedureStyle::Pascal,
            ProcedureStyle::Typed,
            ProcedureStyle::Keyword(word),
            ProcedureStyle::Open(word, rng.choice([":", " ="]).unwrap()),
        ];
        // On one line, nothing shows whether a closer is that of an `else if`.
        let hides_owner_of_closer = is_one_line && matches!(bodies, Closers(..));
        let two_words = if hides_owner_of_closer { "elif" } else { "else if" };
        let links = [two_words, two_words, "elif", "elsif", "elseif"].map(ElseIfStyle::Linked);
        let wrappers = [("begin", "end"), ("module m", "end"), ("program w :: {", "}")];
        Self {
            bodies,
            assign: rng.choice([":=", ":=", "=", "=", "<-", "←", "::="]).unwrap(),
            separators: rng
                .choice(&[(";", ""), (";", ";"), ("", "")][..3 - usize::from(is_one_line)])
                .copied()
                .unwrap(),
            indent: rng.choice(["  ", "    ", "\t"]).unwrap(),
            newline: rng.choice(["\n", "\n", "\r\n", "\r"]).unwrap(),
            comment: rng
                .choice(comments)
                .filter(|(_, end)| rng.bool() && !(is_one_line && end.is_empty())),
            operators: rng.usize(..4),
            procedures: procedures[rng.usize(..5 + usize::from(bodies == Indentation))],
            else_ifs: rng
                .choice(links)
                .filter(|_| rng.u8(..4) > 0)
                .unwrap_or(ElseIfStyle::Nested),
            closes_scopes: rng.bool(),
            has_colons,
            is_upper_case: rng.u8(..8) == 0,
            is_one_line,
            has_brackets,
            wrapper: rng.choice(wrappers).filter(|_| rng.u8(..6) == 0),
            labels: labels[rng.usize(..if has_brackets || is_one_line { 2 } else { 3 })],
            // A line that starts with the `3:` of a wrapped test would look labelled.
            wraps: !is_one_line && !has_colons && rng.u8(..3) == 0,
            has_inner_comments: rng.u8(..4) == 0,
        }
    }

    pub fn write(self, model: &Model, rng: &mut Rng) -> String {
        let mut speller = Speller {
            spelling: self,
            model,
            rng,
            text: String::new(),
            blocks: 0,
            margin: 0,
        };
        let depth = usize::from(self.wrapper.is_some());
        if let Some((opener, _)) = self.wrapper {
            speller.text = speller.word(opener);
        }
        for procedure in &model.procedures {
            speller.procedure(procedure, depth);
        }
        speller.sequence(&model.body, depth);
        if let Some((_, closer)) = self.wrapper {
            speller.line(0, &speller.word(closer));
        }
        let mut text = speller.text.trim_start_matches(['\n', '\r']).to_owned() + self.newline;
        if self.procedures == ProcedureStyle::Pascal && !model.procedures.is_empty() {
            text += &format!("// while: locals = declared{}", self.newline);
        }
        if self.has_inner_comments {
            text = self.with_inner_comments(&text, rng);
        }
        // A property would hold trivially of a program that does not parse.
        if let Some(error) = syntax::parse(&text).errors.first() {
            let (before, after) = text.split_at(error.range.start().into());
            panic!(
                "{} in\n{}",
                error.message(),
                format!("{before}«»{after}").replace('\r', "\n")
            );
        }
        text
    }

    fn with_inner_comments(self, text: &str, rng: &mut Rng) -> String {
        let (open, close) = rng.choice(syntax::spellings::BLOCK_COMMENTS).unwrap();
        let mut edits = Vec::new();
        let splits_braces =
            |at: base::text::TextSize| text[..at.into()].ends_with('{') && text[at.into()..].starts_with('{');
        for token in syntax::parse(text).root().tokens() {
            let (start, comment) = (
                token.range().start(),
                format!("{open} {} {close}", "c".repeat(rng.usize(1..6))),
            );
            // In a margin of numbers, one more prefix would leave nothing to tell the depth of a line by.
            let is_in_margin = text[line_start(text, start.into())..start.into()]
                .chars()
                .all(|c| !c.is_alphabetic());
            match rng.u8(..24) {
                _ if is_in_margin && self.labels == LabelStyle::Numbered => {}
                _ if text[..start.into()].ends_with("(*") => {}
                _ if [start, token.range().end()].into_iter().any(splits_braces) => {}
                // Between spaces, the sign of `x--` would start a comment.
                _ if [start, token.range().end()]
                    .iter()
                    .any(|&at| text[at.into()..].starts_with("--")) => {}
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

struct Speller<'a> {
    spelling: Spelling,
    model: &'a Model,
    rng: &'a mut Rng,
    text: String,
    blocks: usize,
    /// How wide the number of the current statement is.
    margin: usize,
}
