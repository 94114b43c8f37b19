//! Which names are local: parameters, names declared in the procedure, and those that the file's rule adds.

use base::collections::Id;
use base::text::TextRange;
use syntax::{Element, Kind, ast};

use super::Lowering;
use crate::ir::body::WrittenSize;
use crate::ir::scopes::{Predefined, is_inner};
use crate::ir::{Array, ArrayId, Parameter, Passing, ProcId, Var};

impl<'a> Lowering<'a> {
    pub(super) fn declare_parameters(&mut self, procedure: Element<'a>) {
        for (name, passing) in ast::parameters(procedure) {
            if self.variables.contains_key(name.text())
                && let Some((earlier, _)) = ast::parameters(procedure).find(|(other, _)| other.text() == name.text())
            {
                self.duplicate(format!("parameter `{}`", name.text()), name.range(), earlier.range());
            }
            let variable = self.declare(name.text());
            self.body.parameters.push(Parameter { variable, passing });
        }
    }

    pub(super) fn declare_within(&mut self, element: Element<'a>) {
        for child in element.children() {
            match child.kind() {
                Kind::Body | Kind::Group | Kind::Wrapper | Kind::Branch | Kind::Loop => self.declare_within(child),
                Kind::Labelled | Kind::Bracketed | Kind::Scope | Kind::Clause => self.declare_within(child),
                Kind::Declaration => self.declare_all(child),
                _ => {}
            }
        }
    }

    /// Outside a procedure a declaration changes nothing: the name is global anyway.
    pub(super) fn declare_all(&mut self, declaration: Element<'a>) {
        if self.body.id == ProcId::TOP_LEVEL {
            return;
        }
        for name in ast::declarators(declaration).map(|declarator| declarator.name) {
            let full_name = self.full_name(name);
            if name.kind() == Kind::Name {
                self.has_late_declaration |= self.variables.get(full_name).is_some_and(|known| known.is_global());
                self.declare(full_name);
            } else {
                let array = self.array(name);
                self.body.arrays[array.index()].is_local = true;
            }
        }
    }

    /// The name of a token, with its number if it hides another.
    #[inline]
    pub(super) fn full_name(&self, name: Element<'a>) -> &'a str {
        self.inner_names
            .and_then(|names| names.at(name.range().start()))
            .unwrap_or(name.text())
    }

    #[inline]
    pub(super) fn variable(&mut self, name: Element<'a>) -> Var {
        let name = self.full_name(name);
        self.variables.get(name).copied().unwrap_or_else(|| {
            let in_procedure = self.body.id != ProcId::TOP_LEVEL;
            self.bind(name, in_procedure && self.context.locals.include(name))
        })
    }

    /// Whether the unit has such a name. `variables` and `arrays` lack those of the statements that were copied.
    pub(super) fn is_written(&self, kind: Kind, name: &'a str) -> bool {
        let find = || self.unit.tokens().map(|token| (token.kind(), token.text())).collect();
        self.written_names.get_or_init(find).contains(&(kind, name))
    }

    /// What an expression means, if it is a predefined word and no variable.
    #[inline]
    pub(super) fn predefined(&mut self, word: Element<'a>) -> Option<Predefined> {
        let meaning = Predefined::named(self.context.spellings.known(word.text()))?;
        self.depends_on_surroundings(word.range());
        if (self.context.is_taken)(word.text()) {
            return None;
        }
        self.note_predefined(word);
        Some(meaning)
    }

    pub(super) fn note_predefined(&mut self, word: Element<'a>) {
        if let Err(index) = self
            .map
            .predefined
            .binary_search_by_key(&word.range().start(), |known| known.start())
        {
            self.map.predefined.insert(index, word.range());
        }
    }

    fn declare(&mut self, name: &'a str) -> Var {
        let variable = self.bind(name, true);
        self.declared.insert(variable);
        variable
    }

    fn bind(&mut self, name: &'a str, is_local: bool) -> Var {
        let variable = self.context.names.variable(is_local.then_some(self.body.id), name);
        self.variables.insert(name, variable);
        if is_inner(name) {
            self.body.inner_variables.insert(variable);
        }
        self.body.variables.insert(variable);
        variable
    }

    /// A new local, with a name that no one can write.
    pub(super) fn temporary(&mut self, block: TextRange) -> Var {
        self.depends_on_surroundings(block);
        let name = format!("#{}", self.body.temporaries.len());
        let temporary = self.context.names.variable(Some(self.body.id), &name);
        self.body.temporaries.insert(temporary);
        temporary
    }

    /// The variable that `return e` assigns: the procedure's one named result, or else a temporary.
    pub(super) fn returned(&mut self) -> Var {
        let named = self.body.parameters(Passing::Returned);
        if let Some(only) = named.only() {
            return only;
        }
        let returned = self.context.names.returned_by(self.body.id);
        self.body.temporaries.insert(returned);
        *self.body.returned.insert(returned)
    }

    /// Notes the size that a declaration gives an array, if it gives one.
    pub(super) fn declare_size(&mut self, name: Element<'a>, size: Element<'a>) {
        let written = match size.kind() {
            Kind::Number => size.text().parse().map_or(WrittenSize::Other, WrittenSize::Number),
            Kind::Name => WrittenSize::Name {
                name: self.full_name(size).into(),
                next: self.next_node(),
            },
            _ => WrittenSize::Other,
        };
        let array = self.array(name);
        let known = &mut self.body.arrays[array.index()].size;
        let is_in_conflict = known.as_ref().is_some_and(|earlier| *earlier != written);
        *known = Some(if is_in_conflict { WrittenSize::Other } else { written });
    }

    /// Arrays are numbered in the order in which they are met.
    pub(super) fn array(&mut self, name: Element<'a>) -> ArrayId {
        self.depends_on_surroundings(name.range());
        let name = self.full_name(name);
        *self.arrays.entry(name).or_insert_with(|| {
            self.body.arrays.push(Array {
                name: name.into(),
                is_local: false,
                size: None,
            });
            ArrayId::from_index(self.body.arrays.len() - 1)
        })
    }
}
