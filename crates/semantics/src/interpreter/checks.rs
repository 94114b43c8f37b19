//! Checks specifications during a run. One that is false ends the run, and one that has no value is passed over.
//!
//! ```text
//! { x = a }  x := x + 1  { x > a and x < 0 }      the first is passed over, since `a` stands for any value,
//!                                                 and the second fails whatever `a` is
//! ```

use std::collections::BTreeMap;

use super::{Cause, Failure, Machine, Undefined};
use crate::ir::{CheckKind, Next, NodeId, Point, Specification};

/// What a run could not tell about its checks.
#[derive(Clone, Default)]
pub struct Unchecked {
    /// Why each was first passed over. The points are those of the annotated program.
    pub reasons: BTreeMap<Point, Undefined>,
    /// One of them is an assumption, so the run may be none that the program allows.
    pub has_assumption: bool,
    /// A check was passed over, or has read what has no value as 0.
    pub is_inconclusive: bool,
}

impl From<Undefined> for Failure {
    fn from(undefined: Undefined) -> Self {
        let message = format!("this cannot be evaluated: {}", undefined.reason());
        Self::new(Cause::Undefined, message)
    }
}

impl Machine<'_> {
    /// Checks the assertions in braces on the edge that the current node is about to take.
    pub(super) fn check_edge(&mut self, outcome: bool) -> Result<(), Failure> {
        let (body, source) = (self.store.top().body, self.point().node);
        let Some(specifications) = body.specifications.as_ref().filter(|_| !self.is_in_formula()) else {
            return Ok(());
        };
        let mut next = specifications.on_edges.get(&(source, outcome)).copied();
        while let Some(assertion) = next.and_then(|node| specifications.at(node)) {
            self.check(assertion)?;
            next = match body.annotated()[assertion.node].next {
                Next::Node(node) if body.is_in_braces(node) => Some(node),
                _ => None,
            };
        }
        Ok(())
    }

    /// For a call that ends without getting to its exit.
    pub(super) fn check_postconditions(&mut self) -> Result<(), Failure> {
        let specifications = self.store.top().body.specifications.iter();
        for postcondition in specifications.flat_map(|it| it.of_kind(CheckKind::Ensures)) {
            if !postcondition.needs_result {
                self.check(postcondition)?;
            }
        }
        Ok(())
    }

    /// A part of the current block has no value. If the block is a check, the other parts may still decide it.
    pub(super) fn finish_undefined_check(&mut self, failure: Failure) -> Result<(), Failure> {
        let last = self.program.site(self.point()).block().map(Point::from);
        let Some(check) = last.and_then(|it| self.program.specification(it)) else {
            return Err(failure);
        };
        self.store.top_mut().node = check.node;
        self.check(check)?;
        self.advance(true)
    }

    fn check(&mut self, check: Specification) -> Result<(), Failure> {
        match self.value_of_formula(check.condition) {
            Ok(value) if value.is_true() => {}
            Ok(_) => return Err(self.violation(check.kind, check.node)),
            Err(reason) => {
                let (procedure, node) = (self.point().procedure, check.node);
                let unchecked = &mut self.unchecked;
                unchecked.reasons.entry(Point { procedure, node }).or_insert(reason);
                unchecked.has_assumption |= matches!(check.kind, CheckKind::Assume | CheckKind::Requires);
                unchecked.is_inconclusive = true;
            }
        }
        Ok(())
    }

    /// The failure for a check of the current procedure. A broken precondition is the fault of the call, if someone
    /// wrote one, and the run goes back to there.
    pub(super) fn violation(&mut self, kind: CheckKind, node: NodeId) -> Failure {
        let procedure = self.point().procedure;
        let caller = self.stack().nth_back(1).map(|it| self.program.site(it));
        let is_called = caller.is_some_and(|it| it.node.is_written()) && !self.is_in_formula();
        let failure = match kind {
            CheckKind::Requires if is_called => {
                self.store.pop();
                let name = self.program.names.of_procedure(procedure);
                let message = format!("assertion failed: this call breaks the precondition of `{name}`");
                Failure::new(Cause::Precondition, message)
            }
            CheckKind::Requires => Failure::new(Cause::Assumption, "assumption failed: the precondition does not hold"),
            CheckKind::Assume => Failure::new(Cause::Assumption, "the assumption does not hold"),
            CheckKind::Ensures => Failure::new(Cause::Assertion, "assertion failed: the postcondition does not hold"),
            CheckKind::Invariant => Failure::new(Cause::Assertion, "assertion failed: the invariant does not hold"),
            CheckKind::Assert | CheckKind::Variant => Failure::new(Cause::Assertion, "the assertion does not hold"),
        };
        Failure {
            check: Some(Point { procedure, node }),
            ..failure
        }
    }
}
