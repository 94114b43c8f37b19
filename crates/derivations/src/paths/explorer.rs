//! Executes the nodes symbolically, one path after another, depth first. At each test it asks the decision procedure
//! which edges are feasible. A path is cut off when a loop or a recursion goes past its bound.

use std::rc::Rc;

use base::budget::Budget;
use base::limits;
use logic::{Decision, Formula, FormulaId, Formulas, Model, SymbolId, Value, decide_within, evaluate};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use semantics::ir::{
    Action, Block, Body, Call, CheckKind, Expr, ExprId, Next, NodeId, Operator, Point, ProcId, Program,
};

use super::loops::Loops;
use super::results::{Path, Paths, Question, Status};
use super::state::{Frame, Row, Source, State, Symbolic};

/// The path has been listed, or is of no interest. Either way it goes no further.
pub(super) struct Over;

pub(super) struct Explorer<'a> {
    pub question: Question<'a>,
    /// In it, the assertions in braces are nodes.
    pub annotated: Rc<Program>,
    pub formulas: Formulas,
    pub inputs: Vec<(SymbolId, Source)>,
    /// The numbers that `Question::input` has given.
    pub given_input: Vec<BigInt>,
    /// What has to hold for the present operand to be evaluated at all.
    pub guards: Vec<FormulaId>,
    loops: FxHashMap<ProcId, Loops>,
    budget: Budget,
    /// The states that have taken the false edge of a test, with that test.
    waiting: Vec<(State, FormulaId)>,
    paths: Vec<Path>,
}

impl<'a> Explorer<'a> {
    pub fn new(question: Question<'a>) -> Self {
        let program = question.program;
        let plain = || {
            Program::new(
                program.names.clone(),
                program.calls.clone(),
                program.procedures.to_vec(),
            )
        };
        Self {
            annotated: Rc::new(program.annotated().unwrap_or_else(plain)),
            question,
            formulas: Formulas::default(),
            inputs: Vec::new(),
            given_input: Vec::new(),
            guards: Vec::new(),
            loops: FxHashMap::default(),
            budget: Budget::new(limits::PATHS_WORK),
            waiting: Vec::new(),
            paths: Vec::new(),
        }
    }

    pub fn explore(mut self) -> Paths {
        let mut state = State {
            model: Some(Model::default()),
            ..State::default()
        };
        push_frame(&mut state, ProcId::TOP_LEVEL, Vec::new());
        while self.step(&mut state).is_ok() {}
        while self.paths.len() < self.question.most_paths && !self.budget.is_spent() {
            let Some((mut state, test)) = self.waiting.pop() else {
                break;
            };
            if self.take_edge(&mut state, test, false).is_ok() {
                while self.step(&mut state).is_ok() {}
            }
        }
        let is_incomplete = !self.waiting.is_empty() || self.paths.len() > self.question.most_paths;
        self.paths.truncate(self.question.most_paths);
        Paths {
            formulas: self.formulas,
            inputs: self.inputs,
            paths: self.paths,
            is_incomplete,
        }
    }

    /// Runs one node.
    fn step(&mut self, state: &mut State) -> Result<(), Over> {
        let (program, point) = (self.annotated.clone(), state.top().point);
        let (body, node) = (
            &*program[point.procedure].body,
            &program[point.procedure].body[point.node],
        );
        if state.frames.len() == 1 && node.action == Action::Exit {
            return Err(self.end(state, None));
        }
        self.budget.spend(200 + 10 * state.frames[0].values.len());
        if state.points.len() >= limits::PATH_NODES || self.budget.is_spent() {
            return Err(self.list(state, Status::Cut("it is too long")));
        }
        self.guards.clear();
        self.start_row(state, point);
        match node.action {
            Action::Test(test) => {
                let test = self.condition(state, body, test)?;
                self.budget.spend(state.rows.len() + state.points.len());
                self.waiting.push((state.clone(), test));
                return self.take_edge(state, test, true);
            }
            Action::Call(ref call) => return self.enter(state, body, call),
            Action::Exit => self.leave(state),
            Action::Assign(place, value) => self.assign(state, body, place, Some(value))?,
            Action::Input(place) => self.assign(state, body, place, None)?,
            Action::Output(_) | Action::Fail(_) => {
                for printed in printed(&node.action) {
                    self.value(state, body, printed)?;
                }
                if node.action.is_stop() {
                    return Err(self.end(state, Some("the program reports an error")));
                }
            }
            Action::Assert(condition) | Action::Assume(condition) => self.check(state, body, condition)?,
            Action::Halt => return Err(self.end(state, None)),
            Action::Unreadable => return Err(self.list(state, Status::Unknown)),
            Action::Entry | Action::Skip | Action::Jump | Action::PrintState => {}
        }
        self.advance(state, true)
    }

    fn start_row(&mut self, state: &mut State, point: Point) {
        let program = self.question.program;
        if program.is_in_braces(point) {
            return;
        }
        let site = program.site(point);
        state.points.push(point);
        if let Some(block) = site.block().filter(|_| site.starts_block()) {
            push_row(state, block, false);
        }
    }

    fn take_edge(&mut self, state: &mut State, test: FormulaId, outcome: bool) -> Result<(), Over> {
        let point = state.top().point;
        let is_last = !self.annotated[point.procedure].body[point.node].is_leading();
        if let Some(row) = state.rows.last_mut().filter(|_| is_last) {
            row.outcome = Some(outcome);
        }
        let condition = if outcome {
            test
        } else {
            self.formulas.add(Formula::Not(test))
        };
        if !self.restrict(state, condition) {
            return Err(self.list(state, Status::Infeasible));
        }
        self.advance(state, outcome)
    }

    fn advance(&mut self, state: &mut State, outcome: bool) -> Result<(), Over> {
        let Point { procedure, node } = state.top().point;
        let body = &self.annotated[procedure].body;
        if self.question.program.is_in_braces(Point { procedure, node }) || body[node].is_written() {
            update_row(state);
        }
        let next = match body[node].next {
            Next::Node(next) => next,
            Next::Branch { if_true, .. } if outcome => if_true,
            Next::Branch { if_false, .. } => if_false,
            Next::Nothing => self.question.program[procedure].body.exit(),
        };
        let loops = self.loops.entry(procedure).or_insert_with(|| Loops::new(body));
        if !loops.may_follow((node, next), &mut state.top().rounds, self.question.unroll) {
            return Err(self.list(state, Status::Cut("a loop goes on")));
        }
        state.top().point.node = next;
        Ok(())
    }

    /// Adds a condition. False if no input satisfies them all.
    pub fn restrict(&mut self, state: &mut State, condition: FormulaId) -> bool {
        state.conditions.push(condition);
        let holds = |model: &Model| evaluate(&mut self.formulas, condition, model) == Some(Value::Truth(true));
        if state.model.as_ref().is_some_and(holds) {
            return true;
        }
        let all = self.formulas.all(&state.conditions);
        let impossible = self.formulas.not(all);
        state.model = match self.budget.lend(limits::DECISION_WORK / 4, |it| {
            decide_within(&mut self.formulas, impossible, it)
        }) {
            Decision::Valid => return false,
            Decision::Invalid(model) => Some(model),
            Decision::Unknown(_) => None,
        };
        true
    }

    /// Lists the path on which the present operand is evaluated and this does not hold, if there is one.
    pub fn require(&mut self, state: &mut State, holds: FormulaId, failure: &'static str) -> Result<(), Over> {
        let (guard, fails) = (self.formulas.all(&self.guards), self.formulas.add(Formula::Not(holds)));
        let (fails, holds) = (self.formulas.and(guard, fails), self.formulas.implies(guard, holds));
        let is_evident = self.formulas.free_symbols(fails).is_empty()
            && evaluate(&mut self.formulas, fails, &Model::default()) == Some(Value::Truth(false));
        if is_evident {
            return Ok(());
        }
        let mut failing = state.clone();
        if self.restrict(&mut failing, fails) {
            self.end(&mut failing, Some(failure));
            if !self.restrict(state, holds) {
                return Err(Over);
            }
        }
        Ok(())
    }

    /// An assumption only narrows the path down. A conjunct that only a proof can evaluate is passed over.
    fn check(&mut self, state: &mut State, body: &Body, condition: ExprId) -> Result<(), Over> {
        let is_opaque = |part| match body[part] {
            Expr::Formula { .. } => true,
            Expr::Variable(variable) => self.question.program.specified.logical.contains(variable),
            _ => false,
        };
        if body.parts(condition).any(is_opaque) {
            if let Expr::Binary(left, Operator::And, right) = body[condition] {
                self.check(state, body, left)?;
                self.check(state, body, right)?;
            }
            return Ok(());
        }
        let (point, holds) = (state.top().point, self.condition(state, body, condition)?);
        let is_precondition = self
            .question
            .program
            .specification(point)
            .is_some_and(|it| it.kind == CheckKind::Requires);
        let caller = state
            .frames
            .iter()
            .rev()
            .nth(1)
            .and_then(|it| self.annotated.site(it.point).action().call());
        if matches!(body[point.node].action, Action::Assert(_)) {
            self.require(state, holds, "an assertion does not hold")
        } else if is_precondition && caller.is_some_and(|it| !it.is_implicit) {
            self.require(state, holds, "a call breaks a precondition")
        } else if self.restrict(state, holds) {
            Ok(())
        } else {
            Err(self.list(state, Status::Infeasible))
        }
    }

    fn enter(&mut self, state: &mut State, body: &Body, call: &Call) -> Result<(), Over> {
        let mut arguments = Vec::new();
        for argument in &call.arguments {
            let name = self.annotated.names.of(argument.parameter);
            let value = match self
                .question
                .variables
                .iter()
                .rfind(|(own, _)| call.is_implicit && *own == name)
            {
                Some((_, given)) => Symbolic::Term(self.formulas.number(given.clone())),
                None if call.is_implicit => Symbolic::Term(self.read(state, &name)),
                None => self.stored_value(state, body, argument.value)?,
            };
            arguments.push((argument.parameter, value));
        }
        if state
            .frames
            .iter()
            .filter(|it| it.point.procedure == call.callee)
            .count()
            > self.question.unroll
        {
            return Err(self.list(state, Status::Cut("a recursion goes on")));
        }
        push_frame(state, call.callee, arguments);
        if !call.is_implicit {
            update_row(state);
        }
        Ok(())
    }

    fn leave(&mut self, state: &mut State) {
        let callee = state.frames.pop().map(|it| it.values).unwrap_or_default();
        let (site, zero) = (
            self.annotated.site(state.top().point),
            Symbolic::Term(self.formulas.number(0)),
        );
        for result in site.action().call().iter().flat_map(|it| &it.results) {
            let depth = state.depth_of(result.target);
            state.frames[depth]
                .values
                .insert(result.target, callee.get(&result.parameter).copied().unwrap_or(zero));
        }
        if let Some(block) = site.block() {
            push_row(state, block, true);
        }
    }

    /// Lists a path that has come to an end, or to this failure.
    pub fn end(&mut self, state: &mut State, failure: Option<&'static str>) -> Over {
        let status = match (self.witness(state, failure.is_some()), failure) {
            (None, _) => Status::Unknown,
            (Some(witness), None) => Status::Ends(witness),
            (Some(witness), Some(cause)) => Status::Fails(witness, cause),
        };
        self.list(state, status)
    }

    pub fn list(&mut self, state: &mut State, status: Status) -> Over {
        let conditions = std::mem::take(&mut state.conditions);
        state
            .rows
            .last_mut()
            .into_iter()
            .for_each(|it| it.conditions = conditions.len());
        self.paths.push(Path {
            rows: std::mem::take(&mut state.rows),
            conditions,
            status,
        });
        Over
    }
}

fn printed(action: &Action) -> Vec<ExprId> {
    let (Action::Output(items) | Action::Fail(items)) = action else {
        return Vec::new();
    };
    let value = |item: &semantics::ir::Printed| {
        if let semantics::ir::Printed::Value(it) = item {
            Some(*it)
        } else {
            None
        }
    };
    items.iter().filter_map(value).collect()
}

fn push_frame(state: &mut State, procedure: ProcId, arguments: Vec<(semantics::ir::Var, Symbolic)>) {
    state.frames.push(Frame {
        point: Point {
            procedure,
            node: NodeId::ENTRY,
        },
        call: state.calls,
        values: arguments.into_iter().collect(),
        at_entry: Rc::default(),
        rounds: Default::default(),
    });
    state.calls += 1;
    state.top().at_entry = Rc::new(state.in_sight());
}

fn push_row(state: &mut State, block: Block, is_resumed: bool) {
    state.rows.push(Row {
        block,
        is_resumed,
        outcome: None,
        conditions: 0,
        values: Rc::default(),
    });
    update_row(state);
}

fn update_row(state: &mut State) {
    let (conditions, values) = (state.conditions.len(), Rc::new(state.in_sight()));
    if let Some(row) = state.rows.last_mut() {
        (row.conditions, row.values) = (conditions, values);
    }
}
