//! Builds a `Statement` from its syntax, by recursion, with one case for each kind of statement.

use base::collections::Id;
use itertools::Itertools;
use syntax::{Element, Kind, ast};

use super::{Builder, CallContext};
use crate::hir::occurrences::Usage;
use crate::hir::statement::Statements;
use crate::hir::{Namespace, Statement, StatementId, Term, TermId, Test};

impl Builder<'_> {
    /// `None` for what is no statement, such as a `;`.
    pub(super) fn statement(&mut self, element: Element) -> Option<StatementId> {
        if element.green().is_none() {
            self.only_names(element);
            return None;
        }
        self.ticker.tick();
        let start = self.lengths();
        let Some(shape) = ast::Statement::cast(element) else {
            self.only_names(element);
            return None;
        };
        let statement = match shape {
            ast::Statement::Skip => Statement::Skip,
            ast::Statement::Assignment {
                target,
                operator,
                value,
            } => match operator {
                None => Statement::Assign {
                    target: self.target(target, Usage::Assigned),
                    value: self.term(value),
                },
                Some(operator) => Statement::Update {
                    target: self.target(target, Usage::Updated),
                    operator,
                    value: Some(self.term(value)),
                },
            },
            ast::Statement::ListAssignment { array, list } => {
                let occurrence = self.occurrence(array, Namespace::Array, Usage::Assigned);
                self.list(occurrence, array.range(), list)
            }
            ast::Statement::Simultaneous => Statement::AssignAll {
                targets: ast::assigned_targets(element)
                    .map(|it| self.target(it, Usage::Assigned))
                    .collect(),
                values: ast::assigned_values(element).map(|it| self.term(it)).collect(),
            },
            ast::Statement::Step { target, operator } => Statement::Update {
                target: self.target(target, Usage::Updated),
                operator,
                value: None,
            },
            ast::Statement::Sequence if element.kind() == Kind::Body => {
                Statement::Group(self.sequence(ast::without_braces(element)))
            }
            ast::Statement::Sequence => match self.sequence_with_inputs(element) {
                only if only.len() == 1 && element.kind() != Kind::Clause => return Some(only[0]),
                statements => Statement::Sequence(statements),
            },
            ast::Statement::Branch { test, .. } => self.branch(element, test)?,
            ast::Statement::Loop { form, .. } => self.repetition(element, form)?,
            ast::Statement::Declaration => self.declaration(element),
            ast::Statement::Scope { .. } => match self.sequence(element)[..] {
                [declaration, body, ..] => Statement::Let { declaration, body },
                _ => return None,
            },
            ast::Statement::Procedure => Statement::Procedure,
            ast::Statement::Call { name } => Statement::Call {
                call: self.call(element, name, CallContext::Statement),
                targets: Box::default(),
            },
            ast::Statement::Unpacking { call } => self.unpacking(element, call),
            ast::Statement::Input => Statement::Input(
                ast::expressions(element)
                    .map(|it| self.target(it, Usage::Assigned))
                    .collect(),
            ),
            ast::Statement::Output => Statement::Output(self.printed(element)),
            ast::Statement::PrintState => Statement::PrintState,
            ast::Statement::Check { keyword, condition } => self.check(Some(keyword), condition),
            ast::Statement::Assertion(condition) => self.check(None, condition),
            ast::Statement::Labelled(inner) => return Some(self.labelled(element, inner)),
            ast::Statement::Goto(label) => {
                let occurrence = self.occurrence(label, Namespace::Label, Usage::Read);
                Statement::Goto(self.label_ref(occurrence))
            }
            ast::Statement::Break => Statement::Break,
            ast::Statement::Continue => Statement::Continue,
            ast::Statement::Return(value) => Statement::Return(value.map(|value| self.term(value))),
            ast::Statement::Halt => Statement::Halt,
            ast::Statement::Fail => Statement::Fail(self.printed(element)),
            ast::Statement::Unreadable => {
                self.only_names(element);
                Statement::Unreadable
            }
            ast::Statement::Gap => Statement::Gap,
        };
        Some(self.add_statement(statement, element, start))
    }

    /// The wrapper `program p(a b) … end` has inputs beside its statements.
    fn sequence_with_inputs(&mut self, element: Element) -> Statements {
        let statements = self.sequence(element);
        if element.kind() == Kind::Wrapper {
            for input in ast::program_inputs(element) {
                let occurrence = self.occurrence_of(input);
                self.parts.names[occurrence.index()].usage = Usage::Input;
            }
        }
        statements
    }

    fn branch(&mut self, element: Element, written_test: Element) -> Option<Statement> {
        let (mut test, mut bodies) = (None, Statements::new());
        for child in element.children() {
            if child.is(written_test) {
                test = Some(self.test(child));
            } else if child.kind() == Kind::Body {
                bodies.extend(self.statement(child));
            } else {
                self.only_names(child);
            }
        }
        Some(Statement::If {
            test: test?,
            then: *bodies.first()?,
            otherwise: bodies.get(1).copied(),
        })
    }

    pub(super) fn test(&mut self, element: Element) -> Test {
        Test {
            condition: self.term(element),
            labels: self.label_refs(&ast::labels_of_test(element)),
        }
    }

    /// `name: S`, `[S]^3`, or the `^3` after a procedure's `is` or `end`.
    pub(super) fn labelled(&mut self, element: Element, inner: Option<Element>) -> StatementId {
        let (start, mut statement) = (self.lengths(), None);
        for child in element.children() {
            if inner.is_some_and(|inner| child.is(inner)) {
                statement = self.statement(child);
            } else {
                self.only_names_as(child, Usage::Declared);
            }
        }
        let labels = self.label_refs(&ast::labels(element));
        self.add_statement(Statement::Labelled { labels, statement }, element, start)
    }

    fn declaration<'e>(&mut self, declaration: Element<'e>) -> Statement {
        let declarators = ast::declarators(declaration).collect_vec();
        let list_of = |declarator: ast::Declarator<'e>| declarator.value.filter(|it| it.kind() == Kind::List);
        if let [only] = declarators[..]
            && list_of(only).is_none()
        {
            return self.declarator(declaration, only);
        }
        let mut statements = Statements::new();
        for declarator in declarators {
            let start = self.lengths();
            let statement = self.declarator(declaration, declarator);
            statements.push(self.add_statement(statement, declarator.element, start));
            if let Some(list) = list_of(declarator) {
                let (start, name) = (self.lengths(), declarator.name);
                let statement = self.list(self.occurrence_of(name), name.range(), list);
                statements.push(self.add_statement(statement, declarator.element, start));
            }
        }
        Statement::Declarations(statements)
    }

    fn declarator(&mut self, declaration: Element, declarator: ast::Declarator) -> Statement {
        let declared = self.parts.names.len();
        let statement = self.declared_variable_or_array(declaration, declarator);
        self.parts.names[declared].is_secret = ast::declares_secrets(declaration);
        statement
    }

    fn declared_variable_or_array(&mut self, declaration: Element, declarator: ast::Declarator) -> Statement {
        let ast::Declarator { name, value, .. } = declarator;
        if name.kind() == Kind::Name {
            let usage = if value.is_some() {
                Usage::Initialized
            } else {
                Usage::Declared
            };
            return Statement::Declare {
                variable: self.target(name, usage),
                value: value.map(|value| self.term(value)),
            };
        }
        let array = self.occurrence(name, Namespace::Array, Usage::Declared);
        let size = ast::array_size(declaration, declarator).map(|size| self.term(size));
        for in_size in &mut self.parts.names[array.index() + 1..] {
            in_size.usage = Usage::Unevaluated;
        }
        let array = self.add_term(Term::Variable(array), name.range());
        Statement::DeclareArray { array, size }
    }

    /// `(x, y) = f(a)`. With one name it is a plain assignment.
    fn unpacking(&mut self, statement: Element, call: Element) -> Statement {
        let names = statement.children().filter(|child| child.kind() == Kind::Name);
        let targets: Box<[TermId]> = names.map(|name| self.target(name, Usage::Received)).collect();
        if let [target] = targets[..] {
            let value = self.term(call);
            return Statement::Assign { target, value };
        }
        let call = match call.child(Kind::ProcedureName) {
            Some(name) => self.call(call, name, CallContext::Unpacking(targets.len())),
            None => self.invalid(call),
        };
        Statement::Call { call, targets }
    }
}
