//! The table of an analysis's IN and OUT sets, with a row for each block.
//!
//! It shows the fixed point (MFP), and on request the sets of each calling context. Or it shows the join over all paths
//! (MOP), with a `*` where that is more precise.

use analysis::analyses::support::{Facts, Provenance, Solved};
use analysis::analyses::{AnalysisId, Scope};
use analysis::dataflow::{Side, Sides};
use base::limits;
use base::text::abbreviate;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::ir::Block;
use serde::Serialize;

use super::sets::{self, FactBudget, GenAndKillSets, Json};
use super::{Cell, Grid, NamedBlock, Page, SideNames, VariableColumns, precision, wording};
use crate::db::Document;

#[derive(Serialize)]
pub struct Table {
    analysis: String,
    #[serde(skip)]
    title: String,
    #[serde(skip)]
    pub names: SideNames,
    solution: &'static str,
    pub blocks: Vec<BlockRow>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

#[derive(Serialize)]
pub struct BlockRow {
    #[serde(flatten)]
    pub block: NamedBlock,
    #[serde(rename = "in")]
    pub entry: Json,
    #[serde(rename = "out")]
    pub exit: Json,
    #[serde(flatten)]
    gen_and_kill: Option<GenAndKillSets>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    contexts: Vec<ContextRow>,
    /// The sides at which the join over paths differs from the fixed point.
    #[serde(rename = "morePrecise", skip_serializing_if = "Vec::is_empty")]
    more_precise: Vec<String>,
}

#[derive(Serialize)]
struct ContextRow {
    context: String,
    #[serde(rename = "in")]
    entry: Json,
    #[serde(rename = "out")]
    exit: Json,
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub contexts: bool,
    pub gen_and_kill: bool,
    /// The join over all paths (MOP), in place of the fixed point (MFP).
    pub over_paths: bool,
}

/// Fails if the table would pass a limit.
pub fn table(document: &Document, analysis: AnalysisId, options: Options) -> Result<Table, String> {
    let (solved, mut budget) = (document.solved(analysis), FactBudget::default());
    if document.is_long() || matches!(document.analyses()[analysis].provenance, Provenance::Loaded) {
        count_facts(document, solved)?;
    }
    let mut by_block = FxHashMap::default();
    for procedure in &document.program().procedures {
        let scope = document.scope(procedure.id());
        let blocks = procedure.blocks().collect_vec();
        for row in rows(document, solved, &scope, &blocks, options, &mut budget)? {
            by_block.insert(row.block.id, row);
        }
    }
    let mut table = Table {
        analysis: document.analyses()[analysis].name.to_string(),
        title: wording(document.analyses(), analysis).title.to_owned(),
        names: SideNames::new(document, analysis),
        solution: "mfp",
        blocks: document
            .labels()
            .blocks
            .iter()
            .filter_map(|block| by_block.remove(block))
            .collect(),
        notes: precision::notes(document, solved),
    };
    if options.over_paths {
        table.join_over_paths(document, solved)?;
    }
    Ok(table)
}

/// Fails if the table would have too many facts. Counting them is much faster than writing them.
fn count_facts(document: &Document, solved: &dyn Solved) -> Result<(), String> {
    let mut budget = FactBudget::default();
    for procedure in &document.program().procedures {
        let scope = document.scope(procedure.id());
        for count in solved.counts(&scope, &procedure.blocks().collect_vec()) {
            budget.spend_facts(count)?;
        }
    }
    Ok(())
}

fn rows(
    document: &Document,
    solved: &dyn Solved,
    scope: &Scope,
    blocks: &[Block],
    options: Options,
    budget: &mut FactBudget,
) -> Result<Vec<BlockRow>, String> {
    let has_contexts =
        options.contexts && !options.over_paths && !scope.program.calls.callers(scope.procedure.id()).is_empty();
    let mut by_context = if has_contexts {
        solved.sets_by_context(scope, blocks)
    } else {
        Vec::new()
    };
    let mut rows = Vec::new();
    for (&block, sets) in blocks.iter().zip(solved.sets(scope, blocks)) {
        let mut row = BlockRow {
            block: NamedBlock::new(document, block),
            entry: budget.print(&sets.entry)?,
            exit: budget.print(&sets.exit)?,
            gen_and_kill: None,
            contexts: Vec::new(),
            more_precise: Vec::new(),
        };
        if options.gen_and_kill
            && let Some(sets) = solved.gen_and_kill(scope, block)
        {
            row.gen_and_kill = Some(GenAndKillSets::new(&sets, budget)?);
        }
        for context in &mut by_context {
            let Some(sets) = context.sets.next() else { continue };
            row.contexts.push(ContextRow {
                context: sets::context(document, &context.name),
                entry: budget.print(&sets.entry)?,
                exit: budget.print(&sets.exit)?,
            });
        }
        rows.push(row);
    }
    Ok(rows)
}

pub(super) fn over_paths(
    document: &Document,
    solved: &dyn Solved,
    blocks: &[Block],
) -> Result<Vec<Sides<Facts>>, String> {
    solved.over_paths(&document.scopes(), blocks, limits::PATH_VALUES).ok_or_else(|| {
        format!(
            "the join over all paths (MOP) did not finish: its budget is {} distinct values, and the paths produce more",
            limits::PATH_VALUES
        )
    })
}

impl Table {
    fn join_over_paths(&mut self, document: &Document, solved: &dyn Solved) -> Result<(), String> {
        let joined = over_paths(document, solved, &document.labels().blocks)?;
        for (row, sets) in self.blocks.iter_mut().zip(joined) {
            for (side, shown) in [(Side::In, &mut row.entry), (Side::Out, &mut row.exit)] {
                let over_paths = Json::of(sets.get(side));
                if over_paths != *shown {
                    *shown = over_paths;
                    row.more_precise.push(side.name().to_lowercase());
                }
            }
        }
        let differs = self.blocks.iter().any(|row| !row.more_precise.is_empty());
        let note = if differs {
            "* is more precise than the fixed point (MFP)."
        } else {
            "The fixed point (MFP) is the same."
        };
        self.notes = vec![note.to_owned()];
        (self.solution, self.title) = ("mop", format!("{}, joined over all paths (MOP)", self.title));
        Ok(())
    }

    pub fn page(&self) -> Page {
        let mut grid = Grid::new(["procedure", "label", "block"]);
        grid.header
            .extend(Side::BOTH.map(|side| Cell::Math(self.names.of(side).to_owned())));
        for row in &self.blocks {
            let cell = |side: Side, facts: &Json| Cell::Math(sets::whole(&facts.0) + row.star(side));
            grid.rows
                .push([row.name(), vec![cell(Side::In, &row.entry), cell(Side::Out, &row.exit)]].concat());
            for ContextRow { context, entry, exit } in &row.contexts {
                let sets = [entry, exit].map(|it| Cell::Math(sets::whole(&it.0)));
                grid.rows.push(
                    ["", "", &format!("  {context}")]
                        .map(Cell::from)
                        .into_iter()
                        .chain(sets)
                        .collect(),
                );
            }
        }
        self.page_of(grid)
    }

    /// With a row for each side of each block.
    pub fn page_by_variables(&self, columns: &VariableColumns) -> Page {
        let mut grid = Grid::new(["procedure", "label", "block", ""]);
        grid.header.extend(columns.header());
        for row in &self.blocks {
            let own = std::iter::once((row.name(), &row.entry, &row.exit));
            let in_contexts = row.contexts.iter().map(|it| {
                (
                    vec!["".into(), "".into(), format!("  {}", it.context).into()],
                    &it.entry,
                    &it.exit,
                )
            });
            for (name, entry, exit) in own.chain(in_contexts) {
                for (name, side, state) in [(name, Side::In, entry), (vec!["".into(); 3], Side::Out, exit)] {
                    let side = Cell::Math(format!("{}{}", self.names.of(side), row.star(side)));
                    grid.rows
                        .push([name, vec![side], columns.cells(row.block.id.procedure, state)].concat());
                }
            }
        }
        self.page_of(grid)
    }

    /// The first column of the grid names the procedure. That is kept only where another one starts.
    fn page_of(&self, mut grid: Grid) -> Page {
        let mut previous = String::new();
        for row in &mut grid.rows {
            match &mut row[0] {
                Cell::Plain(name) if *name == previous => name.clear(),
                Cell::Plain(name) if !name.is_empty() => previous.clone_from(name),
                _ => {}
            }
        }
        if self.blocks.iter().all(|row| row.block.procedure == "main") {
            for row in grid.rows.iter_mut().chain([&mut grid.header]) {
                row.remove(0);
            }
        }
        let mut page = Page::default();
        page.caption(&self.title);
        page.grid(grid);
        for note in &self.notes {
            page.sentence(note);
        }
        page
    }
}

impl BlockRow {
    fn name(&self) -> Vec<Cell> {
        let NamedBlock {
            procedure, label, text, ..
        } = &self.block;
        vec![procedure.into(), label.into(), Cell::Code(abbreviate(text, 48))]
    }

    fn star(&self, side: Side) -> &'static str {
        if self.more_precise.contains(&side.name().to_lowercase()) {
            " *"
        } else {
            ""
        }
    }
}
