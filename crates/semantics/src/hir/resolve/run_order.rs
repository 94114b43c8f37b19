//! Lists each use of a variable or an array in a procedure, and where each scope starts and ends. The order is that of
//! the text, except that a statement's reads come before what it assigns, as in a run.
//!
//! ```text
//! x := 1; { var y := x }      assign x, enter, read x, declare y, leave
//! ```

use std::ops::Range;

use base::collections::Id;
use rustc_hash::FxHashSet;

use crate::hir::occurrences::{NameKey, Usage};
use crate::hir::{Namespace, OccurrenceId, Signatures, Statement, StatementId, Unresolved};

pub(super) enum Event {
    Name(NameUse),
    /// A group starts, or a `let` or a `for` that declares a name.
    Enter(StatementId),
    Leave,
    /// A procedure is defined here.
    Procedure,
}

pub(super) struct NameUse {
    pub occurrence: OccurrenceId,
    pub statement: StatementId,
    pub key: NameKey,
    pub usage: Usage,
    /// It is declared by a `let` or a `for`, for the length of that statement.
    pub is_bound: bool,
}

impl Unresolved {
    pub(super) fn in_run_order(&self, signatures: &Signatures) -> Vec<Event> {
        let mut walk = Walk {
            unit: self,
            received: FxHashSet::default(),
            events: Vec::with_capacity(self.parts.names.len()),
        };
        for call in &self.parts.calls {
            if let Some(signature) = signatures.get(self.name(call.callee).key.name) {
                walk.received.extend(call.received_names(signature));
            }
        }
        walk.statement(self.root, false);
        walk.events
    }

    /// The declaration of a `let`, or the one that starts a `for`.
    fn binding_of(&self, statement: StatementId) -> Option<StatementId> {
        let first = match *self.statement(statement) {
            Statement::Let { declaration, .. } => declaration,
            Statement::Loop(id) => *self.children(self.parts.loops[id.index()].form.start()?).first()?,
            _ => return None,
        };
        self.statement(first).is_declaration().then_some(first)
    }
}

struct Walk<'a> {
    unit: &'a Unresolved,
    /// The arguments of result parameters.
    received: FxHashSet<OccurrenceId>,
    events: Vec<Event>,
}

impl Walk<'_> {
    /// `is_bound` is set on the way down to the declaration of a `let` or a `for`, and inside it.
    fn statement(&mut self, statement: StatementId, is_bound: bool) {
        let (unit, binding) = (self.unit, self.unit.binding_of(statement));
        let is_scope = binding.is_some() || matches!(unit.statement(statement), Statement::Group(_));
        if is_scope {
            self.events.push(Event::Enter(statement));
        } else if *unit.statement(statement) == Statement::Procedure {
            self.events.push(Event::Procedure);
        }
        let Range { mut start, end } = unit.names_in(statement);
        for (position, child) in unit.children(statement).into_iter().enumerate() {
            self.names(statement, start..unit.names_in(child).start, is_bound);
            // The binding is the first child, or the first statement of that.
            let is_first = position == 0 && (is_bound || binding.is_some());
            self.statement(
                child,
                is_first || (is_bound && unit.statement(statement).is_declaration()),
            );
            start = unit.names_in(child).end;
        }
        self.names(statement, start..end, is_bound);
        if is_scope {
            self.events.push(Event::Leave);
        }
    }

    /// A statement evaluates its terms, calls included, before it assigns its targets.
    /// Only `read i, A[i]` counts as going from left to right.
    fn names(&mut self, statement: StatementId, indices: Range<usize>, is_bound: bool) {
        let is_input = matches!(self.unit.statement(statement), Statement::Input(_));
        for is_early_round in [true, false] {
            for occurrence in indices.clone().map(OccurrenceId::from_index) {
                let written = self.unit.name(occurrence);
                let usage = if self.received.contains(&occurrence) {
                    Usage::Received
                } else {
                    written.usage
                };
                let is_early = is_input
                    || matches!(
                        written.usage,
                        Usage::Read | Usage::Unevaluated | Usage::Specified | Usage::Address | Usage::Unknown
                    );
                if is_early == is_early_round && matches!(written.key.namespace, Namespace::Variable | Namespace::Array)
                {
                    self.events.push(Event::Name(NameUse {
                        occurrence,
                        statement,
                        key: written.key,
                        usage,
                        is_bound: is_bound && usage.declares(),
                    }));
                }
            }
        }
    }
}
