//! Turns the tree of one procedure into its [`Body`] and [`SourceMap`].

mod building;
mod built_in;
mod calls;
mod checks;
mod counting;
mod expressions;
mod flow;
mod loops;
mod operands;
mod reuse;
mod scope;

use std::cell::OnceCell;
use std::sync::Arc;

use base::cancel::Ticker;
use base::collections::Set;
use base::text::{TextRange, TextSize};
use rowan::GreenNode;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ast::{self, Statement};
use syntax::{Construct, Element, Kind, Spellings};

use checks::WaitingInvariant;
use expressions::operand_of;
use flow::{Detached, Goto, Hole};
use loops::OpenLoop;
use reuse::Reuse;

use super::scopes::{InnerNames, Locals, Predefined};
use super::{
    Action, ArrayId, Body, Embedding, Expr, NameError, NameErrorKind, Names, NodeId, Operator, Printed, ProcId, Role,
    Signatures, SourceMap, Var,
};

/// What lowering needs to know about the rest of the file.
pub struct Context<'a> {
    pub names: &'a Names,
    pub signatures: &'a Signatures,
    pub locals: Locals,
    pub spellings: &'a Spellings,
    /// The procedure stands in a group that has inner variables.
    pub is_enclosed: bool,
    /// Finding these takes a walk over the whole tree, so they are asked for only if there can be any.
    pub inner_names: &'a dyn Fn() -> InnerNames,
    /// Whether the file has a variable whose name is this predefined word.
    pub is_taken: &'a dyn Fn(&str) -> bool,
    /// Given the body of the top level, the `main` that runs after it, if one does.
    pub implicit_main: &'a dyn Fn(&Body) -> Option<Main>,
}

pub struct Main {
    pub id: ProcId,
    pub returns_value: bool,
}

pub struct Lowered {
    pub body: Arc<Body>,
    pub source_map: SourceMap,
    tree: GreenNode,
    /// Where lowering looked beyond the statement at hand, in text order.
    obstacles: Vec<TextSize>,
    /// The parameters and the declared variables.
    declared: Set<Var>,
    locals: Locals,
    spellings: Spellings,
}

/// `tree` is a procedure or, for the top level, the whole file. An earlier version of it only saves time.
pub fn lower(id: ProcId, tree: &GreenNode, context: &Context, earlier: Option<&Lowered>) -> Lowered {
    let element = Element::new(tree, TextSize::default());
    let earlier = earlier.filter(|it| {
        it.locals == context.locals && it.spellings == *context.spellings && it.source_map.inner_names.is_empty()
    });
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
        spellings: context.spellings.clone(),
    }
}

struct Lowering<'a> {
    context: &'a Context<'a>,
    unit: Element<'a>,
    /// The names that the unit has anywhere, with their kinds. Only some errors ask for them.
    written_names: OnceCell<FxHashSet<(Kind, &'a str)>>,
    body: Body,
    map: SourceMap,
    variables: FxHashMap<&'a str, Var>,
    arrays: FxHashMap<&'a str, ArrayId>,
    /// The edges that lead to whatever comes next.
    holes: Vec<Hole>,
    loops: Vec<OpenLoop>,
    /// The invariants that have just been passed, which belong to the next statement if that is a loop.
    waiting_invariants: Vec<WaitingInvariant>,
    /// The conditions to check before the exit.
    postconditions: Vec<Detached>,
    /// The operands of the current block that temporaries hold.
    evaluated: FxHashMap<TextRange, Var>,
    /// A call in the current block has an error.
    has_bad_call: bool,
    /// The name and the place of each `A := [1, 2]`, which is no range if `A` is an array.
    assigned_ranges: Vec<(&'a str, TextRange)>,
    returns: Vec<Hole>,
    gotos: Vec<Goto>,
    /// Where a jump to each of `map.labels` goes.
    label_targets: Vec<NodeId>,
    /// Where the body of each loop starts that has its test last.
    loop_starts: Vec<NodeId>,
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
            unit: element,
            written_names: OnceCell::new(),
            body: Body::empty(id),
            map: SourceMap::default(),
            variables: FxHashMap::default(),
            arrays: FxHashMap::default(),
            holes: Vec::new(),
            loops: Vec::new(),
            waiting_invariants: Vec::new(),
            postconditions: Vec::new(),
            evaluated: FxHashMap::default(),
            has_bad_call: false,
            assigned_ranges: Vec::new(),
            loop_starts: Vec::new(),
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
        for condition in std::mem::take(&mut self.postconditions) {
            self.attach(condition);
        }
        self.push_unwritten(Action::Exit);
        self.resolve_gotos();
        for (name, range) in std::mem::take(&mut self.assigned_ranges) {
            if self.is_written(Kind::ArrayName, name) {
                self.error(
                    NameErrorKind::Unsupported,
                    range,
                    Construct::ArrayValues.message().to_owned(),
                );
            }
        }
    }

    fn statement(&mut self, element: Element<'a>) {
        let range = element.range();
        if element.green().is_none() {
            return;
        }
        if !self.waiting_invariants.is_empty() {
            self.settle_invariants_before(element);
        } else if self.copy(range) {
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
                self.settle_invariants();
                self.current_body = outer;
            }
            Statement::Labelled(inner) => self.labelled(ast::labels(element), |lowering| {
                if let Some(inner) = inner {
                    lowering.statement(inner);
                }
            }),
            Statement::Assignment {
                target,
                operator: None,
                value,
            } => self.assignment(target, value, range),
            Statement::Assignment {
                target,
                operator: Some(operator),
                value,
            } => self.update(target, operator, Some(value), range),
            Statement::Step { target, operator } => self.update(target, operator, None, range),
            Statement::Unpacking { call } => self.unpacking(element, call),
            Statement::Declaration => self.declaration(element),
            Statement::Scope { declaration, body } => {
                let first = self.next_node();
                self.statement(declaration);
                self.embed_from(first, Embedding::Declaration);
                self.bind_for_body(element);
                self.statement(body);
            }
            Statement::Skip => _ = self.push(Action::Skip, range),
            Statement::Branch { test, then, otherwise } => self.branch(test, then, otherwise),
            Statement::Loop { form, body } => self.repetition(element, form, body),
            Statement::Goto(_) | Statement::Break | Statement::Continue | Statement::Return(_) => {
                self.jump(statement, range)
            }
            Statement::Halt => self.stop(Action::Halt, range),
            Statement::Fail => {
                let items = self.printed(element);
                self.stop(Action::Fail(items), range);
            }
            Statement::Input => self.input(element),
            Statement::Output => {
                let items = self.printed(element);
                self.push(Action::Output(items), range);
            }
            Statement::PrintState => _ = self.push(Action::PrintState, range),
            Statement::Check { keyword, condition } => self.check(keyword, condition, range),
            Statement::Call { name } => self.call(element, name),
            Statement::Unreadable => _ = self.push(Action::Unreadable, range),
            Statement::Gap => {
                self.depends_on_surroundings(range);
                self.push_unwritten(Action::Unreadable);
            }
            Statement::Procedure => {}
        }
    }

    fn printed(&mut self, statement: Element<'a>) -> Box<[Printed]> {
        self.make_calls(ast::expressions(statement), statement.range());
        let items = statement.children().filter_map(|item| match item.kind() {
            Kind::Text => Some(Printed::Text(ast::string_value(item.text()))),
            kind => kind.is_expression().then(|| Printed::Value(self.expression(item))),
        });
        items.collect()
    }

    fn assignment(&mut self, target: Element<'a>, value: Element<'a>, block: TextRange) {
        if value.kind() == Kind::Range {
            self.depends_on_surroundings(block);
            self.assigned_ranges.push((target.text(), value.range()));
        }
        self.make_calls(operand_of(target).into_iter().chain([value]), block);
        let place = self.place(target);
        let action = if value.kind() == Kind::ReadExpression || self.predefined(value) == Some(Predefined::Input) {
            Action::Input(place)
        } else {
            Action::Assign(place, self.expression(value))
        };
        self.push(action, block);
    }

    /// `x += e`, or `x++` if there is no value. The place is named twice, so what finds it must run only once.
    fn update(&mut self, target: Element<'a>, operator: Operator, value: Option<Element<'a>>, block: TextRange) {
        if let Some(operand) = operand_of(target)
            && (self.may_vary(operand) || value.is_some_and(|value| self.has_call(value)))
        {
            self.evaluate_early(operand, block);
        }
        self.make_calls([target].into_iter().chain(value), block);
        let place = self.place(target);
        let old = self.expression(target);
        let (change, range) = match value {
            Some(value) => (self.expression(value), target.range().cover(value.range())),
            None => (self.implied_number(1, block), TextRange::empty(block.end())),
        };
        let new = self.push_expr(Expr::Binary(old, operator, change), range);
        self.push(Action::Assign(place, new), block);
    }

    /// `read i, A[i]` finds all its places before it fills the first, so each index or pointer waits in a temporary.
    fn input(&mut self, statement: Element<'a>) {
        let block = statement.range();
        let has_several = ast::expressions(statement).nth(1).is_some();
        for operand in ast::expressions(statement).filter_map(operand_of) {
            if has_several || self.has_call(operand) {
                self.evaluate_early(operand, block);
            }
        }
        let count = ast::expressions(statement).count();
        for (index, target) in ast::expressions(statement).enumerate() {
            let (place, role) = (
                self.place(target),
                if index + 1 == count { Role::Last } else { Role::Leading },
            );
            self.push_as(role, Action::Input(place), block);
        }
    }

    /// Each name with a value is a block.
    fn declaration(&mut self, declaration: Element<'a>) {
        self.declare_all(declaration);
        self.declare_in_loop(declaration);
        self.has_inner_declaration |= self.current_body != self.outermost_body;
        self.depends_on_surroundings(declaration.range());
        for declarator in ast::declarators(declaration) {
            if let Some(size) = ast::array_size(declaration, declarator) {
                self.declare_size(declarator.name, size);
            }
        }
        let (first, is_alone) = (self.next_node(), ast::declarators(declaration).nth(1).is_none());
        for declarator in ast::declarators(declaration).filter(|it| it.name.kind() == Kind::Name) {
            self.variable(declarator.name);
            if let Some(value) = declarator.value {
                let block = if is_alone {
                    declaration.range()
                } else {
                    declarator.element.range()
                };
                self.assignment(declarator.name, value, block);
            }
        }
        if !is_alone {
            self.embed_from(first, Embedding::Declaration);
        }
    }

    /// What a `let` or a `for` declares ends with its body.
    fn bind_for_body(&mut self, statement: Element<'a>) {
        for declarator in ast::bound_by(statement).into_iter().flat_map(ast::declarators) {
            self.has_inner_declaration = true;
            if declarator.name.kind() == Kind::Name {
                let variable = self.variable(declarator.name);
                self.body.inner_variables.insert(variable);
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
