//! Inlining: replaces a call by the body of its procedure, which must not be recursive. The locals get new names, the
//! arguments are assigned to the parameters before the body, and the results are copied out after it.
//!
//! ```text
//! proc twice(n, res r) { r := 2 * n }            proc twice(n, res r) { r := 2 * n }
//! twice(a + 1, x)                          ⇒     n1 := a + 1;
//!                                                r1 := 2 * n1;
//!                                                x := r1
//! ```
//!
//! For a call inside an expression, the body goes before the statement, and a variable takes the place of the call.

use analysis::analyses::checks::functions::end_without_value;
use base::text::Edit;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::hir::{Contract, Placement, Term};
use semantics::ir::{Action, Body, ByScope, Call, Expr, Passing, ProcId, Program, Site, Var};
use smol_str::SmolStr;
use syntax::Kind;

use super::inlined_body::renamed_body;
use super::{Change, Offer, paths};
use crate::db::Document;
use crate::editing::{NewCode, Rewrite, UNSAFE_LAYOUT, hidden_in, hidden_name};

pub(super) fn offers<'a>(reader: &Rewrite<'a>, sites: &[Site<'a>]) -> Vec<Offer<'a>> {
    let offer = |(site, call): (Site<'a>, &'a Call)| {
        let title = format!(
            "Inline this call of `{}`",
            reader.document.program().names.of_procedure(call.callee)
        );
        let ranges = vec![reader.document.range_of(site.point())];
        Offer {
            title,
            change: check(reader.document, site, call)
                .and_then(|()| check_place(reader, site, call))
                .map(|()| Change::new(ranges, move |rewrite| inline(rewrite, site, call))),
        }
    };
    sites
        .iter()
        .filter_map(|&site| Some((site, site.action().call()?)))
        .map(offer)
        .collect()
}

fn check(document: &Document, site: Site, call: &Call) -> Result<(), String> {
    let program = document.program();
    let (name, callee) = (program.names.of_procedure(call.callee), &program[call.callee].body);
    if program.calls.is_recursive(call.callee) {
        return Err(format!("`{name}` is recursive"));
    } else if callee.parameters.iter().any(|it| it.is_reference) {
        return Err(format!("`{name}` has a reference parameter"));
    } else if name == "main" {
        return Err("`main` would then also run on its own".to_owned());
    }
    check_locals(program, callee)?;
    check_specification(document, call.callee)?;
    let tree = document.located(call.callee).tree;
    if tree
        .definition
        .is_some_and(|it| tree.terms.contains(it, &|term| matches!(term, Term::Quantified(..))))
    {
        return Err(format!(
            "`{name}` has a quantifier, which cannot stand in an assignment"
        ));
    }
    if let Some(inner) = hidden_in(document, tree).min() {
        return Err(hidden_name(&inner));
    }
    let hidden = callee.variables.intersection(&program.hidden_globals(site.body().id));
    let hidden_array = callee.arrays.iter().find(|array| {
        site.body()
            .arrays
            .iter()
            .any(|own| own.is_local && own.name == array.name)
    });
    let hidden = hidden
        .iter()
        .map(|global| program.names.of(global))
        .min()
        .or(hidden_array.map(|array| array.name.clone()));
    hidden.map_or(Ok(()), |global| {
        Err(format!("`{name}` uses the global `{global}`, which a local hides here"))
    })
}

/// Whether the body can run before the statement that has the call in one of its expressions.
fn check_place(reader: &Rewrite, site: Site, call: &Call) -> Result<(), String> {
    let Some(block) = site.block() else { return Ok(()) };
    let changed = reader.document.program().may_change(site);
    let fills_cells = || {
        reader
            .document
            .program()
            .calls
            .reachable_from(call.callee)
            .into_iter()
            .any(|id| !reader.document.program()[id].body.arrays.is_empty())
    };
    for earlier in site
        .procedure
        .sites_of(block)
        .take_while(|earlier| earlier.id < site.id)
    {
        let reads_cell = earlier
            .node
            .exprs()
            .any(|expr| matches!(site.body()[expr], Expr::Cell(..)));
        if earlier.action().call().is_some() {
            return Err("another call in this statement comes first; inline that one".to_owned());
        } else if matches!(earlier.action(), Action::Test(_)) {
            return Err("it is made only if the left side of `and`, `or` or `?` calls for it".to_owned());
        } else if earlier.may_fail_or_choose()
            || earlier.reads().any(|it| changed.contains(it))
            || (reads_cell && fills_cells())
        {
            return Err("an operand to its left has to be evaluated first".to_owned());
        }
    }
    let is_in_header = reader
        .statement(block)
        .is_some_and(|statement| statement.kind() == Kind::Loop);
    match paths::statement_before_block(reader, site) {
        _ if site.ends_block() && !is_in_header => Ok(()),
        Some(statement) if !paths::is_while(&statement) && !site.ends_block() => Ok(()),
        _ if is_in_header => Err("it stands in a loop's header, where no statement can go".to_owned()),
        _ => Err("no statement can stand right before it".to_owned()),
    }
}

/// Refuses a procedure with a contract or an initial value outside its statements, which a copy of the body would lack.
pub(super) fn check_specification(document: &Document, procedure: ProcId) -> Result<(), String> {
    let located = document.located(procedure);
    let tree = document.parse().tree();
    let body = tree
        .covering_element(located.range)
        .into_node()
        .and_then(|it| it.children().find(|child| child.kind() == Kind::Body));
    let has_block_in_header = located
        .procedure
        .blocks()
        .next()
        .zip(body)
        .is_some_and(|(first, body)| located.block(first).start() < body.text_range().start());
    let is_displaced = located
        .tree
        .placements()
        .any(|it| matches!(it, Placement::Exit | Placement::InPlace));
    if located.tree.contract != Contract::default() || located.tree.has_old_values {
        return Err("the procedure has a contract or an `old`, which speaks of one call".to_owned());
    } else if has_block_in_header || is_displaced {
        return Err("the procedure has a specification or a first value outside its statements".to_owned());
    }
    Ok(())
}

/// Whether plain variables can stand in for the locals of one call.
pub(super) fn check_locals(program: &Program, body: &Body) -> Result<(), String> {
    if body.prints_state {
        return Err("it prints all its variables, which would then be others".to_owned());
    }
    if let Some(local) = body
        .address_taken
        .locals()
        .iter()
        .map(|local| program.names.of(local))
        .min()
    {
        return Err(format!(
            "a pointer to the local `{local}` has to tell one call from another"
        ));
    }
    let array = body.arrays.iter().find(|array| array.is_local);
    array.map_or(Ok(()), |array| {
        Err(format!("the local array `{}` has to be empty in each call", array.name))
    })
}

/// The locals that a call may read, or pass out, before it assigns them. They start as 0.
pub(super) fn needs_reset(document: &Document, body: &Body) -> Vec<Var> {
    let read = document
        .read_by(body.id, body.results())
        .intersection(&body.fresh_locals());
    read.iter()
        .sorted_by_key(|&local| document.program().names.of(local))
        .collect()
}

fn inline(rewrite: &mut Rewrite, site: Site, call: &Call) -> Result<(), String> {
    let (document, names) = (rewrite.document, &rewrite.document.program().names);
    let callee = &document.program()[call.callee].body;
    let locals = callee
        .variables
        .locals()
        .iter()
        .map(|local| names.of(local))
        .sorted()
        .collect_vec();
    let renamed: FxHashMap<SmolStr, String> = locals
        .into_iter()
        .map(|it| (it.clone(), rewrite.fresh_variable(site.body().id, &it)))
        .collect();
    let callee_name = names.of_procedure(call.callee);
    let value = site.node.is_leading().then(|| call.results.last()).flatten();
    let needs_variable = callee.returned.is_some() || value.is_some_and(|it| !callee.variables.contains(it.parameter));
    let unnamed = needs_variable.then(|| rewrite.fresh_variable(site.body().id, &format!("{callee_name}_result")));
    let named = callee
        .parameters(Passing::Returned)
        .only()
        .map(|only| renamed[&names.of(only)].clone());
    let returned = named.or(unnamed.clone()).unwrap_or_default();
    let body = renamed_body(rewrite, call, &renamed, &returned)?;

    let assign = |target: &str, value: &str| NewCode::simple(rewrite.style.assignment(target, value));
    let new_name = |local: Var| &renamed[&names.of(local)];
    let mut code = NewCode::default();
    for argument in &call.arguments {
        code.append(assign(
            new_name(argument.parameter),
            &rewrite.text_of(site, argument.value),
        ));
    }
    for local in needs_reset(document, callee) {
        code.append(assign(new_name(local), "0"));
    }
    if let Some(unnamed) = &unnamed
        && value.is_some()
        && end_without_value(document.program(), &document.program()[call.callee]).is_some()
    {
        code.append(assign(unnamed, "0"));
    }
    code.append(body);
    for result in call
        .results
        .iter()
        .filter(|result| !site.body().is_temporary(result.target))
    {
        code.append(assign(&names.of(result.target), new_name(result.parameter)));
    }
    let Some(value) = value else {
        rewrite.replace(&rewrite.statement(site.point()).ok_or(UNSAFE_LAYOUT)?, code);
        return Ok(());
    };
    let range = document
        .located(site.body().id)
        .expr(site.use_of(value.target).ok_or(UNSAFE_LAYOUT)?);
    rewrite.insert_before(
        &paths::statement_before_block(rewrite, site).ok_or(UNSAFE_LAYOUT)?,
        code,
    );

    rewrite.edit(Edit::replace(range, returned + &rewrite.comments_after(range)));
    Ok(())
}
