//! Puts the counterexample to a verification condition into words. The kind of condition chooses the sentence, which
//! gives the values before the code, those after it, and what they break:
//!
//! ```text
//! from `i` = 3, one round gives `i` = 5, which breaks the invariant (with `n` = 4)
//! ```

use base::text::{abbreviate, listing};
use itertools::Itertools;
use semantics::hir::ProcId;
use verifier::{ClaimKind, Condition, Counterexample, NamedValue, Origin, Source};

use crate::db::Document;

const MOST_VALUES: usize = 10;

pub(super) fn as_step(document: &Document, condition: &Condition, example: &Counterexample) -> String {
    let others: Vec<_> = example
        .values
        .iter()
        .filter(|it| !example.before.contains(it))
        .cloned()
        .collect();
    let (first, others) = if example.before.is_empty() {
        (&others[..], &[][..])
    } else {
        (&example.before[..], &others[..])
    };
    let is_round = condition.claim.kind == ClaimKind::Preserved || condition.claim.kind == ClaimKind::Decreases;
    let code = if is_round && matches!(condition.origin, Origin::Head { .. }) {
        "one round"
    } else {
        "the code"
    };
    let broken = broken(document, condition);
    let mut text = match (condition.claim.kind, &example.sides) {
        (ClaimKind::Decreases, Some([new, old])) => {
            let what = if is_about_recursion(document, condition) {
                "the recursive call"
            } else {
                "one round"
            };
            format!(
                "{}{what} takes the variant from {old} to {new}, which is not smaller",
                start("from", first)
            )
        }
        (ClaimKind::Bounded, Some([value, _])) => {
            let what = if is_about_recursion(document, condition) {
                "a recursive call is made"
            } else {
                "a round starts"
            };
            format!("{}{what} although the variant is {value}", start("with", first))
        }
        (ClaimKind::Divisor, _) => format!("{}the divisor is 0", start("from", first)),
        (ClaimKind::Exponent, _) => format!("{}the exponent is negative", start("from", first)),
        (ClaimKind::Index, _) => format!("{}the index is out of bounds", start("from", first)),
        _ if !example.after.is_empty() => {
            format!(
                "{}{code} gives {}, which breaks {broken}",
                start("from", first),
                values(&example.after)
            )
        }
        _ if first.is_empty() => format!("{broken} does not hold{}", moment(condition)),
        _ => format!("{} would break {broken}{}", values(first), moment(condition)),
    };
    if !others.is_empty() {
        text += &format!(" (with {})", values(others));
    }
    if let Some(part) = example
        .false_part
        .as_ref()
        .filter(|_| !condition.claim.kind.is_about_safety())
    {
        text += &format!(": `{}` is false", abbreviate(part, 80));
    }
    if example.uses_undefined {
        text += "; here a division by zero or a negative power has no value, and is taken as 0";
    }
    text
}

fn broken(document: &Document, condition: &Condition) -> String {
    match condition.claim.kind {
        ClaimKind::Initially => "the invariant before the first round".to_owned(),
        ClaimKind::Preserved => "the invariant".to_owned(),
        ClaimKind::Postcondition => "the postcondition".to_owned(),
        ClaimKind::Requires(callee) => format!("the precondition of {}", name(document, callee)),
        ClaimKind::Decreases | ClaimKind::Bounded => "the decrease of the variant".to_owned(),
        _ => "the assertion".to_owned(),
    }
}

/// Which annotation allows the values.
fn moment(condition: &Condition) -> &'static str {
    match condition.origin {
        Origin::Entry => "",
        Origin::Head { .. } => ", and the loop's invariant does not rule that out",
        Origin::Assertion(_) => ", and the assertion before it does not rule that out",
    }
}

fn start(word: &str, first: &[NamedValue]) -> String {
    if first.is_empty() {
        String::new()
    } else {
        format!("{word} {}, ", values(first))
    }
}

fn values(all: &[NamedValue]) -> String {
    let one = |NamedValue { name, value }: &NamedValue| {
        let value = abbreviate(&value.to_string(), 24);
        match name.strip_suffix("[_]") {
            Some(array)
                if all
                    .iter()
                    .any(|it| it.name != *name && it.name.starts_with(&format!("{array}["))) =>
            {
                format!("{value} in the rest of `{array}`")
            }
            Some(array) => format!("{value} in all of `{array}`"),
            None => format!("`{name}` = {value}"),
        }
    };
    let more = (all.len() > MOST_VALUES).then(|| format!("{} more", all.len() - MOST_VALUES));
    let cells_last = all.iter().sorted_by_key(|it| it.name.contains('['));
    listing(cells_last.take(MOST_VALUES).map(one).chain(more), "and")
}

/// Whether the variant is that of a procedure, and not of a loop.
pub(super) fn is_about_recursion(document: &Document, condition: &Condition) -> bool {
    let place = condition.claim.place;
    let variants = &document.located(place.procedure).tree.contract.variants;
    variants.iter().any(|&it| Source::Statement(it) == place.source)
}

pub(super) fn name(document: &Document, procedure: ProcId) -> String {
    format!("`{}`", document.program().names.of_procedure(procedure))
}
