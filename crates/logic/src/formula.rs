//! Formulas and their terms, in an arena that stores equal ones once (*hash consing*).
//!
//! Substitution can double a formula at every step. With sharing it stays small, and two formulas are equal exactly if
//! their ids are. Unlike an expression of a program, each has a sort, and none has an effect.

use std::ops::Index;

use base::collections::{Id, id};
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use smol_str::SmolStr;

id!(FormulaId);
id!(SymbolId);
id!(FunctionId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Integer,
    Truth,
    /// A function from all integers to integers.
    Array,
}

/// An unknown integer or array. Several symbols can have one name, as the values of a variable at different times do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub name: SmolStr,
    pub sort: Sort,
}

/// A formula, or a term inside one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Number(BigInt),
    Truth(bool),
    Symbol(SymbolId),
    Negation(FormulaId),
    Absolute(FormulaId),
    Arithmetic(FormulaId, Operation, FormulaId),
    /// Of two integers. Two arrays can be compared too, but only by `Equal`.
    Comparison(FormulaId, Relation, FormulaId),
    Not(FormulaId),
    And(FormulaId, FormulaId),
    Or(FormulaId, FormulaId),
    Implies(FormulaId, FormulaId),
    Equivalent(FormulaId, FormulaId),
    /// `condition ? a : b`, where `a` and `b` are two integers or two truth values.
    Conditional(FormulaId, FormulaId, FormulaId),
    /// `array[index]`
    Select(FormulaId, FormulaId),
    /// The array that is like the first operand, except that the cell at the second holds the third.
    Store(FormulaId, FormulaId, FormulaId),
    Apply(FunctionId, Box<[FormulaId]>),
    /// It binds an integer, or an array.
    Quantified(Quantifier, SymbolId, FormulaId),
}

/// Division rounds toward zero. A division by zero and a negative power stand for numbers of which nothing is known,
/// except that equal operands give equal results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Minimum,
    Maximum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    ForAll,
    Exists,
}

/// All that is known of a function is `domain => name(parameters) = body`. Its recursion ends within its domain, and
/// stays there. The domain of a function that may not end is `false`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub name: SmolStr,
    /// No other symbol is free in the body or the domain.
    pub parameters: Vec<SymbolId>,
    /// How many parameters a call writes out. The others are the globals that the function reads.
    pub written_parameters: usize,
    pub result: Sort,
    pub domain: FormulaId,
    pub body: FormulaId,
}

#[derive(Clone, Debug, Default)]
pub struct Formulas {
    formulas: Vec<Formula>,
    ids: FxHashMap<Formula, FormulaId>,
    /// One for each formula.
    sizes: Vec<Size>,
    symbols: Vec<Symbol>,
    functions: Vec<Function>,
}

/// How large a formula is when it is written out without sharing.
#[derive(Clone, Copy, Debug)]
struct Size {
    operators: u32,
    depth: u32,
}

impl Relation {
    /// The relation that holds where this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
        }
    }

    /// The relation that says the same when the two sides change places.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
        }
    }

    pub(crate) fn holds(self, left: &BigInt, right: &BigInt) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterEqual => left >= right,
        }
    }
}

impl Formula {
    /// From left to right.
    pub fn operands(&self) -> SmallVec<[FormulaId; 3]> {
        use Formula::*;
        match *self {
            Number(_) | Truth(_) | Symbol(_) => SmallVec::new(),
            Negation(a) | Absolute(a) | Not(a) | Quantified(_, _, a) => smallvec![a],
            Arithmetic(a, _, b) | Comparison(a, _, b) | Select(a, b) => smallvec![a, b],
            And(a, b) | Or(a, b) | Implies(a, b) | Equivalent(a, b) => smallvec![a, b],
            Conditional(a, b, c) | Store(a, b, c) => smallvec![a, b, c],
            Apply(_, ref arguments) => arguments.iter().copied().collect(),
        }
    }

    /// The same operator with other operands.
    pub fn map(&self, mut new: impl FnMut(FormulaId) -> FormulaId) -> Self {
        use Formula::*;
        match *self {
            Number(_) | Truth(_) | Symbol(_) => self.clone(),
            Negation(a) => Negation(new(a)),
            Absolute(a) => Absolute(new(a)),
            Arithmetic(a, operation, b) => Arithmetic(new(a), operation, new(b)),
            Comparison(a, relation, b) => Comparison(new(a), relation, new(b)),
            Not(a) => Not(new(a)),
            And(a, b) => And(new(a), new(b)),
            Or(a, b) => Or(new(a), new(b)),
            Implies(a, b) => Implies(new(a), new(b)),
            Equivalent(a, b) => Equivalent(new(a), new(b)),
            Conditional(a, b, c) => Conditional(new(a), new(b), new(c)),
            Select(a, b) => Select(new(a), new(b)),
            Store(a, b, c) => Store(new(a), new(b), new(c)),
            Apply(function, ref arguments) => Apply(function, arguments.iter().map(|&it| new(it)).collect()),
            Quantified(quantifier, bound, body) => Quantified(quantifier, bound, new(body)),
        }
    }
}

impl Formulas {
    pub fn add(&mut self, formula: Formula) -> FormulaId {
        if let Some(&known) = self.ids.get(&formula) {
            return known;
        }
        let mut size = Size { operators: 1, depth: 1 };
        for operand in formula.operands() {
            let inner = self.sizes[operand.index()];
            size.operators = size.operators.saturating_add(inner.operators);
            size.depth = size.depth.max(inner.depth + 1);
        }
        let id = FormulaId::from_index(self.formulas.len());
        self.sizes.push(size);
        self.ids.insert(formula.clone(), id);
        self.formulas.push(formula);
        id
    }

    /// A symbol that differs from all others, whatever its name.
    pub fn new_symbol(&mut self, name: impl Into<SmolStr>, sort: Sort) -> SymbolId {
        let name = name.into();
        self.symbols.push(Symbol { name, sort });
        SymbolId::from_index(self.symbols.len() - 1)
    }

    /// A function of which nothing is known, until `define` is called. Its own body can then apply it.
    pub fn declare(&mut self, name: SmolStr, parameters: Vec<SymbolId>, written: usize, result: Sort) -> FunctionId {
        let domain = self.truth(false);
        let body = if result == Sort::Truth { domain } else { self.number(0) };
        self.functions.push(Function {
            name,
            parameters,
            written_parameters: written,
            result,
            domain,
            body,
        });
        FunctionId::from_index(self.functions.len() - 1)
    }

    pub fn define(&mut self, function: FunctionId, domain: FormulaId, body: FormulaId) {
        let function = &mut self.functions[function.index()];
        (function.domain, function.body) = (domain, body);
    }

    pub fn number(&mut self, value: impl Into<BigInt>) -> FormulaId {
        self.add(Formula::Number(value.into()))
    }

    pub fn truth(&mut self, value: bool) -> FormulaId {
        self.add(Formula::Truth(value))
    }

    pub fn symbol(&mut self, symbol: SymbolId) -> FormulaId {
        self.add(Formula::Symbol(symbol))
    }

    pub fn arithmetic(&mut self, left: FormulaId, operation: Operation, right: FormulaId) -> FormulaId {
        self.add(Formula::Arithmetic(left, operation, right))
    }

    pub fn compare(&mut self, left: FormulaId, relation: Relation, right: FormulaId) -> FormulaId {
        self.add(Formula::Comparison(left, relation, right))
    }

    /// The opposite, as a person would write it: `x >= y` for `x < y`.
    pub fn not(&mut self, formula: FormulaId) -> FormulaId {
        match self[formula] {
            Formula::Truth(value) => self.truth(!value),
            Formula::Not(inner) => inner,
            Formula::Comparison(left, relation, right) if self.sort(left) == Sort::Integer => {
                self.compare(left, relation.negated(), right)
            }
            _ => self.add(Formula::Not(formula)),
        }
    }

    /// It leaves out an operand that is `true`.
    pub fn and(&mut self, left: FormulaId, right: FormulaId) -> FormulaId {
        match (&self[left], &self[right]) {
            (Formula::Truth(true), _) => right,
            (_, Formula::Truth(true)) => left,
            _ => self.add(Formula::And(left, right)),
        }
    }

    /// It leaves out an operand that is `false`.
    pub fn or(&mut self, left: FormulaId, right: FormulaId) -> FormulaId {
        match (&self[left], &self[right]) {
            (Formula::Truth(false), _) => right,
            (_, Formula::Truth(false)) => left,
            _ => self.add(Formula::Or(left, right)),
        }
    }

    /// It leaves out a premise that is `true`.
    pub fn implies(&mut self, premise: FormulaId, conclusion: FormulaId) -> FormulaId {
        match self[premise] {
            Formula::Truth(true) => conclusion,
            _ => self.add(Formula::Implies(premise, conclusion)),
        }
    }

    /// The conjunction. It is a balanced tree, so that a long one is not deep.
    pub fn all(&mut self, formulas: &[FormulaId]) -> FormulaId {
        match *formulas {
            [] => self.truth(true),
            [only] => only,
            _ => {
                let (left, right) = formulas.split_at(formulas.len().div_ceil(2));
                let (left, right) = (self.all(left), self.all(right));
                self.and(left, right)
            }
        }
    }

    /// The operands of a conjunction, however it is bracketed, from left to right.
    pub fn conjuncts(&self, formula: FormulaId) -> Vec<FormulaId> {
        let (mut found, mut waiting) = (Vec::new(), vec![formula]);
        while let Some(next) = waiting.pop() {
            match self[next] {
                Formula::And(left, right) => waiting.extend([right, left]),
                Formula::Truth(true) => {}
                _ => found.push(next),
            }
        }
        found
    }

    pub fn sort(&self, formula: FormulaId) -> Sort {
        use Formula::*;
        match self[formula] {
            Number(_) | Negation(_) | Absolute(_) | Arithmetic(..) | Select(..) => Sort::Integer,
            Truth(_) | Comparison(..) | Not(_) | And(..) | Or(..) | Implies(..) | Equivalent(..) => Sort::Truth,
            Quantified(..) => Sort::Truth,
            Store(..) => Sort::Array,
            Symbol(symbol) => self[symbol].sort,
            Conditional(_, first, _) => self.sort(first),
            Apply(function, _) => self[function].result,
        }
    }

    /// How many operators and operands the formula has when it is written out.
    pub fn size(&self, formula: FormulaId) -> usize {
        self.sizes[formula.index()].operators as usize
    }

    /// How deep a function that recurses on the formula has to go.
    pub fn depth(&self, formula: FormulaId) -> usize {
        self.sizes[formula.index()].depth as usize
    }

    /// The formula and all that is inside it, each once, in the order in which they are written.
    pub fn parts(&self, formula: FormulaId) -> Vec<FormulaId> {
        let (mut found, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![formula]);
        while let Some(next) = waiting.pop() {
            if seen.insert(next) {
                found.push(next);
                waiting.extend(self[next].operands().into_iter().rev());
            }
        }
        found
    }
}

macro_rules! table {
    ($($id:ty => $field:ident: $item:ty),*) => {$(
        impl Index<$id> for Formulas {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }
    )*};
}

table!(FormulaId => formulas: Formula, SymbolId => symbols: Symbol, FunctionId => functions: Function);
