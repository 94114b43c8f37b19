//! Shows where recursive functions end. Only there does their equation count, since `f(n) = f(n) + 1` would prove
//! anything.
//!
//! ```text
//! fun gcd(a, b) = a = b ? a : a > b ? gcd(a - b, b) : gcd(a, b - a)        domain a > 0 and b > 0,  measure a + b
//! ```
//!
//! Each recursive call has to stay in the *domain* and have a smaller *measure*, which is not negative. Both are the
//! function's own `requires` and `decreases`, or else guesses. This is the definitional principle of Boyer and Moore,
//! "A Computational Logic".

use base::budget::Budget;
use base::limits;
use itertools::Itertools;
use logic::{Formula, FormulaId, Formulas, FunctionId, Operation, Relation, Sort, Substitution, is_valid};

use crate::formulas::is_smaller;

pub(crate) struct Equation {
    pub function: FunctionId,
    pub body: FormulaId,
    pub precondition: FormulaId,
    pub variants: Vec<FormulaId>,
}

/// The caller and the callee are positions in the group.
struct RecursiveCall {
    caller: usize,
    callee: usize,
    /// What holds when the call is evaluated.
    guard: FormulaId,
    arguments: Substitution,
}

/// The functions of the group call one another, or it is a single one. The same guess is tried for all of them.
pub(crate) fn define_where_they_end(formulas: &mut Formulas, group: &[Equation]) {
    if group.iter().any(|it| formulas.check_size(it.body).is_err()) {
        return;
    }
    let mut calls = Vec::new();
    for (caller, equation) in group.iter().enumerate() {
        let always = formulas.truth(true);
        find_calls(formulas, group, caller, equation.body, always, &mut calls);
    }
    let domains = group.iter().map(|it| domains(formulas, it)).collect_vec();
    let measures = group.iter().map(|it| measures(formulas, it)).collect_vec();
    let budget = Budget::new(limits::DECISION_WORK);
    for guess in 0..domains.iter().map(Vec::len).max().unwrap_or(0) {
        let domain = domains.iter().map(|all| all[guess % all.len()]).collect_vec();
        let mut ends = calls.is_empty();
        for guess in 0..measures.iter().map(Vec::len).max().unwrap_or(0) {
            let measure = measures.iter().map(|all| &all[guess % all.len()][..]).collect_vec();
            ends = ends
                || calls
                    .iter()
                    .all(|call| makes_progress(formulas, call, &domain, &measure, &budget));
        }
        if ends {
            for (equation, domain) in group.iter().zip(domain) {
                formulas.define(equation.function, domain, equation.body);
            }
            return;
        }
    }
}

fn makes_progress(
    formulas: &mut Formulas,
    call: &RecursiveCall,
    domains: &[FormulaId],
    measures: &[&[FormulaId]],
    budget: &Budget,
) -> bool {
    let (old, zero) = (measures[call.caller], formulas.number(0));
    let new = measures[call.callee]
        .iter()
        .map(|&it| formulas.substitute(it, &call.arguments))
        .collect_vec();
    let mut claims = old
        .iter()
        .map(|&it| formulas.compare(it, Relation::GreaterEqual, zero))
        .collect_vec();
    claims.push(is_smaller(formulas, &new, old));
    claims.push(formulas.substitute(domains[call.callee], &call.arguments));
    let (premise, claim) = (formulas.and(domains[call.caller], call.guard), formulas.all(&claims));
    let goal = formulas.implies(premise, claim);
    new.len() == old.len() && budget.lend(limits::DECISION_WORK / 20, |part| is_valid(formulas, goal, part))
}

fn find_calls(
    formulas: &mut Formulas,
    group: &[Equation],
    caller: usize,
    formula: FormulaId,
    guard: FormulaId,
    calls: &mut Vec<RecursiveCall>,
) {
    let whole = formulas[formula].clone();
    if let Formula::Quantified(_, bound, body) = whole {
        // The guard may be about an outer variable of the same name.
        let any = formulas.new_symbol(formulas[bound].name.clone(), formulas[bound].sort);
        let renaming = Substitution::from_iter([(bound, formulas.symbol(any))]);
        let body = formulas.substitute(body, &renaming);
        return find_calls(formulas, group, caller, body, guard, calls);
    }
    if let Formula::Apply(function, arguments) = &whole
        && let Some(callee) = group.iter().position(|it| it.function == *function)
    {
        let arguments = formulas[*function]
            .parameters
            .iter()
            .copied()
            .zip(arguments.iter().copied())
            .collect();
        calls.push(RecursiveCall {
            caller,
            callee,
            guard,
            arguments,
        });
    }
    let operands = whole.operands();
    for (position, &operand) in operands.iter().enumerate() {
        let further = match (&whole, position) {
            (Formula::And(..) | Formula::Implies(..) | Formula::Conditional(..), 1) => operands[0],
            (Formula::Or(..), 1) | (Formula::Conditional(..), 2) => formulas.not(operands[0]),
            _ => formulas.truth(true),
        };
        let guard = formulas.and(guard, further);
        find_calls(formulas, group, caller, operand, guard, calls);
    }
}

fn written_parameters(formulas: &mut Formulas, function: FunctionId) -> Vec<FormulaId> {
    let function = formulas[function].clone();
    let written = &function.parameters[..function.written_parameters];
    written.iter().map(|&it| formulas.symbol(it)).collect()
}

/// The widest come first: the precondition alone, then with one parameter at least 0, and then with all of them.
fn domains(formulas: &mut Formulas, equation: &Equation) -> Vec<FormulaId> {
    let (parameters, zero) = (written_parameters(formulas, equation.function), formulas.number(0));
    let mut restrictions = vec![formulas.truth(true)];
    for relation in [Relation::GreaterEqual, Relation::Greater] {
        let each = parameters
            .iter()
            .map(|&it| formulas.compare(it, relation, zero))
            .collect_vec();
        restrictions.extend(&each);
        restrictions.push(formulas.all(&each));
    }
    for difference in differences(formulas, equation) {
        restrictions.push(formulas.compare(difference, Relation::GreaterEqual, zero));
    }
    restrictions
        .into_iter()
        .unique()
        .map(|it| formulas.and(equation.precondition, it))
        .collect()
}

/// The variant, or else each parameter, their sum, the difference across a comparison, and all parameters in order.
fn measures(formulas: &mut Formulas, equation: &Equation) -> Vec<Vec<FormulaId>> {
    if !equation.variants.is_empty() {
        return vec![equation.variants.clone()];
    }
    let parameters = written_parameters(formulas, equation.function);
    let mut single = parameters.clone();
    single.extend(
        parameters
            .iter()
            .copied()
            .reduce(|sum, it| formulas.arithmetic(sum, Operation::Add, it)),
    );
    single.extend(differences(formulas, equation));
    single.extend(parameters.iter().map(|&it| formulas.add(Formula::Absolute(it))));
    single
        .into_iter()
        .map(|it| vec![it])
        .chain([parameters])
        .unique()
        .collect()
}

/// `hi - lo` and `lo - hi`, for each comparison such as `lo >= hi` in the body that applies no function.
fn differences(formulas: &mut Formulas, equation: &Equation) -> Vec<FormulaId> {
    let mut found = Vec::new();
    for part in formulas.parts(equation.body) {
        let parameters = &formulas[equation.function].parameters;
        let is_plain = |inner: FormulaId| match formulas[inner] {
            Formula::Symbol(symbol) => parameters.contains(&symbol) && formulas[symbol].sort == Sort::Integer,
            ref other => !matches!(other, Formula::Apply(..)),
        };
        if let Formula::Comparison(left, _, right) = formulas[part]
            && formulas.parts(part).into_iter().all(is_plain)
        {
            found.push(formulas.arithmetic(right, Operation::Subtract, left));
            found.push(formulas.arithmetic(left, Operation::Subtract, right));
        }
    }
    found
}
