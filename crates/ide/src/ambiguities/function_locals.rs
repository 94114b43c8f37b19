//! Finds a call at which a function overwrites an undeclared global that its caller seems to use as a local.
//!
//! ```text
//! fun fib(n) { … a := fib(n - 1); b := fib(n - 2); return a + b }        the second call overwrites the global `a`
//! ```
//!
//! It looks for a variable that both caller and callee assign and that is live after the call. The callee has to read
//! it too, but never the value from before the call.

use std::cell::LazyCell;

use analysis::analyses::LiveVariables;
use base::collections::Set;
use rustc_hash::FxHashSet;
use semantics::hir::Locals;
use semantics::ir::{Action, ByScope, ProcId, Site, Var};
use syntax::{Element, Kind, ast};

use crate::db::Document;

/// Only in a file with functions, since most courses that have those make their variables local.
pub(super) fn overwriting_call(document: &Document) -> Option<(Site<'_>, Var)> {
    let program = document.program();
    let has_functions = program.procedures[1..]
        .iter()
        .any(|procedure| procedure.body.returned.is_some());
    if !has_functions
        || program.has_unreadable
        || document.settings().locals.is_some()
        || document.locals() != Locals::Declared
    {
        return None;
    }
    let declared = LazyCell::new(|| {
        let mut names = FxHashSet::default();
        declared_outside_procedures(document.parse().root(), &mut names);
        names
    });
    let top_level = &program[ProcId::TOP_LEVEL].body;
    for caller in &program.procedures {
        let tested = LazyCell::new(|| {
            caller
                .sites()
                .filter(|it| matches!(it.action(), Action::Test(_)))
                .flat_map(Site::named_reads)
                .collect::<Set<Var>>()
        });
        for (node, call) in caller.body.calls().filter(|(_, call)| !call.is_implicit) {
            let (site, callee) = (caller.site(node), &program[call.callee]);
            let is_ambiguous = |&variable: &Var| {
                let seems_callers_own = !top_level.variables.contains(variable) || tested.contains(variable);
                // A callee that reads the value from before the call, or never reads the variable, means the global.
                let is_scratch = || {
                    callee.sites().any(|it| it.named_reads().any(|read| read == variable))
                        && !document.read_by(call.callee, Set::default()).contains(variable)
                };
                seems_callers_own
                    && !declared.contains(program.names.of(variable).as_str())
                    && is_scratch()
                    && document.checked::<LiveVariables>().at(site).exit.contains(variable)
            };
            let overwritten = callee
                .body
                .assigned
                .globals()
                .intersection(&caller.body.assigned)
                .difference(&site.assigns());
            if let Some(variable) = overwritten
                .iter()
                .filter(is_ambiguous)
                .min_by_key(|&it| program.names.of(it))
            {
                return Some((site, variable));
            }
        }
    }
    None
}

fn declared_outside_procedures<'a>(element: Element<'a>, names: &mut FxHashSet<&'a str>) {
    for child in element.children() {
        match child.kind() {
            Kind::Declaration => names.extend(ast::declarators(child).map(|declarator| declarator.name.text())),
            Kind::Body | Kind::Group | Kind::Wrapper => declared_outside_procedures(child, names),
            _ => {}
        }
    }
}
