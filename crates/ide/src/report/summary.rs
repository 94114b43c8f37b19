//! Describes a procedure as its callers see it: its signature, the variables that it reads and assigns, and its
//! *summary*, which is what a call does to the sets of one analysis, as in `f(X) = (X ∖ {a}) ∪ {b}`.
//!
//! It also makes the table of how the summaries change from round to round, until they reach a fixed point.

use analysis::analyses::support::{Effect, GenAndKill, Scopes};
use analysis::analyses::{AnalysisId, Fact, Facts};
use analysis::dataflow::Side;
use base::collections::Set;
use base::limits;
use itertools::Itertools;
use semantics::ir::{ByScope, Passing, ProcId, Var};

use super::rules::kill_then_gen;
use super::{Grid, Page, sets, wording};
use crate::db::Document;

/// `f(a, b, res r)`, and where each parameter's name is in that text.
pub fn signature(document: &Document, procedure: ProcId) -> (String, Vec<std::ops::Range<usize>>) {
    let program = document.program();
    let mut text = format!("{}(", program.names.of_procedure(procedure));
    let (mut passing, mut ranges) = (Passing::Value, Vec::new());
    for (index, parameter) in program[procedure].body.parameters.iter().enumerate() {
        let is_new_group = std::mem::replace(&mut passing, parameter.passing) != passing;
        text.push_str(match passing {
            Passing::Returned if is_new_group => ") returns (",
            _ if index > 0 => ", ",
            _ => "",
        });
        if is_new_group && passing != Passing::Returned {
            text.push_str(if passing == Passing::Result { "res " } else { "val " });
        }
        text.push_str(if parameter.is_reference { "var " } else { "" });
        let start = text.len();
        text.push_str(&program.names.of(parameter.variable));
        if passing != Passing::Returned {
            ranges.push(start..text.len());
        }
    }
    (text + ")", ranges)
}

/// What it reads and assigns, and its effect for one analysis.
pub fn summary(document: &Document, procedure: ProcId, analysis: Option<AnalysisId>) -> Page {
    let (program, scope) = (document.program(), document.scope(procedure));
    let (body, footprint) = (&program[procedure].body, program.footprint(procedure));
    let names = |variables: Set<Var>| -> Facts {
        Some(
            variables
                .iter()
                .map(|it| Fact::Variable(scope.qualified(it)))
                .sorted()
                .collect(),
        )
    };
    let results = body.results();
    let may_assign = footprint.assigns.union(&results.intersection(&body.assigned));
    let (reads, unassigned) = (
        document.read_by(procedure, Set::default()),
        document.unassigned_by(procedure, may_assign.globals()),
    );
    let reads = reads
        .globals()
        .union(&reads.intersection(&body.parameters(Passing::Value)));

    let mut grid = Grid::new(["summary", ""]);
    let mut row = |heading: &str, facts: Facts| grid.rows.push(vec![heading.into(), sets::brief(&facts, 56).into()]);
    row("reads", names(reads));
    row("may assign", names(may_assign.clone()));
    if footprint.returns {
        row("must assign", names(may_assign.difference(&unassigned)));
    }
    let effect = analysis.map(|analysis| {
        (
            wording(document.analyses(), analysis).heading,
            document.solved(analysis).effect(&scope),
        )
    });
    if let Some((heading, Effect::GenKill(GenAndKill { generated, killed }))) = &effect {
        row(&format!("{heading}: gen"), generated.clone());
        if let Some(killed) = killed {
            row(&format!("{heading}: kill"), killed.clone());
        }
    }
    let mut page = Page::default();
    page.grid(grid);
    if let Some((heading, Effect::Table(rows))) = effect {
        let mut grid = Grid::new([format!("{heading} at entry"), "at exit".to_owned()]);
        let cells = |row: &analysis::dataflow::Sides<Facts>| {
            [&row.entry, &row.exit].map(|it| sets::brief(it, 34).into()).to_vec()
        };
        grid.rows.extend(rows.iter().take(6).map(cells));
        if rows.len() > 6 {
            grid.rows
                .push(vec![format!("+{} more", rows.len() - 6).into(), "".into()]);
        }
        page.grid(grid);
    }
    if !footprint.returns {
        page.sentence("It never returns.");
    }
    page
}

/// A summary as equations that give the procedure's last state for its first.
pub(super) fn as_equations(
    document: &Document,
    analysis: AnalysisId,
    procedure: ProcId,
    effect: &Effect,
) -> Vec<String> {
    let name = document.program().names.of_procedure(procedure);
    match effect {
        Effect::GenKill(GenAndKill {
            generated,
            killed: None,
        }) => {
            vec![format!("{name}(X) = {}", sets::whole(generated))]
        }
        Effect::GenKill(GenAndKill {
            generated,
            killed: Some(killed),
        }) => {
            let [killed, generated] = [killed, generated].map(|facts| facts.as_deref().unwrap_or_default());
            vec![format!("{name}(X) = {}", kill_then_gen("X", killed, generated))]
        }
        Effect::Table(rows) => {
            let first = Side::first(document.solved(analysis).direction());
            rows.iter()
                .map(|row| {
                    format!(
                        "{name}({}) = {}",
                        sets::whole(row.get(first)),
                        sets::whole(row.get(first.other()))
                    )
                })
                .unique()
                .collect()
        }
    }
}

/// The summaries that change in one round.
pub(super) type SummaryRound = Vec<String>;

pub(super) fn rounds(document: &Document, analysis: AnalysisId, scopes: &Scopes) -> Result<Vec<SummaryRound>, String> {
    let is_written_call = |procedure| {
        document.program().sites().any(|it| {
            it.action()
                .call()
                .is_some_and(|call| call.callee == procedure && !call.is_implicit)
        })
    };
    let main = document.procedure_named("main").filter(|&main| !is_written_call(main));
    let round = |round: Vec<(ProcId, Effect)>| {
        round
            .iter()
            .filter(|(id, _)| Some(*id) != main)
            .flat_map(|(id, effect)| as_equations(document, analysis, *id, effect))
            .collect_vec()
    };
    let rounds = document.solved(analysis).summary_rounds(scopes).ok_or_else(|| {
        format!(
            "the rounds of the summaries can take {} steps, and these take more; the table needs none",
            limits::SUMMARY_WORK
        )
    })?;
    Ok(rounds
        .into_iter()
        .map(round)
        .filter(|round| !round.is_empty())
        .collect())
}

pub(super) fn rounds_page(rounds: &[SummaryRound]) -> Page {
    let (mut page, mut grid) = (Page::default(), Grid::new(["round", "new summary"]));
    for (number, round) in rounds.iter().enumerate() {
        grid.rows.extend(
            round
                .iter()
                .map(|summary| vec![number.to_string().into(), summary.into()]),
        );
    }
    if !rounds.is_empty() {
        page.heading("How the summaries settle");
        page.grid(grid);
    }
    page
}
