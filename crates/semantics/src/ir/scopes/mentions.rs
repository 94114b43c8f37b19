//! Walks over the names of variables and arrays, in the order in which a run would meet them.

use crate::ir::{Passing, Signatures};

use syntax::ast::{self, Statement};
use syntax::{Element, Kind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    Read,
    Assigned,
    /// It takes the result of a call.
    Received,
    Declared,
    /// Declared for the length of one body, by a `let` or a `for`.
    Bound,
    /// In `&x`.
    Address,
}

pub(super) trait Visitor<'a> {
    /// `name` is a `Name` or an `ArrayName`.
    fn name(&mut self, name: Element<'a>, usage: Usage);

    /// The name has just been declared, with a value.
    fn initialized(&mut self, _name: Element<'a>) {}

    fn enter_body(&mut self) {}

    fn leave_body(&mut self) {}

    /// The walk does not go into a procedure.
    fn procedure(&mut self, _procedure: Element<'a>) {}
}

/// Walks over a procedure with its parameters, or over the top level of a file.
pub(super) fn walk<'a>(unit: Element<'a>, signatures: &Signatures, visitor: &mut impl Visitor<'a>) {
    for (parameter, _) in ast::parameters(unit) {
        visitor.name(parameter, Usage::Declared);
    }
    let mut walk = Walk { signatures, visitor };
    let in_header = unit
        .children()
        .take_while(|it| unit.kind() == Kind::Procedure && it.kind() != Kind::Body);
    let in_header = in_header.filter(|it| matches!(it.kind(), Kind::Declaration | Kind::Check));
    for child in in_header.chain(ast::outermost_body(unit).children()) {
        walk.element(child, Usage::Read);
    }
}

struct Walk<'w, V> {
    signatures: &'w Signatures,
    visitor: &'w mut V,
}

impl<'a, V: Visitor<'a>> Walk<'_, V> {
    /// `usage` is what happens to the element itself, if it is a variable or a cell.
    fn element(&mut self, element: Element<'a>, usage: Usage) {
        match element.kind() {
            Kind::Name | Kind::ArrayName => self.visitor.name(element, usage),
            Kind::Procedure => self.visitor.procedure(element),
            Kind::Body => {
                self.visitor.enter_body();
                self.children(element, Usage::Read);
                self.visitor.leave_body();
            }
            Kind::Indexed => {
                for part in element.children() {
                    self.element(
                        part,
                        if part.kind() == Kind::ArrayName {
                            usage
                        } else {
                            Usage::Read
                        },
                    );
                }
            }
            Kind::Unary if element.child(Kind::Ampersand).is_some() => self.children(element, Usage::Address),
            Kind::InputStatement => self.children(element, Usage::Assigned),
            Kind::Assignment => self.assignment(element),
            Kind::Step => {
                self.children(element, Usage::Read);
                self.children(element, Usage::Assigned);
            }
            Kind::Unpacking => {
                for part in element.children().collect::<Vec<_>>().into_iter().rev() {
                    self.element(part, Usage::Received);
                }
            }
            Kind::Declaration => self.declaration(element, Usage::Declared),
            Kind::Scope | Kind::Loop if ast::bound_by(element).is_some() => {
                self.visitor.enter_body();
                for part in element.children() {
                    match ast::bound_by(element).filter(|it| part.range().contains_range(it.range())) {
                        Some(declaration) => self.declaration(declaration, Usage::Bound),
                        None => self.element(part, Usage::Read),
                    }
                }
                self.visitor.leave_body();
            }
            Kind::CallStatement | Kind::CallExpression => self.call(element),
            // A statement that is being typed may well assign its names.
            Kind::Unreadable => self.children(element, Usage::Address),
            _ => self.children(element, Usage::Read),
        }
    }

    fn children(&mut self, parent: Element<'a>, usage: Usage) {
        for child in parent.children() {
            self.element(child, usage);
        }
    }

    fn assignment(&mut self, assignment: Element<'a>) {
        let Some(Statement::Assignment {
            target,
            operator,
            value,
        }) = Statement::cast(assignment)
        else {
            return;
        };
        if operator.is_some() {
            self.element(target, Usage::Read);
        }
        self.element(value, Usage::Read);
        self.element(target, Usage::Assigned);
    }

    fn declaration(&mut self, declaration: Element<'a>, usage: Usage) {
        for declarator in ast::declarators(declaration) {
            if let Some(value) = declarator.value {
                self.element(value, Usage::Read);
            }
            let target = declarator.element.children().next().unwrap_or(declarator.name);
            self.element(target, usage);
            if declarator.value.is_some() {
                self.visitor.initialized(declarator.name);
            }
        }
    }

    fn call(&mut self, call: Element<'a>) {
        let signature = call
            .child(Kind::ProcedureName)
            .and_then(|name| self.signatures.get(name.text()));
        for (index, argument) in ast::expressions(call).enumerate() {
            let parameter = signature.and_then(|signature| signature.parameters.get(index));
            let is_result = parameter.is_some_and(|parameter| parameter.passing == Passing::Result);
            self.element(argument, if is_result { Usage::Received } else { Usage::Read });
        }
    }
}
