//! Writes a formula in WHILE's own syntax, so that the text can be read again as a specification.
//!
//! WHILE has no array values, so a read of a changed array is written as McCarthy's axiom has it:
//!
//! ```text
//! store(A, i, 5)[j]   is written   (j = i ? 5 : A[j])
//! ```

use itertools::Itertools;
use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use crate::formula::{Formula, FormulaId, Formulas, FunctionId, Operation, Quantifier, Relation, Sort, SymbolId};

/// Gives different symbols different names. The first that asks for a name gets it, and later ones get primes.
#[derive(Clone, Debug, Default)]
pub struct Naming {
    names: FxHashMap<SymbolId, SmolStr>,
    taken: FxHashSet<SmolStr>,
}

impl Naming {
    pub fn name(&mut self, formulas: &Formulas, symbol: SymbolId) -> SmolStr {
        if let Some(known) = self.names.get(&symbol) {
            return known.clone();
        }
        let own = &formulas[symbol].name;
        let with_primes = |count: usize| match count {
            0..=3 => format_smolstr!("{own}{}", "'".repeat(count)),
            _ => format_smolstr!("{own}'{count}"),
        };
        let free = (0..).map(with_primes).find(|name| !self.taken.contains(name));
        let name = free.unwrap_or_default();
        self.give(symbol, name.clone());
        name
    }

    pub fn give(&mut self, symbol: SymbolId, name: SmolStr) {
        self.taken.insert(name.clone());
        self.names.insert(symbol, name);
    }
}

/// From loose to tight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// A quantifier or a conditional, which goes as far as it can.
    Open,
    Equivalence,
    Implication,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

struct Text {
    text: String,
    level: Level,
}

impl Level {
    fn of(self, text: String) -> Text {
        Text { text, level: self }
    }
}

impl Relation {
    fn sign(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
        }
    }
}

impl Formulas {
    pub fn text(&self, formula: FormulaId, naming: &mut Naming) -> String {
        let free = self.free_symbols(formula);
        let in_scope = free.into_iter().map(|symbol| naming.name(self, symbol)).collect();
        let mut printer = Printer {
            formulas: self,
            naming,
            in_scope,
            bound: Vec::new(),
        };
        printer.print(formula).text
    }
}

struct Printer<'a> {
    formulas: &'a Formulas,
    naming: &'a mut Naming,
    /// The names of the free symbols.
    in_scope: FxHashSet<SmolStr>,
    /// The quantifiers around the current part, the innermost last.
    bound: Vec<(SymbolId, SmolStr)>,
}

impl Printer<'_> {
    fn at_least(&mut self, level: Level, formula: FormulaId) -> String {
        let printed = self.print(formula);
        if printed.level >= level {
            printed.text
        } else {
            format!("({})", printed.text)
        }
    }

    fn infix(&mut self, left: (Level, FormulaId), sign: &str, right: (Level, FormulaId)) -> String {
        let left = self.at_least(left.0, left.1);
        format!("{left} {sign} {}", self.at_least(right.0, right.1))
    }

    fn print(&mut self, formula: FormulaId) -> Text {
        use Level::*;
        match self.formulas[formula] {
            Formula::Number(ref number) if number.is_negative() => Sign.of(number.to_string()),
            Formula::Number(ref number) => Atom.of(number.to_string()),
            Formula::Truth(value) => Atom.of(value.to_string()),
            Formula::Symbol(symbol) => Atom.of(self.name(symbol).into()),
            Formula::Negation(operand) => Sign.of(format!("-{}", self.at_least(Power, operand))),
            Formula::Absolute(operand) => self.call("abs", &[operand]),
            Formula::Arithmetic(left, operation, right) => self.arithmetic(left, operation, right),
            Formula::Comparison(left, _, right) if self.formulas.sort(left) == Sort::Array => {
                let index = self.unused_name("j".into());
                let (left, right) = (self.cell(left, &index), self.cell(right, &index));
                Open.of(format!("forall {index}. {left} = {right}"))
            }
            Formula::Comparison(left, relation, right) => {
                Comparison.of(self.infix((Sum, left), relation.sign(), (Sum, right)))
            }
            Formula::Not(operand) => Comparison.of(format!("not {}", self.at_least(Atom, operand))),
            Formula::And(..) => self.conjunction(formula),
            Formula::Or(left, right) => Or.of(format!("{} or {}", self.disjunct(left), self.disjunct(right))),
            Formula::Implies(left, right) => {
                // The conclusion gets brackets even where the grouping needs none, since few readers know it.
                Implication.of(self.infix((Or, left), "=>", (Or, right)))
            }
            Formula::Equivalent(left, right) => Equivalence.of(self.infix((Or, left), "<=>", (Or, right))),
            Formula::Conditional(condition, first, second) => {
                let start = self.infix((Or, condition), "?", (Or, first));
                Open.of(format!("{start} : {}", self.at_least(Or, second)))
            }
            Formula::Select(array, index) => {
                let index = self.print(index);
                Atom.of(self.cell_at(array, &index))
            }
            Formula::Store(array, ..) => self.print(array),
            Formula::Apply(function, ref arguments) => self.application(function, arguments),
            Formula::Quantified(quantifier, bound, body) => self.quantified(quantifier, bound, body),
        }
    }

    fn name(&mut self, symbol: SymbolId) -> SmolStr {
        match self.bound.iter().rfind(|(bound, _)| *bound == symbol) {
            Some((_, name)) => name.clone(),
            None => self.naming.name(self.formulas, symbol),
        }
    }

    fn unused_name(&self, mut name: SmolStr) -> SmolStr {
        while self.in_scope.contains(&name) || self.bound.iter().any(|(_, other)| *other == name) {
            name = format_smolstr!("{name}'");
        }
        name
    }

    fn arithmetic(&mut self, left: FormulaId, operation: Operation, right: FormulaId) -> Text {
        use Level::*;
        match operation {
            Operation::Add => Sum.of(self.infix((Sum, left), "+", (Product, right))),
            Operation::Subtract => Sum.of(self.infix((Sum, left), "-", (Product, right))),
            Operation::Multiply => Product.of(self.infix((Product, left), "*", (Sign, right))),
            Operation::Divide => Product.of(self.infix((Product, left), "/", (Sign, right))),
            Operation::Remainder => Product.of(self.infix((Product, left), "%", (Sign, right))),
            Operation::Power => Power.of(self.infix((Atom, left), "^", (Atom, right))),
            Operation::Minimum => self.call("min", &[left, right]),
            Operation::Maximum => self.call("max", &[left, right]),
        }
    }

    /// `a <= b and b < c` is written as the chain `a <= b < c`.
    fn conjunction(&mut self, formula: FormulaId) -> Text {
        let (mut text, mut end_of_chain) = (String::new(), None);
        for conjunct in self.formulas.conjuncts(formula) {
            let link = match self.formulas[conjunct] {
                Formula::Comparison(left, relation @ (Relation::Less | Relation::LessEqual), right) => {
                    Some((left, relation, right))
                }
                _ => None,
            };
            match link {
                Some((left, relation, right)) if end_of_chain == Some(left) && !self.is_number(left) => {
                    text += &format!(" {} {}", relation.sign(), self.at_least(Level::Sum, right));
                }
                _ if text.is_empty() => text = self.at_least(Level::Comparison, conjunct),
                _ => text += &format!(" and {}", self.at_least(Level::Comparison, conjunct)),
            }
            end_of_chain = link.map(|(_, _, right)| right);
        }
        Level::And.of(if text.is_empty() { "true".to_owned() } else { text })
    }

    fn is_number(&self, formula: FormulaId) -> bool {
        matches!(self.formulas[formula], Formula::Number(_))
    }

    /// Courses disagree on whether `and` binds more tightly than `or`, so it gets brackets.
    fn disjunct(&mut self, formula: FormulaId) -> String {
        match self.formulas[formula] {
            Formula::Or(..) => self.print(formula).text,
            _ => self.at_least(Level::Comparison, formula),
        }
    }

    fn cell(&mut self, array: FormulaId, index: &str) -> String {
        self.cell_at(array, &Level::Atom.of(index.to_owned()))
    }

    fn cell_at(&mut self, array: FormulaId, index: &Text) -> String {
        let Formula::Store(before, changed, value) = self.formulas[array] else {
            return format!("{}[{}]", self.print(array).text, index.text);
        };
        let (changed, value) = (self.at_least(Level::Sum, changed), self.at_least(Level::Or, value));
        let read = if index.level >= Level::Sum {
            index.text.clone()
        } else {
            format!("({})", index.text)
        };
        format!("({read} = {changed} ? {value} : {})", self.cell_at(before, index))
    }

    fn call(&mut self, name: &str, arguments: &[FormulaId]) -> Text {
        let arguments = arguments.iter().map(|&it| self.print(it).text).join(", ");
        Level::Atom.of(format!("{name}({arguments})"))
    }

    /// A function that reads a global at another value than the variable's present one gets a prime.
    fn application(&mut self, function: FunctionId, arguments: &[FormulaId]) -> Text {
        let function = &self.formulas[function];
        let (written, globals) = arguments.split_at(function.written_parameters);
        let mut name = function.name.to_string();
        for (&global, &parameter) in globals.iter().zip(&function.parameters[written.len()..]) {
            let is_present = matches!(self.formulas[global], Formula::Symbol(symbol)
                if self.name(symbol) == self.formulas[parameter].name);
            if !is_present && !name.ends_with('\'') {
                name.push('\'');
            }
        }
        self.call(&name, written)
    }

    fn quantified(&mut self, quantifier: Quantifier, mut bound: SymbolId, mut body: FormulaId) -> Text {
        let (outer, mut names) = (self.bound.len(), Vec::new());
        loop {
            let name = self.unused_name(self.formulas[bound].name.clone());
            self.bound.push((bound, name.clone()));
            names.push(name);
            match self.formulas[body] {
                Formula::Quantified(same, next, inner) if same == quantifier => (bound, body) = (next, inner),
                _ => break,
            }
        }
        let body = self.print(body).text;
        self.bound.truncate(outer);
        let word = match quantifier {
            Quantifier::ForAll => "forall",
            Quantifier::Exists => "exists",
        };
        Level::Open.of(format!("{word} {}. {body}", names.join(", ")))
    }
}
