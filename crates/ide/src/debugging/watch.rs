//! An expression that a user wants the value of: a watch, a hover, or the condition of a breakpoint.
//!
//! It is evaluated beside the run, and changes nothing in it. So it cannot call, read or draw.

use base::limits;
use itertools::Itertools;
use num_bigint::BigInt;
use semantics::interpreter::{Location, Machine, Value};
use semantics::ir::scopes::written_name;
use semantics::ir::{Operator, Point, Var, arithmetic};
use smol_str::SmolStr;
use syntax::ast::{self, Expression};
use syntax::{Element, Kind, LoneExpression};

use crate::cursor::token_at;
use crate::db::Document;
use crate::report::typed::HASH_IN_NAME;

pub enum Watch {
    Constant(Value),
    Variable(Var),
    Address(Var),
    Load(Box<Self>),
    Cell {
        array: SmolStr,
        is_local: bool,
        index: Box<Self>,
    },
    Binary(Box<Self>, Operator, Box<Self>),
}

/// The full names, such as `x#2`, of the variables and arrays of inner groups that exist at a point, the innermost last.
pub(super) fn inner_names_at(document: &Document, point: Point) -> Vec<&str> {
    let (located, tree, at) = (
        document.located(point.procedure),
        document.parse().tree(),
        document.range_of(point).start(),
    );
    let mentions = located
        .map
        .inner_names
        .iter()
        .map(|(start, name)| (start + located.range.start(), name));
    let is_scope = |node: &syntax::SyntaxNode| match node.kind() {
        Kind::Body | Kind::File => true,
        Kind::Scope | Kind::Loop => ast::bound_by(node.into()).is_some(),
        _ => false,
    };
    let mut names = Vec::new();
    for (declaration, name) in mentions.sorted().unique_by(|&(_, name)| name) {
        let scope = token_at(&tree, declaration).and_then(|token| token.parent_ancestors().find(is_scope));
        if declaration < at && scope.is_some_and(|scope| scope.text_range().contains(at)) {
            names.push(name);
        }
    }
    names
}

/// Reads names as the program does at one point.
struct Reader<'a> {
    document: &'a Document,
    point: Point,
    inner_names: Vec<&'a str>,
}

impl Reader<'_> {
    fn full_name(&self, written: &str) -> SmolStr {
        let inner = self.inner_names.iter().rfind(|name| written_name(name) == written);
        inner.map_or_else(|| written.replace(HASH_IN_NAME, "#").into(), |&name| name.into())
    }

    fn variable(&self, written: &str) -> Result<Var, String> {
        let name = self.full_name(written);
        self.document
            .program()
            .resolve(self.point.procedure, &name)
            .ok_or_else(|| format!("there is no variable `{name}` here"))
    }

    fn read(&self, element: Element) -> Result<Watch, String> {
        let boxed = |operand| self.read(operand).map(Box::new);
        let zero = || Box::new(Watch::Constant(Value::ZERO));
        Ok(match Expression::cast(element) {
            Some(Expression::Variable(name)) => Watch::Variable(self.variable(name)?),
            Some(Expression::Number(digits)) if let Ok(number) = digits.parse::<BigInt>() => {
                Watch::Constant(number.into())
            }
            Some(Expression::Boolean(truth)) => Watch::Constant(truth.into()),
            Some(Expression::Binary(left, operator, right)) => Watch::Binary(boxed(left)?, operator, boxed(right)?),
            Some(Expression::Negation(operand)) => Watch::Binary(zero(), Operator::Subtract, boxed(operand)?),
            Some(Expression::Not(operand)) => Watch::Binary(zero(), Operator::Equal, boxed(operand)?),
            Some(Expression::Address(name)) => Watch::Address(self.variable(name.text())?),
            Some(Expression::Dereference(pointer)) => Watch::Load(boxed(pointer)?),
            Some(Expression::Enclosed(inner)) => self.read(inner)?,
            Some(Expression::Cell { array, index }) => {
                let (array, program) = (self.full_name(array.text()), self.document.program());
                let is_local = program[self.point.procedure]
                    .body
                    .arrays
                    .iter()
                    .any(|it| it.is_local && it.name == array);
                let mut all = program.procedures.iter().flat_map(|procedure| &procedure.body.arrays);
                if !is_local && !all.any(|it| !it.is_local && it.name == array) {
                    return Err(format!("there is no array `{array}` here"));
                }
                Watch::Cell {
                    array,
                    is_local,
                    index: boxed(index)?,
                }
            }
            _ => return Err("this would change the run: a watch cannot call, read or choose".to_owned()),
        })
    }
}

impl Watch {
    pub fn new(document: &Document, point: Point, text: &str) -> Result<Self, String> {
        let expression = LoneExpression::parse(&text.replace('#', HASH_IN_NAME), &document.parse().spellings);
        let reader = Reader {
            document,
            point,
            inner_names: inner_names_at(document, point),
        };
        reader.read(expression.root().ok_or("this is no expression")?)
    }

    /// Its value in the call at this depth. `None` for a variable or a cell that has none.
    pub fn value(&self, machine: &Machine, depth: usize) -> Result<Option<Value>, String> {
        // As in a run, an operand without a value is 0.
        let operand = |operand: &Self| Ok::<_, String>(operand.value(machine, depth)?.unwrap_or(Value::ZERO));
        let at = |address| {
            machine
                .stored_at(&Location::Variable(address))
                .map(|stored| stored.value.clone())
        };
        Ok(match self {
            Self::Constant(value) => Some(value.clone()),
            Self::Variable(variable) => at(machine.address_in(depth, *variable)),
            Self::Address(variable) => Some(Value::Pointer(machine.address_in(depth, *variable))),
            Self::Load(pointer) => match operand(pointer)? {
                Value::Pointer(address) if machine.is_alive(address) => at(address),
                Value::Pointer(_) => return Err("this points to a local of a call that has returned".to_owned()),
                _ => return Err("`*` needs a pointer".to_owned()),
            },
            Self::Cell { array, is_local, index } => {
                let index = operand(index)?.integer().ok_or("a pointer cannot be an index")?;
                machine
                    .cell_at(if *is_local { depth } else { 0 }, array, index)
                    .cloned()
            }
            Self::Binary(left, operator, right) => {
                let left = operand(left)?;
                Some(match arithmetic::short_circuit(left.is_true(), *operator) {
                    Some(decided) => decided.into(),
                    None => calculate(&left, *operator, &operand(right)?)?,
                })
            }
        })
    }
}

fn calculate(left: &Value, operator: Operator, right: &Value) -> Result<Value, String> {
    match (left.integer(), operator, right.integer()) {
        (_, Operator::Equal, _) => Ok((left == right).into()),
        (_, Operator::NotEqual, _) => Ok((left != right).into()),
        (_, Operator::And | Operator::Or, _) => Ok(right.is_true().into()),
        (Some(left), _, Some(right)) if left.bits() + right.bits() > 2 * limits::RUN_NUMBER_BITS => {
            Err("the numbers are too large".to_owned())
        }
        (Some(left), _, Some(right)) => Ok(arithmetic::apply(&left, operator, &right)
            .ok_or("division by zero")?
            .into()),
        _ => Err("pointers can only be equal or not".to_owned()),
    }
}
