//! A fast path through a run. It does what `Machine::step` would, for as long as the program only assigns, tests and
//! passes numbers of 64 bits. At anything else it stops before the node, and `step` takes over.

use base::collections::Id;
use base::limits;

use super::Machine;
use super::instructions::{Code, DirectCall, Operand, Operation};
use crate::ir::{NodeId, Point, arithmetic};

const STEPS_AT_A_TIME: u64 = 256;

impl<'a> Machine<'a> {
    pub(super) fn run_instructions(&mut self, code: &Code<'a>) {
        let mut at = self.point();
        let (mut first_slot, mut steps) = (self.store.top().first_slot, self.steps);
        let mut instructions = code.of(self.store.top().body, &self.store);
        // `step` looks for a cancellation, so it has to get a turn now and then.
        let last_step = self.max_steps.min(steps + STEPS_AT_A_TIME);
        while steps < last_step {
            let instruction = &instructions[at.node.index()];
            at.node = match &instruction.operation {
                Operation::Go(next) => *next,
                Operation::Assign { target, value, next } => {
                    let Some(number) = self.number(value, first_slot) else {
                        break;
                    };
                    self.store.set_number(target.index(first_slot), number, at);
                    *next
                }
                Operation::Branch {
                    test,
                    if_true,
                    if_false,
                } => {
                    let Some(number) = self.number(test, first_slot) else {
                        break;
                    };
                    if number != 0 { *if_true } else { *if_false }
                }
                Operation::Call(call) => {
                    let Some(own_slots) = self.enter_directly(call, at, first_slot) else {
                        break;
                    };
                    (at.procedure, first_slot) = (call.callee.id, own_slots);
                    instructions = code.of(call.callee, &self.store);
                    call.start
                }
                Operation::Return => {
                    let Some(next) = self.leave_directly(code, first_slot) else {
                        break;
                    };
                    let caller = self.store.top();
                    (at.procedure, first_slot) = (caller.body.id, caller.first_slot);
                    instructions = code.of(caller.body, &self.store);
                    next
                }
                Operation::Other => break,
            };
            steps += instruction.steps;
        }
        self.store.top_mut().node = at.node;
        self.steps = steps;
    }

    /// `first_slot` is that of the innermost call.
    #[inline(always)]
    fn number(&self, operand: &Operand, first_slot: usize) -> Option<i64> {
        match operand {
            Operand::Binary(operator, sides) => {
                let (left, right) = (self.side(&sides[0], first_slot)?, self.side(&sides[1], first_slot)?);
                arithmetic::apply_small(left, *operator, right)
            }
            _ => self.side(operand, first_slot),
        }
    }

    #[inline(always)]
    fn side(&self, operand: &Operand, first_slot: usize) -> Option<i64> {
        match operand {
            Operand::Number(number) => Some(*number),
            Operand::Variable(slot) => self.store.number(slot.index(first_slot)),
            Operand::Binary(..) => self.nested_number(operand, first_slot),
        }
    }

    /// The recursion goes through here, so that `number` can be inlined.
    #[inline(never)]
    fn nested_number(&self, operand: &Operand, first_slot: usize) -> Option<i64> {
        self.number(operand, first_slot)
    }

    /// Gives the callee's first slot.
    #[inline]
    fn enter_directly(&mut self, call: &DirectCall<'a>, at: Point, caller_slots: usize) -> Option<usize> {
        // Near a limit, `step` has to say which call passes it.
        if self.store.frames.len() >= limits::RUN_CALL_DEPTH || self.store.bytes > limits::RUN_BYTES / 2 {
            return None;
        }
        self.store.top_mut().node = at.node;
        self.store.push(call.callee, NodeId::ENTRY);
        let own_slots = self.store.top().first_slot;
        for (parameter, argument) in &call.arguments {
            let Some(number) = self.number(argument, caller_slots) else {
                self.store.cancel_push();
                return None;
            };
            self.store.set_number(parameter.index(own_slots), number, at);
        }
        Some(own_slots)
    }

    /// Gives the node after the call.
    #[inline]
    fn leave_directly(&mut self, code: &Code<'a>, own_slots: usize) -> Option<NodeId> {
        let [.., caller, _] = &self.store.frames[..] else {
            return None;
        };
        let (at, caller_slots) = (caller.point(), caller.first_slot);
        let Operation::Call(call) = &code.of(caller.body, &self.store)[at.node.index()].operation else {
            return None;
        };
        if let Some((result, target)) = call.result {
            let number = self.store.number(result.index(own_slots))?;
            self.store.set_number(target.index(caller_slots), number, at);
        }
        self.store.pop();
        Some(call.next)
    }
}
