//! The expressions that available and very busy expressions track. Equal structure means the same expression.

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::Scope;
use crate::collections::{Id, Set, id};
use crate::ir::{Body, Call, Expr, ExprId, Operator, Precedence, ProcId, Program, Site, Var};

id! {
    /// An expression that reads only variables. Those that read a local sort after the others.
    Term
}

impl Term {
    const FIRST_LOCAL: Self = Self(1 << 30);

    fn position(self) -> usize {
        self.index() % Self::FIRST_LOCAL.index()
    }
}

impl Set<Term> {
    /// The expressions that read no local.
    pub fn over_globals(&self) -> Self {
        let [over_globals, _] = self.split(Term::FIRST_LOCAL);
        over_globals
    }

    fn over_locals(&self) -> Self {
        let [_, over_locals] = self.split(Term::FIRST_LOCAL);
        over_locals
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Variable(Var),
    /// An index into `numbers`.
    Number(u32),
    Boolean(bool),
    Binary(Term, Operator, Term),
    Negation(Term),
    Not(Term),
}

pub(crate) struct Expressions {
    shapes: Vec<Shape>,
    numbers: Vec<BigInt>,
    /// For each expression of each body, its term if it is tracked.
    tracked: FxHashMap<ProcId, Vec<Option<Term>>>,
    reading: FxHashMap<Var, Set<Term>>,
    over_globals: Set<Term>,
    over_locals: FxHashMap<ProcId, Set<Term>>,
}

impl Expressions {
    pub fn new(program: &Program, with_conditions: bool) -> Self {
        let expected = program.procedures.iter().map(|procedure| procedure.body.exprs.len()).sum::<usize>() / 2;
        let (mut shapes, mut known) = (Vec::new(), FxHashMap::with_capacity_and_hasher(expected, Default::default()));
        let numbers = program
            .procedures
            .iter()
            .flat_map(|procedure| &procedure.body.numbers)
            .sorted()
            .dedup()
            .cloned()
            .collect_vec();
        let (mut tracked, mut over_locals) = (FxHashMap::default(), FxHashMap::default());
        let (mut reading, mut over_globals) = (FxHashMap::<Var, Vec<Term>>::default(), Set::default());
        let is_tracked = |expr: Expr| {
            matches!(expr, Expr::Binary(_, operator, _)
                if operator.is_arithmetic() || (with_conditions && operator.precedence() == Precedence::Comparison))
        };
        for body in program.procedures.iter().map(|procedure| &*procedure.body) {
            crate::cancel::checkpoint();
            let mut terms: Vec<Option<Term>> = Vec::with_capacity(body.exprs.len());
            let mut own = Vec::new();
            for (index, &expr) in body.exprs.iter().enumerate() {
                terms.push(shape(body, expr, &terms, &numbers).map(|(shape, is_local)| {
                    *known.entry(shape).or_insert_with_key(|shape| {
                        let term = Term::from_index(shapes.len() + usize::from(is_local) * Term::FIRST_LOCAL.index());
                        shapes.push(*shape);
                        if is_tracked(expr) {
                            own.push(term);
                            let variables = body.variables_in(body.parts(ExprId::from_index(index)));
                            variables.for_each(|variable| reading.entry(variable).or_default().push(term));
                        }
                        term
                    })
                }));
            }
            terms.iter_mut().zip(&body.exprs).for_each(|(term, &expr)| *term = term.filter(|_| is_tracked(expr)));
            tracked.insert(body.id, terms);
            let own: Set<Term> = own.into_iter().collect();
            over_globals = over_globals.union(&own.over_globals());
            over_locals.insert(body.id, own.over_locals());
        }
        let reading = reading.into_iter().map(|(variable, terms)| (variable, terms.into_iter().collect())).collect();
        Self { shapes, numbers, tracked, reading, over_globals, over_locals }
    }

    /// Every tracked expression of the file that has a meaning in the procedure.
    pub fn all(&self, procedure: ProcId) -> Set<Term> {
        self.over_globals.union(&self.over_locals[&procedure])
    }

    pub fn term(&self, procedure: ProcId, expr: ExprId) -> Option<Term> {
        self.tracked[&procedure][expr.index()]
    }

    /// The tracked expressions that a node evaluates.
    pub fn evaluated(&self, site: Site) -> impl Iterator<Item = Term> {
        let terms = &self.tracked[&site.procedure.id()];
        site.node.exprs().filter_map(|expr| terms[expr.index()])
    }

    /// The tracked expressions that read one of the variables.
    pub fn reading(&self, variables: &Set<Var>) -> Set<Term> {
        variables.union_of(|variable| self.reading.get(&variable))
    }

    /// The expressions over the caller's locals that keep their value during a call.
    pub fn surviving(&self, program: &Program, site: Site, call: &Call, terms: &Set<Term>) -> Set<Term> {
        let changed = program.footprint(call.callee).assigns.union(&site.may_assign());
        let reading = changed.iter().filter_map(|variable| self.reading.get(&variable));
        reading.fold(terms.over_locals(), |kept, lost| kept.difference(lost))
    }

    /// With ASCII operators and the fewest parentheses that keep the structure.
    pub fn show(&self, term: Term, scope: &Scope) -> Option<String> {
        let mut text = String::new();
        self.write(term, Precedence::Or, scope, &mut text)?;
        Some(text)
    }

    fn write(&self, term: Term, weakest: Precedence, scope: &Scope, text: &mut String) -> Option<()> {
        let shape = &self.shapes[term.position()];
        let precedence = match shape {
            Shape::Binary(_, operator, _) => operator.precedence(),
            Shape::Not(_) => Precedence::Not,
            _ => Precedence::Unary,
        };
        text.extend((precedence < weakest).then_some('('));
        match *shape {
            Shape::Variable(variable) => text.push_str(&scope.name(variable)?),
            Shape::Number(index) => text.push_str(&self.numbers[index as usize].to_string()),
            Shape::Boolean(value) => text.push_str(&value.to_string()),
            Shape::Binary(left, operator, right) => {
                self.write(left, precedence, scope, text)?;
                text.extend([" ", operator.ascii(), " "]);
                self.write(right, precedence.tighter(), scope, text)?;
            }
            Shape::Negation(operand) | Shape::Not(operand) => {
                text.push(if precedence == Precedence::Not { '!' } else { '-' });
                self.write(operand, Precedence::Unary, scope, text)?;
            }
        }
        text.extend((precedence < weakest).then_some(')'));
        Some(())
    }
}

/// The shape of an expression and whether it reads a local. `None` if it reads memory, a pointer or input.
fn shape(body: &Body, expr: Expr, terms: &[Option<Term>], numbers: &[BigInt]) -> Option<(Shape, bool)> {
    let term = |operand: ExprId| terms[operand.index()];
    let is_local = |operand: ExprId| term(operand) >= Some(Term::FIRST_LOCAL);
    Some(match expr {
        Expr::Variable(variable) => (Shape::Variable(variable), !variable.is_global()),
        Expr::Number(number) => (Shape::Number(numbers.binary_search(&body[number]).ok()? as u32), false),
        Expr::Boolean(value) => (Shape::Boolean(value), false),
        Expr::Binary(left, operator, right) => {
            (Shape::Binary(term(left)?, operator, term(right)?), is_local(left) || is_local(right))
        }
        Expr::Negation(operand) => (Shape::Negation(term(operand)?), is_local(operand)),
        Expr::Not(operand) => (Shape::Not(term(operand)?), is_local(operand)),
        Expr::Address(_) | Expr::Load(_) | Expr::Cell(..) | Expr::Read | Expr::Choice => return None,
    })
}
