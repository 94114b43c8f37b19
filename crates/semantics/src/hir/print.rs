//! Writes a term in WHILE's own syntax, so that parsing the text gives the term again.
//!
//! The exceptions are a term with a mistake in it, a name such as `x#2`, and a reference parameter or its argument.
//! Those last two are written as the pointers that they have become.

use itertools::Itertools;

use super::{Names, Precedence, Quantifier, Term, TermId, Terms};

impl Terms {
    pub fn text(&self, term: TermId, names: &Names) -> String {
        let text = |inner| self.text(inner, names);
        let at_least = |needed, operand| {
            if self.precedence(operand) >= needed {
                text(operand)
            } else {
                format!("({})", text(operand))
            }
        };
        // Two signs in a row would read as `--` or `**`.
        let after_sign = |operand| match self[operand] {
            Term::Negation(_) | Term::Load(_) => format!("({})", text(operand)),
            _ => at_least(Precedence::Unary, operand),
        };
        match self[term] {
            Term::Variable(variable) => names.of(variable).into(),
            Term::Number(number) => self[number].to_string(),
            Term::Boolean(value) => value.to_string(),
            Term::Null => "null".to_owned(),
            Term::Binary(left, operator, right) => {
                // Without parentheses, `(a < b) < c` would look like a chain of comparisons.
                let left = match operator.precedence() {
                    Precedence::Comparison => at_least(Precedence::Sum, left),
                    _ => at_least(operator.left_precedence(), left),
                };
                let right = at_least(operator.right_precedence(), right);
                format!("{left} {} {right}", operator.ascii())
            }
            Term::Negation(operand) => format!("-{}", after_sign(operand)),
            Term::Not(operand) => format!("!{}", at_least(Precedence::Unary, operand)),
            Term::Address(variable) => format!("&{}", names.of(variable)),
            // `*p ^ 2` is a power of `*p`.
            Term::Load(pointer) if matches!(self[pointer], Term::Binary(..)) => format!("*({})", text(pointer)),
            Term::Load(pointer) => format!("*{}", after_sign(pointer)),
            Term::Cell(array, index) => format!("{}[{}]", names.of(array), text(index)),
            Term::Call(call) => {
                let arguments = self.operands(term).into_iter().map(text).join(", ");
                format!("{}({arguments})", names.of_procedure(self[call].callee))
            }
            Term::Read => "read()".to_owned(),
            Term::ReadCall => "input()".to_owned(),
            Term::Choice => "*".to_owned(),
            Term::Any | Term::Invalid => "?".to_owned(),
            Term::AnyTruth => "brandom()".to_owned(),
            Term::Between(low, high) => format!("rand({}, {})", text(low), text(high)),
            Term::Conditional(condition, then, otherwise) => {
                let [condition, then] = [condition, then].map(|it| at_least(Precedence::Equivalence, it));
                format!("{condition} ? {then} : {}", text(otherwise))
            }
            Term::Absolute(operand) => format!("abs({})", text(operand)),
            Term::Minimum(left, right) => format!("min({}, {})", text(left), text(right)),
            Term::Maximum(left, right) => format!("max({}, {})", text(left), text(right)),
            Term::Old(operand) => format!("old({})", text(operand)),
            Term::Result => "result".to_owned(),
            Term::Quantified(Quantifier::ForAll, bound, body) => format!("forall {}. {}", names.of(bound), text(body)),
            Term::Quantified(Quantifier::Exists, bound, body) => format!("exists {}. {}", names.of(bound), text(body)),
        }
    }

    fn precedence(&self, term: TermId) -> Precedence {
        match self[term] {
            Term::Quantified(..) | Term::Conditional(..) => Precedence::Conditional,
            Term::Binary(_, operator, _) => operator.precedence(),
            Term::Not(_) => Precedence::Not,
            Term::Negation(_) | Term::Load(_) | Term::Address(_) => Precedence::Unary,
            _ => Precedence::Atom,
        }
    }
}
