//! Prints the program in static single assignment (SSA) form. `dependence::ssa` places the φ-functions and numbers the
//! versions, and this file edits both into the source text. Pruned SSA leaves out the φ of a variable that is not live.
//!
//! A block whose text does not show all its reads and assignments, such as `x++` or the step of a `for`, is written out
//! as a plain assignment or test.

use analysis::analyses::LiveVariables;
use base::collections::Id;
use base::text::{Edit, Edits, TextRange, indentation, line_start, one_line, usual_line_break};
use dependence::BlockGraph;
use dependence::ssa::{Numbered, Version};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::hir::{OccurrenceId, Role, Statement, Symbol};
use semantics::ir::{Action, Block, Expr, Place, ProcId, Var};
use serde::Serialize;
use syntax::continues_word;

use super::{Page, block_text, expression_text, label};
use crate::db::Document;

#[derive(Serialize)]
pub struct Report {
    phis: Vec<Phi>,
    blocks: Vec<NumberedBlock>,
    /// The whole program.
    text: String,
}

#[derive(Clone, Serialize)]
struct Phi {
    label: String,
    variable: String,
    target: String,
    /// By the label of each block that leads here, or `entry`.
    #[serde(serialize_with = "super::run::as_map")]
    sources: Vec<(String, String)>,
}

#[derive(Serialize)]
pub(crate) struct NumberedBlock {
    #[serde(skip)]
    pub block: Block,
    #[serde(skip)]
    phis: Vec<Phi>,
    label: String,
    text: String,
}

impl NumberedBlock {
    fn phi_lines(&self) -> impl Iterator<Item = String> {
        self.phis.iter().map(|it| {
            format!(
                "{} := φ({});",
                it.target,
                it.sources.iter().map(|(_, source)| source).join(", ")
            )
        })
    }

    /// On one line, after its φs.
    pub fn with_phis(&self) -> String {
        self.phi_lines().chain([self.text.clone()]).join(" ")
    }
}

struct Writer<'a> {
    document: &'a Document,
    /// The `x` of each name such as `x1`. Its versions are written `x_1`.
    stems: FxHashSet<String>,
}

impl Writer<'_> {
    fn name(&self, Version { variable, number }: Version) -> String {
        let name = self.document.program().names.of(variable);
        let needs_separator = self
            .stems
            .contains(name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '#'));
        format!("{name}{}{number}", if needs_separator { "_" } else { "" })
    }

    fn find(&self, versions: &[Version], variable: Var) -> Option<String> {
        versions
            .iter()
            .find(|it| it.variable == variable)
            .map(|&it| self.name(it))
    }

    /// Gives a version to each word of an expression that is the name of one of these.
    fn with_versions(&self, code: &str, versions: &[Version]) -> String {
        let (names, mut written) = (&self.document.program().names, String::new());
        for (_, word) in &code.chars().chunk_by(|&it| continues_word(it)) {
            let word: String = word.collect();
            written += &versions
                .iter()
                .find(|it| names.written(it.variable) == word)
                .map_or(word, |&it| self.name(it));
        }
        written
    }

    fn text(&self, block: Block, Numbered { uses, definitions, .. }: &Numbered) -> String {
        let (document, located) = (self.document, self.document.located(block.procedure));
        let site = document.program().site(block);
        let is_update = matches!(located.tree[located.map.statement(site.id)], Statement::Update { .. });
        match (site.action(), located.map.implied(site.id)) {
            (&Action::Assign(Place::Variable(variable), value), implied) if is_update || implied.is_some() => {
                let (whole, text_of) = (block_text(document, block), |it| {
                    expression_text(document, block.procedure, it)
                });
                let value = match site.body()[value] {
                    Expr::Binary(_, operator, right) if is_update => {
                        let (old, amount) = (document.program().names.written(variable), text_of(right));
                        let amount = if amount.chars().all(continues_word) {
                            amount
                        } else {
                            format!("({amount})")
                        };
                        format!("{old} {} {amount}", operator.ascii())
                    }
                    _ => whole
                        .split_once(" := ")
                        .map_or_else(|| text_of(value), |it| it.1.to_owned()),
                };
                let target = self
                    .find(definitions, variable)
                    .unwrap_or_else(|| document.program().names.of(variable).into());
                return format!("{target} := {}", self.with_versions(&value, uses));
            }
            (_, Some(_)) => return self.with_versions(&block_text(document, block), uses),
            _ => {}
        }
        let (range, mut edits) = (located.block(block), Vec::new());
        for index in located.tree_map.occurrences_in(located.map.block(block)) {
            let (name, at) = (
                located.tree.occurrences[index],
                located.in_file(located.tree_map.occurrence(OccurrenceId::from_index(index))),
            );
            if let Symbol::Variable(variable) = name.symbol
                && range.contains_range(at)
                && let Some(new) = self.find(if name.role == Role::Read { uses } else { definitions }, variable)
            {
                edits.push(Edit::replace(at - range.start(), new));
            }
        }
        edits.extend(
            document
                .comments_in(range)
                .iter()
                .map(|&it| Edit::replace(it - range.start(), " ")),
        );
        one_line(&edits.into_iter().collect::<Edits>().apply(&document.text()[range]))
    }
}

/// The blocks of one procedure for which `is_wanted` holds.
pub(crate) fn numbered_blocks(
    document: &Document,
    id: ProcId,
    is_pruned: bool,
    is_wanted: impl Fn(Block) -> bool,
) -> Vec<NumberedBlock> {
    let (program, graph) = (document.program(), BlockGraph::new(&document.program()[id]));
    let live: FxHashMap<_, _> = match is_pruned {
        true => graph
            .vertices()
            .filter(|&(vertex, _)| graph.graph.predecessors[vertex].len() > 1)
            .map(|(_, it)| (it, document.shown::<LiveVariables>().at_block(it).entry))
            .collect(),
        false => FxHashMap::default(),
    };
    let is_live = |block, variable| live.get(&block).is_none_or(|it| it.contains(variable));
    let all = dependence::ssa::ssa(program, &program[id], &graph, &is_live);
    let names = program[id]
        .body
        .variables
        .iter()
        .map(|it| program.names.of(it))
        .filter(|it| it.ends_with(|it: char| it.is_ascii_digit()));
    let writer = Writer {
        document,
        stems: names
            .map(|it| {
                it.trim_end_matches(|it: char| it.is_ascii_digit() || it == '#')
                    .to_owned()
            })
            .collect(),
    };
    let mut blocks = Vec::new();
    for (vertex, block) in graph.vertices().filter(|&(_, block)| is_wanted(block)) {
        let phi = |phi: &dependence::ssa::Phi| {
            let variable = phi.target.variable;
            let source = |&(from, number): &(usize, usize)| {
                (
                    graph.block(from).map_or("entry".to_owned(), |it| label(document, it)),
                    writer.name(Version { variable, number }),
                )
            };
            let (variable, target) = (program.names.of(variable).into(), writer.name(phi.target));
            Phi {
                label: label(document, block),
                variable,
                target,
                sources: phi.sources.iter().map(source).collect(),
            }
        };
        let (phis, text) = (
            all[vertex].phis.iter().map(phi).collect(),
            writer.text(block, &all[vertex]),
        );
        blocks.push(NumberedBlock {
            block,
            phis,
            label: label(document, block),
            text,
        });
    }
    blocks
}

/// The φs of a loop's test stand in its header, and those of a statement that starts its line on lines above it.
fn edit_for(document: &Document, numbered: &NumberedBlock) -> Edit {
    let (text, located, site) = (
        document.text(),
        document.located(numbered.block.procedure),
        document.program().site(numbered.block),
    );
    let (range, statement) = (located.block(numbered.block), located.map.statement(site.id));
    if located.map.implied(site.id).is_some() {
        return Edit::insert(range.end(), format!(" ⟨{}⟩", numbered.with_phis()));
    }
    let start = located.statement(statement).start().min(range.start());
    let (line, margin) = (line_start(text, start.into()), indentation(text, start.into()));
    if matches!(located.tree[statement], Statement::Loop(_)) || numbered.phis.is_empty() {
        return Edit::replace(range, numbered.with_phis());
    }
    let separator = if line + margin.len() == usize::from(start) {
        format!("{}{margin}", usual_line_break(text))
    } else {
        " ".to_owned()
    };
    let phis = numbered.phi_lines().map(|it| it + &separator).join("");
    Edit::replace(
        TextRange::new(start, range.end()),
        phis + &text[TextRange::new(start, range.start())] + &numbered.text,
    )
}

pub fn report(document: &Document, is_pruned: bool) -> Report {
    let all = document
        .procedures()
        .flat_map(|it| numbered_blocks(document, it.id(), is_pruned, |_| true));
    let blocks = all
        .sorted_by_cached_key(|it| document.range_of(it.block).start())
        .collect_vec();
    let text = blocks
        .iter()
        .map(|it| edit_for(document, it))
        .collect::<Edits>()
        .apply(document.text());
    Report {
        phis: blocks.iter().flat_map(|it| it.phis.clone()).collect(),
        blocks,
        text,
    }
}

impl Report {
    pub fn page(&self) -> Page {
        Page::of_program(&self.text)
    }
}
