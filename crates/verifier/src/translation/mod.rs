//! Translates the tree of each procedure into guarded commands, and its terms into formulas.
//!
//! ```text
//! assume precondition;  remember the old values;  body;  Exit: assert postcondition
//! ```

mod assertions;
mod calls;
mod code;
mod jumps;
mod loops;
mod statements;

pub use assertions::{Assertions, SideVerdict};

use logic::{FormulaId, Formulas, Sort, SymbolId};
use rustc_hash::FxHashSet;
use semantics::hir::{ProcId, StatementId, Tree};
use semantics::ir::Sizes;

use crate::claims::{Claim, ClaimKind, Place, Source};
use crate::commands::{Command, Label, Procedure};
use crate::formulas::{Functions, Pure, TermReader, condition_of};
use crate::functions::define_functions;
use crate::subject::Subject;
use crate::symbols::{Meaning, Symbols};
use code::Guard;
use jumps::Jumps;

pub(crate) struct Translated {
    pub symbols: Symbols,
    pub functions: Functions,
    pub procedures: Vec<Procedure>,
    /// The loops, backward jumps and calls whose end no condition is about.
    pub without_variant: Vec<Place>,
}

pub(crate) fn translate(subject: &Subject) -> Translated {
    let mut symbols = Symbols::default();
    let functions = define_functions(subject, &mut symbols);
    let (sizes, mut procedures, mut without_variant) = (Sizes::new(subject.program), Vec::new(), Vec::new());
    let mut called = FxHashSet::default();
    let mut waiting: Vec<&Tree> = subject.trees.iter().rev().copied().collect();
    // A function that only specifications use is a piece of mathematics, and has nothing to verify.
    let is_code = |tree: &Tree| !functions.contains_key(&tree.id) || tree.definition.is_none() || has_contract(tree);
    waiting.retain(|tree| is_code(tree));
    while let Some(tree) = waiting.pop() {
        let mut translator = Translator::new(subject, tree, &sizes, &functions, &mut symbols);
        procedures.push(translator.procedure());
        without_variant.append(&mut translator.without_variant);
        for callee in translator.applied {
            if !is_code(subject.tree(callee)) && called.insert(callee) {
                waiting.push(subject.tree(callee));
            }
        }
    }
    Translated {
        symbols,
        functions,
        procedures,
        without_variant,
    }
}

fn has_contract(tree: &Tree) -> bool {
    !tree.contract.requires.is_empty() || !tree.contract.ensures.is_empty()
}

struct Translator<'a> {
    subject: &'a Subject<'a>,
    tree: &'a Tree,
    sizes: &'a Sizes,
    functions: &'a Functions,
    symbols: &'a mut Symbols,
    /// The commands so far of the innermost branch or loop.
    commands: Vec<Command>,
    /// What has to hold for the current operand to be evaluated at all.
    guards: Vec<Guard>,
    /// The loops around the current statement, the innermost last.
    loops: Vec<StatementId>,
    jumps: Jumps,
    without_variant: Vec<Place>,
    /// The functions that the code applies.
    applied: Vec<ProcId>,
}

impl<'a> Translator<'a> {
    fn new(
        subject: &'a Subject<'a>,
        tree: &'a Tree,
        sizes: &'a Sizes,
        functions: &'a Functions,
        symbols: &'a mut Symbols,
    ) -> Self {
        Self {
            subject,
            tree,
            sizes,
            functions,
            symbols,
            commands: Vec::new(),
            guards: Vec::new(),
            loops: Vec::new(),
            jumps: Jumps::of(tree),
            without_variant: Vec::new(),
            applied: Vec::new(),
        }
    }

    fn procedure(&mut self) -> Procedure {
        let tree = self.tree;
        let body = self.collect(|this| {
            this.statement(tree.root);
            this.end_without_return();
            this.commands.push(Command::Label(Label::Exit));
            this.call_main();
            this.commands.push(Command::Label(Label::Halted));
            for &ensures in &tree.contract.ensures {
                let pure = this.reader(tree).postcondition(condition_of(tree, ensures));
                let formula = this.approximated(pure);
                this.assert(ClaimKind::Postcondition, Source::Statement(ensures), formula);
            }
        });
        let precondition = self.collect(|this| {
            for &requires in &tree.contract.requires {
                let formula = this.specification(requires);
                this.commands.push(Command::Assume(formula));
            }
            this.remember_old_values();
        });
        Procedure {
            id: tree.id,
            precondition,
            body,
            is_unstructured: self.jumps.are_unstructured,
        }
    }

    /// A function that ends without a value gives 0.
    fn end_without_return(&mut self) {
        let result = Meaning::Result(self.tree.id);
        if self.tree.id != ProcId::TOP_LEVEL && !self.tree.contract.ensures.is_empty() {
            let (result, zero) = (self.symbols.of(result, self.subject), self.formulas().number(0));
            self.commands.push(Command::Assign(vec![(result, zero)]));
        }
    }

    /// It comes last, when it is known which old values the annotations ask for.
    fn remember_old_values(&mut self) {
        let mut pairs = Vec::new();
        for variable in self.subject.effects(self.tree.id).changed.iter() {
            if let Some(old) = self.symbols.find(Meaning::Old(variable)) {
                pairs.push((old, self.symbols.term(Meaning::Variable(variable), self.subject)));
            }
        }
        self.commands.push(Command::Assign(pairs));
    }

    /// The commands that `translate` adds.
    fn collect(&mut self, translate: impl FnOnce(&mut Self)) -> Vec<Command> {
        let outer = std::mem::take(&mut self.commands);
        translate(self);
        std::mem::replace(&mut self.commands, outer)
    }

    fn formulas(&mut self) -> &mut Formulas {
        &mut self.symbols.formulas
    }

    fn reader(&mut self, tree: &'a Tree) -> TermReader<'_> {
        TermReader::new(self.subject, tree, self.functions, self.symbols)
    }

    /// The condition of an annotation of this procedure.
    fn specification(&mut self, check: StatementId) -> FormulaId {
        let tree = self.tree;
        let pure = self.reader(tree).condition(condition_of(tree, check));
        self.approximated(pure)
    }

    /// A formula with an obstacle is a symbol, which must not keep its value from one round of a loop to the next.
    fn approximated(&mut self, pure: Pure) -> FormulaId {
        if let Some(obstacle) = pure.obstacle {
            self.commands.push(Command::Approximation(obstacle));
            for symbol in self.formulas().free_symbols(pure.formula) {
                self.commands.push(Command::Havoc(symbol));
            }
        }
        pure.formula
    }

    fn place(&self, source: Source) -> Place {
        let procedure = self.tree.id;
        Place { procedure, source }
    }

    fn assert(&mut self, kind: ClaimKind, source: Source, formula: FormulaId) {
        let (place, formula) = (self.place(source), self.under_guards(formula));
        if !matches!(kind, ClaimKind::Assertion | ClaimKind::Requires(_)) || self.subject.trusts(place) {
            self.commands.push(Command::Assert(Claim { kind, place }, formula));
        }
    }

    /// A variable that no one wrote.
    fn temporary(&mut self, name: &str) -> SymbolId {
        self.formulas().new_symbol(name, Sort::Integer)
    }
}
