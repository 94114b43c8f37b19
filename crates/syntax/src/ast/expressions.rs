//! The typed view of expressions. `Expression::cast` tells from the kind of a node or a token which expression it is,
//! and picks its operands from its children.

use crate::{Element, Kind, Operator};

#[derive(Clone, Copy, Debug)]
pub enum Expression<'a> {
    Variable(&'a str),
    Number(&'a str),
    Boolean(bool),
    Binary(Element<'a>, Operator, Element<'a>),
    Negation(Element<'a>),
    Not(Element<'a>),
    Address(Element<'a>),
    Dereference(Element<'a>),
    Cell {
        array: Element<'a>,
        index: Element<'a>,
    },
    /// Parentheses, or the brackets of a label.
    Enclosed(Element<'a>),
    Read,
    /// The arguments are its [`expressions`].
    Call {
        name: Element<'a>,
    },
    Range(Element<'a>, Element<'a>),
    /// `*` in a test, or `?`
    Choice,
    /// `condition ? then : otherwise`
    Conditional(Element<'a>, Element<'a>, Element<'a>),
    /// `forall i. P` or `exists i. P`, for its [`bound_names`].
    Quantified {
        is_universal: bool,
        body: Element<'a>,
    },
}

impl<'a> Expression<'a> {
    #[inline]
    pub fn cast(element: Element<'a>) -> Option<Self> {
        let mut children = element.children();
        Some(match element.kind() {
            Kind::Name => Self::Variable(element.text()),
            Kind::Number => Self::Number(element.text()),
            Kind::True | Kind::False => Self::Boolean(element.kind() == Kind::True),
            Kind::Binary => Self::Binary(
                children.next()?,
                Operator::of(children.next()?.kind())?,
                children.next()?,
            ),
            Kind::Unary => match (children.next()?.kind(), children.next()?) {
                (Kind::Minus, operand) => Self::Negation(operand),
                (Kind::Not, operand) => Self::Not(operand),
                (Kind::Ampersand, operand) => Self::Address(operand),
                (_, operand) => Self::Dereference(operand),
            },
            Kind::Indexed => Self::Cell {
                array: children.next()?,
                index: children.nth(1)?,
            },
            Kind::Parenthesized | Kind::Bracketed => Self::Enclosed(
                children
                    .skip(1)
                    .find(|it| !matches!(it.kind(), Kind::LabelName | Kind::Colon))?,
            ),
            Kind::ReadExpression => Self::Read,
            Kind::CallExpression => Self::Call { name: children.next()? },
            Kind::Range => Self::Range(children.nth(1)?, children.nth(1)?),
            Kind::Choice => Self::Choice,
            Kind::Conditional => Self::Conditional(children.next()?, children.nth(1)?, children.nth(1)?),
            Kind::Quantified => Self::Quantified {
                is_universal: children.next()?.kind() == Kind::Forall,
                body: children.find(|child| child.kind().is_expression())?,
            },
            _ => return None,
        })
    }
}

pub fn expressions(element: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    element.children().filter(|child| child.kind().is_expression())
}

/// The `i` and `j` of `forall i, j. P`
pub fn bound_names(quantified: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    names_in(quantified, Kind::Binders)
}

pub(super) fn names_in(parent: Element<'_>, list: Kind) -> impl Iterator<Item = Element<'_>> {
    let children = parent.child(list).into_iter().flat_map(Element::children);
    children.filter(|child| child.kind() == Kind::Name)
}

/// What a string literal says, without its quotes and escapes.
pub fn string_value(literal: &str) -> String {
    let mut characters = literal.chars();
    characters.next();
    characters.next_back();
    let mut value = String::new();
    while let Some(character) = characters.next() {
        let escaped = if character == '\\' { characters.next() } else { None };
        value.push(match escaped {
            Some('n') => '\n',
            Some('t') => '\t',
            other => other.unwrap_or(character),
        });
    }
    value
}
