//! The command line: a thin front over `ide` and `report`.

mod arguments;
mod check;
mod dependence;
mod derive;
mod files;
mod fmt;
mod folders;
mod hoare;
mod homework;
mod init;
mod json;
mod names;
mod prove;
mod replace;
mod rewrite;
mod run;
mod setting_flags;
mod setup;
mod snippets;
mod template;
mod views;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, FromArgMatches};
use ide::report::markup;
use syntax::settings::Settings;

use arguments::{Arguments, Command, Task};
use json::write_json;
use setting_flags::SettingFlags;
use setup::Setup;

use crate::disk::ConfigSearch;

/// Ordered so that the worse of two is the larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine = 0,
    /// The program has a problem, or passes a limit.
    Problem = 1,
    /// The command is wrong, a `while.toml` has a mistake, or a file cannot be read or written.
    Misuse = 2,
}

/// Why a command stops early.
enum Failure {
    Error(Status, String),
    /// The cause has been printed already.
    Reported(Status),
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl Failure {
    fn limit(source: &files::InputFile, message: String) -> Self {
        Self::Error(Status::Problem, format!("{}: limit: {message}", source.name))
    }

    fn report(self) -> Status {
        let (status, message) = match self {
            Self::Reported(status) => return status,
            // Whoever reads the output has had enough, as `head` does.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return Status::Fine,
            Self::Output(error) => (Status::Misuse, format!("cannot write the output: {error}")),
            Self::Error(status, message) => (status, message),
        };
        note(&format!("error: {message}"));
        status
    }
}

type CommandResult = Result<Status, Failure>;

/// What the command line asks for.
pub(crate) enum Mode {
    Serve { flags: Settings, search: ConfigSearch },
    Debug { flags: Settings, search: ConfigSearch },
    Done(ExitCode),
}

pub(crate) fn run() -> Mode {
    // The shells of Windows leave `*.while` to the program. Elsewhere `wild` changes nothing.
    let arguments = parse(wild::args_os()).unwrap_or_else(|error| usage_error(error).exit());
    let outcome = setup(&arguments.settings).map_err(|message| Failure::Error(Status::Misuse, message));
    let outcome = match (arguments.command, outcome) {
        (_, Err(stop)) => Err(stop),
        (Some(Task::Debug), Ok(Setup { flags, search, .. })) => return Mode::Debug { flags, search },
        (Some(Task::Command(command)), Ok(mut setup)) => execute(*command, &mut setup),
        (None, Ok(Setup { flags, search, .. })) if arguments.stdio || !io::stdin().is_terminal() => {
            return Mode::Serve { flags, search };
        }
        (None, Ok(_)) => arguments::with_grouped_help()
            .print_help()
            .map(|()| Status::Fine)
            .map_err(Failure::from),
    };
    Mode::Done(ExitCode::from(outcome.unwrap_or_else(Failure::report) as u8))
}

fn parse(words: impl Iterator<Item: Into<OsString> + Clone>) -> Result<Arguments, clap::Error> {
    Arguments::from_arg_matches(&arguments::with_grouped_help().try_get_matches_from(words)?)
}

fn setup(flags: &SettingFlags) -> Result<Setup, String> {
    // Clap drops the values before a command if the same flag comes after it too.
    for (flag, kept) in [("--spell", flags.spell.len()), ("--use", flags.uses.len())] {
        let is_it = |argument: &str| argument.split('=').next() == Some(flag);
        let arguments = std::env::args_os().take_while(|it| it != "--");
        if kept > 0 && arguments.filter(|it| it.to_str().is_some_and(is_it)).count() > kept {
            return Err(format!("put every `{flag}` after the command"));
        }
    }
    Ok(Setup::new(flags.read()?, flags.search()?))
}

/// The error as it is shown, with a tip if the command is missing.
fn usage_error(error: clap::Error) -> clap::Error {
    // Clap quotes arguments as they are, and `*.while` can put any name among them.
    let shown = wild::args_os().map(|argument| markup::terminal_name(&argument.to_string_lossy()));
    let mut error = parse(shown).err().unwrap_or(error);
    if let Some(ContextValue::String(file)) = error.get(ContextKind::InvalidSubcommand)
        && Path::new(file).is_file()
    {
        let tip = format!("a command comes first, as in `while-lsp check {file}` or `while-lsp analyze {file}`");
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

fn execute(command: Command, setup: &mut Setup) -> CommandResult {
    let out = &mut io::BufWriter::new(anstream::stdout().lock());
    let outcome = match command {
        Command::Check(arguments) => check::run(&arguments, setup, out),
        Command::Analyze(arguments) => views::analyze(&arguments, setup, out),
        Command::Equations(arguments) => views::equations(&arguments, setup, out),
        Command::Trace(arguments) => views::trace(&arguments, setup, out),
        Command::Explain(arguments) => views::explain(&arguments, setup, out),
        Command::Graph(arguments) => views::graph(&arguments, setup, out),
        Command::Derive(arguments) => derive::derive(arguments, setup, out),
        Command::Paths(arguments) => derive::paths(&arguments, setup, out),
        Command::Dominance(arguments) => dependence::dominance(&arguments, setup, out),
        Command::Ssa(arguments) => dependence::ssa(&arguments, setup, out),
        Command::Slice(arguments) => dependence::slice(&arguments, setup, out),
        Command::Prove(arguments) => prove::run(&arguments, setup, out),
        Command::Verify(arguments) => hoare::verify(&arguments, setup, out),
        Command::Wp(arguments) => hoare::wp(&arguments, setup, out),
        Command::Run(arguments) => run::run(arguments, setup, out),
        Command::Rewrite(arguments) => rewrite::run(&arguments, setup, out),
        Command::Fmt(arguments) => fmt::run(&arguments, setup),
        Command::Exercise(arguments) => homework::exercise(&arguments, setup, out),
        Command::Grade(arguments) => homework::grade(&arguments, setup, out),
        Command::Init(arguments) => init::run(&arguments, out),
        Command::Template(arguments) => template::run(&arguments, out),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), env!("CARGO_PKG_NAME"), &mut script);
            out.write_all(&script).map(|()| Status::Fine).map_err(Failure::from)
        }
    };
    out.flush()?;
    outcome
}

/// A line on standard error.
fn note(message: &str) {
    _ = writeln!(io::stderr(), "{}", markup::terminal(message));
}
