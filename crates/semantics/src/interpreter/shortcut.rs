//! A fast path through a run. It does what `Machine::step` would, for as long as the program only assigns, tests and
//! passes numbers of 64 bits. At anything else it stops before the node, and `step` takes over.

use base::collections::Id;
use base::limits;
use smallvec::SmallVec;

use super::Machine;
use super::instructions::{Code, DirectCall, Operand, Operation};
use super::store::Frame;
use crate::ir::{NodeId, Point, arithmetic};

impl<'a> Machine<'a> {
    pub(super) fn run_instructions(&mut self, code: &mut Code<'a>) {
        while self.run_until_call_or_return(code).is_some() {}
    }

    /// `None` if it has stopped at something that it cannot do.
    fn run_until_call_or_return(&mut self, code: &mut Code<'a>) -> Option<()> {
        let Frame {
            body,
            mut node,
            first_slot,
            ..
        } = *self.store.top();
        let instructions = code.of(body, self.program, &self.store);
        loop {
            self.store.top_mut().node = node;
            self.ticker.tick();
            let (instruction, origin) = (
                &instructions[node.index()],
                Point {
                    procedure: body.id,
                    node,
                },
            );
            if self.steps == self.max_steps {
                return None;
            }
            node = match &instruction.operation {
                Operation::Go(next) => *next,
                Operation::Assign { target, value, next } => {
                    let number = self.number(value, first_slot)?;
                    self.store.set_number(target.index(first_slot), number, origin);
                    *next
                }
                Operation::Branch {
                    test,
                    if_true,
                    if_false,
                } => {
                    if self.number(test, first_slot)? != 0 {
                        *if_true
                    } else {
                        *if_false
                    }
                }
                Operation::Call(call) => {
                    self.enter_directly(call, origin)?;
                    self.steps += instruction.steps;
                    return Some(());
                }
                Operation::Return => return self.leave_directly(code),
                Operation::Other => return None,
            };
            self.steps += instruction.steps;
        }
    }

    /// `first_slot` is that of the innermost call.
    #[inline]
    fn number(&self, operand: &Operand, first_slot: usize) -> Option<i64> {
        let simple = |operand: &Operand| match operand {
            Operand::Number(number) => Some(*number),
            Operand::Variable(slot) => self.store.number(slot.index(first_slot)),
            Operand::Binary(..) => self.nested_number(operand, first_slot),
        };
        match operand {
            Operand::Binary(operator, sides) => {
                arithmetic::apply_small(simple(&sides[0])?, *operator, simple(&sides[1])?)
            }
            _ => simple(operand),
        }
    }

    /// The recursion goes through here, so that `number` can be inlined.
    #[inline(never)]
    fn nested_number(&self, operand: &Operand, first_slot: usize) -> Option<i64> {
        self.number(operand, first_slot)
    }

    #[inline]
    fn enter_directly(&mut self, call: &DirectCall<'a>, origin: Point) -> Option<()> {
        // Near a limit, `step` has to say which call passes it.
        if self.store.frames.len() >= limits::RUN_CALL_DEPTH || self.store.bytes > limits::RUN_BYTES / 2 {
            return None;
        }
        let mut numbers = SmallVec::<[i64; 4]>::new();
        for (_, argument) in &call.arguments {
            numbers.push(self.number(argument, self.store.top().first_slot)?);
        }
        self.store.push(call.callee, NodeId::ENTRY);
        let first_slot = self.store.top().first_slot;
        for ((parameter, _), &number) in call.arguments.iter().zip(&numbers) {
            self.store.set_number(parameter.index(first_slot), number, origin);
        }
        Some(())
    }

    #[inline]
    fn leave_directly(&mut self, code: &mut Code<'a>) -> Option<()> {
        let [.., caller, callee] = self.store.frames[..] else {
            return None;
        };
        let instructions = code.of(caller.body, self.program, &self.store);
        let Operation::Call(call) = &instructions[caller.node.index()].operation else {
            return None;
        };
        if let Some((result, target)) = call.result {
            let number = self.store.number(result.index(callee.first_slot))?;
            self.store
                .set_number(target.index(caller.first_slot), number, caller.point());
        }
        self.store.pop();
        self.store.top_mut().node = call.next;
        Some(())
    }
}
