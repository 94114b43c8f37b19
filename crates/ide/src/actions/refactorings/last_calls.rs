//! Tail recursion elimination: turns a procedure's last call of itself into assignments to its parameters and a jump to
//! its start, so that the stack does not grow.
//!
//! ```text
//! proc f(n) {                       proc f(n) {
//!   print n;                          start:
//!   if n > 0 then f(n - 1)     ⇒      print n;
//! }                                   if n > 0 then (n := n - 1; goto start)
//!                                   }
//! ```

use base::collections::Set;
use base::text::{Edit, indentation, line_start};
use itertools::Itertools;
use semantics::ir::{Argument, Call, Expr, Site, Var};
use syntax::Kind;

use super::inline::{check_locals, check_specification, needs_reset};
use super::{Change, Offer};
use crate::editing::{NewCode, Rewrite, UNSAFE_LAYOUT, with_labels};

pub(super) fn offers<'a>(reader: &Rewrite<'a>, sites: &[Site<'a>]) -> Vec<Offer<'a>> {
    let own_calls = sites
        .iter()
        .filter_map(|&site| Some((site, site.action().call().filter(|it| it.callee == site.body().id)?)));
    let offer = |(site, call): (Site<'a>, &'a Call)| {
        let title = format!(
            "Turn this call into a jump to the start of `{}`",
            reader.document.program().names.of_procedure(call.callee)
        );
        let ranges = vec![reader.document.located(call.callee).range];
        Offer {
            title,
            change: check(reader, site, call).map(|()| Change::new(ranges, move |rewrite| jump(rewrite, site, call))),
        }
    };
    own_calls.map(offer).collect()
}

fn check(reader: &Rewrite, site: Site, call: &Call) -> Result<(), String> {
    let body = site.body();
    if body.parameters.iter().any(|it| it.is_reference) {
        return Err("the procedure has a reference parameter".to_owned());
    }
    let mut passed_on: Set<Var> = call
        .results
        .iter()
        .filter(|it| it.parameter == it.target)
        .map(|it| it.target)
        .collect();
    passed_on.extend(
        site.handing_on()
            .and_then(|next| next.action().assigned().next())
            .filter(|&own| call.results.iter().any(|it| it.parameter == own)),
    );
    if !site.is_last_call() {
        return Err("the procedure still has work to do after this call".to_owned());
    } else if passed_on != body.results() || call.results.len() != passed_on.len() {
        return Err("the call's results are not passed on as the procedure's own".to_owned());
    } else if reader
        .statement(site.point())
        .is_none_or(|statement| statement.kind() == Kind::Loop)
    {
        return Err("it stands in a loop's header, where no statement can go".to_owned());
    }
    if reader.document.located(body.id).tree.definition.is_some() {
        return Err("the function is an expression, which has no room for a jump".to_owned());
    }
    check_specification(reader.document, body.id)?;
    check_locals(reader.document.program(), body)
}

fn jump(rewrite: &mut Rewrite, site: Site, call: &Call) -> Result<(), String> {
    let names = &rewrite.document.program().names;
    let mut code = assign_at_once(rewrite, site, call);
    let resets = needs_reset(rewrite.document, site.body());
    code.append(
        resets
            .into_iter()
            .map(|local| NewCode::simple(rewrite.style.assignment(&names.of(local), "0")))
            .collect(),
    );
    let label = start_label(rewrite, site).ok_or(UNSAFE_LAYOUT)?;
    code.append(NewCode::simple(format!("{} {label}", rewrite.style.word(Kind::Goto))));
    rewrite.replace(&rewrite.statement(site.point()).ok_or(UNSAFE_LAYOUT)?, code);
    Ok(())
}

/// Assigns the arguments to the parameters as if all at once (a parallel move). A parameter is assigned when no other
/// argument needs its old value, and a new variable breaks a cycle.
fn assign_at_once(rewrite: &mut Rewrite, site: Site, call: &Call) -> NewCode {
    let (body, names) = (site.body(), &rewrite.document.program().names);
    let mut waiting = call.arguments.clone();
    waiting.retain(|argument| body[argument.value] != Expr::Variable(argument.parameter));
    let keeps_order = site
        .node
        .exprs()
        .any(|expr| matches!(body[expr], Expr::Read | Expr::Any | Expr::Between(..)));
    let (mut code, mut last) = (NewCode::default(), NewCode::default());
    while !waiting.is_empty() {
        let is_free = |&index: &usize| {
            let mut others = waiting.iter().filter(|&other| *other != waiting[index]);
            others.all(|other| {
                !body
                    .variables_in(body.parts(other.value))
                    .contains(&waiting[index].parameter)
            })
        };
        // Temporaries hide what the arguments read if one of them has a call. Then only the last is known to be free.
        let candidates = if !site.starts_block() {
            usize::from(waiting.len() == 1)
        } else if keeps_order {
            1
        } else {
            waiting.len()
        };
        let free = (0..candidates).find(is_free);
        let Argument { parameter, value } = waiting.remove(free.unwrap_or(0));
        let value = rewrite.text_of(site, value);
        let name = names.of(parameter);
        if free.is_some() {
            code.append(NewCode::simple(rewrite.style.assignment(&name, &value)));
        } else {
            let variable = rewrite.fresh_variable(body.id, &format!("next_{name}"));
            code.append(NewCode::simple(rewrite.style.assignment(&variable, &value)));
            last.append(NewCode::simple(rewrite.style.assignment(&name, &variable)));
        }
    }
    code.append(last);
    code
}

/// The label before the procedure's first block, which is added if there is none.
fn start_label(rewrite: &mut Rewrite, site: Site) -> Option<String> {
    let first = with_labels(&rewrite.first_statement(site.body().id)?);
    if first.kind() == Kind::Labelled {
        return first.first_token().map(|label| label.text().to_owned());
    }
    let (text, label, start) = (
        rewrite.document.text(),
        rewrite.fresh_name("start"),
        first.text_range().start(),
    );
    let margin = indentation(text, start.into());
    let starts_line = line_start(text, start.into()) + margin.len() == usize::from(start);
    let gap = if starts_line {
        format!("{}{margin}", rewrite.style.newline)
    } else {
        " ".to_owned()
    };
    rewrite.edit(Edit::insert(start, format!("{label}:{gap}")));
    Some(label)
}
