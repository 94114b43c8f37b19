//! The expressions that available and very busy expressions track, with one id for all that have the same structure
//! (hash-consing). Operands get their ids first, so looking an expression up takes constant time.
//!
//! ```text
//! x := a + b; y := (a + b) * b      a is 0, b is 1, both a + b are (0 + 1), which is 2, and the product is (2 * 1)
//! ```

use base::collections::{Id, Set, id};
use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use semantics::ir::{Body, ByScope, Expr, ExprId, GlobalsFirst, Operator, Precedence, ProcId, Program, Site, Var};

use super::{Formula, Scope, Symbol};

id! {
    /// An expression that reads only variables. Those that read a local sort after the others.
    InternedExpr
}

impl GlobalsFirst for InternedExpr {
    const FIRST_LOCAL: Self = Self(1 << 30);
}

impl InternedExpr {
    fn reads_local(self) -> bool {
        self >= Self::FIRST_LOCAL
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Structure {
    Variable(Var),
    /// An index into `numbers`.
    Number(u32),
    Boolean(bool),
    Binary(InternedExpr, Operator, InternedExpr),
    Negation(InternedExpr),
    Not(InternedExpr),
}

impl Structure {
    fn reads_local(self) -> bool {
        match self {
            Self::Variable(variable) => !variable.is_global(),
            Self::Number(_) | Self::Boolean(_) => false,
            Self::Binary(left, _, right) => left.reads_local() || right.reads_local(),
            Self::Negation(operand) | Self::Not(operand) => operand.reads_local(),
        }
    }
}

/// What an expression is made of.
#[derive(Default)]
pub struct ExprContents {
    pub variables: Set<Var>,
    /// The expression and all its parts, tracked or not.
    pub parts: Set<InternedExpr>,
}

#[derive(Default)]
pub struct Expressions {
    structures: Vec<Structure>,
    numbers: Vec<BigInt>,
    /// For each expression of each body, its id if it is tracked.
    tracked: FxHashMap<ProcId, Vec<Option<InternedExpr>>>,
    reading: FxHashMap<Var, Set<InternedExpr>>,
    over_globals: Set<InternedExpr>,
    over_locals: FxHashMap<ProcId, Set<InternedExpr>>,
}

impl Expressions {
    pub fn new(program: &Program, with_conditions: bool) -> Self {
        let bodies = || program.procedures.iter().map(|procedure| &*procedure.body);
        let is_tracked = |expr: Expr| {
            matches!(expr, Expr::Binary(_, operator, _)
                if operator.is_arithmetic() || (with_conditions && operator.precedence() == Precedence::Comparison))
        };
        let numbers = bodies()
            .flat_map(|body| &body.numbers)
            .sorted()
            .dedup()
            .cloned()
            .collect();
        let mut all = Self {
            numbers,
            ..Self::default()
        };
        let mut known: FxHashMap<Structure, InternedExpr> = FxHashMap::default();
        known.reserve(bodies().map(|body| body.exprs.len()).sum::<usize>() / 2);
        let mut reading: FxHashMap<Var, Vec<InternedExpr>> = FxHashMap::default();
        for body in bodies() {
            base::cancel::checkpoint();
            let mut ids: Vec<Option<InternedExpr>> = Vec::with_capacity(body.exprs.len());
            let mut first_met_here = Vec::new();
            for (index, &expr) in body.exprs.iter().enumerate() {
                let Some(structure) = all.structure(body, expr, &ids) else {
                    ids.push(None);
                    continue;
                };
                ids.push(Some(*known.entry(structure).or_insert_with(|| {
                    let id = all.add(structure);
                    if is_tracked(expr) {
                        first_met_here.push(id);
                        for variable in body.variables_in(body.parts(ExprId::from_index(index))) {
                            reading.entry(variable).or_default().push(id);
                        }
                    }
                    id
                })));
            }
            let tracked = ids
                .iter()
                .zip(&body.exprs)
                .map(|(id, &expr)| id.filter(|_| is_tracked(expr)));
            all.tracked.insert(body.id, tracked.collect());
            let own: Set<InternedExpr> = first_met_here.into_iter().collect();
            all.over_globals = all.over_globals.union(&own.globals());
            all.over_locals.insert(body.id, own.locals());
        }
        all.reading = reading
            .into_iter()
            .map(|(variable, ids)| (variable, ids.into_iter().collect()))
            .collect();
        all
    }

    fn add(&mut self, structure: Structure) -> InternedExpr {
        let first = if structure.reads_local() {
            InternedExpr::FIRST_LOCAL.index()
        } else {
            0
        };
        self.structures.push(structure);
        InternedExpr::from_index(first + self.structures.len() - 1)
    }

    /// `ids` has the ids of the body's earlier expressions. `None` if the expression has a call or a conditional, or a
    /// value from anywhere but a variable. `abs`, `min` and `max` count as calls.
    fn structure(&self, body: &Body, expr: Expr, ids: &[Option<InternedExpr>]) -> Option<Structure> {
        let id = |operand: ExprId| ids[operand.index()];
        Some(match expr {
            Expr::Variable(variable) if body.is_temporary(variable) => return None,
            Expr::Variable(variable) => Structure::Variable(variable),
            Expr::Number(number) => Structure::Number(self.numbers.binary_search(&body[number]).ok()? as u32),
            Expr::Boolean(value) => Structure::Boolean(value),
            Expr::Binary(left, operator, right) => Structure::Binary(id(left)?, operator, id(right)?),
            Expr::Negation(operand) => Structure::Negation(id(operand)?),
            Expr::Not(operand) => Structure::Not(id(operand)?),
            Expr::Address(_)
            | Expr::Load(_)
            | Expr::Cell(..)
            | Expr::Read
            | Expr::Choice
            | Expr::Any
            | Expr::Between(..)
            | Expr::Conditional(..)
            | Expr::Absolute(_)
            | Expr::Minimum(..)
            | Expr::Maximum(..)
            | Expr::Old(_)
            | Expr::Formula { .. } => return None,
        })
    }

    /// Every tracked expression of the file that has a meaning in the procedure.
    pub fn all(&self, procedure: ProcId) -> Set<InternedExpr> {
        self.over_globals.union(&self.over_locals[&procedure])
    }

    pub fn term(&self, procedure: ProcId, expr: ExprId) -> Option<InternedExpr> {
        self.tracked.get(&procedure)?[expr.index()]
    }

    /// The tracked expressions that a node evaluates. As in the textbook, the right side of `and` and `or` counts.
    pub fn evaluated(&self, site: Site) -> impl Iterator<Item = InternedExpr> {
        let ids = &self.tracked[&site.procedure.id()];
        let conditional = &site.body().conditional_exprs;
        let is_sure = |&expr: &ExprId| conditional.is_empty() || !conditional.contains(expr);
        site.node.exprs().filter(is_sure).filter_map(|expr| ids[expr.index()])
    }

    /// The tracked expressions that read one of the variables.
    pub fn reading(&self, variables: &Set<Var>) -> Set<InternedExpr> {
        variables.union_of(|variable| self.reading.get(&variable))
    }

    /// Those of the expressions over the caller's locals that keep their value during a call.
    pub fn surviving(&self, program: &Program, call: Site, ids: &Set<InternedExpr>) -> Set<InternedExpr> {
        let changed = program.may_change(call);
        let reading = changed.iter().filter_map(|variable| self.reading.get(&variable));
        reading.fold(ids.locals(), |kept, lost| kept.difference(lost))
    }

    fn structure_of(&self, id: InternedExpr) -> Structure {
        self.structures[id.index() % InternedExpr::FIRST_LOCAL.index()]
    }

    pub fn contents(&self, id: InternedExpr) -> ExprContents {
        let (mut contents, mut pending) = (ExprContents::default(), vec![id]);
        while let Some(id) = pending.pop() {
            contents.parts.insert(id);
            match self.structure_of(id) {
                Structure::Variable(variable) => contents.variables.insert(variable),
                Structure::Number(_) | Structure::Boolean(_) => {}
                Structure::Binary(left, _, right) => pending.extend([left, right]),
                Structure::Negation(operand) | Structure::Not(operand) => pending.push(operand),
            }
        }
        contents
    }

    /// `None` if the scope cannot see one of its variables.
    pub fn formula(&self, id: InternedExpr, scope: &Scope) -> Option<Formula> {
        let formula = |operand| self.formula(operand, scope);
        Some(match self.structure_of(id) {
            Structure::Variable(variable) => Formula::atom(Symbol::Variable(scope.variable(variable)?)),
            Structure::Number(index) => Formula::atom(Symbol::Number(self.numbers[index as usize].clone())),
            Structure::Boolean(value) => Formula::atom(Symbol::Boolean(value)),
            Structure::Binary(left, operator, right) => Formula::binary(formula(left)?, operator, formula(right)?),
            Structure::Negation(operand) => Formula::unary(Symbol::Negation, formula(operand)?),
            Structure::Not(operand) => Formula::unary(Symbol::Not, formula(operand)?),
        })
    }
}
