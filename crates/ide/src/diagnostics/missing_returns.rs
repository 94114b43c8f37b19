//! Reports each call that uses the value of a function which can end without returning one. A search of the function's
//! flow graph looks for a path from the entry to the exit on which no value is returned.
//!
//! ```text
//! fun f(n) { if n > 0 then return 1 }
//! print f(0)
//! ```

use analysis::analyses::checks::functions::end_without_value;
use rustc_hash::FxHashMap;
use semantics::ir::Point;

use super::{Code, Diagnostic};
use crate::db::Document;

pub(super) fn check(document: &Document) -> Vec<Diagnostic> {
    let program = document.program();
    let (mut diagnostics, mut ends) = (Vec::new(), FxHashMap::default());
    for caller in &program.procedures {
        for (node, call) in caller.body.calls().filter(|(node, _)| caller.body[*node].is_leading()) {
            let callee = &program[call.callee];
            // A named result that has no value gets the warning of any other variable.
            let is_unnamed = |parameter| !callee.body.variables.contains(parameter);
            let Some(received) = call
                .results
                .last()
                .filter(|it| is_unnamed(it.parameter) && !callee.body.has_unreadable)
            else {
                continue;
            };
            let Some(end) = *ends
                .entry(call.callee)
                .or_insert_with(|| end_without_value(program, callee))
            else {
                continue;
            };
            let (name, end) = (
                program.names.of_procedure(call.callee),
                Point {
                    procedure: call.callee,
                    node: end,
                },
            );
            let located = document.located(caller.id());
            let range = caller
                .site(node)
                .use_of(received.target)
                .map_or(located.node(node), |call| located.expr(call));
            let diagnostic = if callee.body.returned.is_none() {
                Diagnostic::new(
                    Code::MissingReturn,
                    range,
                    format!("this uses the value of `{name}`, which never returns one"),
                )
            } else {
                let message = format!(
                    "this uses the value of `{name}`, which can end after line {} without returning one",
                    document.line_of(end)
                );
                let related = vec![(document.range_of(end), format!("`{name}` can end after this"))];
                Diagnostic {
                    related,
                    ..Diagnostic::new(Code::MissingReturn, range, message)
                }
            };
            diagnostics.push(diagnostic.about(None, caller.site(node)));
        }
    }
    diagnostics
}
