//! From the syntax tree of one procedure to its statements and terms, with the names not yet resolved.
//!
//! The builder sees nothing but the piece of syntax at hand. So a statement comes out the same wherever it stands, and
//! `reuse` can copy it after an edit elsewhere. Names are visited in text order, which is the order of their table.

mod checks;
mod lists;
mod loops;
mod reuse;
mod statements;
mod terms;

use std::ops::Range;
use std::sync::Arc;

use base::cancel::Ticker;
use base::collections::Id;
use base::text::{TextRange, TextSize};
use num_bigint::BigInt;
use rowan::GreenNode;
use smol_str::SmolStr;
use syntax::settings::ParametersSetting;
use syntax::{Element, Kind, Label, ast};

use reuse::Reuse;

use super::occurrences::{NameKey, Usage, WrittenName};
use super::statement::Statements;
use super::{
    LabelRef, Loop, LoopForm, Names, Namespace, OccurrenceId, Parameter, Passing, Placement, Printed, ProcId,
    Signature, SourceMap, Statement, StatementId, Term, TermId,
};

/// A procedure, or the top level, as far as it can be understood without the rest of the file.
#[derive(Debug, PartialEq, Eq)]
pub struct Unresolved {
    pub(super) parts: Arc<Parts>,
    pub(super) root: StatementId,
    /// The `e` of `fun f(n) = e`.
    pub(super) definition: Option<TermId>,
    pub(super) parameters: Vec<WrittenParameter>,
    pub(super) map: Arc<SourceMap>,
    syntax: GreenNode,
}

/// The arenas, which the ids count in.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Parts {
    pub statements: Vec<Statement>,
    /// One for each statement.
    pub extents: Vec<Extent>,
    pub loops: Vec<Loop>,
    pub terms: Vec<Term<OccurrenceId>>,
    pub numbers: Vec<BigInt>,
    pub calls: Vec<WrittenCall>,
    pub names: Vec<WrittenName>,
}

/// What a statement added to the arenas, with all that is inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Extent {
    /// The kind of syntax that it was built from.
    origin: Kind,
    start: Lengths,
    end: Lengths,
}

/// How long the arenas were at some time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Lengths {
    statements: u32,
    terms: u32,
    names: u32,
    loops: u32,
    numbers: u32,
    calls: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WrittenParameter {
    pub name: OccurrenceId,
    pub passing: Passing,
    /// `Val`, `Res` or `Reference`, if a keyword says how it is passed.
    pub mark: Option<Kind>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct WrittenCall {
    pub callee: OccurrenceId,
    pub arguments: Vec<WrittenArgument>,
    /// The arguments and any strings among them, in case the callee turns out to be `print` or `error`.
    pub printed: Option<Box<[Printed]>>,
    pub context: CallContext,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CallContext {
    Statement,
    Expression,
    /// `(x, y) = f(a)`, with the number of targets.
    Unpacking(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct WrittenArgument {
    pub value: TermId,
    /// Set if the argument is a name and nothing more.
    pub name: Option<OccurrenceId>,
    /// The `val` or `res` before it.
    pub keyword: Option<PassingKeyword>,
    /// What its side of the `;` in `f(a; r)` says.
    pub side: Option<Passing>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct PassingKeyword {
    pub passing: Passing,
    pub text: SmolStr,
    /// How far before the argument it starts.
    pub distance: TextSize,
}

/// `syntax` is a procedure or, for the top level, the whole file. An earlier version of it only saves time.
pub fn build(syntax: &GreenNode, names: &Names, earlier: Option<&Unresolved>) -> Unresolved {
    let unit = Element::new(syntax, TextSize::default());
    let mut builder = Builder::new(names);
    if let Some(earlier) = earlier {
        builder.start_from(earlier, syntax);
    }
    let statements = if unit.kind() == Kind::Procedure {
        builder.procedure(unit)
    } else {
        builder.sequence(unit)
    };
    let definition = match builder.parts.statements.last() {
        Some(&Statement::Return(value)) if unit.kind() == Kind::Procedure => ast::defining_expression(unit).and(value),
        _ => None,
    };
    let root = builder.add_statement(Statement::Sequence(statements), unit, Lengths::default());
    let marks = ast::parameter_marks(unit).into_iter().chain(std::iter::repeat(None));
    let parameters = ast::parameters(unit)
        .zip(marks)
        .map(|((name, passing), mark)| WrittenParameter {
            mark: mark.map(Element::kind),
            name: builder.occurrence_of(name),
            passing,
        });
    Unresolved {
        parameters: parameters.collect(),
        root,
        definition,
        parts: builder.parts.into(),
        map: builder.map.into(),
        syntax: syntax.clone(),
    }
}

/// An expression that stands in no procedure. It is the last of the terms.
pub(super) fn build_term(expression: Element, names: &Names) -> Parts {
    let mut builder = Builder::new(names);
    builder.term(expression);
    builder.parts
}

struct Builder<'a> {
    names: &'a Names,
    parts: Parts,
    map: SourceMap,
    reuse: Option<Reuse<'a>>,
    /// The names that the quantifiers around the current term bind.
    bound: Vec<SmolStr>,
    ticker: Ticker,
}

impl<'a> Builder<'a> {
    fn new(names: &'a Names) -> Self {
        Self {
            names,
            parts: Parts::default(),
            map: SourceMap::default(),
            reuse: None,
            bound: Vec::new(),
            ticker: Ticker::default(),
        }
    }

    /// The declarations in a procedure's header and the statements of its body make one sequence, and so one scope.
    fn procedure(&mut self, procedure: Element) -> Statements {
        let mut statements = Statements::new();
        for part in procedure.children() {
            match part.kind() {
                Kind::ProcedureName => self.only_names_as(part, Usage::Declared),
                Kind::Tag => statements.push(self.labelled(part, None)),
                Kind::Body => statements.extend(self.sequence(ast::without_braces(part))),
                Kind::Check => statements.extend(self.check_in_header(part, Placement::Entry)),
                _ => statements.extend(self.statement(part)),
            }
        }
        statements
    }

    #[inline]
    fn lengths(&self) -> Lengths {
        Lengths {
            statements: self.parts.statements.len() as u32,
            terms: self.parts.terms.len() as u32,
            names: self.parts.names.len() as u32,
            loops: self.parts.loops.len() as u32,
            numbers: self.parts.numbers.len() as u32,
            calls: self.parts.calls.len() as u32,
        }
    }

    /// `start` is how long the arenas were before the statement's parts were built.
    fn add_statement(&mut self, statement: Statement, syntax: Element, start: Lengths) -> StatementId {
        self.parts.statements.push(statement);
        self.map.statements.push(syntax.range());
        self.parts.extents.push(Extent {
            origin: syntax.kind(),
            start,
            end: self.lengths(),
        });
        StatementId::from_index(self.parts.statements.len() - 1)
    }

    fn occurrence(&mut self, token: Element, namespace: Namespace, usage: Usage) -> OccurrenceId {
        let name = match namespace {
            Namespace::Label => self.names.name(&Label::new(token.text()).to_string()),
            _ => self.names.name(token.text()),
        };
        let key = NameKey { name, namespace };
        self.parts.names.push(WrittenName {
            key,
            usage,
            is_secret: false,
        });
        self.map.occurrences.push(token.range());
        OccurrenceId::from_index(self.parts.names.len() - 1)
    }

    fn occurrence_if_name(&mut self, token: Element, usage: Usage) {
        let namespace = match token.kind() {
            Kind::Name => Namespace::Variable,
            Kind::ArrayName => Namespace::Array,
            Kind::ProcedureName => Namespace::Procedure,
            Kind::LabelName => Namespace::Label,
            _ => return,
        };
        self.occurrence(token, namespace, usage);
    }

    /// Lists the names in a piece of syntax that becomes no statement and no term, so that they can still be found.
    fn only_names(&mut self, element: Element) {
        self.only_names_as(element, Usage::Unevaluated);
    }

    /// `usage` counts if the element is itself a name.
    fn only_names_as(&mut self, element: Element, usage: Usage) {
        self.occurrence_if_name(element, usage);
        let inner_usage = match element.kind() {
            Kind::Tag | Kind::Parameters | Kind::Results => Usage::Declared,
            Kind::Unreadable => Usage::Unknown,
            _ => Usage::Unevaluated,
        };
        for child in element.children() {
            self.only_names_as(child, inner_usage);
        }
    }

    /// The occurrence of a name that has been visited.
    fn occurrence_of(&self, token: Element) -> OccurrenceId {
        let is_earlier = |range: &TextRange| range.start() < token.range().start();
        OccurrenceId::from_index(self.map.occurrences.partition_point(is_earlier))
    }

    /// Takes labels that have been visited.
    fn label_refs(&self, labels: &[Element]) -> Box<[LabelRef]> {
        labels
            .iter()
            .map(|&it| self.label_ref(self.occurrence_of(it)))
            .collect()
    }

    fn label_ref(&self, occurrence: OccurrenceId) -> LabelRef {
        let name = self.parts.names[occurrence.index()].key.name;
        LabelRef { name, occurrence }
    }
}

impl Parts {
    pub fn names_in(&self, statement: StatementId) -> Range<usize> {
        let Extent { start, end, .. } = self.extents[statement.index()];
        start.names as usize..end.names as usize
    }
}

impl Unresolved {
    pub fn signature(&self, id: ProcId, names: &Names, setting: Option<ParametersSetting>) -> Signature {
        // The parameters of `main` are inputs, and an expression cannot assign.
        let follows_setting = || {
            setting == Some(ParametersSetting::Reference)
                && self.definition.is_none()
                && names.of_procedure(id) != "main"
        };
        let parameter = |written: &WrittenParameter| Parameter {
            is_reference: match written.mark {
                Some(Kind::Reference) => setting != Some(ParametersSetting::Value),
                None => written.passing == Passing::Value && follows_setting(),
                Some(_) => false,
            },
            variable: names.variable(Some(id), &names.text(self.name(written.name).key.name)),
            passing: written.passing,
        };
        Signature {
            id,
            name: names.name(&names.of_procedure(id)),
            parameters: self.parameters.iter().map(parameter).collect(),
        }
    }

    #[inline]
    pub(super) fn name(&self, occurrence: OccurrenceId) -> WrittenName {
        self.parts.names[occurrence.index()]
    }

    pub(super) fn statement(&self, statement: StatementId) -> &Statement {
        &self.parts.statements[statement.index()]
    }

    /// The indices of the occurrences in a statement and in all that is inside it.
    pub(super) fn names_in(&self, statement: StatementId) -> Range<usize> {
        self.parts.names_in(statement)
    }

    /// The call statement that has this term as its call.
    pub(super) fn statement_of_call(&self, call: TermId) -> StatementId {
        let ends_before = |extent: &Extent| extent.end.terms as usize <= call.index();
        StatementId::from_index(self.parts.extents.partition_point(ends_before))
    }

    /// Whether a statement of some kind stands inside a group, a branch or a loop.
    pub fn has_inner(&self, is_of_kind: impl Fn(&Statement) -> bool) -> bool {
        let (all, mut outermost) = (self.parts.statements.iter().filter(|it| is_of_kind(it)).count(), 0);
        if all == 0 {
            return false;
        }
        for child in self.children(self.root) {
            let statement = self.statement(child);
            outermost += usize::from(is_of_kind(statement));
            if let Statement::Declarations(parts) = statement {
                outermost += parts.iter().filter(|&&part| is_of_kind(self.statement(part))).count();
            }
        }
        all > outermost
    }

    /// The statements that stand directly inside one, in text order.
    pub(super) fn children(&self, statement: StatementId) -> Statements {
        match self.statement(statement) {
            Statement::Sequence(all) | Statement::Group(all) | Statement::Declarations(all) => all.clone(),
            &Statement::If { then, otherwise, .. } => [then].into_iter().chain(otherwise).collect(),
            &Statement::Let { declaration, body } => [declaration, body].into_iter().collect(),
            &Statement::Labelled { statement, .. } => statement.into_iter().collect(),
            Statement::Loop(id) => {
                let Loop {
                    form,
                    body,
                    invariants,
                    variants,
                } = &self.parts.loops[id.index()];
                let checks = invariants.iter().chain(variants).copied();
                let mut children: Statements = checks.chain(form.start()).collect();
                if let LoopForm::Clauses { step, .. } = *form {
                    children.push(step);
                }
                children.push(*body);
                children.sort();
                children
            }
            _ => Statements::new(),
        }
    }
}
