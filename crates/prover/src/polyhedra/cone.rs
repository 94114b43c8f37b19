//! Chernikova's algorithm, which turns the constraints of a cone into its generators, and the other way round.
//!
//! A polyhedron is a cone with one more coordinate, the first. In a constraint that holds the constant. In a
//! generator it is 0 for a direction, and otherwise the denominator of a vertex.

use num_integer::Integer;
use smallvec::{SmallVec, smallvec};

use super::form::small;
use crate::budget::Budget;

pub(super) type Row = SmallVec<[i64; 12]>;

/// As constraints, `lines` are the equalities and `rays` the inequalities.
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
    /// The inequalities so far that it meets with equality.
    touches: Bits,
    /// Its product with the current constraint.
    height: i64,
}

fn product(left: &Row, right: &Row) -> Option<i64> {
    let mut sum = 0_i64;
    for (left, right) in left.iter().zip(right) {
        sum = sum.checked_add(left.checked_mul(*right)?)?;
    }
    small(sum.into())
}

/// The combination of two rows in which their heights cancel. The second height is positive.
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
    /// The other description, with nothing redundant in it. `None` if it is too large, in rows or in numbers.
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
        // It starts as the whole space, and each constraint cuts a piece off.
        let mut dual = Growing {
            lines: (0..width).map(unit).collect(),
            rays: Vec::new(),
            budget,
        };
        for equality in &self.lines {
            dual.cut(equality, None, 0)?;
        }
        let room = dual.lines.len();
        for (index, inequality) in self.rays.iter().enumerate() {
            dual.cut(inequality, Some(1 << index), room)?;
        }
        Some(Self {
            lines: dual.lines,
            rays: dual.rays.into_iter().map(|ray| ray.row).collect(),
        })
    }
}

struct Growing<'a> {
    lines: Vec<Row>,
    rays: Vec<Ray>,
    budget: &'a Budget,
}

impl Growing<'_> {
    /// `bit` is `None` for an equality. Those come first, and leave `room` dimensions.
    fn cut(&mut self, constraint: &Row, bit: Option<Bits>, room: usize) -> Option<()> {
        self.budget
            .spend(2 * constraint.len() * (self.lines.len() + self.rays.len()));
        for ray in &mut self.rays {
            ray.height = product(&ray.row, constraint)?;
        }
        for index in 0..self.lines.len() {
            let height = product(&self.lines[index], constraint)?;
            if height != 0 {
                return self.cut_line(index, height, constraint, bit);
            }
        }
        self.cut_rays(bit.unwrap_or(0), room)
    }

    /// A line that crosses the constraint moves everything else onto it. Of the line itself, half stays.
    fn cut_line(&mut self, index: usize, height: i64, constraint: &Row, bit: Option<Bits>) -> Option<()> {
        let mut crossing = self.lines.remove(index);
        crossing.iter_mut().for_each(|entry| *entry *= height.signum());
        for line in &mut self.lines[index..] {
            let own = product(line, constraint)?;
            if own != 0 {
                *line = cancelled(line, own, &crossing, height.abs())?;
            }
        }
        for ray in &mut self.rays {
            if ray.height != 0 {
                ray.row = cancelled(&ray.row, ray.height, &crossing, height.abs())?;
            }
            ray.touches |= bit.unwrap_or(0);
        }
        if let Some(bit) = bit {
            self.rays.push(Ray {
                row: crossing,
                touches: bit - 1,
                height: 0,
            });
        }
        Some(())
    }

    /// The rays on the wrong side go. Where one of them has a neighbour on the right side, a new one lies between.
    fn cut_rays(&mut self, bit: Bits, room: usize) -> Option<()> {
        let fewest_shared = room.saturating_sub(self.lines.len() + 2);
        let mut between = Vec::new();
        for outside in self.rays.iter().filter(|ray| ray.height < 0) {
            self.budget.spend(self.rays.len());
            for inside in self.rays.iter().filter(|ray| ray.height > 0) {
                let shared = outside.touches & inside.touches;
                if (shared.count_ones() as usize) < fewest_shared {
                    continue;
                }
                self.budget.spend(self.rays.len() + 4 * inside.row.len());
                // Two rays are neighbours if no third touches all that both do.
                if self
                    .rays
                    .iter()
                    .filter(|ray| ray.touches & shared == shared)
                    .nth(2)
                    .is_none()
                {
                    let row = cancelled(&outside.row, outside.height, &inside.row, inside.height)?;
                    between.push(Ray {
                        row,
                        touches: shared,
                        height: 0,
                    });
                }
            }
        }
        self.rays.retain(|ray| ray.height >= 0);
        self.rays.append(&mut between);
        for ray in self.rays.iter_mut().filter(|ray| ray.height == 0) {
            ray.touches |= bit;
        }
        (self.rays.len() <= MOST_RAYS).then_some(())
    }
}
