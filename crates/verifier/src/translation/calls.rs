//! Translates calls into guarded commands. A call asserts the precondition, forgets the variables that the callee may
//! change, and assumes the postcondition:
//!
//! ```text
//! proc tick() requires g >= 0 ensures g = old(g) + 1
//!
//! tick()        is        assert g >= 0;  havoc g';  assume g' = g + 1;  g := g'
//! ```
//!
//! A function that is defined by an expression is also known by that expression. A recursive call has to make the
//! variant smaller, if there is one.
//!
//! A name that occurs only in specifications stands for any value, so the caller may choose it. This is the *rule of
//! adaptation* in Hoare, "Procedures and parameters: an axiomatic approach".

use logic::{Formula, FormulaId, Formulas, Quantifier, Relation, Substitution, SymbolId};
use semantics::hir::{self, Passing, ProcId, StatementId, Term, TermId, Tree};

use super::Translator;
use crate::claims::{ClaimKind, Obstacle, Place, Source};
use crate::commands::{Command, Label};
use crate::formulas::{as_number, returned};
use crate::formulas::{condition_of, is_smaller};
use crate::symbols::Meaning;

/// What the symbols in a callee's contract stand for at one call.
struct Binding<'a> {
    callee: &'a Tree,
    /// The caller's terms for the callee's variables when the call starts.
    before: Substitution,
    /// New symbols for the values that the call changes or gives.
    after: Vec<(SymbolId, SymbolId)>,
    /// The names that stand for any value, and that the precondition does not fix.
    logical: Vec<SymbolId>,
    /// Whether a proof may rely on the call to meet the precondition.
    is_trusted: bool,
}

impl<'a> Translator<'a> {
    pub(super) fn call_statement(&mut self, term: TermId, targets: &[TermId]) {
        match self.tree[term] {
            Term::Call(call) => {
                let values = self.call(term, &self.tree.terms[call]);
                let variables = targets.iter().filter_map(|&it| self.variable_of(it));
                let pairs = variables.zip(values).collect();
                self.commands.push(Command::Assign(pairs));
            }
            _ => self.commands.push(Command::Approximation(Obstacle::Mistake)),
        }
    }

    pub(super) fn call_for_value(&mut self, term: TermId, call: &hir::Call) -> FormulaId {
        let values = self.call(term, call);
        values
            .first()
            .copied()
            .unwrap_or_else(|| self.unknown_number(Obstacle::Mistake))
    }

    pub(super) fn changes_variables(&self, call: &hir::Call) -> bool {
        let has_result_argument = call.arguments.iter().any(|it| it.parameter.passing == Passing::Result);
        has_result_argument || !self.subject.changed_by(call.callee).is_empty()
    }

    /// Gives the values that the call returns.
    fn call(&mut self, term: TermId, call: &hir::Call) -> Vec<FormulaId> {
        let (subject, tree, callee) = (self.subject, self.tree, self.subject.tree(call.callee));
        let (passed, received): (Vec<&hir::Argument>, Vec<_>) = call
            .arguments
            .iter()
            .partition(|it| it.parameter.passing == Passing::Value);
        let arguments = self.numbers(&passed.iter().map(|it| it.value).collect::<Vec<_>>());
        let mut binding = self.binding(callee, &arguments);
        let precondition = self.precondition(&mut binding);
        if !callee.contract.requires.is_empty() {
            let claim = quantified(self.formulas(), Quantifier::Exists, &binding.logical, precondition);
            self.assert(ClaimKind::Requires(callee.id), Source::Term(term), claim);
            binding.is_trusted = subject.trusts(self.place(Source::Term(term)));
        }

        // A function that is defined by an expression is known by that expression too.
        let is_applied = callee.definition.is_some() || self.is_under_quantifier();
        let value = self.reader(tree).operator(term, &arguments).ok().filter(|_| is_applied);
        if value.is_some() {
            self.applied.push(callee.id);
        }
        if value.is_none() || !self.always_ends(callee.id) {
            self.require_smaller_variant(term, &mut binding);
        }
        if let Some(value) = value {
            if !callee.contract.ensures.is_empty() && !self.is_under_quantifier() {
                let assumptions = self.collect(|this| {
                    this.assume_postcondition(&mut binding, precondition);
                    let (returned, value) = (
                        this.value_after(&mut binding, returned(callee)),
                        as_number(this.formulas(), value),
                    );
                    let is_value = this.formulas().compare(returned, Relation::Equal, value);
                    this.commands.push(Command::Assume(is_value));
                });
                self.push_guarded(assumptions);
            }
            return vec![value];
        }

        let mut values = Vec::new();
        let effects = self.collect(|this| {
            this.run_callee(&mut binding, precondition);
            let mut pairs = Vec::new();
            for argument in received {
                let value = this.value_after(&mut binding, Meaning::Variable(argument.parameter.variable));
                pairs.extend(this.variable_of(argument.value).map(|target| (target, value)));
            }
            // If one variable takes two results, the later one stays.
            this.commands
                .extend(pairs.into_iter().map(|pair| Command::Assign(vec![pair])));
            for &result in &call.results {
                let is_unnamed = result == subject.names().returned_by(callee.id);
                let meaning = if is_unnamed {
                    Meaning::Result(callee.id)
                } else {
                    Meaning::Variable(result)
                };
                values.push(this.value_after(&mut binding, meaning));
            }
        });
        self.push_guarded(effects);
        values
    }

    /// The parameters of `main` are inputs, and its precondition is an assumption about them.
    pub(super) fn call_main(&mut self) {
        let is_needed = self.tree.id == ProcId::TOP_LEVEL && !self.tree.contract.ensures.is_empty();
        if let Some(main) = self.subject.implicit_main().filter(|_| is_needed) {
            let main = self.subject.tree(main);
            let arguments: Vec<_> = main.parameters.iter().map(|_| self.any_number()).collect();
            let mut binding = self.binding(main, &arguments);
            let precondition = self.precondition(&mut binding);
            let assumption = quantified(self.formulas(), Quantifier::Exists, &binding.logical, precondition);
            self.commands.push(Command::Assume(assumption));
            self.run_callee(&mut binding, precondition);
        }
    }

    fn binding(&mut self, callee: &'a Tree, arguments: &[FormulaId]) -> Binding<'a> {
        let passed = callee.parameters.iter().filter(|it| it.passing == Passing::Value);
        let mut before = Substitution::default();
        for (parameter, &argument) in passed.zip(arguments) {
            before.insert(
                self.symbols.of(Meaning::Variable(parameter.variable), self.subject),
                argument,
            );
        }
        Binding {
            callee,
            before,
            after: Vec::new(),
            logical: Vec::new(),
            is_trusted: true,
        }
    }

    /// A conjunct such as `x = X` fixes the logical variable `X`, and is then left out.
    fn precondition(&mut self, binding: &mut Binding<'a>) -> FormulaId {
        let callee = binding.callee;
        let mut conjuncts = Vec::new();
        for &requires in &callee.contract.requires {
            let pure = self.reader(callee).condition(condition_of(callee, requires));
            let formula = self.approximated(pure);
            for conjunct in self.formulas().conjuncts(formula) {
                if !self.fix_logical_variable(binding, conjunct) {
                    conjuncts.push(self.at_start(binding, conjunct));
                }
            }
        }
        self.formulas().all(&conjuncts)
    }

    fn fix_logical_variable(&mut self, binding: &mut Binding<'a>, conjunct: FormulaId) -> bool {
        let Formula::Comparison(left, Relation::Equal, right) = self.formulas()[conjunct] else {
            return false;
        };
        for (name, value) in [(right, left), (left, right)] {
            if let Formula::Symbol(symbol) = self.formulas()[name]
                && self.is_logical(symbol)
                && !binding.before.contains_key(&symbol)
                && !self.formulas().free_symbols(value).contains(&symbol)
            {
                let value = self.at_start(binding, value);
                binding.before.insert(symbol, value);
                return true;
            }
        }
        false
    }

    /// An array is left out, since no quantifier of WHILE can bind one.
    fn is_logical(&self, symbol: SymbolId) -> bool {
        matches!(self.symbols.meaning(symbol), Some(Meaning::Variable(variable))
            if !self.subject.in_code.contains(variable) && !self.subject.arrays.contains(variable))
    }

    /// A formula of the callee, in the caller's terms when the call starts.
    fn at_start(&mut self, binding: &mut Binding<'a>, formula: FormulaId) -> FormulaId {
        let mut substitution = Substitution::default();
        for symbol in self.formulas().free_symbols(formula) {
            substitution.insert(symbol, self.value_before(binding, symbol));
        }
        self.formulas().substitute(formula, &substitution)
    }

    fn value_before(&mut self, binding: &mut Binding<'a>, symbol: SymbolId) -> FormulaId {
        let Some(Meaning::Variable(variable) | Meaning::Old(variable)) = self.symbols.meaning(symbol) else {
            return self.formulas().symbol(symbol);
        };
        let symbol = self.symbols.of(Meaning::Variable(variable), self.subject);
        if let Some(&known) = binding.before.get(&symbol) {
            return known;
        }
        let mut value = symbol;
        if self.is_logical(symbol) {
            value = self.symbols.version_of(symbol);
            binding.logical.push(value);
        } else if !variable.is_global() {
            // A local of the callee that is no value parameter has no value yet.
            value = self.symbols.version_of(symbol);
            self.commands.push(Command::Havoc(value));
        }
        let value = self.formulas().symbol(value);
        binding.before.insert(symbol, value);
        value
    }

    /// The value that a variable of the callee, or a global, has when the call ends.
    fn value_after(&mut self, binding: &mut Binding<'a>, meaning: Meaning) -> FormulaId {
        let symbol = self.symbols.of(meaning, self.subject);
        let changed = &self.subject.effects(binding.callee.id).changed;
        let is_new = match meaning {
            Meaning::Variable(variable) => changed.contains(variable) || meaning == returned(binding.callee),
            Meaning::Old(_) => false,
            Meaning::Result(_) => true,
        };
        if !is_new {
            return self.value_before(binding, symbol);
        }
        let known = binding.after.iter().find(|&&(variable, _)| variable == symbol);
        let new = known.map(|&(_, new)| new).unwrap_or_else(|| {
            let new = match meaning {
                Meaning::Result(callee) => {
                    self.temporary(&format!("{}_result", self.subject.names().of_procedure(callee)))
                }
                _ => self.symbols.version_of(symbol),
            };
            binding.after.push((symbol, new));
            self.commands.push(Command::Havoc(new));
            new
        });
        self.formulas().symbol(new)
    }

    /// What happens between the start of a call and its return.
    fn run_callee(&mut self, binding: &mut Binding<'a>, precondition: FormulaId) {
        self.assume_postcondition(binding, precondition);
        let mut pairs = Vec::new();
        for variable in self.subject.changed_by(binding.callee.id).iter() {
            let symbol = self.symbols.of(Meaning::Variable(variable), self.subject);
            if variable.is_global() {
                pairs.push((symbol, self.value_after(binding, Meaning::Variable(variable))));
            } else {
                self.commands.push(Command::Havoc(symbol));
            }
        }
        self.commands.push(Command::Assign(pairs));
        if self.subject.effects(binding.callee.id).halts {
            self.commands.push(Command::If {
                condition: None,
                then: vec![Command::Jump(Label::Halted)],
                otherwise: Vec::new(),
            });
        }
    }

    fn assume_postcondition(&mut self, binding: &mut Binding<'a>, precondition: FormulaId) {
        let (callee, mut conjuncts) = (binding.callee, Vec::new());
        for &ensures in &callee.contract.ensures {
            let (procedure, source) = (callee.id, Source::Statement(ensures));
            if !binding.is_trusted || !self.subject.trusts(Place { procedure, source }) {
                continue;
            }
            let pure = self.reader(callee).postcondition(condition_of(callee, ensures));
            let formula = self.approximated(pure);
            let mut substitution = Substitution::default();
            for symbol in self.formulas().free_symbols(formula) {
                if let Some(meaning) = self.symbols.meaning(symbol) {
                    substitution.insert(symbol, self.value_after(binding, meaning));
                }
            }
            conjuncts.push(self.formulas().substitute(formula, &substitution));
        }
        let formulas = self.formulas();
        let mut assumption = formulas.all(&conjuncts);
        if !binding.logical.is_empty() {
            let adapted = formulas.implies(precondition, assumption);
            assumption = quantified(formulas, Quantifier::ForAll, &binding.logical, adapted);
        }
        self.commands.push(Command::Assume(assumption));
    }

    /// Whether the function's recursion has been shown to end for all arguments.
    fn always_ends(&self, function: ProcId) -> bool {
        let formulas = &self.symbols.formulas;
        let domain = self.functions.get(&function).map(|&it| &formulas[formulas[it].domain]);
        domain == Some(&Formula::Truth(true))
    }

    /// A recursive call has to have a smaller variant than the call that makes it.
    fn require_smaller_variant(&mut self, call: TermId, binding: &mut Binding<'a>) {
        let (tree, callee) = (self.tree, binding.callee);
        if !self.subject.calls.is_recursive_call(tree.id, callee.id) {
            return;
        }
        let (own, of_callee) = (&tree.contract.variants, &callee.contract.variants);
        if own.is_empty() || own.len() != of_callee.len() {
            return self.without_variant.push(self.place(Source::Term(call)));
        }
        let (mut at_entry, mut at_call) = (Vec::new(), Vec::new());
        for (&own, &of_callee) in own.iter().zip(of_callee) {
            let (variant, zero) = (self.variant_of(tree, own), self.formulas().number(0));
            let variant = self.reader(tree).at_entry(variant, |_| true);
            let is_bounded = self.formulas().compare(variant, Relation::GreaterEqual, zero);
            self.assert(ClaimKind::Bounded, Source::Statement(own), is_bounded);
            at_entry.push(variant);
            let variant = self.variant_of(callee, of_callee);
            at_call.push(self.at_start(binding, variant));
        }
        let claim = is_smaller(self.formulas(), &at_call, &at_entry);
        self.assert(ClaimKind::Decreases, Source::Statement(own[0]), claim);
    }

    pub(super) fn variant_of(&mut self, tree: &'a Tree, check: StatementId) -> FormulaId {
        let pure = self.reader(tree).number(condition_of(tree, check));
        self.approximated(pure)
    }
}

fn quantified(formulas: &mut Formulas, quantifier: Quantifier, bound: &[SymbolId], mut body: FormulaId) -> FormulaId {
    for &symbol in bound.iter().rev() {
        body = formulas.add(Formula::Quantified(quantifier, symbol, body));
    }
    body
}
