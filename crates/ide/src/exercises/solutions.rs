//! Computes the right answer to an exercise: a set of an analysis, the flow relation, an immediate dominator, a slice,
//! a state or a weakest precondition. It also rewrites each fact that a student has typed in the solution's spelling,
//! so that the two can be compared as text. For example, the edge `1->2` becomes `(1,2)`.

use analysis::analyses::support::Form;
use analysis::analyses::{Fact, Facts};
use dependence::slicing::{self, Criterion};
use dependence::{BlockGraph, Dominators};
use itertools::Itertools;
use semantics::ir::Block;

use super::claim::Claim;
use super::{Column, Question, Topic, preconditions, states};
use crate::db::Document;
use crate::report::sets::UNREACHABLE;
use crate::report::typed::block_labelled;
use crate::report::{label, trouble, typed};

const ENTRY: &str = "entry";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Solution {
    /// `None` where no run gets.
    Set(Option<Vec<String>>),
    Label(String),
    Formula(String),
}

impl Solution {
    /// As an answer is typed.
    pub fn written(&self) -> String {
        match self {
            Self::Set(Some(facts)) => format!("{{{}}}", facts.join(", ")),
            Self::Set(None) => UNREACHABLE.to_owned(),
            Self::Label(text) | Self::Formula(text) => text.clone(),
        }
    }
}

/// The error says why the question has no answer.
pub(crate) fn solution(document: &Document, question: Question) -> Result<Solution, String> {
    let as_texts = |facts: &Facts| Solution::Set(facts.as_ref().map(|all| all.iter().map(Fact::to_string).collect()));
    Ok(match (question.topic, question.block) {
        (Topic::Set(analysis, column), Some(block)) => {
            trouble::check(document, analysis)?;
            let (solved, scope) = (document.solved(analysis), document.scope(block.procedure));
            let gen_and_kill = || {
                let refusal = || format!("`{}` has no gen and kill sets", document.analyses()[analysis].name);
                solved.gen_and_kill(&scope, block).ok_or_else(refusal)
            };
            match column {
                Column::Side(side) => as_texts(solved.sets_at(&scope, block).get(side)),
                Column::Gen => as_texts(&gen_and_kill()?.generated),
                Column::Kill => as_texts(&gen_and_kill()?.killed.flatten()),
            }
        }
        (Topic::Dominator, Some(block)) => Solution::Label(immediate_dominator(document, block)),
        (Topic::Slice, Some(block)) => Solution::Set(Some(slice(document, block))),
        (Topic::State, block) => Solution::Set(states::before(document, block)?),
        (Topic::Precondition, block) => Solution::Formula(preconditions::before(document, block)?),
        _ => Solution::Set(Some(flow(document))),
    })
}

fn flow(document: &Document) -> Vec<String> {
    let mut edges = Vec::new();
    for blocks in document.program().procedures.iter().map(BlockGraph::new) {
        for (vertex, from) in blocks.vertices() {
            let targets = blocks.graph.successors[vertex]
                .iter()
                .filter_map(|&it| blocks.block(it));
            edges.extend(targets.map(|to| [from, to].map(|it| document.labels().of(it))));
        }
    }
    edges
        .into_iter()
        .sorted()
        .map(|[from, to]| format!("({from},{to})"))
        .collect()
}

fn immediate_dominator(document: &Document, block: Block) -> String {
    let blocks = BlockGraph::new(&document.program()[block.procedure]);
    let vertex = blocks.vertices().find(|&(_, it)| it == block).map(|(vertex, _)| vertex);
    match vertex.and_then(|it| Dominators::of(&blocks.graph).immediate[it]) {
        Some(parent) => blocks.block(parent).map_or(ENTRY.to_owned(), |it| label(document, it)),
        None => UNREACHABLE.to_owned(),
    }
}

fn slice(document: &Document, block: Block) -> Vec<String> {
    let blocks = slicing::backward(&document.sliced_subject(), &Criterion { block, variables: None });
    blocks
        .into_iter()
        .map(|it| document.labels().of(it))
        .sorted()
        .map(|it| it.to_string())
        .collect()
}

/// A typed label, as the solution would write it.
pub(super) fn typed_label(document: &Document, text: &str) -> String {
    match block_labelled(document, text) {
        Ok(block) => label(document, block),
        Err(_) if ["", "-", "∅", "none", "null", "start", ENTRY].contains(&text.to_lowercase().as_str()) => {
            ENTRY.to_owned()
        }
        Err(_) => text.to_owned(),
    }
}

pub(super) fn claim(document: &Document, question: Question, text: &str) -> Claim {
    let plain = typed::plain(text);
    match (question.topic, question.block) {
        (Topic::Set(analysis, column), Some(block)) => {
            let (scope, form) = (document.scope(block.procedure), document.analyses()[analysis].form);
            if let Some(claim) = extreme_value(&plain, form).filter(|_| form.gives_values()) {
                let is_of_variable = typed::leading_variable(&plain, &scope).is_some();
                return if is_of_variable { claim } else { Claim::Unreadable };
            }
            let Some(fact) = typed::fact(text, form, &scope) else {
                return Claim::Unreadable;
            };
            let solved = document.solved(analysis);
            let is_implied = |(quantity, range)| match column {
                Column::Side(side) => {
                    let is_listed = solved.sets_at(&scope, block).get(side).iter().flatten().contains(&fact);
                    !is_listed && solved.range(block, side, &quantity).as_ref() == Some(range)
                }
                Column::Gen | Column::Kill => false,
            };
            if fact.as_range().is_some_and(is_implied) {
                Claim::Implied
            } else {
                Claim::Fact(fact.to_string())
            }
        }
        (Topic::Slice, _) => Claim::Fact(typed_label(document, &plain)),
        (Topic::State, _) => states::claim(&plain),
        _ => {
            let ends = plain.trim_matches(['(', ')']).replace("->", ",");
            match ends.split(',').collect_tuple() {
                Some((from, to)) => Claim::Fact(format!(
                    "({},{})",
                    typed_label(document, from),
                    typed_label(document, to)
                )),
                None => Claim::Unreadable,
            }
        }
    }
}

/// `y=⊤`, `y:{-,0,+}` and `y=⊥`, in their usual spellings.
fn extreme_value(plain: &str, form: Form) -> Option<Claim> {
    let (name, value) = typed::binding(plain)?;
    let value = value.to_lowercase();
    let is_top = ["⊤", "top", r"\top"].contains(&value.as_str())
        || (form != Form::Named && ["t", "?", "nac", "ℤ", "any", "unknown"].contains(&value.as_str()))
        || (form == Form::Signs && ['-', '0', '+'].iter().all(|&it| value.contains(it)));
    if is_top {
        return Some(Claim::Unknown(name.to_owned()));
    }
    (form != Form::Named && ["⊥", "bottom", r"\bot", "∅", "{}"].contains(&value.as_str())).then_some(Claim::Bottom)
}
