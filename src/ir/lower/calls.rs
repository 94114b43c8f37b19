//! Calls: finding the procedure, and pairing arguments with parameters.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Lowering;
use crate::collections::Id;
use crate::ir::{Action, Call, NameErrorKind, Names, NodeId, Parameter, Passing, ProcId};
use crate::syntax::{Element, Kind, ast};
use crate::text::{TextRange, count};

/// The procedures that a call can name.
pub(crate) type Signatures = FxHashMap<SmolStr, (ProcId, Vec<Parameter>)>;

pub(crate) fn signature(id: ProcId, procedure: Element<'_>, names: &Names) -> Vec<Parameter> {
    let parameter =
        |(name, passing): (Element, _)| Parameter { variable: names.variable(Some(id), name.text()), passing };
    ast::parameters(procedure).map(parameter).collect()
}

impl<'a> Lowering<'a> {
    pub(super) fn call(&mut self, element: Element<'a>, name: Element<'a>) {
        let arguments: Vec<_> = ast::expressions(element).collect();
        let (callee, parameters) = match self.check_call(element, name, &arguments) {
            Ok(signature) => signature,
            Err((kind, range, message)) => {
                self.error(kind, range, message);
                self.push(Action::Unreadable { is_block: true }, element.range());
                return;
            }
        };
        let mut call = Call { callee: *callee, arguments: Vec::new(), results: Vec::new(), is_implicit: false };
        for (parameter, argument) in parameters.iter().zip(arguments) {
            match parameter.passing {
                Passing::Value => call.arguments.push((parameter.variable, self.expression(argument))),
                Passing::Result => call.results.push((parameter.variable, self.variable(argument))),
            }
        }
        let node = self.push(Action::Call(call.into()), element.range());
        self.body.calls.push(node);
    }

    fn check_call(
        &self,
        call: Element<'a>,
        name: Element<'a>,
        arguments: &[Element<'a>],
    ) -> Result<&'a (ProcId, Vec<Parameter>), (NameErrorKind, TextRange, String)> {
        let callee = name.text();
        let Some(signature @ (_, parameters)) = self.context.signatures.get(callee) else {
            return Err((NameErrorKind::UndefinedProcedure, name.range(), format!("there is no procedure `{callee}`")));
        };
        let bad = |range, message| Err((NameErrorKind::BadArguments, range, message));
        if parameters.len() != arguments.len() {
            let (wanted, given) = (count(parameters.len(), "argument"), arguments.len());
            return bad(call.range(), format!("`{callee}` takes {wanted}, but this call has {given}"));
        }
        let divider = call.child(Kind::Semicolon).map(|semicolon| semicolon.range().start());
        let pairs = call.children().tuple_windows().filter(|(_, child)| child.kind().is_expression());
        let mut before = pairs.map(|(before, _)| before);
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let name = || self.context.names.of(parameter.variable);
            let is_result = parameter.passing == Passing::Result;
            if is_result && argument.kind() != Kind::Name {
                let message = format!("`{}` is a result of `{callee}`, so its argument must be a variable", name());
                return bad(argument.range(), message);
            }
            let mark = before.next();
            if let Some(mark) = mark.filter(|mark| mark.kind() == if is_result { Kind::Val } else { Kind::Res }) {
                let is = if is_result { "is" } else { "is not" };
                let message =
                    format!("`{}` {is} a result of `{callee}`, so its argument cannot be `{}`", name(), mark.text());
                return bad(mark.range().cover(argument.range()), message);
            }
            if divider.is_some_and(|divider| (divider < argument.range().start()) != is_result) {
                let (is, side) = if is_result { ("is", "after") } else { ("is not", "before") };
                let message = format!("`{}` {is} a result of `{callee}`, so its argument goes {side} the `;`", name());
                return bad(argument.range(), message);
            }
        }
        Ok(signature)
    }

    pub(super) fn call_main(&mut self) {
        if self.body.id == ProcId::TOP_LEVEL
            && let Some(callee) = (self.context.implicit_main)(&self.body)
        {
            self.body.calls.push(NodeId::from_index(self.body.nodes.len()));
            let call = Call { callee, arguments: Vec::new(), results: Vec::new(), is_implicit: true };
            self.push_invisible(Action::Call(call.into()));
        }
    }
}
