//! Lazy code motion: where only some paths to an expression have computed it already, it is computed on the others too
//! and kept in a new variable, so that it need not be computed again.
//!
//! ```text
//! if c then print a * 3 fi;           if c then t := a * 3; print t else t := a * 3 fi;
//! print a * 3                   ⇒     print t
//! ```
//!
//! This file tells `dependence::motion` which expressions each block uses and kills, and which must not be moved past
//! it. That gives back the edges and blocks at which to compute them, and this file finds the matching places in the
//! text.

use std::collections::BTreeMap;

use analysis::analyses::AvailableExpressions;
use analysis::analyses::support::{Expressions, InternedExpr};
use base::collections::Set;
use base::text::abbreviate;
use dependence::motion::{self, Behaviour, Position};
use dependence::{BlockGraph, ENTRY};
use semantics::ir::{Action, Block, Direction, Place, Procedure, Site};
use syntax::ast::{LoopForm, Statement};
use syntax::{Element, Kind, SyntaxNode};

use super::paths::{self, MovedExpression};
use super::{Change, Offer};
use crate::editing::{Rewrite, statements_of};

/// Where a new assignment stands in the text.
enum Anchor {
    Before(SyntaxNode),
    /// Where a jump to the statement does not run it.
    BeforeLabels(SyntaxNode),
    After(SyntaxNode),
    /// In the `else` that this branch does not have yet.
    NewElse(SyntaxNode),
}

/// What is to be done about one expression.
#[derive(Default)]
struct Plan {
    insertions: Vec<Position>,
    replacements: Vec<usize>,
}

struct Mover<'r, 'a> {
    reader: &'r Rewrite<'a>,
    procedure: &'a Procedure,
    blocks: BlockGraph,
}

pub(super) fn offers<'a>(reader: &Rewrite<'a>, sites: &[Site<'a>]) -> Vec<Offer<'a>> {
    if sites.iter().all(|site| site.node.exprs().nth(2).is_none()) {
        return Vec::new();
    }
    let mut offers = Vec::new();
    let expressions = reader.document.checked::<AvailableExpressions>().subject.expressions();
    let mut by_procedure: BTreeMap<_, Vec<Site>> = BTreeMap::new();
    for &site in sites {
        by_procedure.entry(site.body().id).or_default().push(site);
    }
    for sites in by_procedure.into_values() {
        let mut wanted = BTreeMap::new();
        for &site in sites.iter().filter(|it| it.starts_block()) {
            for moved in site
                .node
                .exprs()
                .filter_map(|expr| MovedExpression::new(reader, site, expr))
            {
                wanted.entry(moved.term).or_insert(moved);
            }
        }
        if wanted.is_empty() {
            continue;
        }
        let procedure = sites[0].procedure;
        let mover = Mover {
            reader,
            procedure,
            blocks: BlockGraph::new(procedure),
        };
        let asked: Set<_> = sites.iter().map(|it| it.id).collect();
        for (term, plan) in mover.plans(&expressions, &wanted) {
            if plan
                .replacements
                .iter()
                .any(|&it| asked.contains(mover.first_site(it).id))
            {
                offers.push((wanted[&term].text.len(), mover.offer(wanted[&term].clone(), &plan)));
            }
        }
    }
    // Of two expressions that overlap, the larger goes first.
    offers.sort_by_key(|&(length, _)| std::cmp::Reverse(length));
    offers.into_iter().map(|(_, offer)| offer).collect()
}

impl<'a> Mover<'_, 'a> {
    fn block(&self, vertex: usize) -> Block {
        self.blocks.blocks[vertex - 1]
    }

    fn first_site(&self, vertex: usize) -> Site<'a> {
        self.procedure
            .site(self.procedure.first_node(self.block(vertex), Direction::Forward))
    }

    fn plans(
        &self,
        expressions: &Expressions,
        wanted: &BTreeMap<InternedExpr, MovedExpression>,
    ) -> BTreeMap<InternedExpr, Plan> {
        let program = self.reader.document.program();
        let all: Set<InternedExpr> = wanted.keys().copied().collect();
        let failing: Set<InternedExpr> = wanted.values().filter(|it| it.may_fail).map(|it| it.term).collect();
        let mut behaviours = vec![Behaviour::default(); self.blocks.graph.exit() + 1];
        for (vertex, block) in self.blocks.vertices() {
            let (behaviour, first) = (&mut behaviours[vertex], self.first_site(vertex));
            let is_computed = |term: &_| wanted.get(term).is_some_and(|it| it.is_computed_by(self.reader, first));
            behaviour.uses = expressions.evaluated(first).filter(is_computed).collect();
            for site in self.procedure.sites_of(block) {
                behaviour.kills = behaviour.kills.union(&expressions.reading(&program.may_change(site)));
                if may_end_run(site) {
                    behaviour.holds_back = all.clone();
                } else if can_be_seen(site) {
                    behaviour.holds_back = behaviour.holds_back.union(&failing);
                }
            }
        }
        let (placement, mut plans) = (
            motion::place(&self.blocks.graph, &behaviours),
            BTreeMap::<_, Plan>::new(),
        );
        for (position, terms) in placement.insertions {
            terms.for_each(|term| plans.entry(term).or_default().insertions.push(position));
        }
        for (vertex, terms) in placement.replacements {
            terms.for_each(|term| plans.entry(term).or_default().replacements.push(vertex));
        }
        plans
    }

    fn offer(&self, moved: MovedExpression<'a>, plan: &Plan) -> Offer<'a> {
        // If each assignment stands before a use, this is the elimination of a common subexpression.
        let is_at_use = |position: &Position| matches!(position, Position::Before(it) if plan.replacements.binary_search(it).is_ok());
        let title = if plan.insertions.iter().all(is_at_use) {
            String::new()
        } else {
            format!(
                "Move `{}` so that no path computes it twice (lazy code motion)",
                abbreviate(&moved.text, 40)
            )
        };
        Offer {
            title,
            change: self.change(moved, plan),
        }
    }

    fn change(&self, moved: MovedExpression<'a>, plan: &Plan) -> Result<Change<'a>, String> {
        let (document, id) = (self.reader.document, self.procedure.id());
        self.reader.check_names(id, &moved.text)?;
        let uses: Vec<_> = plan.replacements.iter().map(|&it| self.first_site(it)).collect();
        let (mut anchors, mut ranges) = (
            Vec::new(),
            Vec::from_iter(uses.iter().map(|it| document.range_of(it.point()))),
        );
        for &position in &plan.insertions {
            let (Position::Before(vertex) | Position::OnEdge { to: vertex, .. }) = position;
            let place = || format!("on a way into line {}", document.line_of(self.block(vertex)));
            let found = self.anchors(position);
            for anchor in found
                .ok_or_else(|| format!("it would have to be computed {}, where no statement can stand", place()))?
            {
                let (Anchor::Before(node) | Anchor::BeforeLabels(node) | Anchor::After(node) | Anchor::NewElse(node)) =
                    &anchor;
                let block = document
                    .located(id)
                    .blocks_in(node.text_range())
                    .next()
                    .unwrap_or(self.block(vertex));
                if !moved.is_in_scope(self.reader, document.program().site(block)) {
                    return Err(format!("one of its variables is not declared yet {}", place()));
                } else if matches!(anchor, Anchor::NewElse(_)) {
                    ranges.push(document.range_of(block));
                }
                anchors.push(anchor);
            }
        }
        Ok(Change::new(ranges, move |rewrite| {
            let variable = rewrite.fresh_variable(id, "t");
            for anchor in &anchors {
                let assignment = moved.assigned_to(rewrite, &variable);
                match anchor {
                    Anchor::Before(statement) => rewrite.insert_before(statement, assignment),
                    Anchor::BeforeLabels(statement) => rewrite.insert_before_labels(statement, assignment),
                    Anchor::After(statement) => rewrite.insert_after(statement, assignment),
                    Anchor::NewElse(branch) => rewrite.add_else(branch, assignment),
                }
            }
            for &site in &uses {
                moved.replace_in(rewrite, site, &variable);
            }
            Ok(())
        }))
    }

    /// Places for an assignment that together are passed just when the position is.
    fn anchors(&self, position: Position) -> Option<Vec<Anchor>> {
        match position {
            Position::OnEdge { from, to } => Some(vec![self.on_edge(from, to)?]),
            Position::Before(to) => match paths::statement_before(self.reader, self.first_site(to)) {
                Some(statement) if !paths::is_while(&statement) => Some(vec![Anchor::Before(statement)]),
                _ => self.blocks.graph.predecessors[to]
                    .iter()
                    .map(|&from| self.on_edge(from, to))
                    .collect(),
            },
        }
    }

    fn on_edge(&self, from: usize, to: usize) -> Option<Anchor> {
        if from == ENTRY {
            return self
                .reader
                .first_statement(self.procedure.id())
                .filter(|_| to == 1)
                .map(Anchor::BeforeLabels);
        }
        let (document, site) = (
            self.reader.document,
            self.reader.document.program().site(self.block(from)),
        );
        let statement = self.reader.statement(self.block(from))?;
        let is_in_sequence = !matches!(statement.parent()?.kind(), Kind::Scope | Kind::Procedure);
        let target = self.first_site(to);
        let is_inside = |vertex| {
            statement
                .text_range()
                .contains_range(document.range_of(self.block(vertex)))
        };
        match Statement::cast(Element::from(&statement))? {
            Statement::Goto(_) | Statement::Break | Statement::Continue => {
                paths::statement_before(self.reader, site).map(Anchor::Before)
            }
            Statement::Branch { otherwise, then, .. } => {
                let body = if site.node.next.leads_if_true(target.id) {
                    Some(then)
                } else {
                    otherwise
                };
                match body {
                    _ if site.node.next.nodes().count() < 2 => None,
                    None => Some(Anchor::NewElse(statement)),
                    Some(body) => self.at_start_of(&statement, body),
                }
            }
            Statement::Loop { form, body } => {
                let is_test = matches!(site.action(), Action::Test(_));
                let ways_out = self
                    .blocks
                    .vertices()
                    .filter(|&(it, _)| is_inside(it) && self.blocks.graph.successors[it].contains(&to));
                let leaves_if = matches!(form, LoopForm::TestLast { goes_on_if: false, .. });
                if is_test && !is_inside(to) && site.node.next.leads_if_true(target.id) == leaves_if {
                    (ways_out.count() == 1).then_some(Anchor::After(statement.clone()))
                } else if is_test && !matches!(form, LoopForm::TestLast { .. }) {
                    self.at_start_of(&statement, body)
                } else {
                    None
                }
            }
            Statement::Check { .. } if paths::is_specification(self.reader, site) => None,
            _ => is_in_sequence.then_some(Anchor::After(statement)),
        }
    }

    fn at_start_of(&self, owner: &SyntaxNode, body: Element) -> Option<Anchor> {
        let first = *statements_of(body).first()?;
        let is_it = |node: &SyntaxNode| (node.text_range(), node.kind()) == (first.range(), first.kind());
        owner
            .covering_element(first.range())
            .ancestors()
            .find(is_it)
            .map(Anchor::BeforeLabels)
    }
}

/// After such a node, a run may not get to the next computation of an expression.
fn may_end_run(site: Site) -> bool {
    let is_check = matches!(site.action(), Action::Assert(_) | Action::Assume(_) | Action::Call(_));
    is_check || site.action().is_stop()
}

/// An expression that may fail has to stay after output, stores, loops and whatever else may fail.
fn can_be_seen(site: Site) -> bool {
    let is_plain = matches!(
        site.action(),
        Action::Skip | Action::Jump | Action::Test(_) | Action::Assign(Place::Variable(_), _)
    );
    !is_plain || site.may_fail_or_choose() || site.node.next.nodes().any(|next| next <= site.id)
}
