//! Variable packing: decides which variables an octagon relates. Its cost grows with the cube of their number, so a
//! program with many is split into *packs*, and only variables of one pack are related.
//!
//! See Blanchet and others, "A static analyzer for large safety-critical software" (2003). Variables that have nothing
//! to do with each other are kept apart, as in Singh, Püschel and Vechev, "Making numerical program analysis fast"
//! (2015), but the packs are chosen before the analysis starts.

use base::limits;
use rustc_hash::FxHashMap;
use semantics::ir::{Point, Program, Site, Var};

#[derive(Default)]
pub struct Packs {
    /// Empty if all variables are in one pack.
    numbers: FxHashMap<Var, usize>,
    members: Vec<Vec<Var>>,
    /// The first node at which two variables are in different packs.
    pub first_cut: Option<Point>,
}

impl Packs {
    /// Variables that occur in the same node share a pack, while there is room. Unless there are many, small
    /// packs are then merged in text order.
    pub fn new(program: &Program) -> Self {
        let mut packs = Self::default();
        let in_sight = program
            .procedures
            .iter()
            .map(|it| program.variables(it.id()).len())
            .max();
        if in_sight <= Some(limits::RELATED_VARIABLES) {
            return packs;
        }
        let mut first_sites = Vec::new();
        for site in program.sites() {
            let variables = mentioned(site);
            for &variable in &variables {
                if !packs.numbers.contains_key(&variable) {
                    packs.numbers.insert(variable, packs.members.len());
                    packs.members.push(vec![variable]);
                    first_sites.push(site.point());
                }
                if !packs.merge(packs.of(variables[0]), packs.of(variable)) {
                    packs.first_cut.get_or_insert(site.point());
                }
            }
        }
        if in_sight > Some(limits::GROUPED_VARIABLES) {
            let mut heads = packs
                .members
                .iter()
                .zip(&first_sites)
                .filter(|(members, _)| !members.is_empty());
            packs.first_cut = packs.first_cut.or(heads.nth(1).map(|(_, &site)| site));
            return packs;
        }
        let mut open = 0;
        for (pack, &site) in first_sites.iter().enumerate() {
            if !packs.merge(open, pack) {
                packs.first_cut.get_or_insert(site);
                open = pack;
            }
        }
        packs
    }

    /// Tells whether there was room.
    fn merge(&mut self, left: usize, right: usize) -> bool {
        if left == right {
            return true;
        }
        if self.members[left].len() + self.members[right].len() > limits::RELATED_VARIABLES {
            return false;
        }
        let (kept, emptied) = (left.min(right), left.max(right));
        for variable in std::mem::take(&mut self.members[emptied]) {
            self.numbers.insert(variable, kept);
            self.members[kept].push(variable);
        }
        true
    }

    pub fn of(&self, variable: Var) -> usize {
        self.numbers.get(&variable).copied().unwrap_or(0)
    }

    pub fn relates(&self, left: Var, right: Var) -> bool {
        self.of(left) == self.of(right)
    }
}

fn mentioned(site: Site) -> Vec<Var> {
    let mut variables: Vec<Var> = site.action().assigned().chain(site.named_reads()).collect();
    if let Some(call) = site.action().call() {
        variables.extend(call.arguments.iter().map(|argument| argument.parameter));
        variables.extend(call.results.iter().map(|result| result.parameter));
    }
    variables
}
