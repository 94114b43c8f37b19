//! Copy propagation: reads the original instead of its copy, where the analysis finds that both hold the same value on
//! every path. The assignment of the copy may then be dead.
//!
//! ```text
//! y := x;              y := x;
//! print y + 1    ⇒     print x + 1
//! ```

use analysis::analyses::CopyPropagation;
use analysis::analyses::support::Relation;
use base::collections::Set;
use itertools::Itertools;
use semantics::ir::{Action, Expr, Place, ProcId, Site, Var};

use super::{Change, Offer};
use crate::editing::{Replacement, Rewrite};

/// The variables that are copies at the current node.
#[derive(Default)]
struct KnownCopies {
    state: Relation,
    variables: Set<Var>,
}

impl KnownCopies {
    /// Moves on to the state of another node, and looks only at the variables in which that differs.
    fn follow(&mut self, state: &Relation) {
        for variable in state.changed_rows(&self.state) {
            if state.of(variable).is_empty() {
                self.variables.remove(variable);
            } else {
                self.variables.insert(variable);
            }
        }
        self.state = state.clone();
    }
}

pub(super) fn offers<'a>(reader: &Rewrite<'a>, sites: &[Site<'a>]) -> Vec<Offer<'a>> {
    let (document, program) = (reader.document, reader.document.program());
    let mut offers = Vec::new();
    let mut known = KnownCopies::default();
    for (site, states) in document.checked::<CopyPropagation>().at_each(sites) {
        let Some(copies) = &states.entry else { continue };
        known.follow(copies);
        let can_be_named = |&variable: &Var| {
            let (name, in_procedure) = (program.names.of(variable), site.body().id != ProcId::TOP_LEVEL);
            let would_be_local = in_procedure && document.locals().include(&name);
            program.resolve(site.body().id, &name) == Some(variable)
                && reader.is_in_scope(site, variable)
                && !(variable.is_global() && would_be_local)
        };
        for copy in site.named_reads().unique().filter(|&it| !site.body().is_temporary(it)) {
            // The first of a chain of copies is the one that is no copy itself.
            let by_name = |&variable: &Var| program.names.of(variable);
            let roots = copies.of(copy).difference(&known.variables);
            let first = roots.iter().filter(can_be_named).min_by_key(by_name).or_else(|| {
                let distance = |&original: &Var| (copies.of(original).len(), by_name(&original));
                copies.of(copy).iter().filter(can_be_named).min_by_key(distance)
            });
            let reads = site
                .node
                .exprs()
                .filter(|&it| site.body()[it] == Expr::Variable(copy) && reader.is_written_out(site, it))
                .collect_vec();
            let would_copy_itself = |original| *site.action() == Action::Assign(Place::Variable(original), reads[0]);
            let Some(original) = first.filter(|&original| !reads.is_empty() && !would_copy_itself(original)) else {
                continue;
            };
            let name = program.names.of(original);
            let title = format!("Read `{name}` instead of its copy `{}`", program.names.of(copy));
            let ranges = reads
                .iter()
                .map(|&read| document.located(site.body().id).expr(read))
                .collect();
            let checked = reader.check_names(site.body().id, &name);
            let change = Change::new(ranges, move |rewrite| {
                for &read in &reads {
                    rewrite.replace_expression(site, read, Replacement::Atom(name.to_string()));
                }
                Ok(())
            });
            offers.push(Offer {
                title,
                change: checked.map(|()| change),
            });
        }
    }
    offers
}
