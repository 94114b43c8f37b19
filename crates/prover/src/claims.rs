//! Lists what there is to prove: that an assertion holds, that a call meets a precondition, that a divisor is not zero
//! and an exponent not negative, and that an index is within bounds.
//!
//! ```text
//! assert A[i] / n > 0      has three claims:   0 ≤ i < size of A,   n ≠ 0,   A[i] / n > 0
//! ```
//!
//! To check a claim, a state is restricted to its negation. If nothing is left of the state, the claim holds.

use analysis::analyses::support::{Comparison, Operand, Refine};
use num_bigint::BigInt;
use semantics::ir::{Action, CheckKind, Expr, ExprId, Operator, Place, Point, ProcId, Program, Site, Size, Sizes};

/// Its points and expressions are those of the annotated program, in which the assertions in braces are nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub point: Point,
    pub kind: ClaimKind,
    /// The condition, the divisor, the exponent or the index. It belongs to the node at [`Claim::written_at`].
    pub expr: ExprId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClaimKind {
    Assertion,
    /// The claim's point is the call.
    Precondition {
        requires: Point,
    },
    Division {
        whole: ExprId,
    },
    Power {
        whole: ExprId,
    },
    Index {
        size: Size,
    },
}

/// All claims of the program, node by node. Within a node, an assertion comes last.
pub(crate) fn claims(program: &Program) -> Vec<Claim> {
    let (sizes, mut claims) = (Sizes::new(program), Vec::new());
    for procedure in &program.procedures {
        for site in procedure.sites() {
            add_claims_of_operands(site, &sizes, &mut claims);
            add_preconditions(program, site, &mut claims);
            claims.extend(assertion(site.point(), site.action()));
        }
        // An operator in braces makes no run fail.
        let (procedure, body) = (procedure.id(), &procedure.body);
        for node in body.annotated().node_ids().filter(|&it| body.is_in_braces(it)) {
            claims.extend(assertion(Point { procedure, node }, &body.annotated()[node].action));
        }
    }
    claims
}

fn assertion(point: Point, action: &Action) -> Option<Claim> {
    let Action::Assert(expr) = *action else { return None };
    let kind = ClaimKind::Assertion;
    Some(Claim { point, kind, expr })
}

fn add_claims_of_operands(site: Site, sizes: &Sizes, claims: &mut Vec<Claim>) {
    let (body, point) = (site.body(), site.point());
    let mut add = |kind, expr| claims.push(Claim { point, kind, expr });
    if let Some(Place::Cell(array, index)) = site.action().place()
        && let Some(size) = sizes.of(body, array)
    {
        add(ClaimKind::Index { size: size.clone() }, index);
    }
    for whole in site.node.exprs() {
        match body[whole] {
            Expr::Cell(array, index) if let Some(size) = sizes.of(body, array) => {
                add(ClaimKind::Index { size: size.clone() }, index);
            }
            Expr::Binary(_, operator, divisor) if operator.divides() => add(ClaimKind::Division { whole }, divisor),
            _ if let Some(exponent) = body.critical_operand(whole) => add(ClaimKind::Power { whole }, exponent),
            _ => {}
        }
    }
}

/// For `main`, which no one calls, a precondition is an assumption about the inputs.
fn add_preconditions(program: &Program, site: Site, claims: &mut Vec<Claim>) {
    let Some(call) = site.action().call().filter(|it| !it.is_implicit) else {
        return;
    };
    let (procedure, callee) = (call.callee, &program[call.callee].body);
    for precondition in callee
        .specifications
        .iter()
        .flat_map(|it| it.of_kind(CheckKind::Requires))
    {
        let node = precondition.node;
        if let Action::Assume(expr) = callee.annotated()[node].action {
            let requires = Point { procedure, node };
            claims.push(Claim {
                point: site.point(),
                kind: ClaimKind::Precondition { requires },
                expr,
            });
        }
    }
}

fn halts_in(program: &Program, procedure: ProcId) -> impl Iterator<Item = Point> {
    let stops = program[procedure].body.stops.iter();
    let points = stops.map(move |&node| Point { procedure, node });
    points.filter(|&it| *program.site(it).action() == Action::Halt)
}

impl Claim {
    pub fn written_at(&self) -> Point {
        match self.kind {
            ClaimKind::Precondition { requires } => requires,
            _ => self.point,
        }
    }

    /// For a postcondition, the `halt`s at which it has to hold too, in text order.
    pub(crate) fn halts(&self, program: &Program) -> Vec<Point> {
        let specification = program.specification(self.point);
        let is_postcondition = specification.is_some_and(|it| it.kind == CheckKind::Ensures && !it.needs_result);
        if !is_postcondition || self.kind != ClaimKind::Assertion {
            return Vec::new();
        }
        let reached = program.calls.reachable_from(self.point.procedure);
        let procedures = program.calls.procedures.iter().filter(|it| reached.contains(it));
        procedures.flat_map(|&it| halts_in(program, it)).collect()
    }

    /// The parts of a state in which the claim is false, given the state in which its expression is evaluated.
    pub(crate) fn violations<A: Refine>(&self, analysis: &A, site: Site, state: &A::State) -> Vec<A::State> {
        let compare = |operator, right| {
            analysis.compare(
                site.body(),
                &Comparison {
                    left: self.expr,
                    operator,
                    right,
                },
                state,
            )
        };
        let zero = Operand::Number(BigInt::ZERO);
        match &self.kind {
            ClaimKind::Assertion | ClaimKind::Precondition { .. } => {
                vec![analysis.assuming(site.body(), self.expr, false, state)]
            }
            ClaimKind::Division { .. } => vec![compare(Operator::Equal, zero)],
            ClaimKind::Power { .. } => vec![compare(Operator::Less, zero)],
            ClaimKind::Index { size } => {
                let beyond = match size {
                    Size::Number(number) => compare(Operator::GreaterEqual, Operand::Number(number.clone())),
                    Size::Variable(variable) => compare(Operator::GreaterEqual, Operand::Variable(*variable)),
                    Size::Unknown => state.clone(),
                };
                vec![compare(Operator::Less, zero), beyond]
            }
        }
    }
}
