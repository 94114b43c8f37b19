//! The nesting of a program's statements as a string, to compare what a text says with what was meant.
//!
//! Groups, labels and `skip` are left out, because an edit may add or drop them freely.

use rustc_hash::FxHashMap;

use super::Slot;
use crate::syntax::ast::Statement;
use crate::syntax::{Element, Kind};
use crate::text::TextRange;

pub(super) const SIMPLE: &str = "s";
pub(super) const DECLARATION: &str = "d";

pub(in crate::ide) fn outline(element: Element) -> String {
    expected(element, &FxHashMap::default())
}

/// The outline that the changes should lead to.
pub(super) fn expected(element: Element, slots: &FxHashMap<TextRange, Slot>) -> String {
    let mut outline = String::new();
    write(element, slots, &mut outline);
    outline
}

fn write(element: Element, slots: &FxHashMap<TextRange, Slot>, outline: &mut String) {
    let Some(statement) = Statement::cast(element) else { return };
    let slot = slots.get(&element.range()).filter(|slot| slot.statement.kind() == element.kind());
    outline.extend(slot.map(|slot| slot.before.outline.as_str()));
    match slot.and_then(|slot| slot.replacement.as_ref()) {
        Some(replacement) => outline.push_str(&replacement.outline),
        None => write_own(element, statement, slots, outline),
    }
    outline.extend(slot.map(|slot| slot.after.outline.as_str()));
}

fn write_own(element: Element, statement: Statement, slots: &FxHashMap<TextRange, Slot>, outline: &mut String) {
    let mut nested = |opener: &str, bodies: &[Option<Element>]| {
        outline.push_str(opener);
        for body in bodies {
            body.iter().for_each(|&body| write(body, slots, outline));
            outline.push(')');
        }
    };
    match statement {
        Statement::Branch { then, otherwise, .. } => nested("if(", &[Some(then), otherwise]),
        Statement::Loop { body, .. } => nested("while(", &[Some(body)]),
        Statement::Procedure => nested("proc(", &[element.child(Kind::Body)]),
        Statement::Sequence | Statement::Labelled(_) => {
            element.children().for_each(|child| write(child, slots, outline))
        }
        Statement::Skip => {}
        Statement::Declaration => outline.push_str(DECLARATION),
        _ => outline.push_str(SIMPLE),
    }
}
