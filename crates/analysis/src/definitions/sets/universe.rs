//! The variables, expressions and labels of one program, as the elements of a definition's sets.

use std::sync::Arc;

use base::collections::{Id, Set, id};
use rustc_hash::FxHashMap;
use semantics::ir::{Block, ProcId, Procedure, Program, Var};
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::rules::Rules;
use crate::analyses::support::{Expressions, Fact, Part, Scope, Sort, Subject};
use crate::dataflow::Sides;
use crate::definitions::rule_expr::RuleOp;

id! {
    /// A variable, an expression, a label or a tuple. The sort of its set tells which. Variables and expressions
    /// keep the numbers that they have elsewhere, so their sets need no converting.
    Element
}

impl Element {
    /// The `?`. Blocks are numbered from 1.
    pub(super) const NO_LABEL: Self = Self(0);
    /// From here on, a variable is a local and an expression reads one.
    pub(super) const FIRST_LOCAL: Self = Self(1 << 30);
    /// From here on, a variable is a primed local of a callee. See `calls.rs`.
    pub(super) const FIRST_PRIMED: Self = Self(1 << 31);

    pub(super) fn of(id: impl Id) -> Self {
        Self::from_index(id.index())
    }

    pub(super) fn to<T: Id>(self) -> T {
        T::from_index(self.index())
    }

    /// Primes a local, or unprimes a primed one. A global stays as it is.
    pub(super) fn toggle_prime(self) -> Self {
        let distance = Self::FIRST_PRIMED.0 - Self::FIRST_LOCAL.0;
        if self >= Self::FIRST_PRIMED {
            Self(self.0 - distance)
        } else if self >= Self::FIRST_LOCAL {
            Self(self.0 + distance)
        } else {
            self
        }
    }
}

/// `Var` and `AExp` in one procedure.
struct Visible {
    variables: Set<Element>,
    expressions: Set<Element>,
}

pub(super) struct Universe {
    pub program: Arc<Program>,
    /// Empty if the definition never speaks of expressions. The same goes for labels.
    pub expressions: Arc<Expressions>,
    pub labels: Set<Element>,
    /// `?` is a label only in a definition that has it.
    has_no_label: bool,
    /// Ascending.
    blocks: Vec<Block>,
    visible: FxHashMap<ProcId, Visible>,
    /// The solutions of the analyses that the rules read.
    pub others: Vec<(SmolStr, Arc<OtherSets>)>,
}

/// The IN and OUT sets of an analysis that a definition reads.
#[derive(Default)]
pub(super) struct OtherSets {
    pub sets: FxHashMap<Block, Sides<Set<Element>>>,
    /// If its facts are tuples, the parts of each. Each analysis numbers its tuples in its own way.
    pub tuples: FxHashMap<Element, SmallVec<[Element; Sort::MOST_PARTS]>>,
    pub has_failed: bool,
}

impl Universe {
    pub fn new(rules: &Rules, subject: &Subject) -> Self {
        let program = subject.program.clone();
        let sorts: Vec<_> = rules
            .others
            .iter()
            .map(|(_, it)| it.sort())
            .chain([rules.sort])
            .collect();
        let speaks_of = |part, ops: &[RuleOp]| sorts.iter().any(|it| it.parts().contains(&part)) || rules.mention(ops);
        let has_expressions = speaks_of(
            Part::Expression,
            &[RuleOp::AllExpressions, RuleOp::Exprs, RuleOp::Subexpressions],
        );
        let expressions = if has_expressions {
            subject.expressions()
        } else {
            Arc::default()
        };
        let mut blocks = Vec::new();
        if speaks_of(Part::Label, &[RuleOp::AllLabels, RuleOp::Label]) {
            blocks.extend(program.procedures.iter().flat_map(Procedure::blocks));
            blocks.sort_unstable();
        }
        let mut visible = FxHashMap::default();
        for procedure in &program.procedures {
            let (id, body) = (procedure.id(), &procedure.body);
            let variables = program
                .variables(id)
                .union(&body.temporaries)
                .union(&body.results())
                .cast();
            let expressions = if has_expressions {
                expressions.all(id).cast()
            } else {
                Set::default()
            };
            visible.insert(id, Visible { variables, expressions });
        }
        Self {
            labels: (1..=blocks.len()).map(Element::from_index).collect(),
            has_no_label: rules.have_no_label(),
            program,
            expressions,
            blocks,
            visible,
            others: Vec::new(),
        }
    }

    pub fn variables(&self, procedure: ProcId) -> &Set<Element> {
        &self.visible[&procedure].variables
    }

    pub fn expressions_in(&self, procedure: ProcId) -> &Set<Element> {
        &self.visible[&procedure].expressions
    }

    /// All that one part of a fact can be.
    pub fn all(&self, part: Part, procedure: ProcId) -> Set<Element> {
        match part {
            Part::Variable => self.variables(procedure).clone(),
            Part::Expression => self.expressions_in(procedure).clone(),
            Part::Label => self.labels.union(&self.label(None).into_iter().collect()),
        }
    }

    pub fn label(&self, block: Option<Block>) -> Option<Element> {
        match block {
            Some(block) => Some(Element::from_index(self.blocks.binary_search(&block).ok()? + 1)),
            None => self.has_no_label.then_some(Element::NO_LABEL),
        }
    }

    /// The expressions that read one of the variables.
    pub fn reading(&self, variables: &Set<Element>) -> Set<Element> {
        self.expressions.reading(&variables.cast::<Var>()).cast()
    }

    /// `None` if the scope cannot see it.
    pub fn fact(&self, part: Part, element: Element, scope: &Scope) -> Option<Fact> {
        Some(match part {
            Part::Variable => Fact::Variable(scope.variable(element.to())?),
            Part::Expression => Fact::Expression(self.expressions.formula(element.to(), scope)?),
            Part::Label => Fact::Label(
                element
                    .index()
                    .checked_sub(1)
                    .map(|it| scope.labels.of(self.blocks[it])),
            ),
        })
    }
}
