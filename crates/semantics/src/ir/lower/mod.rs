//! Turns the tree of one procedure into its [`Body`] and [`SourceMap`]: statements become nodes, in text order.
//!
//! An edge whose target is not known yet is a [`Hole`], which the next node fills. This is *backpatching*, as in
//! section 6.7 of Aho, Lam, Sethi and Ullman, "Compilers: Principles, Techniques, and Tools".

mod assignments;
mod braces;
mod building;
mod calls;
mod checks;
mod counting;
mod expressions;
mod flow;
mod formulas;
mod jumps;
mod loops;
mod operands;
mod variables;

use std::sync::Arc;

use base::cancel::Ticker;
use base::collections::Id;
use base::text::TextRange;
use rustc_hash::FxHashMap;

use braces::InBraces;
use flow::{Detached, Hole};
use jumps::Jumps;
use operands::CurrentBlock;

use super::{Action, ArrayId, Body, Embedding, Printed, SourceMap, Specifications};
use crate::hir::{self, Names, Resolved, Signature, Statement, StatementId, TermId, Tree, Var};

pub struct Lowered {
    pub body: Arc<Body>,
    pub source_map: SourceMap,
}

/// The `main` that runs after the statements of the top level.
pub struct Main {
    pub signature: Signature,
    pub returns_value: bool,
}

/// `implicit_main` is asked once the statements are lowered, since `main` does not run again if they call it.
pub fn lower(resolved: &Resolved, names: &Names, implicit_main: impl FnOnce(&Body) -> Option<Main>) -> Lowered {
    let tree = &resolved.tree;
    let mut lowering = Lowering::new(resolved, names);
    lowering.push_unwritten(Action::Entry);
    lowering.precondition_in_braces();
    lowering.statement(tree.root);
    lowering.holes.append(&mut lowering.jumps.returns);
    if let Some(main) = implicit_main(&lowering.body) {
        lowering.call_main(&main);
    }
    lowering.attach_checks(&tree.contract.ensures);
    lowering.push_unwritten(Action::Exit);
    lowering.connect_gotos();
    lowering.list_inner_variables();
    lowering.finish_specifications();
    // The middle of a chain is lowered twice.
    lowering.map.errors.dedup();
    Lowered {
        body: lowering.body.into(),
        source_map: lowering.map,
    }
}

struct Lowering<'a> {
    tree: &'a Tree,
    resolved: &'a Resolved,
    names: &'a Names,
    body: Body,
    map: SourceMap,
    arrays: FxHashMap<Var, ArrayId>,
    /// The innermost statement that is being lowered.
    statement: StatementId,
    block: CurrentBlock,
    /// The edges that lead to whatever comes next.
    holes: Vec<Hole>,
    jumps: Jumps,
    /// The nodes of each invariant and postcondition, until its loop or the exit takes them.
    checks: FxHashMap<StatementId, Detached>,
    braces: Vec<InBraces>,
    /// Set while their conditions are lowered, which comes last.
    is_in_braces: bool,
    specifications: Specifications,
    has_formula: bool,
    ticker: Ticker,
}

impl<'a> Lowering<'a> {
    fn new(resolved: &'a Resolved, names: &'a Names) -> Self {
        let tree = &resolved.tree;
        let (mut body, mut map) = (Body::empty(tree.id), SourceMap::default());
        body.parameters.clone_from(&tree.parameters);
        body.variables = tree.variables.clone();
        map.errors.clone_from(&resolved.errors);
        let (nodes, exprs) = (tree.statement_count() + 2, tree.terms.iter().len());
        body.nodes.reserve(nodes);
        map.nodes.reserve(nodes);
        map.statements.reserve(nodes);
        body.exprs.reserve(exprs);
        map.exprs.reserve(exprs);
        body.numbers.reserve(tree.terms.numbers().len());
        Self {
            tree,
            resolved,
            names,
            body,
            map,
            arrays: FxHashMap::default(),
            statement: tree.root,
            block: CurrentBlock::default(),
            holes: Vec::new(),
            jumps: Jumps::default(),
            checks: FxHashMap::default(),
            braces: Vec::new(),
            is_in_braces: false,
            specifications: Specifications {
                old_terms: formulas::old_terms(tree),
                ..Specifications::default()
            },
            has_formula: false,
            ticker: Ticker::default(),
        }
    }

    fn statement(&mut self, id: StatementId) {
        self.ticker.tick();
        let (outer, block) = (
            std::mem::replace(&mut self.statement, id),
            self.resolved.map.statement(id),
        );
        match self.tree[id] {
            Statement::Skip => _ = self.push(Action::Skip, block),
            Statement::Assign { target, value } => self.assignment(target, value, block),
            Statement::AssignAll {
                ref targets,
                ref values,
            } => self.simultaneous(targets, values, block),
            Statement::Update {
                target,
                operator,
                value,
            } => self.update(target, operator, value, block),
            Statement::Sequence(ref statements) | Statement::Group(ref statements) => {
                for &statement in statements {
                    self.statement(statement);
                }
            }
            Statement::If {
                ref test,
                then,
                otherwise,
            } => self.branch(test, then, otherwise),
            Statement::Loop(repetition) => self.repetition(repetition),
            Statement::Declare {
                variable,
                value: Some(value),
            } => self.assignment(variable, value, block),
            Statement::DeclareArray { array, size } => self.declare_array(array, size),
            Statement::Declarations(ref declarations) => self.declarations(declarations),
            Statement::Let { declaration, body } => {
                self.embedded(declaration, Embedding::Declaration);
                self.statement(body);
            }
            Statement::Declare { value: None, .. } | Statement::Procedure => {}
            Statement::Call { call, ref targets } => self.call_statement(call, targets, block),
            Statement::Input(ref targets) => self.input(targets, block),
            Statement::Output(ref items) => {
                let items = self.printed(items, block);
                self.push(Action::Output(items), block);
            }
            Statement::PrintState => _ = self.push(Action::PrintState, block),
            Statement::Check(check) => self.check(check, block),
            Statement::Labelled { ref labels, statement } => self.labelled(labels, |lowering| {
                if let Some(statement) = statement {
                    lowering.statement(statement);
                }
            }),
            Statement::Goto(label) => self.goto(label, block),
            Statement::Break | Statement::Continue => self.leave_round(&self.tree[id], block),
            Statement::Return(value) => self.leave_procedure(value, block),
            Statement::Halt => self.stop(Action::Halt, block),
            Statement::Fail(ref items) => {
                let items = self.printed(items, block);
                self.stop(Action::Fail(items), block);
            }
            Statement::Unreadable => _ = self.push(Action::Unreadable, block),
            Statement::Gap => self.push_unwritten(Action::Unreadable),
        }
        self.statement = outer;
    }

    fn printed(&mut self, items: &[hir::Printed], block: TextRange) -> Box<[Printed]> {
        let values: Vec<TermId> = items.iter().filter_map(hir::Printed::value).collect();
        self.make_calls(&values, block);
        let lower_item = |item: &hir::Printed| match *item {
            hir::Printed::Text(ref text) => Printed::Text(text.to_string()),
            hir::Printed::Elsewhere => Printed::Elsewhere,
            hir::Printed::Value(value) => Printed::Value(self.expression(value)),
        };
        items.iter().map(lower_item).collect()
    }

    /// Lowers a statement that is a part of a larger construct, and notes that on its nodes.
    fn embedded(&mut self, statement: StatementId, embedding: Embedding) {
        let first = self.next_node();
        self.statement(statement);
        self.embed_from(first, embedding);
    }

    /// Notes that the nodes from this one on are parts of a larger construct.
    fn embed_from(&mut self, first: super::NodeId, embedding: Embedding) {
        let known = self.map.embedded.partition_point(|&(node, _)| node < first);
        self.map.embedded.truncate(known);
        for index in first.index()..self.body.nodes.len() {
            self.map.embedded.push((Id::from_index(index), embedding));
        }
    }
}
