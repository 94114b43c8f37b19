//! Calls: finding the procedure, and pairing arguments with parameters.

use itertools::Itertools;

use super::Lowering;
use crate::ir::{Action, Argument, Call, NameError, NameErrorKind, Parameter, Passing, ProcId, Received, Signature};
use crate::syntax::{Element, Kind, ast};
use crate::text::count;

impl<'a> Lowering<'a> {
    pub(super) fn call(&mut self, element: Element<'a>, name: Element<'a>) {
        self.depends_on_surroundings(element.range());
        let arguments: Vec<_> = ast::expressions(element).collect();
        let signature = match self.check_call(element, name, &arguments) {
            Ok(signature) => signature,
            Err(error) => {
                self.map.errors.push(error);
                self.push(Action::Unreadable, element.range());
                return;
            }
        };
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
        ) in signature.parameters.iter().zip(arguments)
        {
            match passing {
                Passing::Value => call.arguments.push(Argument {
                    parameter,
                    value: self.expression(argument),
                }),
                Passing::Result => call.results.push(Received {
                    parameter,
                    target: self.variable(argument),
                }),
            }
        }
        self.push(Action::Call(call.into()), element.range());
    }

    fn check_call(
        &self,
        call: Element<'a>,
        name: Element<'a>,
        arguments: &[Element<'a>],
    ) -> Result<&'a Signature, NameError> {
        let callee = name.text();
        let Some(signature) = self.context.signatures.get(callee) else {
            let message = format!("there is no procedure `{callee}`");
            return Err(NameError::new(NameErrorKind::UndefinedProcedure, name.range(), message));
        };
        let parameters = &signature.parameters;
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

    pub(super) fn call_main(&mut self) {
        if self.body.id == ProcId::TOP_LEVEL
            && let Some(callee) = (self.context.implicit_main)(&self.body)
        {
            let call = Call {
                callee,
                arguments: Vec::new(),
                results: Vec::new(),
                is_implicit: true,
            };
            self.push_unwritten(Action::Call(call.into()));
        }
    }
}
