//! One form for all the ways to write a fact, so that a student's spelling of it does not matter.

use itertools::Itertools;

use super::ast::{Expression, Statement};
use super::{Element, parse};

/// An expression gets all its parentheses and ASCII operators, and a set of values is sorted.
/// Anything else only loses its white space.
pub(crate) fn canonical(fact: &str) -> String {
    let plain = || fact.replace(crate::text::is_blank, "").replace('→', "->").replace('−', "-").replace('↦', "=");
    if fact.contains('{')
        && let Some((name, values)) = plain().strip_suffix('}').and_then(|rest| rest.split_once('{'))
    {
        return format!("{name}{{{}}}", values.split(',').sorted().dedup().join(","));
    }
    // Most facts are names or pairs, and reading those would only cost time.
    if super::is_word(fact) || fact.contains([',', ':']) || fact.contains("->") {
        return plain();
    }
    // The `#` of `x#2` would start a comment.
    let parsed = parse(&format!("x := {}", fact.replace('↦', "=").replace('#', "′′")));
    let mut statements = parsed.root().children().filter_map(Statement::cast);
    match (statements.next(), statements.next()) {
        (Some(Statement::Assignment { value, .. }), None) if parsed.errors.is_empty() => {
            explicit(value).unwrap_or_else(plain)
        }
        _ => plain(),
    }
}

fn explicit(element: Element) -> Option<String> {
    Some(match Expression::cast(element)? {
        Expression::Variable(text) | Expression::Number(text) => text.to_owned(),
        Expression::Boolean(value) => value.to_string(),
        Expression::Binary(left, operator, right) => {
            format!("({}{}{})", explicit(left)?, operator.ascii(), explicit(right)?)
        }
        Expression::Negation(operand) => format!("-{}", explicit(operand)?),
        Expression::Not(operand) => format!("!{}", explicit(operand)?),
        Expression::Enclosed(inner) => explicit(inner)?,
        _ => return None,
    })
}
