//! Finds the nodes that compute an expression, by a depth-first search of the flow graph that fails if a path changes
//! an operand first. It also finds the statement before which a new assignment can stand. Refactorings that move code
//! use both.
//!
//! Available and very busy expressions are not enough for this. They do not say which nodes compute an expression, and
//! they count operands that a run may skip, such as the right side of `and`.

use std::sync::Arc;

use analysis::analyses::AvailableExpressions;
use analysis::analyses::support::{Expressions, InternedExpr};
use analysis::dataflow::Direction;
use base::collections::Set;
use base::text::TextRange;
use rustc_hash::FxHashSet;
use semantics::hir::Check;
use semantics::ir::{Action, ExprId, NodeId, Program, Site, Var};
use syntax::ast::{LoopForm, Statement};
use syntax::{Element, Kind, SyntaxNode};

use crate::editing::{NewCode, Replacement, Rewrite, check_at, statements_of, with_brackets};

/// An expression that is to be kept in a variable, in one procedure.
#[derive(Clone)]
pub(super) struct MovedExpression<'a> {
    program: &'a Program,
    expressions: Arc<Expressions>,
    pub term: InternedExpr,
    operands: Set<Var>,
    pub text: String,
    pub may_fail: bool,
}

impl<'a> MovedExpression<'a> {
    pub fn new(reader: &Rewrite<'a>, site: Site, expr: ExprId) -> Option<Self> {
        let (body, expressions) = (
            site.body(),
            reader.document.checked::<AvailableExpressions>().subject.expressions(),
        );
        Some(Self {
            program: reader.document.program(),
            term: expressions
                .term(body.id, expr)
                .filter(|_| reader.is_written_out(site, expr))?,
            expressions,
            operands: body.variables_in(body.parts(expr)).collect(),
            text: reader.text_of(site, expr),
            may_fail: site.procedure.may_fail(expr),
        })
    }

    fn occurrences(&self, site: Site) -> Vec<ExprId> {
        site.node.exprs().filter(|&expr| self.is(site, expr)).collect()
    }

    /// Whether the node computes it whenever it runs, at a place where a variable can be put instead.
    pub fn is_computed_by(&self, reader: &Rewrite, site: Site) -> bool {
        let is_skipped = |expr| site.guards_of(expr).next().is_some();
        self.occurrences(site)
            .into_iter()
            .any(|expr| !is_skipped(expr) && reader.is_written_out(site, expr))
    }

    pub fn is(&self, site: Site, expr: ExprId) -> bool {
        self.expressions.term(site.procedure.id(), expr) == Some(self.term)
    }

    pub fn reads(&self, variable: Var) -> bool {
        self.operands.contains(variable)
    }

    pub fn is_in_scope(&self, reader: &Rewrite, site: Site) -> bool {
        self.operands.iter().all(|operand| reader.is_in_scope(site, operand))
    }

    pub fn is_changed_by(&self, site: Site) -> bool {
        self.program.may_change(site).intersects(&self.operands)
    }

    pub fn pass_unless_changed(&self, site: Site) -> AtNode {
        if self.is_changed_by(site) {
            AtNode::Fail
        } else {
            AtNode::Pass
        }
    }

    pub fn replace_in(&self, rewrite: &mut Rewrite, site: Site, variable: &str) {
        for expr in self.occurrences(site) {
            rewrite.replace_expression(site, expr, Replacement::Atom(variable.to_owned()));
        }
    }

    pub fn assigned_to(&self, rewrite: &Rewrite, variable: &str) -> NewCode {
        NewCode::simple(rewrite.style.assignment(variable, &self.text))
    }
}

/// What a search does at a node.
pub(super) enum AtNode {
    Pass,
    Stop,
    Fail,
}

/// The nodes at which some paths stop, and those that they pass on the way.
pub(super) struct PathEnds<'a> {
    pub stops: Vec<Site<'a>>,
    pub passed: Vec<Site<'a>>,
}

/// Follows every path from `starts` until `judge` stops it. `None` if `judge` fails one, or one reaches an end of the
/// procedure.
pub(super) fn search<'a>(
    from: Site<'a>,
    starts: impl IntoIterator<Item = NodeId>,
    direction: Direction,
    judge: impl Fn(Site) -> AtNode,
) -> Option<PathEnds<'a>> {
    let (mut pending, mut seen) = (Vec::from_iter(starts), FxHashSet::default());
    let (mut stops, mut passed) = (Vec::new(), Vec::new());
    while let Some(site) = pending.pop().map(|node| from.procedure.site(node)) {
        if !seen.insert(site.id) {
            continue;
        }
        match judge(site) {
            AtNode::Stop => stops.push(site),
            AtNode::Pass if !matches!(site.action(), Action::Entry | Action::Exit) && !site.action().is_stop() => {
                passed.push(site);
                pending.extend(site.procedure.cfg.onward_nodes(site.id, direction));
            }
            _ => return None,
        }
    }
    base::cancel::checkpoint();
    stops.sort_by_key(|site| site.id);
    Some(PathEnds { stops, passed })
}

/// The statement before which code runs on every way into a node. A `while` loop's test is entered from its body too.
pub(super) fn statement_before(reader: &Rewrite, site: Site) -> Option<SyntaxNode> {
    statement_before_block(reader, site).filter(|_| site.starts_block())
}

/// The same for the first node of the site's block.
pub(super) fn statement_before_block(reader: &Rewrite, site: Site) -> Option<SyntaxNode> {
    let (located, block) = (reader.document.located(site.procedure.id()), site.block()?);
    let statement = reader.statement(block)?;
    let statement = statement
        .parent()
        .filter(|it| it.kind() == Kind::Scope)
        .unwrap_or(statement);
    let element = Element::from(&statement);
    let whole = with_brackets(&statement).text_range();
    let tags = element
        .child(Kind::Body)
        .map_or(whole, |body| TextRange::new(whole.start(), body.range().start()));
    let is_first_block = located.blocks_in(statement.text_range()).next() == Some(block);
    let is_in_sequence = element.child(Kind::ElseIf).is_none()
        && statement.kind() != Kind::Definition
        && statement.parent()?.kind() != Kind::Procedure;
    let first = site.procedure.first_node(block, Direction::Forward);
    let sources = site.procedure.cfg.onward_nodes(first, Direction::Backward);
    // An invariant or a postcondition does not run where it stands, and a test with an invariant does not run first.
    let is_detached = is_specification(reader, reader.document.program().site(block))
        || (statement.kind() == Kind::Loop && has_invariant(reader, site.procedure.site(first)));
    let is_other_loop_head = !is_while(&statement)
        && statement.kind() == Kind::Loop
        && sources
            .iter()
            .any(|&it| it >= first && statement.text_range().contains_range(located.node(it)));
    (is_first_block && is_in_sequence && !is_detached && !is_other_loop_head && !reader.has_jump_target(tags))
        .then_some(statement)
}

/// Whether an invariant runs right before this first node of a loop's test.
pub(super) fn has_invariant(reader: &Rewrite, test: Site) -> bool {
    let sources = test.procedure.cfg.onward_nodes(test.id, Direction::Backward);
    sources
        .into_iter()
        .any(|source| is_specification(reader, test.procedure.site(source)))
}

/// Whether the node is an assertion that is written as anything but `assert`.
pub(super) fn is_specification(reader: &Rewrite, site: Site) -> bool {
    matches!(site.action(), Action::Assert(_))
        && check_at(reader.document, site.point()).is_none_or(Check::is_specification)
}

pub(super) fn is_while(statement: &SyntaxNode) -> bool {
    matches!(
        Statement::cast(statement.into()),
        Some(Statement::Loop {
            form: LoopForm::While(_),
            ..
        })
    )
}

/// The last statement of a loop's body, if every way back to the test leads through its end.
pub(super) fn end_of_loop(site: Site, statement: &SyntaxNode) -> Option<SyntaxNode> {
    let before = site.procedure.cfg.onward_nodes(site.id, Direction::Backward);
    let body = statement.children().find(|child| child.kind() == Kind::Body)?;
    let last = statements_of(Element::from(&body))
        .last()
        .map(|it| (it.range(), it.kind()))?;
    let node = body
        .covering_element(last.0)
        .ancestors()
        .find(|node| (node.text_range(), node.kind()) == last)?;
    before
        .into_iter()
        .all(|node| site.body()[node].action != Action::Jump)
        .then_some(node)
}
