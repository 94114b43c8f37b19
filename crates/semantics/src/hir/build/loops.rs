//! Builds loops from their syntax. Some have blocks that no one wrote, such as the test and the step of a `for`. Each
//! of those is given a range of text in the loop's header.

use base::collections::Id;
use base::text::TextRange;
use syntax::{Element, Kind, ast};

use super::Builder;
use crate::hir::statement::Statements;
use crate::hir::{
    CheckKind, Loop, LoopForm, LoopHeader, LoopId, Placement, Statement, StatementId, Term, TermId, Test,
};

/// The children of a loop, built in text order.
#[derive(Default)]
struct LoopParts {
    clauses: Statements,
    test: Option<Test>,
    limit: Option<TermId>,
    step: Option<TermId>,
    checks: Vec<StatementId>,
    body: Option<StatementId>,
}

impl Builder<'_> {
    pub(super) fn repetition(&mut self, element: Element, written: ast::LoopForm) -> Option<Statement> {
        let parts = self.loop_parts(element, written.test());
        let nowhere = TextRange::empty(element.range().start());
        let mut header = LoopHeader {
            test: nowhere,
            counting: nowhere,
        };
        let form = match written {
            ast::LoopForm::While(_) => LoopForm::While(parts.test?),
            ast::LoopForm::Counted { start, bound, stride } => {
                header.test = bound.range();
                header.counting = stride.map_or_else(|| place_after(element, bound), Element::range);
                let counter = ast::counter(start)?;
                LoopForm::Counted {
                    start: *parts.clauses.first()?,
                    counter: self.add_term(Term::Variable(self.occurrence_of(counter)), counter.range()),
                    limit: parts.limit?,
                    step: parts.step,
                    is_downto: bound.child(Kind::DownTo).is_some(),
                }
            }
            ast::LoopForm::Clauses { start, .. } => {
                header.test = TextRange::empty(start.range().end());
                LoopForm::Clauses {
                    start: *parts.clauses.first()?,
                    test: parts.test,
                    step: *parts.clauses.get(1)?,
                }
            }
            ast::LoopForm::Fixed(count) => {
                header.test = place_after(element, count);
                header.counting = count.range().cover_offset(element.range().start());
                LoopForm::Fixed(parts.test?.condition)
            }
            ast::LoopForm::TestLast { goes_on_if, .. } => LoopForm::TestLast {
                test: parts.test?,
                goes_on_if,
            },
        };
        let is_variant = |id: &StatementId| matches!(self.parts.statements[id.index()], Statement::Check(check) if check.kind == CheckKind::Variant);
        let (variants, invariants) = parts.checks.into_iter().partition(is_variant);
        let repetition = Loop {
            form,
            body: parts.body?,
            invariants,
            variants,
        };
        Some(self.add_loop(repetition, header))
    }

    fn add_loop(&mut self, new: Loop, header: LoopHeader) -> Statement {
        self.parts.loops.push(new);
        self.map.loops.push(header);
        Statement::Loop(LoopId::from_index(self.parts.loops.len() - 1))
    }

    fn loop_parts(&mut self, element: Element, test: Option<Element>) -> LoopParts {
        let mut parts = LoopParts::default();
        for child in element.children() {
            match child.kind() {
                _ if test.is_some_and(|test| child.is(test)) => parts.test = Some(self.test(child)),
                Kind::Clause => parts.clauses.extend(self.statement(child)),
                Kind::Bound => parts.limit = ast::expressions(child).next().map(|it| self.term(it)),
                Kind::Stride => parts.step = ast::expressions(child).next().map(|it| self.term(it)),
                Kind::Check | Kind::Assertion => {
                    parts.checks.extend(self.check_in_header(child, Placement::LoopHeader))
                }
                Kind::Body if parts.body.is_none() => parts.body = self.statement(child),
                _ => self.only_names(child),
            }
        }
        parts
    }
}

/// The `do` after a part of the header, or else the place just before what comes next.
fn place_after(header: Element, part: Element) -> TextRange {
    let mut later = header
        .children()
        .filter(|child| child.range().start() >= part.range().end());
    match later.find(|child| child.kind() != Kind::CloseParen) {
        Some(word) if word.green().is_none() => word.range(),
        Some(next) => TextRange::empty(next.range().start()),
        None => TextRange::empty(part.range().end()),
    }
}
