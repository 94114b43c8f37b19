//! Evaluates an expression that the user gives the debugger: a watch, a hover, or the condition of a breakpoint.
//!
//! The text is parsed once, and its names are resolved at a point of the program. It is then evaluated in the
//! interpreter's current state, which it must not change. So it cannot call, read input or make a random choice.

use std::sync::Arc;

use base::limits;
use semantics::hir::{InnerVariable, LoneTerm, Namespace, Term, TermError};
use semantics::interpreter::{Location, Machine, Undefined, Value};
use semantics::ir::{Names, Point, Var};

use crate::db::Document;

pub struct Watch {
    term: LoneTerm,
    names: Arc<Names>,
}

/// The variables and arrays of inner groups that exist at a point, the innermost last.
pub(super) fn inner_variables_at(document: &Document, point: Point) -> impl DoubleEndedIterator<Item = &InnerVariable> {
    let located = document.located(point.procedure);
    located.tree.inner_variables_at(located.map.statement(point.node))
}

/// What a name means at a point of the program.
fn resolve(document: &Document, point: Point, name: &str, namespace: Namespace) -> Result<Var, String> {
    let (program, is_array) = (document.program(), namespace == Namespace::Array);
    let is_meant = |inner: &&InnerVariable| inner.is_array == is_array && program.names.written(inner.variable) == name;
    if let Some(inner) = inner_variables_at(document, point).rfind(is_meant) {
        return Ok(inner.variable);
    } else if !is_array {
        let variable = program.resolve(point.procedure, name);
        return variable.ok_or_else(|| format!("there is no variable `{name}` here"));
    }
    let locals = program[point.procedure].body.arrays.iter().filter(|it| it.is_local);
    let globals = program
        .procedures
        .iter()
        .flat_map(|it| &it.body.arrays)
        .filter(|it| !it.is_local);
    let array = locals.chain(globals).find(|it| it.name == name);
    array
        .map(|it| it.variable)
        .ok_or_else(|| format!("there is no array `{name}` here"))
}

impl Watch {
    pub fn new(document: &Document, point: Point, text: &str) -> Result<Self, String> {
        let resolve = |name: &str, namespace| resolve(document, point, name, namespace);
        let names = document.program().names.clone();
        match LoneTerm::parse(text, &document.parse().spellings, resolve) {
            Ok(term) => Ok(Self { term, names }),
            Err(TermError::NoExpression) => Err("this is no expression".to_owned()),
            Err(TermError::HasEffect) => {
                Err("this would change the run: a watch cannot call, read or choose".to_owned())
            }
            Err(TermError::Name(message)) => Err(message),
        }
    }

    /// Its value in the call at this depth. `None` for a variable or a cell that has none.
    pub fn value(&self, machine: &Machine, depth: usize) -> Result<Option<Value>, String> {
        let at = |address| {
            machine
                .stored_at(&Location::Variable(address))
                .map(|stored| stored.value.clone())
        };
        let memory = |term, operand: Value| match (term, operand) {
            (Term::Variable(variable), _) => Ok(at(machine.address_in(depth, variable))),
            (Term::Address(variable), _) => Ok(Some(Value::Pointer(machine.address_in(depth, variable)))),
            (Term::Cell(array, _), index) => {
                let index = index
                    .integer()
                    .ok_or(Undefined::Other("a pointer cannot be an index"))?;
                let depth = if array.is_global() { 0 } else { depth };
                Ok(machine.cell_at(depth, &self.names.of(array), index).cloned())
            }
            (_, Value::Pointer(address)) if machine.is_alive(address) => Ok(at(address)),
            (_, Value::Pointer(_)) => Err(Undefined::Other("this points to a local of a call that has returned")),
            _ => Err(Undefined::Other("`*` needs a pointer")),
        };
        self.term
            .value(2 * limits::RUN_NUMBER_BITS, &memory)
            .map_err(|cause| match cause {
                Undefined::DivisionByZero => "division by zero".to_owned(),
                Undefined::TooLarge => "the numbers are too large".to_owned(),
                other => other.reason().to_owned(),
            })
    }
}
