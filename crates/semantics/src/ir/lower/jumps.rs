//! Lowers labels, and the statements that jump: `goto`, `break`, `continue` and `return`. The edge of a jump waits in a
//! list, and gets its target at the end of its loop or procedure.

use base::collections::Id;
use base::text::TextRange;
use rustc_hash::FxHashMap;
use syntax::Label;

use super::{Hole, Lowering};
use crate::hir::{LabelRef, NameError, NameErrorKind, Passing, ProcId, Statement, TermId};
use crate::ir::{Action, Embedding, Next, Node, NodeId, Place, WrittenLabel};

/// The jumps that have not been given their target yet, and the targets that are known.
#[derive(Default)]
pub(super) struct Jumps {
    /// One for each loop around the current statement.
    pub loops: Vec<LoopJumps>,
    pub returns: Vec<Hole>,
    gotos: Vec<Goto>,
    /// Where a jump to each of the source map's labels goes.
    pub label_targets: Vec<NodeId>,
    /// Where the body of each loop starts that has its test last.
    pub loop_starts: Vec<NodeId>,
}

#[derive(Default)]
pub(super) struct LoopJumps {
    pub breaks: Vec<Hole>,
    pub continues: Vec<Hole>,
}

struct Goto {
    edge: Hole,
    label: LabelRef,
}

impl Lowering<'_> {
    /// `break` or `continue`. After a jump its own edge is the only hole.
    pub(super) fn leave_round(&mut self, statement: &Statement, block: TextRange) {
        let is_break = *statement == Statement::Break;
        let is_in_loop = !self.jumps.loops.is_empty();
        self.push(if is_in_loop { Action::Jump } else { Action::Unreadable }, block);
        match self.jumps.loops.last_mut() {
            Some(jumps) if is_break => jumps.breaks.append(&mut self.holes),
            Some(jumps) => jumps.continues.append(&mut self.holes),
            None => {
                let message = format!(
                    "this `{}` is not inside a loop",
                    if is_break { "break" } else { "continue" }
                );
                self.map
                    .errors
                    .push(NameError::new(NameErrorKind::JumpOutsideLoop, block, message));
            }
        }
    }

    pub(super) fn leave_procedure(&mut self, value: Option<TermId>, block: TextRange) {
        if let Some(value) = value {
            if self.body.parameters(Passing::Returned).len() > 1 {
                let message = "this procedure has several results; assign them, and return without a value";
                self.map
                    .errors
                    .push(NameError::new(NameErrorKind::BadArguments, block, message));
                self.block.has_mistake = true;
            }
            self.make_calls(&[value], block);
            let action = Action::Assign(Place::Variable(self.returned()), self.expression(value));
            let node = self.push(action, block);
            self.embed_from(node, Embedding::Control);
        } else {
            self.push(Action::Jump, block);
        }
        self.jumps.returns.append(&mut self.holes);
    }

    pub(super) fn goto(&mut self, label: LabelRef, block: TextRange) {
        let node = self.push(Action::Jump, block);
        self.holes.clear();
        self.jump_along(Hole::After(node), label);
    }

    pub(super) fn jump_along(&mut self, edge: Hole, label: LabelRef) {
        self.jumps.gotos.push(Goto { edge, label });
    }

    /// The first label names the first block that `lower` adds. Any other is the place after it.
    pub(super) fn labelled(&mut self, labels: &[LabelRef], lower: impl FnOnce(&mut Self)) {
        let first_node = self.body.nodes.len();
        let own = labels.first().map(|&label| self.label(label));
        lower(self);
        if let Some(own) = own {
            let is_block = self.body.nodes.get(first_node).is_some_and(Node::is_written);
            self.map.labels[own].node = is_block.then(|| NodeId::from_index(first_node));
        }
        for &label in labels.iter().skip(1) {
            self.label(label);
        }
    }

    /// Gives the label's index in the source map.
    fn label(&mut self, label: LabelRef) -> usize {
        let index = self.map.labels.len();
        self.map.labels.push(WrittenLabel {
            label: Label::new(&self.names.text(label.name)),
            range: self.resolved.map.occurrence(label.occurrence),
            node: None,
            is_target: false,
        });
        self.jumps.label_targets.push(NodeId::ENTRY);
        self.holes.push(Hole::Label(index));
        index
    }

    pub(super) fn connect_gotos(&mut self) {
        let mut defined: FxHashMap<Label, usize> = FxHashMap::default();
        for (index, WrittenLabel { label, range, .. }) in self.map.labels.iter().enumerate() {
            let first = *defined.entry(label.clone()).or_insert(index);
            // Numbers must be unique in the whole file, which the diagnostics check.
            if first != index && matches!(label, Label::Name(_)) {
                let error = NameError::duplicate(format!("label `{label}`"), *range, self.map.labels[first].range);
                self.map.errors.push(error);
            }
        }
        for goto in std::mem::take(&mut self.jumps.gotos) {
            let (label, exit) = (Label::new(&self.names.text(goto.label.name)), self.body.exit());
            if let Some(&index) = defined.get(&label) {
                self.holes = vec![goto.edge];
                self.fill_holes(self.jumps.label_targets[index]);
                self.map.labels[index].is_target = true;
            } else if let Hole::After(node) | Hole::IfTrue(node) | Hole::IfFalse(node) = goto.edge {
                let node = &mut self.body.nodes[node.index()];
                (node.action, node.next) = (Action::Unreadable, Next::Node(exit));
                self.body.has_unreadable = true;
                let scope = if self.body.id == ProcId::TOP_LEVEL {
                    ""
                } else {
                    " in this procedure"
                };
                let message = format!("no statement{scope} has the label `{label}`");
                let range = self.resolved.map.occurrence(goto.label.occurrence);
                self.map
                    .errors
                    .push(NameError::new(NameErrorKind::UndefinedLabel, range, message));
            }
        }
        self.map.labels.sort_by_key(|label| label.range.start());
    }
}
