//! The typed view of the tree. Spellings end here: each construct has one shape, however it was written.

use std::fmt;

use smol_str::SmolStr;

use crate::{Element, Kind, Operator, spellings};

#[derive(Clone, Copy, Debug)]
pub enum Statement<'a> {
    /// `operator` is the `+` of `+=`.
    Assignment {
        target: Element<'a>,
        operator: Option<Operator>,
        value: Element<'a>,
    },
    /// `A := [1, 2, 3]`. The values are the [`expressions`] of the list.
    ListAssignment {
        array: Element<'a>,
        list: Element<'a>,
    },
    /// `x++` or `x--`
    Step {
        target: Element<'a>,
        operator: Operator,
    },
    /// The targets are the `Name`s among its children.
    Unpacking {
        call: Element<'a>,
    },
    /// `x, y := y, x`, which has as many [`assigned_values`] as [`assigned_targets`].
    Simultaneous,
    Skip,
    Branch {
        test: Element<'a>,
        then: Element<'a>,
        otherwise: Option<Element<'a>>,
    },
    /// Its invariants and variants are the `Check`s and `Assertion`s among its children.
    Loop {
        form: LoopForm<'a>,
        body: Element<'a>,
    },
    Scope {
        declaration: Element<'a>,
        body: Element<'a>,
    },
    /// A group, a body, the file or the `program` wrapper: its children are statements.
    Sequence,
    /// A label before or around a statement, which may be empty.
    Labelled(Option<Element<'a>>),
    Goto(Element<'a>),
    Break,
    Continue,
    /// Also the body of `fun f(n) = e`, which has no keyword.
    Return(Option<Element<'a>>),
    Halt,
    /// Its children say why.
    Fail,
    /// The targets are its [`expressions`].
    Input,
    Output,
    PrintState,
    /// `keyword` is `Assert`, `Assume`, `Requires`, `Ensures`, `Invariant` or `Variant`. The condition of a variant is a
    /// number.
    Check {
        keyword: Kind,
        condition: Element<'a>,
    },
    /// The `P` of `{ P }` or `{{ P }}`.
    Assertion(Element<'a>),
    /// The arguments are its [`expressions`].
    Call {
        name: Element<'a>,
    },
    Declaration,
    Procedure,
    Unreadable,
    Gap,
}

/// What decides whether a loop goes on. `start` and `step` are `Clause`s.
#[derive(Clone, Copy, Debug)]
pub enum LoopForm<'a> {
    While(Element<'a>),
    /// `for i := a to b by k`, with the nodes `Bound` and `Stride`.
    Counted {
        start: Element<'a>,
        bound: Element<'a>,
        stride: Option<Element<'a>>,
    },
    /// `for (S; b; S)`
    Clauses {
        start: Element<'a>,
        test: Option<Element<'a>>,
        step: Element<'a>,
    },
    /// `loop e`
    Fixed(Element<'a>),
    /// `do S while b` goes on if its test holds, and `repeat S until b` if it does not.
    TestLast {
        test: Element<'a>,
        goes_on_if: bool,
    },
}

impl<'a> LoopForm<'a> {
    /// The test, or the number of rounds.
    pub fn test(self) -> Option<Element<'a>> {
        match self {
            Self::While(test) | Self::Fixed(test) | Self::TestLast { test, .. } => Some(test),
            Self::Clauses { test, .. } => test,
            Self::Counted { .. } => None,
        }
    }

    fn of(element: Element<'a>) -> Option<Self> {
        let mut children = element.children();
        let (keyword, second) = (children.next()?, children.clone().next()?);
        let test = element
            .children()
            .find(|child| child.kind().is_expression() || child.kind() == Kind::Unreadable);
        let mut clauses = children.filter(|child| child.kind() == Kind::Clause);
        Some(match keyword.kind() {
            Kind::Do | Kind::Repeat if second.kind() == Kind::Body => Self::TestLast {
                test: test?,
                goes_on_if: element.child(Kind::While).is_some(),
            },
            Kind::For if let Some(start) = clauses.next() => match element.child(Kind::Bound) {
                Some(bound) => Self::Counted {
                    start,
                    bound,
                    stride: element.child(Kind::Stride),
                },
                None => Self::Clauses {
                    start,
                    test: expressions(element).next(),
                    step: clauses.next()?,
                },
            },
            Kind::For | Kind::Repeat | Kind::LoopWord if second.kind().is_expression() => Self::Fixed(second),
            _ => Self::While(test?),
        })
    }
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
                if value.kind() == Kind::List {
                    return Some(Self::ListAssignment {
                        array: target,
                        list: value,
                    });
                }
                let operator = match operator.kind() {
                    Kind::PlusBecomes => Some(Operator::Add),
                    Kind::MinusBecomes => Some(Operator::Subtract),
                    Kind::TimesBecomes => Some(Operator::Multiply),
                    Kind::DivideBecomes => Some(Operator::Divide),
                    Kind::RemainderBecomes => Some(Operator::Remainder),
                    _ => None,
                };
                Self::Assignment {
                    target,
                    operator,
                    value,
                }
            }
            Kind::Step => Self::Step {
                target: expressions(element).next()?,
                operator: if element.child(Kind::Increment).is_some() {
                    Operator::Add
                } else {
                    Operator::Subtract
                },
            },
            Kind::Unpacking => Self::Unpacking { call: children.last()? },
            Kind::Simultaneous => Self::Simultaneous,
            Kind::Definition => Self::Return(Some(children.next()?)),
            Kind::Assertion => Self::Assertion(expressions(element).next()?),
            Kind::Scope => Self::Scope {
                declaration: children.next()?,
                body: children.find(is_body)?,
            },
            Kind::Stop if children.next()?.kind() == Kind::Halt => Self::Halt,
            Kind::Stop => Self::Fail,
            Kind::SkipStatement => Self::Skip,
            Kind::Branch => Self::Branch {
                test: children.find(is_test)?,
                then: children.find(is_body)?,
                otherwise: children.find(is_body),
            },
            Kind::Loop => Self::Loop {
                form: LoopForm::of(element)?,
                body: children.find(is_body)?,
            },
            Kind::File | Kind::Body | Kind::Group | Kind::Wrapper | Kind::Clause => Self::Sequence,
            Kind::Labelled | Kind::Bracketed => Self::Labelled(children.find(|&child| Self::cast(child).is_some())),
            Kind::Jump => match children.next()?.kind() {
                Kind::Goto => Self::Goto(children.next()?),
                Kind::Break => Self::Break,
                Kind::Continue => Self::Continue,
                _ => Self::Return(children.next()),
            },
            Kind::InputStatement => Self::Input,
            Kind::OutputStatement
                if children.clone().nth(1).is_none() && !spellings::prints_by_rule(children.next()?.text()) =>
            {
                Self::PrintState
            }
            Kind::OutputStatement => Self::Output,
            Kind::Check => Self::Check {
                keyword: children.find(|child| child.kind() != Kind::Marker)?.kind(),
                condition: children.find(|child| child.kind().is_expression())?,
            },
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

/// The `p` and `q` of `program turn(p q) … end`
pub fn program_inputs(wrapper: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    names_in(wrapper, Kind::Parameters)
}

fn names_in(parent: Element<'_>, list: Kind) -> impl Iterator<Item = Element<'_>> {
    let children = parent.child(list).into_iter().flat_map(Element::children);
    children.filter(|child| child.kind() == Kind::Name)
}

/// The `x` and `A[i]` of `x, A[i] := 1, 2`
pub fn assigned_targets(simultaneous: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    simultaneous
        .children()
        .take_while(|child| !child.kind().is_assignment_operator())
        .filter(|child| child.kind().is_expression())
}

/// The `1` and `2` of `x, A[i] := 1, 2`
pub fn assigned_values(simultaneous: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    simultaneous
        .children()
        .skip_while(|child| !child.kind().is_assignment_operator())
        .filter(|child| child.kind().is_expression())
}

/// The `e` of `fun f(n) = e`
pub fn defining_expression(procedure: Element<'_>) -> Option<Element<'_>> {
    procedure.child(Kind::Body)?.child(Kind::Definition)?.children().next()
}

/// One name of a declaration.
#[derive(Clone, Copy)]
pub struct Declarator<'a> {
    pub element: Element<'a>,
    /// A `Name` or an `ArrayName`.
    pub name: Element<'a>,
    pub value: Option<Element<'a>>,
}

pub fn declarators(declaration: Element<'_>) -> impl Iterator<Item = Declarator<'_>> {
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

/// Whether it is written `high int h` or `int {high} h`.
pub fn declares_secrets(declaration: Element<'_>) -> bool {
    let level = declaration
        .child(Kind::BracedLevel)
        .unwrap_or(declaration)
        .child(Kind::Level);
    level.is_some_and(|it| spellings::is_high(it.text()))
}

/// The `3` of `int A[3]`, `var A : int[3]` or `int[3] A`
pub fn array_size<'a>(declaration: Element<'a>, declarator: Declarator<'a>) -> Option<Element<'a>> {
    if declarator.name.kind() != Kind::ArrayName {
        return None;
    }
    let index = declarator
        .element
        .children()
        .next()
        .and_then(|cell| expressions(cell).next());
    index
        .or_else(|| declarator.element.child(Kind::Number))
        .or_else(|| declaration.child(Kind::Number))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passing {
    /// Copied in.
    Value,
    /// Copied out to an argument.
    Result,
    /// Named after `returns`, and given to whatever the call is assigned to.
    Returned,
}

/// The parameters, and then the named results. In a function that assigns its own name, the first such name is the result.
pub fn parameters(procedure: Element<'_>) -> impl Iterator<Item = (Element<'_>, Passing)> {
    let list = procedure
        .child(Kind::Parameters)
        .into_iter()
        .flat_map(Element::children);
    let mut passing = Passing::Value;
    let passed = list.filter_map(move |child| {
        match child.kind() {
            Kind::Val | Kind::Reference => passing = Passing::Value,
            Kind::Res | Kind::Semicolon => passing = Passing::Result,
            _ => {}
        }
        (child.kind() == Kind::Name).then_some((child, passing))
    });
    let results = names_in(procedure, Kind::Results).chain(own_name_as_result(procedure));
    passed.chain(results.map(|name| (name, Passing::Returned)))
}

/// The first `f` of `function f(n) begin f := n end`
pub fn own_name_as_result(procedure: Element<'_>) -> Option<Element<'_>> {
    procedure.child(Kind::Results).filter(|it| it.range().is_empty())?;
    let name = procedure.child(Kind::ProcedureName)?.text();
    procedure
        .tokens()
        .find(|it| it.kind() == Kind::Name && it.text() == name)
}

/// The keyword that says how each parameter is passed: `Val`, `Res` or `Reference`. A `var` holds for the names up to the
/// next type or `;`, and a `ref` or `&` for one.
pub fn parameter_marks(procedure: Element<'_>) -> Vec<Option<Element<'_>>> {
    let (mut marks, mut mark) = (Vec::new(), None::<Element>);
    let mut previous = Kind::OpenParen;
    for child in procedure
        .child(Kind::Parameters)
        .into_iter()
        .flat_map(Element::children)
    {
        let is_for_one = |it: Element| {
            it.kind() == Kind::Reference && matches!(it.text().to_lowercase().as_str(), "ref" | "inout" | "&")
        };
        match child.kind() {
            Kind::Val | Kind::Res | Kind::Reference => mark = Some(child),
            Kind::Name => {
                marks.push(mark);
                mark = mark.filter(|&it| !is_for_one(it));
            }
            Kind::Type if matches!(previous, Kind::Colon | Kind::Comma) => {
                mark = mark.filter(|it| it.kind() != Kind::Reference)
            }
            _ if child.text() == ";" => mark = None,
            _ => {}
        }
        previous = child.kind();
    }
    marks
}

/// The variable that the start of a counted loop assigns.
pub fn counter(start: Element<'_>) -> Option<Element<'_>> {
    start.tokens().find(|token| token.kind() == Kind::Name)
}

/// The procedures of a file. They stand at its top level, or in groups and wrappers there.
pub fn procedures<'a>(element: Element<'a>, found: &mut Vec<Element<'a>>) {
    for child in element.children() {
        match child.kind() {
            Kind::Procedure => found.push(child),
            Kind::Body | Kind::Group | Kind::Wrapper => procedures(child, found),
            _ => {}
        }
    }
}

/// For a body that is only a group in braces, the body of that group.
pub fn without_braces(body: Element<'_>) -> Element<'_> {
    let mut statements = body.children().filter(|child| child.kind() != Kind::Semicolon);
    match (statements.next(), statements.next()) {
        (Some(only), None) if only.kind() == Kind::Group && !is_incomplete(only) => {
            only.child(Kind::Body).unwrap_or(body)
        }
        _ => body,
    }
}

fn is_incomplete(group: Element) -> bool {
    group
        .children()
        .any(|child| child.green().is_some() && child.kind() != Kind::Body)
}

/// The labels of `[b]^3` or `not [b]^3`, where that is a whole test.
pub fn labels_of_test(test: Element<'_>) -> Vec<Element<'_>> {
    let (mut inner, mut found) = (test, Vec::new());
    while let Some(Expression::Enclosed(next)) = Expression::cast(inner) {
        found.extend(labels(inner));
        inner = next;
    }
    if found.is_empty() && inner.kind() == Kind::Unary {
        found.extend(inner.child(Kind::Bracketed).into_iter().flat_map(labels));
    }
    found
}

/// The labels that are written on an element itself, the block's own first.
pub fn labels(element: Element<'_>) -> Vec<Element<'_>> {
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
pub enum Label {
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
