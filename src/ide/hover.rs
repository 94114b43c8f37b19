//! What hovering shows: about a variable, about a procedure, and the sets of the block.

use itertools::Itertools;

use super::block_at;
use super::occurrences::{self, Symbol};
use crate::analyses::{
    self, ANALYSES, AnalysisKind, AvailableExpressions, ConstantPropagation, CopyPropagation, Facts, LiveVariables,
    PointsTo, ReachingDefinitions, Scope, VeryBusyExpressions, in_reading_order, originals,
};
use crate::collections::Set;
use crate::dataflow::{Flat, Side, Sides};
use crate::db::Document;
use crate::ir::{Point, ProcId, Var};
use crate::limits;
use crate::report::{self, Grid, Page, sets, summary};
use crate::text::{TextRange, TextSize, abbreviate, listing};

/// With its headings, the table fits a float in a window of 80 columns.
const CELL_WIDTH: usize = 27;
const CELL_LINES: usize = 3;
const MOST_BLOCKS_FOR_PATHS: usize = 100;
const SHOWN_ITEMS: usize = 6;

/// `hinted` is the analysis whose summaries and contexts are shown.
pub(crate) fn hover(document: &Document, at: TextSize, hinted: Option<AnalysisKind>) -> Option<(TextRange, Page)> {
    let (occurrence, block) = (occurrences::at(document, at), block_at(document, at));
    if block.is_some() {
        document.solve_meanwhile(vec![
            AnalysisKind::of::<VeryBusyExpressions>(),
            AnalysisKind::of::<AvailableExpressions>(),
        ]);
    }
    let mut page = Page::default();
    match (occurrence.as_ref().map(|it| &it.symbol), block) {
        (Some(&Symbol::Variable(variable)), Some(block)) => page.sentence(about_variable(document, block, variable)),
        (Some(&Symbol::Variable(variable)), None) => page.sentence(occurrences::describe(document, variable)),
        (Some(&Symbol::Procedure(procedure)), None) => page.append(about_procedure(document, procedure, hinted)),
        _ => {}
    }
    if let Some(block) = block {
        page.append(about_block(document, block, hinted));
        let callee = document.program().site(block).action().call().map(|call| call.callee);
        callee.into_iter().for_each(|callee| page.append(about_procedure(document, callee, hinted)));
    }
    if page.is_empty() {
        return None;
    }
    if !document.parse().errors.is_empty() || document.program().has_unreadable {
        page.sentence("The file has errors, so this is a cautious guess.");
    }
    let is_named = |it: &occurrences::Occurrence| matches!(it.symbol, Symbol::Variable(_) | Symbol::Procedure(_));
    let range = occurrence
        .filter(is_named)
        .map(|it| it.range)
        .or(block.map(|block| document.range_of(block).cover_offset(at)))?;
    Some((range, page))
}

fn some_of(items: Vec<String>) -> String {
    let more = (items.len() > SHOWN_ITEMS).then(|| format!("+{} more", items.len() - SHOWN_ITEMS));
    items.into_iter().take(SHOWN_ITEMS).chain(more).join(", ")
}

fn about_variable(document: &Document, block: Point, variable: Var) -> String {
    let (site, scope) = (document.program().site(block), document.scope(block.procedure));
    let name = scope.full_name(variable);
    let is_live = document.shown::<LiveVariables>().at(site).exit.0.contains(variable);
    let mut sentences = vec![format!("`{name}` is {} after this block.", if is_live { "live" } else { "not live" })];

    let reaching = document.shown::<ReachingDefinitions>();
    let origins = reaching.analysis.origins(&reaching.at(site).entry, variable);
    let origins = origins.into_iter().map(|origin| (origin.map(|point| document.line_of(point)), origin)).sorted();
    let definitions = origins.map(|origin| match origin {
        (Some(line), Some(point)) => format!("({name},{}) on line {line}", scope.label(point)),
        _ => format!("({name},?) from the start"),
    });
    sentences.push(match definitions.collect_vec() {
        none if none.is_empty() => "No definition in this file reaches it.".to_owned(),
        some => format!("Reaching definitions: {}.", some_of(some)),
    });

    // For a variable that the block only assigns, the new value is the interesting one.
    let is_assigned_only = site.assigns().contains(variable) && !site.reads().contains(&variable);
    let (side, when) = if is_assigned_only { (Side::Out, "Afterwards it") } else { (Side::In, "It") };
    let names = |variables: Set<Var>| {
        some_of(in_reading_order(variables.iter().map(|it| format!("`{}`", scope.full_name(it))).collect()))
    };
    let constant = document
        .shown::<ConstantPropagation>()
        .at(site)
        .get(side)
        .as_ref()
        .and_then(|known| known.get(variable).cloned());
    let copies =
        document.shown::<CopyPropagation>().at(site).get(side).as_ref().map(|copies| originals(copies, variable));
    let copies = copies.map(|copies| copies.iter().filter(|&original| scope.sees(original)).collect::<Set<_>>());
    let targets = (!scope.program.address_taken.is_empty()).then(|| document.shown::<PointsTo>().at(site));
    let targets = targets.and_then(|edges| Some(edges.get(side).as_ref()?.of(variable)));
    let values = [
        constant.map(|Flat(value)| format!("is always {}", abbreviate(&value.to_string(), 40))),
        copies.filter(|copies| !copies.is_empty()).map(|copies| format!("holds a copy of {}", names(copies))),
        targets.filter(|targets| !targets.is_empty()).map(|targets| format!("may point to {}", names(targets))),
    ];
    let values = values.into_iter().flatten().collect_vec();
    sentences.extend((!values.is_empty()).then(|| format!("{when} {}.", listing(values, "and"))));
    sentences.join(" ")
}

fn add_rows(grid: &mut Grid, heading: &str, sides: &Sides<Facts>) {
    let Sides { entry, exit } = sides.map(|facts| sets::wrapped(facts, CELL_WIDTH, CELL_LINES));
    for (index, cells) in entry.into_iter().zip_longest(exit).enumerate() {
        let (entry, exit) = cells.or_default();
        grid.rows.push(vec![if index == 0 { heading } else { "" }.into(), entry.into(), exit.into()]);
    }
}

fn about_block(document: &Document, block: Point, hinted: Option<AnalysisKind>) -> Page {
    let scope = document.scope(block.procedure);
    let mut page = Page::default();
    page.heading(format!("Block {}", scope.label(block)));
    page.code(abbreviate(&report::block_text(document, block), 60));

    let mut grid = Grid::new(["", "IN", "OUT"]);
    let (mut shown, mut empty, mut overflowed) = (Vec::new(), Vec::new(), None);
    let has_pointers = !scope.program.address_taken.is_empty();
    for &kind in ANALYSES.iter().filter(|&&kind| has_pointers || kind != AnalysisKind::of::<PointsTo>()) {
        let report = document.report(kind);
        let sides = report.sets(&scope, &[block.node]).swap_remove(0);
        let is_classical = analyses::classical().contains(&kind);
        if sides.entry.as_ref().is_some_and(Vec::is_empty) && sides.exit.as_ref().is_some_and(Vec::is_empty) {
            empty.extend(is_classical.then_some(kind.about.heading));
        } else if is_classical || Some(kind) == hinted || !shown.contains(&sides) {
            add_rows(&mut grid, kind.about.heading, &sides);
            shown.push(sides);
        }
        overflowed = overflowed.or(report.overflowed().first().copied());
    }
    if !grid.rows.is_empty() {
        page.grid(grid);
    }
    if !empty.is_empty() {
        page.sentence(format!("Empty on both sides: {}.", empty.join(", ")));
    }
    over_paths(document, block).into_iter().for_each(|sentence| page.sentence(sentence));
    hinted.and_then(|kind| by_context(document, &scope, block, kind)).into_iter().for_each(|grid| page.grid(grid));
    overflowed.into_iter().for_each(|procedure| page.sentence(report::table::overflow_note(document, procedure)));
    page
}

/// Where the join over all paths knows more than the table, in a file that is small enough to find out.
fn over_paths(document: &Document, block: Point) -> Vec<String> {
    if document.labels().blocks.len() > MOST_BLOCKS_FOR_PATHS || document.program().has_unreadable {
        return Vec::new();
    }
    let scopes = document.scopes();
    let note = |&kind: &AnalysisKind| {
        let report = document.report(kind);
        let exact = report.over_paths(&scopes, &[block], limits::PATH_VALUES_IN_HOVER)?.pop()?;
        let shown = report.sets(&scopes[&block.procedure], &[block.node]).pop()?;
        let sides = Side::BOTH.into_iter().filter(|&side| exact.get(side) != shown.get(side));
        let sets = listing(sides.map(|side| format!("{} is {}", side.name(), sets::brief(exact.get(side), 40))), "and");
        (!sets.is_empty()).then(|| {
            format!("The join over all paths (MOP) is more precise for {}: {sets}.", kind.about.title.to_lowercase())
        })
    };
    ANALYSES.iter().filter_map(note).collect()
}

/// The hinted analysis in each context, where they differ.
fn by_context(document: &Document, scope: &Scope, block: Point, kind: AnalysisKind) -> Option<Grid> {
    let calls = &scope.program.calls;
    let call_count = |id| {
        calls
            .callers(id)
            .iter()
            .flat_map(|&it| scope.program[it].body.calls())
            .filter(|(_, it)| it.callee == id)
            .count()
    };
    let chain = std::iter::successors(Some(block.procedure), |&id| calls.callers(id).first().copied());
    // With one call of each procedure on the way here, there is one context, and no need to look.
    chain
        .take(calls.procedures.len())
        .find(|&id| call_count(id) > 1 || (call_count(id) == 1 && scope.program.is_entry(id)))?;
    let contexts = document.report(kind).sets_by_context(scope, &[block.node]);
    if contexts.iter().map(|(_, sets)| sets).all_equal() {
        return None;
    }
    let mut grid = Grid::new([kind.about.heading, "IN", "OUT"]);
    contexts
        .iter()
        .take(SHOWN_ITEMS)
        .for_each(|(name, sides)| add_rows(&mut grid, &sets::context(document, name), &sides[0]));
    let more = contexts.len().saturating_sub(SHOWN_ITEMS);
    grid.rows.extend((more > 0).then(|| vec![format!("+{more} more").into(), "".into(), "".into()]));
    Some(grid)
}

fn about_procedure(document: &Document, procedure: ProcId, hinted: Option<AnalysisKind>) -> Page {
    let calls = &document.program().calls;
    let mut page = Page::default();
    page.heading(if calls.is_recursive(procedure) { "Recursive procedure" } else { "Procedure" });
    page.code(summary::signature(document, procedure).0);
    page.append(summary::summary(document, procedure, hinted));
    if !calls.is_reached(procedure) {
        page.sentence("The program never calls it, so it is analyzed as an entry of its own.");
    }
    page
}
