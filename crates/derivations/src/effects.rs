//! The rules for expressions and basic statements, which both operational semantics have.
//!
//! Most are *strict*: their premises are their operands from left to right, and when all have a value they take effect.

use base::limits;
use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;
use semantics::hir::{self, CheckKind, Counting, Operator, Passing, Printed, ProcId, Term, TermId, Tree, Var};
use semantics::ir::{NodeId, Point, arithmetic};

use crate::rules::{Rule, basic, expressions};
use crate::run::{Outcome, Phrase, Run, expression};
use crate::statements::{At, Test};
use crate::store::{Location, Value};

pub(crate) enum Next {
    Premise(&'static Rule, Phrase),
    Conclusion(&'static Rule, Outcome),
}

/// The world is told of no node, since a derivation is not on the graph.
const NOWHERE: Point = Point {
    procedure: ProcId::TOP_LEVEL,
    node: NodeId::ENTRY,
};

pub(crate) fn value(outcome: &Outcome) -> Value {
    match outcome {
        Outcome::Value(value, _) => value.clone(),
        _ => false.into(),
    }
}

pub(crate) fn number(outcome: &Outcome) -> Result<BigInt, String> {
    match value(outcome) {
        Value::Number(number) => Ok(number),
        Value::Pointer { .. } => Err("a pointer is used as a number".to_owned()),
    }
}

fn has_value(rule: &'static Rule, value: impl Into<Value>) -> Next {
    Next::Conclusion(rule, Outcome::Value(value.into(), None))
}

fn apply(left: &Outcome, operator: Operator, right: &Outcome) -> Result<Value, String> {
    Ok(match operator {
        Operator::Equal => (value(left) == value(right)).into(),
        Operator::NotEqual => (value(left) != value(right)).into(),
        Operator::And | Operator::Or | Operator::Implies => right.is_true().into(),
        Operator::Equivalent => (left.is_true() == right.is_true()).into(),
        _ => {
            let (left, right) = (number(left)?, number(right)?);
            let is_large_product =
                operator == Operator::Multiply && left.bits() + right.bits() > limits::DERIVATION_NUMBER_BITS;
            if is_large_product || arithmetic::is_too_large(&left, operator, &right, limits::DERIVATION_NUMBER_BITS) {
                return Err(format!(
                    "a number grows past the limit of {} bits",
                    limits::DERIVATION_NUMBER_BITS
                ));
            }
            let failure = if operator == Operator::Power {
                "the exponent is negative"
            } else {
                "it divides by zero"
            };
            arithmetic::apply(&left, operator, &right).ok_or(failure)?.into()
        }
    })
}

impl Run<'_> {
    pub(crate) fn next_in_expression(
        &mut self,
        test: Test,
        done: &[Outcome],
        rule: &'static Rule,
    ) -> Result<Next, String> {
        use expressions::*;
        let At { procedure, id } = match test {
            Test::Term(term) if matches!(self.tree(term.procedure)[term.id], Term::Call(_)) => {
                return self.next_in_call(Phrase::Expression(test), done);
            }
            _ if done.last() == Some(&Outcome::Halt) => return Ok(Next::Conclusion(rule, Outcome::Halt)),
            Test::Always => return Ok(has_value(NUMBER, true)),
            Test::Counter(at) => return self.next_in_counter_test(at, done),
            Test::Term(term) => term,
        };
        let (tree, world) = (self.tree(procedure), &mut *self.start.world);
        let operands = tree.terms.operands(id);
        let operand = |rule, index: usize| Next::Premise(rule, expression(procedure, operands[index]));
        if tree[id].reads_or_draws() {
            self.store.hidden_changes += 1;
        }
        Ok(match (tree[id], done) {
            (Term::Conditional(..), [b]) => operand(CONDITIONAL, if b.is_true() { 1 } else { 2 }),
            (Term::Conditional(..), [_, chosen]) => has_value(CONDITIONAL, value(chosen)),
            (Term::Binary(_, operator, _), [left])
                if let Some(truth) = arithmetic::short_circuit(left.is_true(), operator) =>
            {
                has_value(SHORT_CIRCUIT, truth)
            }
            _ if done.len() < operands.len() => operand(OPERATOR, done.len()),

            (Term::Number(it), _) => has_value(NUMBER, tree.terms[it].clone()),
            (Term::Boolean(truth), _) => has_value(NUMBER, truth),
            (Term::Null, _) => has_value(NUMBER, false),
            (Term::Variable(_), _) => self.load(VARIABLE, tree, id, done)?,
            (Term::Cell(..), _) => self.load(CELL, tree, id, done)?,
            (Term::Load(_), _) => self.load(LOAD, tree, id, done)?,
            (Term::Address(variable), _) => has_value(ADDRESS, self.store.pointer_to(variable)),
            (Term::Binary(_, operator, _), [left, right]) => has_value(OPERATOR, apply(left, operator, right)?),
            (Term::Negation(_), [only]) => has_value(OPERATOR, -number(only)?),
            (Term::Absolute(_), [only]) => has_value(OPERATOR, number(only)?.abs()),
            (Term::Not(_), [only]) => has_value(OPERATOR, !only.is_true()),
            (Term::Minimum(..), [left, right]) => has_value(OPERATOR, number(left)?.min(number(right)?)),
            (Term::Maximum(..), [left, right]) => has_value(OPERATOR, number(left)?.max(number(right)?)),
            (Term::Read | Term::ReadCall, _) => has_value(INPUT, world.read()?),
            (Term::Choice, _) => has_value(CHOICE, world.any_truth(NOWHERE)),
            (Term::AnyTruth, _) => has_value(CHOICE, world.any_between(NOWHERE, 0.into(), 1.into())?),
            (Term::Any, _) if self.statements.tests.contains(&At { procedure, id }) => {
                has_value(CHOICE, world.any_truth(NOWHERE))
            }
            (Term::Any, _) => has_value(CHOICE, world.any_number(NOWHERE)),
            (Term::Between(..), [low, high]) => {
                has_value(CHOICE, world.any_between(NOWHERE, number(low)?, number(high)?)?)
            }
            _ => return Err("only a specification can have this".to_owned()),
        })
    }

    /// `operands` start with the target's index or pointer, if it has one.
    fn locate(&self, tree: &Tree, target: TermId, operands: &[Outcome]) -> Result<Location, String> {
        match tree[target] {
            Term::Variable(variable) => Ok(self.store.locate(variable, None)),
            Term::Cell(array, _) => Ok(self.store.locate(array, Some(number(&operands[0])?))),
            _ => Ok(self
                .store
                .follow(&value(&operands[0]))
                .ok_or("it follows a pointer that leads nowhere")?),
        }
    }

    fn load(&mut self, rule: &'static Rule, tree: &Tree, target: TermId, done: &[Outcome]) -> Result<Next, String> {
        let location = self.locate(tree, target, done)?;
        let value = self.store.get(&location).cloned();
        if value.is_none() && self.unassigned.iter().all(|it| it.variable != location.key.variable) {
            self.unassigned.push(location.key.clone());
        }
        Ok(Next::Conclusion(
            rule,
            Outcome::Value(value.unwrap_or(false.into()), Some(location)),
        ))
    }

    fn assign(&mut self, location: Location, value: Value) -> Result<(), String> {
        if location.key.index.is_some() && matches!(value, Value::Pointer { .. }) {
            return Err("an array cannot hold a pointer".to_owned());
        }
        self.store.set(location, Some(value));
        Ok(())
    }

    pub(crate) fn next_in_basic(
        &mut self,
        At { procedure, id }: At<hir::StatementId>,
        done: &[Outcome],
    ) -> Result<Next, String> {
        use hir::Statement::*;
        let tree = self.tree(procedure);
        let (rule, targets, values): (_, &[TermId], Vec<TermId>) = match &tree[id] {
            Assign { target, value }
            | Declare {
                variable: target,
                value: Some(value),
            } => (basic::ASSIGN, std::slice::from_ref(target), vec![*value]),
            AssignAll { targets, values } => (basic::ASSIGN, targets, values.to_vec()),
            Update { target, value, .. } => (basic::ASSIGN, &[], [*target].into_iter().chain(*value).collect()),
            Input(targets) => (basic::READ, targets, Vec::new()),
            Output(items) | Fail(items) => (basic::PRINT, &[], items.iter().filter_map(Printed::value).collect()),
            PrintState => (basic::PRINT, &[], Vec::new()),
            Check(check) if matches!(check.kind, CheckKind::Assume | CheckKind::Requires) => {
                (basic::ASSUME, &[], vec![check.condition])
            }
            Check(check) => (basic::ASSERT, &[], vec![check.condition]),
            Return(value) => (basic::RETURN, &[], value.iter().copied().collect()),
            Break => return Ok(Next::Conclusion(basic::BREAK, Outcome::Break)),
            Continue => return Ok(Next::Conclusion(basic::CONTINUE, Outcome::Continue)),
            Halt => return Ok(Next::Conclusion(basic::HALT, Outcome::Halt)),
            _ => return Err("it has an error".to_owned()),
        };
        let mut operands = targets.iter().flat_map(|&it| tree.terms.operands(it)).chain(values);
        if let Some(operand) = operands.nth(done.len()) {
            return Ok(Next::Premise(rule, expression(procedure, operand)));
        }
        let (mut places, mut values) = (Vec::new(), done);
        for &target in targets {
            places.push(self.locate(tree, target, values)?);
            values = &values[tree.terms.operands(target).len()..];
        }
        self.take_effect(tree, id, places, values)
            .map(|outcome| Next::Conclusion(rule, outcome))
    }

    fn take_effect(
        &mut self,
        tree: &Tree,
        id: hir::StatementId,
        places: Vec<Location>,
        values: &[Outcome],
    ) -> Result<Outcome, String> {
        use hir::Statement::*;
        match (&tree[id], values) {
            (&Update { operator, .. }, [old @ Outcome::Value(_, Some(place)), rest @ ..]) => {
                let one = Outcome::Value(true.into(), None);
                self.assign(place.clone(), apply(old, operator, rest.first().unwrap_or(&one))?)?;
            }
            (Input(_), _) => {
                for place in places {
                    let number = self.start.world.read()?;
                    self.store.hidden_changes += 1;
                    self.assign(place, number.into())?;
                }
            }
            (Output(items), _) if items.first() == Some(&Printed::Elsewhere) => {}
            (Output(items), _) => {
                let line = self.line(items, values);
                self.start.world.print(line)?;
            }
            (PrintState, _) => {
                let line = self.state_line(tree.id);
                self.start.world.print(line)?;
            }
            (Fail(items), _) => {
                return Err(format!("the program reports an error {}", self.line(items, values))
                    .trim_end()
                    .to_owned());
            }
            (Check(_), [condition]) if !condition.is_true() => return Err("its condition is false".to_owned()),
            (Return(_), _) => {
                if let [returned] = values {
                    self.assign(self.store.locate(self.result_of(tree), None), value(returned))?;
                }
                return Ok(Outcome::Return);
            }
            _ => {
                for (place, new) in places.into_iter().zip(values) {
                    self.assign(place, value(new))?;
                }
            }
        }
        Ok(Outcome::Normal)
    }

    fn line(&self, items: &[Printed], values: &[Outcome]) -> String {
        let mut values = values.iter().map(value);
        let word = |item: &Printed| match item {
            Printed::Elsewhere => String::new(),
            Printed::Text(text) => text.to_string(),
            Printed::Value(_) => values
                .next()
                .map(|it| it.show(&self.start.program.names))
                .unwrap_or_default(),
        };
        items.iter().map(word).join(" ")
    }

    fn state_line(&self, procedure: ProcId) -> String {
        let (program, mut bindings) = (self.start.program, Vec::new());
        for variable in program
            .variables(procedure)
            .difference(&program.hidden_globals(procedure))
            .iter()
        {
            let value = self.store.get(&self.store.locate(variable, None));
            bindings.extend(value.map(|it| (program.names.of(variable), it.show(&program.names))));
        }
        bindings
            .iter()
            .sorted()
            .map(|(name, value)| format!("{name} = {value}"))
            .join(", ")
    }

    /// What `return e` assigns: the procedure's one named result, if it has one.
    fn result_of(&self, tree: &Tree) -> Var {
        let named = tree.parameters.iter().filter(|it| it.passing == Passing::Returned);
        named
            .exactly_one()
            .map_or_else(|_| self.start.program.names.returned_by(tree.id), |it| it.variable)
    }

    fn counting(&self, at: At<hir::StatementId>) -> Result<Counting, String> {
        let tree = self.tree(at.procedure);
        let counting = if let hir::Statement::Loop(it) = tree[at.id] {
            tree[it].form.counting()
        } else {
            None
        };
        counting.ok_or_else(|| "it has an error".to_owned())
    }

    /// An amount that calls, reads or draws is evaluated only by the test.
    fn is_held(&self, procedure: ProcId, counting: Counting) -> bool {
        let varies = |it: Term| it.reads_or_draws() || matches!(it, Term::Call(_));
        !counting.is_downto
            && counting
                .step
                .is_some_and(|it| self.tree(procedure).terms.contains(it, &varies))
    }

    fn next_in_counter_test(&mut self, at: At<hir::StatementId>, done: &[Outcome]) -> Result<Next, String> {
        let counting @ Counting {
            counter,
            limit,
            step: amount,
            is_downto,
        } = self.counting(at)?;
        let is_held = self.is_held(at.procedure, counting);
        let mut operands = [counter, limit].into_iter().chain(amount.filter(|_| !is_downto));
        if let Some(operand) = operands.nth(done.len()) {
            return Ok(Next::Premise(expressions::OPERATOR, expression(at.procedure, operand)));
        }
        let amount = done.get(2).map(number).transpose()?.unwrap_or_default();
        let operator = if is_downto || amount.is_negative() {
            Operator::GreaterEqual
        } else {
            Operator::LessEqual
        };
        if is_held && self.held_amounts.insert((at, self.store.depth()), amount.clone()) != Some(amount) {
            self.store.hidden_changes += 1;
        }
        Ok(has_value(expressions::OPERATOR, apply(&done[0], operator, &done[1])?))
    }

    pub(crate) fn next_in_step(&mut self, at: At<hir::StatementId>, done: &[Outcome]) -> Result<Next, String> {
        let counting @ Counting {
            counter,
            step: amount,
            is_downto,
            ..
        } = self.counting(at)?;
        let is_held = self.is_held(at.procedure, counting);
        if let Some(operand) = [counter].into_iter().chain(amount.filter(|_| !is_held)).nth(done.len()) {
            return Ok(Next::Premise(basic::ASSIGN, expression(at.procedure, operand)));
        }
        let held = self.held_amounts.get(&(at, self.store.depth())).filter(|_| is_held);
        let amount = done
            .get(1)
            .map(number)
            .transpose()?
            .or(held.cloned())
            .unwrap_or(1.into());
        let new = number(&done[0])? + if is_downto { -amount.abs() } else { amount };
        self.assign(self.locate(self.tree(at.procedure), counter, &[])?, new.into())?;
        Ok(Next::Conclusion(basic::ASSIGN, Outcome::Normal))
    }
}
