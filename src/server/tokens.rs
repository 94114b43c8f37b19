//! Semantic tokens as LSP has them: five numbers each, and only those that have changed if the client has the others.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::lsp;
use super::positions::Positions;

use base::text::{LineCursor, Position};
use ide::annotations::semantic_tokens::{Class, Token};
use ide::navigation::Role;

pub(super) const TYPES: [&str; 10] = [
    "keyword",
    "operator",
    "comment",
    "number",
    "string",
    "type",
    "variable",
    "parameter",
    "function",
    "label",
];
/// Globals are both `global` and the standard `static`, which more themes know.
pub(super) const MODIFIERS: [&str; 4] = ["declaration", "modification", "static", "global"];
const NUMBERS_PER_TOKEN: usize = 5;

/// The position of a class in `TYPES`.
fn type_of(class: Class) -> u32 {
    match class {
        Class::Keyword => 0,
        Class::Operator => 1,
        Class::Comment => 2,
        Class::Number => 3,
        Class::Text => 4,
        Class::Type => 5,
        Class::Global | Class::Local => 6,
        Class::Parameter => 7,
        Class::Procedure => 8,
        Class::Label => 9,
    }
}

/// One bit for each of the `MODIFIERS`.
fn modifiers_of(token: Token) -> u32 {
    let of_role = match token.role {
        Some(Role::Definition) => 0b0001,
        Some(Role::Write) => 0b0010,
        _ => 0,
    };
    if token.class == Class::Global {
        of_role | 0b1100
    } else {
        of_role
    }
}

/// The tokens are in text order.
pub(super) fn encode(positions: Positions, tokens: &[Token]) -> lsp::SemanticTokens {
    let mut cursor = LineCursor::new(positions.lines, positions.text, positions.unit);
    let (mut data, mut previous) = (Vec::with_capacity(tokens.len()), Position { line: 0, column: 0 });
    for &token in tokens {
        let (start, end) = (
            cursor.advance_to(token.range.start()),
            cursor.advance_to(token.range.end()),
        );
        let origin = if start.line == previous.line {
            previous.column
        } else {
            0
        };
        data.push(lsp::SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.column - origin,
            length: end.column.saturating_sub(start.column),
            token_type: type_of(token.class),
            token_modifiers_bitset: modifiers_of(token),
        });
        previous = start;
    }
    lsp::SemanticTokens { result_id: None, data }
}

/// The tokens of a document that were sent last.
#[derive(Clone, Default)]
pub(super) struct SentTokens(Arc<Mutex<LastTokens>>);

#[derive(Default)]
struct LastTokens {
    id: Option<String>,
    data: Vec<lsp::SemanticToken>,
}

impl SentTokens {
    /// Remembers the tokens under a new id. If the client `has` the last ones, it gets only the difference.
    pub fn update(&self, data: Vec<lsp::SemanticToken>, has: Option<&str>) -> lsp::SemanticTokensDeltaResponse {
        // Counted for all documents, so that no id comes back when a file is opened again.
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let result_id = Some(NEXT_ID.fetch_add(1, Ordering::Relaxed).to_string());
        let mut sent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let answer = if has.is_some() && has == sent.id.as_deref() {
            lsp::SemanticTokensDelta::new(result_id.clone(), Vec::from_iter(difference(&sent.data, &data))).into()
        } else {
            lsp::SemanticTokens {
                result_id: result_id.clone(),
                data: data.clone(),
            }
            .into()
        };
        *sent = LastTokens { id: result_id, data };
        answer
    }
}

fn difference(old: &[lsp::SemanticToken], new: &[lsp::SemanticToken]) -> Option<lsp::SemanticTokensEdit> {
    let is_same = |(old, new): &(&lsp::SemanticToken, &lsp::SemanticToken)| old == new;
    let start = old.iter().zip(new).take_while(is_same).count();
    let (old, new) = (&old[start..], &new[start..]);
    let end = old.iter().rev().zip(new.iter().rev()).take_while(is_same).count();
    let (old, new) = (&old[..old.len() - end], &new[..new.len() - end]);
    let numbers = |it: &lsp::SemanticToken| {
        [
            it.delta_line,
            it.delta_start,
            it.length,
            it.token_type,
            it.token_modifiers_bitset,
        ]
    };
    (old.len() + new.len() > 0).then(|| lsp::SemanticTokensEdit {
        start: (start * NUMBERS_PER_TOKEN) as u32,
        delete_count: (old.len() * NUMBERS_PER_TOKEN) as u32,
        data: Some(new.iter().flat_map(numbers).collect()),
    })
}
