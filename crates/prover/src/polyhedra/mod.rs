//! The abstract domain of convex polyhedra: conjunctions of linear equalities and inequalities between integer
//! variables.
//!
//! ```text
//! 0 ≤ i ≤ n      after j := 2 * i:   0 ≤ i ≤ n,  j = 2i      after forgetting i:   0 ≤ j ≤ 2n
//! ```
//!
//! A polyhedron is stored as a product of independent factors (`factor.rs`), each with its constraints and its
//! *generators*: vertices, rays and lines. A meet adds constraints, and a projection drops a coordinate of each
//! generator. A linear form has its minimum at a vertex, unless it falls without bound along a ray or a line.
//!
//! An operation that gets too complex gives a larger polyhedron, which is always safe. One that leaves no point gives
//! `None`. See Cousot and Halbwachs, "Automatic discovery of linear restraints among variables of a program" (1978).

mod cone;
mod factor;
mod joining;
mod linear_form;

use std::sync::Arc;

use base::budget::Budget;
use itertools::Itertools;
use num_integer::Integer;

use cone::Cone;
use factor::{Factor, Fraction, NoFactor, separate};
pub(crate) use linear_form::{Constraint, Dim, LinearForm, small, small_number};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polyhedron {
    /// Sorted by their first dimensions. No two share a dimension.
    factors: Vec<Arc<Factor>>,
}

impl Polyhedron {
    pub fn constraints(&self) -> impl Iterator<Item = &Constraint> {
        self.factors.iter().flat_map(|factor| &factor.constraints)
    }

    fn has(&self, dim: Dim) -> bool {
        self.factors.iter().any(|factor| factor.has(dim))
    }

    fn has_factor(&self, factor: &Arc<Factor>) -> bool {
        let found = self.factors.binary_search_by_key(&factor.dims[0], |own| own.dims[0]);
        found.is_ok_and(|index| self.factors[index] == *factor)
    }

    fn take(&mut self, is_wanted: impl Fn(&Factor) -> bool) -> Vec<Arc<Factor>> {
        self.factors.extract_if(.., |factor| is_wanted(factor)).collect()
    }

    fn put(&mut self, factors: Vec<Factor>) {
        self.factors.extend(factors.into_iter().map(Arc::new));
        self.factors.sort_by_key(|factor| factor.dims[0]);
    }

    /// A lower bound of the form at the integer points. `None` if none is known.
    pub fn lower_bound(&self, form: &LinearForm, budget: &Budget) -> Option<i64> {
        budget.spend(10 + 2 * self.factors.len());
        if !form.dims().all(|dim| self.has(dim)) {
            return None;
        }
        let mut sum = Fraction {
            numerator: form.constant.into(),
            denominator: 1,
        };
        for factor in self
            .factors
            .iter()
            .filter(|factor| form.dims().any(|dim| factor.has(dim)))
        {
            let part = factor.minimum(form, budget)?;
            let (left, right) = (
                sum.numerator.checked_mul(part.denominator)?,
                part.numerator.checked_mul(sum.denominator)?,
            );
            sum = Fraction {
                numerator: left.checked_add(right)?,
                denominator: sum.denominator.checked_mul(part.denominator)?,
            };
        }
        small(if sum.denominator == 1 {
            sum.numerator
        } else {
            Integer::div_ceil(&sum.numerator, &sum.denominator)
        })
    }

    pub fn upper_bound(&self, form: &LinearForm, budget: &Budget) -> Option<i64> {
        self.lower_bound(&form.negated(), budget).map(|bound| -bound)
    }

    pub fn implies(&self, constraint: &Constraint, budget: &Budget) -> bool {
        constraint
            .halves()
            .all(|form| self.lower_bound(&form, budget).is_some_and(|bound| bound >= 0))
    }

    /// Whether every integer point of the other is one of its own.
    pub fn covers(&self, other: &Self, budget: &Budget) -> bool {
        budget.spend(20 * self.factors.len());
        let holds = |factor: &Arc<Factor>| {
            other.has_factor(factor) || factor.constraints.iter().all(|it| other.implies(it, budget))
        };
        self.factors.iter().all(holds)
    }

    pub fn meet(mut self, mut added: Vec<Constraint>, budget: &Budget) -> Option<Self> {
        added.retain(|constraint| !self.implies(constraint, budget));
        let is_negative = |form: LinearForm| self.upper_bound(&form, budget).is_some_and(|bound| bound < 0);
        if added.iter().flat_map(Constraint::halves).any(is_negative) {
            return None;
        }
        for group in separate(added) {
            let touched = self.take(|factor| group.iter().flat_map(|it| it.form.dims()).any(|dim| factor.has(dim)));
            let known = touched.iter().flat_map(|factor| factor.constraints.iter().cloned());
            match Factor::from_constraints(&known.chain(group).collect_vec(), budget) {
                Ok(factors) => self.put(factors),
                Err(NoFactor::Empty) => return None,
                Err(NoFactor::TooComplex) => self.put(touched.into_iter().map(Arc::unwrap_or_clone).collect()),
            }
        }
        Some(self)
    }

    /// Projects some dimensions away.
    pub fn forget(&mut self, is_unwanted: impl Fn(Dim) -> bool, budget: &Budget) {
        budget.spend(20 * self.factors.len());
        for factor in self.take(|factor| factor.dims.iter().any(|&dim| is_unwanted(dim))) {
            let is_kept = |column: &usize| *column == 0 || !is_unwanted(factor.dims[column - 1]);
            let columns = (0..=factor.dims.len()).filter(is_kept).collect_vec();
            if columns.len() == 1 {
                continue;
            }
            let shortened = |rows: &[cone::Row]| {
                rows.iter()
                    .map(|row| columns.iter().map(|&it| row[it]).collect())
                    .collect()
            };
            let generators = Cone {
                lines: shortened(&factor.generators.lines),
                rays: shortened(&factor.generators.rays),
            };
            let dims = columns[1..].iter().map(|column| factor.dims[column - 1]).collect();
            self.put(Factor::from_generators(dims, generators, false, budget).unwrap_or_default());
        }
    }

    /// `dim := value`
    pub fn assign(mut self, dim: Dim, value: &LinearForm, budget: &Budget) -> Option<Self> {
        let own = value.coefficient_of(dim);
        if own == 0 {
            self.forget(|it| it == dim, budget);
            let equality = LinearForm::of(dim).minus(value).map(Constraint::zero);
            return self.meet(equality.into_iter().collect(), budget);
        }
        let touched = self.clone().take(|factor| value.dims().any(|it| factor.has(it)));
        let changed = match &touched[..] {
            [factor] if value.terms.len() == 1 && own == 1 => factor.shifted(dim, value.constant).map(|it| vec![it]),
            _ => substituted(&touched, dim, value).and_then(|all| Factor::from_constraints(&all, budget).ok()),
        };
        match changed {
            Some(factors) => {
                self.take(|factor| value.dims().any(|it| factor.has(it)));
                self.put(factors);
            }
            None => self.forget(|it| it == dim, budget),
        }
        Some(self)
    }

    /// `false` only if it surely has none. This is branch and bound: a vertex with `x = 2.5` splits it into `x ≤ 2` and
    /// `x ≥ 3`, up to `depth` times.
    pub fn may_have_integer_point(&self, depth: usize, budget: &Budget) -> bool {
        let Some(cut) = self
            .factors
            .iter()
            .find_map(|factor| factor.fractional_cut())
            .filter(|_| depth > 0)
        else {
            return true;
        };
        [Some(cut.negated()), cut.shifted(-1)].into_iter().any(|side| {
            let half = self
                .clone()
                .meet(side.map(Constraint::not_negative).into_iter().collect(), budget);
            half.is_some_and(|half| half.may_have_integer_point(depth - 1, budget))
        })
    }
}

/// The constraints after `x := a * x + rest`, in which the old `x` is `(x - rest) / a`.
fn substituted(factors: &[Arc<Factor>], x: Dim, value: &LinearForm) -> Option<Vec<Constraint>> {
    let a = value.coefficient_of(x);
    // `|a|` times the old value minus the new
    let change = LinearForm::of(x).minus(value)?.times(a.signum())?;
    let mut constraints = Vec::new();
    for Constraint { form, is_equality } in factors.iter().flat_map(|factor| &factor.constraints) {
        let form = form.combined(a.abs(), &change, form.coefficient_of(x))?.reduced();
        constraints.push(Constraint {
            form,
            is_equality: *is_equality,
        });
    }
    Some(constraints)
}
