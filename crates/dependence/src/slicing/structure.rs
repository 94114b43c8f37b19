//! How the nodes of one procedure hang together in its text, and the tests and jumps that decide whether each runs.
//!
//! Here a *unit* is what a slice keeps or drops as a whole: a simple statement, or the header of a branch, a loop or a
//! `let`.
//!
//! To find the jumps that a slice needs, each jump counts as a test whose other edge leads to where the run would go on
//! without it. See Ball and Horwitz, "Slicing programs with arbitrary control flow".

use base::collections::Id;
use rustc_hash::FxHashMap;
use semantics::hir::{LoopForm, Name, Placement, Statement, StatementId, Tree};
use semantics::ir::{NodeId, Procedure, Program, SourceMap};

use crate::control;

pub(super) struct Structure<'a> {
    tree: &'a Tree,
    /// For each node. `None` for one that no one wrote.
    pub unit_of: Vec<Option<StatementId>>,
    /// For each statement that is a unit.
    pub nodes_of: Vec<Vec<NodeId>>,
    /// For each statement, the unit whose body it is in.
    enclosing: Vec<Option<StatementId>>,
    /// The same for each label.
    around_label: FxHashMap<Name, StatementId>,
    /// For each jump, the node after it in the text.
    falls_to: Vec<(NodeId, NodeId)>,
}

/// The statements in the header of a loop or a `let`.
fn header_parts(tree: &Tree, id: StatementId) -> Vec<StatementId> {
    match tree[id] {
        Statement::Let { declaration, .. } => vec![declaration],
        Statement::Loop(it) => match tree[it].form {
            LoopForm::Clauses { start, step, .. } => vec![start, step],
            ref other => other.start().into_iter().collect(),
        },
        _ => Vec::new(),
    }
}

/// The other statements that stand directly inside one, in text order.
fn inner_statements(tree: &Tree, id: StatementId) -> Vec<StatementId> {
    match tree[id] {
        Statement::Sequence(ref all) | Statement::Group(ref all) | Statement::Declarations(ref all) => all.to_vec(),
        Statement::Labelled { statement, .. } => statement.into_iter().collect(),
        Statement::If { then, otherwise, .. } => [then].into_iter().chain(otherwise).collect(),
        Statement::Loop(it) => vec![tree[it].body],
        Statement::Let { body, .. } => vec![body],
        _ => Vec::new(),
    }
}

impl<'a> Structure<'a> {
    pub fn new(procedure: &Procedure, tree: &'a Tree, map: &SourceMap) -> Self {
        let statements = (0..tree.statement_count()).map(StatementId::from_index);
        let mut units: Vec<_> = statements.clone().collect();
        for whole in statements {
            let mut parts = header_parts(tree, whole);
            while let Some(part) = parts.pop() {
                units[part.index()] = whole;
                parts.extend(inner_statements(tree, part));
            }
        }
        let (mut unit_of, mut nodes_of) = (Vec::new(), vec![Vec::new(); units.len()]);
        for site in procedure.sites() {
            let unit = site.node.is_written().then(|| units[map.statement(site.id).index()]);
            unit.inspect(|it| nodes_of[it.index()].push(site.id));
            unit_of.push(unit);
        }
        let (enclosing, around_label, falls_to) = (vec![None; units.len()], FxHashMap::default(), Vec::new());
        let mut structure = Self {
            tree,
            unit_of,
            nodes_of,
            enclosing,
            around_label,
            falls_to,
        };
        structure.visit(tree.root, None, procedure.body.exit());
        structure
    }

    /// `next` is the node after the statement. Gives its first node, or `next` if it has none.
    fn visit(&mut self, id: StatementId, enclosing: Option<StatementId>, next: NodeId) -> NodeId {
        let (tree, own) = (self.tree, self.nodes_of[id.index()].clone());
        self.enclosing[id.index()] = enclosing;
        let inner = inner_statements(tree, id);
        match tree[id] {
            Statement::If { .. } | Statement::Let { .. } => {
                let firsts: Vec<_> = inner.into_iter().map(|it| self.visit(it, Some(id), next)).collect();
                return own.first().copied().unwrap_or(firsts[0]);
            }
            Statement::Loop(it) => {
                let first = self.visit(inner[0], Some(id), own.last().copied().unwrap_or(next));
                return own
                    .first()
                    .copied()
                    .filter(|_| !matches!(tree[it].form, LoopForm::TestLast { .. }))
                    .unwrap_or(first);
            }
            Statement::Check(check) if check.placement != Placement::InPlace => return next,
            Statement::Labelled { ref labels, .. } => self
                .around_label
                .extend(labels.iter().filter_map(|it| Some((it.name, enclosing?)))),
            Statement::Goto(_)
            | Statement::Break
            | Statement::Continue
            | Statement::Return(_)
            | Statement::Halt
            | Statement::Fail(_) => {
                self.falls_to.extend(own.last().map(|&it| (it, next)));
            }
            _ => {}
        }
        let first = inner
            .into_iter()
            .rev()
            .fold(next, |next, it| self.visit(it, enclosing, next));
        own.first().copied().unwrap_or(first)
    }

    /// The units without which this one would have no place in the text, or its label none.
    pub fn needed_around(&self, unit: StatementId) -> impl Iterator<Item = StatementId> + use<> {
        let labels = match self.tree[unit] {
            Statement::Goto(label) => [Some(label), None],
            Statement::If { then, otherwise, .. } => [Some(then), otherwise].map(|it| self.tree.joined_jump(it?)),
            _ => [None, None],
        };
        let of_labels = labels.map(|label| self.around_label.get(&label?.name).copied());
        self.enclosing[unit.index()]
            .into_iter()
            .chain(of_labels.into_iter().flatten())
    }

    /// For each node, those that decide whether it runs.
    pub fn controllers(&self, program: &Program, procedure: &Procedure, counts_jumps: bool) -> Vec<Vec<usize>> {
        control::controllers(program, procedure, if counts_jumps { &self.falls_to } else { &[] })
    }
}
