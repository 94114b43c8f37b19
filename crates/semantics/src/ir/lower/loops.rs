//! Loops. Their nodes are in text order, so a step and an invariant are lowered first and wired in later.
//!
//! ```text
//! start → invariants → test → body → step → invariants → …
//! ```

use base::collections::Id;
use base::text::TextRange;

use super::jumps::LoopJumps;
use super::{Detached, Hole, Lowering};
use crate::hir::{Loop, LoopForm, LoopHeader, LoopId, Operator, Placement, Statement, StatementId, TermId, Test};
use crate::ir::{Action, CountedLoop, Embedding, Expr, Implied, NodeId, Place, Role};

/// The nodes of a loop's test, which no edge leads to yet.
#[derive(Clone, Copy)]
struct TestNodes {
    first: NodeId,
    last: NodeId,
}

impl Lowering<'_> {
    pub(super) fn repetition(&mut self, id: LoopId) {
        let (repetition, header) = (&self.tree[id], self.resolved.map.header(id));
        if let Some(start) = repetition.form.start() {
            self.embedded(start, Embedding::Control);
        }
        match repetition.form {
            LoopForm::While(ref test) => {
                let test = self.loop_test(|lowering| lowering.test(test));
                self.test_first(repetition, test, None);
            }
            LoopForm::Counted {
                counter,
                limit,
                step,
                is_downto,
                ..
            } => {
                let counting = self.counting(counter, limit, step, is_downto, header);
                let test = self.loop_test(|lowering| lowering.test_of_counter(&counting));
                let step = self.detached(|lowering| lowering.step_of_counter(&counting));
                let last_of_step = NodeId::from_index(self.body.nodes.len() - 1);
                self.test_first(repetition, test, step);
                self.map.counted_loops.push(CountedLoop {
                    counter: counting.counter,
                    test: test.last,
                    step: last_of_step,
                    end: self.next_node(),
                });
            }
            LoopForm::Clauses { ref test, step, .. } => {
                let test = self.loop_test(|lowering| match test {
                    Some(test) => lowering.test(test),
                    None => lowering.endless(header.test),
                });
                let step = self.detached(|lowering| lowering.embedded(step, Embedding::Control));
                self.test_first(repetition, test, step);
            }
            LoopForm::Fixed(count) => {
                let test = self.count_down(count, header);
                self.test_first(repetition, test, None);
            }
            LoopForm::TestLast { ref test, goes_on_if } => self.test_last(id, test, goes_on_if),
        }
    }

    fn loop_test(&mut self, lower: impl FnOnce(&mut Self) -> NodeId) -> TestNodes {
        let (first, entry) = (self.next_node(), std::mem::take(&mut self.holes));
        let last = lower(self);
        self.holes = entry;
        TestNodes { first, last }
    }

    fn test_first(&mut self, repetition: &Loop, test: TestNodes, step: Option<Detached>) {
        self.invariants_in_header(repetition);
        let entry = std::mem::replace(&mut self.holes, vec![Hole::IfTrue(test.last)]);
        let breaks = self.loop_body(repetition.body);
        if let Some(step) = step {
            self.attach(step);
        }
        self.holes.extend(entry);
        self.attach_checks(&repetition.invariants);
        self.fill_holes(test.first);
        self.holes.push(Hole::IfFalse(test.last));
        self.holes.extend(breaks);
    }

    fn test_last(&mut self, id: LoopId, test: &Test, goes_on_if: bool) {
        let (tree, start) = (self.tree, self.jumps.loop_starts.len());
        let repetition = &tree[id];
        let is_at_start = |&invariant: &StatementId| tree.holds_at_start_of_round(id, invariant);
        let (at_start, before_test): (Vec<_>, Vec<_>) = repetition.invariants.iter().copied().partition(is_at_start);
        self.jumps.loop_starts.push(NodeId::ENTRY);
        let entry = std::mem::replace(&mut self.holes, vec![Hole::LoopStart(start)]);
        let breaks = self.loop_body(repetition.body);
        let test = self.loop_test(|lowering| lowering.test(test));
        self.invariants_in_header(repetition);
        self.attach_checks(&before_test);
        self.fill_holes(test.first);
        self.holes.push(Hole::on(test.last, goes_on_if));
        self.holes.extend(entry);
        self.attach_checks(&at_start);
        self.fill_holes(self.jumps.loop_starts[start]);
        self.holes.push(Hole::on(test.last, !goes_on_if));
        self.holes.extend(breaks);
    }

    /// Gives the edges of the `break`s. Afterwards the holes are all the ways in which a round ends.
    fn loop_body(&mut self, body: StatementId) -> Vec<Hole> {
        self.jumps.loops.push(LoopJumps::default());
        self.statement(body);
        let LoopJumps { breaks, continues } = self.jumps.loops.pop().unwrap_or_default();
        self.holes.extend(continues);
        breaks
    }

    /// The loop's other invariants are statements before it or in its body, and are lowered there.
    fn invariants_in_header(&mut self, repetition: &Loop) {
        for &invariant in &repetition.invariants {
            if matches!(self.tree[invariant], Statement::Check(check) if check.placement == Placement::LoopHeader) {
                self.statement(invariant);
            }
        }
    }

    /// The test that `for (;;)` leaves out.
    fn endless(&mut self, block: TextRange) -> NodeId {
        let always = self.implied(Expr::Boolean(true), block);
        self.push_implied(Action::Test(always), block, Implied::Code)
    }

    /// `loop e` is `t := e`, and before each round `t := t - 1` and the test `t >= 0`.
    fn count_down(&mut self, count: TermId, header: LoopHeader) -> TestNodes {
        let rounds = self.temporary();
        self.body.counters.insert(rounds);
        self.make_calls(&[count], header.counting);
        let value = self.expression(count);
        self.push(Action::Assign(Place::Variable(rounds), value), header.counting);
        let block = header.test;
        self.loop_test(|lowering| {
            let fewer = lowering.with_counter(rounds, Operator::Subtract, None, block);
            lowering.push_as(Role::Leading, Action::Assign(Place::Variable(rounds), fewer), block);
            let left = lowering.implied(Expr::Variable(rounds), block);
            let condition = lowering.compared_with_zero(left, Operator::GreaterEqual, block);
            lowering.push_implied(Action::Test(condition), block, Implied::AnotherRound)
        })
    }
}
