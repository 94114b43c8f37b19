//! Calls: finding the procedure, and pairing arguments with parameters.

use base::collections::Id;
use base::text::{TextRange, count};
use itertools::Itertools;
use smallvec::SmallVec;
use syntax::Construct;

use super::Resolver;
use crate::hir::build::{CallContext, WrittenArgument, WrittenCall};
use crate::hir::{
    Argument, Call, NameError, NameErrorKind, Namespace, OccurrenceId, Parameter, Passing, Role, Signature, Term,
    TermId, Var,
};

/// Calls of these get a message of their own, since other languages have them built in.
const HEAP_FUNCTIONS: [&str; 6] = ["malloc", "alloc", "new", "cons", "free", "dispose"];

impl Resolver<'_> {
    pub(super) fn call(&mut self, term: TermId, call: &WrittenCall) -> Term {
        let resolved = match self.file.signatures.get(self.written.name(call.callee).key.name) {
            Some(signature) => self.procedure_call(term, call, signature),
            None => self.built_in_call(term, call),
        };
        resolved.unwrap_or_else(|error| {
            self.resolved.bad_calls.insert(term, error);
            Term::Invalid
        })
    }

    fn procedure_call(&mut self, term: TermId, call: &WrittenCall, signature: &Signature) -> Result<Term, NameError> {
        for name in call.received_names(signature) {
            self.resolved.tree.occurrences[name.index()].role = Role::Write;
        }
        let parameters = || signature.parameters.iter().filter(|it| it.passing != Passing::Returned);
        if parameters().count() != call.arguments.len() {
            let (wanted, given) = (count(parameters().count(), "argument"), call.arguments.len());
            return Err(self.misfit(term, call, format!("takes {wanted}, but this call has {given}")));
        }
        let mut arguments = Vec::with_capacity(call.arguments.len());
        for (&parameter, argument) in parameters().zip_eq(&call.arguments) {
            self.check_argument(signature, parameter, argument)?;
            let value = argument.value;
            arguments.push(Argument {
                parameter,
                value,
                is_address: false,
            });
        }
        let call = Call {
            callee: signature.id,
            arguments,
            results: self.results(term, call, signature)?,
        };
        Ok(self.resolved.tree.terms.add_call(call))
    }

    fn check_argument(
        &self,
        callee: &Signature,
        parameter: Parameter,
        argument: &WrittenArgument,
    ) -> Result<(), NameError> {
        let (mut range, is_result) = (
            self.written.map.term_with_parentheses(argument.value),
            parameter.passing == Passing::Result,
        );
        let consequence = if is_result && argument.name.is_none() {
            "must be a variable".to_owned()
        } else if let Some(keyword) = argument.keyword.as_ref().filter(|it| it.passing != parameter.passing) {
            range = TextRange::new(range.start() - keyword.distance, range.end());
            format!("cannot be `{}`", keyword.text)
        } else if argument.side.is_some_and(|side| side != parameter.passing) {
            format!("goes {} the `;`", if is_result { "after" } else { "before" })
        } else {
            return Ok(());
        };
        let (name, callee) = (
            self.file.names.of(parameter.variable),
            self.file.names.text(callee.name),
        );
        let is = if is_result { "is" } else { "is not" };
        let message = format!("`{name}` {is} a result of `{callee}`, so its argument {consequence}");
        Err(NameError::new(NameErrorKind::BadArguments, range, message))
    }

    /// The callee's variables whose values the call takes.
    fn results(
        &self,
        term: TermId,
        call: &WrittenCall,
        signature: &Signature,
    ) -> Result<SmallVec<[Var; 2]>, NameError> {
        let taken = match call.context {
            CallContext::Statement => return Ok(SmallVec::new()),
            CallContext::Expression => 1,
            CallContext::Unpacking(targets) => targets,
        };
        let mut results: SmallVec<_> = signature.with_passing(Passing::Returned).collect();
        if results.is_empty() && taken > 0 {
            results.push(self.file.names.returned_by(signature.id));
        }
        if results.len() != taken {
            let given = count(results.len(), "value");
            return Err(self.misfit(term, call, format!("gives {given}, but this takes {taken}")));
        }
        Ok(results)
    }

    /// An error on a whole call, which says what its callee does.
    pub(super) fn misfit(&self, term: TermId, call: &WrittenCall, predicate: String) -> NameError {
        let callee = self.file.names.text(self.written.name(call.callee).key.name);
        let message = format!("`{callee}` {predicate}");
        NameError::new(NameErrorKind::BadArguments, self.written.map.term(term), message)
    }

    pub(super) fn undefined(&self, callee: OccurrenceId) -> NameError {
        let (name, range) = (self.written.name(callee).key.name, self.written.map.occurrence(callee));
        let text = self.file.names.text(name);
        if HEAP_FUNCTIONS.contains(&text.as_str()) {
            NameError::new(NameErrorKind::Unsupported, range, Construct::Heap.message())
        } else if self.is_written(name, Namespace::Variable) {
            NameError::new(NameErrorKind::Unsupported, range, Construct::FunctionValues.message())
        } else {
            NameError::new(
                NameErrorKind::UndefinedProcedure,
                range,
                format!("there is no procedure `{text}`"),
            )
        }
    }
}

impl WrittenCall {
    /// The names that are passed to result parameters.
    pub(super) fn received_names(&self, signature: &Signature) -> impl Iterator<Item = OccurrenceId> {
        let pairs = signature.parameters.iter().zip(&self.arguments);
        pairs.filter_map(|(parameter, argument)| argument.name.filter(|_| parameter.passing == Passing::Result))
    }
}
