//! Folds constants, and removes the branches that a constant test rules out.
//!
//! ```text
//! n := 2;                                 n := 2;
//! if n > 0 then x := n * 3 else skip  ⇒   x := 6
//! ```

use num_bigint::{BigInt, Sign};
use num_traits::Zero;

use super::{Change, Offer};
use crate::analyses::{ConstantPropagation, Constants};
use crate::dataflow::{Evaluation, Flat, Knowledge};
use crate::ide::editing::{Code, Rewrite, Value, statements_of};
use crate::ir::{Action, Expr, ExprId, Place, ProcId, Site};
use crate::syntax::ast::Statement;
use crate::syntax::{Element, Kind};
use crate::text::abbreviate;

pub(super) fn offers<'a>(reader: &Rewrite<'a>, sites: &[Site<'a>]) -> Vec<Offer<'a>> {
    let mut offers = Vec::new();
    for (site, states) in reader.document.checked::<ConstantPropagation>().at_each(sites) {
        let Some(known) = &states.entry else { continue };
        if let Action::Test(test) = *site.action()
            && let Some(holds) = Constants::truth(site.body(), test, known)
        {
            offers.extend(decide(reader, site, test, holds));
        }
        offers.extend(
            largest_constants(site, known).into_iter().filter_map(|(expr, value)| fold(reader, site, expr, value)),
        );
    }
    offers
}

/// The constant expressions that are no part of a larger one. A pointer to follow stays as it is.
fn largest_constants(site: Site, known: &Knowledge<Flat<BigInt>>) -> Vec<(ExprId, BigInt)> {
    let body = site.body();
    let mut found: Vec<(ExprId, BigInt)> = Vec::new();
    let mut covered_from = None;
    for expr in site.node.exprs().collect::<Vec<_>>().into_iter().rev() {
        let is_followed = || {
            site.action().places().contains(&Place::Pointee(expr))
                || site.node.exprs().any(|it| body[it] == Expr::Load(expr))
        };
        if covered_from.is_none_or(|first| expr < first)
            && let Some(Flat(value)) = Constants::evaluate(body, expr, known)
        {
            covered_from = body.parts(expr).next();
            found.extend((!is_followed()).then_some((expr, value)));
        }
    }
    found.reverse();
    found
}

fn fold<'a>(reader: &Rewrite<'a>, site: Site<'a>, expr: ExprId, value: BigInt) -> Option<Offer<'a>> {
    let body = site.body();
    let is_truth = match body[expr] {
        Expr::Number(_) | Expr::Boolean(_) => return None,
        Expr::Negation(operand) if matches!(body[operand], Expr::Number(_)) => return None,
        Expr::Binary(_, operator, _) => !operator.is_arithmetic(),
        other => matches!(other, Expr::Not(_)),
    };
    let has_booleans = !reader.style.is_c_like || reader.style.has(Kind::True) || reader.style.has(Kind::False);
    let text = match is_truth && has_booleans {
        true => reader.style.word(if value.is_zero() { Kind::False } else { Kind::True }),
        false => value.to_string(),
    };
    let range = reader.document.located(body.id).expr(expr);
    let is_whole_update = range == reader.document.range_of(site.point()) && !matches!(site.action(), Action::Test(_));
    let can_be_replaced =
        reader.is_written_out(site, expr) || (is_whole_update && reader.comments_after(range).is_empty());
    if !can_be_replaced {
        return None;
    }
    let (old, new) = (abbreviate(&reader.text_of(site, expr), 40), abbreviate(&text, 30));
    let title = if is_whole_update {
        format!("Replace `{old}` by an assignment of {new}")
    } else {
        format!("Replace `{old}` by {new}")
    };
    let change = Change::new(vec![range], move |rewrite| {
        let kind = if value.sign() == Sign::Minus { Value::Negative } else { Value::Atom };
        rewrite.replace_expression(site, expr, kind(text.clone()));
        Ok(())
    });
    Some(Offer { title, change: Ok(change) })
}

/// Replaces a branch by the side that is taken, or removes a loop that is never entered.
fn decide<'a>(reader: &Rewrite<'a>, site: Site<'a>, test: ExprId, holds: bool) -> Option<Offer<'a>> {
    let statement = reader.statement(site.point())?;
    let (taken, dropped, what) = match Statement::cast(Element::from(&statement))? {
        Statement::Branch { then, otherwise, .. } if holds => {
            (Some(then), otherwise, "Keep only the branch that is taken")
        }
        Statement::Branch { then, otherwise, .. } => (otherwise, Some(then), "Remove the branch that is never taken"),
        Statement::Loop { body, .. } if !holds => (None, Some(body), "Remove the loop"),
        _ => return None,
    };
    let title = format!("{what}: `{}` is always {holds}", abbreviate(&reader.text_of(site, test), 40));
    let first_body = Element::from(&statement).child(Kind::Body)?.range();
    let header = crate::text::TextRange::new(statement.text_range().start(), first_body.start());
    let declares = |body: Element| {
        site.body().id != ProcId::TOP_LEVEL && body.descendants().any(|it| it.kind() == Kind::Declaration)
    };
    if reader.has_jump_target(header) || dropped.is_some_and(|body| reader.has_jump_target(body.range())) {
        return Some(Offer { title, change: Err("a `goto` leads into the part that would go".to_owned()) });
    } else if dropped.is_some_and(declares) {
        return Some(Offer { title, change: Err("the part that would go declares a local variable".to_owned()) });
    }
    let code = Code::keep(reader.document.text(), &taken.map(statements_of).unwrap_or_default());
    let change = Change::new(vec![statement.text_range()], move |rewrite| {
        rewrite.replace(&statement, code.clone());
        Ok(())
    });
    Some(Offer { title, change: Ok(change) })
}
