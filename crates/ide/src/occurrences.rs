//! The names in the text, and what each one stands for.

use base::text::{TextRange, TextSize, offset};
use rustc_hash::FxHashMap;
use semantics::ir::scopes::{is_inner, written_name};
use semantics::ir::{Passing, ProcId, Var};
use smol_str::SmolStr;
use syntax::settings::DirectiveKind;
use syntax::{Element, Kind, Label, Leaf, Role, ast, continues_word, is_word};

use crate::cursor::{token_at, tokens_around};
use crate::db::{Document, Located};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Variable(Var),
    /// A global array, or a local one of the procedure.
    Array(Option<ProcId>, SmolStr),
    Procedure(ProcId),
    Label(ProcId, Label),
}

impl Symbol {
    pub fn is_global(&self) -> bool {
        match self {
            Self::Variable(variable) => variable.is_global(),
            Self::Array(owner, _) => owner.is_none(),
            Self::Procedure(_) | Self::Label(..) => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Occurrence {
    pub symbol: Symbol,
    pub range: TextRange,
    pub role: Role,
}

pub(crate) fn at(document: &Document, at: TextSize) -> Option<Occurrence> {
    let near = tokens_around(&document.parse().tree(), at)
        .map(|token| token.text_range())
        .reduce(TextRange::cover)?;
    within(document, near)
        .into_iter()
        .rfind(|occurrence| occurrence.range.contains_inclusive(at))
}

pub(crate) fn of(document: &Document, symbol: &Symbol) -> Vec<Occurrence> {
    matching(document, document.parse().root().range(), |it| it.symbol == *symbol)
}

/// The occurrences that touch a range, in text order.
pub(crate) fn within(document: &Document, range: TextRange) -> Vec<Occurrence> {
    matching(document, range, |_| true)
}

/// Those of them that are wanted. The ones in the code are judged first, in text order.
pub(crate) fn matching(
    document: &Document,
    range: TextRange,
    mut is_wanted: impl FnMut(&Occurrence) -> bool,
) -> Vec<Occurrence> {
    let (mut resolver, mut found) = (Resolver::new(document), Vec::new());
    for &leaf in document.leaves_in(range).iter() {
        if let Some(occurrence) = resolver.occurrence(leaf)
            && is_wanted(&occurrence)
        {
            found.push(occurrence);
        }
    }
    found.extend(in_comments(document, range).into_iter().filter(is_wanted));
    found.sort_by_key(|occurrence| occurrence.range.start());
    found
}

/// "`x` is a global variable."
pub(crate) fn describe(document: &Document, variable: Var) -> String {
    format!(
        "`{}` is a {}.",
        document.program().names.of(variable),
        sort_of(document, variable)
    )
}

pub(crate) fn sort_of(document: &Document, variable: Var) -> &'static str {
    let program = document.program();
    if is_inner(&program.names.of(variable)) {
        return "variable of an inner group";
    }
    let Some(owner) = program.names.owner(variable) else {
        return "global variable";
    };
    match program[owner]
        .body
        .parameters
        .iter()
        .find(|parameter| parameter.variable == variable)
    {
        Some(parameter) if parameter.passing != Passing::Value => "result parameter",
        Some(_) => "value parameter",
        None => "local variable",
    }
}

/// Finds what the leaves of a file stand for. It has to be given them in text order.
pub(crate) struct Resolver<'a> {
    document: &'a Document,
    text: &'a str,
    /// The procedure of the last leaf.
    pub located: Located<'a>,
    /// Where another procedure, or the top level, takes over.
    end: TextSize,
    variables: FxHashMap<&'a str, Option<Var>>,
    has_result_parameters: bool,
}

impl<'a> Resolver<'a> {
    pub fn new(document: &'a Document) -> Self {
        let mut parameters = document.program().procedures.iter().flat_map(|it| &it.body.parameters);
        Self {
            document,
            text: document.text(),
            located: document.located(ProcId::TOP_LEVEL),
            end: TextSize::default(),
            variables: FxHashMap::default(),
            has_result_parameters: parameters.any(|it| it.passing == Passing::Result),
        }
    }

    #[inline]
    pub fn occurrence(&mut self, leaf: Leaf) -> Option<Occurrence> {
        if !matches!(
            leaf.kind,
            Kind::Name | Kind::ArrayName | Kind::ProcedureName | Kind::LabelName
        ) {
            return None;
        }
        if leaf.range.start() >= self.end {
            self.enter(leaf.range.start());
        }
        let is_result = leaf.is_argument && self.has_result_parameters && self.is_result(leaf) == Some(true);
        Some(Occurrence {
            symbol: self.symbol(leaf)?,
            range: leaf.range,
            role: if is_result { Role::Write } else { leaf.role },
        })
    }

    fn enter(&mut self, at: TextSize) {
        self.located = self.document.procedure_at(at);
        self.end = self.document.start_of_next_procedure(at).min(self.located.range.end());
        self.variables.clear();
    }

    #[inline]
    fn symbol(&mut self, leaf: Leaf) -> Option<Symbol> {
        let (document, located) = (self.document, self.located);
        let inner_name = located.map.inner_names.at(leaf.range.start() - located.range.start());
        let name = inner_name.unwrap_or(&self.text[leaf.range]);
        match leaf.kind {
            Kind::Name => {
                let resolve = || document.program().resolve(located.id(), name);
                self.variables.entry(name).or_insert_with(resolve).map(Symbol::Variable)
            }
            Kind::ArrayName => {
                let arrays = &located.procedure.body.arrays;
                let is_local = arrays.iter().any(|array| array.is_local && array.name == name);
                Some(Symbol::Array(is_local.then(|| located.id()), name.into()))
            }
            Kind::ProcedureName if leaf.role == Role::Definition => Some(Symbol::Procedure(located.id())),
            Kind::ProcedureName => document.procedure_named(name).map(Symbol::Procedure),
            _ => Some(Symbol::Label(located.id(), Label::new(name))),
        }
    }

    /// Whether an argument is passed to a result parameter. `None` if it goes with no parameter.
    fn is_result(&self, argument: Leaf) -> Option<bool> {
        let call = token_at(&self.document.parse().tree(), argument.range.start())?.parent()?;
        let call = Element::from(&call);
        let position = ast::expressions(call).position(|it| it.range() == argument.range)?;
        let callee = self.document.procedure_named(call.child(Kind::ProcedureName)?.text())?;
        Some(self.document.program()[callee].body.parameters.get(position)?.passing == Passing::Result)
    }
}

/// The names in the `while:` comments that touch a range.
pub(crate) fn in_comments(document: &Document, within: TextRange) -> Vec<Occurrence> {
    let (text, mut found) = (document.text(), Vec::new());
    for directive in document
        .directives()
        .iter()
        .filter(|it| it.range.intersect(within).is_some())
    {
        let (procedure, label) = match directive.kind {
            DirectiveKind::Setting { name } if ["inputs", "live-at-exit"].contains(&&text[name]) => {
                (ProcId::TOP_LEVEL, None)
            }
            DirectiveKind::Expect { label, .. } => match crate::exercises::block_of(document, directive) {
                Ok(block) => (block.procedure, label),
                Err(_) => continue,
            },
            _ => continue,
        };
        if ["all", "none", "unreachable"].contains(&&text[directive.value]) {
            continue;
        }
        for range in words(text, directive.value).chain(label) {
            // In `(x,3)` the number is a label.
            let is_label = Some(range) == label
                || (text[..range.start().into()].trim_end().ends_with(',')
                    && text[range.end().into()..].trim_start().starts_with(')'));
            let symbol = match Label::new(&text[range]) {
                Label::Number(number) if is_label => document
                    .labels()
                    .find(number)
                    .map(|it| Symbol::Label(it.procedure, Label::Number(number))),
                name @ Label::Name(_) if is_label => Some(Symbol::Label(procedure, name)),
                _ => is_word(written_name(&text[range]))
                    .then(|| document.program().resolve(procedure, &text[range]))
                    .flatten()
                    .map(Symbol::Variable),
            };
            found.extend(symbol.map(|symbol| Occurrence {
                symbol,
                range,
                role: Role::Mention,
            }));
        }
    }
    found
}

fn words(text: &str, range: TextRange) -> impl Iterator<Item = TextRange> {
    let pieces = text[range]
        .split(|character| !continues_word(character) && character != '#')
        .filter(|word| !word.is_empty());
    pieces.map(|word| TextRange::at(offset(word.as_ptr().addr() - text.as_ptr().addr()), TextSize::of(word)))
}
