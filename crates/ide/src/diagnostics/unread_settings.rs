//! Tells whether a setting could not be read. It may have been meant to make a variable a result or a word a keyword,
//! so no edit to the file is safe then.

use super::comments::problem_of;
use super::{Allowances, Code};
use crate::db::Document;

use syntax::settings::DirectiveKind;

/// Why the file must not be edited, if one of its settings has a mistake.
pub fn unread_settings(document: &Document) -> Option<String> {
    unread_outer_settings(document).or_else(|| unread_comment(document))
}

/// The same for the settings from outside the file, which are those of `while.toml` and of the editor.
pub fn unread_outer_settings(document: &Document) -> Option<String> {
    let source = document.settings().broken_source.as_ref()?;
    Some(format!("{source} has a mistake"))
}

fn unread_comment(document: &Document) -> Option<String> {
    for directive in document.directives() {
        let value = &document.text()[directive.value];
        let can_change_meaning = match directive.kind {
            DirectiveKind::Setting { .. } | DirectiveKind::Spell { .. } | DirectiveKind::Allow => true,
            DirectiveKind::Use | DirectiveKind::Expect { .. } => false,
            DirectiveKind::Malformed => !value.starts_with("expect") && !value.starts_with("use "),
        };
        let start = directive.range.start();
        if can_change_meaning
            && problem_of(document, directive).is_some()
            && !Allowances::of(document).allows(Code::BadDirective, start)
        {
            let line = document.line_number(start);
            return Some(format!("the `while:` comment on line {line} has a mistake"));
        }
    }
    None
}
