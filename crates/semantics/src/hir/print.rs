//! Writes a term in WHILE's own syntax, so that parsing the text gives the term again.
//!
//! The exceptions are a term with a mistake in it and a quantifier, for which the parser has no rule.

use itertools::Itertools;

use super::{Names, Precedence, Quantifier, Term, TermId, Terms};

impl Terms {
    pub fn text(&self, term: TermId, names: &Names) -> String {
        let text = |inner| self.text(inner, names);
        let at_least = |needed, operand| match self.precedence(operand) {
            Some(own) if own >= needed => text(operand),
            _ => format!("({})", text(operand)),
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
                let (own, tighter) = (operator.precedence(), operator.precedence().tighter());
                // Without parentheses, `(a < b) < c` would look like a chain of comparisons.
                let left = at_least(if own == Precedence::Comparison { tighter } else { own }, left);
                format!("{left} {} {}", operator.ascii(), at_least(tighter, right))
            }
            Term::Negation(operand) => format!("-{}", after_sign(operand)),
            Term::Not(operand) => format!("!{}", at_least(Precedence::Unary, operand)),
            Term::Address(variable) => format!("&{}", names.of(variable)),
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
            Term::Quantified(Quantifier::ForAll, bound, body) => format!("forall {}. {}", names.of(bound), text(body)),
            Term::Quantified(Quantifier::Exists, bound, body) => format!("exists {}. {}", names.of(bound), text(body)),
        }
    }

    /// `None` for a quantifier, whose body goes as far as it can.
    fn precedence(&self, term: TermId) -> Option<Precedence> {
        match self[term] {
            Term::Quantified(..) => None,
            Term::Binary(_, operator, _) => Some(operator.precedence()),
            Term::Not(_) => Some(Precedence::Not),
            _ => Some(Precedence::Unary),
        }
    }
}
