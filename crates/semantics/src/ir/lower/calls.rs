//! Calls: finding the procedure, and pairing arguments with parameters.

use base::text::{TextRange, count};
use itertools::Itertools;
use syntax::{Construct, Element, Kind, ast};

use super::Lowering;
use crate::ir::{
    Action, Argument, Call, Expr, NameError, NameErrorKind, Parameter, Passing, ProcId, Received, Role, Signature, Var,
};

impl<'a> Lowering<'a> {
    /// A call as a statement, which drops whatever the procedure returns.
    pub(super) fn call(&mut self, element: Element<'a>, name: Element<'a>) {
        let block = element.range();
        self.depends_on_surroundings(block);
        if let Some(keyword) = self.built_in_statement(element) {
            self.note_predefined(name);
            return self.call_of_keyword(keyword, element);
        }
        let action = self
            .pass_arguments(element, name, block)
            .map_or(Action::Unreadable, |(call, _)| Action::Call(call.into()));
        self.push(action, block);
    }

    /// A call inside an expression. The temporary holds its value afterwards.
    pub(super) fn call_for_value(&mut self, element: Element<'a>, name: Element<'a>, block: TextRange) -> Var {
        let target = self.temporary(block);
        if let Some(call) = self.call_with_targets(element, name, &[target], block) {
            self.push_as(Role::Leading, Action::Call(call.into()), block);
        }
        target
    }

    /// `(x, y) = f(a)`
    pub(super) fn unpacking(&mut self, statement: Element<'a>, call: Element<'a>) {
        let block = statement.range();
        self.depends_on_surroundings(block);
        let names = statement
            .children()
            .filter(|child| child.kind() == Kind::Name)
            .collect_vec();
        if let [only] = names[..] {
            return self.assignment(only, call, block);
        }
        let targets = names.into_iter().map(|name| self.variable(name)).collect_vec();
        let call = call
            .child(Kind::ProcedureName)
            .and_then(|name| self.call_with_targets(call, name, &targets, block));
        self.push(call.map_or(Action::Unreadable, |call| Action::Call(call.into())), block);
    }

    fn call_with_targets(
        &mut self,
        element: Element<'a>,
        name: Element<'a>,
        targets: &[Var],
        block: TextRange,
    ) -> Option<Call> {
        let (mut call, signature) = self.pass_arguments(element, name, block)?;
        let mut results = signature.with_passing(Passing::Returned).collect_vec();
        if results.is_empty() && !targets.is_empty() {
            results.push(self.context.names.returned_by(call.callee));
        }
        if results.len() != targets.len() {
            let message = format!(
                "`{}` gives {}, but this takes {}",
                name.text(),
                count(results.len(), "value"),
                targets.len()
            );
            self.bad_call(NameError::new(NameErrorKind::BadArguments, element.range(), message));
            return None;
        }
        call.results.extend(
            results
                .into_iter()
                .zip(targets)
                .map(|(parameter, &target)| Received { parameter, target }),
        );
        Some(call)
    }

    fn pass_arguments(
        &mut self,
        element: Element<'a>,
        name: Element<'a>,
        block: TextRange,
    ) -> Option<(Call, &'a Signature)> {
        let arguments = ast::expressions(element).collect_vec();
        let signature = self
            .check_call(element, name, &arguments)
            .map_err(|error| self.bad_call(error))
            .ok()?;
        let pairs = || signature.parameters.iter().zip(arguments.iter().copied());
        self.make_calls(
            pairs()
                .filter(|(it, _)| it.passing == Passing::Value)
                .map(|(_, argument)| argument),
            block,
        );
        let mut call = Call {
            callee: signature.id,
            arguments: Vec::new(),
            results: Vec::new(),
            is_implicit: false,
        };
        for (
            &Parameter {
                variable: parameter,
                passing,
            },
            argument,
        ) in pairs()
        {
            if passing == Passing::Value {
                call.arguments.push(Argument {
                    parameter,
                    value: self.expression(argument),
                });
            } else {
                call.results.push(Received {
                    parameter,
                    target: self.variable(argument),
                });
            }
        }
        Some((call, signature))
    }

    pub(super) fn bad_call(&mut self, error: NameError) {
        self.map.errors.push(error);
        self.has_bad_call = true;
    }

    pub(super) fn undefined(&self, name: Element<'a>) -> NameError {
        const HEAP: [&str; 6] = ["malloc", "alloc", "new", "cons", "free", "dispose"];
        let unsupported = |construct: Construct| {
            NameError::new(NameErrorKind::Unsupported, name.range(), construct.message().to_owned())
        };
        if HEAP.contains(&name.text()) {
            unsupported(Construct::Heap)
        } else if self.is_written(Kind::Name, name.text()) {
            unsupported(Construct::FunctionValues)
        } else {
            NameError::new(
                NameErrorKind::UndefinedProcedure,
                name.range(),
                format!("there is no procedure `{}`", name.text()),
            )
        }
    }

    fn check_call(
        &self,
        call: Element<'a>,
        name: Element<'a>,
        arguments: &[Element<'a>],
    ) -> Result<&'a Signature, NameError> {
        let callee = name.text();
        let signature = self
            .context
            .signatures
            .get(callee)
            .ok_or_else(|| self.undefined(name))?;
        let parameters = signature
            .parameters
            .iter()
            .filter(|it| it.passing != Passing::Returned)
            .collect_vec();
        let bad = |range, message| Err(NameError::new(NameErrorKind::BadArguments, range, message));
        if parameters.len() != arguments.len() {
            let (wanted, given) = (count(parameters.len(), "argument"), arguments.len());
            return bad(
                call.range(),
                format!("`{callee}` takes {wanted}, but this call has {given}"),
            );
        }
        let divider = call.child(Kind::Semicolon).map(|semicolon| semicolon.range().start());
        let pairs = call
            .children()
            .tuple_windows()
            .filter(|(_, child)| child.kind().is_expression());
        let mut before = pairs.map(|(before, _)| before);
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let name = || self.context.names.of(parameter.variable);
            let is_result = parameter.passing == Passing::Result;
            if is_result && argument.kind() != Kind::Name {
                let message = format!(
                    "`{}` is a result of `{callee}`, so its argument must be a variable",
                    name()
                );
                return bad(argument.range(), message);
            }
            let mark = before.next();
            if let Some(mark) = mark.filter(|mark| mark.kind() == if is_result { Kind::Val } else { Kind::Res }) {
                let is = if is_result { "is" } else { "is not" };
                let message = format!(
                    "`{}` {is} a result of `{callee}`, so its argument cannot be `{}`",
                    name(),
                    mark.text()
                );
                return bad(mark.range().cover(argument.range()), message);
            }
            if divider.is_some_and(|divider| (divider < argument.range().start()) != is_result) {
                let (is, side) = if is_result {
                    ("is", "after")
                } else {
                    ("is not", "before")
                };
                let message = format!(
                    "`{}` {is} a result of `{callee}`, so its argument goes {side} the `;`",
                    name()
                );
                return bad(argument.range(), message);
            }
        }
        Ok(signature)
    }

    /// The parameters of `main` are inputs, and what it returns is what the program returns.
    pub(super) fn call_main(&mut self) {
        if self.body.id != ProcId::TOP_LEVEL {
            return;
        }
        let (Some(main), Some(signature)) = (
            (self.context.implicit_main)(&self.body),
            self.context.signatures.get("main"),
        ) else {
            return;
        };
        let mut call = Call {
            callee: main.id,
            arguments: Vec::new(),
            results: Vec::new(),
            is_implicit: true,
        };
        for parameter in signature.with_passing(Passing::Value) {
            let value = self.implied(Expr::Read, TextRange::empty(self.map.end_of_last_node()));
            call.arguments.push(Argument { parameter, value });
        }
        let unnamed = main.returns_value.then(|| self.context.names.returned_by(main.id));
        if let Some(parameter) = signature.with_passing(Passing::Returned).next().or(unnamed) {
            call.results.push(Received {
                parameter,
                target: self.returned(),
            });
        }
        self.push_unwritten(Action::Call(call.into()));
    }
}
