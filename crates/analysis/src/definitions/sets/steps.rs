//! Turns a node of the program into *steps*, which are what the patterns of the rules match.
//!
//! Most nodes are one step. A call is a sequence of them, and a node whose target is uncertain has alternatives:
//!
//! ```text
//! x := f(a)                      the call, then  parameter := a,  and after the callee  x := result
//! *p := 1   with p->x, p->y      x := 1  or  y := 1  or a step that assigns nothing
//! ```

use base::collections::Set;
use semantics::ir::{Action, Block, Call, Expr, ExprId, Place, Printed, Program, Site, Var};
use smallvec::{SmallVec, smallvec};

use super::universe::{Element, Universe};
use crate::definitions::PatternKind;

#[derive(Clone, Copy)]
pub(super) struct RuleStep<'a> {
    pub site: Site<'a>,
    /// `Any` is a step that only `[_]` matches.
    pub pattern: PatternKind,
    /// What `L` stands for.
    pub block: Option<Block>,
    /// The `x` of the pattern, which is also all of `Defs`.
    pub target: Option<Element>,
    /// The `a` or the `b` of the pattern.
    pub value: StepValue,
    /// What `Uses` and `Exprs` are taken from.
    pub evaluated: StepValue,
}

#[derive(Clone, Copy)]
pub(super) enum StepValue {
    Nothing,
    Expr(ExprId),
    /// A result of the callee, as a primed variable.
    Primed(Element),
    /// All that the node evaluates.
    Node,
    /// What the callee reads of the caller's variables, through pointers.
    Hidden,
}

/// Steps of which any one may be what happens. Their effects are joined.
pub(super) type Alternatives<'a> = SmallVec<[RuleStep<'a>; 1]>;

impl<'a> RuleStep<'a> {
    pub fn new(site: Site<'a>, pattern: PatternKind) -> Self {
        Self {
            site,
            pattern,
            block: site.block(),
            target: None,
            value: StepValue::Nothing,
            evaluated: StepValue::Node,
        }
    }

    pub fn with_value(self, value: StepValue) -> Self {
        Self { value, ..self }
    }

    /// One edge of a test or an assertion.
    pub fn edge(site: Site<'a>, truth: bool) -> Option<Self> {
        let (Action::Test(condition) | Action::Assert(condition) | Action::Assume(condition)) = *site.action() else {
            return None;
        };
        Some(Self::new(site, PatternKind::Edge(truth)).with_value(StepValue::Expr(condition)))
    }

    pub fn variables(&self, source: StepValue) -> Set<Element> {
        let (site, body) = (self.site, self.site.body());
        let variables: Set<Var> = match source {
            StepValue::Nothing => Set::default(),
            StepValue::Primed(result) => return Set::of(result),
            StepValue::Node => site.reads().collect(),
            StepValue::Hidden => site.hidden_reads(),
            StepValue::Expr(expr) => {
                let named: Set<Var> = body.variables_in(body.parts(expr)).collect();
                let loads = body.follows_pointers && body.parts(expr).any(|part| matches!(body[part], Expr::Load(_)));
                if loads {
                    named.union(&site.hidden_reads())
                } else {
                    named
                }
            }
        };
        variables.cast()
    }

    pub fn expressions(&self, source: StepValue, universe: &Universe) -> Set<Element> {
        let term = |expr| self.expression(StepValue::Expr(expr), universe);
        match source {
            StepValue::Expr(expr) => {
                let body = self.site.body();
                let evaluated = body.parts(expr).filter(|&part| !body.conditional_exprs.contains(part));
                evaluated.filter_map(term).collect()
            }
            StepValue::Node => universe.expressions.evaluated(self.site).map(Element::of).collect(),
            StepValue::Nothing | StepValue::Primed(_) | StepValue::Hidden => Set::default(),
        }
    }

    /// `None` unless it is in `AExp`.
    pub fn expression(&self, source: StepValue, universe: &Universe) -> Option<Element> {
        let StepValue::Expr(expr) = source else { return None };
        universe
            .expressions
            .term(self.site.procedure.id(), expr)
            .map(Element::of)
    }

    /// Adds the ways in which `target := value` can be seen. Without a value, it is not known where that comes from.
    fn assign(self, target: Element, value: Option<ExprId>, alternatives: &mut Alternatives<'a>) {
        let body = self.site.body();
        let step = Self {
            target: Some(target),
            value: value.map_or(StepValue::Nothing, StepValue::Expr),
            ..self
        };
        if value.is_none_or(|value| body.parts(value).any(|part| body[part] == Expr::Read)) {
            alternatives.push(Self {
                pattern: PatternKind::Read,
                ..step
            });
        }
        if value.is_none_or(|value| body[value] != Expr::Read) {
            alternatives.push(Self {
                pattern: PatternKind::Assign,
                ..step
            });
        }
    }
}

/// For a node that is no call. With no step, the state passes.
pub(super) fn of_node(site: Site<'_>) -> Alternatives<'_> {
    let step = |pattern| RuleStep::new(site, pattern);
    let with_target = |pattern, target: Var| RuleStep {
        target: Some(Element::of(target)),
        ..step(pattern)
    };
    let mut alternatives = Alternatives::new();
    if !site.node.is_written() && *site.action() != Action::Unreadable {
        return alternatives;
    }
    match *site.action() {
        Action::Assign(Place::Variable(target), value) => {
            step(PatternKind::Any).assign(Element::of(target), Some(value), &mut alternatives);
        }
        Action::Input(Place::Variable(target)) => alternatives.push(with_target(PatternKind::Read, target)),
        Action::Output(ref items) | Action::Fail(ref items) => {
            let value = if let [Printed::Value(only)] = **items {
                StepValue::Expr(only)
            } else {
                StepValue::Node
            };
            alternatives.push(step(PatternKind::Print).with_value(value));
        }
        Action::PrintState => alternatives.push(step(PatternKind::Print).with_value(StepValue::Node)),
        Action::Test(condition) | Action::Assert(condition) | Action::Assume(condition) => {
            alternatives.push(step(PatternKind::Test).with_value(StepValue::Expr(condition)));
        }
        Action::Skip | Action::Jump => alternatives.push(step(PatternKind::Skip)),
        // A store through a pointer assigns one of its targets, or none of the variables that can be seen here.
        ref other => {
            alternatives.push(step(PatternKind::Any));
            for target in site.hidden_writes().iter() {
                match *other {
                    Action::Input(_) => alternatives.push(with_target(PatternKind::Read, target)),
                    Action::Assign(_, value) => {
                        step(PatternKind::Any).assign(Element::of(target), Some(value), &mut alternatives)
                    }
                    _ => step(PatternKind::Any).assign(Element::of(target), None, &mut alternatives),
                }
            }
        }
    }
    alternatives
}

/// The call itself, and then an assignment to each parameter.
pub(super) fn before_callee<'a>(site: Site<'a>, call: &Call) -> Vec<Alternatives<'a>> {
    let own = RuleStep {
        evaluated: StepValue::Hidden,
        ..RuleStep::new(site, PatternKind::Any)
    };
    let mut sequence = if call.is_implicit {
        Vec::new()
    } else {
        vec![smallvec![own]]
    };
    for argument in &call.arguments {
        let mut alternatives = Alternatives::new();
        let step = RuleStep {
            evaluated: StepValue::Expr(argument.value),
            ..own
        };
        step.assign(
            Element::of(argument.parameter).toggle_prime(),
            Some(argument.value),
            &mut alternatives,
        );
        sequence.push(alternatives);
    }
    sequence
}

/// An assignment of each result.
pub(super) fn after_callee<'a>(site: Site<'a>, call: &Call) -> Vec<Alternatives<'a>> {
    let mut sequence = Vec::new();
    for result in &call.results {
        let value = StepValue::Primed(Element::of(result.parameter).toggle_prime());
        let target = Some(Element::of(result.target));
        sequence.push(smallvec![RuleStep {
            target,
            value,
            evaluated: value,
            ..RuleStep::new(site, PatternKind::Assign)
        }]);
    }
    sequence
}

/// What the callee may do to the facts about the caller's locals, which do not pass through it: assign some of the
/// `globals` that they also speak of, or store into the locals through pointers.
pub(super) fn beside_callee<'a>(
    program: &Program,
    site: Site<'a>,
    call: &Call,
    globals: &Set<Var>,
) -> Vec<Alternatives<'a>> {
    let mut sequence = Vec::new();
    let mut maybe_assign = |target: Var, block| {
        let nothing = RuleStep {
            block,
            evaluated: StepValue::Nothing,
            ..RuleStep::new(site, PatternKind::Any)
        };
        let mut alternatives: Alternatives = smallvec![nothing];
        nothing.assign(Element::of(target), None, &mut alternatives);
        sequence.push(alternatives);
    };
    for global in globals.intersection(&program.footprint(call.callee).assigns).iter() {
        maybe_assign(global, site.block());
    }
    let stored = site.hidden_writes();
    if !stored.is_empty() {
        for callee in program.calls.reachable_from(call.callee) {
            for (&node, access) in &program[callee].indirect.accesses {
                for target in access.targets.intersection(&stored).iter() {
                    maybe_assign(target, program[callee].site(node).block());
                }
            }
        }
    }
    sequence
}
