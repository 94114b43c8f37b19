//! The values of a definition, with a bottom and a top added. Their order is the transitive closure of the written one,
//! and is checked to be a lattice.

use base::limits;
use base::text::TextRange;
use itertools::{Itertools, iproduct};
use smol_str::SmolStr;

use super::condition::Condition;
use crate::analyses::support::Cover;
use crate::definitions::items::{Item, ItemKind, Word};
use crate::definitions::{Mistake, MistakeKind};

/// An index into the values of a lattice.
pub(in crate::definitions) type Value = usize;

pub(super) const BOTTOM: Value = 0;
pub(super) const TOP: Value = 1;

pub(super) struct Declared {
    pub name: SmolStr,
    pub condition: Condition,
    pub range: TextRange,
}

/// One `a < b` of an `order`.
pub(super) struct Ordered {
    pub lower: Value,
    pub upper: Value,
    pub range: TextRange,
}

pub(super) struct Lattice {
    /// The bottom and the top come first, with the conditions `false` and `true`.
    pub values: Vec<Declared>,
    pub written_order: Vec<Ordered>,
    /// `is_below[a][b]` means `a ⊑ b`.
    is_below: Vec<Vec<bool>>,
}

impl Lattice {
    /// `None` if the values cannot be told.
    pub fn new(items: &[Item], mistakes: &mut Vec<Mistake>) -> Option<Self> {
        let added = |name: &str, truth: u8| Declared {
            name: name.into(),
            condition: Condition::constant(truth != 0),
            range: TextRange::default(),
        };
        let mut lattice = Self {
            values: vec![added("⊥", 0), added("⊤", 1)],
            written_order: Vec::new(),
            is_below: Vec::new(),
        };
        for item in items {
            if let ItemKind::Value { name, condition } = &item.kind {
                if lattice.values.len() - 2 == limits::DEFINED_VALUES {
                    let message = format!("a definition can have at most {} values", limits::DEFINED_VALUES);
                    mistakes.push(Mistake::new(MistakeKind::Limit, item.range, message));
                    return None;
                }
                lattice.declare(name, condition, mistakes);
            }
        }
        lattice.is_below = lattice
            .all()
            .map(|a| lattice.all().map(|b| a == b || a == BOTTOM || b == TOP).collect())
            .collect();
        let mut last_order = TextRange::default();
        for item in items {
            if let ItemKind::Order(chains) = &item.kind {
                last_order = item.range;
                for pair in chains.iter().flat_map(|chain| chain.windows(2)) {
                    mistakes.extend(lattice.order(&pair[0], &pair[1]).err());
                }
            }
        }
        mistakes.extend(lattice.check_joins(last_order).err());
        Some(lattice)
    }

    fn declare(&mut self, name: &Word, condition: &Word, mistakes: &mut Vec<Mistake>) {
        if ["_", "top", "bottom"].contains(&name.text.as_str())
            || self.values.iter().any(|known| known.name == name.text)
        {
            let message = format!("`{}` has a meaning already", name.text);
            return mistakes.push(Mistake::new(MistakeKind::Duplicate, name.range, message));
        }
        let range = name.range.cover(condition.range);
        let condition = Condition::read(condition).unwrap_or_else(|mistake| {
            mistakes.push(mistake);
            Condition::constant(true)
        });
        self.values.push(Declared {
            name: name.text.clone(),
            condition,
            range,
        });
    }

    fn order(&mut self, lower: &Word, upper: &Word) -> Result<(), Mistake> {
        let range = lower.range.cover(upper.range);
        let (lower, upper) = (self.find(lower)?, self.find(upper)?);
        if self.is_below(upper, lower) {
            let (lower, upper) = (self.name(lower), self.name(upper));
            let message = format!("the order goes round in a circle: `{upper}` is already at or below `{lower}`");
            return Err(Mistake::new(MistakeKind::NotALattice, range, message));
        }
        for (a, b) in iproduct!(self.all(), self.all()) {
            self.is_below[a][b] |= self.is_below[a][lower] && self.is_below[upper][b];
        }
        self.written_order.push(Ordered { lower, upper, range });
        Ok(())
    }

    fn check_joins(&self, range: TextRange) -> Result<(), Mistake> {
        for (a, b) in iproduct!(self.all(), self.all()) {
            if let [one, other, ..] = self.minimal(|it| self.is_below(a, it) && self.is_below(b, it))[..] {
                let [a, b, one, other] = [a, b, one, other].map(|it| self.name(it));
                let message = format!(
                    "`{a}` and `{b}` have no least upper bound: `{one}` and `{other}` are above both, and neither is below the other"
                );
                return Err(Mistake::new(MistakeKind::NotALattice, range, message));
            }
        }
        Ok(())
    }

    pub fn find(&self, word: &Word) -> Result<Value, Mistake> {
        match (
            self.values.iter().position(|known| known.name == word.text),
            word.text.as_str(),
        ) {
            (Some(value), _) => Ok(value),
            (None, "bottom") => Ok(BOTTOM),
            (None, "top") => Ok(TOP),
            (None, name) => Err(Mistake::undefined(
                name,
                word.range,
                self.values.iter().map(|it| it.name.as_str()),
            )),
        }
    }

    pub fn all(&self) -> std::ops::Range<Value> {
        0..self.values.len()
    }

    pub fn name(&self, value: Value) -> &SmolStr {
        &self.values[value].name
    }

    pub fn is_below(&self, lower: Value, upper: Value) -> bool {
        self.is_below[lower][upper]
    }

    /// The wanted values that have no wanted value below them.
    pub fn minimal(&self, is_wanted: impl Fn(Value) -> bool) -> Vec<Value> {
        let wanted = self.all().filter(|&value| is_wanted(value)).collect_vec();
        let is_minimal = |&value: &Value| {
            !wanted
                .iter()
                .any(|&other| other != value && self.is_below(other, value))
        };
        wanted.iter().copied().filter(is_minimal).collect()
    }

    pub fn join(&self, a: Value, b: Value) -> Value {
        if a == b {
            return a;
        }
        let above = self.all().filter(|&it| self.is_below(a, it) && self.is_below(b, it));
        above.fold(TOP, |least, it| if self.is_below(it, least) { it } else { least })
    }

    pub fn meet(&self, a: Value, b: Value) -> Value {
        let below = self.all().filter(|&it| self.is_below(it, a) && self.is_below(it, b));
        below.fold(
            BOTTOM,
            |greatest, it| if self.is_below(greatest, it) { it } else { greatest },
        )
    }

    pub fn covers(&self) -> Vec<Cover> {
        let just_above = |lower| {
            let uppers = self.minimal(|upper| upper != lower && self.is_below(lower, upper));
            uppers.into_iter().map(move |upper| Cover { lower, upper })
        };
        self.all().flat_map(just_above).collect()
    }

    /// The number of steps in the longest chain.
    pub fn height(&self) -> usize {
        let (covers, mut heights) = (self.covers(), vec![0; self.values.len()]);
        for _ in self.all() {
            for cover in &covers {
                heights[cover.upper] = heights[cover.upper].max(heights[cover.lower] + 1);
            }
        }
        heights[TOP]
    }
}
