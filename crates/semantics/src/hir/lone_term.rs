//! Parses an expression that stands outside any program, such as a watch in the debugger or a fact that a student
//! types. The text is parsed as `x := (…)`, and the caller says what its names mean.

use base::collections::Id;
use itertools::Itertools;
use syntax::{Kind, Spellings, ast};

use super::build::build_term;
use super::{Names, Namespace, Term, TermId, Terms, Var};

/// The `#` of `x#2` would start a comment, so this letter stands in for it while the text is parsed.
const HASH_IN_NAME: &str = "ǂ";

pub struct LoneTerm {
    pub terms: Terms,
    pub root: TermId,
}

pub enum TermError<E> {
    NoExpression,
    /// It calls, reads or chooses, so it has no value of its own.
    HasEffect,
    Name(E),
}

impl LoneTerm {
    /// `resolve` says what each name of a variable or an array means.
    pub fn parse<E>(
        text: &str,
        spellings: &Spellings,
        resolve: impl Fn(&str, Namespace) -> Result<Var, E>,
    ) -> Result<Self, TermError<E>> {
        // The line break ends a comment in the text.
        let parse = syntax::parse_with(&format!("x := ({}\n)", text.replace('#', HASH_IN_NAME)), spellings);
        let value = match parse.root().children().filter_map(ast::Statement::cast).exactly_one() {
            // `a) + (b` parses too, but then the brackets that were added are no pair.
            Ok(ast::Statement::Assignment { value, .. }) if value.kind() == Kind::Parenthesized => Some(value),
            _ => None,
        };
        let value = value
            .filter(|_| parse.errors.is_empty())
            .ok_or(TermError::NoExpression)?;
        let names = Names::default();
        let parts = build_term(value, &names);
        let has_effect = |it: &Term<_>| {
            matches!(
                it,
                Term::Call(_) | Term::Quantified(..) | Term::Read | Term::Choice | Term::Any | Term::Between(..)
            )
        };
        if parts.terms.iter().any(has_effect) {
            return Err(TermError::HasEffect);
        }
        let mut terms = Terms::default();
        for &term in &parts.terms {
            let resolved = match term {
                Term::Variable(name) | Term::Address(name) | Term::Cell(name, _) => {
                    let key = parts.names[name.index()].key;
                    let text = names.text(key.name).replace(HASH_IN_NAME, "#");
                    let variable = resolve(&text, key.namespace).map_err(TermError::Name)?;
                    term.map(|_| variable, |operand| operand)
                }
                _ => term.without_names(),
            };
            terms.add(resolved);
        }
        terms.numbers = parts.numbers;
        let root = TermId::from_index(parts.terms.len() - 1);
        Ok(Self { terms, root })
    }
}
