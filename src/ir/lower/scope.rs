//! Which names are local: parameters, names declared in the procedure, and those that the file's rule adds.

use itertools::Itertools;

use super::Lowering;
use crate::collections::Id;
use crate::ir::scopes::{Predefined, is_inner};
use crate::ir::{Array, ArrayId, Body, Expr, Parameter, Place, ProcId, Var};
use crate::syntax::{Element, Kind, ast};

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
                Kind::Labelled | Kind::Bracketed => self.declare_within(child),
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
                let array = self.array(full_name);
                self.body.arrays[array.index()].is_local = true;
            }
        }
    }

    /// The name of a token, with its number if it hides another.
    #[inline]
    pub(super) fn full_name(&self, name: Element<'a>) -> &'a str {
        self.inner_names.and_then(|names| names.at(name.range().start())).unwrap_or(name.text())
    }

    #[inline]
    pub(super) fn variable(&mut self, name: Element<'a>) -> Var {
        let name = self.full_name(name);
        self.variables.get(name).copied().unwrap_or_else(|| {
            let in_procedure = self.body.id != ProcId::TOP_LEVEL;
            self.bind(name, in_procedure && self.context.locals.include(name))
        })
    }

    /// What an expression means, if it is a predefined word and no variable.
    #[inline]
    pub(super) fn predefined(&mut self, word: Element<'a>) -> Option<Predefined> {
        let meaning = Predefined::named(word.text())?;
        // An edit anywhere in the file can change the answer.
        self.obstacles.push(word.range().start());
        if (self.context.is_taken)(word.text()) {
            return None;
        }
        if self.map.predefined.last() != Some(&word.range()) {
            self.map.predefined.push(word.range());
        }
        Some(meaning)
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
        self.mention(variable)
    }

    #[inline]
    pub(super) fn mention(&mut self, variable: Var) -> Var {
        self.body.variables.insert(variable);
        variable
    }

    /// Numbers the arrays by name, since the order in which they were met depends on what was copied.
    pub(super) fn sort_arrays(&mut self) {
        let Body { arrays, exprs, nodes, .. } = &mut self.body;
        if arrays.is_sorted_by_key(|array| array.name.clone()) {
            return;
        }
        let sorted = arrays.iter().cloned().sorted_by_key(|array| array.name.clone()).collect_vec();
        let renumber = |id: &mut ArrayId| {
            *id = ArrayId::from_index(sorted.partition_point(|it| it.name < arrays[id.index()].name))
        };
        for expr in exprs {
            if let Expr::Cell(array, _) = expr {
                renumber(array);
            }
        }
        for place in nodes.iter_mut().flat_map(|node| node.action.places_mut()) {
            if let Place::Cell(array, _) = place {
                renumber(array);
            }
        }
        *arrays = sorted;
    }

    pub(super) fn array(&mut self, name: &'a str) -> ArrayId {
        *self.arrays.entry(name).or_insert_with(|| {
            self.body.arrays.push(Array { name: name.into(), is_local: false });
            ArrayId::from_index(self.body.arrays.len() - 1)
        })
    }
}
