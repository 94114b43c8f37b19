//! Turns a term into a formula. In a program a truth value is the number 1 or 0, and in a formula it is not:
//!
//! ```text
//! if found then …     tests   found != 0
//! b := x < y          assigns (x < y ? 1 : 0)
//! ```
//!
//! `TermReader` reads specifications, which have no effects. `translation/code.rs` reads the terms of statements, and
//! shares `operator`, `as_number` and `as_condition`.

use logic::{Formula, FormulaId, Formulas, FunctionId, Operation, Quantifier, Relation, Sort, Substitution};
use rustc_hash::FxHashMap;
use semantics::hir::{self, Check, Operator, Passing, ProcId, Statement, StatementId, Term, TermId, Tree};

use crate::claims::Obstacle;
use crate::subject::Subject;
use crate::symbols::{Meaning, Symbols};

/// The procedures that a formula can apply.
pub(crate) type Functions = FxHashMap<ProcId, FunctionId>;

/// With an obstacle, the formula is about nothing but a new symbol.
#[derive(Clone, Copy)]
pub(crate) struct Pure {
    pub formula: FormulaId,
    pub obstacle: Option<Obstacle>,
}

pub(crate) struct TermReader<'a> {
    subject: &'a Subject<'a>,
    tree: &'a Tree,
    functions: &'a Functions,
    symbols: &'a mut Symbols,
}

impl<'a> TermReader<'a> {
    pub fn new(subject: &'a Subject<'a>, tree: &'a Tree, functions: &'a Functions, symbols: &'a mut Symbols) -> Self {
        Self {
            subject,
            tree,
            functions,
            symbols,
        }
    }

    pub fn formulas(&mut self) -> &mut Formulas {
        &mut self.symbols.formulas
    }

    pub fn condition(&mut self, term: TermId) -> Pure {
        self.converted(term, as_condition)
    }

    pub fn number(&mut self, term: TermId) -> Pure {
        self.converted(term, as_number)
    }

    /// In a postcondition, a value parameter is what the call passed.
    pub fn postcondition(&mut self, term: TermId) -> Pure {
        let pure = self.condition(term);
        let formula = self.with_old_parameters(pure.formula);
        Pure { formula, ..pure }
    }

    fn converted(&mut self, term: TermId, convert: fn(&mut Formulas, FormulaId) -> FormulaId) -> Pure {
        let read = self.read(term);
        let formulas = &mut self.symbols.formulas;
        let formula = read.unwrap_or_else(|_| {
            let unknown = formulas.new_symbol("unknown", Sort::Integer);
            formulas.symbol(unknown)
        });
        Pure {
            formula: convert(formulas, formula),
            obstacle: read.err(),
        }
    }

    /// A number or a condition, whichever the term is by its form.
    pub fn read(&mut self, term: TermId) -> Result<FormulaId, Obstacle> {
        match self.tree[term] {
            Term::Old(inner) => {
                let formula = self.read(inner)?;
                Ok(self.at_entry(formula, |_| true))
            }
            Term::Quantified(quantifier, variable, body) => {
                let body = self.read(body)?;
                let bound = self.symbols.of(Meaning::Variable(variable), self.subject);
                let body = as_condition(&mut self.symbols.formulas, body);
                Ok(self
                    .symbols
                    .formulas
                    .add(Formula::Quantified(quantifier_of(quantifier), bound, body)))
            }
            _ => {
                let mut operands = Vec::new();
                for operand in self.tree.terms.operands(term) {
                    operands.push(self.read(operand)?);
                }
                self.operator(term, &operands)
            }
        }
    }

    /// Applies the outermost operator of a term to formulas for its operands.
    pub fn operator(&mut self, term: TermId, operands: &[FormulaId]) -> Result<FormulaId, Obstacle> {
        let formulas = &mut self.symbols.formulas;
        let mut number = |index: usize| as_number(formulas, operands[index]);
        let formula = match self.tree[term] {
            Term::Variable(variable) => return Ok(self.symbols.term(Meaning::Variable(variable), self.subject)),
            Term::Result => return Ok(self.symbols.term(returned(self.tree), self.subject)),
            Term::Number(number) => Formula::Number(self.tree.terms[number].clone()),
            Term::Null => Formula::Number(0.into()),
            Term::Boolean(value) => Formula::Truth(value),
            Term::Binary(_, operator, _) => return Ok(binary(formulas, operands[0], operator, operands[1])),
            Term::Negation(_) => match (number(0), &*formulas) {
                (operand, formulas) if let Formula::Number(number) = &formulas[operand] => Formula::Number(-number),
                (operand, _) => Formula::Negation(operand),
            },
            Term::Absolute(_) => Formula::Absolute(number(0)),
            Term::Minimum(..) => Formula::Arithmetic(number(0), Operation::Minimum, number(1)),
            Term::Maximum(..) => Formula::Arithmetic(number(0), Operation::Maximum, number(1)),
            Term::Not(_) => {
                let condition = as_condition(formulas, operands[0]);
                return Ok(formulas.not(condition));
            }
            Term::Conditional(..) => return Ok(conditional(formulas, operands[0], operands[1], operands[2])),
            Term::Cell(array, _) => {
                let index = number(0);
                Formula::Select(self.symbols.term(Meaning::Variable(array), self.subject), index)
            }
            Term::Call(call) => return self.application(self.tree.terms[call].callee, operands),
            Term::Address(_) | Term::Load(_) => return Err(Obstacle::Pointer),
            Term::Read | Term::ReadCall | Term::Choice | Term::Any | Term::AnyTruth | Term::Between(..) => {
                return Err(Obstacle::Effect);
            }
            Term::Old(_) | Term::Quantified(..) | Term::Invalid => return Err(Obstacle::Mistake),
        };
        Ok(self.symbols.formulas.add(formula))
    }

    fn application(&mut self, callee: ProcId, operands: &[FormulaId]) -> Result<FormulaId, Obstacle> {
        let function = *self.functions.get(&callee).ok_or(Obstacle::Call(callee))?;
        let formulas = &mut self.symbols.formulas;
        let mut arguments: Vec<_> = operands.iter().map(|&it| as_number(formulas, it)).collect();
        for global in formulas[function].parameters.clone().split_off(operands.len()) {
            arguments.push(formulas.symbol(global));
        }
        Ok(formulas.add(Formula::Apply(function, arguments.into())))
    }

    pub fn with_old_parameters(&mut self, formula: FormulaId) -> FormulaId {
        let parameters = &self.tree.parameters;
        self.at_entry(formula, |variable| {
            let is_it = |it: &hir::Parameter| it.variable == variable && it.passing == Passing::Value;
            parameters.iter().any(is_it)
        })
    }

    /// Gives the chosen variables the values that they had when the procedure started.
    pub fn at_entry(&mut self, formula: FormulaId, is_chosen: impl Fn(hir::Var) -> bool) -> FormulaId {
        let changed = &self.subject.effects(self.tree.id).changed;
        let mut old_values = Substitution::default();
        for symbol in self.symbols.formulas.free_symbols(formula) {
            if let Some(Meaning::Variable(variable)) = self.symbols.meaning(symbol)
                && changed.contains(variable)
                && is_chosen(variable)
            {
                old_values.insert(symbol, self.symbols.term(Meaning::Old(variable), self.subject));
            }
        }
        self.symbols.formulas.substitute(formula, &old_values)
    }
}

/// What `return e` assigns: the procedure's one named result, if it has one.
pub(crate) fn returned(tree: &Tree) -> Meaning {
    let named: Vec<_> = tree
        .parameters
        .iter()
        .filter(|it| it.passing == Passing::Returned)
        .collect();
    match named[..] {
        [only] => Meaning::Variable(only.variable),
        _ => Meaning::Result(tree.id),
    }
}

pub(crate) fn quantifier_of(quantifier: hir::Quantifier) -> Quantifier {
    match quantifier {
        hir::Quantifier::ForAll => Quantifier::ForAll,
        hir::Quantifier::Exists => Quantifier::Exists,
    }
}

/// A number holds if it is not 0.
pub fn as_condition(formulas: &mut Formulas, formula: FormulaId) -> FormulaId {
    if formulas.sort(formula) == Sort::Truth {
        return formula;
    }
    let zero = formulas.number(0);
    formulas.compare(formula, Relation::NotEqual, zero)
}

/// A condition counts as 1 or 0.
pub fn as_number(formulas: &mut Formulas, formula: FormulaId) -> FormulaId {
    match formulas[formula] {
        Formula::Truth(value) => formulas.number(u8::from(value)),
        _ if formulas.sort(formula) == Sort::Truth => {
            let (one, zero) = (formulas.number(1), formulas.number(0));
            formulas.add(Formula::Conditional(formula, one, zero))
        }
        _ => formula,
    }
}

pub fn conditional(formulas: &mut Formulas, test: FormulaId, first: FormulaId, second: FormulaId) -> FormulaId {
    let test = as_condition(formulas, test);
    if formulas.sort(first) == formulas.sort(second) {
        return formulas.add(Formula::Conditional(test, first, second));
    }
    let (first, second) = (as_number(formulas, first), as_number(formulas, second));
    formulas.add(Formula::Conditional(test, first, second))
}

pub fn binary(formulas: &mut Formulas, left: FormulaId, operator: Operator, right: FormulaId) -> FormulaId {
    let are_conditions = formulas.sort(left) == Sort::Truth && formulas.sort(right) == Sort::Truth;
    let is_connective = matches!(
        operator,
        Operator::And | Operator::Or | Operator::Implies | Operator::Equivalent
    );
    let convert = if is_connective || (are_conditions && operator == Operator::Equal) {
        as_condition
    } else {
        as_number
    };
    let (left, right) = (convert(formulas, left), convert(formulas, right));
    formulas.add(match operator {
        Operator::Add => Formula::Arithmetic(left, Operation::Add, right),
        Operator::Subtract => Formula::Arithmetic(left, Operation::Subtract, right),
        Operator::Multiply => Formula::Arithmetic(left, Operation::Multiply, right),
        Operator::Divide => Formula::Arithmetic(left, Operation::Divide, right),
        Operator::Remainder => Formula::Arithmetic(left, Operation::Remainder, right),
        Operator::Power => Formula::Arithmetic(left, Operation::Power, right),
        Operator::Equal if are_conditions => Formula::Equivalent(left, right),
        Operator::Equal => Formula::Comparison(left, Relation::Equal, right),
        Operator::NotEqual => Formula::Comparison(left, Relation::NotEqual, right),
        Operator::Less => Formula::Comparison(left, Relation::Less, right),
        Operator::LessEqual => Formula::Comparison(left, Relation::LessEqual, right),
        Operator::Greater => Formula::Comparison(left, Relation::Greater, right),
        Operator::GreaterEqual => Formula::Comparison(left, Relation::GreaterEqual, right),
        Operator::And => Formula::And(left, right),
        Operator::Or => Formula::Or(left, right),
        Operator::Implies => Formula::Implies(left, right),
        Operator::Equivalent => Formula::Equivalent(left, right),
    })
}

/// The lexicographic order, on lists of the same length.
pub(crate) fn is_smaller(formulas: &mut Formulas, new: &[FormulaId], old: &[FormulaId]) -> FormulaId {
    let mut result = None;
    for (&new, &old) in new.iter().zip(old).rev() {
        let is_less = formulas.compare(new, Relation::Less, old);
        result = Some(result.map_or(is_less, |later| {
            let is_equal = formulas.compare(new, Relation::Equal, old);
            let decided_later = formulas.and(is_equal, later);
            formulas.or(is_less, decided_later)
        }));
    }
    result.unwrap_or_else(|| formulas.truth(false))
}

/// For the statements that a contract or a loop lists, which are all checks.
pub(crate) fn condition_of(tree: &Tree, statement: StatementId) -> TermId {
    match tree[statement] {
        Statement::Check(Check { condition, .. }) => condition,
        _ => unreachable!("a specification is a check"),
    }
}
