//! Loops. Their nodes are in text order, so a step and an invariant are lowered first and wired in later.
//!
//! ```text
//! start → invariants → test → body → step → invariants → …
//! ```

use base::collections::{Id, Set};
use base::text::TextRange;
use syntax::ast::{LoopForm, Statement};
use syntax::{Element, Kind};

use super::counting::place_after;
use super::{Detached, Hole, Lowering};
use crate::ir::{
    Action, ArrayId, CountedLoop, Embedding, Expr, Implied, NodeId, Operator, Place, Placement, Role, Var,
};

/// A loop whose body is being lowered.
pub(super) struct OpenLoop {
    pub breaks: Vec<Hole>,
    pub continues: Vec<Hole>,
    pub invariants: Vec<Detached>,
    /// The node that the first statement of the body gets, apart from invariants.
    pub first_of_body: NodeId,
    /// What the body has declared so far. The loop's test stands outside the scope of these.
    pub declared_variables: Set<Var>,
    pub declared_arrays: Set<ArrayId>,
}

/// The nodes of a loop's test, which no edge leads to yet.
#[derive(Clone, Copy)]
struct Test {
    first: NodeId,
    last: NodeId,
}

impl<'a> Lowering<'a> {
    pub(super) fn repetition(&mut self, element: Element<'a>, form: LoopForm<'a>, body: Element<'a>) {
        let waiting = std::mem::take(&mut self.waiting_invariants);
        let invariants: Vec<Detached> = waiting.into_iter().map(|it| it.check).collect();
        self.map
            .placements
            .extend(invariants.iter().map(|_| Placement::NextLoop));
        let open = OpenLoop {
            breaks: Vec::new(),
            continues: Vec::new(),
            invariants,
            first_of_body: self.next_node(),
            declared_variables: Set::default(),
            declared_arrays: Set::default(),
        };
        match form {
            LoopForm::While(test) => {
                let test = self.loop_test(|lowering| lowering.test(test));
                self.test_first(element, open, test, None, body);
            }
            LoopForm::Counted { start, bound, stride } => {
                self.start(element, start);
                let Some(counting) = self.counting(element, start, bound, stride) else {
                    return;
                };
                let test = self.loop_test(|lowering| lowering.test_of_counter(&counting));
                let step = self.detached(|lowering| lowering.step_of_counter(&counting));
                let last_of_step = NodeId::from_index(self.body.nodes.len() - 1);
                self.test_first(element, open, test, step, body);
                self.map.counted_loops.push(CountedLoop {
                    counter: counting.counter,
                    test: test.last,
                    step: last_of_step,
                    end: self.next_node(),
                });
            }
            LoopForm::Clauses { start, test, step } => {
                self.start(element, start);
                let test = self.loop_test(|lowering| match test {
                    Some(test) => lowering.test(test),
                    None => lowering.endless(TextRange::empty(start.range().end())),
                });
                let step = self.detached(|lowering| lowering.clause(step));
                self.test_first(element, open, test, step, body);
            }
            LoopForm::Fixed(count) => {
                let test = self.count_down(element, count);
                self.test_first(element, open, test, None, body);
            }
            LoopForm::TestLast { test, goes_on_if } => self.test_last(element, open, test, goes_on_if, body),
        }
    }

    fn start(&mut self, element: Element<'a>, start: Element<'a>) {
        self.clause(start);
        self.bind_for_body(element);
    }

    fn clause(&mut self, clause: Element<'a>) {
        let first = self.next_node();
        self.depends_on_surroundings(clause.range());
        self.statement(clause);
        self.embed_from(first, Embedding::Control);
    }

    fn loop_test(&mut self, lower: impl FnOnce(&mut Self) -> NodeId) -> Test {
        let (first, entry) = (self.next_node(), std::mem::take(&mut self.holes));
        let last = lower(self);
        self.holes = entry;
        Test { first, last }
    }

    fn test_first(
        &mut self,
        element: Element<'a>,
        mut open: OpenLoop,
        test: Test,
        step: Option<Detached>,
        body: Element<'a>,
    ) {
        self.invariants_in_header(element, &mut open);
        let entry = std::mem::replace(&mut self.holes, vec![Hole::IfTrue(test.last)]);
        let open = self.loop_body(open, body);
        if let Some(step) = step {
            self.attach(step);
        }
        self.holes.extend(entry);
        self.lead_to_test(open.invariants, test);
        self.holes.push(Hole::IfFalse(test.last));
        self.holes.extend(open.breaks);
    }

    fn test_last(
        &mut self,
        element: Element<'a>,
        open: OpenLoop,
        test: Element<'a>,
        goes_on_if: bool,
        body: Element<'a>,
    ) {
        let start = self.loop_starts.len();
        self.loop_starts.push(NodeId::ENTRY);
        self.holes.push(Hole::LoopStart(start));
        let mut open = self.loop_body(open, body);
        let test = self.loop_test(|lowering| lowering.test(test));
        self.invariants_in_header(element, &mut open);
        self.lead_to_test(open.invariants, test);
        self.holes.push(Hole::on(test.last, goes_on_if));
        self.fill_holes(self.loop_starts[start]);
        self.holes.push(Hole::on(test.last, !goes_on_if));
        self.holes.extend(open.breaks);
    }

    /// Afterwards the holes are all the ways in which a round ends.
    fn loop_body(&mut self, open: OpenLoop, body: Element<'a>) -> OpenLoop {
        self.loops.push(OpenLoop {
            first_of_body: self.next_node(),
            ..open
        });
        self.statement(body);
        let mut open = self.loops.remove(self.loops.len() - 1);
        self.holes.append(&mut open.continues);
        open
    }

    fn invariants_in_header(&mut self, element: Element<'a>, open: &mut OpenLoop) {
        for check in element.children().filter(|child| child.kind() == Kind::Check) {
            if let Some(Statement::Check { keyword, condition }) = Statement::cast(check) {
                self.depends_on_surroundings(check.range());
                open.invariants
                    .extend(self.detached(|lowering| lowering.assertion(keyword, condition, check.range())));
            }
        }
    }

    fn lead_to_test(&mut self, invariants: Vec<Detached>, test: Test) {
        for invariant in invariants {
            self.attach(invariant);
        }
        self.fill_holes(test.first);
    }

    /// The test that `for (;;)` leaves out.
    fn endless(&mut self, block: TextRange) -> NodeId {
        let always = self.implied(Expr::Boolean(true), block);
        self.push_implied(Action::Test(always), block, Implied::Code)
    }

    /// `loop e` is `t := e`, and before each round `t := t - 1` and the test `t >= 0`.
    fn count_down(&mut self, element: Element<'a>, count: Element<'a>) -> Test {
        let block = count.range().cover_offset(element.range().start());
        let rounds = self.temporary(block);
        self.body.counters.insert(rounds);
        self.make_calls([count], block);
        let value = self.expression(count);
        self.push(Action::Assign(Place::Variable(rounds), value), block);
        let block = place_after(element, count);
        self.loop_test(|lowering| {
            let fewer = lowering.with_counter(rounds, Operator::Subtract, None, block);
            lowering.push_as(Role::Leading, Action::Assign(Place::Variable(rounds), fewer), block);
            let left = lowering.implied(Expr::Variable(rounds), block);
            let condition = lowering.compared_with_zero(left, Operator::GreaterEqual, block);
            lowering.push_implied(Action::Test(condition), block, Implied::AnotherRound)
        })
    }
}
