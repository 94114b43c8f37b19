//! Property tests of the analyses on random programs, and what the examples beside each analysis use.

mod agreement;
mod definitions;
mod laws;
mod numbers;
mod soundness;
mod source;

use std::any::Any;
use std::cell::OnceCell;
use std::sync::Arc;

use base::collections::{Id, Set};
use itertools::Itertools;
use semantics::ir::{Block, Labels, Point, ProcId, Program};
use syntax::settings::{LiveAtExit, Settings};

use crate::analyses::checks::with_indirect_effects;
use crate::analyses::support::{Explainable, Fixpoint, Scopes, Solved, Subject};
use crate::analyses::{AnalysisId, BUILT_IN, Facts, Scope, id_of};
use crate::definitions::library::STANDARD;
use source::Source;

/// A program with its settings. Each analysis is solved when it is first asked for.
struct Example {
    text: String,
    source: Source,
    subject: Arc<Subject>,
    solved: Vec<OnceCell<Arc<dyn Solved>>>,
}

/// A block's label, and its IN and OUT as they are printed. A set is `None` where the block is unreachable.
type PrintedRow = (u32, [Option<Vec<String>>; 2]);

impl Example {
    fn new(text: &str) -> Self {
        Self::with_flags(text, &[])
    }

    fn with_flags(text: &str, flags: &[(&str, &str)]) -> Self {
        let mut settings = Settings::default();
        for (name, value) in flags {
            settings.set(name, value).unwrap();
        }
        let program = with_indirect_effects(testkit::program(text));
        let live_at_exit = match &settings.live_at_exit {
            Some(LiveAtExit::All) => program.lasting_globals(),
            Some(LiveAtExit::Only(names)) => names.iter().map(|name| program.names.variable(None, name)).collect(),
            None => Set::default(),
        };
        Self {
            text: text.to_owned(),
            source: Source::new(text, &program),
            subject: Subject::new(program, settings, live_at_exit).into(),
            solved: STANDARD.ids().map(|_| OnceCell::new()).collect(),
        }
    }

    fn program(&self) -> &Arc<Program> {
        &self.subject.program
    }

    fn labels(&self) -> &Labels {
        &self.source.labels
    }

    fn line_of(&self, point: Point) -> u32 {
        self.source.line_of(self.program(), point)
    }

    fn assert_no_errors(&self) {
        assert!(!self.source.has_errors, "in\n{}", self.text.replace('\r', "\n"));
    }

    fn scope(&self, procedure: ProcId) -> Scope<'_> {
        Scope::new(self.program(), self.labels(), procedure)
    }

    fn scopes(&self) -> Scopes<'_> {
        let ids = self.program().procedures.iter().map(|procedure| procedure.id());
        ids.map(|id| (id, self.scope(id))).collect()
    }

    fn solved(&self, id: AnalysisId) -> &dyn Solved {
        &**self.solved[id.index()].get_or_init(|| STANDARD[id].solve(self.subject.clone()))
    }

    /// A built-in analysis with its own types.
    fn fixpoint<A: Explainable>(&self) -> &Fixpoint<A> {
        (self.solved(id_of::<A>()) as &dyn Any).downcast_ref().unwrap()
    }

    /// In text order.
    fn rows(&self, solved: &dyn Solved) -> Vec<PrintedRow> {
        let printed = |facts: Facts| Some(facts?.iter().map(ToString::to_string).collect());
        let mut by_block = std::collections::HashMap::new();
        for procedure in &self.program().procedures {
            let (scope, blocks) = (self.scope(procedure.id()), procedure.blocks().collect_vec());
            by_block.extend(blocks.iter().copied().zip(solved.sets(&scope, &blocks)));
        }
        let row = |block: &Block| {
            let sets = by_block.remove(block).unwrap();
            (self.labels().of(*block), [sets.entry, sets.exit].map(printed))
        };
        self.labels().blocks.iter().map(row).collect()
    }
}

fn rows(example: &Example, id: AnalysisId) -> Vec<PrintedRow> {
    example.rows(example.solved(id))
}

fn name(id: AnalysisId) -> &'static str {
    &BUILT_IN[id].short
}

/// The table of an analysis, with a line such as `2: {x} {x, y}` for each block.
pub(crate) fn table(analysis: &str, text: &str) -> Vec<String> {
    let example = Example::new(text);
    example.assert_no_errors();
    let set =
        |facts: Option<Vec<String>>| facts.map_or("unreachable".to_owned(), |it| format!("{{{}}}", it.join(", ")));
    let line = |(label, sets): PrintedRow| format!("{label}: {}", sets.map(set).join(" "));
    rows(&example, STANDARD.named(analysis).unwrap())
        .into_iter()
        .map(line)
        .collect()
}
