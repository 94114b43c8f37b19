//! Chernikova's algorithm, which converts between the two descriptions of a polyhedron: its constraints, and its
//! generators (vertices, rays and lines).
//!
//! ```text
//! constraints:   x ≥ 0,  y ≥ 0,  x + y ≤ 2        generators:   the vertices (0,0), (2,0) and (0,2)
//! ```
//!
//! It starts with the generators of the whole space, and adds one constraint at a time. Generators that violate the
//! constraint are dropped, and a new one is put where an edge crosses it. By duality, the same steps turn generators
//! into constraints.
//!
//! It works on cones, so a polyhedron gets one more coordinate, the first. In a constraint, that is the constant. In a
//! generator, it is 0 for a direction, and otherwise the denominator of a vertex.
//!
//! See Le Verge, "A note on Chernikova's algorithm" (1992).

use base::budget::Budget;
use num_integer::Integer;
use smallvec::{SmallVec, smallvec};

use super::linear_form::small;

pub(super) type Row = SmallVec<[i64; 12]>;

/// Either description of a cone. If it holds constraints, `lines` are the equalities and `rays` the inequalities.
#[derive(Clone, Debug, Default)]
pub(super) struct Cone {
    pub lines: Vec<Row>,
    pub rays: Vec<Row>,
}

/// A bit for each inequality.
type Bits = u128;
const MOST_RAYS: usize = Bits::BITS as usize;

struct Ray {
    row: Row,
    /// The inequalities so far that the ray saturates, that is, meets with equality.
    saturated: Bits,
    /// Its scalar product with the current constraint. It is negative if the ray violates that.
    height: i64,
}

fn scalar_product(left: &Row, right: &Row) -> Option<i64> {
    let mut sum = 0_i64;
    for (left, right) in left.iter().zip(right) {
        sum = sum.checked_add(left.checked_mul(*right)?)?;
    }
    small(sum.into())
}

/// The linear combination of two rows whose height is zero. `other_height` is positive.
fn cancelled(row: &Row, height: i64, other: &Row, other_height: i64) -> Option<Row> {
    let common = height.gcd(&other_height);
    let (a, b) = (other_height / common, height / common);
    let mut combined = Row::with_capacity(row.len());
    let mut divisor = 0_i64;
    for (mine, theirs) in row.iter().zip(other) {
        let entry = small(mine.checked_mul(a)?.checked_sub(theirs.checked_mul(b)?)?.into())?;
        if divisor != 1 {
            divisor = divisor.gcd(&entry);
        }
        combined.push(entry);
    }
    if divisor > 1 {
        combined.iter_mut().for_each(|entry| *entry /= divisor);
    }
    Some(combined)
}

impl Cone {
    /// The other description, with nothing redundant in it. `None` if it has too many rows, or a number overflows.
    pub fn dual(&self, width: usize, budget: &Budget) -> Option<Self> {
        const SETTING_UP: usize = 200;
        budget.spend(SETTING_UP + width * width);
        if self.rays.len() > MOST_RAYS || budget.is_spent() {
            return None;
        }
        let unit = |index| {
            let mut row: Row = smallvec![0; width];
            row[index] = 1;
            row
        };
        // The unit vectors generate the whole space.
        let mut dual = Generators {
            lines: (0..width).map(unit).collect(),
            rays: Vec::new(),
            budget,
        };
        for equality in &self.lines {
            dual.cut(equality, None, 0)?;
        }
        let free_dimensions = dual.lines.len();
        for (index, inequality) in self.rays.iter().enumerate() {
            dual.cut(inequality, Some(1 << index), free_dimensions)?;
        }
        Some(Self {
            lines: dual.lines,
            rays: dual.rays.into_iter().map(|ray| ray.row).collect(),
        })
    }
}

/// The generators of the constraints that have been added so far.
struct Generators<'a> {
    lines: Vec<Row>,
    rays: Vec<Ray>,
    budget: &'a Budget,
}

impl Generators<'_> {
    /// Adds a constraint. `bit` stands for an inequality, and is `None` for an equality. The equalities come first, and
    /// leave a space of `free_dimensions`.
    fn cut(&mut self, constraint: &Row, bit: Option<Bits>, free_dimensions: usize) -> Option<()> {
        self.budget
            .spend(2 * constraint.len() * (self.lines.len() + self.rays.len()));
        for ray in &mut self.rays {
            ray.height = scalar_product(&ray.row, constraint)?;
        }
        for index in 0..self.lines.len() {
            let height = scalar_product(&self.lines[index], constraint)?;
            if height != 0 {
                return self.cut_line(index, height, constraint, bit);
            }
        }
        self.cut_rays(bit.unwrap_or(0), free_dimensions)
    }

    /// Adds a constraint that the line at `index` crosses. Multiples of that line are added to the other generators, so
    /// that they saturate the constraint. For an inequality, the half of the line that satisfies it stays as a ray.
    fn cut_line(&mut self, index: usize, height: i64, constraint: &Row, bit: Option<Bits>) -> Option<()> {
        let mut crossing = self.lines.remove(index);
        crossing.iter_mut().for_each(|entry| *entry *= height.signum());
        for line in &mut self.lines[index..] {
            let own = scalar_product(line, constraint)?;
            if own != 0 {
                *line = cancelled(line, own, &crossing, height.abs())?;
            }
        }
        for ray in &mut self.rays {
            if ray.height != 0 {
                ray.row = cancelled(&ray.row, ray.height, &crossing, height.abs())?;
            }
            ray.saturated |= bit.unwrap_or(0);
        }
        if let Some(bit) = bit {
            self.rays.push(Ray {
                row: crossing,
                saturated: bit - 1,
                height: 0,
            });
        }
        Some(())
    }

    /// Adds an inequality that no line crosses. The rays that violate it are dropped. Between each of them and each
    /// adjacent ray that satisfies it strictly, a new ray saturates it.
    fn cut_rays(&mut self, bit: Bits, free_dimensions: usize) -> Option<()> {
        let fewest_shared = free_dimensions.saturating_sub(self.lines.len() + 2);
        let mut between = Vec::new();
        for outside in self.rays.iter().filter(|ray| ray.height < 0) {
            self.budget.spend(self.rays.len());
            for inside in self.rays.iter().filter(|ray| ray.height > 0) {
                let shared = outside.saturated & inside.saturated;
                if (shared.count_ones() as usize) < fewest_shared {
                    continue;
                }
                self.budget.spend(self.rays.len() + 4 * inside.row.len());
                // Two rays are adjacent if no third one saturates all the inequalities that both do.
                if self
                    .rays
                    .iter()
                    .filter(|ray| ray.saturated & shared == shared)
                    .nth(2)
                    .is_none()
                {
                    let row = cancelled(&outside.row, outside.height, &inside.row, inside.height)?;
                    between.push(Ray {
                        row,
                        saturated: shared,
                        height: 0,
                    });
                }
            }
        }
        self.rays.retain(|ray| ray.height >= 0);
        self.rays.append(&mut between);
        for ray in self.rays.iter_mut().filter(|ray| ray.height == 0) {
            ray.saturated |= bit;
        }
        (self.rays.len() <= MOST_RAYS).then_some(())
    }
}
