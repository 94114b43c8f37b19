//! `analyze`, `equations`, `trace`, `explain` and `graph`

use std::io::Write;

use super::arguments::{Analyze, Equations, Explain, Graph, GraphFormat, PageFormat, Solution, TextOrJson, Trace};
use super::files::Source;
use super::setup::Setup;
use super::{Outcome, Status, Stop, note, write_json};
use crate::analyses;
use crate::db::Document;
use crate::ide::exercises::block_labelled;
use crate::ir::Block;
use crate::report::{Format, Page, equations, explanation, graphs, table, trace};

fn open(file: &std::path::Path, setup: &mut Setup) -> Result<(Source, Document), Stop> {
    let source = Source::read(file, setup)?;
    let document = source.valid_document()?;
    Ok((source, document))
}

fn misuse(source: &Source, message: String) -> Stop {
    Stop::Error(Status::Misuse, format!("{}: {message}", source.name))
}

fn block(source: &Source, document: &Document, label: &str) -> Result<Block, Stop> {
    block_labelled(document, label).map_err(|message| misuse(source, message))
}

fn write<T: serde::Serialize>(
    out: &mut dyn Write,
    format: PageFormat,
    report: &T,
    page: impl Fn(&T) -> Page,
) -> Outcome {
    match format.page() {
        Some(format) => out.write_all(page(report).write(format).as_bytes())?,
        None => write_json(out, report)?,
    }
    Ok(Status::Fine)
}

pub(super) fn analyze(arguments: &Analyze, setup: &mut Setup, out: &mut dyn Write) -> Outcome {
    let (source, document) = open(&arguments.file, setup)?;
    let options = table::Options {
        contexts: arguments.show_contexts,
        gen_and_kill: arguments.format == PageFormat::Json,
        over_paths: arguments.solution == Solution::Mop,
    };
    let chosen = arguments
        .analysis
        .map_or_else(|| analyses::classical().collect(), |analysis| vec![analysis]);
    let mut tables = Vec::new();
    for analysis in chosen {
        tables.push(table::table(&document, analysis, options).map_err(|limit| Stop::limit(&source, limit))?);
    }
    match &tables[..] {
        [table] => write(out, arguments.format, table, table::Table::page),
        _ => write(out, arguments.format, &tables, |tables| {
            tables.iter().map(table::Table::page).collect()
        }),
    }
}

pub(super) fn equations(arguments: &Equations, setup: &mut Setup, out: &mut dyn Write) -> Outcome {
    let (source, document) = open(&arguments.file, setup)?;
    let equations = equations::equations(&document, arguments.analysis).map_err(|limit| Stop::limit(&source, limit))?;
    write(out, arguments.format, &equations, equations::Equations::page)
}

pub(super) fn trace(arguments: &Trace, setup: &mut Setup, out: &mut dyn Write) -> Outcome {
    let (source, document) = open(&arguments.system.file, setup)?;
    let trace = trace::trace(&document, arguments.system.analysis, arguments.solver)
        .map_err(|limit| Stop::limit(&source, limit))?;
    write(out, arguments.system.format, &trace, trace::Trace::page)
}

pub(super) fn explain(arguments: &Explain, setup: &mut Setup, out: &mut dyn Write) -> Outcome {
    let (source, document) = open(&arguments.file, setup)?;
    let block = block(&source, &document, &arguments.at)?;
    let at = explanation::SetAt {
        analysis: arguments.analysis,
        block,
        side: arguments.side,
    };
    let explanation = explanation::explain_typed(&document, at, &arguments.fact);
    let explanation = explanation.map_err(|message| misuse(&source, message))?;
    match arguments.format {
        TextOrJson::Text => out.write_all(explanation.page().write(Format::Text).as_bytes())?,
        TextOrJson::Json => write_json(out, &explanation)?,
    }
    Ok(Status::Fine)
}

pub(super) fn graph(arguments: &Graph, setup: &mut Setup, out: &mut dyn Write) -> Outcome {
    let (source, document) = open(&arguments.file, setup)?;
    let at = match &arguments.at {
        Some(label) => Some((block(&source, &document, label)?, arguments.side)),
        None => None,
    };
    let graph = graphs::graph(&document, arguments.kind, arguments.analysis, at)
        .map_err(|limit| Stop::limit(&source, limit))?;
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
        GraphFormat::Json => write_json(out, &graph)?,
    }
    Ok(Status::Fine)
}
