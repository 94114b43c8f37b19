//! The *model* of a program: an abstract syntax tree that shares no code with the parser or the IR. `generator` makes
//! one, `speller` writes it as text, and `meaning` and `naive` say what the product should find in that text.

pub type Name = &'static str;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Variable(Name),
    Number(u32),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    /// `-`, `!`, `*` or `&`.
    Unary(&'static str, Box<Expr>),
    Cell(Box<Expr>),
    Call(Call),
    /// A whole test that can go either way.
    Choice,
    Any,
    Between(Box<Expr>, Box<Expr>),
    /// `b ? x : y`
    Conditional(Box<[Expr; 3]>),
    /// `abs`, `min` or `max`.
    Predefined(&'static str, Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: usize,
    pub values: Vec<Expr>,
    /// The variables that the `res` parameters are copied to.
    pub results: Vec<Name>,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Assign(Expr, Expr),
    /// `x, y := y, x`
    AssignAll(Vec<Expr>, Vec<Expr>),
    /// `x += e`
    Update(Expr, &'static str, Expr),
    /// `(x, y) = f(a)`
    Unpack(Vec<Name>, Call),
    Skip,
    Read(Name),
    Print(Expr),
    PrintState,
    Assert(Expr),
    /// An assertion in braces that is always true, and so must make no difference.
    InBraces(Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Loop(Box<Loop>),
    Labelled(usize, Box<Statement>),
    Goto(usize),
    Break,
    Continue,
    Return(Option<Expr>),
    Halt,
    Fail(Expr),
    Call(Call),
    /// A group that starts by declaring the name with a value. It always follows an assignment to the outer variable.
    Scope(Name, Expr, Vec<Statement>),
    Let(Name, Expr, Vec<Statement>),
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub form: Form,
    pub invariant: Option<Expr>,
    /// The invariant is a statement before the loop, so that its block comes first.
    pub has_invariant_first: bool,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub enum Form {
    While(Expr),
    Counted {
        start: Start,
        bound: Expr,
        is_downto: bool,
        stride: Option<Expr>,
    },
    /// `for (S; b; S)`
    Clauses {
        start: Option<Start>,
        test: Option<Expr>,
        steps: Vec<Statement>,
    },
    Fixed(Expr),
    RepeatUntil(Expr),
    DoWhile(Expr),
}

/// The `i := a` of a `for`.
#[derive(Clone, Debug)]
pub struct Start {
    pub counter: Name,
    pub value: Expr,
    pub is_declaration: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Routine {
    pub name: Name,
    pub values: Vec<Name>,
    pub results: Vec<Name>,
    /// Its calls can stand in expressions.
    pub is_function: bool,
    /// It is written `fun f(n) = e`, and its body is one `return`.
    pub is_definition: bool,
    /// The names after `returns`.
    pub returned: Vec<Name>,
    pub locals: Vec<Name>,
    pub requires: Option<Expr>,
    pub ensures: Option<Expr>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Model {
    /// Nothing calls a `main` among them.
    pub procedures: Vec<Routine>,
    pub body: Vec<Statement>,
}

pub fn binary(left: Expr, operator: &'static str, right: Expr) -> Expr {
    Expr::Binary(left.into(), operator, right.into())
}

/// How tightly a unary operator binds.
pub(crate) const UNARY: u8 = 8;

/// How tightly a binary operator binds.
pub(crate) fn strength(operator: &str) -> u8 {
    match operator {
        "<=>" => 1,
        "=>" => 2,
        "||" => 3,
        "&&" => 4,
        "+" | "-" => 6,
        "*" | "/" | "%" => 7,
        "^" => UNARY + 1,
        _ => 5,
    }
}

/// How tightly its left and its right operand have to bind, to need no parentheses.
pub(crate) fn strengths_of_operands(operator: &str) -> [u8; 2] {
    let own = strength(operator);
    match operator {
        "^" => [own + 1, UNARY],
        "=>" | "<=>" => [own + 1, own],
        _ => [own, own + 1],
    }
}

impl Statement {
    pub fn repetition(form: Form, body: Vec<Statement>) -> Self {
        Self::Loop(Box::new(Loop {
            form,
            invariant: None,
            has_invariant_first: false,
            body,
        }))
    }
}

impl Loop {
    pub fn has_invariant_at_start_of_round(&self) -> bool {
        self.has_invariant_first && self.form.has_test_last()
    }
}

impl Form {
    pub fn start(&self) -> Option<&Start> {
        match self {
            Self::Counted { start, .. } => Some(start),
            Self::Clauses { start, .. } => start.as_ref(),
            _ => None,
        }
    }

    pub fn has_test_last(&self) -> bool {
        matches!(self, Self::RepeatUntil(_) | Self::DoWhile(_))
    }

    /// The step of a counted loop, if it is no number. Its sign is then known only in a run.
    pub fn computed_stride(&self) -> Option<&Expr> {
        match self {
            Self::Counted { stride, .. } => stride
                .as_ref()
                .filter(|it| !matches!(it, Expr::Number(_)) && !is_negative(stride)),
            _ => None,
        }
    }

    /// What has to hold for another round, unless there is a `computed_stride`. A loop with a fixed count has no such
    /// condition.
    pub fn test(&self) -> Option<Expr> {
        match self {
            Self::While(test) | Self::DoWhile(test) => Some(test.clone()),
            Self::RepeatUntil(test) => Some(Expr::Unary("!", test.clone().into())),
            Self::Clauses { test, .. } => Some(test.clone().unwrap_or(Expr::Number(1))),
            Self::Fixed(_) => None,
            Self::Counted {
                start,
                bound,
                is_downto,
                stride,
            } => {
                let operator = if *is_downto || is_negative(stride) { ">=" } else { "<=" };
                Some(binary(Expr::Variable(start.counter), operator, bound.clone()))
            }
        }
    }

    /// What runs after each round.
    pub fn steps(&self) -> Vec<Statement> {
        match self {
            Self::Clauses { steps, .. } => steps.clone(),
            Self::Counted {
                start,
                is_downto,
                stride,
                ..
            } => {
                let operator = if *is_downto && !is_negative(stride) { "-" } else { "+" };
                let amount = stride.clone().unwrap_or(Expr::Number(1));
                vec![Statement::Update(Expr::Variable(start.counter), operator, amount)]
            }
            _ => Vec::new(),
        }
    }
}

fn is_negative(stride: &Option<Expr>) -> bool {
    matches!(stride, Some(Expr::Unary("-", amount)) if matches!(**amount, Expr::Number(1..)))
}

impl Expr {
    /// Whether it has a call or a random value in it.
    pub fn has_effect(&self) -> bool {
        match self {
            Self::Variable(_) | Self::Number(_) => false,
            Self::Binary(left, _, right) => left.has_effect() || right.has_effect(),
            Self::Unary(_, operand) | Self::Cell(operand) => operand.has_effect(),
            Self::Conditional(operands) => operands.iter().any(Self::has_effect),
            Self::Predefined(_, operands) => operands.iter().any(Self::has_effect),
            Self::Call(_) | Self::Choice | Self::Any | Self::Between(..) => true,
        }
    }
}
