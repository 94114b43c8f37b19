//! Detection of signs: `x:{-,0}` holds at a point if `x` is negative or zero whenever a run gets there.
//!
//! Each variable has a set of signs, ordered by ⊆. An operator gives every sign that it can give for operands of
//! those signs. A division by zero gives none.

use std::sync::LazyLock;

use itertools::{Itertools, iproduct};
use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use super::{About, Domain, ValueLattice};
use crate::dataflow::{BelowTop, Evaluation, Knowledge};
use crate::ir::{Body, Expr, ExprId, Operator, arithmetic};

/// A set of signs, with a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signs(u8);

const SIGNS: [(Sign, &str); 3] = [(Sign::Minus, "-"), (Sign::NoSign, "0"), (Sign::Plus, "+")];

fn bit(sign: Sign) -> u8 {
    match sign {
        Sign::Minus => 0b001,
        Sign::NoSign => 0b010,
        Sign::Plus => 0b100,
    }
}

impl Signs {
    const ANY: Self = Self(0b111);

    fn every_set() -> impl Iterator<Item = Self> + Clone {
        (0..=Self::ANY.0).map(Self)
    }

    fn of(numbers: impl IntoIterator<Item = BigInt>) -> Self {
        Self(numbers.into_iter().fold(0, |bits, number| bits | bit(number.sign())))
    }

    pub fn has(self, sign: Sign) -> bool {
        self.0 & bit(sign) != 0
    }

    /// Two numbers of each sign are enough to show all that an operator can do: `1 - 2`, `1 - 1` and `2 - 1`.
    fn examples(self) -> impl Iterator<Item = BigInt> + Clone {
        (-2..=2).map(BigInt::from).filter(move |number| self.has(number.sign()))
    }

    /// One entry of the textbook's tables, worked out from the operator itself.
    fn work_out(self, operator: Operator, right: Self) -> Self {
        let decided = self.examples().filter_map(|left| arithmetic::short_circuit(left != BigInt::ZERO, operator));
        let pairs = iproduct!(self.examples(), right.examples());
        let results = pairs.filter_map(|(left, right)| arithmetic::apply(&left, operator, &right));
        Self::of(decided.map(arithmetic::truth).chain(results))
    }

    fn apply(self, operator: Operator, right: Self) -> Self {
        static TABLES: LazyLock<FxHashMap<(Signs, Operator, Signs), Signs>> = LazyLock::new(|| {
            let entries = iproduct!(Signs::every_set(), Operator::ALL, Signs::every_set());
            entries.map(|(left, operator, right)| ((left, operator, right), left.work_out(operator, right))).collect()
        });
        TABLES[&(self, operator, right)]
    }

    fn text(self) -> String {
        format!("{{{}}}", SIGNS.iter().filter(|&&(sign, _)| self.has(sign)).map(|(_, text)| text).join(","))
    }
}

impl BelowTop for Signs {
    fn join(&self, other: &Self) -> Option<Self> {
        Some(Self(self.0 | other.0)).filter(|&signs| signs != Self::ANY)
    }
}

impl Evaluation for Signs {
    type Value = Self;

    fn evaluate(body: &Body, expr: ExprId, known: &Knowledge<Self>) -> Option<Self> {
        let signs_of = |operand| Self::evaluate(body, operand, known).unwrap_or(Self::ANY);
        let zero = || Self::of([BigInt::ZERO]);
        let signs = match body[expr] {
            Expr::Variable(variable) => return known.get(variable).copied(),
            Expr::Number(number) => Self::of([body[number].clone()]),
            Expr::Boolean(value) => Self::of([arithmetic::truth(value)]),
            Expr::Negation(operand) => zero().apply(Operator::Subtract, signs_of(operand)),
            Expr::Not(operand) => zero().apply(Operator::Equal, signs_of(operand)),
            Expr::Binary(left, operator, right) => signs_of(left).apply(operator, signs_of(right)),
            Expr::Address(_) | Expr::Load(_) | Expr::Cell(..) | Expr::Read | Expr::Choice => return None,
        };
        (signs != Self::ANY).then_some(signs)
    }

    fn can_be(signs: &Self, truth: bool) -> bool {
        if truth { signs.has(Sign::Minus) || signs.has(Sign::Plus) } else { signs.has(Sign::NoSign) }
    }
}

impl Domain for Signs {
    const ABOUT: About = About { name: "signs", short: "sign", title: "Detection of signs", heading: "known signs" };

    fn lattice() -> ValueLattice {
        let pairs = iproduct!(Self::every_set(), Self::every_set());
        let covers = pairs.filter(|(low, high)| low.0 < high.0 && (low.0 ^ high.0).is_power_of_two());
        let covers = covers.map(|(low, high)| (low.text(), high.text())).collect();
        ValueLattice { description: "the subsets of {-,0,+}, ordered by ⊆", height: 3, size: Some(8), covers }
    }

    fn show(signs: &Self) -> String {
        format!(":{}", signs.text())
    }
}
