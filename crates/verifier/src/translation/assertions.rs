//! The assertions of one procedure and the precondition of each basic statement, for whoever applies Hoare's rules
//! one at a time, as a derivation tree does. As in a textbook, nothing is said about a division by zero.

use itertools::Itertools;
use logic::{Decision, Formula, FormulaId, Formulas, Relation, Value};
use semantics::hir::{ProcId, Statement, StatementId, TermId, Tree};
use semantics::ir::Sizes;

use super::Translator;
use crate::calculus::{Calculus, NoPrecondition};
use crate::commands::{Command, Label};
use crate::formulas::{Functions, Pure, condition_of};
use crate::functions::define_functions;
use crate::oracle::Oracle;
use crate::subject::Subject;
use crate::symbols::{Meaning, Symbols};

pub struct Assertions<'a> {
    subject: &'a Subject<'a>,
    tree: &'a Tree,
    sizes: Sizes,
    functions: Functions,
    symbols: Symbols,
    /// What each invariant is extended by.
    frame: Vec<FormulaId>,
}

pub enum SideVerdict {
    Valid,
    /// With the numbers of a counterexample, such as `x = 1`.
    Invalid(Vec<String>),
    Unknown,
}

type Outcome<T = FormulaId> = Result<T, NoPrecondition>;

fn formula_of(pure: Pure) -> Outcome {
    pure.obstacle
        .map_or(Ok(pure.formula), |it| Err(NoPrecondition::Obstacle(it)))
}

impl<'a> Assertions<'a> {
    pub fn new(subject: &'a Subject<'a>, procedure: ProcId) -> Self {
        let (mut symbols, sizes) = (Symbols::default(), Sizes::new(subject.program));
        let (tree, functions) = (subject.tree(procedure), define_functions(subject, &mut symbols));
        Self {
            subject,
            tree,
            sizes,
            functions,
            symbols,
            frame: Vec::new(),
        }
    }

    pub fn formulas(&mut self) -> &mut Formulas {
        &mut self.symbols.formulas
    }

    fn translator(&mut self) -> Translator<'_> {
        Translator::new(self.subject, self.tree, &self.sizes, &self.functions, &mut self.symbols)
    }

    pub fn annotation(&mut self, check: StatementId) -> Outcome {
        let tree = self.tree;
        formula_of(self.translator().reader(tree).condition(condition_of(tree, check)))
    }

    fn conjunction(&mut self, checks: &[StatementId]) -> Outcome {
        let all: Vec<_> = checks.iter().map(|&it| self.annotation(it)).collect::<Outcome<_>>()?;
        Ok(self.formulas().all(&all))
    }

    /// It also says that each old value which an annotation asks for is the present one.
    pub fn precondition(&mut self) -> Outcome {
        let tree = self.tree;
        self.postcondition()?;
        tree.checks().for_each(|(it, _)| _ = self.annotation(it));
        let mut precondition = self.conjunction(&tree.contract.requires)?;
        for variable in self.subject.effects(tree.id).changed.iter() {
            if let Some(old) = self.symbols.find(Meaning::Old(variable)) {
                let (present, old) = (
                    self.symbols.term(Meaning::Variable(variable), self.subject),
                    self.formulas().symbol(old),
                );
                let is_same = self.formulas().compare(present, Relation::Equal, old);
                precondition = self.formulas().and(precondition, is_same);
            }
        }
        Ok(precondition)
    }

    fn postcondition(&mut self) -> Outcome {
        let (tree, mut all) = (self.tree, Vec::new());
        for &ensures in &tree.contract.ensures {
            all.push(formula_of(
                self.translator()
                    .reader(tree)
                    .postcondition(condition_of(tree, ensures)),
            )?);
        }
        Ok(self.formulas().all(&all))
    }

    /// What has to hold after the last statement. A function that gets there without a `return` gives 0.
    pub fn postcondition_at_end(&mut self) -> Outcome {
        let (post, mut last) = (self.postcondition()?, self.tree.root);
        while let Statement::Sequence(all) | Statement::Group(all) = &self.tree[last]
            && let Some(&inner) = all.iter().rfind(|&&it| self.tree.check(it).is_none())
        {
            last = inner;
        }
        if matches!(self.tree[last], Statement::Return(_)) {
            return Ok(post);
        }
        self.weakest(post, |it| it.end_without_return())
    }

    fn loop_at(&self, statement: StatementId) -> Option<semantics::hir::LoopId> {
        if let Statement::Loop(id) = self.tree[statement] {
            Some(id)
        } else {
            None
        }
    }

    /// Whether the invariant of a `repeat` holds at the start of each round, and not only at its end.
    pub fn is_invariant_at_start(&self, statement: StatementId) -> bool {
        let Some(id) = self.loop_at(statement) else { return true };
        let invariants = &self.tree[id].invariants;
        invariants.is_empty() || invariants.iter().any(|&it| self.tree.holds_at_start_of_round(id, it))
    }

    pub fn invariant(&mut self, statement: StatementId) -> Outcome {
        let Some(id) = self.loop_at(statement) else {
            return self.conjunction(&[]);
        };
        let mut checks = self.tree[id].invariants.clone();
        if matches!(self.tree[id].form, semantics::hir::LoopForm::TestLast { .. })
            && self.is_invariant_at_start(statement)
        {
            checks.retain(|&it| self.tree.holds_at_start_of_round(id, it));
        }
        let written = self.conjunction(&checks)?;
        let mut all = self.formulas().conjuncts(written);
        all.extend(&self.frame);
        Ok(if self.frame.is_empty() {
            written
        } else {
            self.formulas().all(&all.into_iter().unique().collect_vec())
        })
    }

    /// From now on, each invariant has those conjuncts of the precondition that no statement can change. Gives them.
    pub fn extend_invariants(&mut self) -> Outcome {
        let (precondition, changed) = (self.precondition()?, &self.subject.effects(self.tree.id).changed);
        let changing = changed
            .iter()
            .filter_map(|it| self.symbols.find(Meaning::Variable(it)))
            .collect_vec();
        let formulas = &mut self.symbols.formulas;
        self.frame = formulas.conjuncts(precondition);
        self.frame.retain(|&it| {
            formulas
                .free_symbols(it)
                .iter()
                .all(|symbol| !changing.contains(symbol))
        });
        Ok(formulas.all(&self.frame))
    }

    /// The weakest precondition of a statement that has no other inside it.
    pub fn before(&mut self, statement: StatementId, post: FormulaId) -> Outcome {
        self.weakest(post, |it| it.statement(statement))
    }

    /// That of the step of this `for`.
    pub fn before_step(&mut self, statement: StatementId, post: FormulaId) -> Outcome {
        let counting = self.loop_at(statement).and_then(|it| self.tree[it].form.counting());
        self.weakest(post, |translator| {
            counting.into_iter().for_each(|it| translator.step_of_counter(it, None))
        })
    }

    fn weakest(&mut self, post: FormulaId, translate: impl FnOnce(&mut Translator)) -> Outcome {
        let (at_exit, mut commands) = (self.postcondition(), self.translator().collect(translate));
        commands.retain(|it| !matches!(it, Command::Assert(claim, _) if claim.kind.is_about_safety()));
        let mut calculus = Calculus::new(self.formulas());
        calculus
            .at_labels
            .extend([(Label::Exit, at_exit), (Label::Halted, at_exit)]);
        calculus.of_sequence(&commands, Ok(post))
    }

    /// The test and its negation, or twice `true` if it can go either way.
    pub fn outcomes_of_test(&mut self, term: TermId) -> Outcome<[FormulaId; 2]> {
        self.outcomes(|it| it.test(term))
    }

    pub fn outcomes_of_counter(&mut self, statement: StatementId) -> Outcome<[FormulaId; 2]> {
        let counting = self.loop_at(statement).and_then(|it| self.tree[it].form.counting());
        self.outcomes(|it| Some(it.test_of_counter(counting?, &mut None)))
    }

    fn outcomes(&mut self, translate: impl FnOnce(&mut Translator) -> Option<FormulaId>) -> Outcome<[FormulaId; 2]> {
        let mut condition = None;
        let commands = self.translator().collect(|it| condition = translate(it));
        if !commands
            .iter()
            .all(|it| matches!(it, Command::Assert(claim, _) if claim.kind.is_about_safety()))
        {
            return Err(NoPrecondition::Obstacle(crate::claims::Obstacle::EffectInTest));
        }
        Ok(match condition {
            Some(condition) => [condition, self.formulas().not(condition)],
            None => [self.formulas().truth(true); 2],
        })
    }

    /// Unlike `Formulas::implies`, it keeps a premise that is `true`.
    pub fn implication(&mut self, premise: FormulaId, conclusion: FormulaId) -> FormulaId {
        self.formulas().add(Formula::Implies(premise, conclusion))
    }

    pub fn text(&mut self, formula: FormulaId) -> String {
        self.symbols.annotation(formula, &[])
    }

    pub fn decide(&mut self, formula: FormulaId, oracle: Oracle) -> SideVerdict {
        let model = match oracle.decide(self.formulas(), formula).decision {
            Decision::Valid => return SideVerdict::Valid,
            Decision::Unknown(_) => return SideVerdict::Unknown,
            Decision::Invalid(model) => model,
        };
        let mut numbers = Vec::new();
        for symbol in self.formulas().free_symbols(formula) {
            if let Value::Integer(number) = model
                .get(symbol)
                .cloned()
                .unwrap_or(Value::zero(self.formulas()[symbol].sort))
            {
                let name = self.formulas().symbol(symbol);
                numbers.push(format!("{} = {number}", self.text(name)));
            }
        }
        SideVerdict::Invalid(numbers)
    }
}
