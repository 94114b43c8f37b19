//! Lexes a text with the specifications in its comments, which some tools keep there so that others pass over them.
//!
//! ```text
//! #pre n >= 0        //@ decreases n - i        specifications
//! # post the result to the board                a comment, since it does not parse
//! #post processing                              a comment, since the program has no `processing`
//! ```
//!
//! The text is lexed once to find the comments, and each that starts with such a keyword is parsed on its own. If any
//! is a specification, the text is lexed again, with the *marker* that starts such a comment as a token.

use std::cell::LazyCell;

use base::text::{TextRange, TextSize, indentation, line_start, offset};
use rustc_hash::FxHashSet;

use crate::Kind::{self, *};
use crate::kind::{COMPARISONS, QUANTIFIERS};
use crate::lexer::{self, Lexed};
use crate::operands::{Due, due_after};
use crate::vocabulary::Vocabulary;
use crate::{Convention, Spellings, parser};

/// Lexes all or part of a file that has the vocabulary `of_file`.
pub(crate) fn lex(text: &str, spellings: &Spellings, of_file: &Vocabulary) -> Lexed {
    let plain = lexer::lex_part(text, spellings, of_file, &[]);
    let names = LazyCell::new(|| names_of(text, &plain));
    let mut markers = Vec::new();
    let mut broken = Vec::new();
    let mut has_candidate = false;
    for &comment in &plain.comments {
        let Some(marker_length) = marker_length(&text[comment], spellings) else {
            continue;
        };
        has_candidate = true;
        let Some(candidate) = Candidate::of(&text[comment], marker_length, spellings, &plain.vocabulary) else {
            if is_tight(&text[comment]) && text[comment].contains(['<', '=', '>', '≤', '≥', '≠']) {
                broken.push(comment);
            }
            continue;
        };
        let start = usize::from(comment.start());
        let stands_alone = line_start(text, start) + indentation(text, start).len() == start;
        let before = &plain.tokens[..plain
            .tokens
            .partition_point(|token| token.range.start() < comment.start())];
        let is_in_expression = due_after(before) == Due::Operand && before.last().is_some_and(|it| it.kind != Print);
        if !is_in_expression && candidate.is_specification(&names, stands_alone, !markers.is_empty()) {
            markers.push(TextRange::at(comment.start(), marker_length));
        }
    }
    let mut lexed = if markers.is_empty() {
        plain
    } else {
        lexer::lex_part(text, spellings, of_file, &markers)
    };
    lexed.has_distant_words |= has_candidate;
    lexed.broken_specifications = broken;
    lexed
}

/// The length of the marker, if a keyword such as `pre` follows it.
fn marker_length(comment: &str, spellings: &Spellings) -> Option<TextSize> {
    let sign = ["#", "//@"].into_iter().find(|sign| comment.starts_with(sign))?;
    lexer::marker_length(comment, sign, spellings).map(offset)
}

/// Whether a comment starts like `#pre` or `//@ pre`, and not like `# pre`, as prose does.
fn is_tight(comment: &str) -> bool {
    !comment.starts_with("# ") && !comment.starts_with("#\t")
}

fn names_of<'a>(text: &'a str, lexed: &Lexed) -> FxHashSet<&'a str> {
    let names = lexed.tokens.iter().filter(|token| token.kind == Name);
    names.map(|token| &text[token.range]).collect()
}

/// A comment that parses as specifications.
struct Candidate<'a> {
    is_tight: bool,
    /// Those of its tokens, with the marker and the keyword.
    kinds: Vec<Kind>,
    names: Vec<&'a str>,
}

impl<'a> Candidate<'a> {
    fn of(comment: &'a str, marker_length: TextSize, spellings: &Spellings, of_file: &Vocabulary) -> Option<Self> {
        let marker = TextRange::up_to(marker_length);
        let lexed = lexer::lex_part(comment, spellings, of_file, &[marker]);
        let parsed = parser::parse(comment, &lexed, Convention::default());
        if parsed.mistakes.failures > 0 || !parsed.children_of_last().all(|node| node.kind == Check) {
            return None;
        }
        let (keyword, next) = (lexed.tokens[1], lexed.tokens[2]);
        // `#pre-order` would be `pre` and `-order`.
        if next.kind == Minus && keyword.touches(next) {
            return None;
        }
        let mut names = Vec::new();
        for (token, kind) in lexed.tokens.iter().zip(&parsed.kinds) {
            if matches!(kind, Name | ArrayName | ProcedureName) {
                names.push(&comment[token.range]);
            }
        }
        Some(Self {
            is_tight: is_tight(comment),
            kinds: parsed.kinds,
            names,
        })
    }

    /// Short prose parses too, as `# variant 2` and `# requires x and y` do. It has no comparison, though.
    fn is_specification(&self, names_of_program: &FxHashSet<&str>, stands_alone: bool, follows_another: bool) -> bool {
        let has = |kind| self.kinds.contains(&kind);
        let is_logical =
            |&kind: &Kind| COMPARISONS.contains(kind) || QUANTIFIERS.contains(kind) || matches!(kind, True | False);
        let is_about_program = !self.names.is_empty() && self.names.iter().all(|it| names_of_program.contains(it));
        // A lone `# decreases x` may only say what the next line does.
        let is_variant = has(Variant) && stands_alone && (follows_another || self.kinds.len() > 3);
        self.kinds.iter().any(is_logical) || (is_about_program && (self.is_tight || is_variant || has(ProcedureName)))
    }
}
