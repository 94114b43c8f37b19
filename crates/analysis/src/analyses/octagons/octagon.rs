//! An octagon: upper bounds for `±x` and for `±x ± y`.
//!
//! A bound on a sum is stored only if it is tighter than the two single bounds together. An octagon is *closed* if
//! each bound is as tight as the others imply. Operations start from a closed one and give a closed one, apart from
//! widening, which would never end if its results were closed.

use base::collections::{Id, Map, Set, id};
use num_bigint::BigInt;
use semantics::ir::{GlobalsFirst, Var};

use super::packs::Packs;
use crate::analyses::support::{Bound, Interval};
use crate::dataflow::Method;

id! {
    /// `+x` or `-x`
    Signed
}

impl Signed {
    pub fn new(variable: Var, is_negative: bool) -> Self {
        Self::from_index(2 * variable.index() + usize::from(is_negative))
    }

    pub fn both(variable: Var) -> [Self; 2] {
        [Self::new(variable, false), Self::new(variable, true)]
    }

    pub fn variable(self) -> Var {
        Var::from_index(self.index() / 2)
    }

    pub fn is_negative(self) -> bool {
        self.index() % 2 == 1
    }

    pub fn negated(self) -> Self {
        Self::new(self.variable(), !self.is_negative())
    }
}

type Row = Map<Signed, BigInt>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Octagon {
    singles: Row,
    /// Each sum is there both ways round.
    sums: Map<Signed, Row>,
    needs_closing: bool,
}

fn bound(stored: Option<&BigInt>) -> Bound {
    stored.cloned().map_or(Bound::PlusInfinity, Bound::Finite)
}

impl Octagon {
    /// `a ≤ single(a)`
    pub fn single(&self, a: Signed) -> Bound {
        bound(self.singles.get(a))
    }

    /// `a + b ≤ sum(a, b)`
    pub fn sum(&self, a: Signed, b: Signed) -> Bound {
        let implied = self.singles.get(a).zip(self.singles.get(b)).map(|(a, b)| a + b);
        let stored = self.sums.get(a).and_then(|row| row.get(b)).cloned();
        stored
            .into_iter()
            .chain(implied)
            .min()
            .map_or(Bound::PlusInfinity, Bound::Finite)
    }

    pub fn range(&self, variable: Var) -> Interval {
        let [plus, minus] = Signed::both(variable);
        Interval::new(-&self.single(minus), self.single(plus))
    }

    fn row(&self, a: Signed) -> Row {
        self.sums.get(a).cloned().unwrap_or_default()
    }

    /// The variables with a bound of their own.
    pub fn bounded(&self) -> Set<Var> {
        self.singles.iter().map(|(a, _)| a.variable()).collect()
    }

    /// The variables that are in a stored sum.
    pub fn related(&self) -> Set<Var> {
        self.sums.iter().map(|(a, _)| a.variable()).collect()
    }

    /// The variables that are in a stored sum with this one.
    pub fn neighbours(&self, variable: Var) -> Set<Var> {
        let rows = Signed::both(variable).into_iter().filter_map(|a| self.sums.get(a));
        rows.flat_map(Row::iter).map(|(b, _)| b.variable()).collect()
    }

    /// How many sums and differences of two of these variables have a stored bound.
    pub fn relations_among(&self, variables: &Set<Var>) -> usize {
        let mut count = 0;
        for (a, row) in self.sums.iter().filter(|(a, _)| variables.contains(a.variable())) {
            let opposite = self.row(a.negated());
            for (b, _) in row.iter() {
                // `x + y` and `-x - y` are the two ends of one range.
                let is_counted = a.is_negative() && opposite.get(b.negated()).is_some();
                if a.variable() < b.variable() && variables.contains(b.variable()) && !is_counted {
                    count += 1;
                }
            }
        }
        count
    }

    fn store(&mut self, a: Signed, b: Signed, limit: Option<&BigInt>) {
        for (a, b) in [(a, b), (b, a)] {
            // Once it is taken out, the row can often be changed in place.
            let mut row = self.row(a);
            self.sums.set(a, None);
            row.set(b, limit.cloned());
            self.sums.set(a, Some(row).filter(|row| !row.is_empty()));
        }
    }

    /// Adds `a ≤ limit`, without closing.
    pub fn limit_single(&mut self, a: Signed, limit: &Bound) {
        if *limit < self.single(a) && !limit.is_too_large() {
            self.singles.set(a, limit.finite().cloned());
        }
    }

    /// Adds `a + b ≤ limit` for two different variables, without closing.
    pub fn limit_sum(&mut self, a: Signed, b: Signed, limit: &Bound, packs: &Packs) {
        if *limit < self.sum(a, b) && !limit.is_too_large() && packs.relates(a.variable(), b.variable()) {
            self.store(a, b, limit.finite());
        }
    }

    pub fn forget(&mut self, variable: Var) {
        for a in Signed::both(variable) {
            self.singles.set(a, None);
            for (b, _) in self.row(a).iter() {
                self.store(a, b, None);
            }
        }
    }

    /// Only what it says of globals.
    pub fn of_globals(&self) -> Self {
        let first_local = Signed::new(Var::FIRST_LOCAL, false);
        let ([_, singles], [_, sums]) = (self.singles.split(first_local), self.sums.split(first_local));
        let mut globals = self.clone();
        for a in singles.iter().map(|(a, _)| a).chain(sums.iter().map(|(a, _)| a)) {
            globals.forget(a.variable());
        }
        globals
    }

    /// `None` if it has no point.
    pub fn closed(&self, packs: &Packs) -> Option<Self> {
        if !self.needs_closing {
            return Some(self.clone());
        }
        let open = Self {
            needs_closing: false,
            ..self.clone()
        };
        open.closed_through(&self.related(), packs)
    }

    /// Closes an octagon that was closed before bounds on these variables were added. This is the algorithm of Floyd
    /// and Warshall: `a + x ≤ c` and `b - x ≤ d` give `a + b ≤ c + d`.
    pub fn closed_through(mut self, changed: &Set<Var>, packs: &Packs) -> Option<Self> {
        let mut affected = changed.clone();
        for variable in changed.iter() {
            base::cancel::checkpoint();
            affected = affected.union(&self.neighbours(variable));
            let [plus, minus] = Signed::both(variable).map(|x| self.row(x));
            let minus: Vec<_> = minus.iter().collect();
            for (a, c) in plus.iter() {
                let known = self.row(a);
                for (b, d) in &minus {
                    let (b, limit) = (*b, c + *d);
                    // Most sums are as tight already.
                    if known.get(b).is_some_and(|known| *known <= limit) {
                        continue;
                    }
                    let limit = Bound::Finite(limit);
                    if a == b {
                        self.limit_single(a, &limit.floor_over(&2.into()));
                    } else if a != b.negated() {
                        self.limit_sum(a, b, &limit, packs);
                    } else if limit < Bound::ZERO {
                        return None;
                    }
                }
            }
        }
        // `a + x ≤ c` and `-x ≤ d` give `a ≤ c + d`.
        for x in affected.iter().flat_map(Signed::both) {
            let d = self.single(x.negated());
            for (a, c) in self.row(x).iter() {
                self.limit_single(a, &(&bound(Some(c)) + &d));
            }
        }
        for variable in affected.iter() {
            if self.range(variable).is_empty() {
                return None;
            }
            self.drop_implied(variable);
        }
        Some(self)
    }

    fn drop_implied(&mut self, variable: Var) {
        for a in Signed::both(variable) {
            for (b, limit) in self.row(a).iter() {
                if bound(Some(limit)) >= &self.single(a) + &self.single(b) {
                    self.store(a, b, None);
                }
            }
        }
    }

    pub fn join(&self, other: &Self, packs: &Packs) -> Self {
        let mut joined = self.bound_by_bound(other, packs, |_, mine, theirs| mine.max(theirs));
        joined.needs_closing |= other.needs_closing && joined != *self;
        joined
    }

    /// `self ∇ new`: a bound that has grown goes on to the next threshold, or to infinity.
    pub fn widen(&self, new: &Self, thresholds: &[BigInt], packs: &Packs) -> Self {
        let mut widened = self.bound_by_bound(new, packs, |kind, old, new| {
            let (as_upper, as_lower) = (new.up_to(thresholds), -&(-&new).down_to(thresholds));
            match kind {
                _ if new <= old => old,
                BoundOn::Single(a) if a.is_negative() => as_lower,
                BoundOn::Single(_) => as_upper,
                BoundOn::Sum => as_upper.min(as_lower),
            }
        });
        widened.needs_closing |= widened != *self;
        widened
    }

    /// `self Δ new`: an infinite bound takes the new one. With thresholds any bound may be too wide, so all do.
    pub fn narrow(&self, new: &Self, method: Method, packs: &Packs) -> Option<Self> {
        let old = self.closed(packs)?;
        let is_open = |bound: Bound| method == Method::Thresholds || bound == Bound::PlusInfinity;
        let (mut narrowed, mut changed) = (old.clone(), Set::default());
        for a in old.singles.differences(&new.singles) {
            if is_open(old.single(a)) {
                narrowed.limit_single(a, &new.single(a));
                changed.insert(a.variable());
            }
        }
        for (a, b) in old.differing_sums(new) {
            if is_open(old.sum(a, b)) {
                narrowed.limit_sum(a, b, &new.sum(a, b), packs);
                changed.extend([a.variable(), b.variable()]);
            }
        }
        let narrowed = narrowed.closed_through(&changed, packs)?;
        Some(if narrowed == old { self.clone() } else { narrowed })
    }

    /// The sums that the two do not store alike.
    fn differing_sums(&self, other: &Self) -> Vec<(Signed, Signed)> {
        let mut sums = Vec::new();
        for a in self.sums.differences(&other.sums) {
            let row = self.row(a).differences(&other.row(a));
            sums.extend(row.into_iter().filter(|&b| a < b).map(|b| (a, b)));
        }
        sums
    }

    /// Each bound from the two that correspond to it. `combine` gives no less than either, and keeps an equal one.
    fn bound_by_bound(&self, other: &Self, packs: &Packs, combine: impl Fn(BoundOn, Bound, Bound) -> Bound) -> Self {
        let mut result = self.clone();
        let mut sums = self.differing_sums(other);
        let mut moved = Vec::new();
        for a in self.singles.differences(&other.singles) {
            let (mine, theirs) = (self.single(a), other.single(a));
            if mine.finite().is_some() && theirs.finite().is_some() {
                moved.push(a);
            }
            result
                .singles
                .set(a, combine(BoundOn::Single(a), mine, theirs).finite().cloned());
        }
        // If the bounds of two variables differ, that of their sum may not: joining (0,0) and (1,1) gives `i-j:[0,0]`.
        moved.sort_by_key(|a| packs.of(a.variable()));
        for pack in moved.chunk_by(|a, b| packs.relates(a.variable(), b.variable())) {
            for (index, &a) in pack.iter().enumerate() {
                let others = pack[..index].iter().filter(|b| b.variable() != a.variable());
                sums.extend(others.map(|&b| (a, b)));
            }
        }
        for (a, b) in sums {
            let limit = combine(BoundOn::Sum, self.sum(a, b), other.sum(a, b));
            let is_implied = limit >= &result.single(a) + &result.single(b);
            result.store(a, b, limit.finite().filter(|_| !is_implied));
        }
        result
    }
}

/// What a bound is on.
enum BoundOn {
    Single(Signed),
    Sum,
}
