//! Shows a program slice: as a list of blocks, as the ranges that an editor fades, and as a smaller program.
//! `dependence::slicing` finds the blocks.
//!
//! The smaller program keeps the statements of those blocks, and the branches, loops and procedures around them.
//! Declarations stay, but lose the values that are not in the slice. Specifications go, since they may speak of
//! variables that it leaves out.

use base::collections::Set;
use base::text::{Edit, TextRange, is_blank, listing};
use dependence::slicing::{self, Criterion};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use semantics::hir::Statement as Written;
use semantics::ir::{Block, ProcId, Var};
use serde::Serialize;
use syntax::ast::{self, Statement};
use syntax::{Element, Kind, SyntaxNode};

use crate::cursor::blocks_in;
use crate::db::Document;
use crate::editing::{NewCode, Rewrite};
use crate::report::{Page, label};

pub struct Slice<'a> {
    document: &'a Document,
    criterion: Block,
    is_forward: bool,
    /// In the order of their labels.
    pub blocks: Vec<Block>,
}

#[derive(Serialize)]
pub struct Report {
    labels: Vec<String>,
    /// `None` if the other blocks cannot be taken out without changing what these mean.
    text: Option<String>,
    #[serde(skip)]
    pub obstacle: Option<String>,
}

/// The variables or arrays with these names, as a block sees them.
pub fn variables_named(document: &Document, block: Block, names: &[String]) -> Result<Set<Var>, String> {
    let (program, located) = (document.program(), document.located(block.procedure));
    let arrays = program
        .procedures
        .iter()
        .flat_map(|it| &it.body.arrays)
        .filter(|it| !it.is_local)
        .chain(&located.procedure.body.arrays);
    let inner = located
        .tree
        .inner_variables_at(located.map.statement(program.site(block).id))
        .rev()
        .map(|it| it.variable);
    let visible = program
        .variables(block.procedure)
        .iter()
        .chain(arrays.map(|it| it.variable))
        .sorted_by_key(|it| it.is_global());
    let all = inner
        .map(|it| (program.names.written(it), it))
        .chain(visible.map(|it| (program.names.of(it), it)))
        .collect_vec();
    let find = |name: &String| {
        all.iter()
            .find(|(own, _)| own == name)
            .map(|&(_, variable)| variable)
            .ok_or_else(|| {
                let near = all
                    .iter()
                    .map(|(own, _)| own)
                    .unique()
                    .sorted_by_key(|&it| (strsim::osa_distance(it, name), it))
                    .take(3);
                let near = listing(near.map(|it| format!("`{it}`")), "or");
                format!(
                    "there is no variable `{name}` there{}",
                    if near.is_empty() {
                        near
                    } else {
                        format!("; did you mean {near}?")
                    }
                )
            })
    };
    names.iter().map(find).collect()
}

/// Without `variables`, it starts from the block itself.
pub fn slice(document: &Document, block: Block, variables: Option<Set<Var>>, is_forward: bool) -> Slice<'_> {
    let subject = document.sliced_subject();
    let search = if is_forward {
        slicing::forward
    } else {
        slicing::backward
    };
    let blocks = search(&subject, &Criterion { block, variables })
        .into_iter()
        .sorted_by_cached_key(|&it| document.labels().of(it));
    Slice {
        document,
        criterion: block,
        is_forward,
        blocks: blocks.collect(),
    }
}

impl Slice<'_> {
    pub fn report(&self) -> Report {
        let (labels, text) = (
            self.blocks.iter().map(|&it| label(self.document, it)).collect(),
            self.reduced_program(),
        );
        Report {
            labels,
            obstacle: text
                .clone()
                .err()
                .map(|cause| format!("the slice cannot be written as a program: {cause}")),
            text: text.ok(),
        }
    }

    /// What an editor fades: the statements and tests that have no part in the slice, in text order.
    pub fn outside(&self) -> Vec<TextRange> {
        let kept = self.blocks.iter().map(|&it| self.document.range_of(it));
        let (kept, mut faded) = (kept.sorted_by_key(|it| it.start()).collect_vec(), Vec::new());
        find_outside(self.document.parse().root(), &kept, &mut faded);
        let is_gap = |range: TextRange| self.document.text()[range].chars().all(|it| it == ';' || is_blank(it));
        let joined = faded.into_iter().coalesce(|left: TextRange, right| {
            match is_gap(TextRange::new(left.end(), right.start())) {
                true => Ok(left.cover(right)),
                false => Err((left, right)),
            }
        });
        joined.collect()
    }

    /// The blocks without which the text would have errors. A backward slice has them already.
    fn scaffolding(&self, procedures: &Set<ProcId>) -> Vec<Block> {
        let mut blocks = Vec::new();
        for located in procedures
            .iter()
            .filter(|_| self.is_forward)
            .map(|it| self.document.located(it))
        {
            let returns = |&it: &Block| {
                matches!(
                    located.tree[located.map.statement(self.document.program().site(it).id)],
                    Written::Return(Some(_))
                )
            };
            blocks.extend(located.procedure.blocks().filter(returns));
        }
        blocks
    }

    fn reduced_program(&self) -> Result<String, String> {
        let (document, program, mut rewrite) = (self.document, self.document.program(), Rewrite::new(self.document));
        (rewrite.keeps_only_a_part, rewrite.trusts_new_names) = (true, true);
        let (mut procedures, mut kept, mut waiting) = (Set::default(), FxHashSet::default(), self.blocks.clone());
        let mut keep = |node: SyntaxNode| {
            let mut around = node.ancestors();
            while around.next().is_some_and(|it| kept.insert(it)) {}
        };
        let mut ranges = Vec::new();
        while let Some(block) = waiting.pop() {
            rewrite.statement(block).into_iter().for_each(&mut keep);
            ranges.push(document.range_of(block));
            let callees = program[block.procedure].calls_in(block).map(|(_, call)| call.callee);
            let new = callees
                .chain([block.procedure])
                .collect::<Set<_>>()
                .difference(&procedures);
            waiting.extend(self.scaffolding(&new));
            procedures = procedures.union(&new);
        }
        let names = procedures.iter().filter_map(|it| document.located(it).name);
        names
            .filter_map(|it| rewrite.tree.covering_element(it).ancestors().next())
            .for_each(&mut keep);
        let criterion = rewrite.statement(self.criterion);
        criterion.iter().filter_map(SyntaxNode::parent).for_each(&mut keep);
        let mut reducer = Reducer {
            kept,
            blocks: ranges.into_iter().sorted_by_key(|it| it.start()).collect(),
            criterion,
            keeps_targets: self.is_forward,
        };
        reducer.reduce(&rewrite.tree.clone(), &mut rewrite);
        Ok(rewrite.finish()?.apply(document.text()))
    }
}

/// `kept` is in text order.
fn find_outside(parent: Element, kept: &[TextRange], faded: &mut Vec<TextRange>) {
    let has_kept_part = |range: TextRange| {
        let first =
            kept.partition_point(|it| it.end() < range.start() || (it.end() == range.start() && !it.is_empty()));
        kept.get(first).is_some_and(|it| it.start() < range.end())
    };
    for child in parent.children() {
        let is_test = parent.kind() != Kind::Procedure && (child.kind().is_expression() || child.kind() == Kind::Bound);
        if Statement::cast(child).is_none() && !is_test {
            continue;
        } else if !has_kept_part(child.range()) {
            faded.push(child.range());
        } else if child.kind().holds_statements() {
            find_outside(child, kept, faded);
        }
    }
}

struct Reducer {
    /// The statements of the blocks, and all nodes around them.
    kept: FxHashSet<SyntaxNode>,
    /// In text order.
    blocks: Vec<TextRange>,
    /// If it is not kept, a `skip` marks its place.
    criterion: Option<SyntaxNode>,
    keeps_targets: bool,
}

impl Reducer {
    fn reduce(&mut self, parent: &SyntaxNode, rewrite: &mut Rewrite) {
        for node in parent.children() {
            let Some(statement) = Statement::cast(Element::from(&node)) else {
                continue;
            };
            let is_in_header = matches!(parent.kind(), Kind::Loop | Kind::Scope)
                && !matches!(node.kind(), Kind::Body | Kind::Check | Kind::Assertion);
            let is_needed = self.kept.contains(&node)
                || (self.keeps_targets && node.kind() != Kind::Procedure && rewrite.has_jump_target(node.text_range()));
            match statement {
                _ if is_in_header || node.kind() == Kind::Definition => {}
                Statement::Goto(_) if blocks_in(rewrite.document, node.text_range()).is_empty() => {}
                Statement::Declaration => self.reduce_declaration(&node, rewrite),
                Statement::Sequence | Statement::Labelled(_) => self.reduce(&node, rewrite),
                _ if is_needed => self.reduce(&node, rewrite),
                _ if self.criterion.as_ref() == Some(&node) && parent.kind() != Kind::Branch => {
                    rewrite.replace(&node, NewCode::skip(&rewrite.style))
                }
                _ => rewrite.remove(&node),
            }
        }
    }

    fn reduce_declaration(&self, declaration: &SyntaxNode, rewrite: &mut Rewrite) {
        for declarator in ast::declarators(Element::from(declaration)).map(|it| it.element) {
            let later = self.blocks.partition_point(|it| it.end() < declarator.range().end());
            if self
                .blocks
                .get(later)
                .is_some_and(|it| it.contains_range(declarator.range()))
            {
                continue;
            }
            if let Some(name) = declarator
                .children()
                .take_while(|it| !it.kind().is_assignment_operator())
                .last()
            {
                let value = TextRange::new(name.range().end(), declarator.range().end());
                rewrite.edit(Edit::replace(value, rewrite.comments_after(value)));
            }
        }
    }
}

impl Report {
    pub fn page(&self) -> Page {
        let mut page = self.text.as_deref().map(Page::of_program).unwrap_or_default();
        if self.text.is_none() {
            page.sentence(format!("The slice has the blocks {}.", self.labels.join(", ")));
        }
        page
    }
}
