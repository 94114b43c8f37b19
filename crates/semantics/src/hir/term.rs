//! Terms: the expressions of programs, and the formulas of logic about them.

use std::ops::Index;

use base::collections::{Id, Set, id};
use num_bigint::BigInt;
use smallvec::{SmallVec, smallvec};

use super::{Operator, Parameter, ProcId, Var};

id!(TermId);
id!(NumberId);
id!(CallId);

/// `V` stands for a variable or an array. Before names are resolved, it is the occurrence of a name.
#[derive(Copy, Debug, PartialEq, Eq)]
pub enum Term<V: Copy = Var> {
    Variable(V),
    Number(NumberId),
    Boolean(bool),
    /// The pointer to nothing, which is 0.
    Null,
    Binary(TermId, Operator, TermId),
    Negation(TermId),
    Not(TermId),
    Address(V),
    Load(TermId),
    Cell(V, TermId),
    Call(CallId),
    /// The next number of the input. `x := read()` is an input statement.
    Read,
    /// The same, written `input()`. `x := input()` is an ordinary assignment.
    ReadCall,
    /// A test that can go either way.
    Choice,
    /// Any number, either truth value, or any number from the first to the second.
    Any,
    AnyTruth,
    Between(TermId, TermId),
    /// `condition ? then : otherwise`
    Conditional(TermId, TermId, TermId),
    Absolute(TermId),
    Minimum(TermId, TermId),
    Maximum(TermId, TermId),
    /// It binds the variable in the term. A bound variable is none of the program, even if it has the same name.
    Quantified(Quantifier, V, TermId),
    /// The value at the entry of the procedure, or at the start of the program.
    Old(TermId),
    /// In a postcondition, what the procedure returns. That may be its one named result.
    Result,
    /// Text with a mistake in it, or a call that fits no procedure.
    Invalid,
}

/// A derived one would copy field by field, where a whole arena can be copied as it is.
impl<V: Copy> Clone for Term<V> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    ForAll,
    Exists,
}

/// A call that fits its procedure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub callee: ProcId,
    pub arguments: Vec<Argument>,
    /// The callee's variables whose values the call gives. There are none if the caller drops them.
    pub results: SmallVec<[Var; 2]>,
}

/// The argument for a result parameter is a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Argument {
    pub parameter: Parameter,
    pub value: TermId,
    /// For a reference parameter, whether the value is the address of the variable that was written.
    pub is_address: bool,
}

impl Term {
    /// Whether the term itself takes input or draws.
    pub fn reads_or_draws(self) -> bool {
        use Term::*;
        matches!(self, Read | ReadCall | Choice | Any | AnyTruth | Between(..))
    }
}

impl<V: Copy> Term<V> {
    /// The same term, for one that has no variable or array of its own.
    #[inline]
    pub(super) fn without_names(self) -> Term {
        self.map(|_| unreachable!("the term has a name"), |operand| operand)
    }

    /// The same kind of term with other variables and operands. A call's arguments are not in the term, and stay.
    #[inline]
    pub(super) fn map<W: Copy>(
        self,
        variable: impl FnOnce(V) -> W,
        mut operand: impl FnMut(TermId) -> TermId,
    ) -> Term<W> {
        match self {
            Self::Variable(name) => Term::Variable(variable(name)),
            Self::Number(number) => Term::Number(number),
            Self::Boolean(value) => Term::Boolean(value),
            Self::Null => Term::Null,
            Self::Binary(left, operator, right) => Term::Binary(operand(left), operator, operand(right)),
            Self::Negation(inner) => Term::Negation(operand(inner)),
            Self::Not(inner) => Term::Not(operand(inner)),
            Self::Address(name) => Term::Address(variable(name)),
            Self::Load(pointer) => Term::Load(operand(pointer)),
            Self::Cell(array, index) => Term::Cell(variable(array), operand(index)),
            Self::Call(call) => Term::Call(call),
            Self::Read => Term::Read,
            Self::ReadCall => Term::ReadCall,
            Self::Choice => Term::Choice,
            Self::Any => Term::Any,
            Self::AnyTruth => Term::AnyTruth,
            Self::Between(low, high) => Term::Between(operand(low), operand(high)),
            Self::Conditional(condition, then, otherwise) => {
                Term::Conditional(operand(condition), operand(then), operand(otherwise))
            }
            Self::Absolute(inner) => Term::Absolute(operand(inner)),
            Self::Minimum(left, right) => Term::Minimum(operand(left), operand(right)),
            Self::Maximum(left, right) => Term::Maximum(operand(left), operand(right)),
            Self::Quantified(quantifier, name, body) => Term::Quantified(quantifier, variable(name), operand(body)),
            Self::Old(inner) => Term::Old(operand(inner)),
            Self::Result => Term::Result,
            Self::Invalid => Term::Invalid,
        }
    }
}

/// An arena of terms. A term never changes, so larger ones can share it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Terms {
    pub(super) terms: Vec<Term>,
    pub(super) numbers: Vec<BigInt>,
    pub(super) calls: Vec<Call>,
}

impl Terms {
    pub fn add(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        TermId::from_index(self.terms.len() - 1)
    }

    pub(super) fn add_call(&mut self, call: Call) -> Term {
        self.calls.push(call);
        Term::Call(CallId::from_index(self.calls.len() - 1))
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Term> {
        self.terms.iter().copied()
    }

    pub fn numbers(&self) -> &[BigInt] {
        &self.numbers
    }

    pub fn has_calls(&self) -> bool {
        !self.calls.is_empty()
    }

    /// From left to right.
    pub fn operands(&self, term: TermId) -> SmallVec<[TermId; 4]> {
        match self[term] {
            Term::Binary(left, _, right) | Term::Between(left, right) => smallvec![left, right],
            Term::Negation(operand) | Term::Not(operand) | Term::Load(operand) => smallvec![operand],
            Term::Cell(_, operand) | Term::Quantified(_, _, operand) => smallvec![operand],
            Term::Absolute(operand) | Term::Old(operand) => smallvec![operand],
            Term::Minimum(left, right) | Term::Maximum(left, right) => smallvec![left, right],
            Term::Conditional(condition, then, otherwise) => smallvec![condition, then, otherwise],
            Term::Call(call) => self[call].arguments.iter().map(|argument| argument.value).collect(),
            _ => SmallVec::new(),
        }
    }

    /// Whether the term itself, or one inside it, passes the test.
    pub fn contains(&self, term: TermId, test: &impl Fn(Term) -> bool) -> bool {
        test(self[term]) || self.operands(term).iter().any(|&it| self.contains(it, test))
    }

    /// The variables and arrays that the term names outside a quantifier that binds them.
    pub fn free_variables(&self, term: TermId) -> Set<Var> {
        let mut free = Set::default();
        for operand in self.operands(term) {
            free = free.union(&self.free_variables(operand));
        }
        match self[term] {
            Term::Variable(variable) | Term::Address(variable) | Term::Cell(variable, _) => free.insert(variable),
            Term::Quantified(_, bound, _) => free = free.difference(&Set::of(bound)),
            _ => {}
        }
        free
    }

    /// The term and all those inside it, each after its operands. The middle of a chain comes twice.
    pub fn parts(&self, term: TermId) -> Vec<TermId> {
        let (mut parts, mut pending) = (Vec::new(), vec![term]);
        while let Some(next) = pending.pop() {
            parts.push(next);
            pending.extend(self.operands(next));
        }
        parts.reverse();
        parts
    }
}

impl Index<TermId> for Terms {
    type Output = Term;

    #[inline]
    fn index(&self, term: TermId) -> &Term {
        &self.terms[term.index()]
    }
}

impl Index<NumberId> for Terms {
    type Output = BigInt;

    #[inline]
    fn index(&self, number: NumberId) -> &BigInt {
        &self.numbers[number.index()]
    }
}

impl Index<CallId> for Terms {
    type Output = Call;

    fn index(&self, call: CallId) -> &Call {
        &self.calls[call.index()]
    }
}
