//! Replaces an expression by the value that constant propagation finds for it, and removes the branch that a constant
//! test rules out.
//!
//! ```text
//! n := 2;                                 n := 2;
//! if n > 0 then x := n * 3 else skip  ⇒   x := 6
//! ```

use std::cell::LazyCell;

use analysis::analyses::support::{Domain, Knowledge, Tests};
use analysis::analyses::{ConstantPropagation, Constants};
use base::collections::Set;
use base::text::abbreviate;
use num_bigint::{BigInt, Sign};
use num_traits::{One, Zero};
use semantics::ir::{Action, Expr, ExprId, Place, Precedence, ProcId, Program, Site, Var};
use syntax::ast::{LoopForm, Statement};
use syntax::{Element, Kind};

use super::{Change, Offer, paths};
use crate::editing::{NewCode, Replacement, Rewrite, inside_of};
use crate::occurrences::{self, Symbol};

pub(super) fn offers<'a>(reader: &Rewrite<'a>, sites: &[Site<'a>]) -> Vec<Offer<'a>> {
    let mut offers = Vec::new();
    let solved = reader.document.checked::<ConstantPropagation>();
    let truths = LazyCell::new(|| truth_variables(reader.document.program()));
    for (site, states) in solved.at_each(sites) {
        let Some(known) = &states.entry else { continue };
        if let Action::Test(test) = *site.action()
            && solved.analysis.tests != Tests::Ignore
            && site.starts_block()
            && site.ends_block()
            && let Some(holds) = Constants::PLAIN.truth(site.body(), test, known)
        {
            offers.extend(remove_untaken(reader, site, test, holds));
        }
        let located = reader.document.located(site.body().id);
        for (expr, value) in largest_constants(site, known, |expr| !located.expr(expr).is_empty()) {
            let is_truth = site.body()[expr].is_condition()
                || (value.is_zero() || value.is_one())
                    && (is_used_as_condition(site, expr)
                        || site.body()[expr].variable().is_some_and(|it| truths.contains(it)));
            offers.extend(fold(reader, site, expr, value, is_truth));
        }
    }
    offers
}

/// The constant expressions that are no part of a larger one. A pointer that is followed stays as it is, and so does a
/// call.
fn largest_constants(
    site: Site,
    known: &Knowledge<BigInt>,
    is_written: impl Fn(ExprId) -> bool,
) -> Vec<(ExprId, BigInt)> {
    let body = site.body();
    let mut found: Vec<(ExprId, BigInt)> = Vec::new();
    let mut covered_from = None;
    for expr in site.node.exprs().collect::<Vec<_>>().into_iter().rev() {
        let is_followed = || {
            site.action().place() == Some(Place::Pointee(expr))
                || site.node.exprs().any(|it| body[it] == Expr::Load(expr))
        };
        if covered_from.is_none_or(|first| expr < first)
            && !body.has_call_in(expr)
            && is_written(expr)
            && let Some(value) = Constants::PLAIN.evaluate(body, expr, known)
        {
            covered_from = body.parts(expr).next();
            if !is_followed() {
                found.push((expr, value));
            }
        }
    }
    found.reverse();
    found
}

fn is_used_as_condition(site: Site, expr: ExprId) -> bool {
    let is_operand = |outer| match site.body()[outer] {
        Expr::Binary(left, operator, right) if operator.precedence() < Precedence::Not => left == expr || right == expr,
        Expr::Conditional(condition, _) => condition == expr,
        other => other == Expr::Not(expr),
    };
    matches!(*site.action(), Action::Test(it) | Action::Assert(it) | Action::Assume(it) if it == expr)
        || site.node.exprs().any(is_operand)
}

/// The variables that are given conditions, directly or by copies, and never any other value.
fn truth_variables(program: &Program) -> Set<Var> {
    let mut assignments = Vec::new();
    for site in program.sites() {
        match site.action() {
            &Action::Assign(Place::Variable(target), value) => assignments.push((target, site.body()[value])),
            Action::Call(call) => {
                assignments.extend(call.arguments.iter().map(|it| (it.parameter, site.body()[it.value])));
                assignments.extend(call.results.iter().map(|it| (it.target, Expr::Variable(it.parameter))));
            }
            _ => {}
        }
    }
    let mut truths = Set::default();
    for &(target, value) in &assignments {
        if value.is_condition() || value.variable().is_some_and(|source| truths.contains(source)) {
            truths.insert(target);
        }
    }
    for &(target, value) in &assignments {
        if !value.is_condition() && value.variable().is_none() {
            truths.remove(target);
        }
    }
    truths
}

/// `true` or `false` as the file writes it. A file in the style of C that has neither gets a number.
fn truth_value(reader: &Rewrite, holds: bool) -> String {
    let (document, style) = (reader.document, &reader.style);
    let mut words = Vec::new();
    occurrences::for_each_in_code(document, document.parse().root().range(), |_, name| {
        if name.symbol == Symbol::Predefined {
            words.push(&document.text()[name.range]);
        }
    });
    let short = if holds { "tt" } else { "ff" };
    let has_long_words = style.has(Kind::True) || style.has(Kind::False);
    if !has_long_words && words.contains(&short) {
        short.to_owned()
    } else if !has_long_words && style.is_c_like {
        u8::from(holds).to_string()
    } else {
        style.word(if holds { Kind::True } else { Kind::False })
    }
}

fn fold<'a>(reader: &Rewrite<'a>, site: Site<'a>, expr: ExprId, value: BigInt, is_truth: bool) -> Option<Offer<'a>> {
    let body = site.body();
    match body[expr] {
        Expr::Number(_) | Expr::Boolean(_) => return None,
        Expr::Negation(operand) if matches!(body[operand], Expr::Number(_)) => return None,
        _ => {}
    }
    let text = if is_truth {
        truth_value(reader, !value.is_zero())
    } else {
        value.to_string()
    };
    let range = reader.document.located(body.id).expr(expr);
    let is_whole_update = range == reader.document.range_of(site.point()) && !matches!(site.action(), Action::Test(_));
    let can_be_replaced =
        reader.is_written_out(site, expr) || (is_whole_update && reader.document.comments_in(range).is_empty());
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
        let kind = if value.sign() == Sign::Minus {
            Replacement::Negative
        } else {
            Replacement::Atom
        };
        rewrite.replace_expression(site, expr, kind(text.clone()));
        Ok(())
    });
    Some(Offer {
        title,
        change: Ok(change),
    })
}

/// Replaces a branch by the side that is taken, or removes a loop that is never entered.
fn remove_untaken<'a>(reader: &Rewrite<'a>, site: Site<'a>, test: ExprId, holds: bool) -> Option<Offer<'a>> {
    let statement = reader.statement(site.point())?;
    let (taken, dropped, what) = match Statement::cast(Element::from(&statement))? {
        Statement::Branch { then, otherwise, .. } if holds => {
            (Some(then), otherwise, "Keep only the branch that is taken")
        }
        Statement::Branch { then, otherwise, .. } => (otherwise, Some(then), "Remove the branch that is never taken"),
        Statement::Loop {
            body,
            form: LoopForm::While(_),
        } if !holds => (None, Some(body), "Remove the loop"),
        _ => return None,
    };
    let title = format!(
        "{what}: `{}` is always {holds}",
        abbreviate(&reader.text_of(site, test), 40)
    );
    let is_link = |it: Element| it.child(Kind::ElseIf).is_some();
    if is_link(Element::from(&statement)) || taken.and_then(|body| body.children().next()).is_some_and(is_link) {
        return Some(Offer {
            title,
            change: Err("it is a part of an `elif` chain; write that with `else if` first".to_owned()),
        });
    } else if statement.kind() == Kind::Loop && paths::has_invariant(reader, site) {
        return Some(Offer {
            title,
            change: Err("the loop's invariant would no longer be checked".to_owned()),
        });
    }
    let is_annotation = |it: Element| matches!(it.kind(), Kind::Assertion | Kind::Variant | Kind::Marker);
    if Element::from(&statement).descendants().any(is_annotation) {
        return Some(Offer {
            title,
            change: Err("a specification in it would go, or mean something else in its new place".to_owned()),
        });
    }
    let first_body = Element::from(&statement).child(Kind::Body)?.range();
    let header = base::text::TextRange::new(statement.text_range().start(), first_body.start());
    let declares = |body: Element| {
        site.body().id != ProcId::TOP_LEVEL && body.descendants().any(|it| it.kind() == Kind::Declaration)
    };
    if reader.has_jump_target(header) || dropped.is_some_and(|body| reader.has_jump_target(body.range())) {
        return Some(Offer {
            title,
            change: Err("a `goto` leads into the part that would go".to_owned()),
        });
    } else if dropped.is_some_and(declares) {
        return Some(Offer {
            title,
            change: Err("the part that would go declares a local variable".to_owned()),
        });
    }
    let node = |body: Element| {
        statement
            .children()
            .find(|it| it.kind() == Kind::Body && it.text_range() == body.range())
    };
    let code = taken
        .and_then(node)
        .map(|body| NewCode::keep(reader.document, &body))
        .unwrap_or_default();
    let dropped = dropped.and_then(node).map(|body| inside_of(reader.document, &body));
    // The comments before an `else` are about what follows it.
    let kept = taken.and_then(node).map(|body| inside_of(reader.document, &body));
    let dropped = dropped.map(|dropped| match kept {
        Some(kept) if kept.end() <= dropped.start() => dropped.cover_offset(kept.end()),
        _ => dropped,
    });
    let change = Change::new(vec![statement.text_range()], move |rewrite| {
        rewrite.replace(&statement, code.clone());
        rewrite.drop_comments(dropped.unwrap_or_default());
        Ok(())
    });
    Some(Offer {
        title,
        change: Ok(change),
    })
}
