//! Parses a dataflow fact that a user has typed, such as `(x,3)`, `a+b` or `x:[0,9]`, and finds a block by a typed
//! label.
//!
//! The analysis tells which form of fact to expect, and names are resolved in the procedure's scope. The usual
//! spellings are all accepted: for constant propagation, `x=5`, `x ↦ 5` and `(x,5)` are the same fact.

use analysis::analyses::Scope;
use analysis::analyses::support::{
    AbstractValue, Bound, Fact, Form, Formula, Interval, Part, Quantity, Second, Symbol, Variable,
};
use base::text::{is_blank, listing};
use itertools::Itertools;
use num_bigint::{BigInt, Sign};
use semantics::hir::{LoneTerm, Term, TermId, Terms};
use semantics::ir::Block;
use syntax::{Label, Spellings, continues_word};

use crate::db::Document;
use analysis::analyses::support::sign_text;

/// Without blanks, and with one spelling of each sign.
pub(crate) fn plain(text: &str) -> String {
    let plain = text.replace(is_blank, "").replace('→', "->").replace(['−', '–'], "-");
    plain.replace("|->", "=").replace('↦', "=").replace("==", "=")
}

/// The two sides of `x=5`, `x:5`, `x->5` or `(x,5)`, which is already `plain`.
pub(crate) fn binding(plain: &str) -> Option<(&str, &str)> {
    match plain.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
        Some(pair) => pair.split_once(','),
        None => plain.split_once("->").or_else(|| plain.split_once([':', '=', '∈'])),
    }
}

/// `None` if the text is no fact of that form, or names a variable that the scope does not have.
pub fn fact(text: &str, form: Form, scope: &Scope) -> Option<Fact> {
    let plain = plain(text);
    Some(match form {
        // `live-at-exit` can name a variable that the program does not have.
        Form::Variable => Fact::Variable(variable(&plain, scope).or_else(|| any_global(&plain, scope))?),
        Form::Definition => {
            let (name, label) = plain.strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
            let label = if label == "?" { None } else { Some(label.parse().ok()?) };
            Fact::Definition {
                variable: variable(name, scope)?,
                label,
            }
        }
        Form::Expression => Fact::Expression(expression(text, scope)?),
        Form::Copy => {
            let (copy, original) = plain.split_once('=')?;
            Fact::Copy {
                copy: variable(copy, scope)?,
                original: variable(original, scope)?,
            }
        }
        Form::PointsTo => {
            let (pointer, target) = plain.split_once("->")?;
            Fact::PointsTo {
                pointer: qualified(pointer, scope)?,
                target: qualified(target, scope)?,
            }
        }
        Form::Constant => {
            let (name, number) = binding(&plain)?;
            let number = number.trim_start_matches('(').trim_end_matches(')').parse().ok()?;
            Fact::Value {
                variable: variable(name, scope)?,
                value: AbstractValue::Constant(number),
            }
        }
        Form::Signs => {
            let (name, set) = binding(&plain)?;
            Fact::Value {
                variable: variable(name, scope)?,
                value: signs(set)?,
            }
        }
        Form::Range => {
            let (subject, range) = binding(&plain)?;
            Fact::range(quantity(subject, scope)?, interval(range)?)
        }
        Form::Named => {
            let (name, value) = binding(&plain)?;
            let value = AbstractValue::Named(if value == "bottom" { "⊥" } else { value }.into());
            Fact::Value {
                variable: variable(name, scope)?,
                value,
            }
        }
        Form::Of(sort) if let [only] = *sort.parts() => part(text, only, scope)?,
        Form::Of(sort) => {
            let texts = text
                .trim()
                .strip_prefix('(')?
                .strip_suffix(')')?
                .split(',')
                .collect_vec();
            let parts = texts
                .iter()
                .zip(sort.parts())
                .map(|(text, &kind)| part(text, kind, scope));
            Fact::Tuple(
                parts
                    .collect::<Option<_>>()
                    .filter(|_| texts.len() == sort.parts().len())?,
            )
        }
    })
}

fn part(text: &str, kind: Part, scope: &Scope) -> Option<Fact> {
    Some(match (kind, text.trim()) {
        (Part::Variable, name) => Fact::Variable(variable(name, scope)?),
        (Part::Expression, text) => Fact::Expression(expression(text, scope)?),
        (Part::Label, "?") => Fact::Label(None),
        (Part::Label, number) => Fact::Label(Some(number.parse().ok()?)),
    })
}

/// The variable whose name the text starts with.
pub(crate) fn leading_variable(text: &str, scope: &Scope) -> Option<Variable> {
    let text = text.trim_start_matches('(');
    let end = text
        .find(|character| !continues_word(character) && character != '#')
        .unwrap_or(text.len());
    variable(&text[..end], scope)
}

fn variable(name: &str, scope: &Scope) -> Option<Variable> {
    scope.variable(scope.program.resolve(scope.procedure.id(), name)?)
}

fn any_global(name: &str, scope: &Scope) -> Option<Variable> {
    scope.variable(scope.program.names.find(None, name)?)
}

/// A pointer can lead to a variable that the scope cannot name, such as `f.x`.
fn qualified(name: &str, scope: &Scope) -> Option<Variable> {
    let others = scope.program.address_taken.union(&scope.program.globals);
    variable(name, scope).or_else(|| {
        others
            .iter()
            .map(|id| scope.qualified(id))
            .find(|other| other.name == name)
    })
}

/// `x`, `x-y` or `x+y`
pub(super) fn quantity(text: &str, scope: &Scope) -> Option<Quantity> {
    let plain = text.replace(is_blank, "").replace('−', "-");
    let Some((first, second)) = plain.split_once(['-', '+']) else {
        return variable(&plain, scope).map(Quantity::of);
    };
    let (first, second) = (variable(first, scope)?, variable(second, scope)?);
    let combined = if plain.contains('+') {
        Second::Plus
    } else {
        Second::Minus
    };
    (first != second).then(|| Quantity {
        first,
        second: Some(combined(second)),
    })
}

/// `[0,9]`, `[0,+inf]`, `[0,∞)` or a lone number
fn interval(text: &str) -> Option<Interval> {
    let Some((low, high)) = text.split_once([',', ';']) else {
        return text.parse::<BigInt>().ok().map(Interval::exactly);
    };
    let low = match low.strip_prefix(['(', ']']) {
        Some(open) => bound(open).filter(|it| it.finite().is_none())?,
        None => bound(low.strip_prefix('[')?)?,
    };
    let high = match high.strip_suffix([')', '[']) {
        Some(open) => bound(open).filter(|it| it.finite().is_none())?,
        None => bound(high.strip_suffix(']')?)?,
    };
    Some(Interval::new(low, high))
}

fn bound(text: &str) -> Option<Bound> {
    if !["inf", "infinity", "oo", "∞"].contains(&text.trim_start_matches(['+', '-']).to_lowercase().as_str()) {
        return text.parse().ok().map(Bound::Finite);
    }
    Some(if text.starts_with('-') {
        Bound::MinusInfinity
    } else {
        Bound::PlusInfinity
    })
}

fn signs(set: &str) -> Option<AbstractValue> {
    let mut signs = Vec::new();
    let listed = set.strip_prefix('{').map_or(Some(set), |it| it.strip_suffix('}'))?;
    for text in listed.split_terminator(',') {
        signs.push(
            [Sign::Minus, Sign::NoSign, Sign::Plus]
                .into_iter()
                .find(|&sign| sign_text(sign) == text)?,
        );
    }
    Some(AbstractValue::Signs(signs.into_iter().sorted().dedup().collect()))
}

fn expression(text: &str, scope: &Scope) -> Option<Formula> {
    let resolve = |name: &str, _| scope.program.resolve(scope.procedure.id(), name).ok_or(());
    let LoneTerm { terms, root } = LoneTerm::parse(text, &Spellings::default(), resolve).ok()?;
    formula(&terms, root, scope)
}

fn formula(terms: &Terms, term: TermId, scope: &Scope) -> Option<Formula> {
    let of = |operand| formula(terms, operand, scope);
    Some(match terms[term] {
        Term::Variable(variable) => Formula::atom(Symbol::Variable(scope.variable(variable)?)),
        Term::Number(number) => Formula::atom(Symbol::Number(terms[number].clone())),
        Term::Boolean(value) => Formula::atom(Symbol::Boolean(value)),
        Term::Binary(left, operator, right) => Formula::binary(of(left)?, operator, of(right)?),
        Term::Negation(operand) => Formula::unary(Symbol::Negation, of(operand)?),
        Term::Not(operand) => Formula::unary(Symbol::Not, of(operand)?),
        _ => return None,
    })
}

/// The block with this number, or with this written name.
pub fn block_labelled(document: &Document, label: &str) -> Result<Block, String> {
    let found = match Label::new(label) {
        Label::Number(number) => document.labels().find(number),
        name => document.procedures().find_map(|located| {
            let node = located.map.labels.iter().find(|written| written.label == name)?.node?;
            located.procedure.site(node).block()
        }),
    };
    found.ok_or_else(|| {
        let wanted: u32 = label.parse().unwrap_or(0);
        let numbers = document.labels().blocks.iter().map(|&it| document.labels().of(it));
        let near = numbers
            .k_smallest_by_key(3, |it| (it.abs_diff(wanted), *it))
            .sorted()
            .collect_vec();
        let hint = if near.is_empty() {
            String::new()
        } else {
            format!("; the nearest are {}", listing(near, "and"))
        };
        format!("no block has the label `{label}`{hint}")
    })
}
