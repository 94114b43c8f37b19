//! `analyze`, `equations`, `trace`, `explain` and `graph`: each prints one view of an analysis.

use std::io::{self, Write};

use super::arguments::{
    Analyze, Columns, Equations, Explain, Graph, GraphFormat, Layout, PageFormat, Part, Solution, Start, TextOrJson,
    Trace,
};
use super::files::InputFile;
use super::setup::Setup;
use super::{CommandResult, Failure, Status, note, write_json};

use analysis::analyses::support::Provenance;
use analysis::analyses::{self, AnalysisId, LiveVariables, id_of};
use analysis::dataflow::teaching::Strategy;
use ide::db::Document;
use ide::report::typed::block_labelled;
use ide::report::{
    Format, Page, VariableColumns, equations, explanation, find_analysis, graphs, table, trace, trouble,
};
use semantics::ir::Block;
use syntax::settings::SetNames;

pub(super) fn open(file: &std::path::Path, setup: &mut Setup) -> Result<(InputFile, Document), Failure> {
    let source = InputFile::read(file, setup)?;
    let document = source.valid_document()?;
    Ok((source, document))
}

pub(super) fn misuse(source: &InputFile, message: String) -> Failure {
    Failure::Error(Status::Misuse, format!("{}: {message}", source.name))
}

/// If there is no such analysis, a broken definition is the likely cause.
fn find(source: &InputFile, document: &Document, name: &str) -> Result<AnalysisId, Failure> {
    let analyses = document.analyses();
    find_analysis(analyses, name).map_err(|message| {
        let is_broken = |&id: &AnalysisId| matches!(analyses[id].provenance, Provenance::Broken(_));
        let cause = analyses
            .ids()
            .find(is_broken)
            .and_then(|id| trouble::check(document, id).err());
        misuse(
            source,
            cause.map_or(message, |cause| format!("there is no analysis `{name}`; {cause}")),
        )
    })
}

/// Makes a report on an analysis, which fails if a limit is passed.
fn report<T>(
    source: &InputFile,
    document: &Document,
    analysis: AnalysisId,
    make: impl FnOnce() -> Result<T, String>,
) -> Result<T, Failure> {
    guarded(source, document, analysis, make)?.map_err(|limit| Failure::limit(source, limit))
}

/// Fails if the analysis has no answer for this program, as when its definition has a mistake.
fn guarded<T>(
    source: &InputFile,
    document: &Document,
    analysis: AnalysisId,
    work: impl FnOnce() -> T,
) -> Result<T, Failure> {
    trouble::guard(document, analysis, work)
        .map_err(|cause| Failure::Error(Status::Problem, format!("{}: {cause}", source.name)))
}

pub(super) fn block(source: &InputFile, document: &Document, label: &str) -> Result<Block, Failure> {
    block_labelled(document, label).map_err(|message| misuse(source, message))
}

/// `None` for a pipe or a file, which gets each row on one line.
fn terminal_width() -> Option<usize> {
    terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0.into())
}

pub(super) fn write_page(page: Page, format: Format, out: &mut dyn Write) -> io::Result<()> {
    let text = if format == Format::Text {
        page.text_within(terminal_width())
    } else {
        page.write(format)
    };
    out.write_all(text.as_bytes())
}

pub(super) fn write<T: serde::Serialize>(
    out: &mut dyn Write,
    format: PageFormat,
    report: &T,
    page: impl Fn(&T) -> Page,
) -> CommandResult {
    match format.page() {
        Some(format) => write_page(page(report), format, out)?,
        None => write_json(out, report)?,
    }
    Ok(Status::Fine)
}

/// Programs read the JSON, so its names stay the same in every course.
fn open_for(is_json: bool, file: &std::path::Path, setup: &mut Setup) -> Result<(InputFile, Document), Failure> {
    if is_json {
        setup.flags.set_names = Some(SetNames::InOut);
    }
    open(file, setup)
}

fn captioned(page: Page, no_caption: bool) -> Page {
    if no_caption { page.without_captions() } else { page }
}

fn variable_columns(
    source: &InputFile,
    document: &Document,
    analysis: AnalysisId,
    columns: Columns,
) -> Result<Option<VariableColumns>, Failure> {
    let columns = (columns == Columns::Variables).then(|| VariableColumns::new(document, analysis));
    columns
        .transpose()
        .map_err(|cause| misuse(source, format!("`--columns variables`: {cause}")))
}

pub(super) fn analyze(arguments: &Analyze, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let (source, document) = open(&arguments.file, setup)?;
    let options = table::Options {
        contexts: arguments.show_contexts,
        gen_and_kill: arguments.format == PageFormat::Json,
        over_paths: arguments.solution == Solution::Mop,
    };
    let chosen = match &arguments.analysis {
        Some(name) => vec![find(&source, &document, name)?],
        None => analyses::classical().collect(),
    };
    let mut tables = Vec::new();
    for &analysis in &chosen {
        tables.push(report(&source, &document, analysis, || {
            table::table(&document, analysis, options)
        })?);
    }
    let columns = variable_columns(&source, &document, chosen[0], arguments.columns)?;
    let page = |table: &table::Table| {
        captioned(
            columns
                .as_ref()
                .map_or_else(|| table.page(), |it| table.page_by_variables(it)),
            arguments.no_caption,
        )
    };
    match &tables[..] {
        [table] => write(out, arguments.format, table, page),
        _ => write(out, arguments.format, &tables, |tables| {
            tables.iter().map(page).collect()
        }),
    }
}

pub(super) fn equations(
    Equations { system, only }: &Equations,
    setup: &mut Setup,
    out: &mut dyn Write,
) -> CommandResult {
    let (source, document) = open_for(system.format == PageFormat::Json, &system.file, setup)?;
    let analysis = find(&source, &document, &system.analysis)?;
    let equations = report(&source, &document, analysis, || {
        equations::equations(&document, analysis)
    })?;
    if *only == Some(Part::KillGen) && !equations.has_kill_and_gen() {
        return Err(misuse(
            &source,
            format!("`{}` has no kill and gen sets here", system.analysis),
        ));
    }
    write(out, system.format, &equations, |it| {
        let page = match only {
            None => it.page(),
            Some(Part::System) => it.page_of(&[equations::Part::System]),
            Some(Part::KillGen) => it.page_of(&[equations::Part::KillAndGen]),
            Some(Part::Equations) => it.page_of(&[equations::Part::Equations]),
        };
        captioned(page, system.no_caption)
    })
}

pub(super) fn trace(arguments: &Trace, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let system = &arguments.system;
    let (source, document) = open(&system.file, setup)?;
    let analysis = find(&source, &document, &system.analysis)?;
    let order = guarded(&source, &document, analysis, || {
        trace::order(&document, analysis, &arguments.order)
    })?;
    let order = order.map_err(|cause| misuse(&source, format!("`--order`: {cause}")))?;
    let columns = variable_columns(&source, &document, analysis, arguments.columns)?;
    let strategy = Strategy {
        algorithm: arguments.solver,
        starts_at_entry: arguments.start == Start::Entry,
    };
    let trace = report(&source, &document, analysis, || {
        trace::trace_in_order(&document, analysis, strategy, &order)
    })?;
    if strategy.starts_at_entry && !trace.has_worklist() {
        return Err(misuse(
            &source,
            "`--start entry` is for the solvers with a worklist: `worklist` and `nodes`".to_owned(),
        ));
    }
    // A column for each label leaves a worklist no room on a slide.
    let usual = if system.format == PageFormat::Beamer && trace.has_worklist() {
        Layout::Steps
    } else {
        Layout::Values
    };
    let by_steps = columns.is_some() || arguments.layout.unwrap_or(usual) == Layout::Steps;
    write(out, system.format, &trace, |it| {
        captioned(
            if by_steps {
                it.page_of_steps(columns.as_ref())
            } else {
                it.page()
            },
            system.no_caption,
        )
    })
}

pub(super) fn explain(arguments: &Explain, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let (source, document) = open(&arguments.file, setup)?;
    let block = block(&source, &document, &arguments.at)?;
    let at = explanation::SetAt {
        analysis: find(&source, &document, &arguments.analysis)?,
        block,
        side: arguments.side,
    };
    let explanation = guarded(&source, &document, at.analysis, || {
        explanation::explain_typed(&document, at, &arguments.fact)
    })?;
    let explanation = explanation.map_err(|message| misuse(&source, message))?;
    match arguments.format {
        TextOrJson::Text => out.write_all(explanation.page().write(Format::Text).as_bytes())?,
        TextOrJson::Json => write_json(out, &explanation)?,
    }
    Ok(Status::Fine)
}

pub(super) fn graph(arguments: &Graph, setup: &mut Setup, out: &mut dyn Write) -> CommandResult {
    let (source, document) = open_for(arguments.format == GraphFormat::Json, &arguments.file, setup)?;
    let at = match &arguments.at {
        Some(label) => Some((block(&source, &document, label)?, arguments.side)),
        None => None,
    };
    let analysis = arguments
        .analysis
        .as_ref()
        .map(|name| find(&source, &document, name))
        .transpose()?;
    let draw = || graphs::graph(&document, arguments.kind, analysis, at);
    let mut graph = report(&source, &document, analysis.unwrap_or(id_of::<LiveVariables>()), draw)?;
    if arguments.no_caption {
        graph.caption.clear();
    }
    match arguments.format {
        GraphFormat::Dot => out.write_all(graph.dot().as_bytes())?,
        GraphFormat::Mermaid => {
            let diagram = graph.mermaid();
            out.write_all(diagram.text.as_bytes())?;
            out.flush()?;
            for warning in diagram.warnings {
                note(&format!("warning: {}: {warning}", source.name));
            }
        }
        GraphFormat::Tikz => out.write_all(graph.tikz().map_err(|limit| Failure::limit(&source, limit))?.as_bytes())?,
        GraphFormat::Json => write_json(out, &graph)?,
    }
    Ok(Status::Fine)
}
