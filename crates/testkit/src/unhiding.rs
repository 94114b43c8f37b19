//! Removes shadowing from a model by renaming (alpha conversion), so that the oracles need no scopes.
//!
//! ```text
//! x := 1; { var x := 2; print x }        becomes        x := 1; { x#1 := 2; print x#1 }
//! ```

use crate::model::{Call, Expr, Form, Loop, Model, Name, Start, Statement};

impl Model {
    /// The same program, in which no name is declared twice. The inner variables of `x` are `x#1`, `x#2` and so on.
    pub fn without_hiding(&self) -> Self {
        let mut plain = self.clone();
        for procedure in &mut plain.procedures {
            procedure.body = Renamer {
                in_force: Vec::new(),
                made: &mut procedure.locals,
            }
            .sequence(&procedure.body);
        }
        plain.body = Renamer {
            in_force: Vec::new(),
            made: &mut Vec::new(),
        }
        .sequence(&self.body);
        plain
    }
}

struct Renamer<'a> {
    /// Each hidden name and its new one, the innermost last.
    in_force: Vec<(Name, Name)>,
    made: &'a mut Vec<Name>,
}

impl Renamer<'_> {
    fn declare(&mut self, name: Name) -> Name {
        let new: Name = format!("{name}#{}", self.made.len() + 1).leak();
        self.made.push(new);
        self.in_force.push((name, new));
        new
    }

    fn sequence(&mut self, statements: &[Statement]) -> Vec<Statement> {
        let mut plain = Vec::new();
        for statement in statements {
            let (Statement::Scope(name, value, body) | Statement::Let(name, value, body)) = statement else {
                plain.push(self.statement(statement));
                continue;
            };
            let value = self.expression(value);
            plain.push(Statement::Assign(Expr::Variable(self.declare(name)), value));
            plain.extend(self.sequence(body));
            self.in_force.pop();
        }
        plain
    }

    fn statement(&mut self, statement: &Statement) -> Statement {
        match statement {
            Statement::Assign(target, value) => Statement::Assign(self.expression(target), self.expression(value)),
            Statement::Update(target, operator, value) => {
                Statement::Update(self.expression(target), operator, self.expression(value))
            }
            Statement::AssignAll(targets, values) => Statement::AssignAll(self.all(targets), self.all(values)),
            Statement::Unpack(names, call) => Statement::Unpack(self.names(names), self.call(call)),
            Statement::Read(name) => Statement::Read(self.name(name)),
            Statement::Print(value) => Statement::Print(self.expression(value)),
            Statement::Fail(value) => Statement::Fail(self.expression(value)),
            Statement::Assert(condition) => Statement::Assert(self.expression(condition)),
            Statement::Return(value) => Statement::Return(self.optional(value)),
            Statement::If(test, then, otherwise) => {
                Statement::If(self.expression(test), self.sequence(then), self.sequence(otherwise))
            }
            Statement::Loop(inner) => Statement::Loop(self.repetition(inner).into()),
            Statement::Labelled(label, inner) => Statement::Labelled(*label, self.statement(inner).into()),
            Statement::Call(call) => Statement::Call(self.call(call)),
            other => other.clone(),
        }
    }

    fn repetition(&mut self, old: &Loop) -> Loop {
        let (outer, outer_invariant) = (self.in_force.len(), self.optional(&old.invariant));
        let form = match &old.form {
            Form::While(test) => Form::While(self.expression(test)),
            Form::Fixed(count) => Form::Fixed(self.expression(count)),
            Form::RepeatUntil(test) => Form::RepeatUntil(self.expression(test)),
            Form::DoWhile(test) => Form::DoWhile(self.expression(test)),
            Form::Counted {
                start,
                bound,
                is_downto,
                stride,
            } => Form::Counted {
                start: self.start(start),
                bound: self.expression(bound),
                is_downto: *is_downto,
                stride: self.optional(stride),
            },
            Form::Clauses { start, test, steps } => Form::Clauses {
                start: start.as_ref().map(|start| self.start(start)),
                test: self.optional(test),
                steps: self.sequence(steps),
            },
        };
        let new = Loop {
            form,
            invariant: if old.has_invariant_first {
                outer_invariant
            } else {
                self.optional(&old.invariant)
            },
            has_invariant_first: old.has_invariant_first,
            body: self.sequence(&old.body),
        };
        self.in_force.truncate(outer);
        new
    }

    fn start(&mut self, start: &Start) -> Start {
        let value = self.expression(&start.value);
        if start.is_declaration {
            self.declare(start.counter);
        }
        Start {
            counter: self.name(start.counter),
            value,
            is_declaration: false,
        }
    }

    fn name(&self, name: Name) -> Name {
        self.in_force
            .iter()
            .rfind(|(hidden, _)| *hidden == name)
            .map_or(name, |&(_, new)| new)
    }

    fn names(&self, names: &[Name]) -> Vec<Name> {
        names.iter().map(|name| self.name(name)).collect()
    }

    fn call(&self, call: &Call) -> Call {
        Call {
            callee: call.callee,
            values: self.all(&call.values),
            results: self.names(&call.results),
        }
    }

    fn all(&self, expressions: &[Expr]) -> Vec<Expr> {
        expressions.iter().map(|it| self.expression(it)).collect()
    }

    fn optional(&self, expression: &Option<Expr>) -> Option<Expr> {
        expression.as_ref().map(|it| self.expression(it))
    }

    fn expression(&self, expression: &Expr) -> Expr {
        match expression {
            Expr::Variable(name) => Expr::Variable(self.name(name)),
            Expr::Binary(left, operator, right) => {
                Expr::Binary(self.expression(left).into(), operator, self.expression(right).into())
            }
            Expr::Unary(operator, operand) => Expr::Unary(operator, self.expression(operand).into()),
            Expr::Cell(index) => Expr::Cell(self.expression(index).into()),
            Expr::Between(low, high) => Expr::Between(self.expression(low).into(), self.expression(high).into()),
            Expr::Conditional(operands) => Expr::Conditional(operands.each_ref().map(|it| self.expression(it)).into()),
            Expr::Predefined(name, operands) => Expr::Predefined(name, self.all(operands)),
            Expr::Call(call) => Expr::Call(self.call(call)),
            Expr::Number(_) | Expr::Choice | Expr::Any => expression.clone(),
        }
    }
}
