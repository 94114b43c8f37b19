//! Asks the verifier for the weakest precondition of the program and of each block, for the command `wp` and for the
//! editor's hints. The report shows them in the program's text, as a proof outline (`proof_outline.rs`).
//!
//! It can also edit a postcondition that the user gives into the program's text, in place of the program's own.

use base::text::{Edit, Edits, TextSize, one_line};
use semantics::hir::{LoopForm, Placement, ProcId, Statement};
use semantics::ir::{Action, Block};
use serde::Serialize;
use verifier::{Mark, NoPrecondition, Precondition, Preconditions};

use super::conditions::obstacle;
use super::{NamedBlock, Page, proof_outline};
use crate::db::Document;

#[derive(Serialize)]
pub struct Report {
    pre: String,
    simplified: String,
    blocks: Vec<Row>,
    /// The program, with an assertion before each statement.
    outline: String,
}

#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    block: NamedBlock,
    pre: String,
    simplified: String,
}

/// The top level, unless all the code is in procedures. Then it is `main`, or else the last one that is code.
pub(crate) fn main_unit(document: &Document) -> ProcId {
    let has_code = document.program()[ProcId::TOP_LEVEL].blocks().next().is_some();
    let last = document.trees().filter(|tree| tree.definition.is_none()).last();
    let procedure = document.procedure_named("main").or(last.map(|tree| tree.id));
    procedure.filter(|_| !has_code).unwrap_or(ProcId::TOP_LEVEL)
}

pub fn report(document: &Document) -> Result<Report, String> {
    let (subject, unit) = (document.verified_subject(), main_unit(document));
    let mut preconditions = Preconditions::new(&subject);
    let mut at = |procedure, mark| at(document, &mut preconditions, procedure, mark);
    let mut blocks = Vec::new();
    for &block in &document.labels().blocks {
        if let Some(mark) = mark_of(document, block)
            && let Some(Precondition { formula, simplified }) = at(block.procedure, mark)?
        {
            let block = NamedBlock::new(document, block);
            blocks.push(Row {
                block,
                pre: formula,
                simplified,
            });
        }
    }
    let whole = at(unit, Mark::Before(document.located(unit).tree.root))?.ok_or("there is no code")?;
    Ok(Report {
        pre: whole.formula,
        simplified: whole.simplified,
        blocks,
        outline: proof_outline::edits(document, &mut at)?.apply(document.text()),
    })
}

/// The error says why no formula can be given.
pub(crate) fn at(
    document: &Document,
    preconditions: &mut Preconditions,
    procedure: ProcId,
    mark: Mark,
) -> Result<Option<Precondition>, String> {
    preconditions
        .at(procedure, mark)
        .transpose()
        .map_err(|cause| why_none(document, cause))
}

pub(super) fn why_none(document: &Document, cause: NoPrecondition) -> String {
    match cause {
        NoPrecondition::TooLarge(limit) => format!("the weakest precondition passes {limit}"),
        NoPrecondition::Obstacle(cause) => format!("there is no weakest precondition: {}", obstacle(document, cause)),
    }
}

/// The simplified formula before a block. Unless it `is_shown`, only whether there is one matters, and it is empty.
pub(crate) fn brief(document: &Document, all: &mut Preconditions, block: Block, is_shown: bool) -> Option<String> {
    let mark = mark_of(document, block)?;
    if !is_shown {
        return Some(String::new());
    }
    Some(all.at(block.procedure, mark)?.ok()?.simplified)
}

/// `None` for a specification that applies somewhere else than where it stands.
pub(crate) fn mark_of(document: &Document, block: Block) -> Option<Mark> {
    let (located, site) = (document.located(block.procedure), document.program().site(block));
    let statement = located.map.statement(site.id);
    match located.tree[statement] {
        Statement::Check(check) if check.placement != Placement::InPlace => None,
        Statement::Loop(_) if matches!(site.action(), Action::Test(_)) => Some(Mark::Test(statement)),
        Statement::Loop(id) if matches!(located.tree[id].form, LoopForm::Counted { .. }) => Some(Mark::Step(statement)),
        _ => Some(Mark::Before(statement)),
    }
}

impl Report {
    pub fn page(&self) -> Page {
        Page::of_program(&self.outline)
    }
}

/// The texts that the program may have with this postcondition in the place of its own, the most likely first.
pub fn with_postcondition(document: &Document, formula: &str) -> Vec<String> {
    let (located, formula, text) = (
        document.located(main_unit(document)),
        one_line(formula),
        document.text(),
    );
    let mut edits = Vec::new();
    for check in located
        .tree
        .contract
        .ensures
        .iter()
        .filter_map(|&it| located.tree.check(it))
    {
        let range = located.in_file(located.tree_map.term_with_parentheses(check.condition));
        edits.push(Edit::replace(
            range,
            format!("({})", if edits.is_empty() { &formula } else { "true" }),
        ));
    }
    if !edits.is_empty() {
        return vec![edits.into_iter().collect::<Edits>().apply(text)];
    }
    let (mut ends, mut statement) = (vec![TextSize::of(text.trim_end())], located.tree.root);
    while let Statement::Sequence(all) | Statement::Group(all) = &located.tree[statement]
        && let Some(&last) = all.iter().rfind(|&&it| located.tree[it] != Statement::Procedure)
    {
        ends.push(located.statement(last).end());
        statement = last;
    }
    let with_assertion = |end: TextSize| {
        let (before, after) = text.split_at(end.into());
        format!("{before}\n{{ {formula} }}{after}")
    };
    ends.into_iter().map(with_assertion).collect()
}

/// Whether the formula has become a postcondition, and has added no code.
pub fn has_only_new_postcondition(old: &Document, new: &Document) -> bool {
    let has_same_code = old.labels().blocks.len() == new.labels().blocks.len();
    has_same_code && !new.located(main_unit(new)).tree.contract.ensures.is_empty()
}
