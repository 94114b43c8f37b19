//! Runs a program in the interpreter, and collects what the user sees: its output, a trace of its steps, its warnings,
//! and its final state or the reason why it failed.

use std::collections::BTreeMap;
use std::io::{BufRead, Write};

use base::limits;
use base::text::abbreviate;
use itertools::Itertools;
use num_bigint::BigInt;
use semantics::interpreter::choices::Choices;
use semantics::interpreter::{
    Binding, Cause, ChoiceRange, Ending, Event, Failure, Machine, Numbers, OutOfBounds, UnassignedRead, Undefined,
    World, cell_named,
};
use semantics::ir::{Action, CheckKind, Expr, Passing, Place, Point, ProcId};
use serde::Serialize;
use syntax::is_word;

use super::markup::terminal;
use super::summary::signature;
use super::{block_text, label};
use crate::db::Document;

pub struct Options {
    pub variables: Vec<(String, BigInt)>,
    /// The inputs of the program take the first numbers of the input.
    pub reads_inputs: bool,
    pub max_steps: u64,
    /// The results of the first nondeterministic choices. The seed decides the rest.
    pub choices: Choices,
    pub seed: u64,
    pub trace: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            variables: Vec::new(),
            reads_inputs: false,
            max_steps: limits::RUN_STEPS,
            choices: Choices::default(),
            seed: 0,
            trace: false,
        }
    }
}

#[derive(Debug, Default, Serialize)]
pub struct Outcome {
    pub output: Vec<String>,
    pub variables: BTreeMap<String, String>,
    #[serde(serialize_with = "as_map")]
    pub memory: Vec<Binding>,
    /// What `main` or the top level has returned.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub returned: Option<String>,
    pub steps: u64,
    pub error: Option<String>,
    pub warnings: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<TraceLine>,
    #[serde(skip)]
    pub has_unassigned_reads: bool,
    /// The run stopped because its input ran out.
    #[serde(skip)]
    pub needs_input: bool,
    /// One of the limits on a run has stopped it.
    #[serde(skip)]
    pub has_reached_limit: bool,
    /// The variable for which the input had no number left.
    #[serde(rename = "wantedVariable", skip_serializing_if = "Option::is_none")]
    wanted_variable: Option<String>,
    /// The run stopped because its output could not be written.
    #[serde(skip)]
    pub output_error: Option<std::io::Error>,
}

pub(super) fn as_map<S: serde::Serializer>(pairs: &[Binding], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

#[derive(Debug, Serialize)]
pub struct TraceLine {
    step: u64,
    /// Empty for the return from a call, which is no block.
    label: String,
    line: u32,
    text: String,
    /// The innermost calls, the outermost of them first.
    stack: Vec<String>,
    depth: usize,
    #[serde(serialize_with = "as_map")]
    changes: Vec<Binding>,
}

/// How much output and trace is kept when it is not written as it comes.
const KEPT_BYTES: usize = 128 << 20;

/// The run's input and output. It writes each line to `live` at once, or else keeps it in the outcome.
pub(super) struct Console<'a> {
    document: &'a Document,
    input: Numbers<'a>,
    choices: Choices,
    random: fastrand::Rng,
    live: Option<&'a mut dyn Write>,
    outcome: Outcome,
    kept_bytes: usize,
}

impl<'a> Console<'a> {
    pub fn new(document: &'a Document, options: &Options, input: &'a mut dyn BufRead) -> Self {
        Self {
            document,
            input: Numbers::new(input),
            choices: options.choices.clone(),
            random: fastrand::Rng::with_seed(options.seed),
            live: None,
            outcome: Outcome::default(),
            kept_bytes: 0,
        }
    }

    /// Tells whether the line has to be kept.
    fn emit(&mut self, line: &str) -> Result<bool, String> {
        if let Some(live) = &mut self.live {
            let written = writeln!(live, "{line}").map(|()| false);
            return written.map_err(|error| self.outcome.output_error.insert(error).to_string());
        }
        self.kept_bytes += 4 * line.len() + 64;
        if self.kept_bytes > KEPT_BYTES {
            return Err("the run was stopped because it printed too much to keep; it may never end".to_owned());
        }
        Ok(true)
    }

    pub fn finish(self) -> Outcome {
        Outcome {
            needs_input: self.input.has_run_out,
            ..self.outcome
        }
    }
}

impl World for Console<'_> {
    fn read(&mut self) -> Result<BigInt, String> {
        // Whoever types the input needs to see the prompt first.
        if self.input.needs_a_line()
            && let Some(live) = &mut self.live
        {
            _ = live.flush();
        }
        self.input.take()
    }

    fn print(&mut self, line: String) -> Result<(), String> {
        if self.emit(&terminal(&line))? {
            self.outcome.output.push(line);
        }
        Ok(())
    }

    fn dictate(&mut self, _: Point, _: ChoiceRange) -> Option<BigInt> {
        self.choices.take()
    }

    fn choose(&mut self) -> bool {
        self.random.bool()
    }

    fn draw(&mut self, count: u64) -> u64 {
        self.random.u64(..count)
    }

    fn observe(&mut self, event: Event) -> Result<(), String> {
        let line = TraceLine::new(self.document, event);
        if self.emit(&line.to_line())? {
            self.outcome.trace.push(line);
        }
        Ok(())
    }
}

/// With `live`, output and trace are written there as they come, and are not in the outcome.
pub fn run(document: &Document, options: &Options, input: &mut dyn BufRead, live: Option<&mut dyn Write>) -> Outcome {
    let mut console = Console::new(document, options, input);
    console.live = live.map(|live| live as &mut dyn Write);
    let mut given = options.variables.clone();
    for name in document.inputs_to_ask_for().iter().filter(|_| options.reads_inputs) {
        match console.read() {
            Ok(value) => given.push((name.to_string(), value)),
            Err(error) => {
                return Outcome {
                    error: Some(error),
                    wanted_variable: Some(name.to_string()),
                    ..console.finish()
                };
            }
        }
    }
    let machine = Machine::new(document.program(), &mut console, options.max_steps);
    let ending = machine.drive(&given, document.results(), options.trace);
    let mut warnings = Vec::new();
    for read in ending
        .unassigned_reads
        .iter()
        .filter(|_| document.settings().starts_at_zero != Some(true))
    {
        warnings.push(format!(
            "line {}: {}",
            document.line_of(read.point),
            unassigned_read(read)
        ));
    }
    let has_unassigned_reads = !warnings.is_empty();
    for access in &ending.out_of_bounds {
        warnings.push(format!(
            "line {}: {}",
            document.line_of(access.point),
            out_of_bounds(access)
        ));
    }
    for (&check, &undefined) in &ending.unchecked.reasons {
        if undefined != Undefined::AnyValue {
            let (line, reason) = (document.line_of(check), undefined.reason());
            warnings.push(format!("line {line}: this was not checked, since {reason}"));
        }
    }
    warnings.dedup();
    let error = describe_failure(document, &ending);
    Outcome {
        has_reached_limit: ending.failure.as_ref().is_some_and(|it| it.cause == Cause::Limit),
        wanted_variable: variable_read_at(document, ending.point).filter(|_| console.input.has_run_out),
        variables: ending.variables,
        memory: ending.memory,
        returned: ending.returned,
        steps: ending.steps,
        warnings,
        has_unassigned_reads,
        error,
        ..console.finish()
    }
}

/// The `x` of `read x` or of `x := read`.
fn variable_read_at(document: &Document, point: Point) -> Option<String> {
    let program = document.program();
    let variable = match *program.site(point).action() {
        Action::Input(Place::Variable(variable)) => variable,
        Action::Assign(Place::Variable(variable), value) if program[point.procedure].body[value] == Expr::Read => {
            variable
        }
        _ => return None,
    };
    (!program[point.procedure].body.is_temporary(variable)).then(|| program.names.written(variable).into())
}

/// Reads a text such as `x=5` or `A[0]=5`.
pub fn first_value(text: &str) -> Result<(String, BigInt), String> {
    let is_place = |name: &str| match name.strip_suffix(']').and_then(|it| it.split_once('[')) {
        Some((array, index)) => is_word(array) && index.parse::<BigInt>().is_ok(),
        None => is_word(name),
    };
    let parts = text.split_once('=').filter(|(name, _)| is_place(name.trim()));
    let parsed = parts.and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    parsed.ok_or_else(|| "expected a name and a whole number, as in x=5 or A[0]=5".to_owned())
}

/// A warning for each first value that names neither a global nor a parameter of `main`.
pub fn unknown_variables(document: &Document, given: &[(String, BigInt)]) -> Vec<String> {
    let program = document.program();
    let main = document.procedure_named("main").filter(|_| document.runs_main());
    let mut warnings = Vec::new();
    for (name, _) in given {
        let is_parameter = main.is_some_and(|main| {
            let parameters = program[main].body.parameters(Passing::Value);
            program
                .resolve(main, name)
                .is_some_and(|variable| parameters.contains(variable))
        });
        let is_logical = (program.names.find(None, name)).is_some_and(|it| program.specified.logical.contains(it));
        let is_cell = cell_named(program, name).is_some();
        if !is_parameter && !is_logical && !is_cell && program.resolve(ProcId::TOP_LEVEL, name).is_none() {
            warnings.push(format!("the program has no global variable `{name}`"));
        }
    }
    warnings
}

pub(crate) fn unassigned_read(read: &UnassignedRead) -> String {
    format!("`{}` has no value yet, so it is read as 0", read.name)
}

pub fn out_of_bounds(OutOfBounds { array, index, size, .. }: &OutOfBounds) -> String {
    let cells = match u8::try_from(size) {
        _ if *size <= BigInt::ZERO => "no cells".to_owned(),
        Ok(1) => "only the cell 0".to_owned(),
        _ => format!("the cells 0 to {}", size - 1),
    };
    format!(
        "the index {} is outside `{array}`, which has {cells}",
        abbreviate(&index.to_string(), 24)
    )
}

fn check_text(document: &Document, check: Point) -> String {
    let text = abbreviate(&block_text(document, check), 60);
    format!("`{text}` on line {}", document.line_of(check))
}

/// For the debugger, which stops at the last block that ran. A specification may stand somewhere else.
pub(crate) fn failure_with_check(document: &Document, failure: Failure) -> String {
    let is_specification = |&check: &Point| {
        let kind = document.program().specification(check).map(|it| it.kind);
        document.program().is_in_braces(check) || matches!(kind, Some(CheckKind::Requires | CheckKind::Ensures))
    };
    match failure.check.filter(is_specification) {
        Some(check) => format!("{}: {}", failure.message, check_text(document, check)),
        None => failure.message,
    }
}

fn describe_failure(document: &Document, ending: &Ending) -> Option<String> {
    let Failure { message, cause, check } = ending.failure.as_ref()?;
    let call = document.program().site(ending.point).action().call();
    if let Some(main) = call.filter(|call| call.is_implicit && check.is_none()) {
        let (line, signature) = (
            document.line_number(document.located(main.callee).range.start()),
            signature(document, main.callee).0,
        );
        return Some(terminal(&format!(
            "line {line}: {message}\n  for the parameters of `{signature}`"
        )));
    }
    let place = check.filter(|_| *cause != Cause::Precondition).unwrap_or(ending.point);
    let mut lines = vec![format!("line {}: {message}", document.line_of(place))];
    lines.push(format!("at `{}`", abbreviate(&block_text(document, place), 60)));
    lines.extend(
        check
            .filter(|&it| it != place)
            .map(|it| format!("against {}", check_text(document, it))),
    );
    let callers = ending.stack.innermost.iter().skip(1).copied();
    for call in std::iter::once(place).chain(callers) {
        lines.push(format!(
            "in {}, line {}",
            document.program().names.of_procedure(call.procedure),
            document.line_of(call)
        ));
    }
    let left_out = ending.stack.depth - ending.stack.innermost.len();
    if left_out > 0 {
        lines.push(format!("and {left_out} more calls"));
    }
    Some(terminal(&lines.join("\n  ")))
}

impl TraceLine {
    fn new(
        document: &Document,
        Event {
            number,
            block,
            returns_from,
            stack,
            changes,
        }: Event,
    ) -> Self {
        let name = |procedure| String::from(document.program().names.of_procedure(procedure));
        let (label, text) = match returns_from {
            Some(callee) => (String::new(), format!("return from {}", name(callee))),
            None => (label(document, block), block_text(document, block)),
        };
        let calls = stack.innermost.iter().rev().map(|call| name(call.procedure)).collect();
        Self {
            step: number,
            label,
            line: document.line_of(block),
            text,
            stack: calls,
            depth: stack.depth,
            changes,
        }
    }

    fn to_line(&self) -> String {
        let hidden = if self.depth > self.stack.len() {
            format!("({} more) > ", self.depth - self.stack.len())
        } else {
            String::new()
        };
        let changes = self
            .changes
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .join(", ");
        let (block, stack) = (
            format!("{:>3}  {}", self.label, abbreviate(&self.text, 30)),
            self.stack.join(" > "),
        );
        let line = format!("{:>5}  {block:<35}  {changes:<16}  [{hidden}{stack}]", self.step);
        terminal(&line)
    }
}

impl Outcome {
    /// The output, the warnings and the end of the run, for an editor's output pane.
    pub fn transcript(&self) -> String {
        if let Some(error) = self.error.as_ref().filter(|_| self.has_reached_limit) {
            return self.transcript_of_endless_run(error);
        }
        let warnings = self.warnings.iter().map(|warning| format!("warning: {warning}"));
        let end = match &self.error {
            Some(error) => format!("error: {error}"),
            None => format!("Finished after {}.", base::text::count(self.steps as usize, "step")),
        };
        let blank = (!self.output.is_empty()).then(String::new);
        self.output
            .iter()
            .cloned()
            .chain(blank)
            .chain(warnings)
            .chain([end, self.state()])
            .join("\n")
    }

    /// Such a run has mostly printed or computed a great deal, so all of that is cut short and the reason comes last.
    fn transcript_of_endless_run(&self, error: &str) -> String {
        const MOST_LINES: usize = 20;
        let start_of = |lines: Vec<&str>| {
            let rest = (lines.len() > MOST_LINES).then(|| "…".to_owned());
            lines
                .iter()
                .take(MOST_LINES)
                .map(|it| abbreviate(it, 60))
                .chain(rest)
                .join("\n")
        };
        let parts = [
            start_of(self.output.iter().map(String::as_str).collect()),
            self.warnings
                .iter()
                .map(|warning| format!("warning: {warning}"))
                .join("\n"),
            start_of(self.state().lines().collect()),
            format!("error: {error}\nA loop or a recursion may be endless.\n"),
        ];
        parts.iter().filter(|it| !it.is_empty()).join("\n\n")
    }

    /// The final values, one to a line.
    pub fn state(&self) -> String {
        let cells = self.memory.iter().map(|(name, value)| (name, value));
        let values = self
            .variables
            .iter()
            .chain(cells)
            .map(|(name, value)| format!("{name} = {value}\n"));
        values.chain([self.returned_line()]).collect()
    }

    /// Empty if the program has returned nothing.
    pub fn returned_line(&self) -> String {
        self.returned
            .as_ref()
            .map_or_else(String::new, |value| format!("returned {value}\n"))
    }
}
