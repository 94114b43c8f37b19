//! The test on `n` that says which numbers a value stands for.

use base::limits;
use num_bigint::BigInt;
use semantics::hir::{LoneTerm, Names, Namespace, Term, TermError, Terms};
use semantics::interpreter::Undefined;
use syntax::Spellings;

use crate::definitions::items::Word;
use crate::definitions::{Mistake, MistakeKind};

/// Its only variable is `n`.
pub(super) struct Condition(LoneTerm);

impl Condition {
    /// The condition `true` or `false`.
    pub fn constant(truth: bool) -> Self {
        let mut terms = Terms::default();
        let root = terms.add(Term::Boolean(truth));
        Self(LoneTerm { terms, root })
    }

    pub fn read(text: &Word) -> Result<Self, Mistake> {
        let mistake = |kind, message: &str| Mistake::new(kind, text.range, message);
        if text.text.len() > limits::CONDITION_BYTES {
            let message = format!("a condition can have at most {} characters", limits::CONDITION_BYTES);
            return Err(mistake(MistakeKind::Limit, &message));
        }
        let unfit = || mistake(MistakeKind::Syntax, "a condition has only `n`, numbers and operators");
        let resolve = |name: &str, namespace| match (name, namespace) {
            (_, Namespace::Array) => Err(unfit()),
            ("n", _) => Ok(Names::default().variable(None, name)),
            _ => {
                let message = format!("`{name}` is not defined here; the number is called `n`");
                Err(mistake(MistakeKind::UndefinedName, &message))
            }
        };
        match LoneTerm::parse(&text.text, &Spellings::default(), resolve) {
            Ok(term)
                if term
                    .terms
                    .iter()
                    .any(|it| matches!(it, Term::Address(_) | Term::Load(_))) =>
            {
                Err(unfit())
            }
            Ok(term) => Ok(Self(term)),
            Err(TermError::NoExpression) => Err(mistake(
                MistakeKind::Syntax,
                "expected a test on `n`, such as `n % 2 = 0`",
            )),
            Err(TermError::HasEffect) => Err(unfit()),
            Err(TermError::Name(mistake)) => Err(mistake),
        }
    }

    /// `None` if the numbers get too large to tell. A test that divides by zero is not met.
    pub fn is_met_by(&self, n: &BigInt) -> Option<bool> {
        match self.0.value(limits::CONSTANT_BITS, &|_, _| Ok(Some(n.clone().into()))) {
            Ok(value) => value.map(|it| it.is_true()),
            Err(Undefined::DivisionByZero) => Some(false),
            Err(_) => None,
        }
    }

    pub fn numbers(&self) -> &[BigInt] {
        self.0.terms.numbers()
    }
}
