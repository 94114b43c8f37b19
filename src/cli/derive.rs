//! `derive` and `paths`: derivations and symbolic execution.

use std::io::{self, IsTerminal, Write};

use ide::report::derivations::{self, Derived, Shape, Unfolding};
use ide::report::{paths, run};
use semantics::interpreter::Numbers;

use super::arguments::{Derive, PageFormat, Paths, Semantics, Unfold};
use super::files::InputFile;
use super::run::document_with;
use super::setup::Setup;
use super::views::write_page;
use super::{CommandResult, Failure, Status, note, write_json};
use crate::platform;

pub(super) fn derive(arguments: Derive, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let Derive {
        file,
        semantics,
        variables,
        expressions,
        unfold,
        step,
        procedure,
        max_steps,
        choices,
        seed,
        format,
    } = arguments;
    if semantics != Semantics::Structural && (step.is_some() || unfold.is_some()) {
        return Err(Failure::Error(
            Status::Misuse,
            "`--step` and `--unfold` need `--semantics structural`".to_owned(),
        ));
    } else if semantics != Semantics::Axiomatic && procedure.is_some() {
        return Err(Failure::Error(
            Status::Misuse,
            "`--procedure` needs `--semantics axiomatic`".to_owned(),
        ));
    }
    let source = InputFile::read(&file, setup)?;
    let document = document_with(&source, &variables)?;
    let fail = |status, message: String| Failure::Error(status, format!("{}: {message}", source.name));
    let refuse = |message| fail(Status::Problem, message);
    let options = run::Options {
        variables,
        max_steps,
        choices: choices.unwrap_or_default(),
        seed,
        ..run::Options::default()
    };
    let input = &mut io::stdin().lock();
    match semantics {
        Semantics::Natural => write(
            derivations::natural(&document, &options, input, expressions).map_err(refuse)?,
            format,
            &source,
            out,
        ),
        Semantics::Structural => {
            let unfolding = if unfold == Some(Unfold::Direct) {
                Unfolding::Direct
            } else {
                Unfolding::ToIf
            };
            let derived = derivations::structural(
                &document,
                &options,
                input,
                expressions,
                unfolding,
                step.map(usize::from),
            );
            write(derived.map_err(refuse)?, format, &source, out)
        }
        Semantics::Axiomatic => {
            let find = |name: String| {
                document
                    .procedure_named(&name)
                    .ok_or_else(|| fail(Status::Misuse, format!("there is no procedure `{name}`")))
            };
            let (procedure, solver) = (
                procedure.map(find).transpose()?,
                platform::solver(document.settings().smt),
            );
            write(
                derivations::axiomatic(&document, procedure, solver.as_deref()).map_err(refuse)?,
                format,
                &source,
                out,
            )
        }
    }
}

fn write(mut derived: impl Derived, format: PageFormat, source: &InputFile, out: &mut dyn Write) -> CommandResult {
    match format.page() {
        Some(format) => write_page(derived.page().0, format, out)?,
        None => {
            write_rows(&mut derived, out)?;
            out.flush()?;
            for remark in derived.remarks() {
                note(&format!("note: {}: {remark}", source.name));
            }
        }
    }
    Ok(if derived.is_complete() {
        Status::Fine
    } else {
        Status::Problem
    })
}

/// Serde would go down a tree by recursion, and a long loop makes a deep one.
fn write_rows(derived: &mut impl Derived, out: &mut dyn Write) -> io::Result<()> {
    enum Pending {
        Row(usize),
        Text(&'static str),
    }
    let list = |rows: Vec<usize>, closer| {
        let separated = rows
            .into_iter()
            .flat_map(|it| [Pending::Text(","), Pending::Row(it)])
            .skip(1);
        let mut all: Vec<_> = [Pending::Text("[")]
            .into_iter()
            .chain(separated)
            .chain([Pending::Text(closer)])
            .collect();
        all.reverse();
        all
    };
    let (is_tree, mut pending) = match derived.shape() {
        Shape::Tree { root } => (true, vec![Pending::Row(root)]),
        Shape::Sequence { length } => (false, list((0..length).collect(), "]")),
    };
    while let Some(next) = pending.pop() {
        match next {
            Pending::Text(text) => out.write_all(text.as_bytes())?,
            Pending::Row(index) => {
                let mut object = Vec::new();
                write_json(&mut object, &derived.row(index))?;
                out.write_all(object.strip_suffix(b"}\n").unwrap_or(&object))?;
                out.write_all(if is_tree { br#","premises":"# } else { b"}" })?;
                if is_tree {
                    pending.extend(list(derived.premises(index), "]}"));
                }
            }
        }
    }
    writeln!(out)
}

pub(super) fn paths(arguments: &Paths, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let source = InputFile::read(&arguments.file, setup)?;
    let document = document_with(&source, &arguments.variables)?;
    let (is_typed, stdin, mut mistake) = (io::stdin().is_terminal(), &mut io::stdin().lock(), None);
    let mut numbers = Numbers::new(stdin);
    // At a terminal, it would wait for numbers that the user means to leave open.
    let mut next = || match (!is_typed && mistake.is_none()).then(|| numbers.take())? {
        Ok(number) => Some(number),
        Err(cause) => {
            mistake = (!numbers.has_run_out).then_some(cause);
            None
        }
    };
    let report = paths::report(&document, &arguments.variables, &mut next, arguments.unroll);
    if let Some(cause) = mistake {
        return Err(Failure::Error(Status::Problem, format!("{}: {cause}", source.name)));
    }
    match arguments.format.page() {
        Some(format) => write_page(report.page(report.sections()), format, out)?,
        None => {
            write_json(out, &report.rows())?;
            report
                .limit()
                .into_iter()
                .for_each(|it| note(&format!("note: {}: {it}", source.name)));
        }
    }
    Ok(if report.is_fine() {
        Status::Fine
    } else {
        Status::Problem
    })
}
