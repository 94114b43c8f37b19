//! Shows the result of symbolic execution, which `derivations::paths` computes: the tree of paths, and for each path a
//! table with the path condition and the symbolic state after each block.
//!
//! A *witness* is an input with which a run takes a path. The summary counts the paths by how they end, and lists the
//! branches that no witness takes.

mod tree;
mod values;

use base::limits;
use base::text::{abbreviate, count, listing};
use derivations::paths::{Path, Paths, Question, Status};
use itertools::Itertools;
use num_bigint::BigInt;
use prover::Witness;
use rustc_hash::FxHashSet;
use semantics::ir::Action;
use serde::Serialize;

use super::verdicts::{self, Replay};
use super::{Cell, Grid, Page, block_text, label};
use crate::db::Document;
use values::{Values, conjunction};

/// A cell that would be longer shows only what is new in it.
const LONGEST_CELL: usize = 60;
const STATUSES: [&str; 5] = ["ends", "fails", "infeasible", "cut", "unknown"];
pub const DEFAULT_UNROLL: usize = 2;

pub struct Report<'a> {
    document: &'a Document,
    found: Paths,
    unroll: usize,
}

#[derive(Serialize)]
pub struct Row {
    labels: Vec<String>,
    condition: String,
    #[serde(serialize_with = "super::run::as_map")]
    state: Vec<(String, String)>,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Replay>,
}

/// The part of the page that is about one path.
#[derive(Clone, Serialize)]
pub struct Section {
    title: String,
    condition: String,
    page: Page,
}

/// `input` gives the first numbers of the input. When it has no more, the others are symbols.
pub fn report<'a>(
    document: &'a Document,
    variables: &[(String, BigInt)],
    input: &mut dyn FnMut() -> Option<BigInt>,
    unroll: usize,
) -> Report<'a> {
    let question = Question {
        program: document.program(),
        variables,
        input,
        unroll,
        most_paths: limits::PATHS,
    };
    Report {
        document,
        found: derivations::paths::paths(question),
        unroll,
    }
}

fn status_name(status: &Status) -> &'static str {
    let [ends, fails, infeasible, cut, unknown] = STATUSES;
    match status {
        Status::Ends(_) => ends,
        Status::Fails(..) => fails,
        Status::Infeasible => infeasible,
        Status::Cut(_) => cut,
        Status::Unknown => unknown,
    }
}

fn witness_of(path: &Path) -> Option<&Witness> {
    if let Status::Ends(witness) | Status::Fails(witness, _) = &path.status {
        Some(witness)
    } else {
        None
    }
}

fn sentence_on(status: &Status) -> String {
    let run = |witness| verdicts::run_with(witness).map_or("The run".to_owned(), |it| format!("The run with {it}"));
    match status {
        Status::Ends(witness) => format!("{} takes this path.", run(witness)),
        Status::Fails(witness, cause) => format!("{} takes this path and fails: {cause}.", run(witness)),
        Status::Infeasible => "No run takes this path, since its condition is never true.".to_owned(),
        Status::Cut(cause) => format!("This path is not followed further: {cause}."),
        Status::Unknown => "No run was found that takes this path, and no proof that there is none.".to_owned(),
    }
}

impl Report<'_> {
    /// Whether all paths are listed, and none fails.
    pub fn is_fine(&self) -> bool {
        !self.found.is_incomplete && !self.found.paths.iter().any(|it| matches!(it.status, Status::Fails(..)))
    }

    pub fn rows(&self) -> Vec<Row> {
        let mut values = Values::with_own_names(self.document, &self.found);
        let row = |path: &Path| Row {
            labels: path
                .rows
                .iter()
                .filter(|it| !it.is_resumed)
                .map(|it| label(self.document, it.block))
                .collect(),
            condition: conjunction(&values.conjuncts(path)),
            state: path.rows.last().map(|it| values.state(it)).unwrap_or_default(),
            status: status_name(&path.status),
            witness: witness_of(path).map(verdicts::replay),
        };
        self.found.paths.iter().map(row).collect()
    }

    /// The inputs and the tree.
    pub fn introduction(&self) -> Page {
        let (mut page, legend) = (
            Page::default(),
            Values::with_greek_letters(self.document, &self.found).legend,
        );
        if !legend.is_empty() {
            page.sentence(legend.join("; ") + ".");
        }
        page.listing(tree::tree(self.document, &self.found.paths));
        page
    }

    pub fn sections(&self) -> Vec<Section> {
        let (mut values, mut sections) = (Values::with_greek_letters(self.document, &self.found), Vec::new());
        for (index, path) in self.found.paths.iter().enumerate() {
            let (conjuncts, mut page) = (values.conjuncts(path), Page::default());
            page.grid(self.table(path, &conjuncts, &mut values));
            page.sentence(sentence_on(&path.status));
            let title = format!("Path {}: {}", index + 1, status_name(&path.status));
            sections.push(Section {
                title,
                condition: conjunction(&conjuncts),
                page,
            });
        }
        sections
    }

    fn table(&self, path: &Path, conjuncts: &[Option<String>], values: &mut Values) -> Grid {
        let mut grid = Grid::new(["label", "block", "path condition", "state"]);
        let (mut known, mut earlier) = (0, FxHashSet::default());
        for row in &path.rows {
            let (so_far, entries) = (&conjuncts[..row.conditions], values.state(row));
            let condition = match so_far.iter().flatten().map(String::len).sum::<usize>() {
                ..=LONGEST_CELL => conjunction(so_far),
                _ => ["…"]
                    .into_iter()
                    .chain(so_far[known..].iter().flatten().map(String::as_str))
                    .join(" and "),
            };
            let entries = entries
                .iter()
                .map(|(name, value)| format!("{name} ↦ {value}"))
                .collect_vec();
            let state = match entries.iter().map(|it| it.chars().count()).sum::<usize>() {
                ..=LONGEST_CELL => entries.join(", "),
                _ => ["…"]
                    .into_iter()
                    .chain(entries.iter().filter(|it| !earlier.contains(*it)).map(String::as_str))
                    .join(", "),
            };
            let block = abbreviate(&block_text(self.document, row.block), 40);
            let label = label(self.document, row.block) + if row.is_resumed { " again" } else { "" };
            grid.rows.push(vec![
                label.into(),
                Cell::Code(block),
                Cell::Code(condition),
                Cell::Code(state),
            ]);
            (known, earlier) = (row.conditions, entries.into_iter().collect());
        }
        grid
    }

    pub fn summary(&self) -> Vec<String> {
        let paths = &self.found.paths;
        let totals = paths.iter().counts_by(|it| status_name(&it.status));
        let kinds = STATUSES
            .into_iter()
            .zip(["ending", "failing", "infeasible", "cut", "unknown"]);
        let totals_in_words = kinds.filter_map(|(status, word)| Some(format!("{} {word}", totals.get(status)?)));
        let mut sentences = vec![format!(
            "{}: {}.",
            count(paths.len(), "path"),
            listing(totals_in_words, "and")
        )];
        if totals.contains_key("cut") {
            sentences[0] += &format!(
                " A path is cut after {} of a loop or a recursion, or when it gets too large.",
                count(self.unroll, "round")
            );
        }
        sentences.extend(self.coverage());
        sentences.extend(self.limit());
        sentences
    }

    /// The sentence for a list that is not complete.
    pub fn limit(&self) -> Option<String> {
        let listed = count(self.found.paths.len(), "path");
        self.found.is_incomplete.then(|| {
            format!(
                "There are too many paths, so the list ends after {listed}; give a variable a value, or unroll less."
            )
        })
    }

    fn coverage(&self) -> Option<String> {
        let (document, program) = (self.document, self.document.program());
        let taken = self
            .found
            .paths
            .iter()
            .filter(|it| witness_of(it).is_some())
            .flat_map(|it| &it.rows);
        let covered: FxHashSet<_> = taken.filter_map(|it| Some((it.block, it.outcome?))).collect();
        let tests = document
            .labels()
            .blocks
            .iter()
            .copied()
            .filter(|&it| matches!(program.site(it).action(), Action::Test(_)));
        let branches = tests.cartesian_product([true, false]).collect_vec();
        let missed = branches.iter().filter(|it| !covered.contains(it)).collect_vec();
        let mut named = missed
            .iter()
            .take(8)
            .map(|&&(test, outcome)| format!("the {outcome} branch of {}", label(document, test)))
            .collect_vec();
        named.extend((missed.len() > named.len()).then(|| format!("{} more", missed.len() - named.len())));
        let (all, hit) = (branches.len(), branches.len() - missed.len());
        match missed.len() {
            _ if all == 0 => None,
            0 => Some(format!("The witnesses cover all {all} branches.")),
            _ => Some(format!(
                "The witnesses cover {hit} of {all} branches. They miss {}.",
                listing(named, "and")
            )),
        }
    }

    pub fn page(&self, sections: Vec<Section>) -> Page {
        let mut page = self.introduction();
        for section in sections {
            page.heading(section.title);
            page.append(section.page);
        }
        self.summary().into_iter().for_each(|it| page.sentence(it));
        page
    }
}
