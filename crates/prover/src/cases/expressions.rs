//! Linearization: the value of an expression as a linear form, in one *case* (a polyhedron with congruences).
//!
//! A part that is not linear, such as `x * y` or `A[i]`, gets a dimension of its own. The case is then given the linear
//! constraints that are known to hold for it:
//!
//! ```text
//! x * y   where 1 ≤ x ≤ 3 and 0 ≤ y ≤ 5      is p        with  0 ≤ p ≤ 15  and  p ≥ y
//! x % 2   where x ≥ 0                        is x - 2q   with  0 ≤ x - 2q ≤ 1,  where q stands for x / 2
//! ```

use analysis::analyses::support::{Interval, Refine};
use num_bigint::BigInt;
use semantics::ir::{Body, Expr, ExprId, Operator, Var};

use super::CaseAnalysis;
use crate::case::Case;
use crate::dimensions::Version;
use crate::polyhedra::{Constraint, LinearForm, small_number};

/// An operand, with the values that it can have.
struct RangedForm {
    form: LinearForm,
    range: Interval,
}

impl RangedForm {
    fn only(&self) -> Option<i64> {
        small_number(self.range.only()?)
    }

    fn is_at_least(&self, number: i64) -> bool {
        self.range.meet(&Interval::at_least(number)) == self.range
    }
}

impl CaseAnalysis<'_> {
    /// The expression as a linear form, with the constraints on its parts added to `case`. `None` if no run of the case
    /// gets a value.
    pub(crate) fn value(&self, body: &Body, expr: ExprId, case: &mut Case) -> Option<LinearForm> {
        self.budget.spend(10);
        let dimensions = &self.preanalysis.dimensions;
        let own = || LinearForm::of(dimensions.expr(body, expr));
        let form = match body[expr] {
            Expr::Variable(variable) => Some(LinearForm::of(dimensions.current(variable))),
            Expr::Number(number) => small_number(&body[number]).map(LinearForm::number),
            Expr::Boolean(value) => Some(LinearForm::number(value.into())),
            Expr::Negation(operand) => Some(self.value(body, operand, case)?.negated()),
            Expr::Binary(left, operator @ (Operator::Add | Operator::Subtract), right) => {
                let (left, right) = (self.value(body, left, case)?, self.value(body, right, case)?);
                left.combined(1, &right, if operator == Operator::Add { 1 } else { -1 })
            }
            Expr::Binary(left, Operator::Multiply, right) => Some(self.product(
                &self.operand(body, left, case)?,
                &self.operand(body, right, case)?,
                own(),
                case,
            )?),
            Expr::Binary(left, operator, right) if operator.divides() => {
                let quotient = LinearForm::of(dimensions.quotient(body, left, right));
                let (dividend, divisor) = (self.operand(body, left, case)?, self.operand(body, right, case)?);
                Some(self.division(&dividend, operator, &divisor, [quotient, own()], case)?)
            }
            Expr::Binary(base, Operator::Power, exponent) => {
                let (base, exponent) = (self.operand(body, base, case)?, self.operand(body, exponent, case)?);
                Some(self.power(&base, &exponent, own(), case)?)
            }
            Expr::Absolute(operand) => {
                let value = self.value(body, operand, case)?;
                Some(self.maximum(value.negated(), value, own(), case)?)
            }
            Expr::Maximum(left, right) => {
                let (left, right) = (self.value(body, left, case)?, self.value(body, right, case)?);
                Some(self.maximum(left, right, own(), case)?)
            }
            // `min(a, b)` is `-max(-a, -b)`.
            Expr::Minimum(left, right) => {
                let (left, right) = (self.value(body, left, case)?, self.value(body, right, case)?);
                let negated = self.maximum(left.negated(), right.negated(), own().negated(), case)?;
                Some(negated.negated())
            }
            Expr::Conditional(..) => Some(self.conditional(body, expr, own(), case)?),
            Expr::Old(variable) => Some(LinearForm::of(dimensions.variable(variable, Version::Initial))),
            Expr::Binary(..) | Expr::Not(_) | Expr::Choice => {
                self.require([Some(own()), own().negated().shifted(1)], case)?;
                None
            }
            Expr::Between(low, high) => {
                let (low, high) = (self.value(body, low, case)?, self.value(body, high, case)?);
                self.require([own().minus(&low), high.minus(&own())], case)?;
                None
            }
            Expr::Load(pointer) => {
                let target = self.target(body, pointer, case).filter(|&it| is_in_state(body, it));
                target.map(|target| LinearForm::of(dimensions.current(target)))
            }
            Expr::Address(_) | Expr::Cell(..) | Expr::Read | Expr::Any | Expr::Formula { .. } => None,
        };
        Some(form.unwrap_or_else(own))
    }

    /// The variable that the expression points to, if it is certain.
    pub(crate) fn target(&self, body: &Body, pointer: ExprId, case: &Case) -> Option<Var> {
        match body[pointer] {
            Expr::Address(variable) => Some(variable).filter(|&it| self.is_single(it)),
            Expr::Variable(pointer) => case.targets.get(pointer).copied(),
            _ => None,
        }
    }

    /// Whether the variable names one cell of memory. A local of a recursive procedure has one for each active call.
    pub(super) fn is_single(&self, variable: Var) -> bool {
        let program = self.preanalysis.program;
        program
            .names
            .owner(variable)
            .is_none_or(|owner| !program.calls.is_recursive(owner))
    }

    fn operand(&self, body: &Body, expr: ExprId, case: &mut Case) -> Option<RangedForm> {
        let form = self.value(body, expr, case)?;
        let range = case.range(&form, self.budget);
        (!range.is_empty()).then_some(RangedForm { form, range })
    }

    /// Adds `form ≥ 0` for each form. A `None` is a form that has overflowed, and leaving it out is safe.
    fn require(&self, forms: impl IntoIterator<Item = Option<LinearForm>>, case: &mut Case) -> Option<()> {
        let constraints = forms.into_iter().flatten().map(Constraint::not_negative);
        *case = std::mem::take(case).requiring(constraints, self.budget)?;
        Some(())
    }

    fn require_within(&self, form: &LinearForm, range: &Interval, case: &mut Case) -> Option<()> {
        // Large bounds make large coefficients, and prove little.
        let limit = |bound: Option<&BigInt>| small_number(bound?).filter(|it| it.abs() <= 1 << 40);
        let above = limit(range.low.finite()).and_then(|low| form.shifted(-low));
        let below = limit(range.high.finite()).and_then(|high| form.negated().shifted(high));
        self.require([above, below], case).filter(|()| !range.is_empty())
    }

    /// A product is linear if one side has only one value. Otherwise it is `own`, its own dimension.
    fn product(&self, left: &RangedForm, right: &RangedForm, own: LinearForm, case: &mut Case) -> Option<LinearForm> {
        let scaled = |number: &RangedForm, other: &RangedForm| other.form.times(number.only()?);
        // Scaling by a literal is tried first, since that keeps the other side's variables in the form.
        let (first, second) = if left.form.terms.is_empty() {
            (left, right)
        } else {
            (right, left)
        };
        if let Some(linear) = scaled(first, second).or_else(|| scaled(second, first)) {
            return Some(linear);
        }
        let mut range = left.range.times(&right.range);
        if left.form == right.form {
            range = range.meet(&Interval::at_least(0));
        }
        self.require_within(&own, &range, case)?;
        let grows = |factor: &RangedForm, other: &RangedForm| {
            let is_larger = (factor.is_at_least(1) && other.is_at_least(0)) || factor.form == other.form;
            own.minus(&other.form).filter(|_| is_larger)
        };
        self.require([grows(left, right), grows(right, left)], case)?;
        Some(own)
    }

    fn power(&self, base: &RangedForm, exponent: &RangedForm, own: LinearForm, case: &mut Case) -> Option<LinearForm> {
        let range = base.range.apply(Operator::Power, &exponent.range);
        self.require_within(&own, &range, case)?;
        match exponent.only() {
            Some(1) => Some(base.form.clone()),
            Some(2) => self.product(base, base, own, case),
            _ => Some(own),
        }
    }

    fn maximum(&self, left: LinearForm, right: LinearForm, own: LinearForm, case: &mut Case) -> Option<LinearForm> {
        let mut parts = Vec::new();
        for (greater, lesser) in [(&left, &right), (&right, &left)] {
            let mut part = case.clone();
            if self.require([greater.minus(lesser)], &mut part).is_some() {
                parts.push((part, greater.clone()));
            }
        }
        self.either(parts, own, case)
    }

    fn conditional(&self, body: &Body, expr: ExprId, own: LinearForm, case: &mut Case) -> Option<LinearForm> {
        let (Expr::Conditional(condition, then), false) = (body[expr], self.budget.is_spent()) else {
            return Some(own);
        };
        let (outcomes, mut parts) = (self.outcomes(body, condition, &vec![case.clone()]), Vec::new());
        for (cases, side) in [(outcomes.if_true, then), (outcomes.if_false, expr.last_operand())] {
            for mut part in cases {
                parts.extend(self.value(body, side, &mut part).map(|value| (part, value)));
            }
        }
        self.either(parts, own, case)
    }

    /// An expression that has another value in each part of the case. The case becomes the hull of the parts.
    fn either(&self, parts: Vec<(Case, LinearForm)>, own: LinearForm, case: &mut Case) -> Option<LinearForm> {
        let equate = |(mut part, value): (Case, LinearForm)| {
            self.require([own.minus(&value), value.minus(&own)], &mut part)?;
            Some(part)
        };
        let equated = parts.into_iter().filter_map(equate);
        let hull = equated.reduce(|all, part| all.join(&part, self.budget))?;
        case.polyhedron = hull.polyhedron;
        case.congruences = hull.congruences;
        Some(own)
    }

    /// A quotient or a remainder. If the divisor is constant, the remainder is `dividend - divisor * quotient`, which
    /// is linear.
    fn division(
        &self,
        dividend: &RangedForm,
        operator: Operator,
        divisor: &RangedForm,
        [quotient, own]: [LinearForm; 2],
        case: &mut Case,
    ) -> Option<LinearForm> {
        let range_of = |operator| dividend.range.apply(operator, &divisor.range);
        if let Some(remainder) = divisor.only().and_then(|by| dividend.form.combined(1, &quotient, -by)) {
            self.require_within(&quotient, &range_of(Operator::Divide), case)?;
            self.require_within(&remainder, &range_of(Operator::Remainder), case)?;
            return Some(if operator == Operator::Divide {
                quotient
            } else {
                remainder
            });
        }
        self.require_within(&own, &range_of(operator), case)?;
        let is_remainder = operator == Operator::Remainder && divisor.is_at_least(0);
        let below_dividend = dividend.form.minus(&own).filter(|_| dividend.is_at_least(0));
        let below_divisor = divisor
            .form
            .minus(&own)
            .and_then(|it| it.shifted(-1))
            .filter(|_| is_remainder);
        self.require([below_dividend, below_divisor], case)?;
        Some(own)
    }
}

/// Whether a state in this body has the variable: it has the globals, and the locals of the current call.
pub(super) fn is_in_state(body: &Body, variable: Var) -> bool {
    variable.is_global() || body.variables.contains(variable)
}
