//! Makes a student's own variant of a sheet: the same flow graph, with other names, operands and constants.
//!
//! The changes are random, from a seed and the student's id. An attempt is kept only if it has no errors and its
//! solutions have about the same sizes as before. A program with assertions or other specifications is only renamed.
//!
//! Marks depend on a variant being made again exactly, on any machine and by any release. So nothing in this file may
//! change which random numbers it draws, or in which order. That is also why it has its own random number generator.

use std::collections::BTreeMap;

use base::text::{Edit, Edits, TextRange, range_in};
use itertools::Itertools;
use semantics::ir::{Action, Block, Expr, ExprId, Site};
use syntax::settings::{DirectiveKind, LiveAtExit};
use syntax::{Kind, continues_word};

use super::Sheet;
use crate::db::Document;
use crate::errors::errors;
use crate::exercises::solutions::Solution;
use crate::occurrences::{self, Symbol};

/// `l` and `o` look like digits.
const LETTERS: &str = "abcdfghjkmnpqrsuvwxyz";
const ATTEMPTS: usize = 24;

/// SplitMix64 of Steele, Lea and Flood, started from the FNV-1a hash of some texts.
struct Random(u64);

impl Random {
    fn new(texts: &[&str]) -> Self {
        let bytes = texts.iter().flat_map(|text| text.bytes().chain([0xff]));
        Self(bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
        }))
    }

    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % count as u64) as usize
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}

impl Sheet {
    pub fn variant(&self, seed: &str, id: &str) -> Self {
        let mut random = Random::new(&[seed, id]);
        let varied = self.with_other_operands(&mut random);
        let base = varied.as_ref().unwrap_or(self);
        let renamed = (0..ATTEMPTS).find_map(|_| base.edited(new_names(&base.document, &mut random)));
        renamed.or(varied).unwrap_or_else(|| self.clone())
    }

    /// `None` unless it is a sheet with the same graph and the same questions.
    fn edited(&self, edits: Edits) -> Option<Self> {
        let (old, new) = (&self.document, self.document.with_text(edits.apply(self.text())));
        let graph = |document: &Document| document.program().sites().map(|it| it.node.next).collect_vec();
        let is_alike = errors(&new).is_empty()
            && graph(old) == graph(&new)
            && new.locals() == old.locals()
            && new.parse().ambiguities.len() == old.parse().ambiguities.len();
        let sheet = is_alike.then(|| Self::new(new).ok()).flatten()?;
        (sheet.questions.len() == self.questions.len() && sheet.holes.len() == self.holes.len()).then_some(sheet)
    }

    /// The first attempt whose key is another one of about the same length, or else the first of about that length.
    fn with_other_operands(&self, random: &mut Random) -> Option<Self> {
        if self.document.trees().any(|tree| tree.checks().next().is_some()) {
            return None;
        }
        let mut second_best = None;
        for _ in 0..ATTEMPTS {
            let Some(sheet) = self
                .edited(new_operands(&self.document, random))
                .filter(|it| it.is_as_hard_as(self))
            else {
                continue;
            };
            if sheet
                .questions
                .iter()
                .zip(&self.questions)
                .any(|(new, old)| new.solution != old.solution)
            {
                return Some(sheet);
            }
            second_best.get_or_insert(sheet);
        }
        second_best
    }

    fn is_as_hard_as(&self, master: &Self) -> bool {
        let lengths = |sheet: &Self| {
            let length = |solution: &Solution| {
                if let Solution::Set(facts) = solution {
                    facts.as_ref().map(Vec::len)
                } else {
                    Some(1)
                }
            };
            sheet.questions.iter().map(|it| length(&it.solution)).collect_vec()
        };
        let (new, old) = (lengths(self), lengths(master));
        let is_near = |new: usize, old: usize| new.abs_diff(old) <= (old / 4).max(1) && (new > 0 || old == 0);
        let total = |all: &[Option<usize>]| all.iter().flatten().sum();
        let warnings = |sheet: &Self| {
            sheet
                .document
                .uninitialized_reads()
                .iter()
                .map(|(_, it)| it.variable)
                .unique()
                .count()
        };
        new.iter()
            .zip(&old)
            .all(|(new, old)| new.zip(*old).map_or(new == old, |(new, old)| is_near(new, old)))
            && is_near(total(&new), total(&old))
            && warnings(self) <= warnings(master)
    }
}

/// Exchanges the digits among each other, and in about half of the expressions one variable for another. Equal
/// expressions stay equal.
fn new_operands(document: &Document, random: &mut Random) -> Edits {
    let mut digits = [2, 3, 4, 5, 6, 7, 8, 9];
    random.shuffle(&mut digits);
    let (salt, mut edits) = (random.below(1 << 30).to_string(), BTreeMap::new());
    for &block in &document.labels().blocks {
        let (located, candidates) = (document.located(block.procedure), plain_variables(document, block));
        for site in located.procedure.sites_of(block) {
            for expr in site.node.exprs().filter(|_| located.map.implied(site.id).is_none()) {
                let (range, body) = (located.expr(expr), site.body());
                let text = &document.text()[range];
                let outer = site
                    .node
                    .exprs()
                    .find(|&it| it > expr && body.parts(it).contains(&expr));
                let new = match body[expr] {
                    _ if range.is_empty() || is_in_index(site, expr) => None,
                    Expr::Number(_) => match text.parse::<usize>() {
                        Ok(digit @ 2..=9) => Some(digits[digit - 2].to_string()),
                        // A step of 1 keeps a loop from running past its end.
                        Ok(1) if outer.is_none() => Some((1 + random.below(9)).to_string()),
                        Ok(large @ 10..=1_000_000) => {
                            Some((large + Random::new(&[&salt, text]).below(large / 2)).to_string())
                        }
                        _ => None,
                    },
                    Expr::Variable(variable) if candidates.iter().any(|it| it == text) => {
                        let whole = document.code_in(located.expr(outer.unwrap_or(expr))).replace(' ', "");
                        let (mut own, is_updated) =
                            (Random::new(&[&salt, &whole, text]), site.assigns().contains(variable));
                        let others = candidates
                            .iter()
                            .filter(|it| !whole.split(|it| !continues_word(it)).contains(&it.as_str()))
                            .collect_vec();
                        let stays = is_updated || is_loop_test(site) || others.is_empty() || own.below(5) < 3;
                        (!stays).then(|| others[own.below(others.len())].clone())
                    }
                    _ => None,
                };
                edits.extend(new.map(|it| (range.start(), Edit::replace(range, it))));
            }
        }
    }
    edits.into_values().collect()
}

/// The names of the variables that can stand for a number at a block, sorted.
fn plain_variables(document: &Document, block: Block) -> Vec<String> {
    let (program, procedure) = (document.program(), &document.program()[block.procedure]);
    let odd = procedure.indirect.pointers.union(&procedure.body.inner_variables);
    let plain = procedure.body.variables.difference(&odd);
    plain
        .iter()
        .map(|it| program.names.of(it).to_string())
        .sorted()
        .dedup()
        .collect()
}

fn is_loop_test(site: Site) -> bool {
    let leads_back = site.node.next.nodes().any(|next| next <= site.id);
    matches!(site.action(), Action::Test(_)) && (leads_back || site.procedure.cfg.is_loop_head(site.id))
}

fn is_in_index(site: Site, expr: ExprId) -> bool {
    let body = site.body();
    let of_target = site.action().place().and_then(|it| {
        if let semantics::ir::Place::Cell(_, index) = it {
            Some(index)
        } else {
            None
        }
    });
    let of_cells = site.node.exprs().filter_map(|it| {
        if let Expr::Cell(_, index) = body[it] {
            Some(index)
        } else {
            None
        }
    });
    of_cells.chain(of_target).any(|index| body.parts(index).contains(&expr))
}

/// Renames the variables and arrays in the code, in settings, and between backticks in comments.
fn new_names(document: &Document, random: &mut Random) -> Edits {
    let (text, fixed) = (document.text(), names_in_outer_settings(document));
    let is_variable = |it: &occurrences::Occurrence| matches!(it.symbol, Symbol::Variable(_) | Symbol::Array(_));
    let in_code = occurrences::matching(document, document.parse().root().range(), is_variable);
    let names = in_code
        .iter()
        .map(|it| &text[it.range])
        .unique()
        .filter(|&it| !fixed.iter().any(|name| name == it))
        .collect_vec();
    let tokens = document
        .parse()
        .root()
        .tokens()
        .filter(|it| !matches!(it.kind(), Kind::Text));
    let taken = tokens
        .map(|it| it.text())
        .filter(|it| !names.contains(it))
        .chain(fixed.iter().map(String::as_str))
        .map(str::to_lowercase)
        .collect_vec();
    let mut letters = LETTERS.chars().collect_vec();
    random.shuffle(&mut letters);
    let numbered = (1..).flat_map(|number| letters.iter().map(move |it| format!("{it}{number}")));
    let pool = letters
        .iter()
        .map(char::to_string)
        .chain(numbered)
        .filter(|it| !taken.contains(it) && document.spellings().known(it) == it);
    // A capital letter can make a variable local.
    let in_same_case = |(old, new): (&str, String)| {
        (
            old.to_owned(),
            if old.starts_with(char::is_uppercase) {
                new.to_uppercase()
            } else {
                new
            },
        )
    };
    let new_name: BTreeMap<String, String> = names.iter().copied().zip(pool).map(in_same_case).collect();

    let mut ranges = in_code.iter().map(|it| it.range).collect_vec();
    let words_in = |piece| words(text, piece);
    for directive in document.directives() {
        if matches!(directive.kind, DirectiveKind::Setting { name } if ["inputs", "live-at-exit", "secret"].contains(&&text[name]))
        {
            ranges.extend(words_in(&text[directive.value]));
        }
    }
    for &comment in &document.parse().comments {
        ranges.extend(text[comment].split('`').skip(1).step_by(2).flat_map(words_in));
    }
    let renamed = ranges
        .into_iter()
        .unique()
        .filter_map(|range| Some(Edit::replace(range, new_name.get(&text[range])?)));
    renamed.collect()
}

fn words<'a>(text: &'a str, piece: &'a str) -> impl Iterator<Item = TextRange> {
    piece
        .split(|it| !continues_word(it))
        .map(move |word| range_in(text, word))
}

/// A `while.toml` or a flag speaks of these, so they have to keep their names.
fn names_in_outer_settings(document: &Document) -> Vec<String> {
    let settings = document.with_text(String::new()).settings().clone();
    let results = if let Some(LiveAtExit::Only(names)) = settings.live_at_exit {
        Some(names)
    } else {
        None
    };
    [settings.inputs, settings.secret, results]
        .into_iter()
        .flatten()
        .flatten()
        .map(String::from)
        .collect()
}
