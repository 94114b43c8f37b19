//! The nesting of a program's statements as a string, to compare what a text says with what was meant.
//!
//! Groups, labels and `skip` are left out, because an edit may add or drop them freely.

use base::text::TextRange;
use rustc_hash::FxHashMap;
use syntax::ast::Statement;
use syntax::{Element, Kind, Parse, shared_ends};

use super::Slot;

pub(super) const SIMPLE: &str = "s";
pub(super) const DECLARATION: &str = "d";

type Slots = FxHashMap<TextRange, Slot>;

pub(crate) fn outline(element: Element) -> String {
    Writer::outline(element, element.range(), &Slots::default())
}

/// Whether the new tree has the outline that the changes to the old one should lead to.
pub(super) fn is_as_meant(old: &Parse, slots: &Slots, new: &Parse) -> bool {
    // The nodes that both trees share would add the same to both outlines.
    let [start, end] = shared_ends(&old.green, &new.green);
    let (old, new) = (old.root(), new.root());
    let changed = slots
        .keys()
        .copied()
        .fold(TextRange::new(start, old.range().end() - end), TextRange::cover);
    let in_new = TextRange::new(changed.start(), changed.end() + new.range().end() - old.range().end());
    Writer::outline(old, changed, slots) == Writer::outline(new, in_new, &Slots::default())
}

struct Writer<'a> {
    /// Statements that lie clear of this range are left out.
    wanted: TextRange,
    slots: &'a Slots,
    outline: String,
}

impl<'a> Writer<'a> {
    fn outline(element: Element, wanted: TextRange, slots: &'a Slots) -> String {
        let mut writer = Self {
            wanted,
            slots,
            outline: String::new(),
        };
        writer.write(element);
        writer.outline
    }

    fn write(&mut self, element: Element) {
        let Some(statement) = self
            .wanted
            .intersect(element.range())
            .and_then(|_| Statement::cast(element))
        else {
            return;
        };
        let slot = self
            .slots
            .get(&element.range())
            .filter(|slot| slot.statement.kind() == element.kind());
        self.outline.extend(slot.map(|slot| slot.before.outline.as_str()));
        match slot.and_then(|slot| slot.replacement.as_ref()) {
            Some(replacement) => self.outline.push_str(&replacement.outline),
            None => self.write_own(element, statement),
        }
        self.outline.extend(slot.map(|slot| slot.after.outline.as_str()));
    }

    fn write_own(&mut self, element: Element, statement: Statement) {
        match statement {
            Statement::Branch { then, otherwise, .. } => self.nested("if(", &[Some(then), otherwise]),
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
