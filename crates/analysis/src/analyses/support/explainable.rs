//! What an analysis adds to the framework's trait, so that it can be shown and explained.

use super::{AbstractValue, DefinitionFailure, Fact, Interval, Quantity, Scope, Subject, Tests, Variable};
use crate::dataflow::summaries::{Round, Summaries, Summary};
use crate::dataflow::{Analysis, Join, Loss, Results, contexts};

use semantics::ir::{Action, Block, Edge, ExprId, Labels, Place, Procedure, Program, Site};

pub trait Explainable: Analysis + Sized + Send + Sync + 'static {
    /// The facts of a state that the scope can see, in any order.
    fn facts(&self, state: &Self::State, scope: &Scope) -> Vec<Fact>;

    /// How many `facts` there are at most.
    fn count(&self, state: &Self::State, scope: &Scope) -> usize {
        self.facts(state, scope).len()
    }

    fn shape(&self, scope: &Scope) -> Shape;

    /// The transfer function of a block that is no call.
    fn rule(&self, block: Block, scope: &Scope) -> Rule;

    // These are for an analysis that a user has defined.

    fn edge_rule(&self, _test: Site, _edge: Edge, _scope: &Scope) -> Option<Rule> {
        None
    }

    fn trouble(&self, _labels: &Labels) -> Option<DefinitionFailure> {
        None
    }

    // These are for an analysis of numbers.

    fn tests(&self) -> Tests {
        Tests::Ignore
    }

    /// `None` if no run gets there, or if the analysis has no intervals.
    fn range(&self, _state: &Self::State, _quantity: &Quantity) -> Option<Interval> {
        None
    }

    /// Where a limit of the analysis's own has cost precision.
    fn losses(&self) -> Vec<Loss> {
        Vec::new()
    }

    // An analysis over sets of facts is explained through its atoms, which `why.rs` defines.

    /// The least state that is not "unreachable".
    fn least(&self, procedure: &Procedure) -> Self::State {
        self.bottom(procedure)
    }

    /// `None` if that is no fact of this program.
    fn atom(&self, _fact: &Fact, _scope: &Scope) -> Option<Self::State> {
        None
    }

    /// The atoms whose join is the state.
    fn atoms(&self, _procedure: &Procedure, _state: &Self::State) -> Vec<Self::State> {
        Vec::new()
    }

    // The rest is for gen/kill analyses, which have summaries. `BitVector` provides it.

    fn solve(&self, subject: &Subject) -> Solutions<Self::State> {
        Solutions {
            results: contexts::solve(self, &subject.program, subject.sensitivity()),
            summaries: None,
        }
    }

    /// What a block generates and kills, with what its callee does.
    fn block_summary(&self, _: Block, _: &Scope, _: &Summaries<Self::State>) -> Option<Summary<Self::State>> {
        None
    }

    fn apply(&self, _summary: &Summary<Self::State>, first: &Self::State) -> Self::State {
        first.clone()
    }

    fn summary_rounds(&self, _program: &Program) -> Option<Vec<Round<Self::State>>> {
        Some(Vec::new())
    }
}

pub struct Solutions<S> {
    pub results: Results<S>,
    pub summaries: Option<Summaries<S>>,
}

/// What a lattice looks like in one procedure.
pub enum Shape {
    /// All sets of these facts, which are in order. A lifted lattice also has "unreachable" below them.
    Sets {
        facts: Vec<Fact>,
        join: Join,
        is_lifted: bool,
    },
    /// A value for each variable, with "unreachable" below.
    Values {
        variables: Vec<Variable>,
        values: ValueLattice,
    },
}

/// The lattice of one variable's values.
pub enum ValueLattice {
    /// Every integer, with a top above them.
    Integers,
    Intervals,
    /// Intervals, also for the sum and the difference of each two variables.
    Octagons,
    /// `height` is the number of steps in the longest chain.
    Finite {
        values: Vec<AbstractValue>,
        covers: Vec<Cover>,
        height: usize,
    },
}

/// An edge of a Hasse diagram, between the elements with these indices.
#[derive(Clone, Copy)]
pub struct Cover {
    pub lower: usize,
    pub upper: usize,
}

/// The transfer function of one block, in the terms in which an equation writes it.
pub enum Rule {
    /// `(S ∖ killed) ∪ generated`
    KillAndGen { killed: Vec<Fact>, generated: Vec<Fact> },
    /// The inner rule if the variable is in the set, and otherwise no change.
    IfNeeded(Variable, Box<Rule>),
    /// `S[x ↦ a]`
    Assign(Store),
    /// `S[x ↦ ⊤]`, for each of the variables.
    Forget(Vec<Variable>),
    /// The part of `S` in which the condition holds.
    Restrict(ExprId),
    /// The copies to and from these variables end, and a new one may start.
    Copies {
        ended: Vec<Variable>,
        copied: Option<Store>,
    },
    /// These pointers lose their edges, and the store may add some.
    Edges {
        cleared: Vec<Variable>,
        stored: Option<Store>,
    },
    /// A user's own rule.
    Written(Vec<Piece>),
    /// A user's rules, applied more than once in the block.
    OfSeveralSteps,
}

pub enum Piece {
    /// An operator, a bracket or a name of the rule's own.
    Sign(smol_str::SmolStr),
    State,
    Fact(Fact),
    Set(Vec<Fact>),
    Code(ExprId),
}

impl Piece {
    pub fn sign(text: &str) -> Self {
        Self::Sign(text.into())
    }
}

impl Rule {
    /// For an analysis that keeps track of the values of variables.
    pub fn of_values(block: Block, scope: &Scope, tests: Tests) -> Self {
        match *scope.program.site(block).action() {
            Action::Assign(Place::Variable(target), value) if !scope.procedure.body.is_temporary(target) => {
                Self::Assign(Store::Direct {
                    variable: scope.qualified(target),
                    value,
                })
            }
            Action::Assert(condition) | Action::Assume(condition) if tests == Tests::Refine => {
                Self::Restrict(condition)
            }
            _ => Self::Forget(scope.variables(&scope.procedure.maybe_assigned_in(block))),
        }
    }
}

pub enum Store {
    /// `variable := value`
    Direct { variable: Variable, value: ExprId },
    /// `*pointer := value`
    Indirect { pointer: ExprId, value: ExprId },
}
