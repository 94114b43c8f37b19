//! The parameters of the procedure whose call is being typed, and which of them the cursor is at. It goes back from the
//! cursor to the `(` that is still open, and counts the commas on the way.

use std::ops::Range;

use crate::cursor::token_at;
use crate::db::Document;
use crate::report::summary::signature;

use base::text::{TextSize, offset};
use syntax::Kind;

#[derive(Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    pub text: String,
    /// Where each parameter is in the text.
    pub parameters: Vec<Range<usize>>,
    pub active: usize,
}

/// Goes back through the tokens, because a call that is being typed has no reliable tree.
pub fn signature_help(document: &Document, at: TextSize) -> Option<SignatureHelp> {
    let tree = document.parse().tree();
    let before = |at: TextSize| token_at(&tree, at.checked_sub(offset(1))?);
    let tokens = std::iter::successors(before(at), |token| before(token.text_range().start()));
    let mut tokens = tokens.filter(|token| !token.kind().is_trivia()).take(500).peekable();
    let (mut depth, mut active) = (0_u32, 0_usize);
    while let Some(token) = tokens.next() {
        match token.kind() {
            Kind::CloseParen | Kind::CloseBracket => depth += 1,
            Kind::OpenParen | Kind::OpenBracket if depth > 0 => depth -= 1,
            Kind::Comma | Kind::Semicolon if depth == 0 => {
                active += usize::from(tokens.peek().is_some_and(|before| before.kind() != Kind::OpenParen));
            }
            Kind::OpenParen if tokens.peek()?.kind() == Kind::ProcedureName => {
                let name = tokens
                    .next()
                    .filter(|name| name.parent().is_some_and(|it| it.kind() != Kind::Procedure))?;
                let (text, parameters) = signature(document, document.procedure_named(name.text())?);
                let active = active.min(parameters.len().saturating_sub(1));
                return Some(SignatureHelp {
                    text,
                    parameters,
                    active,
                });
            }
            Kind::OpenParen | Kind::OpenBracket => active = 0,
            kind if kind.is_closer()
                || matches!(
                    kind,
                    Kind::Becomes | Kind::Arrow | Kind::Then | Kind::Do | Kind::OpenBrace
                ) =>
            {
                break;
            }
            _ => {}
        }
    }
    None
}
