//! Checks a `.analysis` file, in which a user defines a dataflow analysis, and gives its diagnostics and its analysis.
//!
//! Besides parsing the file, it looks for counterexamples: to the soundness of a table of abstract values, and to the
//! monotonicity of the rules over sets, which it tries on a small fixed program. It also gives the templates from which
//! a user can start a new definition.

pub mod help;
mod vocabulary;

use std::path::Path;

use analysis::analyses::support::{DefinitionFailure, Entry, Provenance, Subject};
use analysis::definitions::library::{self, STANDARD};
use analysis::definitions::{self, Definition, Mistake, MistakeKind};
use base::collections::Set;
use base::text::{LineIndex, TextRange};
use semantics::ir::ProcId;
use syntax::settings::{Naming, Settings};

use crate::db::Document;
use crate::diagnostics::{Code, Diagnostic};
use crate::report::{trouble, wording};

/// Rules over sets are tried on this. It has a block of each kind, with and without a variable on both sides.
const EXAMPLE: &str = "x := 1; x := y; x := x + y; z := y * 2; read x; print x + y; print z;
    if x + y > z then skip else A[x] := y * 2 fi; while z > 0 do skip od";

pub struct DefinitionFile {
    /// Its text, or why that cannot be read.
    pub contents: Result<String, String>,
    pub lines: LineIndex,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    definition: Definition,
}

impl DefinitionFile {
    pub fn new(contents: Result<String, String>) -> Self {
        let text = contents.as_deref().unwrap_or_default();
        let definition = Definition::read(text);
        let mut mistakes = definition.mistakes.clone();
        mistakes.extend(definition.refute_table());
        mistakes.extend(refute_rules(&definition));
        mistakes.sort_by_key(|mistake| mistake.range.start());
        Self {
            lines: LineIndex::new(text),
            diagnostics: mistakes.into_iter().map(diagnostic).collect(),
            definition,
            contents,
        }
    }

    pub fn text(&self) -> &str {
        self.contents.as_deref().unwrap_or_default()
    }

    /// The analysis, or one that has only its name and the reason why it cannot be used.
    pub fn entry(&self, naming: Naming) -> Entry {
        let path = Path::new(&naming.path);
        let error = self
            .diagnostics
            .iter()
            .find(|diagnostic| !diagnostic.code.can_be_allowed());
        let reason = match (&self.contents, error) {
            (Err(cause), _) => format!("cannot read `{}`: {cause}", naming.path),
            (Ok(_), Some(error)) => format!(
                "`{}` has a mistake on line {} ({}): {}",
                naming.path,
                self.lines.line_number(error.range.start()),
                error.code.name(),
                error.message
            ),
            (Ok(_), None) => String::new(),
        };
        let sound = self.definition.entry(Provenance::Loaded).filter(|_| reason.is_empty());
        let mut entry = sound.unwrap_or_else(|| {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            definitions::broken_entry(self.definition.name.as_deref().unwrap_or(&stem), reason)
        });
        entry.naming = Some(naming);
        entry
    }
}

fn refute_rules(definition: &Definition) -> Vec<Mistake> {
    let document = Document::new(EXAMPLE.to_owned(), Settings::default(), Settings::default());
    let subject = Subject::new(document.program().clone(), Settings::default(), Set::default());
    let mistake = |(range, found): (TextRange, DefinitionFailure)| match found {
        DefinitionFailure::Limit | DefinitionFailure::InOther(_) => Mistake::new(
            MistakeKind::Limit,
            range,
            "this rule takes too much work, even for a few blocks",
        ),
        DefinitionFailure::NotMonotone(reversal) => {
            let message = format!("this rule is not monotone: {}", trouble::example(&document, &reversal));
            Mistake::new(MistakeKind::NotMonotone, range, message)
        }
    };
    let found = definitions::find_reversals(definition, &subject, &document.scope(ProcId::TOP_LEVEL));
    found.into_iter().map(mistake).collect()
}

fn diagnostic(mistake: Mistake) -> Diagnostic {
    let code = match mistake.kind {
        MistakeKind::Syntax => Code::Syntax,
        MistakeKind::UndefinedName => Code::UndefinedName,
        MistakeKind::Duplicate => Code::DuplicateDefinition,
        MistakeKind::BadType => Code::BadType,
        MistakeKind::NotALattice => Code::NotALattice,
        MistakeKind::NotMonotone => Code::NotMonotone,
        MistakeKind::Unsound => Code::Unsound,
        MistakeKind::Limit => Code::Limit,
        MistakeKind::UnusedRule => Code::Unreachable,
    };
    Diagnostic::new(code, mistake.range, mistake.message)
}

/// A classical analysis or a definition of the library, to start one's own from.
#[derive(serde::Serialize)]
pub struct Template {
    pub name: String,
    pub title: String,
    pub text: String,
}

/// With a `name`, each template defines an analysis of that name, which has no title yet.
/// The error tells the user why the name cannot be one.
pub fn templates(name: Option<&str>) -> Result<Vec<Template>, String> {
    if let Some(name) = name.filter(|name| !is_analysis_name(name)) {
        return Err(format!(
            "`{name}` cannot be a name: use a letter, and then letters, digits, `_` and `-`"
        ));
    }
    let classical = library::CLASSICAL
        .into_iter()
        .filter_map(|(short, text)| Some((STANDARD.named(short)?, text)));
    let of_library = STANDARD.ids().filter_map(|id| match STANDARD[id].provenance {
        Provenance::Library(text) => Some((id, text)),
        _ => None,
    });
    let template = |(id, text): (_, &str)| Template {
        name: STANDARD[id].name.to_string(),
        title: wording(&STANDARD, id).title.to_owned(),
        text: name.map_or(text.to_owned(), |name| renamed(text, name)),
    };
    Ok(classical.chain(of_library).map(template).collect())
}

fn renamed(definition: &str, name: &str) -> String {
    let header = definition.lines().find(|line| line.starts_with("analysis "));
    header.map_or(definition.to_owned(), |it| {
        definition.replacen(it, &format!("analysis {name}"), 1)
    })
}

fn is_analysis_name(name: &str) -> bool {
    name.starts_with(char::is_alphabetic) && name.chars().all(|it| it.is_alphanumeric() || "-_".contains(it))
}
