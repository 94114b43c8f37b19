//! What a set holds. A fact knows its variables and sorts as people would sort it. `fact_text.rs` prints it.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use semantics::ir::{Operator, Precedence, Var};
use smol_str::SmolStr;

use super::interval::Interval;
use super::sort::Sort;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fact {
    /// `x`
    Variable(Variable),
    /// `(x,3)`, or `(x,?)` if there is no label.
    Definition { variable: Variable, label: Option<u32> },
    /// `a + b`
    Expression(Formula),
    /// `z=x`
    Copy { copy: Variable, original: Variable },
    /// `p->x`
    PointsTo { pointer: Variable, target: Variable },
    /// `x=5`, `x:{0,+}` or `x:[0,9]`
    Value { variable: Variable, value: AbstractValue },
    /// `x-y:[0,9]` or `x+y:[0,9]`
    Pair {
        quantity: Box<Quantity>,
        range: Box<Interval>,
    },
    /// `3`, or `?` if there is no label.
    Label(Option<u32>),
    /// `(x,a + b)`
    Tuple(Vec<Fact>),
}

/// The kind of fact that an analysis has, which tells how to read one that a user types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Variable,
    Definition,
    Expression,
    Copy,
    PointsTo,
    Constant,
    Signs,
    Range,
    /// The facts of a definition over sets.
    Of(Sort),
    /// The facts of a definition of values: `x:even`.
    Named,
}

impl Form {
    pub fn gives_values(self) -> bool {
        matches!(self, Self::Constant | Self::Signs | Self::Range | Self::Named)
    }
}

/// A set in order. `None` is a point that the analysis finds unreachable.
pub type Facts = Option<Vec<Fact>>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum AbstractValue {
    Constant(BigInt),
    /// Ascending.
    Signs(Vec<Sign>),
    Range(Box<Interval>),
    Named(SmolStr),
}

/// What an interval can be about: `x`, `x-y` or `x+y`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Quantity {
    pub first: Variable,
    pub second: Option<Second>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Second {
    Minus(Variable),
    Plus(Variable),
}

impl Quantity {
    pub fn of(first: Variable) -> Self {
        Self { first, second: None }
    }

    /// For a question whose answer no one prints.
    pub fn unnamed(id: Var) -> Self {
        Self::of(Variable {
            id,
            name: SmolStr::default(),
        })
    }

    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        let second = self.second.iter().map(|(Second::Minus(it) | Second::Plus(it))| it);
        std::iter::once(&self.first).chain(second)
    }
}

impl Fact {
    /// That the quantity lies in the range. The names of a pair come in code-point order.
    pub fn range(quantity: Quantity, range: Interval) -> Self {
        let Quantity { first, second } = quantity;
        let (first, second, range) = match second {
            None => {
                return Self::Value {
                    variable: first,
                    value: AbstractValue::Range(range.into()),
                };
            }
            Some(Second::Minus(other)) if other.name < first.name => (other, Second::Minus(first), range.negated()),
            Some(Second::Plus(other)) if other.name < first.name => (other, Second::Plus(first), range),
            Some(second) => (first, second, range),
        };
        Self::Pair {
            quantity: Quantity {
                first,
                second: Some(second),
            }
            .into(),
            range: range.into(),
        }
    }

    /// What it gives a range to, and that range.
    pub fn as_range(&self) -> Option<(Quantity, &Interval)> {
        match self {
            Self::Value {
                variable,
                value: AbstractValue::Range(range),
            } => Some((Quantity::of(variable.clone()), range)),
            Self::Pair { quantity, range } => Some(((**quantity).clone(), range)),
            _ => None,
        }
    }

    /// The variable that the fact gives a value, if it is of that kind.
    pub fn valued_variable(&self) -> Option<&Variable> {
        if let Self::Value { variable, .. } = self {
            Some(variable)
        } else {
            None
        }
    }
}

/// A variable, with the name by which the reader of one procedure knows it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub id: Var,
    pub name: SmolStr,
}

/// By name, with `x2` before `x10`.
impl Ord for Variable {
    fn cmp(&self, other: &Self) -> Ordering {
        let (left, right) = (self.name.as_bytes(), other.name.as_bytes());
        let common = left.iter().zip(right).take_while(|(left, right)| left == right).count();
        let digits = |name: &[u8]| name[common..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let in_number =
            (digits(left) > 0 && digits(right) > 0) || left[..common].last().is_some_and(u8::is_ascii_digit);
        let by_length = if in_number {
            digits(left).cmp(&digits(right))
        } else {
            Ordering::Equal
        };
        by_length.then_with(|| left.cmp(right)).then(self.id.cmp(&other.id))
    }
}

impl PartialOrd for Variable {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// An expression as its symbols from left to right, with the fewest parentheses that keep its structure.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Formula {
    pub symbols: Vec<Symbol>,
    /// How tightly its outermost operator binds.
    precedence: Precedence,
}

/// In the order in which they sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    /// A binary operator, as [`Operator::ascii`] names it.
    Operator(&'static str),
    Not,
    Open,
    Close,
    Negation,
    Number(BigInt),
    Variable(Variable),
    Boolean(bool),
}

impl Formula {
    pub fn atom(symbol: Symbol) -> Self {
        Self {
            symbols: vec![symbol],
            precedence: Precedence::Atom,
        }
    }

    /// `sign` is `Not` or `Negation`.
    pub fn unary(sign: Symbol, operand: Self) -> Self {
        let precedence = if sign == Symbol::Not {
            Precedence::Not
        } else {
            Precedence::Unary
        };
        Self {
            symbols: [vec![sign], operand.binding_like(Precedence::Unary)].concat(),
            precedence,
        }
    }

    pub fn binary(left: Self, operator: Operator, right: Self) -> Self {
        let precedence = operator.precedence();
        let mut symbols = left.binding_like(operator.left_precedence());
        symbols.push(Symbol::Operator(operator.ascii()));
        symbols.extend(right.binding_like(operator.right_precedence()));
        Self { symbols, precedence }
    }

    /// Its symbols, in parentheses if it binds less tightly than that.
    fn binding_like(mut self, needed: Precedence) -> Vec<Symbol> {
        if self.precedence < needed {
            self.symbols.insert(0, Symbol::Open);
            self.symbols.push(Symbol::Close);
        }
        self.symbols
    }
}
