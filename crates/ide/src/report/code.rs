//! The text of a block or an expression, for tables and messages. It is the author's own where there is one. A block
//! that a loop's header only implies, such as the `i := i + 1` of a `for`, is printed from the program's nodes.

use crate::db::Document;

use base::text::TextRange;
use semantics::hir::Statement;
use semantics::ir::{Action, Expr, ExprId, Implied, Operator, Place, Point, ProcId};

/// On one line. It also takes an assertion in braces.
pub fn block_text(document: &Document, block: impl Into<Point>) -> String {
    let point = block.into();
    if document.program().is_in_braces(point) {
        return document.code_in(document.range_of(point));
    }
    let site = document.program().site(point);
    let last = site.block().map_or(site, |block| document.program().site(block));
    let text_of = |expr| expression_text(document, site.body().id, expr);
    match (document.located(site.body().id).map.implied(last.id), last.action()) {
        (Some(Implied::AnotherRound), _) => "another round?".to_owned(),
        (Some(_), &Action::Test(condition)) => text_of(condition),
        (Some(implied), &Action::Assign(Place::Variable(counter), value)) => {
            let counter = document.program().names.of(counter);
            match site.body()[value] {
                Expr::Binary(_, _, amount) if implied == Implied::StepDown => {
                    format!("{counter} := {counter} - |{}|", text_of(amount))
                }
                _ => format!("{counter} := {}", text_of(value)),
            }
        }
        _ => document.code_in(written_range(document, site.point())),
    }
}

/// That of the block, which for a test takes in the jumps that are a part of it.
pub(crate) fn written_range(document: &Document, point: Point) -> TextRange {
    let located = document.located(point.procedure);
    let statement = located.map.statement(point.node);
    match located.tree[statement] {
        Statement::If { then, otherwise, .. }
            if [then]
                .into_iter()
                .chain(otherwise)
                .all(|it| located.tree.joined_jump(it).is_some()) =>
        {
            located.statement(statement)
        }
        _ => document.range_of(point),
    }
}

pub(crate) fn expression_text(document: &Document, procedure: ProcId, expr: ExprId) -> String {
    let located = document.located(procedure);
    let body = located.procedure.body.annotated();
    if !located.expr(expr).is_empty() {
        return document.code_in(located.expr(expr));
    }
    match body[expr] {
        // An operand that has been evaluated early.
        Expr::Variable(variable) if body.is_temporary(variable) => {
            let held = body.nodes.iter().find_map(|node| match node.action {
                Action::Assign(Place::Variable(target), value) if target == variable => Some(value),
                _ => None,
            });
            held.map(|value| expression_text(document, procedure, value))
                .unwrap_or_default()
        }
        Expr::Variable(variable) => document.program().names.of(variable).into(),
        Expr::Number(number) => body[number].to_string(),
        Expr::Binary(left, operator, right) => {
            let binds_loosely = match body[right] {
                Expr::Binary(_, inner, _) => inner.precedence() <= operator.precedence(),
                other => matches!(other, Expr::Not(_)),
            };
            let [left, right] = [left, right].map(|operand| expression_text(document, procedure, operand));
            if operator == Operator::Or {
                format!("({left}) {} ({right})", operator.ascii())
            } else if binds_loosely {
                format!("{left} {} ({right})", operator.ascii())
            } else {
                format!("{left} {} {right}", operator.ascii())
            }
        }
        Expr::Boolean(false) => "false".to_owned(),
        // The only other implied expression is `true`, as in the test that `for (;;)` leaves out.
        _ => "true".to_owned(),
    }
}
