//! One step of a run: does the action of each node of a block, and follows the edge to the next block.

use base::collections::Id;

use super::instructions::Code;
use super::store::Frame;
use super::{Cause, Failure, Machine, Value};
use crate::ir::{Action, Body, CheckKind, Next, Node, Printed};

impl<'a> Machine<'a> {
    pub fn run(&mut self) -> Result<(), Failure> {
        let code = Code::new(self.program);
        while !self.is_finished() {
            if !self.reports_operands && !self.records_changes {
                self.run_instructions(&code);
            }
            self.step()?;
        }
        Ok(())
    }

    /// Runs one block up to its end or its next call, or one node that is not in the text, such as an entry. After a
    /// failure the machine is still at the block that failed.
    pub fn step(&mut self) -> Result<(), Failure> {
        self.ticker.tick();
        self.changes.clear();
        let Frame { body, node, .. } = *self.store.top();
        if self.node().is_written() && !body.nodes[node.index() - 1].is_leading() {
            if self.steps == self.max_steps {
                let message = format!("the run was stopped after {} steps; it may never end", self.max_steps);
                return Err(Failure::limit(message));
            }
            self.steps += 1;
        }
        loop {
            let goes_on = self.node().is_leading() && self.node().action.call().is_none();
            let has_left_block = self.run_node()?;
            if !goes_on || has_left_block {
                return Ok(());
            }
        }
    }

    /// Runs one node, so that a test can look inside a block.
    pub fn step_node(&mut self) -> Result<(), Failure> {
        self.changes.clear();
        self.run_node().map(|_| ())
    }

    #[inline]
    pub(super) fn node(&self) -> &'a Node {
        let frame = self.store.top();
        &frame.body[frame.node]
    }

    /// Tells whether the rest of the block was skipped, as that of a check can be.
    #[inline]
    pub(super) fn run_node(&mut self) -> Result<bool, Failure> {
        match self.run_action() {
            Ok(()) => Ok(false),
            Err(failure) if failure.cause == Cause::Undefined => self.finish_undefined_check(failure).map(|()| true),
            Err(failure) => Err(failure),
        }
    }

    #[inline]
    fn run_action(&mut self) -> Result<(), Failure> {
        let (body, action) = (self.store.top().body, &self.node().action);
        let mut holds = true;
        match action {
            Action::Entry => self.keep_old_values(),
            Action::Skip | Action::Jump => {}
            Action::Exit => return self.leave(),
            Action::Call(call) => return self.enter(body, call),
            Action::Assign(place, value) => {
                let (location, value) = (self.locate(body, *place)?, self.evaluate(body, *value)?);
                self.write(location, value)?;
            }
            Action::Input(place) => {
                let (location, number) = (self.locate(body, *place)?, self.world.read()?);
                self.write(location, Value::from(number))?;
            }
            Action::Output(items) => {
                let line = self.line(body, items)?;
                if items.first() != Some(&Printed::Elsewhere) {
                    self.world.print(line).map_err(Failure::limit)?;
                }
            }
            Action::PrintState => self.print_state()?,
            Action::Halt => return self.halt(),
            Action::Fail(items) if items.is_empty() => return Err("the program reports an error".to_owned().into()),
            Action::Fail(items) => {
                return Err(format!("the program reports an error: {}", self.line(body, items)?).into());
            }
            Action::Test(test) => holds = self.evaluate(body, *test)?.is_true(),
            Action::Assert(condition) | Action::Assume(condition) => {
                if !self.evaluate(body, *condition)?.is_true() {
                    let is_assumed = matches!(action, Action::Assume(_));
                    let plain = if is_assumed {
                        CheckKind::Assume
                    } else {
                        CheckKind::Assert
                    };
                    let kind = self.program.specification(self.point()).map_or(plain, |it| it.kind);
                    return Err(self.violation(kind, self.point().node));
                }
            }
            Action::Unreadable => return Err("this statement has an error".to_owned().into()),
        }
        self.advance(holds)
    }

    #[inline]
    pub(super) fn advance(&mut self, holds: bool) -> Result<(), Failure> {
        if self.store.top().body.specifications.is_some() {
            self.check_edge(holds)?;
        }
        let frame = self.store.top_mut();
        frame.node = match frame.body[frame.node].next {
            Next::Node(next) => next,
            Next::Branch { if_true, .. } if holds => if_true,
            Next::Branch { if_false, .. } => if_false,
            Next::Nothing => frame.body.exit(),
        };
        Ok(())
    }

    /// It ends every active call, so each has to meet its postcondition.
    fn halt(&mut self) -> Result<(), Failure> {
        self.check_postconditions()?;
        while self.store.depth() > 0 {
            self.store.pop();
            self.check_postconditions()?;
        }
        self.store.top_mut().node = self.store.top().body.exit();
        Ok(())
    }

    fn print_state(&mut self) -> Result<(), Failure> {
        let (program, procedure) = (self.program, self.point().procedure);
        let mut bindings = Vec::new();
        for variable in program
            .variables(procedure)
            .difference(&program.hidden_globals(procedure))
            .iter()
        {
            if let Some(value) = self.value(variable) {
                bindings.push((program.names.of(variable), value.show(&program.names)));
            }
        }
        bindings.sort();
        let line = bindings
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .collect::<Vec<_>>()
            .join(", ");
        self.world.print(line).map_err(Failure::limit)
    }

    fn line(&mut self, body: &'a Body, items: &[Printed]) -> Result<String, Failure> {
        let mut words = Vec::new();
        for item in items {
            words.push(match item {
                Printed::Elsewhere => String::new(),
                Printed::Text(text) => text.clone(),
                Printed::Value(value) => self.evaluate(body, *value)?.show(&self.program.names),
            });
        }
        Ok(words.join(" "))
    }
}
