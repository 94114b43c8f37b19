//! The names in the text, and what each one stands for.

use smol_str::SmolStr;

use super::tokens_around;
use crate::db::{Document, Located};
use crate::ir::scopes::{is_inner, written_name};
use crate::ir::{Passing, ProcId, Var};
use crate::settings::DirectiveKind;
use crate::syntax::{Element, Kind, Label, ast, continues_word, is_word};
use crate::text::{TextRange, TextSize, offset};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A parameter, a declaration without a value, or where a procedure or a label is written.
    Definition,
    Write,
    Read,
    /// In `&x`, or in a `while:` comment.
    Mention,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Occurrence {
    pub symbol: Symbol,
    pub range: TextRange,
    pub role: Role,
}

pub(super) fn at(document: &Document, at: TextSize) -> Option<Occurrence> {
    let near = tokens_around(&document.parse().tree(), at)
        .map(|token| token.text_range())
        .reduce(TextRange::cover)?;
    within(document, near)
        .into_iter()
        .rfind(|occurrence| occurrence.range.contains_inclusive(at))
}

pub(super) fn of(document: &Document, symbol: &Symbol) -> Vec<Occurrence> {
    let mut all = within(document, TextRange::up_to(TextSize::of(document.text())));
    all.retain(|occurrence| occurrence.symbol == *symbol);
    all
}

/// The occurrences that touch a range, in text order.
pub(super) fn within(document: &Document, range: TextRange) -> Vec<Occurrence> {
    let mut walk = Walk {
        document,
        range,
        found: Vec::new(),
    };
    walk.visit(document.parse().root(), document.located(ProcId::TOP_LEVEL));
    walk.comments();
    walk.found.sort_by_key(|occurrence| occurrence.range.start());
    walk.found
}

/// "`x` is a global variable."
pub(super) fn describe(document: &Document, variable: Var) -> String {
    format!(
        "`{}` is a {}.",
        document.program().names.of(variable),
        sort_of(document, variable)
    )
}

pub(super) fn sort_of(document: &Document, variable: Var) -> &'static str {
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

struct Walk<'a> {
    document: &'a Document,
    range: TextRange,
    found: Vec<Occurrence>,
}

impl Walk<'_> {
    fn visit(&mut self, parent: Element, located: Located) {
        let touching = parent
            .children()
            .enumerate()
            .skip_while(|(_, child)| child.range().end() < self.range.start());
        let end = self.range.end();
        for (index, child) in touching
            .take_while(|(_, child)| child.range().start() <= end)
            .collect::<Vec<_>>()
        {
            match child.kind() {
                Kind::Procedure => self.visit(child, self.document.procedure_at(child.range().start())),
                Kind::Indexed => self.cell(child, parent, index, located),
                _ if child.green().is_some() => self.visit(child, located),
                _ => self.token(child, role(self.document, parent, child, index), located),
            }
        }
    }

    /// An array is written or declared where its cell is.
    fn cell(&mut self, cell: Element, parent: Element, index: usize, located: Located) {
        let first = self.found.len();
        self.visit(cell, located);
        if let Some(array) = self
            .found
            .get_mut(first)
            .filter(|it| it.range.start() == cell.range().start())
        {
            array.role = role(self.document, parent, cell, index);
        }
    }

    fn token(&mut self, token: Element, role: Role, located: Located) {
        let inner_name = located
            .map
            .inner_names
            .at(token.range().start() - located.range.start());
        let (program, name) = (self.document.program(), inner_name.unwrap_or(token.text()));
        let symbol = match token.kind() {
            Kind::Name => program.resolve(located.id(), name).map(Symbol::Variable),
            Kind::ArrayName => {
                let is_local = located
                    .procedure
                    .body
                    .arrays
                    .iter()
                    .any(|array| array.is_local && array.name == name);
                Some(Symbol::Array(is_local.then(|| located.id()), name.into()))
            }
            Kind::ProcedureName if role == Role::Definition => Some(Symbol::Procedure(located.id())),
            Kind::ProcedureName => self.document.procedure_named(name).map(Symbol::Procedure),
            Kind::LabelName => Some(Symbol::Label(located.id(), Label::new(name))),
            _ => None,
        };
        self.found.extend(symbol.map(|symbol| Occurrence {
            symbol,
            range: token.range(),
            role,
        }));
    }

    fn comments(&mut self) {
        let (document, text) = (self.document, self.document.text());
        for directive in document
            .directives()
            .iter()
            .filter(|it| it.range.intersect(self.range).is_some())
        {
            let (procedure, label) = match directive.kind {
                DirectiveKind::Setting { name } if ["inputs", "live-at-exit"].contains(&&text[name]) => {
                    (ProcId::TOP_LEVEL, None)
                }
                DirectiveKind::Expect { label, .. } => match super::exercises::block_of(document, directive) {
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
                self.found.extend(symbol.map(|symbol| Occurrence {
                    symbol,
                    range,
                    role: Role::Mention,
                }));
            }
        }
    }
}

fn words(text: &str, range: TextRange) -> impl Iterator<Item = TextRange> {
    let pieces = text[range]
        .split(|character| !continues_word(character) && character != '#')
        .filter(|word| !word.is_empty());
    pieces.map(|word| TextRange::at(offset(word.as_ptr().addr() - text.as_ptr().addr()), TextSize::of(word)))
}

fn role(document: &Document, parent: Element, child: Element, index: usize) -> Role {
    let first = || parent.children().next().map(Element::kind);
    match parent.kind() {
        Kind::Procedure | Kind::Parameters | Kind::Results | Kind::Labelled | Kind::Tag => Role::Definition,
        Kind::Declarator if index == 0 && parent.children().any(|it| it.kind().is_assignment_operator()) => Role::Write,
        Kind::Declarator if index == 0 => Role::Definition,
        Kind::Assignment if index == 0 => Role::Write,
        Kind::InputStatement | Kind::Step | Kind::Unpacking => Role::Write,
        Kind::Unary if first() == Some(Kind::Ampersand) => Role::Mention,
        Kind::CallStatement | Kind::CallExpression if child.kind() == Kind::Name => {
            let position = ast::expressions(parent).position(|argument| argument.range() == child.range());
            let callee = parent
                .child(Kind::ProcedureName)
                .and_then(|name| document.procedure_named(name.text()));
            let parameter = callee
                .zip(position)
                .and_then(|(id, at)| document.program()[id].body.parameters.get(at));
            if parameter.is_some_and(|it| it.passing == Passing::Result) {
                Role::Write
            } else {
                Role::Read
            }
        }
        _ => Role::Read,
    }
}
