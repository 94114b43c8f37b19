//! Evaluates a formula in the state of a run, and changes nothing that the run could see.
//!
//! A part may have no value. The connectives then follow Kleene's three-valued logic:
//!
//! ```text
//! x / 0 > 1 and false      is false           x / 0 > 1 and true      has no value
//! ```
//!
//! A function is run only if its text shows that it has no effect. All work is counted, so evaluation always ends.

use base::limits;
use rustc_hash::FxHashMap;

use super::lone_term::{integer, operate};
use super::{Cause, Location, Machine, Stored, Undefined, Value};
use crate::hir::{self, Term, TermId};
use crate::ir::{
    Action, Body, ByScope, Expr, NodeId, Operator, Passing, Place, ProcId, Program, Site, Specifications, Var,
};

/// A formula can call a function that has a formula in it. Each such level takes room on Rust's own stack.
const MOST_LEVELS: u32 = 3;

/// What a machine keeps about formulas.
pub(super) struct Formulas {
    /// The values that were given to names which the code does not have.
    pub given: FxHashMap<Var, Value>,
    /// How many formulas are being evaluated, one inside the other.
    levels: u32,
    /// The work at which the run, and the outermost formula, give up.
    most_work: u64,
    current_most_work: u64,
    has_effect: FxHashMap<ProcId, bool>,
}

impl Formulas {
    pub fn new(max_steps: u64) -> Self {
        let steps = max_steps.clamp(1_000, limits::RUN_STEPS);
        Self {
            given: FxHashMap::default(),
            levels: 0,
            most_work: steps * limits::RUN_FORMULA_WORK_PER_STEP,
            current_most_work: 0,
            has_effect: FxHashMap::default(),
        }
    }
}

impl Machine<'_> {
    /// The term is one of the current procedure.
    pub(super) fn value_of_formula(&mut self, term: TermId) -> Result<Value, Undefined> {
        let specifications = self.store.top().body.specifications.as_deref();
        let Some(specifications) = specifications.filter(|_| self.formulas.levels < MOST_LEVELS) else {
            return Err(Undefined::TooLarge);
        };
        if !self.is_in_formula() {
            let most_work = self.store.formula_work + limits::RUN_WORK_PER_FORMULA;
            self.formulas.current_most_work = most_work.min(self.formulas.most_work);
        }
        self.formulas.levels += 1;
        let mut evaluation = Evaluation {
            machine: self,
            specifications,
            bound: Vec::new(),
        };
        let value = evaluation.value(term);
        self.formulas.levels -= 1;
        value
    }

    #[inline]
    pub(super) fn is_in_formula(&self) -> bool {
        self.formulas.levels > 0
    }

    pub(super) fn is_logical(&self, variable: Var) -> bool {
        self.program.specified.logical.contains(variable)
    }

    pub(super) fn has_no_work_left(&self) -> bool {
        self.store.formula_work >= self.formulas.most_work
    }

    /// What the formulas have cost, as if it were steps.
    pub fn steps_for_formulas(&self) -> u64 {
        self.store.formula_work / limits::RUN_FORMULA_WORK_PER_STEP
    }

    /// Like `value`, but also for a name that the code does not have.
    pub fn value_if_any(&self, variable: Var) -> Option<&Value> {
        let body = self.store.top().body;
        if self.program.has_variable(body.id, variable) || body.is_temporary(variable) {
            self.value(variable)
        } else {
            self.formulas.given.get(&variable)
        }
    }

    /// A formula reads what has no value as the code would, but without a warning.
    pub(super) fn or_zero(&mut self, name: Var, value: Option<Value>) -> Result<Value, Undefined> {
        if value.is_none() && self.is_logical(name) {
            return Err(Undefined::AnyValue);
        }
        self.unchecked.is_inconclusive |= value.is_none();
        Ok(value.unwrap_or(Value::ZERO))
    }

    /// That of the frame which owns the array.
    pub(super) fn depth_of(&self, array: Var) -> usize {
        if array.is_global() { 0 } else { self.store.depth() }
    }
}

pub(super) struct Evaluation<'m, 'a> {
    machine: &'m mut Machine<'a>,
    pub specifications: &'a Specifications,
    /// The variables of the quantifiers around the current term, the innermost last. One has no value while its range
    /// is sought.
    pub bound: Vec<(Var, Option<Value>)>,
}

impl<'a> Evaluation<'_, 'a> {
    pub fn spend(&mut self, work: u64) -> Result<(), Undefined> {
        self.machine.ticker.tick();
        if self.machine.store.formula_work >= self.machine.formulas.current_most_work {
            return Err(Undefined::TooLarge);
        }
        self.machine.store.formula_work += work;
        Ok(())
    }

    pub fn value(&mut self, term: TermId) -> Result<Value, Undefined> {
        self.spend(1)?;
        let (terms, is_old) = (&self.specifications.terms, self.specifications.old_terms.contains(term));
        let value = match terms[term] {
            Term::Variable(variable) => self.variable(variable, is_old)?,
            Term::Cell(array, index) => self.cell(array, index, is_old)?,
            Term::Result => self.result(),
            Term::Old(inner) => self.value(inner)?,
            Term::Address(variable) if self.machine.program.has_variable(self.body().id, variable) => {
                Value::Pointer(self.machine.address(variable))
            }
            Term::Address(_) => return Err(Undefined::AnyValue),
            Term::Load(_) if is_old => return Err(Undefined::Other("a run keeps no old values behind pointers")),
            Term::Load(pointer) => self.load(pointer)?,
            Term::Call(call) => self.call(&terms[call], is_old)?,
            Term::Quantified(quantifier, variable, body) => self.quantified(quantifier, variable, body)?.into(),
            Term::Binary(left, operator @ (Operator::And | Operator::Or | Operator::Implies), right) => {
                self.connective(left, operator, right)?.into()
            }
            _ => operate(terms, term, self.machine.most_bits, |operand| self.value(operand))?,
        };
        if let Value::Large(number) = &value {
            self.spend((number.bits() / 64).pow(2) / 64)?;
        }
        Ok(value)
    }

    fn body(&self) -> &'a Body {
        self.machine.store.top().body
    }

    fn connective(&mut self, left: TermId, operator: Operator, right: TermId) -> Result<bool, Undefined> {
        // `and` is false as soon as one side is. `or` is true as soon as one is, and `a => b` is `not a or b`.
        let decisive = operator != Operator::And;
        let left = self
            .value(left)
            .map(|it| it.is_true() != (operator == Operator::Implies));
        if left == Ok(decisive) {
            return left;
        }
        let right = self.value(right).map(|it| it.is_true());
        if right == Ok(decisive) { right } else { left.and(right) }
    }

    fn variable(&mut self, variable: Var, is_old: bool) -> Result<Value, Undefined> {
        if let Some((_, value)) = self.bound.iter().rfind(|(bound, _)| *bound == variable) {
            return value.clone().ok_or(Undefined::AnyValue);
        }
        if is_old {
            return self.machine.old_value(variable);
        }
        let value = self.machine.value_if_any(variable).cloned();
        self.machine.or_zero(variable, value)
    }

    fn cell(&mut self, array: Var, index: TermId, is_old: bool) -> Result<Value, Undefined> {
        let index = integer(&self.value(index)?)?;
        if is_old {
            return self.machine.old_cell(array, index);
        }
        let location = Location::Cell {
            depth: self.machine.depth_of(array),
            array: self.specifications.arrays.get(&array).ok_or(Undefined::AnyValue)?,
            index,
        };
        let value = self.machine.stored_at(&location).map(|it| it.value.clone());
        let value = value.or_else(|| (!self.machine.is_logical(array)).then(|| self.machine.filled(&location))?);
        self.machine.or_zero(array, value)
    }

    fn load(&mut self, pointer: TermId) -> Result<Value, Undefined> {
        match self.value(pointer)? {
            Value::Pointer(address) if self.machine.is_alive(address) => {
                Ok(self.machine.read(&Location::Variable(address)))
            }
            _ => Err(Undefined::Other("it follows a pointer that leads nowhere")),
        }
    }

    /// What the current procedure returns. That is 0 if it has given no value.
    fn result(&mut self) -> Value {
        let body = self.body();
        match body.parameters(Passing::Returned).only().or(body.returned) {
            Some(result) => self.machine.read(&self.machine.store.locate(result)),
            None => Value::ZERO,
        }
    }

    fn call(&mut self, call: &hir::Call, is_old: bool) -> Result<Value, Undefined> {
        let program = self.machine.program;
        let known = self.machine.formulas.has_effect.entry(call.callee);
        if *known.or_insert_with(|| has_effect(program, call.callee)) {
            return Err(Undefined::Other("it calls a procedure that has an effect"));
        }
        if is_old && depends_on_state(program, call.callee) {
            return Err(Undefined::Other("a run keeps no old values for a function"));
        }
        let mut arguments = Vec::new();
        for argument in call
            .arguments
            .iter()
            .filter(|it| it.parameter.passing == Passing::Value)
        {
            arguments.push((argument.parameter.variable, self.value(argument.value)?));
        }
        let machine = &mut *self.machine;
        let (depth, origin, work) = (machine.store.depth(), machine.point(), machine.work);
        let records_changes = std::mem::take(&mut machine.records_changes);
        machine.store.push(&program[call.callee].body, NodeId::ENTRY);
        for (parameter, value) in arguments {
            machine.store.set_variable(parameter, Some(Stored { value, origin }));
        }
        let value = self.run_to_exit(depth + 1).map(|()| self.result());
        while self.machine.store.depth() > depth {
            self.machine.store.pop();
        }
        (self.machine.work, self.machine.records_changes) = (work, records_changes);
        value
    }

    fn run_to_exit(&mut self, depth: usize) -> Result<(), Undefined> {
        while self.machine.store.depth() > depth || self.machine.node().action != Action::Exit {
            let work = self.machine.work;
            self.machine.run_node().map_err(|failure| match failure.cause {
                Cause::Limit => Undefined::TooLarge,
                _ => Undefined::Other("a function in it fails"),
            })?;
            self.spend(2 + (self.machine.work - work) / 64)?;
        }
        Ok(())
    }
}

/// Whether a call may do more than give a value, or fail.
fn has_effect(program: &Program, callee: ProcId) -> bool {
    let has_own_effect = |site: Site| {
        let acts = match *site.action() {
            Action::Assign(Place::Cell(array, _), _) => !site.body()[array].is_local,
            Action::Assign(Place::Pointee(_), _) | Action::Input(_) => true,
            Action::Output(_) | Action::PrintState | Action::Halt => true,
            _ => false,
        };
        let varies = |it| {
            matches!(
                site.body()[it],
                Expr::Read | Expr::Choice | Expr::Any | Expr::Between(..)
            )
        };
        acts || site.node.exprs().any(varies)
    };
    let mut reached = program.calls.reachable_from(callee).into_iter();
    !program.footprint(callee).assigns.is_empty() || reached.any(|it| program[it].sites().any(has_own_effect))
}

/// Whether the value of a call may depend on more than its arguments.
fn depends_on_state(program: &Program, callee: ProcId) -> bool {
    program.calls.reachable_from(callee).into_iter().any(|id| {
        let body = &program[id].body;
        let has_globals = !body.variables.globals().is_empty() || body.arrays.iter().any(|it| !it.is_local);
        let has_formula = body.exprs.iter().any(|it| matches!(it, Expr::Formula { .. }));
        has_globals || has_formula || body.follows_pointers
    })
}
