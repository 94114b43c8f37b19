//! The instance of the framework for one program, with its equations.

use itertools::Itertools;
use serde::Serialize;

use super::lattice::{self, Description};
use super::sets::{self, Json};
use super::summary::{self, Round};
use super::{Budget, Cell, Grid, Page, block_text, label};
use crate::analyses::{AnalysisKind, Facts, Scope, kill_then_gen};
use crate::dataflow::{Direction, Side};
use crate::db::Document;
use crate::ir::{Action, Expr, Next, NodeId, Site};
use crate::settings::ContextSetting;
use crate::text::abbreviate;

#[derive(Serialize)]
pub(crate) struct Equations {
    analysis: &'static str,
    #[serde(skip)]
    title: &'static str,
    direction: &'static str,
    systems: Vec<System>,
    #[serde(rename = "summaryRounds")]
    summary_rounds: Vec<Round>,
}

/// One procedure's.
#[derive(Serialize)]
struct System {
    procedure: String,
    labels: Vec<String>,
    extremal: Vec<String>,
    /// In the analysis's direction.
    flow: Vec<[String; 2]>,
    lattice: Description,
    boundary: Json,
    equations: Vec<Equation>,
    /// The summary of each procedure that it calls.
    summaries: Vec<String>,
}

#[derive(Serialize)]
struct Equation {
    label: String,
    text: String,
    /// The unknown, as the join of what flows in.
    join: String,
    /// The other side of the block.
    transfer: String,
    #[serde(rename = "gen", skip_serializing_if = "Option::is_none")]
    generated: Option<Json>,
    #[serde(rename = "kill", skip_serializing_if = "Option::is_none")]
    killed: Option<Json>,
}

pub(crate) fn equations(document: &Document, kind: AnalysisKind) -> Result<Equations, String> {
    let (scopes, mut budget) = (document.scopes(), Budget::default());
    let with_blocks = document.program().procedures.iter().filter(|procedure| procedure.body.blocks().next().is_some());
    Ok(Equations {
        analysis: kind.about.name,
        title: kind.about.title,
        direction: if kind.direction == Direction::Forward { "forward" } else { "backward" },
        systems: with_blocks
            .map(|it| system(document, kind, &scopes[&it.id()], &mut budget))
            .collect::<Result<_, _>>()?,
        summary_rounds: summary::rounds(document, kind, &scopes),
    })
}

fn system(document: &Document, kind: AnalysisKind, scope: &Scope, budget: &mut Budget) -> Result<System, String> {
    let (procedure, report) = (scope.procedure, document.report(kind));
    let number = |node: &NodeId| document.labels().of(procedure.site(*node).point());
    let name = |node: &NodeId| label(document, procedure.site(*node).point());
    let blocks = procedure.body.blocks().sorted_by_key(number).collect_vec();
    let neighbours =
        |node, direction| procedure.cfg.onward_nodes(node, direction).into_iter().sorted_by_key(number).collect_vec();
    let outside = |&node: &NodeId| {
        neighbours(node, kind.direction.reversed()).into_iter().find(|source| number(source).is_none())
    };
    let (first, second) = (Side::first(kind.direction), Side::first(kind.direction).other());
    let lattice = lattice::describe(&report.shape(scope));

    let mut equations = Vec::new();
    for &node in &blocks {
        let site = procedure.site(node);
        let sources = neighbours(node, kind.direction.reversed());
        let source = |source: &NodeId| {
            let state = number(source).map_or("ι".to_owned(), |it| format!("{}({it})", second.name()));
            match guard(document, procedure.site(*source), node).filter(|_| report.prunes_branches()) {
                Some(guard) if sources.len() > 1 => format!("({state} if {guard}, else ⊥)"),
                Some(guard) => format!("{state} if {guard}, else ⊥"),
                None => state,
            }
        };
        let sources = sources.iter().map(source).join(&format!(" {} ", lattice.join));
        let sets = report.gen_and_kill(scope, node);
        budget.spend(sets.iter().flatten())?;
        let state = format!("{}({})", first.name(), name(&node));
        let transfer = transfer(document, kind, scope, site, &state, sets.as_ref());
        let (generated, killed) = sets.map(|[generated, killed]| (Json(generated), Json(killed))).unzip();
        equations.push(Equation {
            label: name(&node),
            text: block_text(document, site.point()),
            join: format!("{state} = {}", if sources.is_empty() { "⊥" } else { &sources }),
            transfer: format!("{}({}) = {transfer}", second.name(), name(&node)),
            generated,
            killed,
        });
    }
    let start = blocks.iter().find_map(outside).unwrap_or(kind.direction.start(&procedure.body));
    let edges = |from: &NodeId| {
        neighbours(*from, kind.direction)
            .into_iter()
            .filter(|to| number(to).is_some())
            .map(|to| [name(from), name(&to)])
            .collect_vec()
    };
    let callees = procedure.body.calls().filter(|(_, call)| !call.is_implicit).map(|(_, call)| call.callee).unique();
    Ok(System {
        procedure: scope.program.names.of_procedure(procedure.id()).into(),
        labels: blocks.iter().map(name).collect(),
        extremal: blocks.iter().filter(|node| outside(node).is_some()).map(name).collect(),
        flow: blocks.iter().flat_map(edges).collect(),
        boundary: Json(report.sets(scope, &[start])[0].get(second).clone()),
        summaries: callees
            .flat_map(|callee| summary::as_equations(document, kind, callee, &report.effect(&document.scope(callee))))
            .collect(),
        lattice,
        equations,
    })
}

/// What has to be so for a test to lead to `target`.
fn guard(document: &Document, test: Site, target: NodeId) -> Option<String> {
    let (&Action::Test(condition), Next::Branch { if_true, if_false }) = (test.action(), test.node.next) else {
        return None;
    };
    let is_decidable = if_true != if_false && test.body()[condition] != Expr::Choice;
    is_decidable
        .then(|| format!("{} can be {}", abbreviate(&block_text(document, test.point()), 48), target == if_true))
}

fn transfer(
    document: &Document,
    kind: AnalysisKind,
    scope: &Scope,
    site: Site,
    state: &str,
    sets: Option<&[Facts; 2]>,
) -> String {
    let is_functional = document.settings().context.unwrap_or_default() == ContextSetting::Functional;
    let located = document.located(site.body().id);
    match (site.action().call(), sets) {
        (None, _) => document.report(kind).rule(scope, site.id, state, &|expr| document.code_in(located.expr(expr))),
        (Some(_), Some([Some(generated), Some(killed)])) if is_functional => kill_then_gen(state, killed, generated),
        (Some(call), _) => {
            format!("combine({state}, {}(enter({state})))", scope.program.names.of_procedure(call.callee))
        }
    }
}

impl Equations {
    pub fn page(&self) -> Page {
        let mut page = Page::default();
        page.heading(format!("{}, a {} analysis", self.title, self.direction));
        for system in &self.systems {
            if self.systems.len() > 1 {
                page.heading(format!("The system of `{}`", system.procedure));
            }
            let set = |items: Vec<String>| sets::whole(&Some(items));
            let flow = system.flow.iter().map(|[from, to]| format!("({from},{to})")).collect();
            let reversed = if self.direction == "backward" { " (reversed)" } else { "" };
            let mut rows = vec![
                ("labels".to_owned(), set(system.labels.clone())),
                ("extremal labels".to_owned(), set(system.extremal.clone())),
                (format!("flow{reversed}"), set(flow)),
            ];
            rows.extend(system.lattice.rows().map(|(name, text)| (name.to_owned(), text)));
            rows.push(("boundary value ι".to_owned(), sets::whole(&system.boundary.0)));
            rows.extend(system.summaries.iter().map(|summary| ("summary".to_owned(), summary.clone())));
            page.grid(Grid {
                rows: rows.into_iter().map(|(name, text)| vec![name.into(), text.into()]).collect(),
                ..Grid::new(["", ""])
            });

            let mut sets = Grid::new(["label", "block", "kill", "gen"]);
            let mut equations = Grid::new(["label", "equation", "transfer"]);
            for Equation { label, text, join, transfer, generated, killed } in &system.equations {
                let cells = |(killed, generated): (&Json, &Json)| {
                    vec![
                        label.into(),
                        Cell::Code(abbreviate(text, 48)),
                        sets::whole(&killed.0).into(),
                        sets::whole(&generated.0).into(),
                    ]
                };
                sets.rows.extend(killed.as_ref().zip(generated.as_ref()).map(cells));
                equations.rows.push(vec![label.into(), join.into(), transfer.into()]);
            }
            [sets, equations].into_iter().filter(|grid| !grid.rows.is_empty()).for_each(|grid| page.grid(grid));
        }
        page.append(summary::rounds_page(&self.summary_rounds));
        page
    }
}
