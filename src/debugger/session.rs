//! A launched program: the requests that move its run, and the events that tell where it has got to.

use std::cell::RefCell;

use base::text::count;
use ide::debugging::motion::{Command, Run, Stop};
use ide::diagnostics;
use ide::report::{label, run};
use itertools::Itertools;
use semantics::interpreter::Machine;
use semantics::interpreter::timeline::{Tape, Timeline};
use serde_json::{Value, json};
use tokio::sync::mpsc::error::TryRecvError;

use super::breakpoints::{self, Wishes};
use super::connection::{Answer, Connection, Request, THREAD};
use super::launch::{Launch, numbers};
use super::state::References;

struct Session<'a> {
    launch: &'a Launch,
    connection: Connection,
    wishes: Wishes,
    run: Run<'a>,
    references: References,
    phase: Phase,
    /// The variables of `inputs` that the user has yet to be asked for, the next last.
    unasked: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Configuring,
    AskingForVariables,
    Running,
    AskingForInput,
    Ended,
}

/// Serves until the client disconnects.
pub(super) async fn hold(launch: Launch, mut connection: Connection, wishes: Wishes) {
    for breakpoint in wishes.describe_all(&launch, connection.counting) {
        connection.event("breakpoint", json!({"reason": "changed", "breakpoint": breakpoint}));
    }
    let tape = RefCell::new(Tape::new(
        launch.input.clone(),
        launch.choices.clone(),
        launch.options.seed,
    ));
    let mut world = &tape;
    let machine = Machine::new(launch.document.program(), &mut world, u64::MAX);
    let mut run = Run::new(&launch.document, Timeline::new(machine, &tape));
    run.timeline.give(&launch.variables);
    for warning in run::unknown_variables(&launch.document, &launch.variables) {
        connection.output("console", &format!("warning: {warning}"));
    }
    for note in diagnostics::notes_in_brief(&launch.document) {
        connection.output("console", &format!("note: {note}"));
    }
    let mut session = Session {
        launch: &launch,
        connection,
        wishes,
        run,
        references: References::default(),
        phase: Phase::Configuring,
        unasked: variables_to_ask_for(&launch),
    };
    session.follow_wishes();
    while let Some(request) = session.next_request().await {
        if request.command == "disconnect" {
            return session.connection.respond(&request, Ok(json!({})));
        }
        session.handle(&request);
    }
}

/// The first comes last.
fn variables_to_ask_for(launch: &Launch) -> Vec<String> {
    if !launch.options.asks_for_input {
        return Vec::new();
    }
    let inputs = launch.document.settings().inputs.iter().flatten();
    let mut names = inputs.map(ToString::to_string).unique().collect_vec();
    names.retain(|name| launch.variables.iter().all(|(given, _)| given != name));
    names.reverse();
    names
}

/// Lets other work on this thread have a turn, such as a browser's delivery of the next request.
async fn give_way() {
    let mut has_waited = false;
    std::future::poll_fn(|context| {
        if std::mem::replace(&mut has_waited, true) {
            return std::task::Poll::Ready(());
        }
        context.waker().wake_by_ref();
        std::task::Poll::Pending
    })
    .await;
}

impl Session<'_> {
    /// Moves the run on until a request comes.
    async fn next_request(&mut self) -> Option<Request> {
        while self.run.is_moving() && self.phase == Phase::Running {
            let stop = self.run.advance();
            self.flush();
            if let Some(stop) = stop {
                self.announce(&stop);
            }
            match self.connection.waiting() {
                Err(TryRecvError::Empty) => give_way().await,
                other => return other.ok(),
            }
        }
        self.connection.next().await
    }

    fn handle(&mut self, request: &Request) {
        let (arguments, counting) = (&request.arguments, self.connection.counting);
        let typed_input = arguments["expression"]
            .as_str()
            .and_then(|text| text.strip_prefix("input "));
        let answer = match request.command.as_str() {
            "continue" => self.resume(Command::Continue),
            "next" => self.resume(Command::StepOver),
            "stepIn" => self.resume(Command::StepIn),
            "stepOut" => self.resume(Command::StepOut),
            "stepBack" => self.resume(Command::StepBack),
            "reverseContinue" => self.resume(Command::ReverseContinue),
            "pause" => {
                self.run.pause();
                Ok(json!({}))
            }
            "terminate" => {
                self.connection.respond(request, Ok(json!({})));
                return self.end(None);
            }
            "setBreakpoints" => self.wishes.set(arguments, Some(self.launch), counting),
            "breakpointLocations" => breakpoints::locations(arguments, self.launch, counting),
            "while/input" => self.take_answer(&arguments["input"]),
            "evaluate"
                if arguments["context"] == "repl"
                    && let Some(Ok(more)) = typed_input.map(|it| numbers(&json!(it))) =>
            {
                let result = format!("{} added to the input", count(more.len(), "number"));
                self.run.timeline.tape.borrow_mut().input.extend(more);
                Ok(json!({"result": result, "variablesReference": 0}))
            }
            other => {
                let known = self.wishes.configure(request);
                let known = known.or_else(|| self.references.answer(request, &self.run, self.launch, counting));
                known.unwrap_or_else(|| Err(format!("`{other}` is not supported")))
            }
        };
        self.connection.respond(request, answer);
        if ["setBreakpoints", "setExceptionBreakpoints", "configurationDone"].contains(&request.command.as_str()) {
            self.follow_wishes();
        }
    }

    fn follow_wishes(&mut self) {
        let options = &self.launch.options;
        if !options.no_debug {
            self.run.breakpoints = self.wishes.by_block(self.launch, self.connection.counting);
            self.run.stops_at_warnings = self.wishes.stops_at_warnings || options.stop_on_warning;
        }
        if self.phase == Phase::Configuring && self.wishes.are_complete {
            self.start();
        }
    }

    fn start(&mut self) {
        if let Some(variable) = self.unasked.last() {
            self.phase = Phase::AskingForVariables;
            return self.connection.event("while/needsInput", json!({"variable": variable}));
        }
        self.phase = Phase::Running;
        self.run
            .start(self.launch.options.stop_on_entry && !self.launch.options.no_debug);
    }

    fn resume(&mut self, command: Command) -> Answer {
        if self.phase != Phase::Running || self.run.is_moving() {
            return Err("the program is not stopped".to_owned());
        }
        self.run.resume(command);
        self.references = References::default();
        Ok(json!({"allThreadsContinued": true}))
    }

    /// The answer to `while/needsInput`. Without numbers, the user has declined.
    fn take_answer(&mut self, input: &Value) -> Answer {
        let mut given = numbers(input)?;
        match (self.phase, self.run.stop.clone()) {
            (Phase::AskingForVariables, _) => {
                if given.is_empty() {
                    self.unasked.pop();
                }
                while !given.is_empty()
                    && let Some(variable) = self.unasked.pop()
                {
                    self.run.timeline.give(&[(variable, given.remove(0))]);
                }
                self.run.timeline.tape.borrow_mut().input.extend(given);
                self.start();
            }
            (Phase::AskingForInput, Some(stop)) if given.is_empty() => {
                self.phase = Phase::Running;
                self.stopped(&stop);
            }
            (Phase::AskingForInput, _) => {
                self.run.timeline.tape.borrow_mut().input.extend(given);
                self.phase = Phase::Running;
                self.references = References::default();
                self.run.resume_after_input();
            }
            _ => return Err("no input was asked for".to_owned()),
        }
        Ok(json!({}))
    }

    fn flush(&mut self) {
        let lines = std::mem::take(&mut self.run.timeline.tape.borrow_mut().output);
        for warning in std::mem::take(&mut self.run.warnings) {
            self.connection.output("console", &format!("warning: {warning}"));
        }
        if !lines.is_empty() {
            self.connection.output("stdout", &lines.join("\n"));
        }
    }

    fn announce(&mut self, stop: &Stop) {
        if matches!(stop, Stop::NeedsInput(_)) && self.launch.options.asks_for_input {
            self.phase = Phase::AskingForInput;
            return self.connection.event("while/needsInput", json!({}));
        }
        self.stopped(stop);
    }

    fn stopped(&mut self, stop: &Stop) {
        let (document, site) = (self.run.document, self.run.site());
        let (reason, text) = match stop {
            Stop::Finished => {
                let steps = count(self.run.timeline.machine.steps as usize, "step");
                let state = self
                    .run
                    .final_state()
                    .into_iter()
                    .map(|line| format!("\n{line}"))
                    .join("");
                self.connection
                    .output("console", &format!("Finished after {steps}.{state}"));
                return self.end(Some(0));
            }
            Stop::Failed(cause) => return self.fail(cause),
            Stop::Failure(cause) | Stop::NeedsInput(cause) if self.launch.options.no_debug => return self.fail(cause),
            Stop::NeedsInput(cause) => {
                self.connection.output(
                    "console",
                    "The input has run out. Type `input 5 7` here to add numbers, and go on.",
                );
                ("exception", Some(cause))
            }
            Stop::Failure(cause) | Stop::Warning(cause) => ("exception", Some(cause)),
            Stop::Entry => ("entry", None),
            Stop::Step => ("step", None),
            Stop::Breakpoint => ("breakpoint", None),
            Stop::Pause => ("pause", None),
        };
        let mut body = json!({"reason": reason, "threadId": THREAD, "allThreadsStopped": true});
        body["whileBlock"] = json!(site.block().map(|block| label(document, block)));
        if let Some(text) = text {
            (body["text"], body["description"]) = (json!(text), json!(text));
        } else if *stop == Stop::Breakpoint {
            for breakpoint in self.run.hits() {
                if let Err(cause) = breakpoint.condition_holds(&self.run.timeline.machine) {
                    self.connection.output(
                        "console",
                        &format!("The breakpoint's condition has no value here: {cause}"),
                    );
                }
            }
            body["hitBreakpointIds"] = self.run.hits().map(|breakpoint| breakpoint.id).collect();
        }
        self.connection.event("stopped", body);
    }

    fn fail(&mut self, cause: &str) {
        let line = self.run.document.line_of(self.run.site().point());
        self.connection
            .output("stderr", &format!("error: line {line}: {cause}"));
        self.end(Some(1));
    }

    fn end(&mut self, exit_code: Option<u8>) {
        if let Some(code) = exit_code {
            self.connection.event("exited", json!({"exitCode": code}));
        }
        if std::mem::replace(&mut self.phase, Phase::Ended) != Phase::Ended {
            self.connection.event("terminated", json!({}));
        }
    }
}
