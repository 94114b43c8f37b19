//! Decides what each name in a procedure stands for. No other part of the program does. It then runs the other steps
//! that finish the [`Tree`]: it matches calls with their procedures, and specifications with their loop or contract.
//!
//! ```text
//! proc f(n) { var t; t := n + g; print tt }
//! ```
//!
//! Here `n` and `t` are locals of `f`, because it declares them. `g` is a global, unless the file's rule for [`Locals`]
//! says otherwise. `tt` is `true`, unless the file assigns a variable of that name.

mod braces;
mod calls;
mod formulas;
mod lengths;
mod locals;
mod predefined;
mod references;
mod run_order;
mod shadowing;
mod specifications;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use base::collections::{Id, Set};
use base::text::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::settings::ParametersSetting;
use syntax::{Construct, Spellings};

pub use lengths::{ArrayLengths, array_lengths};
pub use locals::{Locals, VariableUses, evident_globals, have_results_after_semicolon};
pub use predefined::{words_taken_by_settings, words_taken_in};
use shadowing::Shadowing;
pub use shadowing::TopLevelScopes;

use super::names::VariableKey;
use super::occurrences::{NameKey, Usage};
use super::{
    Contract, InnerVariable, Name, NameError, NameErrorKind, Names, Namespace, OccurrenceId, ProcId, ResolvedName,
    Signatures, SourceMap, Statement, Symbol, Term, TermId, Terms, Tree, Unresolved, Var,
};

/// What resolving one procedure has to know about the rest of the file.
pub struct FileScope<'a> {
    pub names: &'a Names,
    pub signatures: &'a Signatures,
    pub locals: Locals,
    pub spellings: &'a Spellings,
    pub joins_conditional_jumps: bool,
    pub parameters: Option<ParametersSetting>,
    /// Those of each unit of the file. They are asked for only if the procedure has a `len(A)`.
    pub array_lengths: &'a dyn Fn() -> Vec<Arc<ArrayLengths>>,
    /// Whether the procedure stands in a group of the top level in which a variable shadows another.
    pub is_enclosed: bool,
    /// Finding these takes a walk over the top level, so they are asked for only if the procedure can shadow a name.
    pub top_level: &'a dyn Fn() -> Arc<TopLevelScopes>,
    /// How many procedures come before this one. It is asked for with `top_level`.
    pub position: &'a dyn Fn() -> usize,
    /// Whether the file has a variable whose name is this predefined word.
    pub is_taken: &'a dyn Fn(Name) -> bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Resolved {
    pub tree: Tree,
    pub map: Arc<SourceMap>,
    pub errors: Vec<NameError>,
    /// Why each term has become [`Term::Invalid`]: it is a call that fits no procedure, or is misplaced.
    pub bad_calls: FxHashMap<TermId, NameError>,
}

pub fn resolve(id: ProcId, written: &Unresolved, file: &FileScope) -> Resolved {
    let mut resolver = Resolver::new(id, written, file);
    resolver.resolve_names();
    resolver.resolve_terms();
    resolver.resolve_references();
    resolver.check_parameters();
    resolver.check_assigned_ranges();
    resolver.list_inner_variables();
    let checks = specifications::place(&mut resolver.resolved, written);
    resolver.resolve_formulas(&checks);
    resolver.resolved
}

struct Resolver<'a> {
    written: &'a Unresolved,
    file: &'a FileScope<'a>,
    shadowing: Shadowing,
    /// The parameters, and the names that the procedure declares anywhere.
    declared: FxHashSet<NumberedName>,
    /// What each name has been found to mean.
    symbols: FxHashMap<NumberedName, Symbol>,
    /// Every name that the procedure has anywhere.
    written_names: FxHashSet<NameKey>,
    /// The calls that have turned out to be `old(e)`.
    old_values: Vec<TermId>,
    resolved: Resolved,
}

/// A name with the number of its variable, which is 1 unless that shadows another.
#[derive(Clone, Copy, PartialEq, Eq)]
struct NumberedName {
    key: NameKey,
    number: u32,
}

/// Each occurrence is looked up at each keystroke, and the word alone nearly always tells two names apart.
impl Hash for NumberedName {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.key.name.index() as u64 | u64::from(self.number) << 32);
    }
}

impl<'a> Resolver<'a> {
    fn new(id: ProcId, written: &'a Unresolved, file: &'a FileScope<'a>) -> Self {
        let tree = Tree {
            id,
            parameters: written.signature(id, file.names, file.parameters).parameters,
            contract: Contract::default(),
            has_specifications: false,
            has_old_values: false,
            joins_conditional_jumps: file.joins_conditional_jumps,
            definition: written.definition,
            inputs: Set::default(),
            secrets: Set::default(),
            root: written.root,
            terms: Terms {
                numbers: written.parts.numbers.clone(),
                ..Terms::default()
            },
            variables: Set::default(),
            occurrences: Vec::new(),
            inner_variables: Vec::new(),
            written: written.parts.clone(),
            changed_statements: FxHashMap::default(),
            changed_loops: FxHashMap::default(),
            leading_invariants: Set::default(),
        };
        Self {
            written,
            file,
            shadowing: Shadowing::of(id, written, file),
            declared: FxHashSet::default(),
            symbols: FxHashMap::default(),
            written_names: FxHashSet::default(),
            old_values: Vec::new(),
            resolved: Resolved {
                tree,
                map: written.map.clone(),
                errors: Vec::new(),
                bad_calls: FxHashMap::default(),
            },
        }
    }

    #[inline]
    fn numbered(&self, occurrence: OccurrenceId) -> NumberedName {
        NumberedName {
            key: self.written.name(occurrence).key,
            number: self.shadowing.number(occurrence),
        }
    }

    /// Fills the table of occurrences. A declaration also counts for the uses before it, so those are collected first.
    fn resolve_names(&mut self) {
        let names = &self.written.parts.names;
        for (index, written) in names.iter().enumerate() {
            if written.usage.declares() {
                self.declared.insert(self.numbered(OccurrenceId::from_index(index)));
            }
        }
        // A result that is named like its function has no declaration.
        for parameter in &self.written.parameters {
            self.declared.insert(self.numbered(parameter.name));
        }
        self.symbols.reserve(self.declared.len());
        self.written_names.reserve(self.declared.len());
        let mut table = Vec::with_capacity(names.len());
        for (index, written) in names.iter().enumerate() {
            let name = self.numbered(OccurrenceId::from_index(index));
            let symbol = match self.symbols.get(&name) {
                _ if written.key.namespace == Namespace::Procedure && written.usage.declares() => {
                    Symbol::Procedure(self.resolved.tree.id)
                }
                Some(&known) => known,
                None => self.first_use(name, written.usage),
            };
            if let (Usage::Input, Symbol::Variable(input)) = (written.usage, symbol) {
                self.resolved.tree.inputs.insert(input);
            }
            if let (true, Symbol::Variable(secret) | Symbol::Array(secret)) = (written.is_secret, symbol) {
                self.resolved.tree.secrets.insert(secret);
            }
            let role = written.usage.role();
            table.push(ResolvedName { symbol, role });
        }
        self.resolved.tree.occurrences = table;
    }

    /// Resolves a name that no run has been found to use so far.
    fn first_use(&mut self, name: NumberedName, usage: Usage) -> Symbol {
        let symbol = self.look_up(name);
        self.written_names.insert(name.key);
        if !matches!(usage, Usage::Unevaluated | Usage::Specified | Usage::Unknown) {
            self.symbols.insert(name, symbol);
            if let (Symbol::Variable(variable), Namespace::Variable) = (symbol, name.key.namespace) {
                self.resolved.tree.variables.insert(variable);
            }
        }
        symbol
    }

    fn look_up(&self, name: NumberedName) -> Symbol {
        let NameKey { name: word, namespace } = name.key;
        match namespace {
            Namespace::Variable if self.predefined_word(word).is_some() => Symbol::Predefined,
            Namespace::Variable | Namespace::Bound => Symbol::Variable(self.variable(name)),
            Namespace::Array => Symbol::Array(self.variable(name)),
            Namespace::Procedure => match self.file.signatures.get(word) {
                Some(signature) => Symbol::Procedure(signature.id),
                None => Symbol::Undefined,
            },
            Namespace::Label => Symbol::Label(self.resolved.tree.id, word),
        }
    }

    fn variable(&self, name: NumberedName) -> Var {
        let (id, written, namespace) = (self.resolved.tree.id, name.key.name, name.key.namespace);
        let is_local = self.declared.contains(&name)
            || (namespace == Namespace::Variable && self.file.locals.include(&self.file.names.text(written)));
        let has_owner = namespace == Namespace::Bound || (is_local && id != ProcId::TOP_LEVEL);
        self.file.names.variable_with(VariableKey {
            owner: has_owner.then_some(id),
            written,
            number: name.number,
            namespace,
        })
    }

    /// Each term keeps its id, so the source map serves the resolved tree as well.
    fn resolve_terms(&mut self) {
        let written = &self.written.parts.terms;
        let mut terms = Vec::with_capacity(written.len());
        for (index, &term) in written.iter().enumerate() {
            // Nearly all terms are of the first two kinds, so those are resolved without a call.
            if let Term::Binary(left, operator, right) = term {
                terms.push(Term::Binary(left, operator, right));
            } else if let Term::Variable(name) = term
                && let Symbol::Variable(variable) = self.resolved.tree.occurrences[name.index()].symbol
            {
                terms.push(Term::Variable(variable));
            } else {
                terms.push(self.resolve_term(TermId::from_index(index), term));
            }
        }
        terms.append(&mut self.resolved.tree.terms.terms);
        self.resolved.tree.terms.terms = terms;
    }

    fn resolve_term(&mut self, id: TermId, term: Term<OccurrenceId>) -> Term {
        match term {
            Term::Variable(name) | Term::Address(name) | Term::Cell(name, _) | Term::Quantified(_, name, _) => {
                match self.resolved.tree.occurrences[name.index()].symbol {
                    Symbol::Variable(variable) | Symbol::Array(variable) => term.map(|_| variable, |it| it),
                    _ => self
                        .predefined_word(self.written.name(name).key.name)
                        .unwrap_or(Term::Invalid),
                }
            }
            Term::Call(call) => self.call(id, &self.written.parts.calls[call.index()]),
            _ => term.without_names(),
        }
    }

    /// A term that no one wrote. Those come after the written ones, also while these are still being resolved.
    fn add_term(&mut self, term: Term, range: TextRange) -> TermId {
        let ranges = &mut Arc::make_mut(&mut self.resolved.map).terms;
        ranges.push(range);
        self.resolved.tree.terms.terms.push(term);
        TermId::from_index(ranges.len() - 1)
    }

    fn check_parameters(&mut self) {
        let mut first_of_name = FxHashMap::default();
        for parameter in &self.written.parameters {
            let (name, map) = (self.written.name(parameter.name).key.name, &self.written.map);
            let first = *first_of_name.entry(name).or_insert(parameter.name);
            if first != parameter.name {
                let what = format!("parameter `{}`", self.file.names.text(name));
                let error = NameError::duplicate(what, map.occurrence(parameter.name), map.occurrence(first));
                self.resolved.errors.push(error);
            }
        }
    }

    /// In `A := [1, 2]` the brackets are no range of numbers if `A` is an array.
    fn check_assigned_ranges(&mut self) {
        let parts = &self.written.parts;
        if !self.written_names.iter().any(|key| key.namespace == Namespace::Array) {
            return;
        }
        for statement in &parts.statements {
            if let Statement::Assign { target, value }
            | Statement::Declare {
                variable: target,
                value: Some(value),
            } = *statement
                && let (Term::Variable(name), Term::Between(..)) =
                    (parts.terms[target.index()], parts.terms[value.index()])
                && self.is_written(self.written.name(name).key.name, Namespace::Array)
            {
                let (range, message) = (self.written.map.term(value), Construct::ArrayValues.message());
                self.resolved
                    .errors
                    .push(NameError::new(NameErrorKind::Unsupported, range, message));
            }
        }
    }

    fn is_written(&self, name: Name, namespace: Namespace) -> bool {
        self.written_names.contains(&NameKey { name, namespace })
    }

    fn list_inner_variables(&mut self) {
        let tree = &mut self.resolved.tree;
        for inner in &self.shadowing.inner {
            let symbol = tree.occurrences[inner.name.index()].symbol;
            if let Symbol::Variable(variable) | Symbol::Array(variable) = symbol {
                tree.inner_variables.push(InnerVariable {
                    variable,
                    is_array: matches!(symbol, Symbol::Array(_)),
                    scope: inner.scope.clone(),
                });
            }
        }
    }
}
