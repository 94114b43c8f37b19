//! Tells from the neighbours and the indentation of an unknown word what it could mean.
//!
//! ```text
//! mientras x > 0 hacer        a header starts with one word, and ends with another
//!   escribir x                a word with an operand is a statement
//! fin                         a word alone, less indented than the line above, closes a body
//! ```

use syntax::Kind::{self, *};

use super::lines::{Line, Piece};

/// Not a spelling, but one more thing that a word with arguments can be.
pub(super) const EXTERNAL: &str = "external";

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Role {
    Assignment,
    Connective,
    Comparison,
    Arithmetic,
    Bound,
    Negation,
    Header,
    Counting,
    Then,
    Do,
    LastTest,
    Statement,
    Call,
    Function,
    Else,
    Closer,
    Opener,
    Alone,
}

impl Role {
    pub fn meanings(self) -> &'static [&'static str] {
        match self {
            Self::Assignment => &[":="],
            Self::Connective => &["and", "or"],
            Self::Comparison => &["!=", "==", "<", "<=", ">", ">="],
            Self::Arithmetic => &["+", "-", "*", "/", "%"],
            Self::Bound => &["to", "downto", "by"],
            Self::Negation => &["not"],
            Self::Header => &["while", "if", "elif", "until", "proc"],
            Self::Counting => &["for", "var", "else"],
            Self::Then => &["then", "do", "begin", "times"],
            Self::Do => &["do", "then", "begin", "times"],
            Self::LastTest => &["until", "print", "read", "var"],
            Self::Statement => &["print", "read", "var", "until", "while", "if", "proc"],
            Self::Call => &["print", "read", EXTERNAL, "while", "if", "until"],
            Self::Function => &[EXTERNAL],
            Self::Else => &["else", "end", "begin"],
            Self::Closer => &["end", "else", "skip"],
            Self::Opener => &["repeat", "begin", "else", "do", "then", "skip"],
            Self::Alone => &["skip", "end", "else", "begin", "repeat"],
        }
    }
}

fn compares(piece: &Piece) -> bool {
    matches!(
        piece.kind,
        Equals | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual
    ) || is_unknown_sign(piece)
}

fn is_unknown_sign(piece: &Piece) -> bool {
    piece.kind == Unknown && !piece.text.starts_with(char::is_alphabetic)
}

/// `x :=`
fn starts_assignment(pieces: &[Piece]) -> bool {
    matches!(pieces, [name, sign, ..] if name.kind == Name && matches!(sign.kind, Becomes | Arrow))
}

fn ends_header(pieces: &[Piece]) -> bool {
    let is_last_word = |it: &Piece| it.kind == Colon || (it.kind == Unknown && !is_unknown_sign(it));
    pieces.iter().any(|it| matches!(it.kind, Then | Do | OpenBrace)) || pieces.last().is_some_and(is_last_word)
}

/// The role of one piece of a line.
pub(super) fn of(lines: &[Line], number: usize, index: usize) -> Role {
    let Line { pieces, indent } = &lines[number];
    let statement_start = pieces[..index]
        .iter()
        .rposition(|it| it.kind == Semicolon)
        .map_or(0, |it| it + 1);
    let (before, after) = (&pieces[statement_start..index], &pieces[index + 1..]);
    let after = &after[..after.iter().position(|it| it.kind == Semicolon).unwrap_or(after.len())];
    let kind_of = |piece: Option<&Piece>| piece.map_or(Kind::Semicolon, |it| it.kind);
    let follows_operand = matches!(
        kind_of(before.last()),
        Name | Number | True | False | CloseParen | CloseBracket
    );
    let starts_operand = |pieces: &[Piece]| {
        matches!(
            kind_of(pieces.first()),
            Name | Number | True | False | OpenParen | Minus | Not
        )
    };
    // The next word may be an unknown `not`.
    let has_operand = (starts_operand(after)
        || (kind_of(after.first()) == Unknown && starts_operand(&after[1..]) && ends_header(after)))
        && !starts_assignment(after);
    let is_in_header = matches!(kind_of(before.first()), If | ElseIf | While | For | Until | Unknown);
    let is_outdented = number > 0 && lines[number - 1].indent > *indent;
    let has_body = lines.get(number + 1).is_some_and(|it| it.indent > *indent);
    let is_called = after
        .first()
        .is_some_and(|it| it.kind == OpenParen && it.range.start() == pieces[index].range.end());
    match before {
        [_] | [_, Piece { kind: OpenBracket, .. }, .., Piece { kind: CloseBracket, .. }]
            if follows_operand && before[0].kind == Name =>
        {
            Role::Assignment
        }
        _ if follows_operand && has_operand => between_operands(before, after, is_in_header),
        _ if follows_operand && is_in_header => {
            if matches!(before[0].kind, If | ElseIf) {
                Role::Then
            } else {
                Role::Do
            }
        }
        _ if follows_operand => {
            if after.is_empty() {
                Role::Closer
            } else {
                Role::Else
            }
        }
        [.., last] if is_called && (last.kind.is_assignment_operator() || last.kind.is_binary_operator()) => {
            Role::Function
        }
        [.., last]
            if has_operand
                && (matches!(last.kind, If | While | Until | And | Or | OpenParen)
                    || (last.kind == Unknown && ends_header(after))) =>
        {
            Role::Negation
        }
        _ if has_operand && (ends_header(after) || has_body) => Role::Header,
        _ if has_operand && is_outdented && after.iter().any(compares) => Role::LastTest,
        _ if has_operand => {
            if is_called {
                Role::Call
            } else {
                Role::Statement
            }
        }
        _ if starts_assignment(after) && ends_header(after) && has_body => Role::Counting,
        _ if is_outdented && (has_body || !after.is_empty()) => Role::Else,
        _ if is_outdented => Role::Closer,
        _ if has_body || !after.is_empty() => Role::Opener,
        _ => Role::Alone,
    }
}

fn between_operands(before: &[Piece], after: &[Piece], is_in_header: bool) -> Role {
    let in_condition = |it: &&Piece| !matches!(it.kind, And | Or | Then | Do);
    let (left, right) = (
        before.iter().rev().take_while(in_condition).any(compares),
        after.iter().take_while(in_condition).any(compares),
    );
    let assigns =
        before.iter().any(|it| matches!(it.kind, Becomes | Arrow)) || before.first().is_some_and(|it| it.kind == Name);
    match (is_in_header, assigns) {
        (true, true) => Role::Bound,
        (true, false) if left && right => Role::Connective,
        (true, false) if !left && !right && (ends_header(after) || before[0].kind != Unknown) => Role::Comparison,
        _ => Role::Arithmetic,
    }
}
