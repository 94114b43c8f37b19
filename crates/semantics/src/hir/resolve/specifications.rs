//! Gives each invariant and variant to its loop, and the specifications before and after the code to the contract.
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
//!
//! That is for those with a keyword. Then `braces` decides on the assertions in braces.

use base::collections::{Id, Set};

use super::{Resolved, braces};
use crate::hir::{
    Check, CheckKind, Loop, LoopForm, LoopId, NameError, NameErrorKind, Placement, ProcId, Statement, StatementId,
    Term, TermId, Tree, Unresolved, Var,
};

/// Gives all the checks of the tree, with their places.
pub(super) fn place(resolved: &mut Resolved, written: &Unresolved) -> Vec<(StatementId, Check)> {
    let tree = &mut resolved.tree;
    let checks: Vec<_> = tree.checks().collect();
    tree.has_specifications = checks.iter().any(|(_, check)| check.is_specification());
    if !tree.has_specifications {
        return checks;
    }
    let mut placer = Placer {
        tree,
        written,
        loops: Vec::new(),
        waiting: Vec::new(),
        has_passed_code: false,
    };
    placer.statement(written.root);
    place_last_postconditions(tree);
    if checks.iter().any(|(_, check)| check.is_in_braces) {
        braces::place(tree, written);
    }
    let checks: Vec<_> = tree.checks().collect();
    for &(id, check) in &checks {
        if check.kind == CheckKind::Variant && check.placement == Placement::InPlace {
            let message = "this variant belongs to no loop and to no procedure";
            let error = NameError::new(NameErrorKind::Misplaced, written.map.statement(id), message);
            resolved.errors.push(error);
        }
    }
    checks
}

fn place_last_postconditions(tree: &mut Tree) {
    for id in tree.closing_specifications(tree.root) {
        if let Some(check) = tree.check(id)
            && (check.kind, check.placement) == (CheckKind::Ensures, Placement::InPlace)
        {
            tree.add_to_contract(id, CheckKind::Ensures);
        }
    }
}

/// Walks over a tree in text order.
struct Placer<'a> {
    tree: &'a mut Tree,
    written: &'a Unresolved,
    /// The loops whose bodies are around the current statement.
    loops: Vec<OpenLoop>,
    /// The invariants and variants that have just been passed, which belong to the next statement if that is a loop.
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
            Statement::Check(check) if check.is_in_braces => return,
            Statement::Check(check) if check.kind == CheckKind::Variant => return self.variant(id, check),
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
        let is_in_contract = kind == CheckKind::Ensures || (kind == CheckKind::Requires && self.loops.is_empty());
        if is_in_contract && !self.has_passed_code {
            self.tree.add_to_contract(id, kind);
        }
        self.pass_check();
    }

    /// An `inv` that starts a loop's body belongs to that loop. Any other waits to see whether a loop follows it.
    fn invariant(&mut self, id: StatementId) {
        match self.enclosing_loop_for(id) {
            Some(open) if open.is_at_start => {
                self.tree.add_to_loop(open.id, id, Placement::EnclosingLoop);
                self.tree.leading_invariants.insert(id);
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

    /// A variant goes where an invariant would, but is no block.
    fn variant(&mut self, id: StatementId, check: Check) {
        match self.enclosing_loop_for(id) {
            _ if check.placement == Placement::Entry => self.tree.add_to_contract(id, CheckKind::Variant),
            Some(open) if open.is_at_start => self.tree.add_to_loop(open.id, id, Placement::EnclosingLoop),
            _ => self.waiting.push(id),
        }
    }

    /// No loop follows those that wait. They belong to the loop around them, or else stay in place. Before the code
    /// of a procedure, a variant is that of its recursion.
    fn settle_waiting(&mut self) {
        for id in std::mem::take(&mut self.waiting) {
            let is_variant = self.tree.check(id).is_some_and(|it| it.kind == CheckKind::Variant);
            if let Some(open) = self.enclosing_loop_for(id) {
                self.tree.add_to_loop(open.id, id, Placement::EnclosingLoop);
            } else if is_variant && !self.has_passed_code && self.tree.id != ProcId::TOP_LEVEL {
                self.tree.add_to_contract(id, CheckKind::Variant);
            }
        }
    }

    /// The loop around an invariant, unless the invariant names something that the loop's body declares.
    fn enclosing_loop_for(&self, invariant: StatementId) -> Option<&OpenLoop> {
        let named = self.tree.terms.free_variables(self.tree.check(invariant)?.condition);
        self.loops.last().filter(|open| !open.declared.intersects(&named))
    }

    fn repetition(&mut self, id: LoopId) {
        for check in std::mem::take(&mut self.waiting) {
            self.tree.add_to_loop(id, check, Placement::NextLoop);
            self.tree.leading_invariants.insert(check);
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
}

impl Tree {
    /// The specifications that follow all the code of a statement, the last one first.
    pub(super) fn closing_specifications(&self, statement: StatementId) -> Vec<StatementId> {
        let (mut found, mut pending) = (Vec::new(), vec![statement]);
        while let Some(id) = pending.pop() {
            match self[id] {
                Statement::Sequence(ref inner) | Statement::Group(ref inner) => pending.extend(inner),
                Statement::Labelled { statement, .. } => pending.extend(statement),
                Statement::Check(check) if check.is_specification() => found.push(id),
                Statement::Procedure => {}
                _ => break,
            }
        }
        found
    }

    pub(super) fn add_to_contract(&mut self, id: StatementId, kind: CheckKind) {
        let (list, placement) = match kind {
            CheckKind::Ensures => (&mut self.contract.ensures, Placement::Exit),
            CheckKind::Variant => (&mut self.contract.variants, Placement::Entry),
            _ => (&mut self.contract.requires, Placement::Entry),
        };
        insert_in_order(list, id);
        self.change_check(id, kind, placement);
    }

    pub(super) fn add_to_loop(&mut self, owner: LoopId, id: StatementId, placement: Placement) {
        if self.check(id).is_some_and(|it| it.kind == CheckKind::Variant) {
            insert_in_order(&mut self.loop_mut(owner).variants, id);
            self.change_check(id, CheckKind::Variant, placement);
        } else {
            insert_in_order(&mut self.loop_mut(owner).invariants, id);
            self.change_check(id, CheckKind::Invariant, placement);
        }
    }

    pub(super) fn loop_mut(&mut self, id: LoopId) -> &mut Loop {
        let written = &self.written.loops[id.index()];
        self.changed_loops.entry(id).or_insert_with(|| written.clone())
    }

    pub(super) fn change_check(&mut self, id: StatementId, kind: CheckKind, placement: Placement) {
        if let Some(old) = self.check(id) {
            let new = Check { kind, placement, ..old };
            self.changed_statements.insert(id, Statement::Check(new));
        }
    }
}

fn insert_in_order(list: &mut Vec<StatementId>, id: StatementId) {
    list.insert(list.partition_point(|&earlier| earlier < id), id);
}
