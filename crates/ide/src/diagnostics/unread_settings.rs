//! Tells whether a setting could not be read. It may have been meant to make a variable a result or a word a keyword,
//! so no edit to the file is safe then.

use super::comments::problem_of;
use super::{Allowances, Code};
use crate::db::Document;

use syntax::settings::DirectiveKind;

/// Why the file must not be edited, if one of its settings has a mistake.
pub fn unread_settings(document: &Document) -> Option<String> {
    if let Some(source) = &document.settings().broken_source {
        return Some(format!("{source} has a mistake"));
    }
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
