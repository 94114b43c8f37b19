//! Gives each `inv` to its loop, and the `requires` and `ensures` before any code to the contract.
//!
//! ```text
//! ensures x = n;            holds at the exit, since no code comes before it
//! inv x <= n;               belongs to the loop that follows
//! while x < n do
//!   x := x + 1;
//!   inv x > 0               no loop follows, so it belongs to the loop around it
//! od;
//! inv x = n                 there is no loop, so it is checked in place
//! ```

use base::collections::{Id, Set};

use crate::hir::{
    Check, CheckKind, LoopForm, LoopId, Placement, Statement, StatementId, Term, TermId, Tree, Unresolved, Var,
};

pub(super) fn place(tree: &mut Tree, written: &Unresolved) {
    let is_specification = |statement: &Statement| match statement {
        Statement::Check(check) => !matches!(check.kind, CheckKind::Assert | CheckKind::Assume),
        _ => false,
    };
    if tree.statements().any(is_specification) {
        let mut placer = Placer {
            tree,
            written,
            loops: Vec::new(),
            waiting: Vec::new(),
            has_passed_code: false,
        };
        placer.statement(written.root);
    }
}

/// Walks over a tree in text order.
struct Placer<'a> {
    tree: &'a mut Tree,
    written: &'a Unresolved,
    /// The loops whose bodies are around the current statement.
    loops: Vec<OpenLoop>,
    /// The invariants that have just been passed, which belong to the next statement if that is a loop.
    waiting: Vec<StatementId>,
    /// Whether there has been a block that is no check.
    has_passed_code: bool,
}

struct OpenLoop {
    id: LoopId,
    /// Whether its body has had no block so far, apart from the loop's own invariants.
    is_at_start: bool,
    /// What its body has declared so far. The loop's test stands outside the scope of these.
    declared: Set<Var>,
}

impl Placer<'_> {
    fn statement(&mut self, id: StatementId) {
        match self.tree[id] {
            Statement::Check(check) if check.kind == CheckKind::Invariant => return self.invariant(id),
            Statement::Loop(repetition) => return self.repetition(repetition),
            Statement::Labelled { statement, .. } => return statement.into_iter().for_each(|it| self.statement(it)),
            _ => self.settle_waiting(),
        }
        match self.tree[id] {
            Statement::Check(check) => self.other_check(id, check.kind),
            Statement::Declare { variable, value } => {
                self.declare(variable);
                if value.is_some() {
                    self.pass_code();
                }
            }
            Statement::DeclareArray { array, .. } => self.declare(array),
            Statement::Sequence(_) | Statement::Group(_) | Statement::Declarations(_) | Statement::Let { .. } => {}
            Statement::Procedure => {}
            _ => self.pass_code(),
        }
        for child in self.written.children(id) {
            self.statement(child);
        }
        self.settle_waiting();
    }

    fn pass_check(&mut self) {
        for open in &mut self.loops {
            open.is_at_start = false;
        }
    }

    fn pass_code(&mut self) {
        self.has_passed_code = true;
        self.pass_check();
    }

    fn declare(&mut self, name: TermId) {
        if let (Some(open), Term::Variable(variable)) = (self.loops.last_mut(), self.tree[name]) {
            open.declared.insert(variable);
        }
    }

    fn other_check(&mut self, id: StatementId, kind: CheckKind) {
        if kind == CheckKind::Ensures && !self.has_passed_code {
            self.tree.contract.ensures.push(id);
            self.set_placement(id, Placement::Exit);
        } else if kind == CheckKind::Requires && !self.has_passed_code && self.loops.is_empty() {
            self.tree.contract.requires.push(id);
            self.set_placement(id, Placement::Entry);
        }
        self.pass_check();
    }

    /// An `inv` that starts a loop's body belongs to that loop. Any other waits to see whether a loop follows it.
    fn invariant(&mut self, id: StatementId) {
        match self.enclosing_loop_for(id) {
            Some(open) if open.is_at_start => {
                self.give_to(open.id, id, Placement::EnclosingLoop);
                let innermost = self.loops.len() - 1;
                self.pass_check();
                self.loops[innermost].is_at_start = true;
            }
            _ => {
                self.waiting.push(id);
                self.pass_check();
            }
        }
    }

    /// No loop follows the waiting invariants. They belong to the loop around them, or else stay in place.
    fn settle_waiting(&mut self) {
        for invariant in std::mem::take(&mut self.waiting) {
            if let Some(open) = self.enclosing_loop_for(invariant) {
                self.give_to(open.id, invariant, Placement::EnclosingLoop);
            }
        }
    }

    /// The loop around an invariant, unless the invariant names something that the loop's body declares.
    fn enclosing_loop_for(&self, invariant: StatementId) -> Option<&OpenLoop> {
        let Statement::Check(check) = self.tree[invariant] else {
            return None;
        };
        let named = self.tree.terms.free_variables(check.condition);
        self.loops.last().filter(|open| !open.declared.intersects(&named))
    }

    fn repetition(&mut self, id: LoopId) {
        for invariant in std::mem::take(&mut self.waiting) {
            self.give_to(id, invariant, Placement::NextLoop);
        }
        let (form, body) = (self.tree[id].form.clone(), self.tree[id].body);
        if let Some(start) = form.start() {
            self.statement(start);
        }
        if !matches!(form, LoopForm::TestLast { .. }) {
            self.pass_code();
        }
        if let LoopForm::Clauses { step, .. } = form {
            self.statement(step);
        }
        self.loops.push(OpenLoop {
            id,
            is_at_start: true,
            declared: Set::default(),
        });
        self.statement(body);
        self.loops.pop();
        self.pass_code();
    }

    fn give_to(&mut self, owner: LoopId, invariant: StatementId, placement: Placement) {
        let written = &self.written.parts.loops[owner.index()];
        let invariants = &mut self
            .tree
            .changed_loops
            .entry(owner)
            .or_insert_with(|| written.clone())
            .invariants;
        invariants.insert(invariants.partition_point(|&earlier| earlier < invariant), invariant);
        self.set_placement(invariant, placement);
    }

    fn set_placement(&mut self, id: StatementId, placement: Placement) {
        if let Statement::Check(check) = self.tree[id] {
            self.tree
                .changed_statements
                .insert(id, Statement::Check(Check { placement, ..check }));
        }
    }
}
