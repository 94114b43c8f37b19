//! `len(A)` is a number that the text fixes: the size in the declaration of `A`, or else the length of its lists.

use base::collections::Id;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Resolver, Shadowing};
use crate::hir::occurrences::NameKey;
use crate::hir::term::NumberId;
use crate::hir::{
    Name, NameError, NameErrorKind, OccurrenceId, ProcId, Signatures, Statement, Term, TermId, Unresolved,
};

/// What a procedure, or the top level, says of each array.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct ArrayLengths {
    /// `None` for a size that is no number.
    declared: FxHashMap<Name, Vec<Option<BigInt>>>,
    of_lists: FxHashMap<Name, Vec<Option<BigInt>>>,
}

/// What one unit says of the global arrays. An array that a procedure declares, or that shadows another, is none.
pub fn array_lengths(id: ProcId, unit: &Unresolved, signatures: &Signatures) -> ArrayLengths {
    if id == ProcId::TOP_LEVEL {
        let shadowing = Shadowing::of_top_level(unit, signatures);
        return lengths_in(unit, |array| shadowing.number(array) == 1);
    }
    let declarations = unit.parts.names.iter().filter(|it| it.usage.declares());
    let locals: FxHashSet<NameKey> = declarations.map(|it| it.key).collect();
    lengths_in(unit, |array| !locals.contains(&unit.name(array).key))
}

fn lengths_in(unit: &Unresolved, is_wanted: impl Fn(OccurrenceId) -> bool) -> ArrayLengths {
    let (parts, mut lengths) = (&unit.parts, ArrayLengths::default());
    let term = |id: TermId| parts.terms[id.index()];
    for statement in &parts.statements {
        match *statement {
            Statement::DeclareArray {
                array,
                size: Some(size),
            } if let Term::Variable(name) = term(array)
                && is_wanted(name) =>
            {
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
                    && unit.map.term(index).is_empty()
                    && is_wanted(name) =>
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
        let variable = self.numbered(array);
        let is_local = self.declared.contains(&variable) && self.resolved.tree.id != ProcId::TOP_LEVEL;
        let units = if is_local || variable.number > 1 {
            vec![lengths_in(self.written, |other| self.numbered(other) == variable).into()]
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
