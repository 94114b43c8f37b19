//! Runs Z3 or cvc5 on one script of SMT-LIB. The process has a time limit, an edit cancels it, and it is always ended,
//! with all that it has started.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use base::limits;
use syntax::settings::SmtSetting;
use verifier::{Solver, SolverFailure, SolverReply};

/// An edit waits for the work to notice that it is cancelled.
const POLL: Duration = Duration::from_millis(2);

/// The solvers that are running, so that they can be ended when this process is.
static RUNNING: Mutex<Vec<Child>> = Mutex::new(Vec::new());

struct SolverProcess {
    setting: SmtSetting,
    /// When the time for all conditions of the file is up.
    deadline: Instant,
}

/// The solver for one version of one file.
pub(crate) fn solver(setting: Option<SmtSetting>) -> Option<Box<dyn Solver>> {
    Some(Box::new(SolverProcess {
        setting: setting.unwrap_or_default(),
        deadline: Instant::now() + Duration::from_secs(limits::SOLVER_SECONDS_FOR_FILE),
    }))
}

impl Solver for SolverProcess {
    fn run(&self, script: &str) -> SolverReply {
        let names = match self.setting {
            SmtSetting::Auto => vec!["z3", "cvc5"],
            chosen => vec![chosen.name()],
        };
        let found = names.iter().find_map(|&name| Some((name, find(name)?)));
        let name = found.as_ref().map_or(names[0], |(name, _)| *name);
        let output = match found {
            None => Err(SolverFailure::Other(format!(
                "there is no {} on the PATH to ask",
                names.join(" or ")
            ))),
            Some(_) if Instant::now() > self.deadline => Err(SolverFailure::Other(format!(
                "{name} was not asked, since it has reached the time limit of {} s for one file",
                limits::SOLVER_SECONDS_FOR_FILE
            ))),
            Some((name, program)) => ask(name, &program, script),
        };
        SolverReply { name, output }
    }
}

/// `pip` puts a solver beside our own binary, which need not be on the `PATH`. A relative folder of the `PATH` is passed
/// over, since it would run a file that came with someone's programs.
fn find(name: &str) -> Option<PathBuf> {
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    let path = std::env::var_os("PATH").unwrap_or_default();
    let own = std::env::current_exe()
        .ok()
        .and_then(|it| Some(it.parent()?.to_owned()));
    let folders = std::env::split_paths(&path).chain(own).filter(|it| it.is_absolute());
    folders.map(|folder| folder.join(&file)).find(|it| it.is_file())
}

/// Each has a time limit of its own too, in case this process is killed before it can end them.
fn arguments(name: &str) -> Vec<String> {
    let seconds = limits::SOLVER_SECONDS + 1;
    match name {
        "z3" => vec![
            "-smt2".into(),
            "-in".into(),
            format!("-T:{seconds}"),
            "-memory:2000".into(),
        ],
        _ => vec!["--lang=smt2".into(), format!("--tlimit={seconds}000")],
    }
}

fn ask(name: &str, program: &Path, script: &str) -> Result<String, SolverFailure> {
    let failure = |what: String| SolverFailure::Other(format!("{name} {what}"));
    let mut command = Command::new(program);
    command
        .args(arguments(name))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command
        .spawn()
        .map_err(|error| failure(format!("cannot be started: {error}")))?;
    let (input, output, guard) = (child.stdin.take(), child.stdout.take(), EndOnDrop(child.id()));
    running().push(child);

    // Either pipe can block for good, so each has a thread, which ends when the process does.
    let script = script.to_owned();
    let writing = std::thread::Builder::new().spawn(move || input.map(|mut it| it.write_all(script.as_bytes())));
    let reading = std::thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        _ = output.map(|it| it.take(limits::SOLVER_OUTPUT_BYTES).read_to_end(&mut bytes));
        bytes
    });
    let reader = writing
        .and(reading)
        .map_err(|error| failure(format!("cannot be started: {error}")))?;
    let deadline = Instant::now() + Duration::from_secs(limits::SOLVER_SECONDS);
    wait_until(deadline, || reader.is_finished().then_some(()))?;
    let bytes = reader.join().unwrap_or_default();
    if bytes.len() as u64 == limits::SOLVER_OUTPUT_BYTES {
        return Err(failure("printed too much".to_owned()));
    }
    let status = wait_until(deadline, || {
        running().iter_mut().find(|it| it.id() == guard.0)?.try_wait().ok()?
    })?;
    // A solver exits with 1 if it is asked for the model of a formula that has none.
    if !matches!(status.code(), Some(0 | 1)) || (bytes.is_empty() && !status.success()) {
        return Err(failure(format!("crashed ({status})")));
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn wait_until<T>(deadline: Instant, mut outcome: impl FnMut() -> Option<T>) -> Result<T, SolverFailure> {
    while Instant::now() < deadline {
        if let Some(outcome) = outcome() {
            return Ok(outcome);
        }
        base::cancel::checkpoint();
        std::thread::sleep(POLL);
    }
    Err(SolverFailure::TimedOut)
}

fn running() -> MutexGuard<'static, Vec<Child>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// It has the id of the process. Cancellation unwinds the stack, so this is dropped then too.
struct EndOnDrop(u32);

impl Drop for EndOnDrop {
    fn drop(&mut self) {
        running().extract_if(.., |child| child.id() == self.0).for_each(end);
    }
}

/// For when this process ends while workers are still waiting.
pub(crate) fn end_solvers() {
    running().drain(..).for_each(end);
}

fn end(mut child: Child) {
    // The solver may be a script, which has started the real one.
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
    }
    _ = child.kill();
    _ = child.wait();
}
