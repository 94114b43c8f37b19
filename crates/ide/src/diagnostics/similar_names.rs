//! Finds the variable that a misspelled name was meant for, as `count` for `cuont`.
//!
//! It takes the assigned variable with the least edit distance (optimal string alignment, in which swapping two
//! neighbouring letters is one edit). Short names have to match more closely.

use semantics::ir::{Passing, ProcId, Var};
use smol_str::SmolStr;

use crate::db::Document;

/// For a variable that nothing assigns, the closest name that has a value in the procedure.
pub(crate) fn meant_by(document: &Document, procedure: ProcId, variable: Var) -> Option<SmolStr> {
    let program = document.program();
    let mut assigned = program
        .address_taken
        .union(&program[procedure].body.parameters(Passing::Value));
    for other in &program.procedures {
        assigned = assigned.union(&other.body.assigned);
    }
    if assigned.contains(variable) || program[procedure].body.parameters(Passing::Result).contains(variable) {
        return None;
    }
    let written = program.names.of(variable);
    let visible = assigned.intersection(&program.variables(procedure));
    let inputs = document.settings().inputs.iter().flatten().cloned();
    let outermost = visible.iter().filter(|&other| !program.names.shadows_another(other));
    let names = outermost.map(|other| program.names.of(other)).chain(inputs);
    let candidates = names.filter(|name| *name != written);
    candidates
        .filter_map(|name| Some((typos(&written, &name)?, name)))
        .min()
        .map(|(_, name)| name)
}

/// The edit distance, if it is small enough for a typing mistake.
fn typos(written: &str, meant: &str) -> Option<usize> {
    let (written, meant) = (as_it_looks(written), as_it_looks(meant));
    let stem = |name: &str| name.trim_end_matches(|last: char| !last.is_alphabetic()).to_owned();
    // Textbooks use `a` beside `b`, and `x1` beside `x2` and `x'`, on purpose.
    let allowed = match written.chars().count().max(meant.chars().count()) {
        _ if stem(&written) == stem(&meant) => 0,
        0..=2 => 0,
        3..=6 => 1,
        _ => 2,
    };
    Some(strsim::osa_distance(&written, &meant)).filter(|&distance| distance <= allowed)
}

/// In lower case, and with Latin letters for the Cyrillic ones that look the same.
fn as_it_looks(name: &str) -> String {
    const LOOKALIKES: [(char, char); 8] = [
        ('а', 'a'),
        ('е', 'e'),
        ('і', 'i'),
        ('о', 'o'),
        ('р', 'p'),
        ('с', 'c'),
        ('у', 'y'),
        ('х', 'x'),
    ];
    let latin = |letter| {
        LOOKALIKES
            .iter()
            .find(|&&(cyrillic, _)| cyrillic == letter)
            .map_or(letter, |&(_, latin)| latin)
    };
    name.to_lowercase().chars().map(latin).collect()
}
