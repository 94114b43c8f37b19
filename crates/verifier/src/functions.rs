//! Logical functions: the procedures that only compute a value, and that a specification can therefore apply.
//!
//! ```text
//! fun fact(n) = n = 0 ? 1 : n * fact(n - 1)        gives        n >= 0  =>  fact(n) = (n = 0 ? 1 : n * fact(n - 1))
//! ```
//!
//! `termination.rs` finds the `n >= 0`. A body of nothing but `if` and `return` counts as such an expression too.

use logic::{FormulaId, Sort};
use rustc_hash::FxHashMap;
use semantics::hir::{Operator, Passing, Placement, ProcId, Statement, StatementId, Term, TermId, Tree};

use crate::claims::Obstacle;
use crate::formulas::{Functions, TermReader, as_condition, as_number, condition_of, conditional};
use crate::subject::Subject;
use crate::symbols::{Meaning, Symbols};
use crate::termination::{Equation, define_where_they_end};

/// The body of a function, as one expression.
enum Definition {
    Value(TermId),
    Branch(TermId, Box<[Definition; 2]>),
}

/// More tests than this make no function.
const MOST_BRANCHES: usize = 32;

pub(crate) fn define_functions(subject: &Subject, symbols: &mut Symbols) -> Functions {
    let mut definitions = FxHashMap::default();
    for tree in subject.trees.iter().filter(|tree| is_candidate(tree)) {
        let mut branches = 0;
        definitions.extend(definition(tree, vec![tree.root], &mut branches).map(|it| (tree.id, it)));
    }
    // A function can apply only other functions, and it is a predicate only if those whose value it gives are.
    subject.calls.settle_upwards(|id| {
        let applies_others = subject.calls.callees(id).iter().any(|it| !definitions.contains_key(it));
        applies_others && definitions.remove(&id).is_some()
    });
    let mut sorts: FxHashMap<ProcId, Sort> = definitions.keys().map(|&id| (id, Sort::Truth)).collect();
    subject.calls.settle_upwards(|id| {
        let is_number = definitions
            .get(&id)
            .is_some_and(|it| !it.is_condition(subject.tree(id), &sorts));
        is_number && sorts.insert(id, Sort::Integer) != Some(Sort::Integer)
    });

    let trees: Vec<&Tree> = subject
        .trees
        .iter()
        .copied()
        .filter(|it| sorts.contains_key(&it.id))
        .collect();
    let mut functions = Functions::default();
    for tree in &trees {
        let own = tree.parameters.iter().map(|it| it.variable);
        // The order of the variables' numbers depends on what has been typed before.
        let mut globals: Vec<_> = subject.effects(tree.id).named_globals.iter().collect();
        globals.sort_by_cached_key(|&it| subject.names().of(it));
        let parameters = own
            .chain(globals)
            .map(|it| symbols.of(Meaning::Variable(it), subject))
            .collect();
        let (name, written) = (subject.names().of_procedure(tree.id), tree.parameters.len());
        functions.insert(
            tree.id,
            symbols.formulas.declare(name, parameters, written, sorts[&tree.id]),
        );
    }
    let mut equations = FxHashMap::default();
    for tree in trees {
        let equation = equation(subject, tree, &definitions[&tree.id], &functions, symbols);
        equations.extend(equation.map(|it| (tree.id, it)));
    }
    subject.calls.settle_upwards(|id| {
        let together = subject.calls.component_of(id).iter();
        let group: Vec<_> = together.filter_map(|other| equations.remove(other)).collect();
        define_where_they_end(&mut symbols.formulas, &group);
        false
    });
    functions
}

/// It has value parameters and no other locals, and neither follows a pointer nor takes input or makes a choice.
fn is_candidate(tree: &Tree) -> bool {
    let is_impure = |term| {
        use Term::*;
        matches!(
            term,
            Address(_) | Load(_) | Read | ReadCall | Choice | Any | AnyTruth | Between(..)
        )
    };
    tree.id != ProcId::TOP_LEVEL
        && tree.parameters.iter().all(|it| it.passing == Passing::Value)
        && !tree.terms.iter().any(is_impure)
}

/// `rest` has the statements that are left to run, the next one last.
fn definition(tree: &Tree, mut rest: Vec<StatementId>, branches: &mut usize) -> Option<Definition> {
    loop {
        match tree[rest.pop()?] {
            Statement::Return(value) => return value.map(Definition::Value),
            Statement::Sequence(ref all) | Statement::Group(ref all) => rest.extend(all.iter().rev()),
            Statement::Check(check) if check.placement != Placement::InPlace => {}
            Statement::If {
                ref test,
                then,
                otherwise,
            } if *branches < MOST_BRANCHES => {
                *branches += 1;
                let first = definition(tree, [&rest[..], &[then]].concat(), branches)?;
                rest.extend(otherwise);
                let second = definition(tree, rest, branches)?;
                return Some(Definition::Branch(test.condition, [first, second].into()));
            }
            _ => return None,
        }
    }
}

impl Definition {
    fn is_condition(&self, tree: &Tree, sorts: &FxHashMap<ProcId, Sort>) -> bool {
        match self {
            Self::Value(term) => is_condition(tree, *term, sorts),
            Self::Branch(_, both) => both.iter().all(|it| it.is_condition(tree, sorts)),
        }
    }

    fn formula(&self, reader: &mut TermReader) -> Result<FormulaId, Obstacle> {
        match self {
            Self::Value(term) => reader.read(*term),
            Self::Branch(test, both) => {
                let (test, first, second) = (reader.read(*test)?, both[0].formula(reader)?, both[1].formula(reader)?);
                Ok(conditional(reader.formulas(), test, first, second))
            }
        }
    }
}

/// Whether the value is always 1 or 0, because of the term's form.
fn is_condition(tree: &Tree, term: TermId, sorts: &FxHashMap<ProcId, Sort>) -> bool {
    match tree[term] {
        Term::Binary(_, operator, _) => !operator.is_arithmetic() && operator != Operator::Power,
        Term::Conditional(_, first, second) => is_condition(tree, first, sorts) && is_condition(tree, second, sorts),
        Term::Call(call) => sorts.get(&tree.terms[call].callee) == Some(&Sort::Truth),
        other => matches!(other, Term::Boolean(_) | Term::Not(_) | Term::Quantified(..)),
    }
}

/// `None` if the function stays undefined.
fn equation(
    subject: &Subject,
    tree: &Tree,
    definition: &Definition,
    functions: &Functions,
    symbols: &mut Symbols,
) -> Option<Equation> {
    let (function, mut reader) = (functions[&tree.id], TermReader::new(subject, tree, functions, symbols));
    let body = definition.formula(&mut reader).ok()?;
    let mut read = |checks: &[StatementId]| -> Option<Vec<FormulaId>> {
        checks
            .iter()
            .map(|&it| reader.read(condition_of(tree, it)).ok())
            .collect()
    };
    let (requires, variants) = (read(&tree.contract.requires)?, read(&tree.contract.variants)?);
    let formulas = &mut symbols.formulas;
    let requires: Vec<_> = requires.into_iter().map(|it| as_condition(formulas, it)).collect();
    let convert = if formulas[function].result == Sort::Truth {
        as_condition
    } else {
        as_number
    };
    let equation = Equation {
        function,
        body: convert(formulas, body),
        precondition: formulas.all(&requires),
        variants: variants.into_iter().map(|it| as_number(formulas, it)).collect(),
    };
    let mut free = [equation.body, equation.precondition]
        .into_iter()
        .flat_map(|it| formulas.free_symbols(it));
    free.all(|it| formulas[function].parameters.contains(&it))
        .then_some(equation)
}
