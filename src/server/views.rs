//! Tables, equations, traces, graphs and explanations for the editors' own windows.

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};

use super::convert::Snapshot;
use super::work::refusal;
use crate::analyses::{self, AnalysisKind, LiveVariables};
use crate::dataflow::Side;
use crate::dataflow::teaching::Algorithm;
use crate::ide::block_near;
use crate::ide::exercises::block_labelled;
use crate::ir::Point;
use crate::report::graphs::{self, GraphKind};
use crate::report::{self, Format, equations, explanation, table, trace};

/// Graphviz takes seconds for more, and no one can read the result.
const MOST_NODES: usize = 400;
const MOST_EDGES: usize = 1_000;
/// An editor's window is no place for a longer table or trace.
const MOST_BLOCKS: usize = 2_000;
const MOST_CHOICES: usize = 500;

/// What is left out follows the settings of the hints.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Options {
    /// `table`, `equations`, `trace`, or a kind of graph.
    view: String,
    /// `none` draws a graph without sets.
    analysis: Option<String>,
    solver: Option<String>,
    solution: Option<String>,
    side: Option<String>,
    fact: Option<String>,
    /// The block, by its label or by a place in it.
    label: Option<String>,
    position: Option<super::lsp::Position>,
}

impl Options {
    fn analysis(&self, snapshot: &Snapshot) -> Result<AnalysisKind> {
        let hinted = snapshot.hints.analysis.unwrap_or(AnalysisKind::of::<LiveVariables>());
        self.analysis.as_deref().map_or(Ok(hinted), analyses::find).map_err(Error::invalid_params)
    }

    fn side(&self, snapshot: &Snapshot) -> Result<Side> {
        self.side.as_deref().map_or(Ok(snapshot.hints.side), Side::from_name).map_err(Error::invalid_params)
    }

    fn block(&self, snapshot: &Snapshot) -> Option<Point> {
        let labelled = self.label.as_ref().and_then(|label| block_labelled(&snapshot.document, label).ok());
        labelled.or_else(|| block_near(&snapshot.document, snapshot.offset(self.position?)))
    }
}

fn ranges(snapshot: &Snapshot, blocks: impl Iterator<Item = Point>) -> Value {
    let document = &snapshot.document;
    blocks.map(|it| json!({"label": report::label(document, it), "text": report::block_text(document, it), "range": snapshot.range(document.range_of(it))})).collect()
}

/// Gives `text`, or `dot` for a graph. `data` is what the command line prints as JSON.
pub(super) fn show(snapshot: &Snapshot, options: &Options) -> Result<Value> {
    let document = &snapshot.document;
    if document.labels().blocks.len() > MOST_BLOCKS {
        return Err(refusal(format!(
            "This program is too large to show here: it has more than {MOST_BLOCKS} blocks. Use the command line."
        )));
    }
    let analysis = || options.analysis(snapshot);
    let mut result = match options.view.as_str() {
        "table" => {
            let over_paths = match options.solution.as_deref().unwrap_or("mfp") {
                "mfp" => false,
                "mop" => true,
                other => return Err(Error::invalid_params(format!("a solution is `mfp` or `mop`, not `{other}`"))),
            };
            let table = table::table(
                document,
                analysis()?,
                table::Options { contexts: true, over_paths, ..Default::default() },
            )
            .map_err(refusal)?;
            json!({"text": table.page().write(Format::Text), "data": table})
        }
        "equations" => {
            json!({"text": equations::equations(document, analysis()?).map_err(refusal)?.page().write(Format::Text)})
        }
        "trace" => {
            let solver = options.solver.as_deref().unwrap_or("worklist");
            let solver = Algorithm::from_name(solver)
                .ok_or_else(|| Error::invalid_params(format!("there is no solver `{solver}`")))?;
            let trace = trace::trace(document, analysis()?, solver).map_err(refusal)?;
            json!({"text": trace.page().write(Format::Text), "data": trace})
        }
        name => {
            let kind = GraphKind::from_name(name)
                .ok_or_else(|| Error::invalid_params(format!("there is no view `{name}`")))?;
            let analysis = (options.analysis.as_deref() != Some("none")).then(analysis).transpose()?;
            let graph =
                graphs::graph(document, kind, analysis, options.block(snapshot).zip(Some(options.side(snapshot)?)))
                    .map_err(refusal)?;
            let (nodes, edges) = (graph.nodes.len(), graph.edges.len());
            if nodes > MOST_NODES || edges > MOST_EDGES {
                let limit = format!(
                    "the limit is {MOST_NODES} nodes and {MOST_EDGES} edges. `while-lsp graph` prints it as DOT."
                );
                return Err(refusal(format!(
                    "This graph is too large to draw: it has {nodes} nodes and {edges} edges, and {limit}"
                )));
            }
            json!({"dot": graph.dot(), "text": graph.caption})
        }
    };
    result["blocks"] = ranges(snapshot, document.labels().blocks.iter().copied());
    Ok(result)
}

/// With a fact, gives the explanation and the `places` of its path. Without one, gives the `choices` to ask about,
/// and as its `text` the explanations of the first few.
pub(super) fn explain(snapshot: &Snapshot, options: &Options) -> Result<Value> {
    let (document, kind, side) = (&snapshot.document, options.analysis(snapshot)?, options.side(snapshot)?);
    let block = options.block(snapshot).ok_or_else(|| refusal("There is no block here.".to_owned()))?;
    let explain = |fact: &str| explanation::explain(document, kind, block, side, fact).map_err(refusal);
    if let Some(fact) = &options.fact {
        let explanation = explain(fact)?;
        let places = if explanation.path.is_empty() { &explanation.blocks } else { &explanation.path };
        return Ok(
            json!({"text": explanation.message, "places": ranges(snapshot, places.iter().map(|it| it.point)), "data": explanation}),
        );
    }
    let choices = |side: Side| {
        let questions = explanation::questions(document, kind, block, side);
        questions.take(MOST_CHOICES).map(move |(fact, holds)| (side, fact, holds))
    };
    let choices = choices(side).chain(choices(side.other())).collect_vec();
    let first =
        choices.iter().filter(|choice| choice.0 == side).take(5).map(|(_, fact, _)| explain(fact).map(|it| it.message));
    let text = first.collect::<Result<Vec<_>>>()?.join("\n");
    let choices = choices
        .iter()
        .map(|(side, fact, holds)| json!({"side": side.name().to_lowercase(), "fact": fact, "holds": holds}))
        .collect_vec();
    let text = if text.is_empty() { format!("{} has no facts here.", kind.about.title) } else { text };
    Ok(json!({"text": text, "analysis": kind.about.name, "label": report::label(document, block), "choices": choices}))
}
