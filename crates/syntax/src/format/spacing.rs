//! Decides whether the formatter puts a space between two tokens on one line. It goes by the kinds of the tokens and of
//! their parent nodes. For some pairs, such as `print (` and `print(`, the author's choice stays.

use crate::Element;
use crate::Kind::{self, *};

#[derive(Clone, Copy)]
pub(super) struct TokenInTree<'a> {
    pub element: Element<'a>,
    pub parent: Kind,
}

pub(super) fn wants_space(left: TokenInTree, right: TokenInTree) -> bool {
    let was_spaced = left.element.range().end() < right.element.range().start();
    match (left.element.kind(), right.element.kind()) {
        (OpenBrace | Begin | Then | Do | Else, Semicolon) => true,
        (_, Dot) if right.parent == Quantified => !matches!(right.element.text(), "." | "," | ":"),
        (_, Semicolon | Comma | Dot) => false,
        (_, Is | Then | Do) if right.element.text() == ":" => was_spaced,
        (_, Colon) if right.parent == Binders => was_spaced,
        (_, Colon) => !matches!(right.parent, Labelled | Check | Parenthesized | Bracketed),
        // `3x` and `1..n`
        (Number, Name | ArrayName | ProcedureName) | (_, To) | (To, _)
            if !was_spaced && is_tight_product_or_range(left, right) =>
        {
            false
        }
        (OpenBrace, _) | (_, CloseBrace) if left.parent == List || right.parent == List => false,
        (Reference, _) if left.element.text() == "&" => was_spaced,
        // Whether a comment is a specification can depend on this space.
        (Marker, _) => was_spaced,
        (OpenBrace, Level) | (Level, CloseBrace) => false,
        (Forall | Exists, _) => left.element.text().starts_with(char::is_alphabetic),
        (OpenBrace, OpenBrace) | (CloseBrace, CloseBrace) if left.parent == Assertion && right.parent == Assertion => {
            false
        }
        (Name, Increment | Decrement) | (Increment | Decrement, Name) if left.parent == right.parent => false,
        (CloseBracket | CloseParen, Increment | Decrement) => was_spaced,
        (Increment | Decrement, ArrayName | Star) => false,
        (Type, OpenBracket) => false,
        (Star, _) | (Type | Var, Star)
            if left.parent == right.parent
                && matches!(left.parent, Declaration | Parameters | Procedure | Prototype) =>
        {
            was_spaced
        }
        (Star, _) if left.parent == Declaration => was_spaced,
        // `[S] [1]` and `[S]1` stay as they are, and `]^{1}` is always tight.
        (CloseBracket, OpenBracket | LabelName) if right.parent == Tag => was_spaced,
        _ if right.parent == Tag => false,
        (OpenParen | OpenBracket, _) | (_, CloseParen | CloseBracket) => false,
        (OpenBrace, CloseBrace) => false,
        (ProcedureName | ProgramName, OpenParen) if right.parent != Group => false,
        (ArrayName, OpenBracket) | (Read, OpenParen) => false,
        (Print | Input | Assert | Assume | Return | Fail | Invariant | Requires | Ensures | Variant, OpenParen) => {
            was_spaced
        }
        (Not, _) if left.parent == Unary => left.element.text().starts_with(char::is_alphabetic),
        // `--x` has a note, which a space would take away.
        (Minus, Minus) => was_spaced || left.parent != Unary,
        _ => left.parent != Unary || !left.element.kind().is_binary_operator(),
    }
}

fn is_tight_product_or_range(left: TokenInTree, right: TokenInTree) -> bool {
    right.element.kind() != To && left.element.kind() != To || [left, right].iter().any(|it| it.element.text() == "..")
}
