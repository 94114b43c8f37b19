//! What declares names: declarations of variables and arrays, procedures, and their parameters.

use super::expressions::{expressions, names_in};
use crate::{Element, Kind, spellings};

/// The `p` and `q` of `program turn(p q) … end`
pub fn program_inputs(wrapper: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    names_in(wrapper, Kind::Parameters)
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
