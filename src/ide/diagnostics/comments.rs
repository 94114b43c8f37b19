//! `while:` comments: the ones that are malformed, and the ones that silence a diagnostic.

use rustc_hash::FxHashSet;

use super::{Code, Diagnostic};
use crate::db::Document;
use crate::ide::exercises;
use crate::settings::{Directive, DirectiveKind, Settings};
use crate::text::{TextSize, is_blank, line_start, offset};

pub(super) fn bad_directives(document: &Document) -> impl Iterator<Item = Diagnostic> {
    let text = document.text();
    document.directives().iter().filter_map(move |directive| {
        let value = &text[directive.value];
        let problem = match directive.kind {
            DirectiveKind::Setting { name } => Settings::default().set(&text[name], value).err()?,
            DirectiveKind::Allow => allowed_codes(value).err()?,
            // While the file has errors, its block may be missing for that reason.
            DirectiveKind::Expect { .. } => {
                exercises::read(document, directive)?.err().filter(|_| document.parse().errors.is_empty())?
            }
            DirectiveKind::Malformed if value.starts_with("expect") => {
                "an answer is written like `while: expect lv in = {x, y}`".to_owned()
            }
            DirectiveKind::Malformed => {
                "after `while:` comes a setting such as `inputs = a, b`, or `allow CODE`, or `expect …`".to_owned()
            }
        };
        Some(Diagnostic::new(Code::BadDirective, directive.range, problem))
    })
}

fn allowed_codes(list: &str) -> Result<Vec<Code>, String> {
    let code = |name| match Code::from_name(name) {
        Some(code) if code.can_be_allowed() => Ok(code),
        Some(_) => Err(format!("`{name}` is an error, which cannot be silenced")),
        None if name.is_empty() => Err("`allow` needs a diagnostic code, as in `allow dead-assignment`".to_owned()),
        None => Err(format!("there is no diagnostic code `{name}`")),
    };
    list.split(',').map(str::trim).map(code).collect()
}

/// The codes that are silenced on each line.
pub(crate) struct Allowances<'a> {
    document: &'a Document,
    allowed: FxHashSet<(u32, Code)>,
}

impl<'a> Allowances<'a> {
    pub fn of(document: &'a Document) -> Self {
        let mut allowed = FxHashSet::default();
        for directive in document.directives().iter().filter(|directive| directive.kind == DirectiveKind::Allow) {
            let own_line = document.line_number(directive.range.start());
            let lines = [own_line, document.line_number(subject(document, directive))];
            for code in allowed_codes(&document.text()[directive.value]).unwrap_or_default() {
                allowed.extend(lines.map(|line| (line, code)));
                // The next line can be a comment with a diagnostic of its own.
                allowed.extend((lines[1] != own_line).then_some((own_line + 1, code)));
            }
        }
        Self { document, allowed }
    }

    pub fn allows(&self, code: Code, at: TextSize) -> bool {
        !self.allowed.is_empty() && self.allowed.contains(&(self.document.line_number(at), code))
    }

    pub(super) fn filter(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        diagnostics.retain(|diagnostic| !self.allows(diagnostic.code, diagnostic.range.start()));
        diagnostics
    }
}

/// A place on the line that a comment speaks of: its own, or the next line of code if it stands alone.
pub(crate) fn subject(document: &Document, directive: &Directive) -> TextSize {
    let (text, comments) = (document.text(), &document.parse().comments);
    let start = usize::from(directive.comment.start());
    if !text[line_start(text, start)..start].chars().all(is_blank) {
        return directive.comment.start();
    }
    let mut end = directive.comment.end();
    loop {
        let next = offset(text.len() - text[end.into()..].trim_start_matches(is_blank).len());
        match comments.binary_search_by_key(&next, |comment| comment.start()) {
            Ok(index) => end = comments[index].end(),
            Err(_) => return next,
        }
    }
}
