//! Writes an analysis of one program as a textbook would: its labels, flow and lattice, and two equations for each
//! block.
//!
//! ```text
//! OUT(1) = IN(2)        IN(1) = (OUT(1) ∖ {x}) ∪ {a}        live variables at `x := a`
//! ```
//!
//! The first equation joins the block's neighbours in the flow graph, and the second is its transfer function
//! (`rules.rs`). The terms are those of monotone frameworks in Nielson, Nielson and Hankin, *Principles of Program
//! Analysis*.

use analysis::analyses::support::{GenAndKill, Rule, Solved, Tests};
use analysis::analyses::{AnalysisId, Scope};
use analysis::dataflow::{Direction, Side};
use base::text::abbreviate;
use itertools::Itertools;
use semantics::hir::Statement;
use semantics::ir::{Block, EdgeKind, Point, Site};
use serde::Serialize;
use syntax::settings::ContextSetting;

use super::lattice::{self, Description};
use super::sets::{self, FactBudget, GenAndKillSets, Json};
use super::summary::{self, SummaryRound};
use super::{Cell, Grid, Page, SideNames, block_text, expression_text, label, precision, rules, wording};
use crate::db::Document;

#[derive(Serialize)]
pub struct Equations {
    analysis: String,
    #[serde(skip)]
    title: String,
    direction: &'static str,
    systems: Vec<EquationSystem>,
    #[serde(rename = "summaryRounds")]
    summary_rounds: Vec<SummaryRound>,
}

/// The equations of one procedure.
#[derive(Serialize)]
struct EquationSystem {
    procedure: String,
    labels: Vec<String>,
    extremal: Vec<String>,
    /// In the analysis's direction.
    flow: Vec<[String; 2]>,
    lattice: Description,
    boundary: Json,
    #[serde(skip_serializing_if = "Option::is_none")]
    widening: Option<String>,
    equations: Vec<Equation>,
    /// The summary of each procedure that it calls.
    summaries: Vec<String>,
}

#[derive(Serialize)]
struct Equation {
    label: String,
    text: String,
    /// The equation for the side at which the analysis enters the block: the join of what flows in.
    join: String,
    /// The equation for the other side.
    transfer: String,
    #[serde(flatten)]
    gen_and_kill: Option<GenAndKillSets>,
}

pub fn equations(document: &Document, analysis: AnalysisId) -> Result<Equations, String> {
    let (scopes, solved) = (document.scopes(), document.solved(analysis));
    let (mut systems, mut budget) = (Vec::new(), FactBudget::default());
    for procedure in document
        .program()
        .procedures
        .iter()
        .filter(|procedure| procedure.blocks().next().is_some())
    {
        systems.push(
            SystemBuilder {
                document,
                analysis,
                solved,
                scope: &scopes[&procedure.id()],
            }
            .system(&mut budget)?,
        );
    }
    Ok(Equations {
        analysis: document.analyses()[analysis].name.to_string(),
        title: wording(document.analyses(), analysis).title.to_owned(),
        direction: if solved.direction() == Direction::Forward {
            "forward"
        } else {
            "backward"
        },
        systems,
        summary_rounds: summary::rounds(document, analysis, &scopes)?,
    })
}

/// Writes the system of one procedure.
struct SystemBuilder<'a> {
    document: &'a Document,
    analysis: AnalysisId,
    solved: &'a dyn Solved,
    scope: &'a Scope<'a>,
}

impl<'a> SystemBuilder<'a> {
    fn system(&self, budget: &mut FactBudget) -> Result<EquationSystem, String> {
        let Self {
            document,
            analysis,
            solved,
            scope,
        } = *self;
        let (procedure, direction) = (scope.procedure, solved.direction());
        let callees = procedure
            .body
            .calls()
            .filter(|(_, call)| !call.is_implicit)
            .map(|(_, call)| call.callee)
            .unique();
        let summary =
            |callee| summary::as_equations(document, analysis, callee, &solved.effect(&document.scope(callee)));
        let mut system = EquationSystem {
            procedure: scope.program.names.of_procedure(procedure.id()).into(),
            labels: Vec::new(),
            extremal: Vec::new(),
            flow: Vec::new(),
            lattice: lattice::describe(&solved.shape(scope)),
            boundary: Json::of(&solved.boundary(scope)),
            widening: precision::widening(document, solved, scope),
            equations: Vec::new(),
            summaries: callees.flat_map(summary).collect(),
        };
        for block in procedure.blocks().sorted_by_key(|&block| document.labels().of(block)) {
            let name = label(document, block);
            if self.is_last(block)
                || self
                    .neighbours(block, direction.reversed())
                    .iter()
                    .any(|source| source.block().is_none())
            {
                system.extremal.push(name.clone());
            }
            for target in self.neighbours(block, direction).into_iter().filter_map(Site::block) {
                system.flow.push([name.clone(), label(document, target)]);
            }
            system.labels.push(name);
            system
                .equations
                .push(self.equation(block, system.lattice.join, budget)?);
        }
        Ok(system)
    }

    /// Whether a backward analysis starts here, because the block ends the program.
    fn is_last(&self, block: Block) -> bool {
        self.solved.direction() == Direction::Backward && self.scope.program.site(block).action().is_stop()
    }

    /// The next or the previous nodes: first the procedure's entry or exit, and then blocks in the order of their
    /// labels.
    fn neighbours(&self, block: Block, direction: Direction) -> Vec<Site<'a>> {
        let sites = self.scope.procedure.onward_sites(block, direction).into_iter();
        sites
            .sorted_by_key(|site| site.block().map(|block| self.document.labels().of(block)))
            .collect()
    }

    fn equation(&self, block: Block, join: &str, budget: &mut FactBudget) -> Result<Equation, String> {
        let direction = self.solved.direction();
        let names = SideNames::new(self.document, self.analysis);
        let unknown = |side: Side, block: Block| format!("{}({})", names.of(side), label(self.document, block));
        let sources = self.neighbours(block, direction.reversed());
        let mut terms = Vec::new();
        for source in &sources {
            let state = source
                .block()
                .map_or("ι".to_owned(), |source| unknown(Side::last(direction), source));
            terms.push(
                match source.block().and_then(|source| self.along_edge(source, block, &state)) {
                    Some(changed) if sources.len() > 1 => format!("({changed})"),
                    Some(changed) => changed,
                    None => state,
                },
            );
        }
        if self.is_last(block) {
            terms.push(sets::whole(&self.solved.sets_at(self.scope, block).exit));
        }
        let joined = if terms.is_empty() {
            "⊥".to_owned()
        } else {
            terms.join(&format!(" {join} "))
        };
        let (first, last) = (
            unknown(Side::first(direction), block),
            unknown(Side::last(direction), block),
        );
        let sets = self.solved.gen_and_kill(self.scope, block);
        Ok(Equation {
            label: label(self.document, block),
            text: block_text(self.document, block),
            join: format!("{first} = {joined}"),
            transfer: format!("{last} = {}", self.transfer(block, &first, sets.as_ref())),
            gen_and_kill: sets.map(|sets| GenAndKillSets::new(&sets, budget)).transpose()?,
        })
    }

    /// What the edge between two blocks makes of the state, if it changes that.
    fn along_edge(&self, source: Block, target: Block, state: &str) -> Option<String> {
        let (test, next) = match self.solved.direction() {
            Direction::Forward => (source, target),
            Direction::Backward => (target, source),
        };
        let site = self.scope.program.site(test);
        let to = self.scope.procedure.first_node(next, Direction::Forward);
        let edge = site.node.next.edges().filter(|edge| edge.to == to).exactly_one().ok()?;
        if edge.kind == EdgeKind::Always || !self.solved.refines(site) {
            return None;
        }
        if let Some(rule) = self.solved.edge_rule(self.scope, site, edge) {
            let changed = rules::applied(&rule, state, &|expr| {
                expression_text(self.document, test.procedure, expr)
            });
            return Some(changed).filter(|changed| changed != state);
        }
        let (condition, outcome) = (
            abbreviate(&block_text(self.document, test), 48),
            edge.kind == EdgeKind::IfTrue,
        );
        Some(match self.solved.tests() {
            Tests::Refine => format!("{state} where {condition} is {outcome}"),
            _ => format!("{state} if {condition} can be {outcome}, else ⊥"),
        })
    }

    fn transfer(&self, block: Block, state: &str, sets: Option<&GenAndKill>) -> String {
        let Self {
            document,
            solved,
            scope,
            ..
        } = *self;
        let as_a_whole = || format!("⟦{}⟧({state})", abbreviate(&block_text(document, block), 48));
        let located = document.located(block.procedure);
        let statement = located.map.statement(Point::from(block).node);
        let is_simultaneous = matches!(located.tree[statement], Statement::AssignAll { .. });
        let Some((first_call, call)) = scope.procedure.calls_in(block).next() else {
            return match solved.rule(scope, block) {
                Rule::OfSeveralSteps => as_a_whole(),
                // Any other rule tells of one assignment only.
                rule if is_simultaneous && !matches!(rule, Rule::KillAndGen { .. }) => as_a_whole(),
                rule => rules::applied(&rule, state, &|expr| expression_text(document, block.procedure, expr)),
            };
        };
        let is_functional = document.settings().context.unwrap_or_default() == ContextSetting::Functional;
        match sets {
            Some(GenAndKill {
                generated: Some(generated),
                killed: Some(Some(killed)),
            }) if is_functional => rules::kill_then_gen(state, killed, generated),
            _ if !first_call.ends_block() || !first_call.starts_block() => as_a_whole(),
            _ => format!(
                "combine({state}, {}(enter({state})))",
                scope.program.names.of_procedure(call.callee)
            ),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    System,
    KillAndGen,
    Equations,
}

impl Equations {
    pub fn page(&self) -> Page {
        self.page_of(&[Part::System, Part::KillAndGen, Part::Equations])
    }

    pub fn has_kill_and_gen(&self) -> bool {
        self.systems
            .iter()
            .flat_map(|it| &it.equations)
            .all(|it| it.gen_and_kill.is_some())
    }

    pub fn page_of(&self, parts: &[Part]) -> Page {
        let mut page = Page::default();
        page.caption(format!("{}, a {} analysis", self.title, self.direction));
        for system in &self.systems {
            if self.systems.len() > 1 {
                page.heading(format!("The system of `{}`", system.procedure));
            }
            let grids = parts.iter().map(|part| match part {
                Part::System => system.terms(self.direction == "backward"),
                Part::KillAndGen => system.kill_and_gen(),
                Part::Equations => system.equations(),
            });
            for grid in grids.filter(|grid| !grid.rows.is_empty()) {
                page.grid(grid);
            }
        }
        if parts.contains(&Part::Equations) {
            page.append(summary::rounds_page(&self.summary_rounds));
        }
        page
    }
}

impl EquationSystem {
    fn terms(&self, is_backward: bool) -> Grid {
        let set = |items: Vec<String>| Cell::Math(sets::whole(&Some(items)));
        let flow = self.flow.iter().map(|[from, to]| format!("({from},{to})")).collect();
        let mut rows = vec![
            vec!["labels".into(), set(self.labels.clone())],
            vec!["extremal labels".into(), set(self.extremal.clone())],
            vec![if is_backward { "flow (reversed)" } else { "flow" }.into(), set(flow)],
        ];
        rows.extend(self.lattice.rows().map(|(name, text)| vec![name.into(), text.into()]));
        rows.push(vec![
            "boundary value ι".into(),
            Cell::Math(sets::whole(&self.boundary.0)),
        ]);
        rows.extend(self.widening.iter().map(|text| vec!["widening".into(), text.into()]));
        rows.extend(
            self.summaries
                .iter()
                .map(|summary| vec!["summary".into(), summary.into()]),
        );
        Grid {
            rows,
            ..Grid::new(["", ""])
        }
    }

    fn kill_and_gen(&self) -> Grid {
        let mut grid = Grid::new(["label", "block", "kill", "gen"]);
        for Equation {
            label,
            text,
            gen_and_kill,
            ..
        } in &self.equations
        {
            if let Some(GenAndKillSets { generated, killed }) = gen_and_kill {
                let [killed, generated] = [killed, generated].map(|set| Cell::Math(sets::whole(&set.0)));
                grid.rows
                    .push(vec![label.into(), Cell::Code(abbreviate(text, 48)), killed, generated]);
            }
        }
        grid
    }

    fn equations(&self) -> Grid {
        let row = |it: &Equation| {
            vec![
                it.label.as_str().into(),
                Cell::Math(it.join.clone()),
                Cell::Math(it.transfer.clone()),
            ]
        };
        Grid {
            rows: self.equations.iter().map(row).collect(),
            ..Grid::new(["label", "equation", "transfer"])
        }
    }
}
