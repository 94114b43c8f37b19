//! The symbolic value of an expression, and assignments. An operator that can fail forks the path.

use logic::{Formula, FormulaId, Operation, Relation, Sort, simplify};
use semantics::interpreter::cell_named;
use semantics::ir::{Body, Expr, ExprId, Operator, Place, Var, arithmetic};
use verifier::{as_condition, as_number, binary, conditional};

use super::explorer::{Explorer, Over};
use super::results::Status;
use super::state::{Source, State, Symbolic, Taken};

impl Explorer<'_> {
    fn symbol(&mut self, source: Source, name: &str, sort: Sort) -> FormulaId {
        let known = self
            .inputs
            .iter()
            .find(|&&(symbol, own)| own == source && self.formulas[symbol].name == name);
        let symbol = known.map(|&(symbol, _)| symbol).unwrap_or_else(|| {
            let new = self.formulas.new_symbol(name, sort);
            self.inputs.push((new, source));
            new
        });
        self.formulas.symbol(symbol)
    }

    /// The next number of the input. `name` is that of the variable that takes it.
    pub fn read(&mut self, state: &mut State, name: &str) -> FormulaId {
        let position = state.input.len();
        if position == self.given_input.len() {
            self.given_input.extend((self.question.input)());
        }
        let value = match self.given_input.get(position) {
            Some(given) => self.formulas.number(given.clone()),
            None => self.symbol(Source::Input(position), name, Sort::Integer),
        };
        state.input.push(Taken {
            value,
            guard: self.formulas.all(&self.guards),
        });
        value
    }

    /// Any number, or any between the bounds.
    fn choose(&mut self, state: &mut State, bounds: Option<[FormulaId; 2]>) -> FormulaId {
        let value = self.symbol(Source::Choice(state.choices.len()), "choice", Sort::Integer);
        let guard = self.formulas.all(&self.guards);
        state.choices.push(Taken { value, guard });
        if let Some([low, high]) = bounds {
            let halves = [(low, value), (value, high)]
                .map(|(left, right)| self.formulas.compare(left, Relation::LessEqual, right));
            let between = self.formulas.all(&halves);
            let condition = self.formulas.implies(guard, between);
            self.restrict(state, condition);
        }
        value
    }

    /// What a variable holds before it is assigned: the given number or a symbol for a global, and 0 for a local.
    fn first_value(&mut self, variable: Var) -> Symbolic {
        let name = self.annotated.names.of(variable);
        let given = self.question.variables.iter().rfind(|(own, _)| *own == name);
        Symbolic::Term(match given {
            _ if self.annotated.resolve(semantics::ir::ProcId::TOP_LEVEL, &name) != Some(variable) => {
                self.formulas.number(0)
            }
            Some((_, number)) => self.formulas.number(number.clone()),
            None => self.symbol(Source::Variable(variable), &name, Sort::Integer),
        })
    }

    fn variable(&mut self, state: &State, depth: usize, variable: Var) -> Symbolic {
        state.frames[depth]
            .values
            .get(&variable)
            .copied()
            .unwrap_or_else(|| self.first_value(variable))
    }

    fn array(&mut self, state: &State, array: Var) -> FormulaId {
        if let Some(&Symbolic::Term(known)) = state.frames[state.depth_of(array)].values.get(&array) {
            return known;
        }
        let mut cells = self.symbol(
            Source::Variable(array),
            &self.annotated.names.written(array),
            Sort::Array,
        );
        for (name, value) in self.question.variables {
            if let Some((_, index)) = cell_named(self.question.program, name).filter(|(own, _)| own.variable == array) {
                let [index, value] = [index, value.clone()].map(|it| self.formulas.number(it));
                cells = self.formulas.add(Formula::Store(cells, index, value));
            }
        }
        cells
    }

    /// A read sees the latest write to its index. A local array starts as zeros.
    fn cell(&mut self, state: &mut State, array: Var, index: FormulaId) -> FormulaId {
        let (mut cells, mut writes) = (self.array(state, array), Vec::new());
        while let Formula::Store(before, changed, value) = self.formulas[cells] {
            writes.push((changed, value));
            cells = before;
        }
        let mut value = self.formulas.number(0);
        if array.is_global() {
            state.cells.push((array, index));
            value = self.formulas.add(Formula::Select(cells, index));
        }
        for (changed, written) in writes.into_iter().rev() {
            let is_same = self.formulas.compare(index, Relation::Equal, changed);
            value = match (&self.formulas[index], &self.formulas[changed]) {
                _ if index == changed => written,
                (Formula::Number(_), Formula::Number(_)) => value,
                _ => self.formulas.add(Formula::Conditional(is_same, written, value)),
            };
        }
        value
    }

    /// The depth of the frame, and the variable.
    fn follow(&mut self, state: &mut State, body: &Body, pointer: ExprId) -> Result<Option<(usize, Var)>, Over> {
        if let Symbolic::Pointer { variable, call } = self.value(state, body, pointer)?
            && let Some(depth) = state.frames.iter().position(|it| it.call == call)
        {
            return Ok(Some((depth, variable)));
        }
        self.fail(state, "it follows a pointer that leads nowhere")?;
        Ok(None)
    }

    /// It goes on only where the present operand is not evaluated, so any value will do.
    fn fail(&mut self, state: &mut State, failure: &'static str) -> Result<FormulaId, Over> {
        let never = self.formulas.truth(false);
        self.require(state, never, failure)?;
        Ok(self.formulas.number(0))
    }

    /// Without a value, it takes the input.
    pub fn assign(&mut self, state: &mut State, body: &Body, place: Place, value: Option<ExprId>) -> Result<(), Over> {
        let (target, index) = match place {
            Place::Variable(variable) => ((state.depth_of(variable), variable), None),
            Place::Pointee(pointer) => (self.follow(state, body, pointer)?.ok_or(Over)?, None),
            Place::Cell(array, index) => {
                let array = body[array].variable;
                ((state.depth_of(array), array), Some(self.number(state, body, index)?))
            }
        };
        let (depth, variable) = target;
        let name = if index.is_some() || body.is_temporary(variable) {
            "input".into()
        } else {
            self.annotated.names.written(variable)
        };
        let mut value = match value.filter(|&it| body[it] != Expr::Read) {
            Some(value) => self.stored_value(state, body, value)?,
            None => Symbolic::Term(self.read(state, &name)),
        };
        if let Some(index) = index {
            let Symbolic::Term(number) = value else {
                return self.fail(state, "an array cannot hold a pointer").map(drop);
            };
            let cells = self.array(state, variable);
            value = Symbolic::Term(self.formulas.add(Formula::Store(cells, index, number)));
        }
        state.frames[depth].values.insert(variable, value);
        Ok(())
    }

    pub fn stored_value(&mut self, state: &mut State, body: &Body, expr: ExprId) -> Result<Symbolic, Over> {
        Ok(match self.value(state, body, expr)? {
            Symbolic::Term(term) => Symbolic::Term(self.tidy_number(state, term)?),
            pointer => pointer,
        })
    }

    fn tidy_number(&mut self, state: &mut State, term: FormulaId) -> Result<FormulaId, Over> {
        let number = as_number(&mut self.formulas, term);
        let number = simplify(&mut self.formulas, number);
        if self.formulas.size(number) > base::limits::SYMBOLIC_OPERATORS {
            return Err(self.list(state, Status::Cut("a value is too large to write")));
        }
        Ok(number)
    }

    fn number(&mut self, state: &mut State, body: &Body, expr: ExprId) -> Result<FormulaId, Over> {
        match self.value(state, body, expr)? {
            Symbolic::Term(term) => self.tidy_number(state, term),
            Symbolic::Pointer { .. } => self.fail(state, "a pointer is used as a number"),
        }
    }

    pub fn condition(&mut self, state: &mut State, body: &Body, expr: ExprId) -> Result<FormulaId, Over> {
        Ok(match self.value(state, body, expr)? {
            Symbolic::Term(term) => as_condition(&mut self.formulas, term),
            Symbolic::Pointer { .. } => self.formulas.truth(true),
        })
    }

    /// Evaluates an operand that a run evaluates only if the test has this outcome.
    fn guarded<T>(&mut self, test: FormulaId, outcome: bool, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let guard = if outcome { test } else { self.formulas.not(test) };
        self.guards.push(guard);
        let value = evaluate(self);
        self.guards.pop();
        value
    }

    pub fn value(&mut self, state: &mut State, body: &Body, expr: ExprId) -> Result<Symbolic, Over> {
        let formula = match body[expr] {
            Expr::Variable(variable) => return Ok(self.variable(state, state.depth_of(variable), variable)),
            Expr::Old(variable) => {
                return Ok(state
                    .top()
                    .at_entry
                    .get(&variable)
                    .copied()
                    .unwrap_or_else(|| self.first_value(variable)));
            }
            Expr::Address(variable) => {
                return Ok(Symbolic::Pointer {
                    variable,
                    call: state.frames[state.depth_of(variable)].call,
                });
            }
            Expr::Load(pointer) => match self.follow(state, body, pointer)? {
                Some((depth, variable)) => return Ok(self.variable(state, depth, variable)),
                None => Formula::Number(0.into()),
            },
            Expr::Number(number) => Formula::Number(body[number].clone()),
            Expr::Boolean(truth) => Formula::Truth(truth),
            Expr::Negation(operand) => Formula::Negation(self.number(state, body, operand)?),
            Expr::Absolute(operand) => Formula::Absolute(self.number(state, body, operand)?),
            Expr::Not(operand) => Formula::Not(self.condition(state, body, operand)?),
            Expr::Minimum(left, right) | Expr::Maximum(left, right) => {
                let operation = if matches!(body[expr], Expr::Minimum(..)) {
                    Operation::Minimum
                } else {
                    Operation::Maximum
                };
                Formula::Arithmetic(
                    self.number(state, body, left)?,
                    operation,
                    self.number(state, body, right)?,
                )
            }
            _ => return self.compound(state, body, expr).map(Symbolic::Term),
        };
        Ok(Symbolic::Term(self.formulas.add(formula)))
    }

    fn compound(&mut self, state: &mut State, body: &Body, expr: ExprId) -> Result<FormulaId, Over> {
        Ok(match body[expr] {
            Expr::Binary(left, operator, right) => self.binary(state, body, left, operator, right)?,
            Expr::Cell(array, index) => {
                let index = self.number(state, body, index)?;
                self.cell(state, body[array].variable, index)
            }
            Expr::Read => self.read(state, "input"),
            Expr::Any | Expr::Choice => self.choose(state, None),
            Expr::Between(low, high) => {
                let bounds = [self.number(state, body, low)?, self.number(state, body, high)?];
                let is_range = self.formulas.compare(bounds[0], Relation::LessEqual, bounds[1]);
                self.require(state, is_range, "a range is empty")?;
                self.choose(state, Some(bounds))
            }
            Expr::Conditional(test, then) => {
                let test = self.condition(state, body, test)?;
                let first = self.guarded(test, true, |it| it.value(state, body, then))?;
                match (
                    first,
                    self.guarded(test, false, |it| it.value(state, body, expr.last_operand()))?,
                ) {
                    (Symbolic::Term(first), Symbolic::Term(second)) => {
                        conditional(&mut self.formulas, test, first, second)
                    }
                    _ => return Err(self.list(state, Status::Unknown)),
                }
            }
            _ => return Err(self.list(state, Status::Unknown)),
        })
    }

    fn binary(
        &mut self,
        state: &mut State,
        body: &Body,
        left: ExprId,
        operator: Operator,
        right: ExprId,
    ) -> Result<FormulaId, Over> {
        let (left, right) = match (operator, arithmetic::goes_on_if(operator)) {
            (_, Some(outcome)) => {
                let left = self.condition(state, body, left)?;
                (
                    left,
                    self.guarded(left, outcome, |it| it.condition(state, body, right))?,
                )
            }
            (Operator::Equivalent, _) => (self.condition(state, body, left)?, self.condition(state, body, right)?),
            (Operator::Equal | Operator::NotEqual, _) => match (
                self.stored_value(state, body, left)?,
                self.stored_value(state, body, right)?,
            ) {
                (Symbolic::Term(left), Symbolic::Term(right)) => (left, right),
                (left, right) => return Ok(self.formulas.truth((left == right) == (operator == Operator::Equal))),
            },
            _ => (self.number(state, body, left)?, self.number(state, body, right)?),
        };
        let zero = self.formulas.number(0);
        if operator.divides() {
            let is_defined = self.formulas.compare(right, Relation::NotEqual, zero);
            self.require(state, is_defined, "it divides by zero")?;
        } else if operator == Operator::Power {
            let is_defined = self.formulas.compare(right, Relation::GreaterEqual, zero);
            self.require(state, is_defined, "an exponent is negative")?;
        }
        Ok(binary(&mut self.formulas, left, operator, right))
    }
}
