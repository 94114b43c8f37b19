//! Turns text into a lossless syntax tree. This layer knows every way to write WHILE, and nothing of what it means.
//!
//! Parsing never fails: any text gives a tree that prints as that text, and a list of errors. `lexer` makes the tokens,
//! `words` tells keywords from names, `parser` groups the tokens into nodes, and `tree` builds those with rowan.
//! `best_convention` may run the parser several times, and `reparse` runs it on a few lines after an edit.
//!
//! ```text
//! while x > 0 do        the header, which ends with an opener: `do`, `then` or `{`
//!   x := x - 1          the body
//! od                    the closer; a body that has none is open, and ends with its indentation
//! ```
//!
//! A *group* is a sequence of statements in `( )`, `{ }` or `begin end`. A *note* tells the user of an [`Ambiguity`].
//!
//! This crate is a part of while-lsp, and promises no API.

mod ambiguity;
pub mod ast;
mod best_convention;
mod commented_specifications;
mod convention;
mod element;
mod error;
mod flat;
mod format;
mod formulas;
pub mod indentation;
mod kind;
mod layout;
mod lexer;
mod operands;
mod operator;
mod other_languages;
mod own_spellings;
mod parser;
mod reparse;
pub mod settings;
mod sharing;
pub mod spellings;
mod style;
#[cfg(test)]
mod tests;
mod token;
mod tree;
mod vocabulary;
mod words;

use base::limits;
use base::text::{TextRange, TextSize};
use rowan::GreenNode;

pub use ambiguity::{Ambiguity, AmbiguityKind, BodyAmbiguity};
pub use ast::Label;
pub(crate) use convention::Convention;
pub use element::Element;
pub use error::{Construct, ErrorKind, SyntaxError};
pub use flat::{Flat, Leaf};
pub use format::{Breaks, Indent, format};
pub(crate) use kind::SyntaxElement;
pub use kind::{Kind, SyntaxNode, SyntaxToken};
pub use operator::{Operator, Precedence};
pub use own_spellings::Spellings;
pub use sharing::shared_ends;
pub use spellings::{continues_word, is_word};
pub use style::{Semicolons, Style};

#[derive(Clone, Debug)]
pub struct Parse {
    pub green: GreenNode,
    pub errors: Vec<SyntaxError>,
    /// These are not reliable if there is an error.
    pub ambiguities: Vec<Ambiguity>,
    pub comments: Vec<TextRange>,
    pub convention: Convention,
    /// Some assignment is written `<-` or `←`.
    pub assigns_with_arrow: bool,
    /// A mistake leaves it open which statements belong to which body, so no warning can be trusted.
    pub structure_in_doubt: bool,
    pub spellings: Spellings,
    totals: Option<reparse::Totals>,
}

/// Parses with the built-in spellings only.
pub fn parse(text: &str) -> Parse {
    parse_with(text, &Spellings::default())
}

/// Finds the comments without parsing. They are needed first, because a comment can add spellings.
pub fn comments(text: &str, spellings: &Spellings) -> Vec<TextRange> {
    if text.len() > limits::FILE_BYTES {
        Vec::new()
    } else {
        commented_specifications::lex(text, spellings, &Default::default()).comments
    }
}

/// The ranges of the tokens. Unlike a tree, it has them also for a text that is nested too deeply or is no program.
pub fn tokens(text: &str, spellings: &Spellings) -> Vec<TextRange> {
    let tokens = commented_specifications::lex(text, spellings, &Default::default())
        .tokens
        .into_iter();
    tokens
        .filter(|it| it.kind != Kind::EndOfFile)
        .map(|it| it.range)
        .collect()
}

pub fn parse_with(text: &str, spellings: &Spellings) -> Parse {
    if text.len() > limits::FILE_BYTES {
        let problem = error::Problem::Limit(error::Limit::Bytes);
        return Parse::unreadable(text, SyntaxError::new(problem, TextRange::default(), text));
    }
    let lexed = commented_specifications::lex(text, spellings, &Default::default());
    let counts = best_convention::TokenCounts::of(&lexed);
    let mut parsed = best_convention::parse(text, &lexed, &counts);
    if let Some(error) = parsed.mistakes.limit {
        return Parse::unreadable(text, error);
    } else if parsed.mistakes.failures > 0
        && let Some(error) = other_languages::recognize(text, &lexed.tokens)
    {
        return Parse::unreadable(text, error);
    }
    parsed.mistakes.errors.sort_by_key(|error| error.range.start());
    parsed.ambiguities.sort_by_key(|ambiguity| ambiguity.cause.start());
    Parse {
        green: tree::build(text, &lexed, &parsed),
        totals: reparse::Totals::of(counts, &lexed, &parsed),
        errors: parsed.mistakes.errors,
        ambiguities: parsed.ambiguities,
        comments: lexed.comments,
        convention: parsed.convention,
        assigns_with_arrow: parsed.assigns_with_arrow,
        structure_in_doubt: parsed.mistakes.structure_in_doubt,
        spellings: spellings.clone(),
    }
}

/// Gives the same as `parse_with` under the old spellings. Unchanged statements keep their old nodes, so that later
/// stages can skip them, and of a large file only the lines around the edit are parsed.
pub fn parse_again(text: &str, old_text: &str, old: &Parse) -> Parse {
    if text.len() >= limits::REPARSE_BYTES
        && let Some(new) = reparse::around_edit(text, old_text, old)
    {
        return new;
    }
    parse_sharing_nodes(text, old)
}

fn parse_sharing_nodes(text: &str, old: &Parse) -> Parse {
    let new = parse_with(text, &old.spellings);
    Parse {
        green: sharing::shared(&old.green, &new.green),
        ..new
    }
}

/// Ignores `totals`, which only speeds up the next parse.
impl PartialEq for Parse {
    fn eq(&self, other: &Self) -> bool {
        self.green == other.green
            && self.errors == other.errors
            && self.ambiguities == other.ambiguities
            && self.comments == other.comments
            && self.convention == other.convention
            && self.assigns_with_arrow == other.assigns_with_arrow
            && self.structure_in_doubt == other.structure_in_doubt
    }
}

impl Parse {
    fn unreadable(text: &str, error: SyntaxError) -> Self {
        Self {
            green: tree::unreadable(text),
            errors: vec![error],
            ambiguities: Vec::new(),
            comments: Vec::new(),
            convention: Convention::default(),
            assigns_with_arrow: false,
            structure_in_doubt: true,
            spellings: Spellings::default(),
            totals: None,
        }
    }

    /// The tree, for walking downwards.
    pub fn root(&self) -> Element<'_> {
        Element::new(&self.green, TextSize::default())
    }

    /// The tree, for finding a place and walking upwards from it.
    pub fn tree(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }
}
