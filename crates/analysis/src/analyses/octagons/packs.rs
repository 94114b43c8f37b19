//! Variable packing: decides which variables an octagon relates. Its cost grows with the cube of their number, so a
//! program with many is split into *packs*, and only variables of one pack are related.
//!
//! See Blanchet and others, "A static analyzer for large safety-critical software" (2003).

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
    /// Variables that occur in the same node share a pack, while there is room. Then small packs are merged in text
    /// order.
    pub fn new(program: &Program) -> Self {
        let mut packs = Self::default();
        let fits = |id| program.variables(id).len() <= limits::RELATED_VARIABLES;
        if program.procedures.iter().all(|procedure| fits(procedure.id())) {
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
