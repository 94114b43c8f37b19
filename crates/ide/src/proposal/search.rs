//! Gives each unknown word the meaning under which the examples have the fewest errors, by hill climbing.
//!
//! Some meanings parse alike, as `print x` and `read x` do. Of those the one wins that leaves the fewest warnings.

use itertools::Itertools;
use semantics::hir::{LoopForm, Statement, StatementId, Term, Tree};
use syntax::spellings::kind_of;
use syntax::{Kind, Spellings};

use super::roles::{EXTERNAL, Role};
use super::unknowns::{Unknown, Unknowns};
use super::{Entry, Example, Rule, document, lexicon, spellings_of};
use crate::diagnostics;

/// The examples on which a meaning is tried.
const SAMPLE: usize = 6;
const PASSES: usize = 3;
/// The text that is parsed in all. A count, and not a time, so that the proposal is the same on every machine.
const MOST_BYTES: usize = 12 << 20;
/// The meanings that only warnings can tell apart.
const PARSED_ALIKE: [&[&str]; 2] = [&["while", "if"], &["print", "read", "var", EXTERNAL]];

struct Search<'a> {
    examples: &'a [Example],
    comments: Vec<Entry>,
    unknowns: &'a Unknowns,
    /// One for each unknown.
    meanings: Vec<&'static str>,
    parsed_bytes: usize,
}

/// The entries for the comments, and one for each unknown.
pub(super) fn with_meanings(examples: &[Example], comments: Vec<Entry>, unknowns: &Unknowns) -> Vec<Entry> {
    let meanings = unknowns.all.iter().map(|it| it.meanings[0]).collect();
    let mut search = Search {
        examples,
        comments,
        unknowns,
        meanings,
        parsed_bytes: 0,
    };
    for index in 0..unknowns.all.len() {
        search.meanings = search.with(index, search.meanings[index]);
    }
    for _ in 0..PASSES {
        let before = search.meanings.clone();
        (0..unknowns.all.len()).for_each(|index| search.improve(index));
        if search.meanings == before {
            break;
        }
    }
    (0..unknowns.all.len()).for_each(|index| search.name_closer(index));
    search.entries(&search.meanings)
}

impl Search<'_> {
    fn entries(&self, meanings: &[&'static str]) -> Vec<Entry> {
        let entry = |(unknown, &known): (&Unknown, &&'static str)| Entry {
            rule: match known {
                EXTERNAL => Rule::External {
                    name: unknown.spelled.clone(),
                },
                _ => Rule::Spell {
                    written: unknown.written.clone(),
                    known,
                },
            },
            place: unknown.place,
            rivals: rivals(unknown, known),
        };
        self.comments
            .iter()
            .cloned()
            .chain(self.unknowns.all.iter().zip(meanings).map(entry))
            .collect()
    }

    /// The meanings with one changed. The word that ends a header follows the one that starts it.
    fn with(&self, index: usize, meaning: &'static str) -> Vec<&'static str> {
        let mut meanings = self.meanings.clone();
        meanings[index] = meaning;
        for (other, known) in self.unknowns.all.iter().zip(&mut meanings) {
            if other.head.as_ref() == Some(&self.unknowns.all[index].written) && matches!(*known, "then" | "do") {
                *known = if matches!(meaning, "if" | "elif") { "then" } else { "do" };
            }
        }
        meanings
    }

    fn sample(&self, index: usize) -> impl Iterator<Item = &Example> {
        self.unknowns.all[index]
            .examples
            .iter()
            .take(SAMPLE)
            .map(|&it| &self.examples[it])
    }

    fn errors(&mut self, index: usize, meanings: &[&'static str]) -> usize {
        let spellings = spellings_of(&self.entries(meanings));
        self.parsed_bytes += self.sample(index).map(|it| it.text.len()).sum::<usize>();
        let errors = self
            .sample(index)
            .map(|it| syntax::parse_with(&it.text, &spellings).errors.len());
        // A file that reads counts for more than one error less.
        errors.map(|count| count + usize::from(count > 0)).sum()
    }

    fn improve(&mut self, index: usize) {
        let (unknown, current) = (&self.unknowns.all[index], self.meanings.clone());
        let is_in_lexicon = lexicon::meanings(&unknown.written).contains(&current[index]);
        let mut fewest = self.errors(index, &current);
        for &meaning in unknown.meanings.iter().filter(|&&it| it != current[index]) {
            let is_alike = !is_in_lexicon
                && PARSED_ALIKE
                    .iter()
                    .any(|it| it.contains(&meaning) && it.contains(&self.meanings[index]));
            if self.parsed_bytes > MOST_BYTES || (fewest == 0 && !is_alike) {
                continue;
            }
            let trial = self.with(index, meaning);
            let errors = self.errors(index, &trial);
            if errors < fewest
                || (errors == fewest && is_alike && self.doubts(index, &trial) < self.doubts(index, &self.meanings))
            {
                (self.meanings, fewest) = (trial, errors);
            }
        }
    }

    /// What speaks against meanings under which the examples parse.
    fn doubts(&self, index: usize, meanings: &[&'static str]) -> usize {
        let spellings: Spellings = spellings_of(&self.entries(meanings));
        let in_example = |example: &Example| {
            let document = document(example, &spellings);
            let endless: usize = document.trees().map(loops_that_leave_their_test_alone).sum();
            2 * diagnostics::quick(&document).len() + 6 * endless
        };
        // A course has one word for each thing.
        let own = meanings[index];
        let is_taken = meanings.iter().filter(|&&it| it == own).count() > 1
            || kind_of(own).is_some_and(|it| self.unknowns.known.contains(&it));
        self.sample(index).map(in_example).sum::<usize>() + usize::from(is_taken && own != EXTERNAL)
    }

    /// The search takes every closer for `end`, which can close anything. One that closes only loops is `od`.
    fn name_closer(&mut self, index: usize) {
        if self.meanings[index] != "end" {
            return;
        }
        let reading = |meanings: &[&'static str]| {
            let spellings = spellings_of(&self.entries(meanings));
            let examples = self.unknowns.all[index].examples.iter();
            examples
                .filter(|&&it| {
                    syntax::parse_with(&self.examples[it].text, &spellings)
                        .errors
                        .is_empty()
                })
                .count()
        };
        let before = reading(&self.meanings);
        let mut trials = [Kind::EndWhile, Kind::EndIf]
            .into_iter()
            .map(|it| self.with(index, syntax::spellings::usual(it)));
        if let Some(trial) = trials.find(|it| reading(it) >= before) {
            self.meanings = trial;
        }
    }
}

/// No example can show which operator of its kind a sign is, nor that a statement without operands does nothing.
fn rivals(unknown: &Unknown, meaning: &'static str) -> Vec<&'static str> {
    let kinds = [
        Role::Connective.meanings(),
        Role::Comparison.meanings(),
        Role::Arithmetic.meanings(),
        &["to", "downto"],
        &["skip", "break", "halt"],
    ];
    let alike = kinds
        .into_iter()
        .find(|it| it.contains(&meaning) && !lexicon::meanings(&unknown.written).contains(&meaning));
    alike
        .unwrap_or_default()
        .iter()
        .copied()
        .filter(|&it| it != meaning)
        .collect()
}

/// Such a loop never ends, and is more likely a branch.
fn loops_that_leave_their_test_alone(tree: &Tree) -> usize {
    let is_endless = |statement: &&Statement| {
        let Statement::Loop(id) = **statement else { return false };
        let LoopForm::While(test) = &tree[id].form else {
            return false;
        };
        let tested = tree.terms.free_variables(test.condition);
        !may_change(
            tree,
            tree[id].body,
            &|term| !matches!(term, Term::Variable(it) if !tested.contains(it)),
        )
    };
    tree.statements().filter(is_endless).count()
}

/// Whether the statement assigns a target that passes the test, calls, or jumps.
fn may_change(tree: &Tree, statement: StatementId, is_tested: &dyn Fn(Term) -> bool) -> bool {
    let inner = |statement| may_change(tree, statement, is_tested);
    match &tree[statement] {
        Statement::Assign { target, .. } | Statement::Update { target, .. } => is_tested(tree[*target]),
        Statement::Input(targets) | Statement::AssignAll { targets, .. } => {
            targets.iter().any(|&it| is_tested(tree[it]))
        }
        Statement::Sequence(all) | Statement::Group(all) => all.iter().any(|&it| inner(it)),
        Statement::If { then, otherwise, .. } => inner(*then) || otherwise.is_some_and(inner),
        Statement::Loop(id) => inner(tree[*id].body),
        Statement::Skip | Statement::Output(_) | Statement::Check(_) | Statement::Declare { .. } => false,
        _ => true,
    }
}
