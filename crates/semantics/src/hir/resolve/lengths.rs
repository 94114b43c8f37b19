//! `len(A)` is a number that the text fixes: the size in the declaration of `A`, or else the length of its lists.

use base::collections::Id;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::Resolver;
use crate::hir::term::NumberId;
use crate::hir::{Name, NameError, NameErrorKind, OccurrenceId, Statement, Term, TermId, Unresolved};

/// What a procedure, or the top level, says of each array.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct ArrayLengths {
    /// `None` for a size that is no number.
    declared: FxHashMap<Name, Vec<Option<BigInt>>>,
    of_lists: FxHashMap<Name, Vec<Option<BigInt>>>,
}

pub fn array_lengths(unit: &Unresolved) -> ArrayLengths {
    let (parts, mut lengths) = (&unit.parts, ArrayLengths::default());
    let term = |id: TermId| parts.terms[id.index()];
    for statement in &parts.statements {
        match *statement {
            Statement::DeclareArray {
                array,
                size: Some(size),
            } if let Term::Variable(name) = term(array) => {
                let size = if let Term::Number(it) = term(size) {
                    Some(parts.numbers[it.index()].clone())
                } else {
                    None
                };
                lengths.declared.entry(unit.name(name).key.name).or_default().push(size);
            }
            // No one has written the indices of a list.
            Statement::AssignAll { ref targets, .. }
                if let Some(Term::Cell(name, index)) = targets.first().map(|&it| term(it))
                    && unit.map.term(index).is_empty() =>
            {
                lengths
                    .of_lists
                    .entry(unit.name(name).key.name)
                    .or_default()
                    .push(Some(targets.len().into()));
            }
            _ => {}
        }
    }
    lengths
}

impl Resolver<'_> {
    pub(super) fn length(&mut self, call: TermId, array: OccurrenceId) -> Result<Term, NameError> {
        let name = self.written.name(array).key.name;
        let is_local =
            self.declared.contains(&self.numbered(array)) && self.resolved.tree.id != crate::hir::ProcId::TOP_LEVEL;
        let units = if is_local {
            vec![array_lengths(self.written).into()]
        } else {
            (self.file.array_lengths)()
        };
        let mut lengths: Vec<_> = units.iter().flat_map(|it| it.declared.get(&name)).flatten().collect();
        if lengths.is_empty() {
            lengths.extend(units.iter().flat_map(|it| it.of_lists.get(&name)).flatten());
        }
        lengths.dedup();
        let [Some(length)] = lengths[..] else {
            let message = format!(
                "the length of `{}` is not supported, since no size or list gives it one fixed length; keep it in a variable",
                self.file.names.text(name)
            );
            return Err(NameError::new(
                NameErrorKind::Unsupported,
                self.written.map.term(call),
                message,
            ));
        };
        let numbers = &mut self.resolved.tree.terms.numbers;
        numbers.push(length.clone());
        Ok(Term::Number(NumberId::from_index(numbers.len() - 1)))
    }
}
