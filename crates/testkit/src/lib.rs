//! Tools for the tests: random programs in every spelling, and oracles that share no code with what they judge.
//!
//! Every property test is seeded. `WHILE_CASES=100000 cargo test NAME` runs one for longer.
//!
//! This crate is a part of while-lsp, and promises no API.

mod arithmetic;
mod compile;
pub mod dialects;
mod generator;
pub mod meaning;
pub mod model;
pub mod naive;
mod speller;
mod unhiding;
pub mod z3;

pub use arithmetic::arithmetic_text;
pub use compile::{program, trees};
pub use generator::Features;
pub use model::Model;
pub use speller::Spelling;

use num_bigint::BigInt;
use semantics::interpreter::{Failure, Machine, World};
use semantics::ir::Program;

/// Runs a property once for each seed, and names the seeds on which it fails.
pub fn for_each_seed(cases: u64, mut property: impl FnMut(&mut fastrand::Rng)) {
    let number = |name| {
        std::env::var(name)
            .ok()
            .map(|value: String| value.parse::<u64>().unwrap())
    };
    let first = number("WHILE_SEED").unwrap_or(0);
    let mut failed = Vec::new();
    for seed in first..first + number("WHILE_CASES").unwrap_or(cases) {
        let run = std::panic::AssertUnwindSafe(|| property(&mut fastrand::Rng::with_seed(seed)));
        if std::panic::catch_unwind(run).is_err() {
            eprintln!("failed with WHILE_SEED={seed}");
            failed.push(seed);
        }
        // Among several failures there is mostly a short one.
        if failed.len() == 40 {
            break;
        }
    }
    assert!(failed.is_empty(), "failed on the seeds {failed:?}");
}

/// Whether a test has to do without this program. `scripts/test` installs them all, and lets no test be left out.
pub fn lacks(program: &str) -> bool {
    let is_missing = std::process::Command::new(program).arg("--version").output().is_err();
    if is_missing {
        assert!(
            std::env::var_os("WHILE_ALL_TOOLS").is_none(),
            "the tests need `{program}`"
        );
        eprintln!("`{program}` is not installed, so a test is left out");
    }
    is_missing
}

/// The text of a random program in a random spelling.
pub fn random_text(rng: &mut fastrand::Rng, features: Features) -> String {
    Spelling::random(rng).write(&Model::random(rng, features), rng)
}

/// The project's example programs, with their names.
pub fn examples() -> Vec<(String, String)> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples")).unwrap();
    let paths = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|it| it == "while"));
    paths
        .map(|path| (path.display().to_string(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

/// Runs a program with random inputs, and shows `check` the machine before each node. Some globals get a value at the
/// start, unless `leaves_unassigned` is set. Gives the failure, if there is one.
pub fn watch_run(
    program: &Program,
    rng: &mut fastrand::Rng,
    leaves_unassigned: bool,
    mut check: impl FnMut(&Machine),
) -> Option<Failure> {
    const NODES: u64 = 200;
    let mut script = Script::new(rng.u64(..));
    let mut machine = Machine::new(program, &mut script, NODES);
    machine.most_bits = 256;
    for global in program.lasting_globals().iter().filter(|_| !leaves_unassigned) {
        machine.preset(global, rng.i32(-3..6).into());
    }
    for _ in 0..NODES {
        check(&machine);
        if machine.is_finished() {
            break;
        }
        if let Err(failure) = machine.step_node() {
            check(&machine);
            return Some(failure);
        }
    }
    None
}

/// Endless small inputs and choices, each from a stream of its own.
pub struct Script {
    inputs: fastrand::Rng,
    choices: fastrand::Rng,
    pub output: Vec<String>,
}

impl Script {
    pub fn new(seed: u64) -> Self {
        Self {
            inputs: fastrand::Rng::with_seed(seed),
            choices: fastrand::Rng::with_seed(!seed),
            output: Vec::new(),
        }
    }
}

impl World for Script {
    fn read(&mut self) -> Result<BigInt, String> {
        Ok(self.inputs.i32(-2..6).into())
    }

    fn print(&mut self, line: String) -> Result<(), String> {
        self.output.push(line);
        Ok(())
    }

    fn draw(&mut self, count: u64) -> u64 {
        self.choices.u64(..count)
    }

    fn choose(&mut self) -> bool {
        self.choices.bool()
    }
}
