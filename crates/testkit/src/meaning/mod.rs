//! A reference interpreter, which runs a model by recursion over its statements, as `docs/language.md` describes them.
//! It shares no code with the parser, the IR or the product's interpreter, so tests can compare the two runs.

mod statements;
mod values;

use std::collections::BTreeMap;

use num_bigint::BigInt;
use semantics::interpreter::World;

use crate::Script;
use crate::model::{Expr, Model, Name, Routine};
use values::ModelValue;

/// What can be seen of a finished run.
pub struct Observations {
    pub output: Vec<String>,
    pub memory: Vec<String>,
    pub fails: bool,
    pub globals: BTreeMap<Name, String>,
    /// What `main` returns.
    pub returned: Option<String>,
}

/// Why a run ends early.
#[derive(Clone, Copy, PartialEq)]
enum EarlyEnd {
    Halt,
    Failure,
    TooLong,
    /// A specification has read a name without a value. Whether that stands for any value depends on the whole text.
    Unclear,
}

/// The variables of the top level or of one call.
#[derive(Default)]
struct ModelFrame {
    locals: Vec<Name>,
    values: BTreeMap<Name, ModelValue>,
    /// The rounds that each loop with a fixed count has left, by the loop's address.
    rounds: BTreeMap<usize, BigInt>,
    /// The variable that `return e` assigns.
    returned: Name,
    has_ended: bool,
}

struct ModelRun<'a> {
    model: &'a Model,
    script: Script,
    /// Every frame that there has been. The first has the globals.
    frames: Vec<ModelFrame>,
    current: usize,
    memory: BTreeMap<BigInt, BigInt>,
    steps_left: usize,
    /// After a `goto`, statements are passed over until this label is found.
    goto_target: Option<usize>,
    is_in_specification: bool,
}

/// `None` if the run takes more than about this many steps, or if the model cannot tell what it does.
pub fn of(model: &Model, seed: u64, steps: usize) -> Option<Observations> {
    let model = model.without_hiding();
    let mut run = ModelRun {
        model: &model,
        script: Script::new(seed),
        frames: vec![ModelFrame::default()],
        current: 0,
        memory: BTreeMap::new(),
        steps_left: steps,
        goto_target: None,
        is_in_specification: false,
    };
    let ending = run.program();
    if matches!(ending, Err(EarlyEnd::TooLong | EarlyEnd::Unclear)) {
        return None;
    }
    let globals = run.frames[0].values.iter();
    Some(Observations {
        output: run.script.output,
        memory: run
            .memory
            .iter()
            .map(|(index, value)| format!("M[{index}] = {value}"))
            .collect(),
        fails: ending == Err(EarlyEnd::Failure),
        globals: globals.map(|(&name, value)| (name, value.to_string())).collect(),
        returned: ending.ok().flatten().map(|value| value.to_string()),
    })
}

impl ModelRun<'_> {
    fn program(&mut self) -> Result<Option<ModelValue>, EarlyEnd> {
        self.whole_body(&self.model.body)?;
        let Some(main) = self.model.procedures.iter().find(|it| it.name == "main") else {
            return Ok(None);
        };
        let inputs = main.values.iter().map(|_| self.input()).collect();
        let frame = self.invoke(main, inputs)?;
        Ok(self.returned_in(frame))
    }

    fn input(&mut self) -> ModelValue {
        ModelValue::Number(self.script.read().unwrap())
    }

    fn step(&mut self) -> Result<(), EarlyEnd> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(EarlyEnd::TooLong)?;
        Ok(())
    }

    /// Runs a procedure, and gives the number of its frame.
    fn invoke(&mut self, routine: &Routine, arguments: Vec<ModelValue>) -> Result<usize, EarlyEnd> {
        self.step()?;
        // Calls nest on Rust's own stack.
        if self.frames.iter().filter(|frame| !frame.has_ended).count() > 16 {
            return Err(EarlyEnd::TooLong);
        }
        let (caller, own) = (self.current, self.frames.len());
        let passed: BTreeMap<_, _> = routine.values.iter().copied().zip(arguments).collect();
        self.frames.push(ModelFrame {
            locals: [
                &routine.values[..],
                &routine.results,
                &routine.returned,
                &routine.locals,
            ]
            .concat(),
            values: passed.clone(),
            returned: routine.returned.first().unwrap_or(&"return"),
            ..ModelFrame::default()
        });
        self.current = own;
        self.specification(routine.requires.as_ref())?;
        let ending = self.whole_body(&routine.body);
        if let (Ok(()) | Err(EarlyEnd::Halt), Some(postcondition)) = (ending, &routine.ensures) {
            self.current = own;
            self.frames[own].values.extend(passed);
            self.postcondition(postcondition, ending.is_err())?;
        }
        ending?;
        self.frames[own].has_ended = true;
        self.current = caller;
        Ok(own)
    }

    /// At a `halt`, one that has no value is passed over.
    fn postcondition(&mut self, condition: &Expr, has_halted: bool) -> Result<(), EarlyEnd> {
        match self.holds_as_specification(condition) {
            Ok(true) => Ok(()),
            Ok(false) => Err(EarlyEnd::Failure),
            Err(EarlyEnd::Failure) if has_halted => Ok(()),
            Err(end) => Err(end),
        }
    }

    fn returned_in(&self, frame: usize) -> Option<ModelValue> {
        self.frames[frame].values.get(self.frames[frame].returned).cloned()
    }
}
