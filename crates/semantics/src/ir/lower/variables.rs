//! Lowers declarations, records each array with its declared size, and makes *temporaries*: locals that no one wrote.

use base::collections::Id;

use super::Lowering;
use crate::hir::{Passing, Statement, StatementId, Term, TermId, Var};
use crate::ir::body::WrittenSize;
use crate::ir::{Array, ArrayId, Embedding};

impl Lowering<'_> {
    /// The arrays come first, since their sizes hold from the start of the declaration.
    pub(super) fn declarations(&mut self, declarations: &[StatementId]) {
        let first = self.next_node();
        for wants_arrays in [true, false] {
            for &declaration in declarations {
                if matches!(self.tree[declaration], Statement::DeclareArray { .. }) == wants_arrays {
                    self.statement(declaration);
                }
            }
        }
        self.embed_from(first, Embedding::Declaration);
    }

    /// A global array without a size is the same with its declaration as without.
    pub(super) fn declare_array(&mut self, array: TermId, size: Option<TermId>) {
        let Term::Variable(array) = self.tree[array] else {
            return;
        };
        if size.is_none() && array.is_global() {
            return;
        }
        let array = self.array(array);
        let Some(size) = size else { return };
        let written = match self.tree[size] {
            Term::Number(number) => WrittenSize::Number(self.tree.terms[number].clone()),
            Term::Variable(variable) => WrittenSize::Variable {
                variable,
                next: self.next_node(),
            },
            _ => WrittenSize::Other,
        };
        let known = &mut self.body.arrays[array.index()].size;
        let is_in_conflict = known.as_ref().is_some_and(|earlier| *earlier != written);
        *known = Some(if is_in_conflict { WrittenSize::Other } else { written });
    }

    /// A body numbers its arrays in the order in which they are met.
    pub(super) fn array(&mut self, variable: Var) -> ArrayId {
        *self.arrays.entry(variable).or_insert_with(|| {
            self.body.arrays.push(Array {
                variable,
                name: self.names.of(variable),
                is_local: !variable.is_global(),
                size: None,
            });
            ArrayId::from_index(self.body.arrays.len() - 1)
        })
    }

    pub(super) fn list_inner_variables(&mut self) {
        for inner in &self.tree.inner_variables {
            if self.body.variables.contains(inner.variable) {
                self.body.inner_variables.insert(inner.variable);
            }
        }
    }

    /// A new local, with a name that no one can write.
    pub(super) fn temporary(&mut self) -> Var {
        let name = format!("#{}", self.body.temporaries.len());
        let temporary = self.names.variable(Some(self.body.id), &name);
        self.body.temporaries.insert(temporary);
        temporary
    }

    /// The variable that `return e` assigns: the procedure's one named result, or else a temporary.
    pub(super) fn returned(&mut self) -> Var {
        if let Some(only) = self.body.parameters(Passing::Returned).only() {
            return only;
        }
        let returned = self.names.returned_by(self.body.id);
        self.body.temporaries.insert(returned);
        *self.body.returned.insert(returned)
    }
}
