//! The meaning of inner declarations, told without any scopes: each inner variable gets a name of its own.

use super::generator::{Expr, Model, Name, Statement};

impl Model {
    /// The same program, in which no name is declared twice. The inner variables of `x` are `x_1`, `x_2` and so on.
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
    fn sequence(&mut self, statements: &[Statement]) -> Vec<Statement> {
        let mut plain = Vec::new();
        for statement in statements {
            let Statement::Scope(name, value, body) = statement else {
                plain.push(self.statement(statement));
                continue;
            };
            let new: Name = format!("{name}_{}", self.made.len() + 1).leak();
            self.made.push(new);
            plain.push(Statement::Assign(Expr::Variable(new), self.expression(value)));
            self.in_force.push((name, new));
            plain.extend(self.sequence(body));
            self.in_force.pop();
        }
        plain
    }

    fn statement(&mut self, statement: &Statement) -> Statement {
        match statement {
            Statement::Assign(target, value) => Statement::Assign(self.expression(target), self.expression(value)),
            Statement::Read(name) => Statement::Read(self.name(name)),
            Statement::Print(value) => Statement::Print(self.expression(value)),
            Statement::If(test, then, otherwise) => {
                Statement::If(self.expression(test), self.sequence(then), self.sequence(otherwise))
            }
            Statement::While(test, body) => Statement::While(self.expression(test), self.sequence(body)),
            Statement::Labelled(label, inner) => Statement::Labelled(*label, self.statement(inner).into()),
            Statement::Call(callee, arguments) => Statement::Call(
                *callee,
                arguments.iter().map(|argument| self.expression(argument)).collect(),
            ),
            other => other.clone(),
        }
    }

    fn name(&self, name: Name) -> Name {
        self.in_force
            .iter()
            .rfind(|(hidden, _)| *hidden == name)
            .map_or(name, |&(_, new)| new)
    }

    fn expression(&self, expression: &Expr) -> Expr {
        match expression {
            Expr::Variable(name) => Expr::Variable(self.name(name)),
            Expr::Binary(left, operator, right) => {
                Expr::Binary(self.expression(left).into(), operator, self.expression(right).into())
            }
            Expr::Unary(operator, operand) => Expr::Unary(operator, self.expression(operand).into()),
            Expr::Cell(index) => Expr::Cell(self.expression(index).into()),
            Expr::Number(_) | Expr::Choice => expression.clone(),
        }
    }
}
