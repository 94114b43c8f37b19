//! `A := [4, 9]` is built as `A[0], A[1] := 4, 9`.

use base::text::TextRange;
use syntax::{Element, ast};

use super::Builder;
use crate::hir::{OccurrenceId, Statement, Term};

impl Builder<'_> {
    /// `name` is the range of the occurrence `array`.
    pub(super) fn list(&mut self, array: OccurrenceId, name: TextRange, list: Element) -> Statement {
        let (mut targets, mut values) = (Vec::new(), Vec::new());
        for (index, item) in ast::expressions(list).enumerate() {
            let index = self.add_number(index.into());
            let index = self.add_term(index, TextRange::empty(name.end()));
            targets.push(self.add_term(Term::Cell(array, index), name));
            values.push(self.term(item));
        }
        if targets.is_empty() {
            Statement::Skip
        } else {
            Statement::AssignAll {
                targets: targets.into(),
                values: values.into(),
            }
        }
    }
}
