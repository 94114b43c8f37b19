//! Calls such as `rand(0, 9)` and `Pre(b)`, which have a meaning of their own unless the file defines the name.

use itertools::Itertools;
use syntax::{Element, Kind, ast, spellings};

use super::Lowering;
use crate::ir::scopes::Predefined;
use crate::ir::{Action, Expr, NameError, NameErrorKind};

impl<'a> Lowering<'a> {
    /// The keyword that a call statement stands for.
    pub(super) fn built_in_statement(&self, call: Element) -> Option<Kind> {
        let name = call
            .child(Kind::ProcedureName)
            .filter(|_| call.kind() == Kind::CallStatement)?
            .text();
        let keyword = spellings::contextual(self.context.spellings.known(name))?;
        let fits = match (keyword, ast::expressions(call).count()) {
            (Kind::Halt | Kind::PrintState, arguments) => arguments == 0,
            (Kind::Invariant | Kind::Requires | Kind::Ensures, arguments) => arguments == 1,
            _ => matches!(keyword, Kind::Fail | Kind::Print),
        };
        (fits && !self.context.signatures.contains_key(name)).then_some(keyword)
    }

    pub(super) fn call_of_keyword(&mut self, keyword: Kind, call: Element<'a>) {
        let block = call.range();
        match (keyword, ast::expressions(call).next()) {
            (Kind::Halt, _) => self.stop(Action::Halt, block),
            (Kind::PrintState, _) => _ = self.push(Action::PrintState, block),
            (Kind::Invariant | Kind::Requires | Kind::Ensures, Some(condition)) => {
                self.check(keyword, condition, block)
            }
            _ => {
                let items = self.printed(call);
                if keyword == Kind::Fail {
                    self.stop(Action::Fail(items), block);
                } else {
                    self.push(Action::Output(items), block);
                }
            }
        }
    }

    /// A call in an expression, of a name that the file does not define.
    pub(super) fn built_in_function(&mut self, call: Element<'a>, name: Element<'a>) -> Expr {
        self.depends_on_surroundings(call.range());
        let Some(meaning) = Predefined::function_named(self.context.spellings.known(name.text())) else {
            self.bad_call(self.undefined(name));
            return Expr::Any;
        };
        self.note_predefined(name);
        match ast::expressions(call).collect_vec()[..] {
            [] => self.predefined_value(meaning, call.range()),
            [low, high] if meaning == Predefined::AnyNumber => {
                Expr::Between(self.expression(low), self.expression(high))
            }
            _ => {
                let wanted = if meaning == Predefined::AnyNumber {
                    "two bounds or nothing"
                } else {
                    "no arguments"
                };
                self.bad_call(NameError::new(
                    NameErrorKind::BadArguments,
                    call.range(),
                    format!("`{}` takes {wanted}", name.text()),
                ));
                Expr::Any
            }
        }
    }
}
