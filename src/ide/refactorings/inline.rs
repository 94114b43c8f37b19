//! Replaces a call of a procedure that is not recursive by its body. The procedure itself stays.
//!
//! ```text
//! proc twice(n, res r) { r := 2 * n }            proc twice(n, res r) { r := 2 * n }
//! twice(a + 1, x)                          ⇒     n1 := a + 1;
//!                                                r1 := 2 * n1;
//!                                                x := r1
//! ```

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::inlined_body::renamed_body;
use super::{Change, Offer};
use crate::db::Document;
use crate::ide::editing::{Code, Rewrite, UNSAFE_LAYOUT, hidden_name};
use crate::ir::{Body, Call, Passing, Program, Site, Var};

pub(super) fn offers<'a>(reader: &Rewrite<'a>, sites: &[Site<'a>]) -> Vec<Offer<'a>> {
    let offer = |(site, call): (Site<'a>, &'a Call)| {
        let title = format!(
            "Inline this call of `{}`",
            reader.document.program().names.of_procedure(call.callee)
        );
        let claims = vec![reader.document.range_of(site.point())];
        Offer {
            title,
            change: check(reader.document, site, call)
                .map(|()| Change::new(claims, move |rewrite| inline(rewrite, site, call))),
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
    } else if name == "main" {
        return Err("`main` would then also run on its own".to_owned());
    }
    check_locals(program, callee)?;
    if let Some(inner) = document
        .located(call.callee)
        .map
        .inner_names
        .iter()
        .map(|(_, name)| name)
        .min()
    {
        return Err(hidden_name(inner));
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

/// Whether plain variables can stand in for the locals of one call.
pub(super) fn check_locals(program: &Program, body: &Body) -> Result<(), String> {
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
        .read_by(body.id, body.parameters(Passing::Result))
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
    let body = renamed_body(rewrite, call, &renamed)?;

    let assign = |target: &str, value: &str| Code::simple(rewrite.style.assignment(target, value));
    let new_name = |local: Var| &renamed[&names.of(local)];
    let arguments = call
        .arguments
        .iter()
        .map(|argument| assign(new_name(argument.parameter), &rewrite.text_of(site, argument.value)));
    let resets = needs_reset(document, callee)
        .into_iter()
        .map(|local| assign(new_name(local), "0"));
    let results = call
        .results
        .iter()
        .map(|result| assign(&names.of(result.target), new_name(result.parameter)));
    let code = arguments.chain(resets).chain([body]).chain(results).collect();
    rewrite.replace(&rewrite.statement(site.point()).ok_or(UNSAFE_LAYOUT)?, code);
    Ok(())
}
