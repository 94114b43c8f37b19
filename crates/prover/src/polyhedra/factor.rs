//! A *factor* is a part of a polyhedron that shares no dimension with the rest. A polyhedron is the Cartesian product
//! of its factors.
//!
//! ```text
//! 0 ≤ i ≤ n,  0 ≤ x ≤ 1      has the factors   0 ≤ i ≤ n   and   0 ≤ x ≤ 1
//! ```
//!
//! A box in n dimensions has 2ⁿ vertices, but its n factors have two each. A factor keeps both its constraints, for
//! meets, and its generators, for bounds and projections. `cone.rs` computes either from the other.
//!
//! See Halbwachs, Merchat and Gonnord, "Some ways to reduce the space dimension in polyhedra computations" (2006).

use std::hash::{Hash, Hasher};

use base::budget::Budget;
use itertools::Itertools;
use num_integer::Integer;
use smallvec::smallvec;

use super::cone::{Cone, Row};
use super::linear_form::{Constraint, Dim, LinearForm, Summand, small};

/// Joins can make ever larger coefficients, which help no proof. An inequality with a larger one is dropped.
const LARGEST_COEFFICIENT: i64 = 1 << 20;
const MOST_DIMENSIONS: usize = 48;

#[derive(Clone, Debug)]
pub(super) struct Factor {
    pub dims: Vec<Dim>,
    /// In a normal form: equal factors have equal constraints.
    pub constraints: Vec<Constraint>,
    pub generators: Cone,
}

impl PartialEq for Factor {
    fn eq(&self, other: &Self) -> bool {
        self.constraints == other.constraints
    }
}

impl Eq for Factor {}

impl Hash for Factor {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.constraints.hash(state);
    }
}

/// Why constraints give no factor.
pub(super) enum NoFactor {
    Empty,
    TooComplex,
}

/// The denominator is positive.
#[derive(Clone, Copy)]
pub(super) struct Fraction {
    pub numerator: i128,
    pub denominator: i128,
}

pub(super) fn dims_of(constraints: &[Constraint]) -> Vec<Dim> {
    let mut dims = constraints.iter().flat_map(|it| it.form.dims()).collect_vec();
    dims.sort_unstable();
    dims.dedup();
    dims
}

fn row_of(form: &LinearForm, dims: &[Dim]) -> Row {
    let mut row: Row = smallvec![0; dims.len() + 1];
    row[0] = form.constant;
    for term in &form.terms {
        if let Ok(index) = dims.binary_search(&term.dim) {
            row[index + 1] = term.coefficient;
        }
    }
    row
}

/// `dims` is sorted, and has every dimension that the constraints mention.
pub(super) fn generators_of(constraints: &[Constraint], dims: &[Dim], budget: &Budget) -> Result<Cone, NoFactor> {
    if dims.len() > MOST_DIMENSIONS {
        return Err(NoFactor::TooComplex);
    }
    let mut cone = Cone {
        lines: Vec::new(),
        rays: vec![row_of(&LinearForm::number(1), dims)],
    };
    for constraint in constraints {
        let rows = if constraint.is_equality {
            &mut cone.lines
        } else {
            &mut cone.rays
        };
        rows.push(row_of(&constraint.form, dims));
    }
    let generators = cone.dual(dims.len() + 1, budget).ok_or(NoFactor::TooComplex)?;
    let has_vertex = generators.rays.iter().any(|ray| ray[0] > 0);
    if has_vertex {
        Ok(generators)
    } else {
        Err(NoFactor::Empty)
    }
}

/// The constraints of the polyhedron with these generators, in a normal form: Gaussian elimination removes the last
/// dimension of each equality from all other constraints.
fn constraints_of(generators: &Cone, dims: &[Dim], budget: &Budget) -> Option<Vec<Constraint>> {
    let cone = generators.dual(dims.len() + 1, budget)?;
    let form = |row: &Row| {
        let terms = dims
            .iter()
            .zip(&row[1..])
            .map(|(&dim, &coefficient)| Summand { dim, coefficient });
        LinearForm {
            terms: terms.filter(|term| term.coefficient != 0).collect(),
            constant: row[0],
        }
    };
    let equalities = cone.lines.iter().map(|row| Constraint::zero(form(row)));
    let mut all = equalities
        .chain(cone.rays.iter().map(|row| Constraint::not_negative(form(row))))
        .collect_vec();
    for index in 0..cone.lines.len() {
        let Summand { dim, coefficient } = *all[index].form.terms.last()?;
        let equality = all[index].form.times(coefficient.signum())?;
        budget.spend(8 * all.len());
        for other in all.iter_mut().filter(|other| other.form.coefficient_of(dim) != 0) {
            other.form = other
                .form
                .combined(coefficient.abs(), &equality, -other.form.coefficient_of(dim))?
                .reduced();
        }
        all[index].form = equality;
    }
    all.retain(|it| !it.form.terms.is_empty());
    all.sort_unstable();
    Some(all)
}

/// Splits constraints into groups, so that no two groups share a dimension.
pub(super) fn separate(constraints: Vec<Constraint>) -> Vec<Vec<Constraint>> {
    let mut groups: Vec<Vec<Constraint>> = Vec::new();
    for constraint in constraints {
        let shares = |other: &Constraint| other.form.dims().any(|dim| constraint.form.coefficient_of(dim) != 0);
        let mut merged = groups.extract_if(.., |group| group.iter().any(shares)).concat();
        merged.push(constraint);
        groups.push(merged);
    }
    groups
}

impl Factor {
    pub fn from_constraints(constraints: &[Constraint], budget: &Budget) -> Result<Vec<Self>, NoFactor> {
        let dims = dims_of(constraints);
        let generators = generators_of(constraints, &dims, budget)?;
        Self::from_generators(dims, generators, true, budget)
    }

    /// `are_minimal` tells that none of the generators is redundant.
    pub fn from_generators(
        dims: Vec<Dim>,
        generators: Cone,
        are_minimal: bool,
        budget: &Budget,
    ) -> Result<Vec<Self>, NoFactor> {
        let mut constraints = constraints_of(&generators, &dims, budget).ok_or(NoFactor::TooComplex)?;
        if !are_minimal {
            constraints.retain(|it| {
                it.is_equality
                    || it
                        .form
                        .terms
                        .iter()
                        .all(|term| term.coefficient.abs() <= LARGEST_COEFFICIENT)
            });
        }
        let mut factors = Vec::new();
        for mut constraints in separate(constraints) {
            constraints.sort_unstable();
            let own = dims_of(&constraints);
            if are_minimal && own == dims {
                return Ok(vec![Self {
                    dims,
                    constraints,
                    generators,
                }]);
            }
            let generators = generators_of(&constraints, &own, budget)?;
            factors.push(Self {
                dims: own,
                constraints,
                generators,
            });
        }
        Ok(factors)
    }

    pub fn has(&self, dim: Dim) -> bool {
        self.dims.binary_search(&dim).is_ok()
    }

    /// The minimum of the part of the form that is over this factor's dimensions. It is found at a vertex. `None` if
    /// the form is unbounded below, or a number overflows.
    pub fn minimum(&self, form: &LinearForm, budget: &Budget) -> Option<Fraction> {
        let coefficients = row_of(form, &self.dims);
        budget.spend(coefficients.len() * (2 + self.generators.lines.len() + self.generators.rays.len()));
        let height = |row: &Row| {
            let mut products = coefficients
                .iter()
                .zip(row)
                .skip(1)
                .map(|(&a, &b)| i128::from(a) * i128::from(b));
            small(products.try_fold(0, i128::checked_add)?).map(i128::from)
        };
        for line in &self.generators.lines {
            height(line).filter(|&height| height == 0)?;
        }
        let mut least: Option<Fraction> = None;
        for ray in &self.generators.rays {
            let (numerator, denominator) = (height(ray)?, i128::from(ray[0]));
            if denominator == 0 && numerator < 0 {
                return None;
            }
            if denominator > 0 && least.is_none_or(|it| numerator * it.denominator < it.numerator * denominator) {
                least = Some(Fraction { numerator, denominator });
            }
        }
        least
    }

    /// After `dim := dim + distance`.
    pub fn shifted(&self, dim: Dim, distance: i64) -> Option<Self> {
        let (mut shifted, column) = (self.clone(), self.dims.binary_search(&dim).ok()? + 1);
        for Constraint { form, .. } in &mut shifted.constraints {
            *form = form.shifted(form.coefficient_of(dim).checked_mul(-distance)?)?;
        }
        for ray in &mut shifted.generators.rays {
            ray[column] = small(i128::from(ray[column]) + i128::from(ray[0]) * i128::from(distance))?;
        }
        shifted.constraints.sort_unstable();
        Some(shifted)
    }

    /// A form to branch on: `x - ⌊v⌋`, where `v` is the fractional `x` coordinate of a vertex. `None` if some vertex is
    /// an integer point.
    pub fn fractional_cut(&self) -> Option<LinearForm> {
        let mut cut = None;
        for vertex in self.generators.rays.iter().filter(|ray| ray[0] > 0) {
            let column = (1..vertex.len()).find(|&column| vertex[column] % vertex[0] != 0)?;
            cut = LinearForm::of(self.dims[column - 1]).shifted(-Integer::div_floor(&vertex[column], &vertex[0]));
        }
        cut
    }
}
