//! Runs the statements of a model.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;

use super::values::ModelValue;
use super::{EarlyEnd, ModelRun};
use crate::model::{Expr, Form, Loop, Statement};

/// How a statement ends.
#[derive(PartialEq)]
enum Exit {
    Onwards,
    Break,
    Continue,
    Return,
    Goto(usize),
}

impl ModelRun<'_> {
    pub(super) fn whole_body(&mut self, body: &[Statement]) -> Result<(), EarlyEnd> {
        while let Exit::Goto(label) = self.sequence(body)? {
            self.goto_target = Some(label);
        }
        Ok(())
    }

    pub(super) fn specification(&mut self, condition: Option<&Expr>) -> Result<(), EarlyEnd> {
        match condition {
            Some(condition) if !self.holds_as_specification(condition)? => Err(EarlyEnd::Failure),
            _ => Ok(()),
        }
    }

    pub(super) fn holds_as_specification(&mut self, condition: &Expr) -> Result<bool, EarlyEnd> {
        let outer = std::mem::replace(&mut self.is_in_specification, true);
        let outcome = self.holds(condition);
        self.is_in_specification = outer;
        outcome
    }

    fn sequence(&mut self, statements: &[Statement]) -> Result<Exit, EarlyEnd> {
        for statement in statements {
            let exit = self.statement(statement)?;
            if exit != Exit::Onwards {
                return Ok(exit);
            }
        }
        Ok(Exit::Onwards)
    }

    fn statement(&mut self, statement: &Statement) -> Result<Exit, EarlyEnd> {
        match statement {
            Statement::Labelled(label, inner) => {
                self.goto_target.take_if(|goto_target| goto_target == label);
                self.statement(inner)
            }
            Statement::Loop(inner) => self.repetition(inner),
            Statement::If(_, then, otherwise) if self.goto_target.is_some() => {
                let exit = self.sequence(then)?;
                if self.goto_target.is_some() {
                    self.sequence(otherwise)
                } else {
                    Ok(exit)
                }
            }
            _ if self.goto_target.is_some() => Ok(Exit::Onwards),
            Statement::If(test, then, otherwise) => {
                let holds = self.holds(test)?;
                self.sequence(if holds { then } else { otherwise })
            }
            _ => self.simple(statement),
        }
    }

    fn simple(&mut self, statement: &Statement) -> Result<Exit, EarlyEnd> {
        self.step()?;
        match statement {
            Statement::Assign(target, value) => {
                let (operand, value) = (self.operand_of(target)?, self.evaluate(value)?);
                self.store(target, operand, value)?;
            }
            Statement::AssignAll(targets, values) => {
                let operands: Vec<_> = targets.iter().map(|it| self.operand_of(it)).try_collect()?;
                let values: Vec<_> = values.iter().map(|it| self.evaluate(it)).try_collect()?;
                for (target, operand, value) in itertools::izip!(targets, operands, values) {
                    self.store(target, operand, value)?;
                }
            }
            Statement::Update(target, operator, change) => {
                let operand = self.operand_of(target)?;
                let old = self.load(target, operand.clone())?;
                let new = old.apply(operator, self.evaluate(change)?)?;
                self.store(target, operand, new)?;
            }
            Statement::Unpack(names, call) => {
                let frame = self.call(call)?;
                self.copy_out(frame, &self.model.procedures[call.callee].returned, names);
            }
            Statement::Call(call) => _ = self.call(call)?,
            Statement::Read(name) => {
                let value = self.input();
                self.assign(name, Some(value));
            }
            Statement::Print(value) => {
                let line = self.evaluate(value)?.to_string();
                self.script.output.push(line);
            }
            Statement::PrintState => self.print_state(),
            Statement::Assert(condition) if !self.holds(condition)? => return Err(EarlyEnd::Failure),
            Statement::Halt => return Err(EarlyEnd::Halt),
            Statement::Fail(value) => return self.evaluate(value).and(Err(EarlyEnd::Failure)),
            Statement::Goto(label) => return Ok(Exit::Goto(*label)),
            Statement::Break => return Ok(Exit::Break),
            Statement::Continue => return Ok(Exit::Continue),
            Statement::Return(value) => {
                if let Some(value) = value {
                    let value = self.evaluate(value)?;
                    let frame = &mut self.frames[self.current];
                    frame.values.insert(frame.returned, value);
                }
                return Ok(Exit::Return);
            }
            Statement::Skip | Statement::Assert(_) | Statement::InBraces(_) => {}
            _ => unreachable!("{statement:?} is more than one block"),
        }
        Ok(Exit::Onwards)
    }

    fn print_state(&mut self) {
        let mut visible = self.frames[0].values.clone();
        let frame = &self.frames[self.current];
        visible.retain(|name, _| !frame.locals.contains(name));
        visible.extend(frame.values.clone());
        visible.remove("return");
        let mut bindings = visible.iter().map(|(name, value)| format!("{name} = {value}"));
        self.script.output.push(bindings.join(", "));
    }

    fn repetition(&mut self, whole: &Loop) -> Result<Exit, EarlyEnd> {
        // A jump into the body skips the header.
        if self.goto_target.is_none() {
            if let Some(start) = whole.form.start() {
                let value = self.evaluate(&start.value)?;
                self.assign(start.counter, Some(value));
            }
            if let Form::Fixed(count) = &whole.form {
                *self.rounds(whole) = self.evaluate(count)?.number()?;
            }
            if !whole.form.has_test_last() && !self.goes_on(whole)? {
                return Ok(Exit::Onwards);
            }
        }
        loop {
            if whole.has_invariant_at_start_of_round() && self.goto_target.is_none() {
                self.specification(whole.invariant.as_ref())?;
            }
            match self.sequence(&whole.body)? {
                _ if self.goto_target.is_some() => return Ok(Exit::Onwards),
                Exit::Break => return Ok(Exit::Onwards),
                Exit::Onwards | Exit::Continue => {}
                jump => return Ok(jump),
            }
            self.take_step(whole)?;
            if !self.goes_on(whole)? {
                return Ok(Exit::Onwards);
            }
        }
    }

    fn take_step(&mut self, whole: &Loop) -> Result<(), EarlyEnd> {
        let (Form::Counted { start, is_downto, .. }, Some(stride)) = (&whole.form, whole.form.computed_stride()) else {
            return self.sequence(&whole.form.steps()).map(|_| ());
        };
        let counter = self.evaluate(&Expr::Variable(start.counter))?;
        let amount = if *is_downto {
            -self.evaluate(stride)?.number()?.abs()
        } else if stride.has_effect() {
            self.rounds(whole).clone()
        } else {
            self.evaluate(stride)?.number()?
        };
        let next = counter.apply("+", ModelValue::Number(amount))?;
        self.assign(start.counter, Some(next));
        Ok(())
    }

    fn goes_on(&mut self, whole: &Loop) -> Result<bool, EarlyEnd> {
        self.step()?;
        self.specification(
            whole
                .invariant
                .as_ref()
                .filter(|_| !whole.has_invariant_at_start_of_round()),
        )?;
        if let Form::Counted {
            start,
            bound,
            is_downto: false,
            ..
        } = &whole.form
            && let Some(stride) = whole.form.computed_stride()
        {
            let (counter, bound) = (self.evaluate(&Expr::Variable(start.counter))?, self.evaluate(bound)?);
            let amount = self.evaluate(stride)?.number()?;
            let operator = if amount.is_negative() { ">=" } else { "<=" };
            *self.rounds(whole) = amount;
            return Ok(counter.apply(operator, bound)?.is_true());
        }
        if let Some(test) = whole.form.test() {
            return self.holds(&test);
        }
        let rounds = self.rounds(whole);
        *rounds -= 1;
        Ok(*rounds >= BigInt::ZERO)
    }

    /// The rounds that a loop has left, or the step that its test has found.
    fn rounds(&mut self, whole: &Loop) -> &mut BigInt {
        let rounds = &mut self.frames[self.current].rounds;
        rounds.entry(std::ptr::from_ref(whole).addr()).or_default()
    }

    fn holds(&mut self, test: &Expr) -> Result<bool, EarlyEnd> {
        self.evaluate(test).map(|value: ModelValue| value.is_true())
    }
}
