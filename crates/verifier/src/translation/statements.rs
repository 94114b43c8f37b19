//! Translates each statement into guarded commands, by cases on its kind. Loops, calls and `goto` have their own files.

use logic::{Formula, FormulaId, Substitution, SymbolId};
use semantics::hir::{Check, CheckKind, Operator, Placement, Printed, Statement, StatementId, Term, TermId};

use super::Translator;
use crate::claims::{ClaimKind, Obstacle, Source};
use crate::commands::{Command, Label, Mark};
use crate::formulas::{binary, condition_of, returned};
use crate::symbols::Meaning;

impl Translator<'_> {
    pub(super) fn statement(&mut self, id: StatementId) {
        base::cancel::checkpoint();
        let tree = self.tree;
        self.commands.push(Command::Mark(Mark::Before(id)));
        match tree[id] {
            Statement::Assign { target, value }
            | Statement::Declare {
                variable: target,
                value: Some(value),
            } => self.assignment(&[target], &[value]),
            Statement::AssignAll {
                ref targets,
                ref values,
            } => self.assignment(targets, values),
            Statement::Update {
                target,
                operator,
                value,
            } => self.update(target, operator, value),
            Statement::Sequence(ref all) | Statement::Declarations(ref all) => {
                for &statement in all {
                    self.statement(statement);
                }
            }
            Statement::Group(ref all) => {
                for &statement in all {
                    self.statement(statement);
                }
                self.commands.push(Command::Mark(Mark::After(id)));
            }
            Statement::Let { declaration, body } => {
                self.statement(declaration);
                self.statement(body);
            }
            Statement::If {
                ref test,
                then,
                otherwise,
            } => {
                self.labels(id, &test.labels, None);
                let branch = Command::If {
                    condition: self.test(test.condition),
                    then: self.collect(|this| this.statement(then)),
                    otherwise: self.collect(|this| otherwise.into_iter().for_each(|it| this.statement(it))),
                };
                self.commands.push(branch);
            }
            Statement::Loop(repetition) => self.repetition(id, repetition),
            Statement::Call { call, ref targets } => self.call_statement(call, targets),
            Statement::Input(ref targets) => self.input(targets),
            Statement::Output(ref items) => self.print(items),
            Statement::Fail(ref items) => {
                // A run that fails does not end, so nothing is claimed about it.
                self.print(items);
                let never = self.formulas().truth(false);
                self.commands.push(Command::Assume(never));
            }
            Statement::Check(check) => {
                self.check(id, check);
                self.commands.push(Command::Mark(Mark::After(id)));
            }
            Statement::Labelled { ref labels, statement } => {
                let (first, others) = labels.split_at(labels.len().min(1));
                self.labels(id, first, statement);
                statement.into_iter().for_each(|it| self.statement(it));
                self.labels(id, others, None);
            }
            Statement::Goto(label) => self.goto(id, label),
            Statement::Break => self
                .commands
                .extend(self.loops.last().map(|&it| Command::Jump(Label::AfterLoop(it)))),
            Statement::Continue => {
                self.commands
                    .extend(self.loops.last().map(|&it| Command::Jump(Label::EndOfRound(it))));
            }
            Statement::Return(value) => {
                if let Some(value) = value {
                    let (result, value) = (self.symbols.of(returned(tree), self.subject), self.number(value));
                    self.commands.push(Command::Assign(vec![(result, value)]));
                } else {
                    self.end_without_return();
                }
                self.commands.push(Command::Jump(Label::Exit));
            }
            Statement::Halt => self.commands.push(Command::Jump(Label::Halted)),
            Statement::Unreadable | Statement::Gap => self.commands.push(Command::Approximation(Obstacle::Mistake)),
            Statement::Skip | Statement::PrintState | Statement::Procedure => {}
            Statement::Declare { value: None, .. } | Statement::DeclareArray { .. } => {}
        }
    }

    fn print(&mut self, items: &[Printed]) {
        for value in items.iter().filter_map(Printed::value) {
            self.number(value);
        }
    }

    /// The checks of loops and contracts are translated with those.
    fn check(&mut self, id: StatementId, check: Check) {
        if check.placement != Placement::InPlace {
            return;
        }
        let source = Source::Statement(id);
        match check.kind {
            CheckKind::Variant => {}
            _ if check.is_in_braces => {
                let asserted = self.specification(id);
                self.assert(ClaimKind::Assertion, source, asserted);
                self.cut(id);
            }
            CheckKind::Assume | CheckKind::Requires => {
                let formula = self.condition(check.condition);
                self.commands.push(Command::Assume(formula));
            }
            CheckKind::Assert | CheckKind::Ensures | CheckKind::Invariant => {
                let formula = self.condition(check.condition);
                self.assert(ClaimKind::Assertion, source, formula);
            }
        }
    }

    /// An assertion with an obstacle says nothing, so it is no cut.
    fn cut(&mut self, check: StatementId) {
        let tree = self.tree;
        let pure = self.reader(tree).condition(condition_of(tree, check));
        if pure.obstacle.is_none() {
            self.commands.push(Command::Cut(check, pure.formula));
        }
    }

    /// Each index is evaluated, then each value, and only then does anything change.
    fn assignment(&mut self, targets: &[TermId], values: &[TermId]) {
        if let ([target], [value]) = (targets, values)
            && matches!(self.tree[*value], Term::Read | Term::ReadCall | Term::Any)
        {
            return self.input(&[*target]);
        }
        let mut terms = self.indices_of(targets);
        let count = terms.len();
        terms.extend(values);
        let numbers = self.numbers(&terms);
        self.store(targets, &numbers[..count], &numbers[count..]);
    }

    fn update(&mut self, target: TermId, operator: Operator, value: Option<TermId>) {
        let tree = self.tree;
        let indices = self.numbers(&self.indices_of(&[target]));
        let indices: Vec<_> = indices
            .iter()
            .map(|&it| self.held_during(it, value.as_slice()))
            .collect();
        let old = match self.reader(tree).operator(target, &indices) {
            Ok(old) => self.held_during(old, value.as_slice()),
            Err(obstacle) => self.unknown_number(obstacle),
        };
        let change = match value {
            Some(value) => self.number(value),
            None => self.formulas().number(1),
        };
        self.require_defined(value.unwrap_or(target), operator, change);
        let new = binary(self.formulas(), old, operator, change);
        self.store(&[target], &indices, &[new]);
    }

    fn input(&mut self, targets: &[TermId]) {
        if targets.iter().all(|&it| matches!(self.tree[it], Term::Variable(_))) {
            for &target in targets {
                let havoc = self.variable_of(target).map(Command::Havoc);
                self.commands.extend(havoc);
            }
            return;
        }
        let indices = self.numbers(&self.indices_of(targets));
        let values: Vec<_> = targets.iter().map(|_| self.any_number()).collect();
        self.store(targets, &indices, &values);
    }

    /// The indices of the cells among the targets, and the pointers.
    fn indices_of(&self, targets: &[TermId]) -> Vec<TermId> {
        targets.iter().flat_map(|&it| self.tree.terms.operands(it)).collect()
    }

    pub(super) fn variable_of(&mut self, target: TermId) -> Option<SymbolId> {
        match self.tree[target] {
            Term::Variable(variable) | Term::Cell(variable, _) => {
                Some(self.symbols.of(Meaning::Variable(variable), self.subject))
            }
            _ => None,
        }
    }

    /// `A[i] := v` assigns the whole array, as in Hoare and Wirth's axiom: `A := store(A, i, v)`.
    fn store(&mut self, targets: &[TermId], indices: &[FormulaId], values: &[FormulaId]) {
        let (mut new_values, mut indices) = (Substitution::default(), indices.iter().copied());
        let (mut order, mut has_pointer) = (Vec::new(), false);
        for (&target, &value) in targets.iter().zip(values) {
            let index = self.tree.terms.operands(target).first().and_then(|_| indices.next());
            let Some(variable) = self.variable_of(target) else {
                has_pointer = true;
                continue;
            };
            let mut value = value;
            if let (Term::Cell(array, _), Some(index)) = (self.tree[target], index) {
                self.require_in_bounds(target, array, index);
                let unchanged = self.formulas().symbol(variable);
                let before = new_values.get(&variable).copied().unwrap_or(unchanged);
                value = self.formulas().add(Formula::Store(before, index, value));
            }
            if new_values.insert(variable, value).is_none() {
                order.push(variable);
            }
        }
        self.commands.push(Command::Assign(
            order.into_iter().map(|it| (it, new_values[&it])).collect(),
        ));
        if has_pointer {
            self.commands.push(Command::Approximation(Obstacle::Pointer));
            for variable in self.subject.program.address_taken.iter() {
                let symbol = self.symbols.of(Meaning::Variable(variable), self.subject);
                self.commands.push(Command::Havoc(symbol));
            }
        }
    }
}
