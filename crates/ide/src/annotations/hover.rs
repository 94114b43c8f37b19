//! Builds the page that hovering shows: what the analyses know of the variable under the cursor, a table of the block's
//! IN and OUT sets, and the summary of a procedure that is named or called there. An annotation adds its verification
//! conditions, and a loop its inferred invariant. What would give away the answer to an exercise is left out.
//!
//! The *hinted* analysis is the one that the inlay hints show. In a long program the table has only that one, so that
//! the others need not be solved.

use analysis::analyses::support::{Form, Provenance, Variable};
use analysis::analyses::{
    self, AnalysisId, ConstantPropagation, CopyPropagation, Facts, IntervalAnalysis, LiveVariables, PointsTo, Scope,
    id_of,
};
use analysis::dataflow::{Side, Sides};
use base::limits;
use base::text::{TextRange, TextSize, abbreviate, listing};
use itertools::Itertools;
use semantics::ir::{Block, ProcId, Var};

use crate::cursor::block_at;
use crate::db::Document;
use crate::exercises::{Topic, Withheld};
use crate::occurrences::{self, Symbol};
use crate::report::{self, Grid, Page, label, sets, summary, trouble, wording};

/// The room for one set in the table.
#[derive(Clone, Copy)]
pub struct CellSize {
    width: usize,
    lines: usize,
}

impl CellSize {
    /// With its headings, the table fits a float in a terminal of 80 columns.
    pub const NARROW: Self = Self { width: 27, lines: 3 };
    /// As much on one line, for a client that wraps cells itself and has more width than height.
    pub const WIDE: Self = Self { width: 81, lines: 1 };
}

const MOST_BLOCKS_FOR_PATHS: usize = 100;
const SHOWN_ITEMS: usize = 6;

/// `hinted` is the analysis whose summaries and contexts are shown.
pub fn hover(
    document: &Document,
    at: TextSize,
    hinted: Option<AnalysisId>,
    size: CellSize,
) -> Option<(TextRange, Page)> {
    let (occurrence, block) = (occurrences::at(document, at), block_at(document, at));
    let (mut page, withheld) = (Page::default(), Withheld::of(document));
    let hinted = hinted.filter(|&it| !withheld.has_analysis(it));
    match (occurrence.as_ref().map(|it| &it.symbol), block) {
        (Some(&Symbol::Variable(variable)), Some(block)) if withheld.is_empty() => {
            page.sentence(about_variable(document, block, variable))
        }
        (Some(&Symbol::Variable(variable)), _) => page.sentence(occurrences::describe(document, variable)),
        (Some(&Symbol::Procedure(procedure)), None) => page.append(about_procedure(document, procedure, hinted)),
        _ => {}
    }
    let conditions = (!withheld.has(Topic::Precondition))
        .then(|| super::conditions::hover(document, at))
        .flatten();
    let annotation = conditions.as_ref().map(|(range, _)| *range);
    if let Some((_, conditions)) = conditions {
        page.append(conditions);
    }
    let found = occurrence
        .is_none()
        .then(|| super::invariants::at(document, at))
        .flatten();
    let in_header = found.map(|_| TextRange::empty(at));
    if let Some(sentence) = found.and_then(super::invariants::sentence) {
        page.sentence(sentence);
    }
    if let Some(block) = block {
        if let Some(proof) = super::ticks::proof_of(document, block) {
            page.sentence(proof);
        }
        page.append(about_block(document, block, hinted, size));
        let callees = document.program()[block.procedure]
            .calls_in(block)
            .map(|(_, call)| call.callee);
        let callee = match occurrence.as_ref().map(|it| &it.symbol) {
            Some(&Symbol::Procedure(hovered)) => Some(hovered),
            _ => callees.last(),
        };
        if let Some(callee) = callee {
            page.append(about_procedure(document, callee, hinted));
        }
    }
    if page.is_empty() {
        return None;
    }
    if !document.parse().errors.is_empty() || document.program().has_unreadable {
        page.sentence("The file has errors, so this is a cautious guess.");
    }
    if !withheld.is_empty() {
        page.sentence("What would answer an open question is left out.");
    }
    let is_named = |it: &occurrences::Occurrence| matches!(it.symbol, Symbol::Variable(_) | Symbol::Procedure(_));
    let range = occurrence
        .filter(is_named)
        .map(|it| it.range)
        .or(block.map(|block| document.range_of(block).cover_offset(at)))
        .or(annotation)
        .or(in_header)?;
    Some((range, page))
}

fn some_of(items: Vec<String>) -> String {
    let more = (items.len() > SHOWN_ITEMS).then(|| format!("+{} more", items.len() - SHOWN_ITEMS));
    items.into_iter().take(SHOWN_ITEMS).chain(more).join(", ")
}

fn about_variable(document: &Document, block: Block, variable: Var) -> String {
    let scope = document.scope(block.procedure);
    let name = scope.qualified(variable);
    let is_live = document
        .shown::<LiveVariables>()
        .at_block(block)
        .exit
        .contains(variable);
    let mut sentences = vec![format!(
        "`{name}` is {} after this block.",
        if is_live { "live" } else { "not live" }
    )];

    let mut origins = document.origins(variable, block);
    origins.sort_by_cached_key(|&origin| (origin.map(|origin| document.line_of(origin)), origin));
    let definitions = origins.into_iter().map(|origin| match origin {
        Some(origin) => format!(
            "({name},{}) on line {}",
            label(document, origin),
            document.line_of(origin)
        ),
        None => format!("({name},?) from the start"),
    });
    sentences.push(match definitions.collect_vec() {
        none if none.is_empty() => "No definition in this file reaches it.".to_owned(),
        some => format!("Reaching definitions: {}.", some_of(some)),
    });

    if document.is_long() {
        return sentences.join(" ");
    }
    // For a variable that the block only assigns, the new value is the interesting one.
    let is_read = scope
        .procedure
        .sites_of(block)
        .any(|site| site.reads().contains(&variable));
    let is_assigned_only = scope.procedure.assigned_in(block).contains(variable) && !is_read;
    let (side, when) = if is_assigned_only {
        (Side::Out, "Afterwards it")
    } else {
        (Side::In, "It")
    };
    let values = known_values(document, &scope, block, side, variable);
    if !values.is_empty() {
        sentences.push(format!("{when} {}.", listing(values, "and")));
    }
    sentences.join(" ")
}

/// What the analyses know of the variable's value, in phrases that continue "It".
fn known_values(document: &Document, scope: &Scope, block: Block, side: Side, variable: Var) -> Vec<String> {
    let names = |variables: Vec<Variable>| some_of(variables.iter().sorted().map(|it| format!("`{it}`")).collect());
    let mut phrases = Vec::new();
    if let Some(constants) = document.shown::<ConstantPropagation>().at_block(block).get(side)
        && let Some(value) = constants.get(variable)
    {
        phrases.push(format!("is always {}", abbreviate(&value.to_string(), 40)));
    } else if let Some(ranges) = document.shown::<IntervalAnalysis>().at_block(block).get(side)
        && let Some(range) = ranges.get(variable)
    {
        phrases.push(match range.only() {
            Some(value) => format!("is always {}", abbreviate(&value.to_string(), 40)),
            None => format!("lies in `{}`", abbreviate(&range.to_string(), 60)),
        });
    }
    if let Some(copies) = document.shown::<CopyPropagation>().at_block(block).get(side) {
        let originals = scope.variables(&copies.of(variable));
        if !originals.is_empty() {
            phrases.push(format!("holds a copy of {}", names(originals)));
        }
    }
    if !scope.program.address_taken.is_empty()
        && let Some(edges) = document.shown::<PointsTo>().at_block(block).get(side)
        && !edges.of(variable).is_empty()
    {
        phrases.push(format!(
            "may point to {}",
            names(edges.of(variable).iter().map(|it| scope.qualified(it)).collect())
        ));
    }
    phrases
}

fn add_rows(grid: &mut Grid, heading: &str, sides: &Sides<Facts>, size: CellSize) {
    let Sides { entry, exit } = sides.map(|facts| sets::wrapped(facts, size.width, size.lines));
    for (index, cells) in entry.into_iter().zip_longest(exit).enumerate() {
        let (entry, exit) = cells.or_default();
        grid.rows.push(vec![
            if index == 0 { heading } else { "" }.into(),
            entry.into(),
            exit.into(),
        ]);
    }
}

/// Analyses of ranges stay out of the table, which they would crowd and delay. The sentence on a variable has its
/// range.
fn has_ranges(document: &Document, analysis: AnalysisId) -> bool {
    document.analyses()[analysis].form == Form::Range
}

/// The analyses in the table, the hinted one first. One of the library is there only if it is hinted.
fn in_table(document: &Document, hinted: Option<AnalysisId>) -> impl Iterator<Item = AnalysisId> {
    let hinted = hinted.or(document.is_long().then(id_of::<LiveVariables>));
    let others = document.analyses().offered().filter(move |&id| {
        let is_of_library = matches!(document.analyses()[id].provenance, Provenance::Library(_));
        !document.is_long()
            && Some(id) != hinted
            && !is_of_library
            && !has_ranges(document, id)
            && trouble::check(document, id).is_ok()
    });
    let withheld = Withheld::of(document);
    hinted
        .into_iter()
        .chain(others)
        .filter(move |&id| !withheld.has_analysis(id))
}

fn about_block(document: &Document, block: Block, hinted: Option<AnalysisId>, size: CellSize) -> Page {
    let scope = document.scope(block.procedure);
    let mut page = Page::default();
    page.heading(format!("Block {}", label(document, block)));
    page.code(abbreviate(&report::block_text(document, block), 60));

    let [entry, exit] = report::SideNames::of_all(document);
    let mut grid = Grid::new(["", entry, exit]);
    let (mut shown, mut empty, mut overflowed) = (Vec::new(), Vec::new(), None);
    let has_pointers = !scope.program.address_taken.is_empty();
    for analysis in in_table(document, hinted).filter(|&id| has_pointers || id != id_of::<PointsTo>()) {
        let (solved, heading) = (
            document.solved(analysis),
            wording(document.analyses(), analysis).heading,
        );
        let sides = solved.sets_at(&scope, block);
        let is_always_shown =
            analyses::classical().contains(&analysis) || document.analyses()[analysis].naming.is_some();
        if sides.entry.as_ref().is_some_and(Vec::is_empty) && sides.exit.as_ref().is_some_and(Vec::is_empty) {
            if is_always_shown {
                empty.push(heading);
            }
        } else if is_always_shown || Some(analysis) == hinted || !shown.contains(&sides) {
            add_rows(&mut grid, heading, &sides, size);
            shown.push(sides);
        }
        overflowed = overflowed.or(solved.overflowed().first().copied());
    }
    if !grid.rows.is_empty() {
        page.grid(grid);
    }
    if !empty.is_empty() {
        page.sentence(format!("Empty on both sides: {}.", empty.join(", ")));
    }
    if document.is_long() {
        page.sentence("In a program this long, only the hinted analysis is shown.");
        return page;
    }
    for sentence in over_paths(document, block, hinted) {
        page.sentence(sentence);
    }
    if let Some(grid) = hinted.and_then(|analysis| by_context(document, &scope, block, analysis, size)) {
        page.grid(grid);
    }
    if let Some(procedure) = overflowed {
        page.sentence(report::precision::overflow_note(document, procedure));
    }
    page
}

/// Where the join over all paths knows more than the table, in a file that is small enough to find out.
fn over_paths(document: &Document, block: Block, hinted: Option<AnalysisId>) -> Vec<String> {
    if document.labels().blocks.len() > MOST_BLOCKS_FOR_PATHS || document.program().has_unreadable {
        return Vec::new();
    }
    let scopes = document.scopes();
    let note = |analysis: AnalysisId| {
        let solved = document.solved(analysis);
        let exact = solved
            .over_paths(&scopes, &[block], limits::PATH_VALUES_IN_HOVER)?
            .pop()?;
        let shown = solved.sets_at(&scopes[&block.procedure], block);
        let sides = Side::BOTH
            .into_iter()
            .filter(|&side| exact.get(side) != shown.get(side));
        let sets = listing(
            sides.map(|side| {
                format!(
                    "{} is {}",
                    report::SideNames::new(document, analysis).of(side),
                    sets::brief(exact.get(side), 40)
                )
            }),
            "and",
        );
        (!sets.is_empty()).then(|| {
            format!(
                "The join over all paths (MOP) is more precise for {}: {sets}.",
                wording(document.analyses(), analysis).title.to_lowercase()
            )
        })
    };
    in_table(document, hinted)
        .filter(|&id| !has_ranges(document, id))
        .filter_map(note)
        .collect()
}

/// The hinted analysis in each context, where they differ.
fn by_context(document: &Document, scope: &Scope, block: Block, analysis: AnalysisId, size: CellSize) -> Option<Grid> {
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
    let blocks = [block];
    let by_context = document.solved(analysis).sets_by_context(scope, &blocks);
    let contexts = by_context
        .into_iter()
        .filter_map(|mut it| Some((it.name, it.sets.next()?)))
        .collect_vec();
    if contexts.iter().map(|(_, sets)| sets).all_equal() {
        return None;
    }
    let names = report::SideNames::new(document, analysis);
    let mut grid = Grid::new([
        wording(document.analyses(), analysis).heading,
        &names.entry,
        &names.exit,
    ]);
    for (name, sets) in contexts.iter().take(SHOWN_ITEMS) {
        add_rows(&mut grid, &sets::context(document, name), sets, size);
    }
    if contexts.len() > SHOWN_ITEMS {
        grid.rows.push(vec![
            format!("+{} more", contexts.len() - SHOWN_ITEMS).into(),
            "".into(),
            "".into(),
        ]);
    }
    Some(grid)
}

fn about_procedure(document: &Document, procedure: ProcId, hinted: Option<AnalysisId>) -> Page {
    let calls = &document.program().calls;
    let mut page = Page::default();
    page.heading(if calls.is_recursive(procedure) {
        "Recursive procedure"
    } else {
        "Procedure"
    });
    page.code(summary::signature(document, procedure).0);
    if Withheld::of(document).is_empty() {
        page.append(summary::summary(document, procedure, hinted));
    }
    if !calls.is_reached(procedure) {
        page.sentence("The program never calls it, so it is analyzed as an entry of its own.");
    }
    page
}
