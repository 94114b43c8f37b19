//! Calls: passing the arguments into a new frame, and the results back.

use itertools::Itertools;
use semantics::hir::{self, Passing, ProcId, Term, Var};

use crate::effects::{Next, value};
use crate::rules::natural;
use crate::run::{Outcome, Phrase, Run, expression};
use crate::statements::{Statement, Test};

/// A call as it is written, or that of `main`.
pub(crate) struct Invocation {
    pub callee: ProcId,
    pub arguments: Vec<Phrase>,
    /// The callee's variables whose values are passed back, each with the caller's that takes it, unless it is the
    /// value of the call.
    results: Vec<(Var, Option<Var>)>,
}

impl Run<'_> {
    pub(crate) fn invocation(&self, phrase: Phrase) -> Result<Invocation, String> {
        let (tree, term, targets) = match phrase {
            Phrase::Expression(Test::Term(at)) => (self.tree(at.procedure), at.id, None),
            Phrase::Statement(id) if let Statement::Main(callee) = self.statements[id] => {
                return Ok(Invocation {
                    callee,
                    arguments: Vec::new(),
                    results: Vec::new(),
                });
            }
            Phrase::Statement(id)
                if let Statement::Call(at) = self.statements[id]
                    && let hir::Statement::Call { call, targets } = &self.tree(at.procedure)[at.id] =>
            {
                (self.tree(at.procedure), *call, Some(targets))
            }
            _ => return Err("it has an error".to_owned()),
        };
        let Term::Call(call) = tree[term] else {
            return Err("it has an error".to_owned());
        };
        let (call, variable) = (&tree.terms[call], |term| {
            if let Term::Variable(it) = tree[term] {
                Some(it)
            } else {
                None
            }
        });
        let mut invocation = Invocation {
            callee: call.callee,
            arguments: Vec::new(),
            results: Vec::new(),
        };
        for argument in &call.arguments {
            match argument.parameter.passing {
                Passing::Value => invocation.arguments.push(expression(tree.id, argument.value)),
                _ => invocation
                    .results
                    .push((argument.parameter.variable, variable(argument.value))),
            }
        }
        let takers = targets.map_or(vec![None], |all| all.iter().map(|&it| variable(it)).collect());
        invocation.results.extend(call.results.iter().copied().zip(takers));
        Ok(invocation)
    }

    pub(crate) fn next_in_call(&mut self, phrase: Phrase, done: &[Outcome]) -> Result<Next, String> {
        let invocation = self.invocation(phrase)?;
        let (arguments, body) = done.split_at(done.len().min(invocation.arguments.len()));
        Ok(match (invocation.arguments.get(done.len()), body) {
            _ if arguments.last() == Some(&Outcome::Halt) => Next::Conclusion(natural::CALL, Outcome::Halt),
            (Some(&argument), _) => Next::Premise(natural::CALL, argument),
            (None, []) => {
                self.enter(invocation.callee, arguments)?;
                Next::Premise(natural::CALL, Phrase::Statement(self.bodies[&invocation.callee]))
            }
            (None, [outcome, ..]) => Next::Conclusion(natural::CALL, self.leave(&invocation, outcome)),
        })
    }

    /// The parameters of `main` have no arguments. They are given, or else take the input.
    pub(crate) fn enter(&mut self, callee: ProcId, arguments: &[Outcome]) -> Result<(), String> {
        let mut values = Vec::new();
        for (index, parameter) in self
            .tree(callee)
            .parameters
            .iter()
            .filter(|it| it.passing == Passing::Value)
            .enumerate()
        {
            let name = self.start.program.names.of(parameter.variable);
            let given = self
                .start
                .variables
                .iter()
                .rfind(|(own, _)| *own == name)
                .map(|(_, it)| it.clone().into());
            let passed = match arguments.get(index).map(value).or(given) {
                Some(passed) => passed,
                None => self.start.world.read()?.into(),
            };
            values.push((parameter.variable, passed));
        }
        self.store.push(callee);
        for (parameter, passed) in values {
            self.store.set(self.store.locate(parameter, None), Some(passed));
        }
        Ok(())
    }

    /// `outcome` is that of the body. A function that has returned nothing gives 0.
    pub(crate) fn leave(&mut self, invocation: &Invocation, outcome: &Outcome) -> Outcome {
        let value_of = |&(result, _): &(Var, _)| self.store.get(&self.store.locate(result, None)).cloned();
        let values = invocation.results.iter().map(value_of).collect_vec();
        self.store.pop();
        if *outcome == Outcome::Halt {
            return Outcome::Halt;
        }
        let mut outcome = Outcome::Normal;
        for (&(_, taker), value) in invocation.results.iter().zip(values) {
            match taker {
                Some(variable) => self.store.set(self.store.locate(variable, None), value),
                None => outcome = Outcome::Value(value.unwrap_or(false.into()), None),
            }
        }
        outcome
    }
}
