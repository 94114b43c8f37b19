//! Assigns truth values to the nodes of the graph, and learns from each contradiction.
//!
//! A clause says that one of its literals is true. When all but one are false, that one follows. A contradiction is
//! traced back to the choices that caused it, and gives a clause that keeps them from being made again:
//!
//! ```text
//! choose a, choose b, choose c; a and c contradict each other   gives   not a or not c, and b is undone too
//! ```
//!
//! Marques-Silva and Sakallah, *GRASP: A Search Algorithm for Propositional Satisfiability*, with the two watched
//! literals of Moskewicz and others, *Chaff: Engineering an Efficient SAT Solver*.

use base::budget::Budget;
use rustc_hash::FxHashSet;

use super::literal::Literal;

#[derive(Default)]
pub(super) struct Clauses {
    /// The first two literals of each are watched: as long as neither is false, nothing follows from the clause.
    clauses: Vec<Vec<Literal>>,
    /// For each literal, the clauses that watch it.
    watchers: Vec<Vec<usize>>,
    /// One for each node.
    assignments: Vec<Option<Assignment>>,
    /// The true literals, in the order in which they became so.
    pub trail: Vec<Literal>,
    /// Where on the trail each choice is.
    choices: Vec<usize>,
    /// How much of the trail has been propagated.
    propagated: usize,
    /// The clauses contradict each other without any choice.
    pub is_refuted: bool,
}

#[derive(Clone, Copy)]
struct Assignment {
    literal: Literal,
    /// The number of choices at the time.
    level: usize,
    /// The clause from which it followed.
    reason: Option<usize>,
}

impl Clauses {
    pub fn grow_to(&mut self, nodes: usize) {
        self.assignments.resize(nodes, None);
        self.watchers.resize(2 * nodes, Vec::new());
    }

    pub fn truth(&self, literal: Literal) -> Option<bool> {
        Some(self.assignments[literal.node()]?.literal == literal)
    }

    /// Only while no choice is made.
    pub fn add(&mut self, mut clause: Vec<Literal>) {
        if clause.iter().any(|&it| self.truth(it) == Some(true)) {
            return;
        }
        let mut seen = FxHashSet::default();
        clause.retain(|&it| self.truth(it).is_none() && seen.insert(it));
        match clause[..] {
            [] => self.is_refuted = true,
            [only] => self.assign(only, None),
            _ => _ = self.watch(clause),
        }
    }

    /// The literal must have no truth value yet.
    pub fn choose(&mut self, literal: Literal) {
        self.choices.push(self.trail.len());
        self.assign(literal, None);
    }

    /// Assigns all that follows. The error is a clause whose literals are all false.
    pub fn propagate(&mut self, budget: &Budget) -> Result<(), Vec<Literal>> {
        while let Some(&assigned) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let (falsified, mut position) = (!assigned, 0);
            budget.spend(1 + self.watchers[falsified.index()].len() / 2);
            while let Some(&index) = self.watchers[falsified.index()].get(position) {
                if self.watch_another(index, falsified) {
                    self.watchers[falsified.index()].swap_remove(position);
                    continue;
                }
                position += 1;
                let last = self.clauses[index][0];
                match self.truth(last) {
                    Some(true) => {}
                    Some(false) => return Err(self.clauses[index].clone()),
                    None => self.assign(last, Some(index)),
                }
            }
        }
        Ok(())
    }

    /// Makes the false literal the second, and replaces it by one that is not false if there is one.
    fn watch_another(&mut self, index: usize, falsified: Literal) -> bool {
        if self.clauses[index][0] == falsified {
            self.clauses[index].swap(0, 1);
        }
        let clause = &self.clauses[index];
        let Some(other) = (2..clause.len()).find(|&it| self.truth(clause[it]) != Some(false)) else {
            return false;
        };
        self.watchers[clause[other].index()].push(index);
        self.clauses[index].swap(1, other);
        true
    }

    /// Takes a clause that holds in every solution, but whose literals are all false now. It undoes choices until the
    /// clause that is learned has one literal left, and returns how much of the trail has stayed.
    pub fn learn(&mut self, conflict: &[Literal], budget: &Budget) -> usize {
        let level = conflict.iter().map(|&it| self.level(it)).max().unwrap_or(0);
        if level == 0 {
            self.is_refuted = true;
            return self.trail.len();
        }
        let learned = self.resolve(conflict, level, budget);
        self.backtrack(learned.get(1).map_or(0, |&second| self.level(second)));
        let (kept, first) = (self.trail.len(), learned[0]);
        let reason = (learned.len() > 1).then(|| self.watch(learned));
        self.assign(first, reason);
        kept
    }

    /// Replaces the literals of this level by their reasons, the latest first, until one is left: the *first unique
    /// implication point*. The result is sorted from the highest level down.
    fn resolve(&self, conflict: &[Literal], level: usize, budget: &Budget) -> Vec<Literal> {
        let mut clause: FxHashSet<Literal> = conflict.iter().copied().collect();
        let mut at_level = clause.iter().filter(|&&it| self.level(it) == level).count();
        for &assigned in self.trail.iter().rev() {
            if at_level == 1 {
                break;
            }
            let reason = self.assignments[assigned.node()].and_then(|it| it.reason);
            if let Some(reason) = reason
                && clause.remove(&!assigned)
            {
                at_level -= 1;
                for &other in &self.clauses[reason] {
                    if other != assigned && clause.insert(other) && self.level(other) == level {
                        at_level += 1;
                    }
                }
            }
        }
        budget.spend(self.trail.len() / 4 + 4 * clause.len());
        let mut learned: Vec<Literal> = clause.into_iter().filter(|&it| self.level(it) > 0).collect();
        learned.sort_unstable_by_key(|&it| (std::cmp::Reverse(self.level(it)), it.index()));
        learned
    }

    /// Keeps so many choices.
    pub fn backtrack(&mut self, level: usize) {
        if let Some(&kept) = self.choices.get(level) {
            for literal in self.trail.drain(kept..) {
                self.assignments[literal.node()] = None;
            }
            self.choices.truncate(level);
            self.propagated = self.propagated.min(kept);
        }
    }

    fn level(&self, literal: Literal) -> usize {
        self.assignments[literal.node()].map_or(0, |it| it.level)
    }

    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        let level = self.choices.len();
        self.assignments[literal.node()] = Some(Assignment { literal, level, reason });
        self.trail.push(literal);
    }

    fn watch(&mut self, clause: Vec<Literal>) -> usize {
        for literal in &clause[..2] {
            self.watchers[literal.index()].push(self.clauses.len());
        }
        self.clauses.push(clause);
        self.clauses.len() - 1
    }
}
