//! The typed view of statements. `Statement::cast` tells from the kind of a node and its keywords which statement it
//! is, and picks its parts, such as a test and a body, from its children.

use super::expressions::expressions;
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

/// The variable that the start of a counted loop assigns.
pub fn counter(start: Element<'_>) -> Option<Element<'_>> {
    start.tokens().find(|token| token.kind() == Kind::Name)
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
