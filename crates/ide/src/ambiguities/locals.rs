//! Finds the first call at which it matters whether the undeclared variables of procedures are local or global.
//!
//! ```text
//! procedure set(v;) begin m := v; print m end;
//! m := 0; set(5;); print m                         0 if they are local, and 5 if not
//! ```
//!
//! It analyzes the program with those variables as globals, and looks for a call that may assign a variable of the
//! caller that is live after the call.

use analysis::analyses::LiveVariables;
use base::collections::Set;
use base::text::TextRange;
use semantics::ir::{Action, ByScope, Call, ProcId, Site, Var};
use smol_str::SmolStr;
use syntax::settings::{LocalsSetting, Settings};

use super::function_locals::overwriting_call;
use crate::db::Document;

/// A call that changes a variable of its caller under one rule for locals, and not under the other.
pub(crate) struct AmbiguousScope {
    pub call: TextRange,
    pub callee: SmolStr,
    pub variable: SmolStr,
    pub reading: ScopeReading,
}

/// How the undeclared variables of procedures are read.
pub(crate) enum ScopeReading {
    Local,
    Global,
    /// They are global because the variable of this name makes sense only as a global.
    GlobalBecauseOf(SmolStr),
}

/// One setting settles the whole file, so the first such call is enough.
pub(crate) fn ambiguous_scope(document: &Document) -> Option<AmbiguousScope> {
    if !document.parse().errors.is_empty() {
        return None;
    }
    let Some(evident) = document.evident_globals() else {
        let (site, variable) = overwriting_call(document)?;
        let names = &document.program().names;
        return Some(AmbiguousScope {
            call: document.range_of(site.point()),
            callee: names.of_procedure(site.action().call()?.callee),
            variable: names.of(variable),
            reading: ScopeReading::Global,
        });
    };
    let with_globals;
    let (global, are_local) = if evident.is_empty() {
        let flags = Settings {
            locals: Some(LocalsSetting::Declared),
            ..Settings::default()
        };
        with_globals = document.with_flags(document.text().to_owned(), flags);
        (&with_globals, true)
    } else {
        (document, false)
    };
    let (program, live) = (
        global.program(),
        std::cell::LazyCell::new(|| global.checked::<LiveVariables>()),
    );
    let is_evident = |variable: Var| evident.binary_search(&program.names.of(variable)).is_ok();
    // Where all variables are local, it is normal for procedures to share names, so only the top level is checked.
    let callers = if are_local {
        &program.procedures[..1]
    } else {
        &program.procedures[..]
    };
    for caller in callers {
        // The variables that the caller has tested or passed so far. It relies on them, as on the counter of a loop.
        let mut controlling = Set::default();
        for site in caller.sites() {
            if matches!(site.action(), Action::Test(_) | Action::Call(_)) {
                site.named_reads().for_each(|variable| controlling.insert(variable));
            }
            let Some(call) = site.action().call() else { continue };
            let changed = program
                .footprint(call.callee)
                .assigns
                .intersection(&caller.body.variables.globals());
            let is_ambiguous = |&variable: &Var| {
                if is_evident(variable) {
                    controlling.contains(variable) && may_lack_first_value(global, site, call, variable)
                } else {
                    let is_callers_own = site
                        .block()
                        .is_some_and(|block| caller.assigned_in(block).contains(variable))
                        || (are_local && controlling.contains(variable));
                    !is_callers_own && live.at(site).exit.contains(variable)
                }
            };
            if let Some(variable) = changed.iter().filter(is_ambiguous).map(|it| program.names.of(it)).min() {
                return Some(AmbiguousScope {
                    call: global.range_of(site.point()),
                    callee: program.names.of_procedure(call.callee),
                    variable,
                    reading: evident
                        .first()
                        .cloned()
                        .map_or(ScopeReading::Local, ScopeReading::GlobalBecauseOf),
                });
            }
        }
    }
    None
}

/// Whether the callee updates the variable on its way to a result, as it would a sum that it forgot to initialize.
fn may_lack_first_value(document: &Document, site: Site, call: &Call, variable: Var) -> bool {
    site.body().id == ProcId::TOP_LEVEL
        && !call.results.is_empty()
        && document.read_by(call.callee, Set::default()).contains(variable)
}
