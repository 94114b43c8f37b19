//! A call passes its arguments into a new frame, and a return passes the results back.

use base::limits;
use smallvec::SmallVec;

use super::{Failure, Machine, UnassignedRead, Value};
use crate::ir::{Body, Call, NodeId, ProcId, Received, Var};

impl<'a> Machine<'a> {
    pub(super) fn enter(&mut self, body: &'a Body, call: &Call) -> Result<(), Failure> {
        let mut values = SmallVec::<[Value; 4]>::new();
        for argument in &call.arguments {
            values.push(
                match self.given_to_main.get(&argument.parameter).filter(|_| call.is_implicit) {
                    Some(given) => Value::from(given.clone()),
                    None => self.evaluate(body, argument.value)?,
                },
            );
        }
        if self.store.frames.len() > limits::RUN_CALL_DEPTH {
            let message = format!(
                "the run was stopped at {} nested calls; the recursion may never end",
                limits::RUN_CALL_DEPTH
            );
            return Err(Failure::limit(message));
        }
        let origin = self.point();
        self.store.push(&self.program[call.callee].body, NodeId::ENTRY);
        self.check_memory()?;
        for (argument, value) in call.arguments.iter().zip(values) {
            self.write_from(origin, self.store.locate(argument.parameter), value)?;
        }
        Ok(())
    }

    pub(super) fn leave(&mut self) -> Result<(), Failure> {
        let [.., caller, callee] = self.store.frames[..] else {
            return Ok(());
        };
        let results = caller.body[caller.node]
            .action
            .call()
            .map_or(&[][..], |call| &call.results);
        let value_of = |result: &Received| {
            callee
                .body
                .has_slot_for(result.parameter)
                .then(|| self.value(result.parameter).cloned())?
        };
        let values: SmallVec<[_; 2]> = results.iter().map(value_of).collect();
        for (result, _) in results.iter().zip(&values).filter(|(_, value)| value.is_none()) {
            self.all_unassigned_reads.insert((self.point(), result.parameter));
        }
        self.store.pop();
        for (&Received { target, .. }, value) in results.iter().zip(values) {
            match value {
                Some(value) => self.write(self.store.locate(target), value)?,
                None if caller.body.is_temporary(target) => self.take_missing_value(callee.body.id, target)?,
                // The warning waits for a read, since the caller may not want this result.
                None => {
                    self.write(self.store.locate(target), Value::ZERO)?;
                    self.store.set_variable(target, None);
                    if target.is_global() {
                        self.missing_results.insert(target, self.point());
                    }
                }
            }
        }
        self.advance(true)
    }

    /// The call of a function that has returned nothing counts as 0. `main` need not return anything.
    fn take_missing_value(&mut self, function: ProcId, temporary: Var) -> Result<(), Failure> {
        if !self.node().is_written() {
            return Ok(());
        }
        if !self.is_in_formula() && self.warned.insert((Some(self.program.names.returned_by(function)), "")) {
            let name = format!("{}(…)", self.program.names.of_procedure(function));
            self.unassigned_reads.push(UnassignedRead {
                point: self.point(),
                name,
            });
        }
        self.write(self.store.locate(temporary), Value::ZERO)
    }
}
