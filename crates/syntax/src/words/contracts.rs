//! Decides whether a word such as `post` is a keyword or a label, where a colon follows it.
//!
//! ```text
//! post: x > 0        post: x = 2          a contract, unless the file has a `goto post`
//! post: x := 2       post: tidy()         a label
//! ```

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::wants_operand;
use crate::Kind::*;
use crate::formulas::{self, Reading};
use crate::kind::SPECIFICATION_WORDS;
use crate::operands::end_in_binders;
use crate::token::Token;

/// Gives each such keyword its kind. Tells whether that has needed more of the file than the tokens beside it.
pub(crate) fn resolve_contracts(text: &str, tokens: &mut [Token]) -> bool {
    let jump_targets = LazyCell::new(|| jump_targets(text, tokens));
    let functions = LazyCell::new(|| formulas::defined_functions(text, tokens));
    let mut keywords = Vec::new();
    let mut has_looked_far = false;
    for (index, &word) in tokens.iter().enumerate() {
        if !SPECIFICATION_WORDS.contains(word.word) || !is_before_colon(tokens, index) {
            continue;
        }
        let rest = &tokens[index + 2..];
        let reading = formulas::braces(rest).map_or_else(|| formulas::reading(rest), |braces| braces.reading);
        let is_on_line = rest[0].line == word.line;
        let may_be_formula = match reading {
            Reading::Statement => continue,
            Reading::Formula => true,
            Reading::Equation => is_on_line && word.word != Variant,
            Reading::Call(name) => is_on_line && functions.contains(&text[rest[name].range]),
        };
        has_looked_far = true;
        if may_be_formula && !jump_targets.contains(&text[word.range]) {
            keywords.push(index);
        }
    }
    for index in keywords {
        tokens[index].kind = tokens[index].word;
    }
    has_looked_far
}

/// The words of `if post: S` and `forall pre: P` are variables.
fn is_before_colon(tokens: &[Token], index: usize) -> bool {
    let (word, next) = (tokens[index], tokens[index + 1]);
    let is_variable = || wants_operand(tokens, index) || end_in_binders(&tokens[..=index]);
    let starts_line = tokens[..index].last().is_none_or(|it| it.line != word.line);
    word.kind == Name && next.kind == Colon && next.line == word.line && (starts_line || !is_variable())
}

fn jump_targets<'a>(text: &'a str, tokens: &[Token]) -> FxHashSet<&'a str> {
    let jumps = tokens.windows(2).filter(|pair| pair[0].kind == Goto);
    jumps.map(|pair| &text[pair[1].range]).collect()
}
