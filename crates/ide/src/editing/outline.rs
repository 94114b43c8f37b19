//! Checks that the statements of an edited file nest as intended. It writes the nesting as a string, the *outline*,
//! once for the new text and once for the old tree with the planned changes put in. The two have to be equal.
//!
//! ```text
//! while b do (x := 1; if c then y := 2); print x        while(sif(s)))s
//! ```
//!
//! `s` is a simple statement, `d` a declaration, `a` an assertion in braces, and `e` the expression that defines a
//! function. `)` ends a body, and an `if` always has two. Brackets around statements, labels and `skip` are left out,
//! because an edit may add or drop them freely.

use base::text::TextRange;
use rustc_hash::FxHashMap;
use syntax::ast::Statement;
use syntax::{Element, Kind, Parse, shared_ends};

use super::StatementChange;

pub(super) const SIMPLE: &str = "s";
pub(super) const DECLARATION: &str = "d";

type Changes = FxHashMap<TextRange, StatementChange>;

pub(crate) fn outline(element: Element) -> String {
    OutlineBuilder::outline(element, element.range(), &Changes::default())
}

/// Whether the new tree has the outline that the changes to the old one should lead to.
pub(super) fn is_as_intended(old: &Parse, changes: &Changes, new: &Parse) -> bool {
    // The nodes that both trees share would add the same to both outlines.
    let [start, end] = shared_ends(&old.green, &new.green);
    let (old, new) = (old.root(), new.root());
    let changed = changes
        .keys()
        .copied()
        .fold(TextRange::new(start, old.range().end() - end), TextRange::cover);
    let in_new = TextRange::new(changed.start(), changed.end() + new.range().end() - old.range().end());
    let is_equal =
        OutlineBuilder::outline(old, changed, changes) == OutlineBuilder::outline(new, in_new, &Changes::default());
    #[cfg(test)]
    assert_eq!(
        is_equal,
        OutlineBuilder::outline(old, old.range(), changes) == outline(new)
    );
    is_equal
}

struct OutlineBuilder<'a> {
    /// Statements that do not touch this range are left out.
    wanted: TextRange,
    changes: &'a Changes,
    outline: String,
}

impl<'a> OutlineBuilder<'a> {
    fn outline(element: Element, wanted: TextRange, changes: &'a Changes) -> String {
        let mut builder = Self {
            wanted,
            changes,
            outline: String::new(),
        };
        builder.write(element);
        builder.outline
    }

    fn write(&mut self, element: Element) {
        let Some(statement) = self
            .wanted
            .intersect(element.range())
            .and_then(|_| Statement::cast(element))
        else {
            return;
        };
        let change = self
            .changes
            .get(&element.range())
            .filter(|change| change.statement.kind() == element.kind());
        self.outline.extend(change.map(|change| change.before.outline.as_str()));
        match change.and_then(|change| change.replacement.as_ref()) {
            Some(replacement) => self.outline.push_str(&replacement.outline),
            None => self.write_own(element, statement),
        }
        self.outline.extend(change.map(|change| change.after.outline.as_str()));
    }

    fn write_own(&mut self, element: Element, statement: Statement) {
        match statement {
            Statement::Branch { then, otherwise, .. } => {
                self.nested("if(", &[Some(then)]);
                let change = self.changes.get(&element.range());
                self.nested(change.map_or("", |it| &it.otherwise.outline), &[otherwise]);
            }
            Statement::Loop { body, .. } => self.nested("while(", &[Some(body)]),
            Statement::Scope { body, .. } => self.nested("let(", &[Some(body)]),
            Statement::Procedure => self.nested("proc(", &[element.child(Kind::Body)]),
            Statement::Sequence | Statement::Labelled(_) => {
                for child in element.children() {
                    self.write(child);
                }
            }
            Statement::Skip => {}
            Statement::Declaration => self.outline.push_str(DECLARATION),
            Statement::Assertion(_) => self.outline.push('a'),
            _ if element.kind() == Kind::Definition => self.outline.push('e'),
            _ => self.outline.push_str(SIMPLE),
        }
    }

    fn nested(&mut self, opener: &str, bodies: &[Option<Element>]) {
        self.outline.push_str(opener);
        for body in bodies {
            if let Some(body) = *body {
                self.write(body);
            }
            self.outline.push(')');
        }
    }
}
