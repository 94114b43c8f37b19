//! The whole program, as the analyses and the interpreter see it. A `Site` is one node with its procedure, and tells
//! what that node reads and assigns.
//!
//! Each procedure has a *footprint*: the globals that a call of it may assign, whether it can return, and whether it
//! may stop the program. Footprints are computed from callees to callers, until none changes.

use std::ops::{Index, Range};
use std::sync::Arc;

use base::collections::{Id, Set};

use super::{
    Access, Action, Body, ByScope, CallGraph, Cfg, Expr, ExprId, Indirect, Names, Next, Node, NodeId, Operator, Place,
    Precedence, ProcId, Var, arithmetic,
};

#[derive(Clone, Debug)]
pub struct Procedure {
    pub body: Arc<Body>,
    pub cfg: Arc<Cfg>,
    pub indirect: Arc<Indirect>,
}

/// After an edit, a new body has already been compared with the old one, so its address is enough here.
impl PartialEq for Procedure {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.body, &other.body) && self.cfg == other.cfg && self.indirect == other.indirect
    }
}

/// A node of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Point {
    pub procedure: ProcId,
    pub node: NodeId,
}

#[derive(Debug)]
pub struct Program {
    pub names: Arc<Names>,
    pub calls: Arc<CallGraph>,
    /// The top level, and then the procedures in text order.
    pub procedures: Vec<Procedure>,
    pub globals: Set<Var>,
    pub address_taken: Set<Var>,
    pub has_output: bool,
    pub prints_state: bool,
    pub has_unreadable: bool,
    pub specified: Specified,
    footprints: Vec<Footprint>,
}

/// What a call can do, with all the calls that it leads to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Footprint {
    /// The globals that it may assign.
    pub assigns: Set<Var>,
    /// Whether any path leads from its entry to its exit.
    pub returns: bool,
    /// Whether it has a `halt` or an `error`.
    pub may_stop: bool,
}

impl Program {
    pub fn new(names: Arc<Names>, calls: Arc<CallGraph>, procedures: Vec<Procedure>) -> Self {
        let bodies = || procedures.iter().map(|procedure| &*procedure.body);
        let mut program = Self {
            globals: bodies().fold(Set::default(), |all, body| all.union(&body.variables.globals())),
            address_taken: bodies().fold(Set::default(), |all, body| all.union(&body.address_taken)),
            has_output: bodies().any(|body| body.has_output),
            prints_state: bodies().any(|body| body.prints_state),
            has_unreadable: bodies().any(|body| body.has_unreadable),
            specified: Specified::default(),
            footprints: vec![Footprint::default(); procedures.len()],
            names,
            calls: calls.clone(),
            procedures,
        };
        calls.settle_upwards(|id| {
            let footprint = program.find_footprint(&program[id]);
            std::mem::replace(&mut program.footprints[calls.position(id)], footprint.clone()) != footprint
        });
        program.specified = program.find_specified();
        program
    }

    fn find_footprint(&self, Procedure { body, cfg, indirect }: &Procedure) -> Footprint {
        let callees = || self.calls.callees(body.id).iter().map(|&callee| self.footprint(callee));
        let assigned = indirect
            .accesses
            .values()
            .map(|access| &access.writes)
            .chain(callees().map(|it| &it.assigns));
        let passable = |block| {
            body[cfg.first(block)]
                .action
                .call()
                .is_none_or(|it| self.footprint(it.callee).returns)
        };
        let returns = match callees().all(|callee| callee.returns) {
            true => cfg.exit_is_reachable(),
            false => cfg.reachable(passable)[cfg.containing(body.exit()).index()],
        };
        Footprint {
            assigns: assigned.fold(body.assigned.globals(), |all, more| all.union(&more.globals())),
            returns,
            may_stop: !body.stops.is_empty() || callees().any(|callee| callee.may_stop),
        }
    }

    /// The same program, in which no basic block holds more than one block.
    pub fn cut_at_blocks(&self) -> Self {
        let cut = |procedure: &Procedure| Procedure {
            cfg: Cfg::by_blocks(&procedure.body).into(),
            ..procedure.clone()
        };
        Self::new(
            self.names.clone(),
            self.calls.clone(),
            self.procedures.iter().map(cut).collect(),
        )
    }

    pub fn footprint(&self, procedure: ProcId) -> &Footprint {
        &self.footprints[self.calls.position(procedure)]
    }

    /// Whether the procedure can start without a call that we see: nothing reaches it, or a mistake may hide a call.
    pub fn is_entry(&self, procedure: ProcId) -> bool {
        procedure == ProcId::TOP_LEVEL || self.has_unreadable || !self.calls.is_reached(procedure)
    }

    /// A node, or the last node of a block.
    pub fn site(&self, point: impl Into<Point>) -> Site<'_> {
        let point = point.into();
        self[point.procedure].site(point.node)
    }

    pub fn sites(&self) -> impl Iterator<Item = Site<'_>> {
        self.procedures.iter().flat_map(Procedure::sites)
    }

    /// The globals that a procedure cannot name, because one of its locals has the same name.
    pub fn hidden_globals(&self, procedure: ProcId) -> Set<Var> {
        let locals = self[procedure].body.variables.locals();
        locals
            .iter()
            .filter_map(|local| self.names.find(None, &self.names.of(local)))
            .collect()
    }

    /// The globals that still exist when the program ends.
    pub fn lasting_globals(&self) -> Set<Var> {
        self.globals.difference(&self[ProcId::TOP_LEVEL].body.inner_variables)
    }

    /// The variables that a node, or a procedure that it calls, may assign.
    pub fn may_change(&self, site: Site) -> Set<Var> {
        match site.action().call() {
            Some(call) => site.may_assign().union(&self.footprint(call.callee).assigns),
            None => site.may_assign(),
        }
    }

    /// All globals, and the locals of one procedure.
    pub fn variables(&self, procedure: ProcId) -> Set<Var> {
        self.globals.union(&self[procedure].body.variables)
    }

    /// Whether a global, or a local of this procedure, is named in some node or declaration.
    #[inline]
    pub fn has_variable(&self, procedure: ProcId, variable: Var) -> bool {
        if variable.is_global() {
            self.globals.contains(variable)
        } else {
            self[procedure].body.variables.contains(variable)
        }
    }

    /// The variable that a user means by a name such as `x` or `x#2` outside the program's text, as in a setting.
    pub fn resolve(&self, procedure: ProcId, name: &str) -> Option<Var> {
        let local = self
            .names
            .find(Some(procedure), name)
            .filter(|&it| self[procedure].body.variables.contains(it));
        local.or_else(|| {
            self.names
                .find(None, name)
                .filter(|&global| self.globals.contains(global))
        })
    }
}

impl Index<ProcId> for Program {
    type Output = Procedure;

    #[inline]
    fn index(&self, procedure: ProcId) -> &Procedure {
        &self.procedures[self.calls.position(procedure)]
    }
}

impl Procedure {
    pub fn id(&self) -> ProcId {
        self.body.id
    }

    #[inline]
    pub fn site(&self, id: NodeId) -> Site<'_> {
        Site {
            procedure: self,
            id,
            node: &self.body[id],
        }
    }

    pub fn sites(&self) -> impl Iterator<Item = Site<'_>> {
        self.body.node_ids().map(|id| self.site(id))
    }

    /// Whether evaluating the expression can stop the run, takes input or draws a number, so that it cannot be dropped
    /// or moved.
    pub fn may_fail(&self, expr: ExprId) -> bool {
        self.body.parts(expr).any(|part| self.may_fail_itself(part))
    }

    fn may_fail_itself(&self, expr: ExprId) -> bool {
        let body = &*self.body;
        let is_pointer = |operand| self.may_be_pointer(operand);
        match body[expr] {
            Expr::Load(_) | Expr::Read | Expr::Any | Expr::Between(..) | Expr::Formula { .. } => true,
            Expr::Negation(operand) | Expr::Absolute(operand) | Expr::Cell(_, operand) => is_pointer(operand),
            Expr::Minimum(left, right) | Expr::Maximum(left, right) => is_pointer(left) || is_pointer(right),
            Expr::Binary(..) if body.critical_operand(expr).is_some() => true,
            Expr::Binary(left, operator, right) => {
                let needs_integers = operator.precedence() >= Precedence::Comparison
                    && !matches!(operator, Operator::Equal | Operator::NotEqual);
                needs_integers && (is_pointer(left) || is_pointer(right))
            }
            _ => false,
        }
    }

    fn may_be_pointer(&self, expr: ExprId) -> bool {
        match self.body[expr] {
            Expr::Variable(variable) => self.indirect.pointers.contains(variable),
            Expr::Conditional(_, then) => self.may_be_pointer(then) || self.may_be_pointer(expr.last_operand()),
            other => matches!(other, Expr::Address(_)),
        }
    }
}

/// An expression is evaluated only if this condition comes out that way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    pub condition: ExprId,
    pub truth: bool,
}

/// A node together with its procedure: all that a transfer function looks at.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub procedure: &'a Procedure,
    pub id: NodeId,
    pub node: &'a Node,
}

impl<'a> Site<'a> {
    #[inline]
    pub fn body(self) -> &'a Body {
        &self.procedure.body
    }

    #[inline]
    pub fn action(self) -> &'a Action {
        &self.node.action
    }

    pub fn point(self) -> Point {
        Point {
            procedure: self.procedure.id(),
            node: self.id,
        }
    }

    #[inline]
    pub fn access(self) -> Option<&'a Access> {
        self.procedure.indirect.accesses.get(&self.id)
    }

    /// The variables that it reads by name.
    #[inline]
    pub fn named_reads(self) -> impl Iterator<Item = Var> + 'a {
        let Range { start, end } = self.node.exprs;
        self.body().exprs[start as usize..end as usize]
            .iter()
            .filter_map(|expr| expr.variable())
    }

    /// The variables that it may read without naming them.
    #[inline]
    pub fn hidden_reads(self) -> Set<Var> {
        self.access().map(|access| access.reads.clone()).unwrap_or_default()
    }

    /// The variables that it may read. What a callee does to globals is not among them.
    #[inline]
    pub fn reads(self) -> impl Iterator<Item = Var> + 'a {
        // A set's iterator is large, and would slow down the many procedures that have no pointer.
        let is_direct = self.procedure.indirect.accesses.is_empty();
        let hidden = if is_direct {
            Vec::new()
        } else {
            self.list_hidden_reads()
        };
        self.named_reads().chain(hidden)
    }

    #[inline(never)]
    fn list_hidden_reads(self) -> Vec<Var> {
        self.hidden_reads().iter().collect()
    }

    /// The conditions of the `and`s, `or`s, implications and conditionals that may skip this expression, the outermost
    /// first.
    pub fn guards_of(self, expr: ExprId) -> impl Iterator<Item = Guard> {
        self.node.exprs().rev().filter_map(move |outer| {
            let (condition, truth) = match self.body()[outer] {
                Expr::Binary(left, operator, _) => (left, arithmetic::goes_on_if(operator)?),
                Expr::Conditional(condition, then) => (condition, expr <= then),
                _ => return None,
            };
            (condition < expr && expr < outer).then_some(Guard { condition, truth })
        })
    }

    /// Whether one of its expressions cannot be dropped or moved.
    pub fn may_fail_or_choose(self) -> bool {
        self.node
            .exprs()
            .any(|expr| self.body()[expr] == Expr::Choice || self.procedure.may_fail_itself(expr))
    }

    /// For a call, the `r := f(…)` or `return f(…)` that only hands its value on as the procedure's own result.
    pub fn handing_on(self) -> Option<Site<'a>> {
        let (Next::Node(next), [.., received]) = (self.node.next, &self.action().call()?.results[..]) else {
            return None;
        };
        let next = self.procedure.site(next);
        let Action::Assign(Place::Variable(target), value) = *next.action() else {
            return None;
        };
        let is_handed_on = self.node.is_leading() && self.body()[value] == Expr::Variable(received.target);
        (is_handed_on && self.body().results().contains(target)).then_some(next)
    }

    /// Whether the procedure has nothing more to do after this call.
    pub fn is_last_call(self) -> bool {
        self.handing_on().unwrap_or(self).is_last()
    }

    /// Whether only jumps and `skip` lie between this node and the exit.
    fn is_last(self) -> bool {
        let next = |node: &NodeId| {
            if let Next::Node(next) = self.body()[*node].next {
                Some(next)
            } else {
                None
            }
        };
        let mut onward = std::iter::successors(next(&self.id), next).take(self.body().nodes.len());
        onward.find(|&node| !matches!(self.body()[node].action, Action::Skip | Action::Jump))
            == Some(self.body().exit())
    }

    /// The variables that it always assigns.
    #[inline]
    pub fn assigns(self) -> Set<Var> {
        match *self.action() {
            Action::Assign(Place::Variable(target), _) => Set::of(target),
            ref other => other.assigned().collect(),
        }
    }

    /// The variables that it may assign without naming them.
    #[inline]
    pub fn hidden_writes(self) -> Set<Var> {
        self.access().map(|access| access.writes.clone()).unwrap_or_default()
    }

    /// The variables that it may assign. What a callee does to globals is not among them.
    #[inline]
    pub fn may_assign(self) -> Set<Var> {
        self.access()
            .map_or_else(|| self.assigns(), |access| self.assigns().union(&access.writes))
    }
}

/// What the specifications of the whole program make of its variables and arrays.
#[derive(Debug, Default)]
pub struct Specified {
    /// They occur only in specifications, and stand for any value.
    pub logical: Set<Var>,
    /// The variables that have a value from the start: the program's parameters, those of its precondition, and those
    /// that a specification names and nothing assigns.
    pub inputs: Set<Var>,
    /// A specification may read them although they are not live.
    pub unseen_reads: Set<Var>,
}
