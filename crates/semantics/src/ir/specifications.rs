//! The specifications of a body, and what they say about the variables of the program.
//!
//! One with a keyword is a block. An assertion in braces lies on edges instead, so no analysis sees it. For the prover
//! there is a second, *annotated* body, in which it is a node. Other nodes and expressions have the same id in both.
//!
//! ```text
//! { x > 0 } y := x { y > 0 }       body:        entry → y := x → exit
//!                                  annotated:   entry → assume x > 0 → y := x → assert y > 0 → exit
//! ```

use base::collections::{Id, Set};

use super::body::SpecifiedNames;
use super::{
    Body, ByScope, Cfg, CheckKind, NodeId, Point, ProcId, Procedure, Program, Specification, Specifications, Specified,
    Var,
};

impl Specifications {
    pub fn at(&self, node: NodeId) -> Option<Specification> {
        let index = self.list.binary_search_by_key(&node, |it| it.node).ok()?;
        Some(self.list[index])
    }

    pub fn of_kind(&self, kind: CheckKind) -> impl Iterator<Item = Specification> {
        self.list.iter().copied().filter(move |it| it.kind == kind)
    }
}

impl Body {
    /// The body in which each assertion in braces is a node.
    pub fn annotated(&self) -> &Self {
        let annotated = self.specifications.as_ref().and_then(|it| it.annotated.as_deref());
        annotated.unwrap_or(self)
    }

    /// Takes a node of the annotated body.
    pub fn is_in_braces(&self, node: NodeId) -> bool {
        node.index() >= self.nodes.len()
    }
}

impl Program {
    /// The program of the annotated bodies. `None` if there is no assertion in braces.
    pub fn annotated(&self) -> Option<Self> {
        let body_of = |procedure: &Procedure| procedure.body.specifications.as_ref()?.annotated.clone();
        self.procedures.iter().find_map(body_of)?;
        let annotated = |procedure: &Procedure| match body_of(procedure) {
            Some(body) => Procedure {
                cfg: Cfg::new(&body).into(),
                body,
                indirect: procedure.indirect.clone(),
            },
            None => procedure.clone(),
        };
        let procedures = self.procedures.iter().map(annotated).collect();
        Some(Self::new(self.names.clone(), self.calls.clone(), procedures))
    }

    /// Takes a point of the annotated program.
    pub fn is_in_braces(&self, point: Point) -> bool {
        self[point.procedure].body.is_in_braces(point.node)
    }

    /// Takes a point of the annotated program.
    pub fn specification(&self, point: Point) -> Option<Specification> {
        self[point.procedure].body.specifications.as_ref()?.at(point.node)
    }

    pub(super) fn find_specified(&self) -> Specified {
        let bodies = || self.procedures.iter().map(|it| &*it.body);
        let mut specified = Specified::default();
        if bodies().all(|body| body.specifications.is_none()) {
            return specified;
        }
        let (mut named, mut in_code, mut arrays) = (Set::default(), Set::default(), Set::default());
        let mut may_have_value = self.address_taken.clone();
        let may_halt = bodies().any(|body| !body.stops.is_empty());
        for body in bodies() {
            may_have_value.extend(body.parameters.iter().map(|it| it.variable));
            may_have_value = may_have_value.union(&body.assigned);
            let Some(specifications) = &body.specifications else {
                in_code = in_code.union(&body.variables);
                in_code.extend(body.arrays.iter().map(|it| it.variable));
                continue;
            };
            let names = &specifications.names;
            named = named.union(&names.in_specifications);
            in_code = in_code.union(&names.in_code);
            arrays.extend(specifications.arrays.keys().copied());
            if body.id == ProcId::TOP_LEVEL || self.starts_program(body.id) {
                specified.inputs = specified.inputs.union(&names.inputs.globals());
            }
            specified.unseen_reads = specified.unseen_reads.union(&self.unseen_reads(names, may_halt));
        }
        specified.logical = named.difference(&in_code);
        let never_assigned = named.difference(&may_have_value);
        specified.inputs = specified.inputs.union(&never_assigned).difference(&arrays);
        specified
    }

    /// Whether it is `main`, and nothing is assigned before it runs.
    fn starts_program(&self, procedure: ProcId) -> bool {
        let top_level = &self[ProcId::TOP_LEVEL].body;
        let mut calls = top_level.calls();
        top_level.assigned.is_empty() && calls.any(|(_, call)| call.is_implicit && call.callee == procedure)
    }

    fn unseen_reads(&self, names: &SpecifiedNames, may_halt: bool) -> Set<Var> {
        let mut reads = names.unseen_reads.clone();
        // No edge leads from a `halt` to the postconditions.
        if may_halt {
            reads = reads.union(&names.in_postconditions);
        }
        for &callee in &names.unseen_calls {
            for reached in self.calls.reachable_from(callee) {
                reads = reads.union(&self[reached].body.variables.globals());
            }
        }
        reads
    }
}
