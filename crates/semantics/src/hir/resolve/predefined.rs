//! Resolves words such as `input`, `tt`, `rand` and `halt`, which have a meaning of their own unless the file gives
//! them another. It also resolves calls of built-in functions such as `abs`, and of external procedures.

use base::collections::Id;
use base::text::TextRange;
use rustc_hash::FxHashSet;
use syntax::settings::Settings;
use syntax::{Kind, Spellings, spellings};

use super::Resolver;
use super::locals::named_results;
use super::run_order::Event;
use crate::hir::build::{CallContext, WrittenArgument, WrittenCall};
use crate::hir::{
    Check, CheckKind, Name, NameError, Names, Namespace, Placement, Printed, Signatures, Statement, Symbol, Term,
    TermId, Unresolved,
};

const WORDS: [(&str, Term); 6] = [
    ("input", Term::Read),
    ("tt", Term::Boolean(true)),
    ("ff", Term::Boolean(false)),
    ("random", Term::Any),
    ("brandom", Term::AnyTruth),
    ("null", Term::Null),
];

/// These are written with `()`.
const FUNCTIONS: [(&str, Term); 7] = [
    ("input", Term::ReadCall),
    ("rand", Term::Any),
    ("random", Term::Any),
    ("randint", Term::Any),
    ("unknown", Term::Any),
    ("nondet", Term::Any),
    ("brandom", Term::AnyTruth),
];

/// This has a meaning of its own only in a postcondition.
pub(super) const RESULT: &str = "result";

fn meaning_in(table: &[(&str, Term)], word: &str) -> Option<Term> {
    let entry = table.iter().find(|(known, _)| known.eq_ignore_ascii_case(word));
    entry.map(|&(_, meaning)| meaning)
}

/// The predefined words that a procedure, or the top level, assigns or declares. They are variables in the whole file.
pub fn words_taken_in(
    unit: &Unresolved,
    signatures: &Signatures,
    spellings: &Spellings,
    names: &Names,
) -> FxHashSet<Name> {
    let mut taken = FxHashSet::default();
    for event in unit.in_run_order(signatures) {
        if let Event::Name(name) = event
            && name.usage.may_change()
        {
            taken.insert(name.key.name);
        }
    }
    taken.retain(|&name| {
        let word = names.text(name);
        word == RESULT || meaning_in(&WORDS, spellings.known(&word)).is_some()
    });
    taken
}

/// The inputs and the results that the settings name are variables too.
pub fn words_taken_by_settings(settings: &Settings, names: &Names) -> FxHashSet<Name> {
    let named = settings.inputs.iter().flatten().chain(named_results(settings));
    named.map(|word| names.name(word)).collect()
}

impl Resolver<'_> {
    pub(super) fn predefined_word(&self, name: Name) -> Option<Term> {
        let meaning = meaning_in(&WORDS, self.file.spellings.known(&self.file.names.text(name)));
        meaning.filter(|_| !(self.file.is_taken)(name))
    }

    /// A call of a name that the file does not define.
    pub(super) fn built_in_call(&mut self, term: TermId, call: &WrittenCall) -> Result<Term, NameError> {
        let text = self.file.names.text(self.written.name(call.callee).key.name);
        let word = self.file.spellings.known(&text);
        let is_external = self.file.spellings.is_external(&text);
        let statement = || match is_external {
            true => Some(Statement::Output(
                [Printed::Elsewhere].into_iter().chain(printed(call)).collect(),
            )),
            false => keyword_statement(spellings::contextual(word)?, call),
        };
        if call.context == CallContext::Statement
            && let Some(statement) = statement()
        {
            self.resolved.tree.occurrences[call.callee.index()].symbol = Symbol::Predefined;
            self.resolved
                .tree
                .changed_statements
                .insert(self.written.statement_of_call(term), statement);
            // The statement no longer has the call, so nothing looks at this.
            return Ok(Term::Invalid);
        }
        if call.context == CallContext::Expression && is_external {
            self.resolved.tree.occurrences[call.callee.index()].symbol = Symbol::Predefined;
            return Ok(self.any_number_after(term, call));
        }
        if call.context == CallContext::Expression
            && let Some(applied) = self.function_of_numbers(word, term, call)
        {
            self.resolved.tree.occurrences[call.callee.index()].symbol = Symbol::Predefined;
            return applied;
        }
        let Some(meaning) = meaning_in(&FUNCTIONS, word).filter(|_| call.context == CallContext::Expression) else {
            return Err(self.undefined(call.callee));
        };
        self.resolved.tree.occurrences[call.callee.index()].symbol = Symbol::Predefined;
        match (meaning, &call.arguments[..]) {
            (_, []) => Ok(meaning),
            (Term::Any, [low, high]) => Ok(Term::Between(low.value, high.value)),
            (Term::Any, _) => Err(self.misfit(term, call, "takes two bounds or nothing".to_owned())),
            _ => Err(self.misfit(term, call, "takes no arguments".to_owned())),
        }
    }

    /// The value of an external function. `min(a ? any : any, b ? any : any)` reads `a` and `b`, and can be any number.
    fn any_number_after(&mut self, term: TermId, call: &WrittenCall) -> Term {
        let nowhere = TextRange::empty(self.written.map.term(term).end());
        let (any, mut value) = (self.add_term(Term::Any, nowhere), None);
        for argument in &call.arguments {
            let reading = Term::Conditional(argument.value, any, any);
            value = Some(match value {
                Some(earlier) => Term::Minimum(self.add_term(earlier, nowhere), self.add_term(reading, nowhere)),
                None => reading,
            });
        }
        value.unwrap_or(Term::Any)
    }

    /// `None` if the word is not `abs`, `min`, `max`, `old` or `len`.
    fn function_of_numbers(&mut self, word: &str, term: TermId, call: &WrittenCall) -> Option<Result<Term, NameError>> {
        Some(match (word.to_ascii_lowercase().as_str(), &call.arguments[..]) {
            (_, [WrittenArgument { name: Some(array), .. }])
                if self.written.name(*array).key.namespace == Namespace::Array =>
            {
                self.length(term, *array)
            }
            ("abs", [operand]) => Ok(Term::Absolute(operand.value)),
            ("min", [left, right]) => Ok(Term::Minimum(left.value, right.value)),
            ("max", [left, right]) => Ok(Term::Maximum(left.value, right.value)),
            ("old", [operand]) => {
                self.old_values.push(term);
                Ok(Term::Old(operand.value))
            }
            ("abs" | "old", _) => Err(self.misfit(term, call, "takes one argument".to_owned())),
            ("min" | "max", _) => Err(self.misfit(term, call, "takes two arguments".to_owned())),
            _ => return None,
        })
    }
}

/// The statement that a call such as `halt()` or `Pre(b)` stands for.
fn keyword_statement(keyword: Kind, call: &WrittenCall) -> Option<Statement> {
    match (keyword, &call.arguments[..]) {
        (Kind::Halt, []) => Some(Statement::Halt),
        (Kind::PrintState, []) => Some(Statement::PrintState),
        (Kind::Print, _) => Some(Statement::Output(printed(call))),
        (Kind::Fail, _) => Some(Statement::Fail(printed(call))),
        (Kind::Invariant | Kind::Requires | Kind::Ensures | Kind::Variant, [condition]) => {
            Some(Statement::Check(Check {
                kind: CheckKind::of(keyword),
                condition: condition.value,
                placement: Placement::InPlace,
                is_in_braces: false,
            }))
        }
        _ => None,
    }
}

fn printed(call: &WrittenCall) -> Box<[Printed]> {
    let values = || call.arguments.iter().map(|it| Printed::Value(it.value)).collect();
    call.printed.clone().unwrap_or_else(values)
}
