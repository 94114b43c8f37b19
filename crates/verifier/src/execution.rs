//! Makes the verification conditions of a procedure by symbolic execution: one for each pair of a claim and an
//! annotation from which paths lead to that claim.
//!
//! ```text
//! while i < n inv i <= n do i := i + 1 od          preserved:   i <= n and i < n  =>  i + 1 <= n
//! ```
//!
//! The formulas are those that the weakest precondition gives. Going forward also tells which values a counterexample
//! leads to. See King, "Symbolic execution and program testing", and chapter 5 of Bradley and Manna, "The Calculus of
//! Computation".

use std::rc::Rc;

use base::limits;
use itertools::Itertools;
use logic::{FormulaId, Formulas, SymbolId};
use rustc_hash::FxHashMap;

use crate::claims::{Claim, ClaimKind, Obstacle, Origin};
use crate::commands::{Command, Invariant, Label, Loop, Procedure, modified, visit_all};
use crate::paths::{Path, Start};
use crate::symbols::Symbols;

/// A verification condition that has no verdict yet.
pub(crate) struct Obligation {
    pub claim: Claim,
    pub start: Rc<Start>,
    /// As the textbook's rules give it. `None` if the conditions of the procedure have become too large.
    pub formula: Option<FormulaId>,
    /// What is claimed, about the program's variables.
    pub claimed: FormulaId,
    pub endings: Vec<Ending>,
    pub obstacle: Option<Obstacle>,
}

/// How one path arrives at a claim.
pub(crate) struct Ending {
    pub facts: Vec<FormulaId>,
    /// Those of the variables in the claim.
    pub values: logic::Substitution,
    pub goal: FormulaId,
}

pub(crate) fn obligations(procedure: &Procedure, symbols: &mut Symbols) -> Vec<Obligation> {
    let mut has_cuts = false;
    visit_all(&procedure.body, &mut |command| {
        has_cuts |= matches!(command, Command::Cut(..))
    });
    let mut found = execute(procedure, symbols, true, limits::PATHS_IN_CONDITION);
    if has_cuts {
        // A proof outline is about what is computed. It need not repeat why nothing fails, or why a loop ends.
        let is_beyond_outline =
            |it: &Obligation| it.claim.kind.is_about_termination() || it.claim.kind.is_about_safety();
        found.retain(|it| !is_beyond_outline(it));
        found.extend(
            execute(procedure, symbols, false, limits::PATHS_IN_CONDITION)
                .into_iter()
                .filter(is_beyond_outline),
        );
    }
    found
}

pub(crate) fn execute(
    procedure: &Procedure,
    symbols: &mut Symbols,
    forgets_at_cuts: bool,
    most_paths: usize,
) -> Vec<Obligation> {
    let mut execution = Execution {
        procedure,
        symbols,
        forgets_at_cuts,
        most_paths,
        paths: vec![Path::at_entry()],
        at_entry: Vec::new(),
        jumped: FxHashMap::default(),
        found: Vec::new(),
        operators: 0,
    };
    execution.run(&procedure.precondition);
    execution.at_entry = execution.paths.clone();
    execution.run(&procedure.body);
    execution.found
}

struct Execution<'a> {
    procedure: &'a Procedure,
    symbols: &'a mut Symbols,
    forgets_at_cuts: bool,
    most_paths: usize,
    /// Those that lead to the current command.
    paths: Vec<Path>,
    at_entry: Vec<Path>,
    /// Those that wait at a label further on.
    jumped: FxHashMap<Label, Vec<Path>>,
    found: Vec<Obligation>,
    /// The size of all conditions so far.
    operators: usize,
}

impl Execution<'_> {
    fn run(&mut self, commands: &[Command]) {
        for command in commands {
            base::cancel::checkpoint();
            self.step(command);
        }
    }

    fn step(&mut self, command: &Command) {
        match *command {
            Command::Assign(ref pairs) => self.paths.iter_mut().for_each(|it| it.assign(pairs, self.symbols)),
            Command::Havoc(variable) => self
                .paths
                .iter_mut()
                .for_each(|it| _ = it.havoc(variable, self.symbols)),
            Command::Assume(formula) => self.assume(formula),
            Command::Assert(claim, formula) => {
                let paths = std::mem::take(&mut self.paths);
                self.require(claim, formula, &paths);
                self.paths = paths;
                if claim.kind.is_assumed_afterwards() {
                    self.assume(formula);
                }
            }
            Command::Cut(statement, formula) if self.forgets_at_cuts => {
                let paths = std::mem::take(&mut self.paths);
                self.paths
                    .extend(Path::restart(paths, Origin::Assertion(statement), None, self.symbols));
                self.assume(formula);
            }
            Command::If {
                condition,
                ref then,
                ref otherwise,
            } => {
                let before = self.paths.clone();
                condition.into_iter().for_each(|it| self.assume(it));
                self.run(then);
                let after_then = std::mem::replace(&mut self.paths, before);
                let negation = condition.map(|it| self.symbols.formulas.not(it));
                negation.into_iter().for_each(|it| self.assume(it));
                self.run(otherwise);
                self.join(after_then);
            }
            Command::Loop(ref repetition) => self.repeat(repetition),
            Command::Head(origin, invariant) => {
                self.require_invariants(origin, &[invariant]);
                self.paths = self.at_head(origin, &[invariant], Vec::new());
            }
            Command::Jump(label) => self.jumped.entry(label).or_default().append(&mut self.paths),
            Command::Label(label) => {
                let waiting = self.jumped.remove(&label).unwrap_or_default();
                self.join(waiting);
            }
            Command::Approximation(obstacle) => self.paths.iter_mut().for_each(|it| it.obstacle = Some(obstacle)),
            Command::Cut(..) | Command::Mark(_) => {}
        }
    }

    fn assume(&mut self, formula: FormulaId) {
        for path in &mut self.paths {
            path.assume(formula, &mut self.symbols.formulas);
        }
    }

    /// Each branch doubles the paths, so too many with one start are merged.
    fn join(&mut self, mut earlier: Vec<Path>) {
        earlier.append(&mut self.paths);
        for group in by_start(earlier) {
            if group.len() > self.most_paths {
                self.paths.extend(Path::merge(group, self.symbols));
            } else {
                self.paths.extend(group);
            }
        }
    }

    /// One round from the head stands for all, since it starts from any state in which the invariants hold.
    fn repeat(&mut self, repetition: &Loop) {
        let changed = [modified(&repetition.before_head), modified(&repetition.after_head)].concat();
        let entering = self.paths.clone();
        self.paths = self.at_head(repetition.origin, &repetition.invariants, changed);
        self.run(&repetition.after_head);
        self.join(entering);
        self.run(&repetition.before_head);
        self.require_invariants(repetition.origin, &repetition.invariants);
    }

    fn at_head(&mut self, origin: Origin, invariants: &[Invariant], mut changed: Vec<SymbolId>) -> Vec<Path> {
        if self.procedure.is_unstructured {
            (self.paths, changed) = (self.at_entry.clone(), modified(&self.procedure.body));
        }
        let (paths, changed) = (
            std::mem::take(&mut self.paths),
            changed.into_iter().unique().collect_vec(),
        );
        let mut head = Path::restart(paths, origin, Some(&changed), self.symbols);
        if let Some(path) = &mut head {
            for invariant in invariants {
                path.assume(invariant.assumed, &mut self.symbols.formulas);
                path.obstacle = path.obstacle.or(invariant.obstacle);
            }
        }
        head.into_iter().collect()
    }

    /// The paths end here.
    fn require_invariants(&mut self, head: Origin, invariants: &[Invariant]) {
        let (again, first): (Vec<_>, Vec<_>) = self.paths.drain(..).partition(|it| it.heads.contains(&head));
        for (kind, paths) in [(ClaimKind::Initially, first), (ClaimKind::Preserved, again)] {
            for &Invariant {
                place,
                asserted,
                obstacle,
                ..
            } in invariants
            {
                let earlier = self.found.len();
                self.require(Claim { kind, place }, asserted, &paths);
                for obligation in &mut self.found[earlier..] {
                    obligation.obstacle = obstacle.or(obligation.obstacle);
                }
            }
        }
    }

    fn require(&mut self, claim: Claim, claimed: FormulaId, paths: &[Path]) {
        let formulas = &mut self.symbols.formulas;
        let variables = formulas.free_symbols(claimed);
        for group in by_start(paths.iter().collect()) {
            let (mut endings, mut formula) = (Vec::new(), None);
            if self.operators <= limits::CONDITION_OPERATORS {
                for path in &group {
                    endings.push(Ending {
                        facts: path.facts.clone(),
                        values: variables
                            .iter()
                            .filter_map(|it| Some((*it, *path.values.get(it)?)))
                            .collect(),
                        goal: path.value_of(claimed, formulas),
                    });
                }
                let whole = implication(formulas, &endings, 0);
                self.operators += formulas.size(whole) + group[0].start.frame.len();
                formula = Some(whole);
            }
            self.found.push(Obligation {
                claim,
                start: group[0].start.clone(),
                formula,
                claimed,
                endings,
                obstacle: group.iter().find_map(|it| it.obstacle),
            });
        }
    }
}

/// In the order in which each start first occurs.
fn by_start<P: std::borrow::Borrow<Path>>(paths: Vec<P>) -> Vec<Vec<P>> {
    let mut groups: Vec<Vec<P>> = Vec::new();
    for path in paths {
        match groups
            .iter_mut()
            .find(|it| Rc::ptr_eq(&it[0].borrow().start, &path.borrow().start))
        {
            Some(group) => group.push(path),
            None => groups.push(vec![path]),
        }
    }
    groups
}

/// "On each path, its facts from this position on imply its goal." Facts that paths share are written once:
/// `P => (b => Q₁) and (not b => Q₂)`.
fn implication(formulas: &mut Formulas, endings: &[Ending], from: usize) -> FormulaId {
    let first = &endings[0];
    let is_shared = |&index: &usize| {
        endings
            .iter()
            .all(|it| it.facts.get(index) == Some(&first.facts[index]))
    };
    let end = from + (from..first.facts.len()).take_while(is_shared).count();
    let mut conclusions = Vec::new();
    for branch in endings.chunk_by(|one, other| one.facts.get(end) == other.facts.get(end)) {
        if branch[0].facts.len() == end {
            conclusions.extend(branch.iter().map(|it| it.goal));
        } else {
            conclusions.push(implication(formulas, branch, end));
        }
    }
    let premises = first.facts[from..end].iter().copied().unique().collect_vec();
    let (premise, conclusion) = (
        formulas.all(&premises),
        formulas.all(&conclusions.into_iter().unique().collect_vec()),
    );
    formulas.implies(premise, conclusion)
}

/// The formula with further premises.
pub(crate) fn with_premises(formulas: &mut Formulas, premises: &[FormulaId], formula: FormulaId) -> FormulaId {
    let added = formulas.all(premises);
    match formulas[formula] {
        logic::Formula::Implies(premise, conclusion) => {
            let premise = formulas.and(added, premise);
            formulas.implies(premise, conclusion)
        }
        _ => formulas.implies(added, formula),
    }
}
