//! Writes the facts from which the prover has concluded a claim, such as `i:[0,9]` or "either `x < y`; or `x = 0`".

use base::text::{abbreviate, listing};
use itertools::Itertools;
use prover::{Atom, AtomRelation, Evidence};
use semantics::ir::{Body, Expr, ProcId};

use super::expression_text;
use crate::db::Document;

const MOST_CASES: usize = 4;
const MOST_FACTS: usize = 6;

/// `None` if there are no facts to name.
pub(super) fn facts(document: &Document, procedure: ProcId, evidence: &Evidence) -> Option<String> {
    let printer = FactPrinter { document, procedure };
    let cases: Vec<Vec<String>> = match evidence {
        Evidence::Ranges(ranges) => vec![
            ranges
                .iter()
                .map(|(atom, range)| format!("{}:{range}", printer.name(*atom)))
                .collect(),
        ],
        Evidence::Cases(cases) => cases
            .iter()
            .map(|case| case.iter().map(|it| printer.relation(it)).collect())
            .collect(),
        Evidence::Unreachable { .. } | Evidence::OnlyRun | Evidence::Induction(_) => Vec::new(),
    };
    if cases.is_empty() || cases.iter().any(Vec::is_empty) {
        return None;
    }
    let together = |facts: &Vec<String>| {
        let more = (facts.len() > MOST_FACTS).then(|| format!("{} more", facts.len() - MOST_FACTS));
        listing(
            facts
                .iter()
                .take(MOST_FACTS)
                .map(|fact| format!("`{}`", abbreviate(fact, 60)))
                .chain(more),
            "and",
        )
    };
    let more = (cases.len() > MOST_CASES).then(|| "a further case holds".to_owned());
    let either = if cases.len() > 1 { "either " } else { "" };
    Some(format!(
        "{either}{}",
        cases.iter().take(MOST_CASES).map(together).chain(more).join("; or ")
    ))
}

struct FactPrinter<'a> {
    document: &'a Document,
    procedure: ProcId,
}

impl FactPrinter<'_> {
    fn body(&self) -> &Body {
        self.document.program()[self.procedure].body.annotated()
    }

    fn name(&self, atom: Atom) -> String {
        match atom {
            Atom::Expr(expr) if let Expr::Old(variable) = self.body()[expr] => {
                format!("old({})", self.document.program().names.of(variable))
            }
            Atom::Expr(expr) => expression_text(self.document, self.procedure, expr),
            Atom::Variable(variable) => self.document.program().names.of(variable).into(),
        }
    }

    fn term(&self, atom: Atom, factor: i64) -> String {
        match atom {
            _ if factor == 1 => self.name(atom),
            Atom::Expr(expr) if matches!(self.body()[expr], Expr::Binary(..)) => {
                format!("{factor} * ({})", self.name(atom))
            }
            _ => format!("{factor} * {}", self.name(atom)),
        }
    }

    /// Each term stands on the side where it needs no minus sign, and the number on the right.
    fn relation(&self, relation: &AtomRelation) -> String {
        let (terms, constant, is_equality) = match relation {
            AtomRelation::Congruence { atom, modulus, rest } => {
                return format!("{} ≡ {rest} (mod {modulus})", self.name(*atom));
            }
            AtomRelation::Linear {
                terms,
                constant,
                is_equality,
            } => (terms, *constant, *is_equality),
        };
        let side = |sign: i64| {
            let own = terms.iter().filter(|(_, factor)| factor.signum() == sign);
            own.map(|&(atom, factor)| self.term(atom, factor.abs())).join(" + ")
        };
        let (greater, lesser) = (side(1), side(-1));
        let (left, operator, right, number) = match is_equality {
            true if greater.is_empty() => (lesser, "=", greater, constant),
            true => (greater, "=", lesser, -constant),
            false if lesser.is_empty() => (greater, ">=", lesser, -constant),
            false if constant == -1 && !greater.is_empty() => (lesser, "<", greater, 0),
            false => (lesser, "<=", greater, constant),
        };
        match number {
            _ if right.is_empty() => format!("{left} {operator} {number}"),
            0 => format!("{left} {operator} {right}"),
            ..0 => format!("{left} {operator} {right} - {}", -number),
            1.. => format!("{left} {operator} {right} + {number}"),
        }
    }
}
