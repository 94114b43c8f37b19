//! The textbook optimizations, each as a refactoring at one block and as a pass over the whole file.
//!
//! Each has a file with a function `offers`, which reads the result of an analysis and lists what could be done at the
//! given nodes. An editor shows each offer as an action. A pass makes all changes that do not overlap, analyzes the new
//! text, and repeats until there are none.
//!
//! Every change keeps what the program shows: its output, its memory, whether it fails, and its results.

mod common_subexpressions;
mod constants;
mod copies;
mod guards;
mod hoist;
mod inline;
mod inlined_body;
mod last_calls;
mod lazy_code_motion;
mod paths;

use super::action::{ActionKind, CodeAction};
use super::fixes;
use crate::cursor::{block_at, blocks_in};
use crate::db::Document;
use crate::editing::{Rewrite, as_many_as_possible, check_at, procedures_of_formulas};
use crate::{diagnostics, readings};

use base::limits;
use base::text::{Edits, TextRange};
use semantics::ir::{Block, Site};
use syntax::settings::{LiveAtExit, Settings};

/// Something that could be done at a block.
struct Offer<'a> {
    /// It is empty if only a pass makes the change, because another action does the same.
    title: String,
    /// The change, or why it is not safe.
    change: Result<Change<'a>, String>,
}

struct Change<'a> {
    /// The text that it depends on. Changes whose ranges do not overlap can be made together.
    ranges: Vec<TextRange>,
    make: ApplyChange<'a>,
}

type ApplyChange<'a> = Box<dyn Fn(&mut Rewrite) -> Result<(), String> + 'a>;

impl<'a> Change<'a> {
    fn new(ranges: Vec<TextRange>, make: impl Fn(&mut Rewrite) -> Result<(), String> + 'a) -> Self {
        Self {
            ranges,
            make: Box::new(make),
        }
    }
}

/// Finds the offers of one refactoring. The `Rewrite` is only there to read the file's style and tree.
type Finder = for<'a> fn(&Rewrite<'a>, &[Site<'a>]) -> Vec<Offer<'a>>;

pub struct Pass {
    pub name: &'static str,
    pub about: &'static str,
    /// `None` for the removal of assignments, which is a quick fix.
    find: Option<(Finder, ActionKind)>,
}

pub static PASSES: [Pass; 8] = [
    Pass {
        name: "dead-assignments",
        about: "remove dead and faint assignments",
        find: None,
    },
    Pass {
        name: "common-subexpressions",
        about: "keep a value in a variable instead of computing it again",
        find: Some((common_subexpressions::offers, ActionKind::Rewrite)),
    },
    Pass {
        name: "hoist",
        about: "compute an expression once, before the branch that needs it on every path",
        find: Some((hoist::offers, ActionKind::Rewrite)),
    },
    Pass {
        name: "constants",
        about: "fold constants, and remove branches that cannot be taken",
        find: Some((constants::offers, ActionKind::Rewrite)),
    },
    Pass {
        name: "copies",
        about: "read the original instead of its copy",
        find: Some((copies::offers, ActionKind::Rewrite)),
    },
    Pass {
        name: "inline",
        about: "replace calls of procedures that are not recursive by their bodies",
        find: Some((inline::offers, ActionKind::Inline)),
    },
    Pass {
        name: "last-calls",
        about: "turn a procedure's last call of itself into a jump",
        find: Some((last_calls::offers, ActionKind::Rewrite)),
    },
    Pass {
        name: "lazy-code-motion",
        about: "remove partial redundancies, by computing each expression as late as that allows",
        find: Some((lazy_code_motion::offers, ActionKind::Rewrite)),
    },
];

/// A selection offers the refactorings of its first few blocks.
const MOST_BLOCKS: usize = 8;

pub(super) fn actions(document: &Document, range: TextRange) -> Vec<CodeAction> {
    let blocks = if range.is_empty() {
        Vec::from_iter(block_at(document, range.start()))
    } else {
        blocks_in(document, range)
    };
    if blocks.is_empty() || !diagnostics::errors(document).is_empty() {
        return Vec::new();
    }
    let reader = Rewrite::new(document);
    let others = std::cell::LazyCell::new(|| readings::other_programs(document).collect::<Vec<_>>());
    let too_costly = document
        .parse()
        .ambiguities
        .first()
        .filter(|_| !readings::are_quick_to_analyze(document));
    let mut actions = Vec::new();
    for block in blocks.into_iter().take(MOST_BLOCKS) {
        let sites = sites_of(document, &[block]);
        for (find, kind) in PASSES.iter().filter_map(|pass| pass.find) {
            let mut offers = find(&reader, &sites);
            if let Some(note) = too_costly {
                let line = document.line_number(note.range.start());
                for offer in &mut offers {
                    offer.change = Err(format!("line {line} can be read in two ways: see the note there"));
                }
            } else if !offers.is_empty() {
                for other in others.iter() {
                    guards::refuse_unless_in(other, document, find, &sites, &mut offers);
                }
            }
            for Offer { title, change } in offers.into_iter().filter(|it| !it.title.is_empty()) {
                actions.push(CodeAction::new(
                    kind,
                    title,
                    change.and_then(|change| make(document, &[&change])),
                ));
            }
        }
    }
    actions
}

/// The nodes of the blocks at which a refactoring may start.
fn sites_of<'a>(document: &'a Document, blocks: &[Block]) -> Vec<Site<'a>> {
    let of_formulas = procedures_of_formulas(document);
    blocks
        .iter()
        .filter(|block| !of_formulas.contains(block.procedure))
        .filter(|&&block| check_at(document, block.into()).is_none_or(|check| !check.is_specification()))
        .flat_map(|&block| document.program()[block.procedure].sites_of(block))
        .collect()
}

fn make(document: &Document, changes: &[&Change]) -> Result<Edits, String> {
    let mut rewrite = Rewrite::new(document);
    changes.iter().try_for_each(|change| (change.make)(&mut rewrite))?;
    let edits = rewrite.finish()?;
    guards::check(document, &edits)?;
    Ok(edits)
}

/// Runs passes in order. Each repeats until it finds nothing more to do.
pub fn rewrite(document: &Document, passes: &[&Pass]) -> Result<String, String> {
    // The original text decides what the results are, so a temporary never becomes one.
    let results = document
        .results()
        .iter()
        .map(|result| document.program().names.of(result))
        .collect();
    let flags = Settings {
        live_at_exit: Some(LiveAtExit::Only(results)),
        ..Settings::default()
    };
    let mut current = document.with_flags(document.text().to_owned(), flags);
    for pass in passes {
        let most = current.text().len() + limits::REWRITE_GROWTH_BYTES;
        while let Some(edits) = pass.round(&current) {
            current.set_text(edits.apply(current.text()));
            if current.text().len() > most {
                return Err(format!(
                    "`{}` would add more than {} MiB of text",
                    pass.name,
                    limits::REWRITE_GROWTH_BYTES >> 20
                ));
            }
        }
    }
    Ok(current.text().to_owned())
}

impl Pass {
    /// The edits of one round of the pass. `None` if nothing is left to do.
    fn round(&self, document: &Document) -> Option<Edits> {
        let Some((find, _)) = self.find else {
            // Faint assignments read one another, so they go all at once or not at all.
            let useless = fixes::useless(document);
            let has_spared = fixes::in_every_reading(document, fixes::useless).len() < useless.len();
            let all = if has_spared {
                None
            } else {
                fixes::remove(document, useless).ok()
            };
            return all
                .filter(|edits| !edits.is_empty())
                .or_else(|| fixes::remove_dead_once(document));
        };
        let sites = sites_of(document, &document.labels().blocks);
        let mut offers = find(&Rewrite::new(document), &sites);
        let mut others = readings::other_programs(document);
        while offers.iter().any(|offer| offer.change.is_ok())
            && let Some(other) = others.next()
        {
            guards::refuse_unless_in(&other, document, find, &sites, &mut offers);
        }
        let mut waiting: Vec<_> = offers.into_iter().filter_map(|offer| offer.change.ok()).collect();
        // A change that cannot be made must not keep those that overlap it waiting for ever.
        while !waiting.is_empty() {
            let mut taken = TakenRanges::default();
            let (now, later) = waiting
                .into_iter()
                .partition::<Vec<_>, _>(|change| taken.try_take(&change.ranges));
            if let Some(edits) = as_many_as_possible(&now, &|changes| make(document, changes)) {
                return Some(edits);
            }
            waiting = later;
        }
        None
    }
}

/// Ranges that do not overlap, by their start.
#[derive(Default)]
struct TakenRanges(std::collections::BTreeMap<base::text::TextSize, TextRange>);

impl TakenRanges {
    /// Takes all of the ranges, or none if one of them overlaps a range that is taken.
    fn try_take(&mut self, ranges: &[TextRange]) -> bool {
        let is_free = |range: &TextRange| {
            self.0
                .range(..range.end())
                .next_back()
                .is_none_or(|(_, taken)| taken.end() <= range.start())
        };
        let all_free = ranges.iter().all(is_free);
        self.0
            .extend(ranges.iter().filter(|_| all_free).map(|&range| (range.start(), range)));
        all_free
    }
}
