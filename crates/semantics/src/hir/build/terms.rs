//! Builds a `Term` from the syntax of an expression, by recursion, and lists each name in it as an occurrence.

use base::collections::Id;
use base::text::TextRange;
use itertools::Itertools;
use num_bigint::BigInt;
use syntax::ast::{self, Expression};
use syntax::{Element, Kind};

use super::{Builder, CallContext, PassingKeyword, WrittenArgument, WrittenCall};
use crate::hir::occurrences::Usage;
use crate::hir::term::NumberId;
use crate::hir::{CallId, Namespace, OccurrenceId, Passing, Printed, Quantifier, Term, TermId};

impl Builder<'_> {
    pub(super) fn term(&mut self, element: Element) -> TermId {
        self.target(element, Usage::Read)
    }

    /// `usage` is what happens to the term itself, if it is a variable or a cell.
    pub(super) fn target(&mut self, element: Element, usage: Usage) -> TermId {
        let term = match Expression::cast(element) {
            Some(Expression::Variable(_)) if self.bound.iter().any(|it| it == element.text()) => {
                Term::Variable(self.occurrence(element, Namespace::Bound, usage))
            }
            Some(Expression::Variable(_)) => Term::Variable(self.occurrence(element, Namespace::Variable, usage)),
            Some(Expression::Number(digits)) => self.add_number(digits.parse().unwrap_or_default()),
            Some(Expression::Boolean(value)) => Term::Boolean(value),
            Some(Expression::Binary(left, operator, right)) => {
                Term::Binary(self.term(left), operator, self.term(right))
            }
            Some(Expression::Negation(operand)) => Term::Negation(self.term(operand)),
            Some(Expression::Not(operand)) => Term::Not(self.term(operand)),
            Some(Expression::Address(name)) => {
                Term::Address(self.occurrence(name, Namespace::Variable, Usage::Address))
            }
            Some(Expression::Dereference(pointer)) => Term::Load(self.term(pointer)),
            Some(Expression::Cell { array, index }) => {
                Term::Cell(self.occurrence(array, Namespace::Array, usage), self.term(index))
            }
            Some(Expression::Enclosed(inner)) => {
                if let Some(label) = element.child(Kind::LabelName) {
                    self.only_names_as(label, Usage::Declared);
                }
                let term = self.target(inner, usage);
                self.map.parenthesized.pop_if(|(inner, _)| *inner == term);
                self.map.parenthesized.push((term, element.range()));
                if let Some(tag) = element.child(Kind::Tag) {
                    self.only_names(tag);
                }
                return term;
            }
            Some(Expression::Read) => Term::Read,
            Some(Expression::Call { name }) => return self.call(element, name, CallContext::Expression),
            Some(Expression::Range(low, high)) => Term::Between(self.term(low), self.term(high)),
            Some(Expression::Choice) if element.child(Kind::Question).is_some() => Term::Any,
            Some(Expression::Choice) => Term::Choice,
            Some(Expression::Conditional(condition, then, otherwise)) => {
                Term::Conditional(self.term(condition), self.term(then), self.term(otherwise))
            }
            Some(Expression::Quantified { is_universal, body }) => return self.quantified(element, is_universal, body),
            None => return self.invalid(element),
        };
        self.add_term(term, element.range())
    }

    /// `forall i, j. P` is `forall i. forall j. P`.
    fn quantified(&mut self, element: Element, is_universal: bool, body: Element) -> TermId {
        let (outer, mut binders) = (self.bound.len(), Vec::new());
        for name in ast::bound_names(element) {
            self.bound.push(name.text().into());
            binders.push(self.occurrence(name, Namespace::Bound, Usage::Declared));
        }
        let mut term = self.term(body);
        self.bound.truncate(outer);
        let quantifier = if is_universal {
            Quantifier::ForAll
        } else {
            Quantifier::Exists
        };
        for binder in binders.into_iter().rev() {
            term = self.add_term(Term::Quantified(quantifier, binder, term), element.range());
        }
        term
    }

    pub(super) fn invalid(&mut self, element: Element) -> TermId {
        self.only_names(element);
        self.add_term(Term::Invalid, element.range())
    }

    pub(super) fn printed(&mut self, statement: Element) -> Box<[Printed]> {
        let mut items = Vec::new();
        for item in statement.children() {
            if item.kind() == Kind::Text {
                items.push(Printed::Text(ast::string_value(item.text()).into()));
            } else if item.kind().is_expression() {
                items.push(Printed::Value(self.term(item)));
            }
        }
        items.into()
    }

    pub(super) fn call(&mut self, element: Element, name: Element, context: CallContext) -> TermId {
        let callee = self.occurrence(name, Namespace::Procedure, Usage::Read);
        let printed = self.printed(element);
        let values = printed.iter().filter_map(Printed::value);
        let semicolon = element.child(Kind::Semicolon).map(|it| it.range().start());
        let pairs = element.children().tuple_windows();
        let written = pairs.filter(|(_, argument)| argument.kind().is_expression());
        let mut arguments = Vec::new();
        if let Some(array) = element.child(Kind::ArrayName) {
            let occurrence = self.occurrence(array, Namespace::Array, Usage::Unevaluated);
            let value = self.add_term(Term::Variable(occurrence), array.range());
            arguments.push(WrittenArgument {
                value,
                name: Some(occurrence),
                keyword: None,
                side: None,
            });
        }
        for ((before, argument), value) in written.zip(values) {
            let start = argument.range().start();
            let passing = |is_result| if is_result { Passing::Result } else { Passing::Value };
            arguments.push(WrittenArgument {
                value,
                name: (argument.kind() == Kind::Name).then(|| self.occurrence_of(argument)),
                keyword: matches!(before.kind(), Kind::Val | Kind::Res).then(|| PassingKeyword {
                    passing: passing(before.kind() == Kind::Res),
                    text: before.text().into(),
                    distance: start - before.range().start(),
                }),
                side: semicolon.map(|semicolon| passing(semicolon < start)),
            });
        }
        let call = self.add_call(WrittenCall {
            callee,
            printed: (printed.len() > arguments.len()).then_some(printed),
            arguments,
            context,
        });
        self.add_term(call, element.range())
    }

    pub(super) fn add_term(&mut self, term: Term<OccurrenceId>, range: TextRange) -> TermId {
        self.parts.terms.push(term);
        self.map.terms.push(range);
        TermId::from_index(self.parts.terms.len() - 1)
    }

    #[inline]
    pub(super) fn add_number(&mut self, number: BigInt) -> Term<OccurrenceId> {
        self.parts.numbers.push(number);
        Term::Number(NumberId::from_index(self.parts.numbers.len() - 1))
    }

    fn add_call(&mut self, call: WrittenCall) -> Term<OccurrenceId> {
        self.parts.calls.push(call);
        Term::Call(CallId::from_index(self.parts.calls.len() - 1))
    }
}
