//! What each node reads and writes, and what a call of each procedure may, with all the calls that it leads to.
//!
//! An array counts as one variable, which no write overwrites. The input and the source of random choices are such
//! variables too. Each `read` or choice both uses and changes one of them, which is why a slice keeps the earlier
//! `read`s.

use base::collections::Set;
use semantics::ir::{Action, ByScope, Expr, Place, ProcId, Program, Site, Var};

pub(crate) struct Effects<'a> {
    program: &'a Program,
    input: Var,
    choices: Var,
    /// The locals whose addresses are taken. A callee can reach them, and a recursive one has namesakes of them.
    exposed: Set<Var>,
    /// For each procedure, what of its callers it may read, and write, with all the calls that it leads to.
    uses: Vec<Set<Var>>,
    changes: Vec<Set<Var>>,
}

impl<'a> Effects<'a> {
    pub fn new(program: &'a Program) -> Self {
        let [input, choices] = ["#input", "#choices"].map(|it| program.names.variable(None, it));
        let (uses, changes) = Default::default();
        let mut effects = Self {
            program,
            input,
            choices,
            exposed: program.address_taken.locals(),
            uses,
            changes,
        };
        (effects.uses, effects.changes) = (effects.of_calls(Self::reads), effects.of_calls(Self::writes));
        effects
    }

    fn of_calls(&self, of_node: fn(&Self, Site) -> Set<Var>) -> Vec<Set<Var>> {
        let (calls, mut all) = (&self.program.calls, vec![Set::default(); self.program.procedures.len()]);
        for (index, procedure) in self.program.procedures.iter().enumerate().skip(1) {
            all[index] = self.shared(
                &procedure
                    .sites()
                    .fold(Set::default(), |own, site| own.union(&of_node(self, site))),
            );
        }
        calls.settle_upwards(|id| {
            let old = all[calls.position(id)].clone();
            let new = calls
                .callees(id)
                .iter()
                .fold(old.clone(), |own, &it| own.union(&all[calls.position(it)]));
            all[calls.position(id)] = new.clone();
            new != old
        });
        all
    }

    /// Those of the variables that a caller and its callee both see.
    pub fn shared(&self, variables: &Set<Var>) -> Set<Var> {
        variables.globals().union(&variables.intersection(&self.exposed))
    }

    pub fn used_by(&self, callee: ProcId) -> &Set<Var> {
        &self.uses[self.program.calls.position(callee)]
    }

    pub fn changed_by(&self, callee: ProcId) -> &Set<Var> {
        &self.changes[self.program.calls.position(callee)]
    }

    pub fn is_stream(&self, variable: Var) -> bool {
        variable == self.input || variable == self.choices
    }

    pub fn streams(&self, site: Site) -> Set<Var> {
        let stream = |expr| match site.body()[expr] {
            Expr::Read => Some(self.input),
            Expr::Choice | Expr::Any | Expr::Between(..) => Some(self.choices),
            _ => None,
        };
        site.node
            .exprs()
            .filter_map(stream)
            .chain(matches!(site.action(), Action::Input(_)).then_some(self.input))
            .collect()
    }

    /// What one part of an expression reads itself.
    pub fn reads_of(&self, site: Site, expr: Expr) -> Set<Var> {
        match expr {
            Expr::Variable(variable) | Expr::Old(variable) => Set::of(variable),
            Expr::Cell(array, _) => Set::of(site.body()[array].variable),
            Expr::Load(_) if self.program.calls.is_recursive(site.body().id) => {
                site.hidden_reads().union(&self.exposed)
            }
            Expr::Load(_) => site
                .hidden_reads()
                .union(&self.exposed.difference(&site.body().variables)),
            _ => Set::default(),
        }
    }

    /// Without what a callee does.
    pub fn reads(&self, site: Site) -> Set<Var> {
        let hidden = if site.action().call().is_some() {
            Set::default()
        } else {
            site.hidden_reads()
        };
        site.node.exprs().fold(self.streams(site).union(&hidden), |all, it| {
            all.union(&self.reads_of(site, site.body()[it]))
        })
    }

    /// Without what a callee does, but with the variables that take its results.
    pub fn writes(&self, site: Site) -> Set<Var> {
        let mut all = site.assigns().union(&self.streams(site));
        match site.action().place() {
            Some(Place::Cell(array, _)) => all.insert(site.body()[array].variable),
            Some(Place::Pointee(_)) => all.extend(site.access().iter().flat_map(|it| it.targets.iter())),
            _ => {}
        }
        all
    }

    pub fn overwrites(&self, site: Site) -> Set<Var> {
        if self.program.calls.is_recursive(site.body().id) {
            site.assigns().difference(&self.exposed)
        } else {
            site.assigns()
        }
    }
}
