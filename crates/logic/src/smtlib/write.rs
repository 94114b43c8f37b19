//! Writes the script that asks for a counterexample to a goal.
//!
//! ```text
//! x > 1 => x > 2   gives   (declare-const $x Int) (assert (not (=> (> $x 1) (> $x 2)))) (check-sat) (get-model)
//! ```

use std::collections::BTreeSet;

use itertools::Itertools;
use num_traits::Signed;

use super::names::Names;
use crate::formula::{Formula, FormulaId, Formulas, FunctionId, Operation, Quantifier, Relation, Sort, SymbolId};

/// SMT-LIB's own remainder is never negative.
const DIVISION: &str = "\
(declare-fun undefined-quotient (Int) Int)
(declare-fun undefined-remainder (Int) Int)
(define-fun quotient ((a Int) (b Int)) Int
  (ite (= b 0) (undefined-quotient a) (ite (>= a 0) (div a b) (- (div (- a) b)))))
(define-fun remainder ((a Int) (b Int)) Int
  (ite (= b 0) (undefined-remainder a) (ite (>= a 0) (mod a b) (- (mod (- a) b)))))
";
const POWER: &str = "\
(declare-fun undefined-power (Int Int) Int)
(define-fun-rec power ((b Int) (e Int)) Int
  (ite (< e 0) (undefined-power b e) (ite (= e 0) 1 (* b (power b (- e 1))))))
";
const EXTREMES: &str = "\
(define-fun minimum ((a Int) (b Int)) Int (ite (< a b) a b))
(define-fun maximum ((a Int) (b Int)) Int (ite (< a b) b a))
";
/// A power with a constant exponent up to this one is written as a product.
const LONGEST_PRODUCT: usize = 64;

/// For a goal that is too large, it has only a comment that says so.
pub fn script(formulas: &Formulas, goal: FormulaId) -> String {
    if let Err(limit) = formulas.check_size(goal) {
        return format!("; The formula is beyond {limit}.\n");
    }
    let writer = Writer {
        formulas,
        names: Names::new(formulas, goal),
    };
    let mut body = writer.functions(goal);
    for symbol in formulas.free_symbols(goal) {
        body += &format!("(declare-const {})\n", writer.with_sort(symbol));
    }
    body += &writer.laws_of_powers(goal);
    body += &format!("(assert (not {}))\n", writer.term(goal));

    let mut script = "(set-option :produce-models true)\n(set-logic ALL)\n".to_owned();
    let definitions: [(&[&str], &str); 3] = [
        (&["(quotient ", "(remainder "], DIVISION),
        (&["(power "], POWER),
        (&["(minimum ", "(maximum "], EXTREMES),
    ];
    for (uses, definition) in definitions {
        if uses.iter().any(|it| body.contains(it)) {
            script += definition;
        }
    }
    script + &body + "(check-sat)\n(get-model)\n"
}

struct Writer<'a> {
    formulas: &'a Formulas,
    names: Names,
}

impl Writer<'_> {
    /// Each comes after those that it needs. Functions that need each other need the same ones, and form a group.
    fn functions(&self, goal: FormulaId) -> String {
        let needed = |id: FunctionId| {
            let definition = [self.formulas[id].domain, self.formulas[id].body];
            let applied = definition.into_iter().flat_map(|it| self.formulas.functions_in(it));
            applied.collect::<BTreeSet<_>>()
        };
        let with_itself = |id| needed(id).into_iter().chain([id]).collect::<BTreeSet<_>>();
        let groups = self
            .formulas
            .functions_in(goal)
            .into_iter()
            .map(|id| (with_itself(id), id));
        let groups = groups.sorted_by_key(|(all, _)| (all.len(), all.clone()));
        let mut text = String::new();
        for (_, group) in &groups.chunk_by(|(all, _)| all.clone()) {
            let (mut headers, mut bodies, mut is_recursive) = (Vec::new(), Vec::new(), false);
            for (_, id) in group {
                let (function, name) = (&self.formulas[id], &self.names.functions[&id]);
                let parameters = function
                    .parameters
                    .iter()
                    .map(|&it| format!("({})", self.with_sort(it)));
                headers.push(format!("{name} ({}) {}", parameters.format(" "), sort(function.result)));
                bodies.push(self.function_body(id, &mut text));
                is_recursive |= needed(id).contains(&id);
            }
            let (headers, bodies) = (headers.join(") ("), bodies.join("\n  "));
            if is_recursive {
                text += &format!("(define-funs-rec (({headers}))\n  ({bodies}))\n");
            } else {
                text += &format!("(define-fun {headers}\n  {bodies})\n");
            }
        }
        text
    }

    /// Outside its domain, a function equals one of which nothing is known.
    fn function_body(&self, id: FunctionId, declarations: &mut String) -> String {
        let function = &self.formulas[id];
        if self.formulas[function.domain] == Formula::Truth(true) {
            return self.term(function.body);
        }
        let unknown = format!("undefined-{}", self.names.functions[&id]);
        let sorts = function.parameters.iter().map(|&it| sort(self.formulas[it].sort));
        *declarations += &format!(
            "(declare-fun {unknown} ({}) {})\n",
            sorts.format(" "),
            sort(function.result)
        );
        let outside = application(
            &unknown,
            function.parameters.iter().map(|it| self.names.symbols[it].clone()),
        );
        if self.formulas[function.domain] == Formula::Truth(false) {
            return outside;
        }
        format!(
            "(ite {} {} {outside})",
            self.term(function.domain),
            self.term(function.body)
        )
    }

    /// What follows from the definition only by induction, which solvers do not try. With a quantifier in these laws,
    /// they would no longer find counterexamples, so each power of the goal gets its own.
    fn laws_of_powers(&self, goal: FormulaId) -> String {
        let (free, mut laws) = (self.formulas.free_symbols(goal), String::new());
        for part in self.formulas.parts(goal) {
            if let Formula::Arithmetic(base, Operation::Power, exponent) = self.formulas[part]
                && self.small_exponent(exponent).is_none()
                && self.formulas.free_symbols(part).iter().all(|it| free.contains(it))
            {
                let (b, e) = (self.term(base), self.term(exponent));
                let mut law = format!("(=> (> {b} 0) (> (power {b} {e}) 0))");
                if let Some(root) = self.square_root(base) {
                    law = format!("(and {law} (= (power {b} {e}) (power {} (* 2 {e}))))", self.term(root));
                }
                laws += &format!("(assert (=> (>= {e} 0) {law}))\n");
            }
        }
        laws
    }

    fn square_root(&self, term: FormulaId) -> Option<FormulaId> {
        match self.formulas[term] {
            Formula::Arithmetic(left, Operation::Multiply, right) if left == right => Some(left),
            Formula::Arithmetic(base, Operation::Power, two) if self.small_exponent(two) == Some(2) => Some(base),
            _ => None,
        }
    }

    fn small_exponent(&self, exponent: FormulaId) -> Option<usize> {
        match &self.formulas[exponent] {
            Formula::Number(number) => usize::try_from(number).ok().filter(|&it| it <= LONGEST_PRODUCT),
            _ => None,
        }
    }

    fn with_sort(&self, symbol: SymbolId) -> String {
        format!("{} {}", self.names.symbols[&symbol], sort(self.formulas[symbol].sort))
    }

    fn term(&self, term: FormulaId) -> String {
        let operator = match self.formulas[term] {
            Formula::Number(ref number) if number.is_negative() => return format!("(- {})", number.magnitude()),
            Formula::Number(ref number) => return number.to_string(),
            Formula::Truth(truth) => return truth.to_string(),
            Formula::Symbol(symbol) => &self.names.symbols[&symbol],
            Formula::Negation(_) => "-",
            Formula::Absolute(_) => "abs",
            Formula::Arithmetic(base, Operation::Power, exponent)
                if let Some(count) = self.small_exponent(exponent) =>
            {
                return format!("(let ((base {})) (* 1 1{}))", self.term(base), " base".repeat(count));
            }
            Formula::Arithmetic(_, operation, _) => operation_name(operation),
            Formula::Comparison(_, relation, _) => relation_name(relation),
            Formula::Not(_) => "not",
            Formula::And(..) => "and",
            Formula::Or(..) => "or",
            Formula::Implies(..) => "=>",
            Formula::Equivalent(..) => "=",
            Formula::Conditional(..) => "ite",
            Formula::Select(..) => "select",
            Formula::Store(..) => "store",
            Formula::Apply(function, _) => &self.names.functions[&function],
            Formula::Quantified(Quantifier::ForAll, bound, _) => &format!("forall (({}))", self.with_sort(bound)),
            Formula::Quantified(Quantifier::Exists, bound, _) => &format!("exists (({}))", self.with_sort(bound)),
        };
        application(
            operator,
            self.formulas[term].operands().into_iter().map(|it| self.term(it)),
        )
    }
}

fn application(operator: &str, operands: impl ExactSizeIterator<Item = String>) -> String {
    if operands.len() == 0 {
        return operator.to_owned();
    }
    format!("({operator} {})", operands.collect_vec().join(" "))
}

fn sort(sort: Sort) -> &'static str {
    match sort {
        Sort::Integer => "Int",
        Sort::Truth => "Bool",
        Sort::Array => "(Array Int Int)",
    }
}

fn operation_name(operation: Operation) -> &'static str {
    match operation {
        Operation::Add => "+",
        Operation::Subtract => "-",
        Operation::Multiply => "*",
        Operation::Divide => "quotient",
        Operation::Remainder => "remainder",
        Operation::Power => "power",
        Operation::Minimum => "minimum",
        Operation::Maximum => "maximum",
    }
}

fn relation_name(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "=",
        Relation::NotEqual => "distinct",
        Relation::Less => "<",
        Relation::LessEqual => "<=",
        Relation::Greater => ">",
        Relation::GreaterEqual => ">=",
    }
}
