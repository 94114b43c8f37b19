//! Writes a block's transfer function as the right side of an equation, such as `(OUT(1) ∖ {x}) ∪ {a}` or
//! `IN(2)[x ↦ a + 1]`. The analysis describes the function as a `Rule`, and each kind of rule has its own notation.

use std::fmt::Display;

use analysis::analyses::support::{Piece, Rule, Store};
use itertools::Itertools;
use semantics::ir::ExprId;

/// The rule applied to the state with the name `state`. `code` gives the source text of an expression.
pub(super) fn applied(rule: &Rule, state: &str, code: &dyn Fn(ExprId) -> String) -> String {
    match rule {
        Rule::OfSeveralSteps => format!("f({state})"),
        Rule::Written(pieces) => {
            let text = |piece: &Piece| match piece {
                Piece::Sign(sign) => sign.to_string(),
                Piece::State => state.to_owned(),
                Piece::Fact(fact) => fact.to_string(),
                Piece::Set(facts) => super::sets::whole(&Some(facts.iter().collect())),
                Piece::Code(expr) => code(*expr),
            };
            pieces.iter().map(text).collect()
        }
        Rule::KillAndGen { killed, generated } => kill_then_gen(state, killed, generated),
        Rule::IfNeeded(variable, inner) => {
            format!("{} if {variable} ∈ {state}, else {state}", applied(inner, state, code))
        }
        Rule::Assign(Store::Direct { variable, value }) => format!("{state}[{variable} ↦ {}]", code(*value)),
        Rule::Assign(Store::Indirect { pointer, value }) => format!("{state}[*{} ↦ {}]", code(*pointer), code(*value)),
        Rule::Forget(variables) => format!("{state}{}", variables.iter().map(|it| format!("[{it} ↦ ⊤]")).join("")),
        Rule::Restrict(condition) => format!("{state} where {}", code(*condition)),
        Rule::Copies { ended, copied } => {
            let ended = ended
                .iter()
                .map(|variable| format!("{variable}=_, _={variable}"))
                .collect_vec();
            let rest = kill_then_gen(state, &ended, &[]);
            let Some(Store::Direct { variable: copy, value }) = copied else {
                return rest;
            };
            let source = code(*value);
            format!("({rest}) ∪ {{{copy}=o | o ≠ {copy}, and o is {source} or {source}=o ∈ {state}}}")
        }
        Rule::Edges { cleared, stored } => {
            let cleared = cleared.iter().map(|pointer| format!("{pointer}->_")).collect_vec();
            let added = stored.as_ref().map(|store| match store {
                Store::Direct { variable, value } => format!("{variable}->t | t ∈ targets({})", code(*value)),
                Store::Indirect { pointer, value } => {
                    format!("s->t | s ∈ targets({}), t ∈ targets({})", code(*pointer), code(*value))
                }
            });
            kill_then_gen(state, &cleared, added.as_slice())
        }
    }
}

/// `(state ∖ kill) ∪ gen`, without the parts that are empty.
pub(super) fn kill_then_gen<T: Display>(state: &str, killed: &[T], generated: &[T]) -> String {
    let set = |items: &[T]| format!("{{{}}}", items.iter().join(", "));
    match (killed.is_empty(), generated.is_empty()) {
        (true, true) => state.to_owned(),
        (true, false) => format!("{state} ∪ {}", set(generated)),
        (false, true) => format!("{state} ∖ {}", set(killed)),
        (false, false) => format!("({state} ∖ {}) ∪ {}", set(killed), set(generated)),
    }
}
