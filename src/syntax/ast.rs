//! The typed view of the tree. Spellings end here: each construct has one shape, however it was written.

use std::fmt;

use smol_str::SmolStr;

use super::{Element, Kind, Operator, spellings};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Statement<'a> {
    /// `operator` is the `+` of `+=`.
    Assignment {
        target: Element<'a>,
        operator: Option<Operator>,
        value: Element<'a>,
    },
    Skip,
    Branch {
        test: Element<'a>,
        then: Element<'a>,
        otherwise: Option<Element<'a>>,
    },
    Loop {
        test: Element<'a>,
        body: Element<'a>,
    },
    /// A group, a body, the file or the `program` wrapper: its children are statements.
    Sequence,
    /// A label before or around a statement, which may be empty.
    Labelled(Option<Element<'a>>),
    Goto(Element<'a>),
    Break,
    Continue,
    Return,
    /// The targets are its [`expressions`].
    Input,
    Output,
    Assert(Element<'a>),
    Assume(Element<'a>),
    /// The arguments are its [`expressions`].
    Call {
        name: Element<'a>,
    },
    Declaration,
    Procedure,
    Unreadable,
    Gap,
}

impl<'a> Statement<'a> {
    /// `None` for what is no statement, such as a `;`.
    #[inline]
    pub fn cast(element: Element<'a>) -> Option<Self> {
        let mut children = element.children();
        let is_test = |child: &Element| child.kind().is_expression() || child.kind() == Kind::Unreadable;
        let is_body = |child: &Element| child.kind() == Kind::Body;
        Some(match element.kind() {
            Kind::Assignment => {
                let target = children.next()?;
                let operator = children.next()?;
                let value = children.next()?;
                let operator = match operator.kind() {
                    Kind::PlusBecomes => Some(Operator::Add),
                    Kind::MinusBecomes => Some(Operator::Subtract),
                    Kind::TimesBecomes => Some(Operator::Multiply),
                    _ => None,
                };
                Self::Assignment {
                    target,
                    operator,
                    value,
                }
            }
            Kind::SkipStatement => Self::Skip,
            Kind::Branch => Self::Branch {
                test: children.find(is_test)?,
                then: children.find(is_body)?,
                otherwise: children.find(is_body),
            },
            Kind::Loop => Self::Loop {
                test: children.find(is_test)?,
                body: children.find(is_body)?,
            },
            Kind::File | Kind::Body | Kind::Group | Kind::Wrapper => Self::Sequence,
            Kind::Labelled | Kind::Bracketed => Self::Labelled(children.find(|&child| Self::cast(child).is_some())),
            Kind::Jump => match children.next()?.kind() {
                Kind::Goto => Self::Goto(children.next()?),
                Kind::Break => Self::Break,
                Kind::Continue => Self::Continue,
                _ => Self::Return,
            },
            Kind::InputStatement => Self::Input,
            Kind::OutputStatement => Self::Output,
            Kind::Check if children.next()?.kind() == Kind::Assert => Self::Assert(children.next()?),
            Kind::Check => Self::Assume(children.next()?),
            Kind::CallStatement => Self::Call {
                name: element.child(Kind::ProcedureName)?,
            },
            Kind::Declaration => Self::Declaration,
            Kind::Procedure => Self::Procedure,
            Kind::Unreadable => Self::Unreadable,
            Kind::Gap => Self::Gap,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Expression<'a> {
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
    Choice,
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
            Kind::Parenthesized | Kind::Bracketed => Self::Enclosed(children.nth(1)?),
            Kind::ReadExpression => Self::Read,
            Kind::Choice => Self::Choice,
            _ => return None,
        })
    }
}

pub(crate) fn expressions(element: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    element.children().filter(|child| child.kind().is_expression())
}

/// One name of a declaration.
#[derive(Clone, Copy)]
pub(crate) struct Declarator<'a> {
    pub element: Element<'a>,
    /// A `Name` or an `ArrayName`.
    pub name: Element<'a>,
    pub value: Option<Element<'a>>,
}

pub(crate) fn declarators(declaration: Element<'_>) -> impl Iterator<Item = Declarator<'_>> {
    declaration
        .children()
        .filter(|child| child.kind() == Kind::Declarator)
        .filter_map(|element| {
            let first = element.children().next()?;
            let value = element
                .children()
                .skip_while(|child| !child.kind().is_assignment_operator())
                .nth(1);
            Some(Declarator {
                element,
                name: first.child(Kind::ArrayName).unwrap_or(first),
                value,
            })
        })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Passing {
    /// Copied in.
    Value,
    /// Copied out.
    Result,
}

pub(crate) fn parameters(procedure: Element<'_>) -> impl Iterator<Item = (Element<'_>, Passing)> {
    let mut passing = Passing::Value;
    procedure
        .child(Kind::Parameters)
        .into_iter()
        .flat_map(Element::children)
        .filter_map(move |child| {
            match child.kind() {
                Kind::Val => passing = Passing::Value,
                Kind::Res | Kind::Semicolon => passing = Passing::Result,
                _ => {}
            }
            (child.kind() == Kind::Name).then_some((child, passing))
        })
}

/// The procedures of a file. They stand at its top level, or in groups and wrappers there.
pub(crate) fn procedures<'a>(element: Element<'a>, found: &mut Vec<Element<'a>>) {
    for child in element.children() {
        match child.kind() {
            Kind::Procedure => found.push(child),
            Kind::Body | Kind::Group | Kind::Wrapper => procedures(child, found),
            _ => {}
        }
    }
}

/// The body that a procedure's own statements stand in, inside its braces if it has any. For a file, the file.
pub(crate) fn outermost_body(unit: Element<'_>) -> Element<'_> {
    let Some(body) = unit.child(Kind::Body) else {
        return unit;
    };
    let mut statements = body.children().filter(|child| child.kind() != Kind::Semicolon);
    match (statements.next(), statements.next()) {
        (Some(only), None) if only.kind() == Kind::Group => only.child(Kind::Body).unwrap_or(body),
        _ => body,
    }
}

/// The labels that are written on an element itself, the block's own first.
pub(crate) fn labels(element: Element<'_>) -> Vec<Element<'_>> {
    let tagged = element
        .children()
        .filter(|child| child.kind() == Kind::Tag)
        .flat_map(Element::children);
    let mut labels: Vec<_> = element
        .children()
        .chain(tagged)
        .filter(|it| it.kind() == Kind::LabelName)
        .collect();
    labels.sort_by_key(|label| {
        label
            .text()
            .starts_with(|c| c == '_' || spellings::SUBSCRIPTS.contains(&c))
    });
    labels
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    Number(u32),
    Name(SmolStr),
}

impl Label {
    pub fn new(text: &str) -> Self {
        let digits = text.strip_prefix('_').filter(|rest| !rest.is_empty()).unwrap_or(text);
        let number = digits.chars().try_fold(0_u32, |number, c| {
            number.checked_mul(10)?.checked_add(spellings::digit(c)?)
        });
        number.map_or_else(|| Self::Name(text.into()), Self::Number)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Name(name) => name.fmt(formatter),
        }
    }
}

/// What a string literal says, without its quotes and escapes.
pub(crate) fn string_value(literal: &str) -> String {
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
