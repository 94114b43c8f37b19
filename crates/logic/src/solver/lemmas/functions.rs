//! Lemmas about applications: equal arguments give equal results, and a function equals its body.
//!
//! ```text
//! i = j => A[i] = A[j]                fact(i + 1) = (i + 1 <= 0 ? 1 : (i + 1) * fact(i))
//! ```
//!
//! Ackermann, *Solvable Cases of the Decision Problem*; Suter, Köksal and Kuncak, *Satisfiability Modulo Recursive
//! Programs*.

use rustc_hash::FxHashMap;

use super::{Expansion, Lemmas, Offer};
use crate::formula::{Operation, Sort};
use crate::polynomial::{Polynomial, Variable};
use crate::solver::terms::{Application, Head, Meaning};

impl Lemmas<'_> {
    /// Only for applications whose arguments are equal in the solution, and whose results are not.
    pub(super) fn congruences(&mut self) {
        let mut first_with_values: FxHashMap<Application, (Variable, &Application)> = FxHashMap::default();
        let mut broken = Vec::new();
        for (variable, application) in self.applications() {
            self.budget.spend(10);
            let values = application.map(|argument| Polynomial::number(self.solution.numerator(argument)));
            let &mut (other, others) = first_with_values.entry(values).or_insert((variable, application));
            if self.solution.value_of(variable) != self.solution.value_of(other) {
                let pairs = application.integers().into_iter().zip(others.integers());
                broken.push((variable, other, pairs.map(|(a, b)| a - b).collect::<Vec<_>>()));
            }
        }
        for (variable, other, differences) in broken {
            let premises: Vec<_> = differences.iter().map(|it| self.graph.exactly(it, 0)).collect();
            let conclusion = self.graph.equal(&Polynomial::of(variable), &Polynomial::of(other));
            self.graph.add_rule(variable.max(other), &premises, conclusion);
        }
    }

    pub(super) fn unfoldings(&self) -> Vec<Offer> {
        let is_defined = |head| matches!(head, Head::Function(_) | Head::Operation(Operation::Power));
        let defined = self.applications().filter(|(_, it)| is_defined(it.head));
        let offers = defined.map(|(variable, _)| Offer {
            expansion: Expansion::Unfolding(variable),
            generation: self.graph[variable].generation + 1,
        });
        offers.collect()
    }

    pub(super) fn unfold(&mut self, variable: Variable) {
        let Meaning::Application(Application {
            head: Head::Function(function),
            arguments,
        }) = &self.graph[variable].meaning
        else {
            return self.unfold_power(variable);
        };
        let (function, result) = (&self.formulas[*function], Polynomial::of(variable));
        let mut translator = self.translator(function.parameters.iter().copied().zip(arguments.clone()).collect());
        let domain = translator.truth(function.domain);
        let definition = if function.result == Sort::Truth {
            let (body, is_true) = (translator.truth(function.body), self.graph.at_least(&result, 1));
            self.graph.choice(is_true, body, !body)
        } else {
            let body = translator.integer(function.body);
            self.graph.equal(&result, &body)
        };
        self.graph.add_rule(variable, &[domain], definition);
    }
}
