//! Random programs, as a model that owes nothing to the parser or the IR.

use fastrand::Rng;

#[derive(Clone, Copy)]
pub(crate) struct Features {
    pub jumps: bool,
    pub procedures: bool,
    pub recursion: bool,
    pub pointers: bool,
    /// Groups that declare a name again.
    pub scopes: bool,
}

impl Features {
    pub const STRUCTURED: Self = Self {
        jumps: false,
        procedures: false,
        recursion: false,
        pointers: false,
        scopes: false,
    };
    pub const ALL: Self = Self {
        jumps: true,
        procedures: true,
        recursion: true,
        pointers: true,
        scopes: true,
    };

    /// Some of these features.
    pub fn some(self, rng: &mut Rng) -> Self {
        let mut keep = |has: bool| has && rng.u8(..4) > 0;
        Self {
            jumps: keep(self.jumps),
            procedures: keep(self.procedures),
            recursion: keep(self.recursion),
            pointers: keep(self.pointers),
            scopes: keep(self.scopes) && rng.bool(),
        }
    }
}

pub(crate) type Name = &'static str;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Variable(Name),
    Number(u32),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    /// `-`, `!`, `*` or `&`.
    Unary(&'static str, Box<Expr>),
    Cell(Box<Expr>),
    Choice,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Assign(Expr, Expr),
    Skip,
    Read(Name),
    Print(Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While(Expr, Vec<Statement>),
    Labelled(usize, Box<Statement>),
    Goto(usize),
    Break,
    Continue,
    Return,
    Call(usize, Vec<Expr>),
    /// A group that starts by declaring the name with a value. It always follows an assignment to the outer variable.
    Scope(Name, Expr, Vec<Statement>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Routine {
    pub values: Vec<Name>,
    pub results: Vec<Name>,
    pub locals: Vec<Name>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub procedures: Vec<Routine>,
    pub body: Vec<Statement>,
}

impl Model {
    pub fn random(rng: &mut Rng, features: Features) -> Self {
        let features = features.some(rng);
        let some = |rng: &mut Rng, names: &[Name]| names.iter().copied().filter(|_| rng.bool()).collect();
        // Some locals hide a global, and `q` is a pointer.
        let signature = |rng: &mut Rng| Routine {
            values: some(
                rng,
                if features.pointers {
                    &["n", "a", "q"]
                } else {
                    &["n", "a"]
                },
            ),
            results: some(rng, &["r"]),
            locals: some(rng, &["t", "c"]),
            body: Vec::new(),
        };
        let count = if features.procedures { rng.usize(1..4) } else { 0 };
        let signatures: Vec<Routine> = (0..count).map(|_| signature(rng)).collect();
        let prints = rng.u8(..4) > 0;
        let mut body = |index: usize, size: usize| {
            let own = signatures.get(index).cloned().unwrap_or_default();
            let names = [&["a", "b", "c"][..], &own.values, &own.results, &own.locals].concat();
            let mut generator = Generator {
                features,
                prints,
                callees: &signatures[..if features.recursion { count } else { index }],
                names: names.into_iter().filter(|&name| name != "q").collect(),
                labels: (0..if features.jumps { rng.usize(..3) } else { 0 }).collect(),
                placed: 0,
                seen: Vec::new(),
                rng,
            };
            generator.routine(index, &own, size)
        };
        let procedures = (0..count)
            .map(|index| Routine {
                body: body(index, 4),
                ..signatures[index].clone()
            })
            .collect();
        Self {
            procedures,
            body: body(count, 8),
        }
    }

    /// A program with long bodies inside one another.
    pub fn long(rng: &mut Rng) -> Self {
        let mut model = Self::random(rng, Features::ALL);
        let features = Features {
            pointers: true,
            ..Features::STRUCTURED
        };
        let filler = |rng: &mut Rng| Vec::from_iter((0..rng.usize(..8)).flat_map(|_| Self::random(rng, features).body));
        for body in model
            .procedures
            .iter_mut()
            .map(|routine| &mut routine.body)
            .chain([&mut model.body])
        {
            for _ in 0..rng.usize(..3) {
                let (test, inner) = (Expr::Variable("a"), [filler(rng), std::mem::take(body)].concat());
                let outer = if rng.bool() {
                    Statement::While(test, inner)
                } else {
                    Statement::If(test, inner, filler(rng))
                };
                *body = [filler(rng), vec![outer], filler(rng)].concat();
            }
        }
        model
    }
}

struct Generator<'a> {
    rng: &'a mut Rng,
    features: Features,
    prints: bool,
    callees: &'a [Routine],
    names: Vec<Name>,
    labels: Vec<usize>,
    placed: usize,
    /// Earlier expressions, which come again so that some are available or very busy.
    seen: Vec<Expr>,
}

fn binary(left: Expr, operator: &'static str, right: Expr) -> Expr {
    Expr::Binary(left.into(), operator, right.into())
}

impl Generator<'_> {
    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn routine(&mut self, index: usize, own: &Routine, size: usize) -> Vec<Statement> {
        let mut body = Vec::new();
        if self.features.pointers && size > 4 {
            body.extend(["p", "q"].map(|pointer| Statement::Assign(Expr::Variable(pointer), self.address())));
        }
        body.extend(self.sequence(size, 0, false));
        let unplaced = self.labels[self.placed..].iter();
        body.extend(unplaced.map(|&label| Statement::Labelled(label, Statement::Skip.into())));
        if index < self.callees.len() && own.values.contains(&"n") && self.rng.bool() {
            let Statement::Call(_, mut arguments) = self.call(index) else {
                return body;
            };
            arguments[0] = binary(Expr::Variable("n"), "-", Expr::Number(1));
            arguments.truncate(own.values.len());
            arguments.extend(own.results.iter().map(|&result| Expr::Variable(result)));
            let test = binary(Expr::Variable("n"), ">", Expr::Number(0));
            body.push(Statement::If(test, vec![Statement::Call(index, arguments)], Vec::new()));
        }
        body
    }

    fn sequence(&mut self, most: usize, depth: usize, in_loop: bool) -> Vec<Statement> {
        let mut statements = Vec::new();
        for _ in 0..self.rng.usize(1..=most) {
            if self.features.scopes && depth < 3 && self.rng.u8(..8) == 0 {
                let name = self.pick(&self.names.clone());
                statements.push(Statement::Assign(Expr::Variable(name), self.expression(1)));
                statements.push(Statement::Scope(
                    name,
                    self.expression(1),
                    self.sequence(3, depth + 1, in_loop),
                ));
            }
            statements.push(self.labelled(depth, in_loop));
        }
        statements
    }

    fn labelled(&mut self, depth: usize, in_loop: bool) -> Statement {
        if self.placed == self.labels.len() || self.rng.u8(..5) > 0 {
            return self.statement(depth, in_loop);
        }
        self.placed += 1;
        Statement::Labelled(self.placed - 1, self.statement(depth, in_loop).into())
    }

    fn statement(&mut self, depth: usize, in_loop: bool) -> Statement {
        match self.rng.u8(..24) {
            0..4 if depth < 3 => {
                let (test, then) = (self.test(), self.sequence(3, depth + 1, in_loop));
                let otherwise = if self.rng.bool() {
                    self.sequence(2, depth + 1, in_loop)
                } else {
                    Vec::new()
                };
                Statement::If(test, then, otherwise)
            }
            4 | 5 if depth < 3 => {
                let (counter, mut body) = (self.variable(), self.sequence(3, depth + 1, true));
                body.push(Statement::Assign(
                    counter.clone(),
                    binary(counter.clone(), "+", Expr::Number(1)),
                ));
                Statement::While(
                    if self.rng.u8(..4) == 0 {
                        self.test()
                    } else {
                        binary(counter, "<", Expr::Number(3))
                    },
                    body,
                )
            }
            6 | 7 if self.features.jumps && (depth > 0 || self.rng.u8(..4) == 0) => match self.rng.u8(..5) {
                0 if in_loop => Statement::Break,
                1 if in_loop => Statement::Continue,
                _ if self.labels.is_empty() => Statement::Return,
                _ => Statement::Goto(self.rng.usize(..self.labels.len())),
            },
            8..11 if !self.callees.is_empty() => {
                let callee = self.rng.usize(..self.callees.len());
                self.call(callee)
            }
            11 if self.features.pointers => Statement::Assign(self.pointer(), self.address()),
            12 if self.features.pointers => Statement::Assign(
                self.pointee(),
                if self.rng.u8(..8) == 0 {
                    self.address()
                } else {
                    self.expression(1)
                },
            ),
            13 | 14 if self.prints => Statement::Print(self.expression(1)),
            15 => Statement::Read(self.pick(&self.names.clone())),
            16 if self.rng.bool() => Statement::Skip,
            16 => Statement::Assign(Expr::Cell(self.expression(0).into()), self.expression(1)),
            17..20 => Statement::Assign(self.variable(), self.expression(0)),
            _ => Statement::Assign(self.variable(), self.expression(2)),
        }
    }

    fn call(&mut self, callee: usize) -> Statement {
        let Routine { values, results, .. } = &self.callees[callee];
        let mut arguments: Vec<_> = values
            .iter()
            .map(|&name| {
                if name == "q" {
                    self.address()
                } else {
                    self.expression(1)
                }
            })
            .collect();
        arguments.extend(results.iter().map(|_| self.variable()));
        Statement::Call(callee, arguments)
    }

    fn variable(&mut self) -> Expr {
        Expr::Variable(self.pick(&self.names.clone()))
    }

    fn pointer(&mut self) -> Expr {
        Expr::Variable(self.pick(&["p", "q"]))
    }

    fn pointee(&mut self) -> Expr {
        Expr::Unary("*", self.pointer().into())
    }

    fn address(&mut self) -> Expr {
        match self.rng.u8(..12) {
            0..3 => self.pointer(),
            3 => Expr::Unary("&", self.pointer().into()),
            _ => Expr::Unary("&", self.variable().into()),
        }
    }

    fn expression(&mut self, depth: usize) -> Expr {
        match self.rng.u8(..20) {
            0..6 if depth > 0 && !self.seen.is_empty() => self.pick(&self.seen.clone()),
            0..14 if depth > 0 => {
                let operator = self.pick(&["+", "+", "+", "-", "-", "-", "*", "*", "/", "%"]);
                let expression = binary(self.expression(depth - 1), operator, self.expression(depth - 1));
                self.seen.push(expression.clone());
                expression
            }
            14 if depth > 0 => Expr::Unary("-", self.expression(depth - 1).into()),
            15 if depth > 0 => Expr::Cell(self.expression(0).into()),
            16 if self.features.pointers => self.pointee(),
            choice if choice % 3 == 0 => Expr::Number(self.rng.u32(..4)),
            _ => self.variable(),
        }
    }

    fn test(&mut self) -> Expr {
        match self.rng.u8(..10) {
            0 => Expr::Choice,
            1 => Expr::Unary("!", self.comparison().into()),
            2 | 3 => binary(self.comparison(), self.pick(&["&&", "||"]), self.comparison()),
            _ => self.comparison(),
        }
    }

    fn comparison(&mut self) -> Expr {
        binary(
            self.expression(1),
            self.pick(&["<", "<=", "==", "!=", ">", ">="]),
            self.expression(1),
        )
    }
}
