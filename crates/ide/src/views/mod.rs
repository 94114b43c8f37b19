//! Answers an editor's request for a view, such as a table of IN and OUT sets, a solver's trace, a graph, a proof or a
//! slice, or for the explanation of a fact.
//!
//! It reads the request's options, fills the gaps from the cursor and the settings, and has `report/` make the view.
//! One that is too large for an editor is refused, and so is one that would give away an exercise (`withholding.rs`).

mod derivations;
mod withholding;

use analysis::analyses::{AnalysisId, LiveVariables, id_of};
use analysis::dataflow::Side;
use analysis::dataflow::teaching::Algorithm;
use base::limits::BLOCKS_IN_EDITOR;
use base::text::{TextRange, TextSize, abbreviate, count};
use itertools::Itertools;
use semantics::ir::Block;
use serde::{Deserialize, Serialize};

use crate::actions::slices;
use crate::annotations::hints::HintSettings;
use crate::cursor::block_near;
use crate::db::Document;
use crate::exercises;
use crate::report::explanation::{self, Explanation, Question, SetAt};
use crate::report::graphs::{self, GraphKind};
use crate::report::table::{self, Table};
use crate::report::trace::{self, Trace};
use crate::report::typed::block_labelled;
use crate::report::{
    self, Page, SideNames, conditions, dominance, equations, find_analysis, paths, preconditions, ssa, trouble, wording,
};

/// Graphviz takes seconds for more, and no one can read the result.
const MOST_NODES: usize = 400;
const MOST_EDGES: usize = 1_000;
const MOST_CHOICES: usize = 500;
const EXPLAINED_CHOICES: usize = 5;

/// What the editor asks for. An analysis or a side that it leaves out is that of the inlay hints.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Options {
    /// `table`, `equations`, `trace`, `conditions`, `wp`, `derivation`, `paths`, `dominance`, `ssa`, `slice`, or a kind of graph.
    view: String,
    /// `none` draws a graph without sets.
    analysis: Option<String>,
    solver: Option<String>,
    solution: Option<String>,
    side: Option<String>,
    fact: Option<String>,
    /// The block, unless the cursor tells it.
    label: Option<String>,
    /// The columns of the window that shows the `text`.
    width: Option<usize>,
    /// For `ssa`.
    pruned: bool,
    /// For `slice`.
    forward: bool,
    /// Shows the view although it answers an open question.
    reveal: bool,
    #[serde(flatten)]
    of_semantics: derivations::Options,
}

pub struct Request<'a> {
    pub document: &'a Document,
    pub options: &'a Options,
    pub hints: HintSettings,
    pub cursor: Option<TextSize>,
}

pub enum ViewError {
    /// The options name something that does not exist.
    BadOption(String),
    /// The user should be told why there is no view.
    Refused(String),
    /// It would answer an open question. The option `reveal` shows it all the same.
    Withheld,
}

/// `data` is what the command line prints as JSON.
#[derive(Serialize)]
#[serde(untagged)]
pub enum View {
    Table {
        text: String,
        names: SideNames,
        data: Table,
    },
    Page {
        text: String,
        page: Page,
    },
    Trace {
        text: String,
        #[serde(rename = "sideName")]
        side_name: String,
        data: Trace,
    },
    Graph {
        text: String,
        dot: String,
    },
    Conditions {
        text: String,
        data: Vec<conditions::Row>,
        notes: Vec<String>,
    },
    Outline {
        text: String,
        page: Page,
        data: preconditions::Report,
    },
    Derivation {
        text: String,
        page: Page,
        /// What the inferences on the page point to.
        #[serde(skip)]
        places: Vec<TextRange>,
    },
    Paths {
        text: String,
        page: Page,
        /// One for each path.
        sections: Vec<paths::Section>,
        data: Vec<paths::Row>,
    },
}

pub struct Fading {
    pub text: String,
    pub ranges: Vec<TextRange>,
}

pub enum Reply {
    Explanation(Explanation),
    Choices(OfferedFacts),
}

/// What one can ask about at a block.
#[derive(Serialize)]
pub struct OfferedFacts {
    /// The explanations of the first few.
    text: String,
    analysis: String,
    label: String,
    choices: Vec<OfferedFact>,
}

#[derive(Serialize)]
struct OfferedFact {
    side: String,
    fact: String,
    holds: bool,
}

impl Request<'_> {
    pub fn show(&self) -> Result<View, ViewError> {
        self.withhold(&self.options.view)?;
        self.guarded(Self::view)
    }

    /// Explains the fact of the options, or offers the choices if they name none.
    pub fn explain(&self) -> Result<Reply, ViewError> {
        self.withhold("table")?;
        self.guarded(Self::reply)
    }

    /// Does the work, unless the analysis is a definition that fails on this program.
    fn guarded<T>(&self, work: fn(&Self) -> Result<T, ViewError>) -> Result<T, ViewError> {
        match self.analysis() {
            Ok(analysis) => trouble::guard(self.document, analysis, || work(self)).map_err(ViewError::Refused)?,
            Err(_) => work(self),
        }
    }

    fn view(&self) -> Result<View, ViewError> {
        let document = self.document;
        if document.is_long() {
            return Err(ViewError::Refused(format!(
                "This program is too large to show here: it has more than {BLOCKS_IN_EDITOR} blocks. Use the command line."
            )));
        }
        match self.options.view.as_str() {
            "table" => self.table(),
            "equations" => {
                let equations = equations::equations(document, self.analysis()?).map_err(ViewError::Refused)?;
                Ok(self.page(equations.page()))
            }
            "answers" => Ok(self.page(exercises::overview(document))),
            "dominance" => Ok(self.page(dominance::page(document))),
            "ssa" => self
                .without_errors()
                .map(|()| self.page(ssa::report(document, self.options.pruned).page())),
            "slice" => self.reduced_program(),
            "trace" => self.trace(),
            "derivation" => self.derivation(),
            "paths" => self.paths(),
            "conditions" => {
                let report = conditions::report(document, document.verification());
                Ok(View::Conditions {
                    text: report.text(None),
                    notes: report.notes(),
                    data: report.rows,
                })
            }
            "wp" => {
                let data = preconditions::report(document).map_err(ViewError::Refused)?;
                Ok(View::Outline {
                    text: data.page().text_within(self.options.width),
                    page: data.page(),
                    data,
                })
            }
            name => self.graph(
                GraphKind::from_name(name).ok_or_else(|| ViewError::BadOption(format!("there is no view `{name}`")))?,
            ),
        }
    }

    fn page(&self, page: Page) -> View {
        View::Page {
            text: page.clone().text_within(self.options.width),
            page,
        }
    }

    fn without_errors(&self) -> Result<(), ViewError> {
        crate::errors::errors(self.document).first().map_or(Ok(()), |error| {
            let line = self.document.line_number(error.range.start());
            Err(ViewError::Refused(format!(
                "Line {line} has an error: {}",
                error.message
            )))
        })
    }

    /// The slice from the block at the cursor, and its title.
    fn slice(&self) -> Result<(slices::Slice<'_>, String), ViewError> {
        self.without_errors()?;
        let block = self
            .block()
            .ok_or_else(|| ViewError::Refused("Put the cursor on a statement.".to_owned()))?;
        let text = abbreviate(&report::block_text(self.document, block), 60);
        let named = format!("`{text}` on line {}", self.document.line_of(block));
        let title = if self.options.forward {
            format!("What {named} affects")
        } else {
            format!("What affects {named}")
        };
        Ok((slices::slice(self.document, block, None, self.options.forward), title))
    }

    fn reduced_program(&self) -> Result<View, ViewError> {
        let ((slice, title), mut page) = (self.slice()?, Page::default());
        page.heading(title);
        page.append(slice.report().page());
        Ok(self.page(page))
    }

    /// A slice in the program's own text, which may have any length.
    pub fn fading(&self) -> Result<Fading, ViewError> {
        self.withhold("slice")?;
        let (slice, title) = self.slice()?;
        Ok(Fading {
            text: format!(
                "{title}: {} of {}.",
                slice.blocks.len(),
                count(self.document.labels().blocks.len(), "block")
            ),
            ranges: slice.outside(),
        })
    }

    fn is_over_paths(&self) -> Result<bool, ViewError> {
        match self.options.solution.as_deref().unwrap_or("mfp") {
            "mfp" => Ok(false),
            "mop" => Ok(true),
            other => Err(ViewError::BadOption(format!(
                "a solution is `mfp` or `mop`, not `{other}`"
            ))),
        }
    }

    fn table(&self) -> Result<View, ViewError> {
        let options = table::Options {
            contexts: true,
            gen_and_kill: false,
            over_paths: self.is_over_paths()?,
        };
        let data = table::table(self.document, self.analysis()?, options).map_err(ViewError::Refused)?;
        Ok(View::Table {
            names: data.names.clone(),
            text: data.page().text_within(self.options.width),
            data,
        })
    }

    fn trace(&self) -> Result<View, ViewError> {
        let name = self.options.solver.as_deref().unwrap_or("worklist");
        let solver =
            Algorithm::from_name(name).ok_or_else(|| ViewError::BadOption(format!("there is no solver `{name}`")))?;
        let data = trace::trace(self.document, self.analysis()?, solver).map_err(ViewError::Refused)?;
        Ok(View::Trace {
            side_name: data.side_name.clone(),
            text: data.page().text_within(self.options.width),
            data,
        })
    }

    fn graph(&self, kind: GraphKind) -> Result<View, ViewError> {
        let analysis = if self.options.analysis.as_deref() == Some("none") {
            None
        } else {
            Some(self.analysis()?)
        };
        let at = self.block().zip(Some(self.side()?));
        let graph = graphs::graph(self.document, kind, analysis, at).map_err(ViewError::Refused)?;
        let (nodes, edges) = (graph.nodes.len(), graph.edges.len());
        if nodes > MOST_NODES || edges > MOST_EDGES {
            return Err(ViewError::Refused(format!(
                "This graph is too large to draw: it has {nodes} nodes and {edges} edges, and the limit is \
                 {MOST_NODES} nodes and {MOST_EDGES} edges. `while-lsp graph` prints it as DOT."
            )));
        }
        Ok(View::Graph {
            dot: graph.dot(),
            text: graph.caption,
        })
    }

    fn reply(&self) -> Result<Reply, ViewError> {
        let (document, analysis, side) = (self.document, self.analysis()?, self.side()?);
        let block = self
            .block()
            .ok_or_else(|| ViewError::Refused("There is no block here.".to_owned()))?;
        let at = SetAt { analysis, block, side };
        let reply = match &self.options.fact {
            Some(text) if self.is_over_paths()? => {
                explanation::explain_over_paths(document, at, text).map(Reply::Explanation)
            }
            Some(text) => explanation::explain_typed(document, at, text).map(Reply::Explanation),
            None => choices(document, at).map(Reply::Choices),
        };
        reply.map_err(ViewError::Refused)
    }

    fn analysis(&self) -> Result<AnalysisId, ViewError> {
        match &self.options.analysis {
            Some(name) => find_analysis(self.document.analyses(), name).map_err(ViewError::BadOption),
            None => Ok(self.hints.analysis.unwrap_or(id_of::<LiveVariables>())),
        }
    }

    fn side(&self) -> Result<Side, ViewError> {
        self.options
            .side
            .as_deref()
            .map_or(Ok(self.hints.side), Side::from_name)
            .map_err(ViewError::BadOption)
    }

    fn block(&self) -> Option<Block> {
        let labelled = self
            .options
            .label
            .as_ref()
            .and_then(|label| block_labelled(self.document, label).ok());
        labelled.or_else(|| block_near(self.document, self.cursor?))
    }
}

/// The views that have something to show for this program.
pub fn applicable(document: &Document) -> Vec<&'static str> {
    let program = document.program();
    let applies = |kind: &GraphKind| match kind {
        GraphKind::Calls | GraphKind::Super => program
            .procedures
            .iter()
            .any(|it| it.body.calls().any(|(_, call)| !call.is_implicit)),
        GraphKind::PointsTo => !program.address_taken.is_empty(),
        GraphKind::Cfg | GraphKind::BasicBlocks | GraphKind::Lattice | GraphKind::Interference => true,
        GraphKind::Dominators | GraphKind::PostDominators | GraphKind::Dependence | GraphKind::Flows => true,
    };
    let graphs = GraphKind::ALL.into_iter().filter(applies).map(|kind| kind.describe().0);
    let of_proofs = document.has_specifications().then_some("conditions");
    ["table", "trace", "equations"]
        .into_iter()
        .chain(graphs)
        .chain(of_proofs)
        .chain(exercises::progress(document).map(|_| "answers"))
        .chain(["derivation", "paths", "dominance", "ssa", "slice"])
        .collect()
}

fn choices(document: &Document, at: SetAt) -> Result<OfferedFacts, String> {
    let (mut choices, mut explained): (_, Vec<Question>) = (Vec::new(), Vec::new());
    for side in [at.side, at.side.other()] {
        for (question, holds) in explanation::questions(document, SetAt { side, ..at })
            .into_iter()
            .take(MOST_CHOICES)
        {
            choices.push(OfferedFact {
                side: side.name().to_lowercase(),
                fact: question.text.clone(),
                holds,
            });
            if side == at.side && explained.len() < EXPLAINED_CHOICES {
                explained.push(question);
            }
        }
    }
    let explanations: Vec<_> = explained
        .iter()
        .map(|question| explanation::explain(document, at, question))
        .try_collect()?;
    let mut text = explanations.iter().map(|explanation| &explanation.message).join("\n");
    if text.is_empty() {
        text = format!("{} has no facts here.", wording(document.analyses(), at.analysis).title);
    }
    let analysis = document.analyses()[at.analysis].name.to_string();
    Ok(OfferedFacts {
        text,
        analysis,
        label: report::label(document, at.block),
        choices,
    })
}
