//! Loops. Their nodes are in text order, so a step and an invariant are lowered first and wired in later.
//!
//! ```text
//! start → invariants → test → body → step → invariants → …
//! ```

use super::{Detached, Hole, Lowering};
use crate::collections::Id;
use crate::ir::{Action, CountedLoop, Embedding, Expr, ExprId, Implied, NodeId, Operator, Place, Placement, Role, Var};
use crate::syntax::ast::{self, Expression, LoopForm, Statement};
use crate::syntax::{Element, Kind};
use crate::text::TextRange;

/// A loop whose body is being lowered.
pub(super) struct OpenLoop {
    pub breaks: Vec<Hole>,
    pub continues: Vec<Hole>,
    pub invariants: Vec<Detached>,
    /// The node that the first statement of the body gets, apart from invariants.
    pub first_of_body: NodeId,
}

/// The nodes of a loop's test, which no edge leads to yet.
#[derive(Clone, Copy)]
struct Test {
    first: NodeId,
    last: NodeId,
}

impl<'a> Lowering<'a> {
    pub(super) fn repetition(&mut self, element: Element<'a>, form: LoopForm<'a>, body: Element<'a>) {
        let invariants = std::mem::take(&mut self.waiting_invariants);
        self.map
            .placements
            .extend(invariants.iter().map(|_| Placement::NextLoop));
        let open = OpenLoop {
            breaks: Vec::new(),
            continues: Vec::new(),
            invariants,
            first_of_body: self.next_node(),
        };
        match form {
            LoopForm::While(test) => {
                let test = self.loop_test(|lowering| lowering.test(test));
                self.test_first(element, open, test, None, body);
            }
            LoopForm::Counted { start, bound, stride } => {
                self.start(element, start);
                self.counted(element, open, Counting { start, bound, stride }, body);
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

    fn push_implied(&mut self, action: Action, block: TextRange, implied: Implied) -> NodeId {
        self.depends_on_surroundings(block);
        let is_test = matches!(action, Action::Test(_));
        let node = self.push(action, block);
        self.map.implied.push((node, implied));
        self.embed_from(node, Embedding::Control);
        if is_test {
            self.make_branch(node);
        }
        node
    }

    /// The test that `for (;;)` leaves out.
    fn endless(&mut self, block: TextRange) -> NodeId {
        let always = self.implied(Expr::Boolean(true), block);
        self.push_implied(Action::Test(always), block, Implied::Code)
    }

    /// `i <= b` and `i := i + k`. With `downto`, or with a `k` that starts with a minus, it counts down.
    fn counted(
        &mut self,
        element: Element<'a>,
        open: OpenLoop,
        Counting { start, bound, stride }: Counting<'a>,
        body: Element<'a>,
    ) {
        let (Some(name), Some(limit)) = (ast::counter(start), ast::expressions(bound).next()) else {
            return;
        };
        let counter = self.variable(name);
        let amount = stride.and_then(|stride| ast::expressions(stride).next());
        let (is_downto, is_negative) = (bound.child(Kind::DownTo).is_some(), amount.is_some_and(is_negated));
        let test = self.loop_test(|lowering| {
            let operator = if is_downto || is_negative {
                Operator::GreaterEqual
            } else {
                Operator::LessEqual
            };
            let condition = lowering.with_counter(counter, operator, Some(limit), bound.range());
            lowering.push_implied(Action::Test(condition), bound.range(), Implied::Code)
        });
        let block = stride.map_or_else(|| place_after(element, bound), Element::range);
        let step = self.detached(|lowering| {
            let operator = if is_downto && !is_negative {
                Operator::Subtract
            } else {
                Operator::Add
            };
            let value = lowering.with_counter(counter, operator, amount, block);
            lowering.push_implied(Action::Assign(Place::Variable(counter), value), block, Implied::Code);
        });
        let last_of_step = NodeId::from_index(self.body.nodes.len() - 1);
        self.test_first(element, open, test, step, body);
        self.map.counted_loops.push(CountedLoop {
            counter,
            test: test.last,
            step: last_of_step,
            end: self.next_node(),
        });
    }

    /// `counter operator operand`, with 1 for an operand that is left out.
    fn with_counter(
        &mut self,
        counter: Var,
        operator: Operator,
        operand: Option<Element<'a>>,
        block: TextRange,
    ) -> ExprId {
        let mut holder = counter;
        // The counter is the left operand, so it is read before a call can change it.
        if operand.is_some_and(|operand| self.has_call(operand)) {
            holder = self.temporary(block);
            let value = self.implied(Expr::Variable(counter), block);
            self.push_as(Role::Leading, Action::Assign(Place::Variable(holder), value), block);
        }
        self.make_calls(operand, block);
        let left = self.implied(Expr::Variable(holder), block);
        let right = match operand {
            Some(operand) => self.expression(operand),
            None => self.implied_number(1, block),
        };
        self.implied(Expr::Binary(left, operator, right), block)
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
            let (left, zero) = (
                lowering.implied(Expr::Variable(rounds), block),
                lowering.implied_number(0, block),
            );
            let condition = lowering.implied(Expr::Binary(left, Operator::GreaterEqual, zero), block);
            lowering.push_implied(Action::Test(condition), block, Implied::AnotherRound)
        })
    }
}

/// The parts of `for i := a to b by k`.
struct Counting<'a> {
    start: Element<'a>,
    bound: Element<'a>,
    stride: Option<Element<'a>>,
}

fn is_negated(amount: Element) -> bool {
    match Expression::cast(amount) {
        Some(Expression::Enclosed(inner)) => is_negated(inner),
        Some(Expression::Negation(operand)) => !is_negated(operand),
        _ => false,
    }
}

/// Where a block stands that the header does not write: on its `do`, or just before what comes next.
fn place_after(header: Element, part: Element) -> TextRange {
    let mut later = header
        .children()
        .filter(|child| child.range().start() >= part.range().end());
    match later.find(|child| child.kind() != Kind::CloseParen) {
        Some(word) if word.green().is_none() => word.range(),
        Some(next) => TextRange::empty(next.range().start()),
        None => TextRange::empty(part.range().end()),
    }
}
