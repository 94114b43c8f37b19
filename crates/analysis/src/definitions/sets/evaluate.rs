//! Evaluates the sets, elements and conditions of a rule by recursion, for one step (`steps.rs`) and one state. The
//! types have been checked. All work is counted, and past a limit the results are not used.

use base::cancel::Ticker;
use base::collections::Set;
use base::limits;

use super::steps::RuleStep;
use super::tuples::{Parts, Tuples};
use super::universe::{Element, Universe};
use crate::analyses::support::Sort;
use crate::dataflow::Side;
use crate::definitions::rule_expr::{RuleExpr, RuleOp};

pub(super) type Elements = Set<Element>;

/// The mutable part of an evaluation: the numbers of the tuples, and the work that is left.
pub(super) struct Workspace {
    tuples: Vec<Tuples>,
    /// Once this is 0, every loop ends at once and no result counts.
    work_left: usize,
    ticker: Ticker,
}

impl Workspace {
    pub fn new(work: usize) -> Self {
        Self {
            tuples: Vec::new(),
            work_left: work,
            ticker: Ticker::default(),
        }
    }

    pub fn is_spent(&self) -> bool {
        self.work_left == 0
    }

    pub fn spend(&mut self, work: usize) {
        self.ticker.tick();
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// Sets of long tuples share little, so each one that a rule makes can take memory for every tuple that there is.
    pub fn spend_on_new_set(&mut self, sort: Sort) {
        const TUPLES_FOR_A_UNIT: usize = 32;
        if sort.parts().len() > 2 {
            let count = self.tuples(sort).count();
            self.spend(count / TUPLES_FOR_A_UNIT);
        }
    }

    pub fn tuples(&mut self, sort: Sort) -> &mut Tuples {
        let index = self
            .tuples
            .iter()
            .position(|known| known.sort == sort)
            .unwrap_or_else(|| {
                self.tuples.push(Tuples::new(sort));
                self.tuples.len() - 1
            });
        &mut self.tuples[index]
    }

    /// An element that is no tuple is its own only part.
    pub fn parts(&mut self, sort: Sort, element: Element) -> Parts {
        if sort.is_tuple() {
            self.tuples(sort).parts(element).clone()
        } else {
            Parts::from_slice(&[element])
        }
    }

    pub fn element(&mut self, sort: Sort, parts: Parts) -> Element {
        if !sort.is_tuple() {
            return parts[0];
        }
        if self.tuples.iter().map(Tuples::count).sum::<usize>() > limits::DEFINITION_TUPLES {
            self.work_left = 0;
        }
        self.tuples(sort).id(parts)
    }

    /// `factors` have these sorts, whose parts make up `sort`.
    pub fn product(&mut self, sort: Sort, factors: &[(Sort, Elements)]) -> Elements {
        let size = factors
            .iter()
            .fold(1, |size: usize, (_, set)| size.saturating_mul(set.len()));
        self.spend(if size > limits::DEFINITION_TUPLES {
            usize::MAX
        } else {
            4 * size
        });
        if size == 0 || self.is_spent() {
            return Set::default();
        }
        let mut rows = vec![Parts::new()];
        for (factor_sort, factor) in factors {
            let mut longer = Vec::new();
            for row in &rows {
                for element in factor.iter() {
                    let mut row = row.clone();
                    row.extend(self.parts(*factor_sort, element));
                    longer.push(row);
                }
            }
            rows = longer;
        }
        rows.into_iter().map(|row| self.element(sort, row)).collect()
    }
}

pub(super) struct Evaluator<'a> {
    pub universe: &'a Universe,
    pub workspace: &'a mut Workspace,
    pub step: &'a RuleStep<'a>,
    /// `S`
    pub state: &'a Elements,
    /// The values of the bound names.
    pub slots: Vec<Element>,
}

impl Evaluator<'_> {
    pub fn set(&mut self, expr: &RuleExpr) -> Elements {
        self.workspace.spend(1);
        let (step, universe, operands) = (self.step, self.universe, &expr.operands[..]);
        let procedure = step.site.procedure.id();
        match &expr.op {
            RuleOp::State => self.state.clone(),
            RuleOp::AllVariables => self.all_variables(),
            RuleOp::AllExpressions => universe.expressions_in(procedure).clone(),
            RuleOp::AllLabels => universe.labels.clone(),
            RuleOp::Uses => step.variables(step.evaluated),
            RuleOp::Defs => step.target.map(Set::of).unwrap_or_default(),
            RuleOp::Exprs => step.expressions(step.evaluated, universe),
            RuleOp::Other { name, side } => self.other_set(name, *side, expr.sort).unwrap_or_default(),
            RuleOp::Listed => operands.iter().filter_map(|member| self.element(member)).collect(),
            RuleOp::FreeVariables if operands[0].op == RuleOp::Value => step.variables(step.value),
            RuleOp::Subexpressions if operands[0].op == RuleOp::Value => step.expressions(step.value, universe),
            RuleOp::FreeVariables | RuleOp::Subexpressions => {
                let Some(expression) = self.element(&operands[0]) else {
                    return Set::default();
                };
                let contents = universe.expressions.contents(expression.to());
                self.workspace.spend(contents.parts.len());
                if expr.op == RuleOp::FreeVariables {
                    contents.variables.cast()
                } else {
                    contents.parts.cast().intersection(universe.expressions_in(procedure))
                }
            }
            RuleOp::Union => self.set(&operands[0]).union(&self.set(&operands[1])),
            RuleOp::Inter => {
                // A product can be huge, so it only selects from the other side.
                let (listed, other) = match operands[0].op {
                    RuleOp::Times => (&operands[1], &operands[0]),
                    _ => (&operands[0], &operands[1]),
                };
                let candidates = self.set(listed);
                self.select(other, &candidates)
            }
            RuleOp::Minus => {
                let left = self.set(&operands[0]);
                left.difference(&self.select(&operands[1], &left))
            }
            RuleOp::Times => match (expr.sort, operands[0].sort, operands[1].sort) {
                (Some(sort), Some(left), Some(right)) => {
                    let factors = [(left, self.set(&operands[0])), (right, self.set(&operands[1]))];
                    self.workspace.product(sort, &factors)
                }
                _ => Set::default(),
            },
            RuleOp::Filter(binder) => {
                let candidates = self.set(&operands[0]);
                self.filter(binder, expr.sort, &operands[1], &candidates)
            }
            RuleOp::If => {
                let branch = if self.holds(&operands[0]) { 1 } else { 2 };
                self.set(&operands[branch])
            }
            _ => Set::default(),
        }
    }

    fn other_set(&mut self, name: &str, side: Side, sort: Option<Sort>) -> Option<Elements> {
        let (_, other) = self.universe.others.iter().find(|(known, _)| known == name)?;
        let (set, sort) = (other.sets.get(&self.step.block?)?.get(side), sort?);
        if !sort.is_tuple() {
            return Some(set.clone());
        }
        self.workspace.spend(set.len());
        let renumbered = |tuple: Element| self.workspace.element(sort, other.tuples[&tuple].clone());
        Some(set.iter().map(renumbered).collect())
    }

    /// While values are passed, `Var` has the callee's variables too.
    fn all_variables(&self) -> Elements {
        let site = self.step.site;
        let mut all = self.universe.variables(site.procedure.id()).clone();
        if let Some(call) = site.action().call() {
            let [_, locals] = self.universe.variables(call.callee).split(Element::FIRST_LOCAL);
            all.extend(locals.iter().map(Element::toggle_prime));
        }
        all
    }

    /// `None` for what no set has, such as an expression that is not in `AExp`.
    pub fn element(&mut self, expr: &RuleExpr) -> Option<Element> {
        match &expr.op {
            RuleOp::Target => self.step.target,
            RuleOp::Value => self.step.expression(self.step.value, self.universe),
            RuleOp::Label => self.universe.label(self.step.block),
            RuleOp::NoLabel => Some(Element::NO_LABEL),
            RuleOp::Bound { slot, .. } => self.slots.get(*slot).copied(),
            RuleOp::Tuple => {
                let mut parts = Parts::new();
                for operand in &expr.operands {
                    let element = self.element(operand)?;
                    parts.extend(self.workspace.parts(operand.sort?, element));
                }
                Some(self.workspace.element(expr.sort?, parts))
            }
            _ => None,
        }
    }

    pub fn holds(&mut self, condition: &RuleExpr) -> bool {
        self.workspace.spend(1);
        match (&condition.op, &condition.operands[..]) {
            (RuleOp::And, [left, right]) => self.holds(left) && self.holds(right),
            (RuleOp::Or, [left, right]) => self.holds(left) || self.holds(right),
            (RuleOp::Not, [operand]) => !self.holds(operand),
            (RuleOp::In, [member, set]) => self
                .element(member)
                .is_some_and(|member| !self.select(set, &Set::of(member)).is_empty()),
            (RuleOp::Equal, [left, right]) if left.is_element() => self.element(left) == self.element(right),
            (RuleOp::Equal, [left, right]) => self.set(left) == self.set(right),
            (RuleOp::Subset, [left, right]) => {
                let left = self.set(left);
                self.select(right, &left) == left
            }
            _ => false,
        }
    }
}
