//! `check`: prints the diagnostics of programs and definitions, and can remove dead assignments.

use std::io::Write;
use std::path::Path;

use base::text::{ColumnUnit, LineIndex, TextSize, count, listing};
use ide::actions::fixes::remove_all_dead;
use ide::db::Document;
use ide::definition_files::DefinitionFile;
use ide::diagnostics::{self, Diagnostic, Severity};
use ide::exercises;
use serde::Serialize;
use syntax::settings::config::Mistake;
use syntax::settings::is_definition;

use super::arguments::{Check, TextOrJson};
use super::files::{InputFile, misuse, read_bytes};
use super::names::shown_name;
use super::setup::{Setup, write_mistakes};
use super::{CommandResult, Failure, Status, folders, note, snippets, write_json};
use crate::disk::{self, ConfigFile};

#[derive(Serialize)]
struct JsonDiagnostic {
    file: String,
    code: &'static str,
    severity: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    variable: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    start: LineAndColumn,
    end: LineAndColumn,
}

#[derive(Serialize)]
struct LineAndColumn {
    line: u32,
    column: u32,
}

impl LineAndColumn {
    fn of(text: &str, lines: &LineIndex, at: TextSize) -> Self {
        let position = lines.position(text, at, ColumnUnit::Character);
        Self {
            line: position.line + 1,
            column: position.column + 1,
        }
    }
}

pub(super) fn run(arguments: &Check, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    if arguments.fix && arguments.paths.iter().any(|path| super::names::is_standard_input(path)) {
        return Err(Failure::Error(
            Status::Misuse,
            "`--fix` changes files in place, so it cannot take standard input".to_owned(),
        ));
    }
    let (mut status, mut checked) = (Status::Fine, 0);
    let (mut json, mut severities) = (Vec::new(), Vec::new());
    for path in folders::expand(&arguments.paths, &mut |path| {
        folders::is_program(path, setup) || is_definition(path)
    }) {
        if let Ok(path) = &path
            && is_definition(path)
        {
            let file = DefinitionFile::new(disk::read(path));
            if let Err(cause) = &file.contents {
                status = status.max(misuse(path, cause).report());
                continue;
            }
            checked += 1;
            for diagnostic in &file.diagnostics {
                severities.push(diagnostic.severity);
                match arguments.format {
                    TextOrJson::Text => writeln!(
                        out,
                        "{}\n",
                        snippets::render_in(&shown_name(path), file.text(), &file.lines, diagnostic)
                    )?,
                    TextOrJson::Json => json.push(plain_json(path, file.text(), &file.lines, diagnostic)),
                }
            }
            continue;
        }
        let source = match path.and_then(|path| InputFile::from_bytes(&path, &read_bytes(&path)?, setup)) {
            Ok(source) => source,
            Err(stop) => {
                status = status.max(stop.report());
                continue;
            }
        };
        if let Some(file) = &source.config
            && file.is_broken()
            && setup.is_unreported(file)
        {
            status = Status::Misuse;
            severities.extend(file.config.mistakes.iter().map(|_| Severity::Error));
            match arguments.format {
                TextOrJson::Text => write_mistakes(out, file)?,
                TextOrJson::Json => json.extend(config_json(file)),
            }
        }
        let mut document = source.document();
        if arguments.fix {
            status = status.max(fix(&source, &mut document).unwrap_or_else(Failure::report));
        }
        if document.has_specifications() && diagnostics::errors(&document).is_empty() {
            super::hoare::consult_solver(&mut document);
        }
        checked += 1;
        let (mut found, open) = (diagnostics::all(&document), exercises::open_questions(&document));
        if arguments.format == TextOrJson::Text {
            let progress = exercises::progress(&document).map(|it| it.to_string());
            let unanswered = (!open.is_empty()).then(|| format!("{} still `?`", count(open.len(), "answer")));
            for line in [unanswered, progress].into_iter().flatten() {
                writeln!(out, "{}: {line}\n", source.name)?;
            }
            found = diagnostics::grouped(&document, found);
        } else {
            found.extend(open);
            found.sort_by(diagnostics::order);
        }
        for diagnostic in found {
            severities.push(diagnostic.severity);
            match arguments.format {
                TextOrJson::Text => writeln!(out, "{}\n", snippets::render(&source.name, &document, &diagnostic))?,
                TextOrJson::Json => json.push(program_json(&source, &document, diagnostic)),
            }
        }
    }
    match arguments.format {
        TextOrJson::Text if checked > 0 => writeln!(out, "{}", summary(checked, &severities))?,
        TextOrJson::Text => {}
        TextOrJson::Json => write_json(out, &json)?,
    }
    let has_problem = severities.iter().any(|&severity| severity <= Severity::Warning);
    Ok(status.max(if has_problem { Status::Problem } else { Status::Fine }))
}

fn fix(source: &InputFile, document: &mut Document) -> CommandResult {
    if source.config.as_ref().is_some_and(|file| file.is_broken()) {
        note(&format!(
            "{}: left alone, because its settings have a mistake",
            source.name
        ));
        return Ok(Status::Misuse);
    }
    if !diagnostics::errors(document).is_empty() {
        note(&format!("{}: left alone, because it has errors", source.name));
        return Ok(Status::Problem);
    }
    if let Some(cause) = diagnostics::unread_settings(document) {
        note(&format!("{}: left alone, because {cause}", source.name));
        return Ok(Status::Problem);
    }
    let fixed = remove_all_dead(document);
    if fixed != source.text {
        source.replace(&fixed)?;
        note(&format!("{}: removed dead assignments", source.name));
        document.set_text(fixed);
    }
    Ok(Status::Fine)
}

fn summary(files: usize, severities: &[Severity]) -> String {
    let nouns = [
        (Severity::Error, "error"),
        (Severity::Warning, "warning"),
        (Severity::Information, "note"),
        (Severity::Hint, "hint"),
    ];
    let totals = nouns.map(|(severity, noun)| (severities.iter().filter(|&&found| found == severity).count(), noun));
    let found = listing(
        totals
            .into_iter()
            .filter(|&(total, _)| total > 0)
            .map(|(total, noun)| count(total, noun)),
        "and",
    );
    format!(
        "Checked {}: {}.",
        count(files, "file"),
        if found.is_empty() { "no problems" } else { &found }
    )
}

fn config_json(file: &ConfigFile) -> Vec<JsonDiagnostic> {
    let lines = LineIndex::new(file.text());
    let convert = |mistake: &Mistake| JsonDiagnostic {
        file: super::names::exact_name(&file.path),
        code: Mistake::CODE,
        severity: Severity::Error.name(),
        message: mistake.message.clone(),
        variable: None,
        label: None,
        start: LineAndColumn::of(file.text(), &lines, mistake.range.start()),
        end: LineAndColumn::of(file.text(), &lines, mistake.range.end()),
    };
    file.config.mistakes.iter().map(convert).collect()
}

fn plain_json(path: &Path, text: &str, lines: &LineIndex, diagnostic: &Diagnostic) -> JsonDiagnostic {
    JsonDiagnostic {
        file: super::names::exact_name(path),
        code: diagnostic.code.name(),
        severity: diagnostic.severity.name(),
        message: diagnostic.message.clone(),
        variable: None,
        label: None,
        start: LineAndColumn::of(text, lines, diagnostic.range.start()),
        end: LineAndColumn::of(text, lines, diagnostic.range.end()),
    }
}

fn program_json(source: &InputFile, document: &Document, diagnostic: Diagnostic) -> JsonDiagnostic {
    JsonDiagnostic {
        variable: diagnostic
            .variable
            .map(|variable| document.program().names.of(variable).into()),
        label: diagnostic.block.map(|block| ide::report::label(document, block)),
        ..plain_json(&source.path, document.text(), document.lines(), &diagnostic)
    }
}
