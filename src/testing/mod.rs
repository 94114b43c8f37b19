//! Tools for the tests, and the property tests that span several layers.
//!
//! Every property test is seeded. `WHILE_CASES=100000 cargo test --release NAME` runs one for longer.

mod arithmetic;
mod generator;
mod meaning;
mod model;
mod naive;
mod properties;
mod speller;
mod unhiding;

pub(crate) use arithmetic::arithmetic_text;
pub(crate) use generator::Features;
pub(crate) use model::Model;
pub(crate) use speller::Spelling;

use num_bigint::BigInt;

use crate::analyses::AnalysisId;
use crate::db::Document;
use crate::ide::definitions::DefinitionFile;
use crate::interpreter::{Failure, Machine, World};
use crate::settings::{Naming, Settings};
use crate::text::{TextSize, offset};

pub(crate) fn document(text: &str) -> Document {
    Document::new(text.to_owned(), Settings::default(), Settings::default())
}

pub(crate) fn with_flags(text: &str, flags: &[(&str, &str)]) -> Document {
    let mut settings = Settings::default();
    for (name, value) in flags.iter() {
        settings.set(name, value).unwrap();
    }
    Document::new(text.to_owned(), settings, Settings::default())
}

/// Loads a definition as if the program's own comment had named it, and gives its analysis.
pub(crate) fn define(document: &mut Document, definition: &str) -> AnalysisId {
    let naming = Naming {
        path: "mine.analysis".to_owned(),
        is_in_comment: true,
    };
    document.set_definitions([DefinitionFile::new(Ok(definition.to_owned())).entry(naming)]);
    document.analyses().ids().last().unwrap()
}

/// A document and the place of its `$0`.
pub(crate) fn with_cursor(text: &str) -> (Document, TextSize) {
    (
        document(&text.replace("$0", "")),
        offset(text.find("$0").expect("the test has no cursor")),
    )
}

/// Runs a property once for each seed, and names the seeds on which it fails.
pub(crate) fn for_each_seed(cases: u64, mut property: impl FnMut(&mut fastrand::Rng)) {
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

/// The text of a random program in a random spelling.
pub(crate) fn random_text(rng: &mut fastrand::Rng, features: Features) -> String {
    Spelling::random(rng).write(&Model::random(rng, features), rng)
}

/// The project's example programs, with their names.
pub(crate) fn examples() -> Vec<(String, String)> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let paths = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|it| it == "while"));
    paths
        .map(|path| (path.display().to_string(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

/// Runs a program with random inputs, and shows `check` the machine before each node. Some globals get a value at the
/// start, unless `leaves_unassigned` is set. Gives the failure, if there is one.
pub(crate) fn watch_run(
    document: &Document,
    rng: &mut fastrand::Rng,
    leaves_unassigned: bool,
    mut check: impl FnMut(&Machine),
) -> Option<Failure> {
    const NODES: u64 = 200;
    let mut script = Script::new(rng.u64(..));
    let mut machine = Machine::new(document.program(), &mut script, NODES);
    machine.most_bits = 256;
    for global in document
        .program()
        .lasting_globals()
        .iter()
        .filter(|_| !leaves_unassigned)
    {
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
pub(crate) struct Script {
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
