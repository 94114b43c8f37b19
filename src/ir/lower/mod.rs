//! Turns the tree of one procedure into its [`Body`] and [`SourceMap`].

mod building;
mod calls;
mod expressions;
mod flow;
mod reuse;
mod scope;

use std::sync::Arc;

use rowan::GreenNode;
use rustc_hash::FxHashMap;

use flow::{Goto, Hole, LoopExits};
use reuse::Reuse;

use super::scopes::{InnerNames, Locals, Predefined};
use super::{
    Action, ArrayId, Body, Expr, NameError, NameErrorKind, Names, NodeId, Place, Printed, ProcId, Role, Signatures,
    SourceMap, Var,
};
use crate::cancel::Ticker;
use crate::collections::Set;
use crate::syntax::ast::{self, Statement};
use crate::syntax::{Element, Kind};
use crate::text::{TextRange, TextSize};

/// What lowering needs to know about the rest of the file.
pub(crate) struct Context<'a> {
    pub names: &'a Names,
    pub signatures: &'a Signatures,
    pub locals: Locals,
    /// The procedure stands in a group that has inner variables.
    pub is_enclosed: bool,
    /// Finding these takes a walk over the whole tree, so they are asked for only if there can be any.
    pub inner_names: &'a dyn Fn() -> InnerNames,
    /// Whether the file has a variable whose name is this predefined word.
    pub is_taken: &'a dyn Fn(&str) -> bool,
    /// Given the body of the top level, the `main` that runs after it, if one does.
    pub implicit_main: &'a dyn Fn(&Body) -> Option<ProcId>,
}

pub(crate) struct Lowered {
    pub body: Arc<Body>,
    pub source_map: SourceMap,
    tree: GreenNode,
    /// Where lowering looked beyond the statement at hand, in text order.
    obstacles: Vec<TextSize>,
    /// The parameters and the declared variables.
    declared: Set<Var>,
    locals: Locals,
}

/// `tree` is a procedure or, for the top level, the whole file. An earlier version of it only saves time.
pub(crate) fn lower(id: ProcId, tree: &GreenNode, context: &Context, earlier: Option<&Lowered>) -> Lowered {
    let element = Element::new(tree, TextSize::default());
    let earlier = earlier.filter(|it| it.locals == context.locals && it.source_map.inner_names.is_empty());
    // Declarations nearly always come before the uses and hide nothing, and then one walk over the tree is enough.
    let mut lowering = Lowering::new(id, element, context, None);
    if let Some(earlier) = earlier {
        lowering.start_from(earlier, element);
    }
    lowering.procedure(element);
    let may_hide = lowering.has_inner_declaration || context.is_enclosed;
    let inner_names = may_hide.then(context.inner_names).filter(|names| !names.is_empty());
    let declares_others = earlier.is_some_and(|earlier| earlier.declared != lowering.declared);
    let needs_second_pass = lowering.has_late_declaration || declares_others || inner_names.is_some();
    if needs_second_pass {
        lowering = Lowering::new(id, element, context, inner_names.as_ref());
        lowering.declare_within(element);
        lowering.procedure(element);
    }
    let Lowering {
        body,
        mut map,
        mut obstacles,
        declared,
        ..
    } = lowering;
    obstacles.sort();
    map.inner_names = inner_names.clone().unwrap_or_default();
    Lowered {
        body: body.into(),
        source_map: map,
        tree: tree.clone(),
        obstacles,
        declared,
        locals: context.locals,
    }
}

struct Lowering<'a> {
    context: &'a Context<'a>,
    body: Body,
    map: SourceMap,
    variables: FxHashMap<&'a str, Var>,
    arrays: FxHashMap<&'a str, ArrayId>,
    /// The edges that lead to whatever comes next.
    holes: Vec<Hole>,
    loops: Vec<LoopExits>,
    returns: Vec<Hole>,
    gotos: Vec<Goto>,
    /// Where a jump to each of `map.labels` goes.
    label_targets: Vec<NodeId>,
    obstacles: Vec<TextSize>,
    declared: Set<Var>,
    /// A name was taken for a global, and then declared.
    has_late_declaration: bool,
    /// The body that the procedure's own statements stand in, and the one that is being lowered.
    outermost_body: TextRange,
    current_body: TextRange,
    has_inner_declaration: bool,
    inner_names: Option<&'a InnerNames>,
    reuse: Option<Reuse<'a>>,
    ticker: Ticker,
}

impl<'a> Lowering<'a> {
    fn new(id: ProcId, element: Element<'a>, context: &'a Context<'a>, inner_names: Option<&'a InnerNames>) -> Self {
        let mut lowering = Self {
            context,
            body: Body::empty(id),
            map: SourceMap::default(),
            variables: FxHashMap::default(),
            arrays: FxHashMap::default(),
            holes: Vec::new(),
            loops: Vec::new(),
            returns: Vec::new(),
            gotos: Vec::new(),
            label_targets: Vec::new(),
            obstacles: Vec::new(),
            declared: Set::default(),
            has_late_declaration: false,
            outermost_body: ast::outermost_body(element).range(),
            current_body: element.range(),
            has_inner_declaration: false,
            inner_names,
            reuse: None,
            ticker: Ticker::default(),
        };
        lowering.declare_parameters(element);
        lowering
    }

    fn procedure(&mut self, element: Element<'a>) {
        self.push_unwritten(Action::Entry);
        if self.body.id == ProcId::TOP_LEVEL {
            self.statement(element);
        } else {
            for child in element.children() {
                if child.kind() == Kind::Tag {
                    for label in ast::labels(child) {
                        self.label(label);
                    }
                } else {
                    self.statement(child);
                }
            }
        }
        self.holes.append(&mut self.returns);
        self.call_main();
        self.push_unwritten(Action::Exit);
        self.resolve_gotos();
    }

    fn statement(&mut self, element: Element<'a>) {
        let range = element.range();
        if element.green().is_none() || self.copy(range) {
            return;
        }
        self.ticker.tick();
        let Some(statement) = Statement::cast(element) else {
            return;
        };
        match statement {
            Statement::Sequence => {
                let outer = std::mem::replace(&mut self.current_body, range);
                for child in element.children() {
                    self.statement(child);
                }
                self.current_body = outer;
            }
            Statement::Labelled(inner) => self.labelled(ast::labels(element), |lowering| {
                if let Some(inner) = inner {
                    lowering.statement(inner);
                }
            }),
            Statement::Assignment {
                target,
                operator,
                value,
            } => {
                let place = self.place(target);
                let action = match operator {
                    Some(operator) => Action::Assign(place, self.update(target, operator, value)),
                    None => self.assignment(place, value),
                };
                self.push(action, range);
            }
            Statement::Declaration => self.declaration(element),
            Statement::Skip => _ = self.push(Action::Skip, range),
            Statement::Branch { test, then, otherwise } => self.branch(test, then, otherwise),
            Statement::Loop { test, body } => self.repetition(test, body),
            Statement::Goto(_) | Statement::Break | Statement::Continue | Statement::Return => {
                self.jump(statement, range)
            }
            Statement::Input => self.input(element),
            Statement::Output => {
                let items = element.children().filter_map(|item| match item.kind() {
                    Kind::Text => Some(Printed::Text(ast::string_value(item.text()))),
                    kind => kind.is_expression().then(|| Printed::Value(self.expression(item))),
                });
                let action = Action::Output(items.collect());
                self.push(action, range);
            }
            Statement::Assert(condition) => {
                let action = Action::Assert(self.expression(condition));
                self.push(action, range);
            }
            Statement::Assume(condition) => {
                let action = Action::Assume(self.expression(condition));
                self.push(action, range);
            }
            Statement::Call { name } => self.call(element, name),
            Statement::Unreadable => _ = self.push(Action::Unreadable, range),
            Statement::Gap => {
                self.depends_on_surroundings(range);
                self.push_unwritten(Action::Unreadable);
            }
            Statement::Procedure => {}
        }
    }

    fn assignment(&mut self, place: Place, value: Element<'a>) -> Action {
        if value.kind() == Kind::ReadExpression || self.predefined(value) == Some(Predefined::Input) {
            return Action::Input(place);
        }
        Action::Assign(place, self.expression(value))
    }

    /// `read i, A[i]` finds all its places before it fills the first, so each index or pointer waits in a temporary.
    fn input(&mut self, statement: Element<'a>) {
        let block = statement.range();
        let has_several = ast::expressions(statement).nth(1).is_some();
        let mut places = Vec::new();
        for target in ast::expressions(statement) {
            let place = self.place(target);
            let temporary = place.operand().filter(|_| has_several).map(|operand| {
                let temporary = self.temporary(block);
                self.push_as(
                    Role::Leading,
                    Action::Assign(Place::Variable(temporary), operand),
                    block,
                );
                temporary
            });
            places.push((place, temporary));
        }
        let count = places.len();
        for (index, (mut place, temporary)) in places.into_iter().enumerate() {
            if let Some(temporary) = temporary {
                let operand = self.push_expr(Expr::Variable(temporary), TextRange::empty(block.end()));
                place = place.map_operand(|_| operand);
            }
            let role = if index + 1 == count { Role::Last } else { Role::Leading };
            self.push_as(role, Action::Input(place), block);
        }
    }

    /// Each name with a value is a block.
    fn declaration(&mut self, declaration: Element<'a>) {
        self.declare_all(declaration);
        self.has_inner_declaration |= self.current_body != self.outermost_body;
        self.depends_on_surroundings(declaration.range());
        let is_alone = ast::declarators(declaration).nth(1).is_none();
        for declarator in ast::declarators(declaration).filter(|it| it.name.kind() == Kind::Name) {
            let variable = self.variable(declarator.name);
            if let Some(value) = declarator.value {
                let action = self.assignment(Place::Variable(variable), value);
                self.push(
                    action,
                    if is_alone {
                        declaration.range()
                    } else {
                        declarator.element.range()
                    },
                );
            }
        }
    }

    fn error(&mut self, kind: NameErrorKind, range: TextRange, message: String) {
        self.map.errors.push(NameError::new(kind, range, message));
    }

    fn duplicate(&mut self, what: String, range: TextRange, earlier: TextRange) {
        let (kind, message) = (NameErrorKind::DuplicateDefinition, format!("there is already a {what}"));
        self.map.errors.push(NameError {
            kind,
            range,
            message,
            earlier: Some(earlier),
        });
    }
}
