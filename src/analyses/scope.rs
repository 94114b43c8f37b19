//! Turns variables and blocks into the names that a reader of one procedure knows them by.

use std::cmp::Ordering;

use itertools::Itertools;
use smol_str::SmolStr;

use crate::collections::Set;
use crate::ir::{Labels, Point, ProcId, Procedure, Program, Var};

/// A set as users see it, in reading order. `None` is a point that the analysis finds unreachable.
pub(crate) type Facts = Option<Vec<String>>;

pub(crate) struct Scope<'a> {
    pub program: &'a Program,
    pub procedure: &'a Procedure,
    labels: &'a Labels,
    /// The globals that a local of the same name hides.
    hidden: Set<Var>,
}

impl<'a> Scope<'a> {
    pub fn new(program: &'a Program, labels: &'a Labels, procedure: ProcId) -> Self {
        Self { program, procedure: &program[procedure], labels, hidden: program.hidden_globals(procedure) }
    }

    pub fn sees(&self, variable: Var) -> bool {
        if variable.is_global() {
            !self.hidden.contains(variable)
        } else {
            self.procedure.body.variables.contains(variable)
        }
    }

    pub fn name(&self, variable: Var) -> Option<SmolStr> {
        self.sees(variable).then(|| self.program.names.of(variable))
    }

    /// The names of those variables that the scope can see, in order.
    pub fn names(&self, variables: &Set<Var>) -> Vec<String> {
        in_reading_order(variables.iter().filter_map(|variable| self.name(variable)).map(String::from).collect())
    }

    /// The two variables of a fact such as `z=x`.
    pub fn pair(&self, fact: &str, between: &str) -> Option<(Var, Var)> {
        let fact = fact.replace('→', "->");
        let (left, right) = fact.split_once(between)?;
        let outside = |name: &str| self.program.address_taken.iter().find(|&variable| self.full_name(variable) == name);
        let find = |name: &str| self.program.resolve(self.procedure.id(), name.trim()).or_else(|| outside(name.trim()));
        find(left).zip(find(right))
    }

    /// The name of any variable. One that could be mistaken for another gets its owner's name: `f.x`, `global.x`.
    pub fn full_name(&self, variable: Var) -> String {
        let (names, name) = (&self.program.names, self.program.names.of(variable));
        if self.program.resolve(self.procedure.id(), &name).is_none_or(|found| found == variable) {
            return name.into();
        }
        format!("{}.{name}", names.owner(variable).map_or("global".into(), |owner| names.of_procedure(owner)))
    }

    pub fn label(&self, point: Point) -> String {
        self.labels.of(point).map_or_else(|| "?".to_owned(), |label| label.to_string())
    }
}

/// Sorts as people do, with `(x,?)` before `(x,2)` before `(x,10)`.
pub(crate) fn in_reading_order(mut facts: Vec<String>) -> Vec<String> {
    facts.sort_unstable_by(|left, right| natural_order(left.as_bytes(), right.as_bytes()));
    facts.into_iter().dedup().collect()
}

fn natural_order(left: &[u8], right: &[u8]) -> Ordering {
    let common = left.iter().zip(right).take_while(|(left, right)| left == right).count();
    let digits = |text: &[u8]| text[common..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let in_number = (digits(left) > 0 && digits(right) > 0) || left[..common].last().is_some_and(u8::is_ascii_digit);
    let by_length = if in_number { digits(left).cmp(&digits(right)) } else { Ordering::Equal };
    let rank = |text: &[u8]| text.get(common).map(|&byte| if byte == b'?' { b'/' } else { byte });
    by_length.then_with(|| rank(left).cmp(&rank(right))).then_with(|| left.cmp(right))
}
