//! How a node of a program looks to the rules: as steps, each of which is matched against their patterns.

use base::collections::Set;
use semantics::ir::{Action, Block, Call, Expr, ExprId, Place, Printed, Program, Site, Var};
use smallvec::{SmallVec, smallvec};

use super::universe::{Element, Universe};
use crate::definitions::PatternKind;

#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub site: Site<'a>,
    /// `Any` is a step that only `[_]` matches.
    pub pattern: PatternKind,
    /// What `L` stands for.
    pub block: Option<Block>,
    /// The `x` of the pattern, which is also all of `Defs`.
    pub target: Option<Element>,
    /// The `a` or the `b` of the pattern.
    pub value: Source,
    /// What `Uses` and `Exprs` are taken from.
    pub evaluated: Source,
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Nothing,
    Expr(ExprId),
    /// A result of the callee.
    Twin(Element),
    /// All that the node evaluates.
    Node,
    /// What the callee reads of the caller's variables, through pointers.
    Hidden,
}

/// Steps of which any one may be what happens. Their effects are joined.
pub(super) type Choice<'a> = SmallVec<[Step<'a>; 1]>;

impl<'a> Step<'a> {
    pub fn new(site: Site<'a>, pattern: PatternKind) -> Self {
        Self {
            site,
            pattern,
            block: site.block(),
            target: None,
            value: Source::Nothing,
            evaluated: Source::Node,
        }
    }

    pub fn with_value(self, value: Source) -> Self {
        Self { value, ..self }
    }

    /// One edge of a test or an assertion.
    pub fn edge(site: Site<'a>, truth: bool) -> Option<Self> {
        let (Action::Test(condition) | Action::Assert(condition) | Action::Assume(condition)) = *site.action() else {
            return None;
        };
        Some(Self::new(site, PatternKind::Edge(truth)).with_value(Source::Expr(condition)))
    }

    pub fn variables(&self, source: Source) -> Set<Element> {
        let (site, body) = (self.site, self.site.body());
        let variables: Set<Var> = match source {
            Source::Nothing => Set::default(),
            Source::Twin(twin) => return Set::of(twin),
            Source::Node => site.reads().collect(),
            Source::Hidden => site.hidden_reads(),
            Source::Expr(expr) => {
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

    pub fn expressions(&self, source: Source, universe: &Universe) -> Set<Element> {
        let term = |expr| self.expression(Source::Expr(expr), universe);
        match source {
            Source::Expr(expr) => self.site.body().parts(expr).filter_map(term).collect(),
            Source::Node => universe.expressions.evaluated(self.site).map(Element::of).collect(),
            Source::Nothing | Source::Twin(_) | Source::Hidden => Set::default(),
        }
    }

    /// `None` unless it is in `AExp`.
    pub fn expression(&self, source: Source, universe: &Universe) -> Option<Element> {
        let Source::Expr(expr) = source else { return None };
        universe
            .expressions
            .term(self.site.procedure.id(), expr)
            .map(Element::of)
    }

    /// Adds the ways in which `target := value` can be seen. Without a value, it is not known where that comes from.
    fn assign(self, target: Element, value: Option<ExprId>, choice: &mut Choice<'a>) {
        let body = self.site.body();
        let step = Self {
            target: Some(target),
            value: value.map_or(Source::Nothing, Source::Expr),
            ..self
        };
        if value.is_none_or(|value| body.parts(value).any(|part| body[part] == Expr::Read)) {
            choice.push(Self {
                pattern: PatternKind::Read,
                ..step
            });
        }
        if value.is_none_or(|value| body[value] != Expr::Read) {
            choice.push(Self {
                pattern: PatternKind::Assign,
                ..step
            });
        }
    }
}

/// For a node that is no call. With no step, the state passes.
pub(super) fn of_node(site: Site<'_>) -> Choice<'_> {
    let step = |pattern| Step::new(site, pattern);
    let with_target = |pattern, target: Var| Step {
        target: Some(Element::of(target)),
        ..step(pattern)
    };
    let mut choice = Choice::new();
    if !site.node.is_written() && *site.action() != Action::Unreadable {
        return choice;
    }
    match *site.action() {
        Action::Assign(Place::Variable(target), value) => {
            step(PatternKind::Any).assign(Element::of(target), Some(value), &mut choice);
        }
        Action::Input(Place::Variable(target)) => choice.push(with_target(PatternKind::Read, target)),
        Action::Output(ref items) | Action::Fail(ref items) => {
            let value = if let [Printed::Value(only)] = **items {
                Source::Expr(only)
            } else {
                Source::Node
            };
            choice.push(step(PatternKind::Print).with_value(value));
        }
        Action::PrintState => choice.push(step(PatternKind::Print).with_value(Source::Node)),
        Action::Test(condition) | Action::Assert(condition) | Action::Assume(condition) => {
            choice.push(step(PatternKind::Test).with_value(Source::Expr(condition)));
        }
        Action::Skip | Action::Jump => choice.push(step(PatternKind::Skip)),
        // A store through a pointer assigns one of its targets, or none of the variables that can be seen here.
        ref other => {
            choice.push(step(PatternKind::Any));
            for target in site.hidden_writes().iter() {
                match *other {
                    Action::Input(_) => choice.push(with_target(PatternKind::Read, target)),
                    Action::Assign(_, value) => {
                        step(PatternKind::Any).assign(Element::of(target), Some(value), &mut choice)
                    }
                    _ => step(PatternKind::Any).assign(Element::of(target), None, &mut choice),
                }
            }
        }
    }
    choice
}

/// The call itself, and then an assignment to each parameter.
pub(super) fn before_callee<'a>(site: Site<'a>, call: &Call) -> Vec<Choice<'a>> {
    let own = Step {
        evaluated: Source::Hidden,
        ..Step::new(site, PatternKind::Any)
    };
    let mut sequence = if call.is_implicit {
        Vec::new()
    } else {
        vec![smallvec![own]]
    };
    for argument in &call.arguments {
        let mut choice = Choice::new();
        let step = Step {
            evaluated: Source::Expr(argument.value),
            ..own
        };
        step.assign(
            Element::of(argument.parameter).twin(),
            Some(argument.value),
            &mut choice,
        );
        sequence.push(choice);
    }
    sequence
}

/// An assignment of each result.
pub(super) fn after_callee<'a>(site: Site<'a>, call: &Call) -> Vec<Choice<'a>> {
    let mut sequence = Vec::new();
    for result in &call.results {
        let value = Source::Twin(Element::of(result.parameter).twin());
        let target = Some(Element::of(result.target));
        sequence.push(smallvec![Step {
            target,
            value,
            evaluated: value,
            ..Step::new(site, PatternKind::Assign)
        }]);
    }
    sequence
}

/// What the callee may do to the facts about the caller's locals, which do not pass through it: assign some of the
/// `globals` that they also speak of, or store into the locals through pointers.
pub(super) fn beside_callee<'a>(program: &Program, site: Site<'a>, call: &Call, globals: &Set<Var>) -> Vec<Choice<'a>> {
    let mut sequence = Vec::new();
    let mut maybe_assign = |target: Var, block| {
        let nothing = Step {
            block,
            evaluated: Source::Nothing,
            ..Step::new(site, PatternKind::Any)
        };
        let mut choice: Choice = smallvec![nothing];
        nothing.assign(Element::of(target), None, &mut choice);
        sequence.push(choice);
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
