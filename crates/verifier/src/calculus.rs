//! The weakest precondition at each point of a procedure, from its postcondition backward:
//!
//! ```text
//! wp(x := e, Q)                 = Q[e/x]
//! wp(read x, Q)                 = forall x. Q
//! wp(S₁; S₂, Q)                 = wp(S₁, wp(S₂, Q))
//! wp(if b then S₁ else S₂, Q)   = (b => wp(S₁, Q)) and (not b => wp(S₂, Q))
//! wp(while b inv I do S, Q)     = I
//! ```
//!
//! That the invariant is preserved, and gives `Q` in the end, are conditions of their own. Variants are left out, so
//! this is the weakest *liberal* precondition. See Dijkstra, "A Discipline of Programming".

use logic::{Formula, FormulaId, Formulas, GaveUp, Quantifier};
use rustc_hash::FxHashMap;

use crate::claims::Obstacle;
use crate::commands::{Command, Invariant, Label, Mark};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoPrecondition {
    TooLarge(GaveUp),
    Obstacle(Obstacle),
}

pub(crate) type Outcome = Result<FormulaId, NoPrecondition>;

pub(crate) struct Calculus<'a> {
    formulas: &'a mut Formulas,
    /// Each jump leads forward, so its label has been passed.
    pub at_labels: FxHashMap<Label, Outcome>,
    pub at_marks: Vec<(Mark, Outcome)>,
}

impl<'a> Calculus<'a> {
    pub fn new(formulas: &'a mut Formulas) -> Self {
        let (at_labels, at_marks) = Default::default();
        Self {
            formulas,
            at_labels,
            at_marks,
        }
    }

    pub fn of_sequence(&mut self, commands: &[Command], mut post: Outcome) -> Outcome {
        for command in commands.iter().rev() {
            base::cancel::checkpoint();
            post = self.of(command, post).and_then(|pre| self.within_limits(pre));
        }
        post
    }

    fn of(&mut self, command: &Command, post: Outcome) -> Outcome {
        match *command {
            Command::Assign(ref pairs) => Ok(self.formulas.substitute(post?, &pairs.iter().copied().collect())),
            Command::Havoc(variable) if self.formulas.free_symbols(post?).contains(&variable) => Ok(self
                .formulas
                .add(Formula::Quantified(Quantifier::ForAll, variable, post?))),
            Command::Havoc(_) => post,
            Command::Assume(formula) if self.formulas[formula] == Formula::Truth(false) => {
                Ok(self.formulas.truth(true))
            }
            Command::Assume(formula) => Ok(self.implies(formula, post?)),
            Command::Assert(claim, _) if claim.kind.is_about_termination() => post,
            Command::Assert(_, formula) => Ok(self.and(formula, post?)),
            Command::Cut(_, formula) => Ok(formula),
            Command::If {
                condition,
                ref then,
                ref otherwise,
            } => {
                let (second, first) = (self.of_sequence(otherwise, post), self.of_sequence(then, post));
                let (mut first, mut second) = (first?, second?);
                if let Some(condition) = condition.filter(|_| first != second) {
                    let negation = self.formulas.not(condition);
                    (first, second) = (self.implies(condition, first), self.implies(negation, second));
                }
                Ok(self.and(first, second))
            }
            Command::Loop(ref repetition) => {
                let invariant = self.invariant(&repetition.invariants);
                let pre = self.of_sequence(&repetition.before_head, invariant);
                _ = self.of_sequence(&repetition.after_head, pre);
                // The test is where the invariant stands, whatever the rest of the round needs.
                if let Some(Command::Mark(test @ Mark::Test(_))) = repetition.after_head.first() {
                    self.at_marks.push((*test, invariant));
                }
                pre
            }
            Command::Head(_, invariant) => self.invariant(&[invariant]),
            Command::Jump(label) => self.at_labels.get(&label).copied().unwrap_or(post),
            Command::Label(label) => {
                self.at_labels.insert(label, post);
                post
            }
            Command::Approximation(obstacle) => Err(NoPrecondition::Obstacle(obstacle)),
            Command::Mark(mark) => {
                self.at_marks.push((mark, post));
                post
            }
        }
    }

    fn invariant(&mut self, invariants: &[Invariant]) -> Outcome {
        match invariants.iter().find_map(|it| it.obstacle) {
            Some(obstacle) => Err(NoPrecondition::Obstacle(obstacle)),
            None => Ok(self
                .formulas
                .all(&invariants.iter().map(|it| it.assumed).collect::<Vec<_>>())),
        }
    }

    fn and(&mut self, first: FormulaId, second: FormulaId) -> FormulaId {
        if first == second {
            first
        } else {
            self.formulas.and(first, second)
        }
    }

    fn implies(&mut self, premise: FormulaId, conclusion: FormulaId) -> FormulaId {
        if self.formulas[conclusion] == Formula::Truth(true) {
            conclusion
        } else {
            self.formulas.implies(premise, conclusion)
        }
    }

    fn within_limits(&self, formula: FormulaId) -> Outcome {
        self.formulas
            .check_size(formula)
            .map(|()| formula)
            .map_err(NoPrecondition::TooLarge)
    }
}
