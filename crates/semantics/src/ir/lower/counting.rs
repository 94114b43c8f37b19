//! The test and the step that `for i := a to b by k` stands for.
//!
//! ```text
//! header            test                                         step
//! to b by 2         i <= b                                       i := i + 2
//! to b by -2        i >= b                                       i := i + -2
//! to b by k         (k >= 0 and i <= b) or (k < 0 and i >= b)    i := i + k
//! downto b by k     i >= b                                       i := i - |k|
//! ```

use base::text::TextRange;
use num_bigint::Sign;

use super::{Hole, Lowering};
use crate::hir::{LoopHeader, Operator, Term, TermId, Var};
use crate::ir::{Action, Embedding, Expr, ExprId, Implied, NodeId, Place, Role};

pub(super) struct Counting {
    pub counter: Var,
    limit: TermId,
    step: Step,
    header: LoopHeader,
}

enum Step {
    /// A number, or nothing for 1. The text tells the direction.
    Literal {
        amount: Option<TermId>,
        operator: Operator,
        counts_down: bool,
    },
    /// After `downto` the direction is clear, so the sign of the amount does not count.
    Down(TermId),
    /// The test evaluates the amount for its sign, and the step evaluates it again.
    Repeated { amount: TermId, reads_counter: bool },
    /// An amount that calls, reads or draws is evaluated only by the test, which leaves it in a temporary.
    Held { amount: TermId, temporary: Var },
}

impl Lowering<'_> {
    pub(super) fn counting(
        &mut self,
        counter: TermId,
        limit: TermId,
        amount: Option<TermId>,
        is_downto: bool,
        header: LoopHeader,
    ) -> Counting {
        let counter = self.assigned_variable(counter);
        let step = match amount {
            Some(amount) if self.sign_of_literal(amount).is_none() => self.computed_step(counter, amount, is_downto),
            _ => {
                let is_negative = amount.and_then(|it| self.sign_of_literal(it)) == Some(Sign::Minus);
                Step::Literal {
                    amount,
                    operator: if is_downto && !is_negative {
                        Operator::Subtract
                    } else {
                        Operator::Add
                    },
                    counts_down: is_downto || is_negative,
                }
            }
        };
        Counting {
            counter,
            limit,
            step,
            header,
        }
    }

    /// `None` unless the term is a number with any minus signs before it.
    fn sign_of_literal(&self, amount: TermId) -> Option<Sign> {
        match self.tree[amount] {
            Term::Number(number) => Some(self.tree.terms[number].sign()),
            Term::Negation(operand) => self.sign_of_literal(operand).map(|sign| -sign),
            _ => None,
        }
    }

    fn computed_step(&mut self, counter: Var, amount: TermId, is_downto: bool) -> Step {
        if is_downto {
            Step::Down(amount)
        } else if self.may_vary(amount) {
            let temporary = self.temporary();
            self.body.counters.insert(temporary);
            Step::Held { amount, temporary }
        } else {
            let may_be_counter = |term| term == Term::Variable(counter) || matches!(term, Term::Load(_));
            let reads_counter = self.tree.terms.contains(amount, &may_be_counter);
            Step::Repeated { amount, reads_counter }
        }
    }

    pub(super) fn test_of_counter(&mut self, counting: &Counting) -> NodeId {
        let (counter, limit, block) = (counting.counter, Some(counting.limit), counting.header.test);
        let condition = match counting.step {
            Step::Literal { counts_down: false, .. } => self.with_counter(counter, Operator::LessEqual, limit, block),
            Step::Literal { .. } | Step::Down(_) => self.with_counter(counter, Operator::GreaterEqual, limit, block),
            Step::Repeated { amount, .. } | Step::Held { amount, .. } => self.test_by_sign(counting, amount),
        };
        // What holds of the amount at the test holds at the step too, unless it is about the counter.
        let implied = match counting.step {
            Step::Repeated {
                reads_counter: true, ..
            } => Implied::SharedCode,
            _ => Implied::Code,
        };
        self.push_implied(Action::Test(condition), block, implied)
    }

    /// `(k >= 0 and i <= b) or (k < 0 and i >= b)`. What is more than a name waits in a temporary, to be evaluated once.
    fn test_by_sign(&mut self, counting: &Counting, amount: TermId) -> ExprId {
        let (limit, block) = (counting.limit, counting.header.test);
        let counter = self.counter_before(counting.counter, &[limit, amount], block);
        let terms = &self.tree.terms;
        let has_operands = |term| !terms.operands(term).is_empty();
        if has_operands(limit) || self.may_vary(limit) || self.may_vary(amount) {
            self.evaluate_early(limit, block);
        }
        if let Step::Held { temporary, .. } = counting.step {
            self.evaluate_into(temporary, amount, block);
        } else if has_operands(amount) {
            self.evaluate_early(amount, block);
        }

        let written_amount = self.expression(amount);
        let is_upward = self.compared_with_zero(written_amount, Operator::GreaterEqual, block);
        let left = self.implied(Expr::Variable(counter), block);
        let written_limit = self.expression(limit);
        let is_below = self.implied(Expr::Binary(left, Operator::LessEqual, written_limit), block);
        let upward = self.implied(Expr::Binary(is_upward, Operator::And, is_below), block);

        let amount = self.implied(self.body[written_amount], block);
        let is_downward = self.compared_with_zero(amount, Operator::Less, block);
        let left = self.implied(Expr::Variable(counter), block);
        let limit = self.implied(self.body[written_limit], block);
        let is_above = self.implied(Expr::Binary(left, Operator::GreaterEqual, limit), block);
        let downward = self.implied(Expr::Binary(is_downward, Operator::And, is_above), block);
        self.implied(Expr::Binary(upward, Operator::Or, downward), block)
    }

    pub(super) fn compared_with_zero(&mut self, left: ExprId, operator: Operator, block: TextRange) -> ExprId {
        let zero = self.implied_number(0, block);
        self.implied(Expr::Binary(left, operator, zero), block)
    }

    pub(super) fn step_of_counter(&mut self, counting: &Counting) {
        let (mut counter, block) = (counting.counter, counting.header.counting);
        let (operator, amount, implied) = match counting.step {
            Step::Literal { amount, operator, .. } => (operator, amount, Implied::Code),
            Step::Repeated { amount, .. } => (Operator::Add, Some(amount), Implied::SharedCode),
            Step::Held { amount, temporary } => {
                self.hold(amount, temporary);
                (Operator::Add, Some(amount), Implied::Code)
            }
            Step::Down(amount) => {
                counter = self.counter_before(counter, &[amount], block);
                self.evaluate_without_sign(amount, block);
                (Operator::Subtract, Some(amount), Implied::StepDown)
            }
        };
        let value = self.with_counter(counter, operator, amount, block);
        self.push_implied(Action::Assign(Place::Variable(counting.counter), value), block, implied);
    }

    /// `t := k; if t < 0 then t := -t`
    fn evaluate_without_sign(&mut self, amount: TermId, block: TextRange) {
        let temporary = self.temporary();
        self.evaluate_into(temporary, amount, block);
        let value = self.implied(Expr::Variable(temporary), block);
        let is_negative = self.compared_with_zero(value, Operator::Less, block);
        let test = self.push_as(Role::Leading, Action::Test(is_negative), block);
        self.make_branch(test);
        self.holes.push(Hole::IfTrue(test));
        let value = self.implied(Expr::Variable(temporary), block);
        let negated = self.implied(Expr::Negation(value), block);
        self.push_as(
            Role::Leading,
            Action::Assign(Place::Variable(temporary), negated),
            block,
        );
        self.holes.push(Hole::IfFalse(test));
    }

    /// `counter operator operand`, with 1 for an operand that is left out.
    pub(super) fn with_counter(
        &mut self,
        counter: Var,
        operator: Operator,
        operand: Option<TermId>,
        block: TextRange,
    ) -> ExprId {
        let counter = self.counter_before(counter, operand.as_slice(), block);
        self.make_calls(operand.as_slice(), block);
        let left = self.implied(Expr::Variable(counter), block);
        let right = match operand {
            Some(operand) => self.expression(operand),
            None => self.implied_number(1, block),
        };
        self.implied(Expr::Binary(left, operator, right), block)
    }

    /// The counter is the left operand, so it waits in a temporary if a call in a later one could change it.
    fn counter_before(&mut self, counter: Var, operands: &[TermId], block: TextRange) -> Var {
        if !operands.iter().any(|&operand| self.has_call(operand)) {
            return counter;
        }
        let holder = self.temporary();
        let value = self.implied(Expr::Variable(counter), block);
        self.push_as(Role::Leading, Action::Assign(Place::Variable(holder), value), block);
        holder
    }

    pub(super) fn push_implied(&mut self, action: Action, block: TextRange, implied: Implied) -> NodeId {
        let is_test = matches!(action, Action::Test(_));
        let node = self.push(action, block);
        self.map.implied.push((node, implied));
        self.embed_from(node, Embedding::Control);
        if is_test {
            self.make_branch(node);
        }
        node
    }
}
