//! Reports malformed `while:` comments, and reads the `while: allow CODE` comments, which silence a diagnostic.

use analysis::analyses::support::Provenance;
use base::text::TextSize;
use rustc_hash::FxHashSet;
use syntax::Spellings;
use syntax::settings::{Directive, DirectiveKind, Settings, definition_names};

use super::{Code, Diagnostic};
use crate::db::Document;
use crate::exercises;

pub(super) fn bad_directives(document: &Document) -> impl Iterator<Item = Diagnostic> {
    document.directives().iter().filter_map(|directive| {
        let problem = problem_of(document, directive)?;
        Some(Diagnostic::new(Code::BadDirective, directive.range, problem))
    })
}

pub(super) fn problem_of(document: &Document, directive: &Directive) -> Option<String> {
    let (text, analyses) = (document.text(), document.analyses());
    let has_broken_definition = || {
        analyses
            .ids()
            .any(|id| matches!(analyses[id].provenance, Provenance::Broken(_)))
    };
    let value = &text[directive.value];
    let problem = match directive.kind {
        DirectiveKind::Setting { name } => Settings::default().set(&text[name], value).err()?,
        DirectiveKind::Spell { word } => Spellings::default().add(&text[word], value).err()?,
        DirectiveKind::Allow => allowed_codes(value).err()?,
        DirectiveKind::Use => definition_names(value).find_map(Result::err)?,
        // A broken definition may be the one that was to have this name.
        DirectiveKind::Expect {
            subject, side: Some(_), ..
        } if has_broken_definition() && document.analyses().named(&text[subject]).is_none() => {
            return None;
        }
        // While the file has errors, its block may be missing for that reason.
        DirectiveKind::Expect { .. } if !document.parse().errors.is_empty() => return None,
        DirectiveKind::Expect { .. } => match exercises::read(document, directive)? {
            Ok(it) if it.lacks_braces() => {
                "an answer is a set such as `{x, y}` or `{}`, `unreachable`, or `?`".to_owned()
            }
            other => other.err()?,
        },
        DirectiveKind::Malformed if value.starts_with("expect") => {
            "an answer is written like `while: expect lv in = {x, y}`".to_owned()
        }
        DirectiveKind::Malformed if value.starts_with("use ") => {
            "a definition is loaded like `while: use = mine.analysis`".to_owned()
        }
        DirectiveKind::Malformed if value.starts_with("spell") => {
            "a spelling is written like `while: spell solange = while`".to_owned()
        }
        DirectiveKind::Malformed => {
            "after `while:` comes a setting such as `inputs = a, b`, or `allow CODE`, or `expect …`".to_owned()
        }
    };
    Some(problem)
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
        for directive in document
            .directives()
            .iter()
            .filter(|directive| directive.kind == DirectiveKind::Allow)
        {
            let own_line = document.line_number(directive.range.start());
            let lines = [own_line, document.line_number(document.subject_of(directive))];
            for code in allowed_codes(&document.text()[directive.value]).unwrap_or_default() {
                allowed.extend(lines.map(|line| (line, code)));
                // The next line can be a comment with a diagnostic of its own.
                if lines[1] != own_line {
                    allowed.insert((own_line + 1, code));
                }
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
