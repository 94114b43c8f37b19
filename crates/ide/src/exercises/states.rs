//! Solves the exercises that ask for the values of variables and array cells, and reads the typed values. It runs the
//! interpreter until the block is first reached, or to the end. There is no solution if the run takes input, makes a
//! free choice, reads a variable that has no value, fails or takes too long.

use num_bigint::BigInt;
use semantics::interpreter::{Machine, World};
use semantics::ir::{Block, Direction, Point};

use super::claim::Claim;
use crate::db::Document;
use crate::report::typed;

const MOST_NODES: u64 = 200_000;
const MOST_BITS: u64 = 1_024;

/// A question has one answer only if the run takes nothing from outside.
#[derive(Default)]
struct Closed {
    has_chosen: bool,
}

impl World for Closed {
    fn read(&mut self) -> Result<BigInt, String> {
        Err("the run needs input".to_owned())
    }

    fn print(&mut self, _: String) -> Result<(), String> {
        Ok(())
    }

    fn choose(&mut self) -> bool {
        self.draw(2) == 1
    }

    fn draw(&mut self, _: u64) -> u64 {
        self.has_chosen = true;
        0
    }
}

/// `None` if the run ends without getting to the block.
pub(super) fn before(document: &Document, block: Option<Block>) -> Result<Option<Vec<String>>, String> {
    let mut world = Closed::default();
    let state = run_to(document, block, &mut world);
    let outcome = if world.has_chosen {
        Err("the run makes a free choice".to_owned())
    } else {
        state
    };
    outcome.map_err(|cause| format!("there is no single state to ask for: {cause}"))
}

fn run_to(document: &Document, block: Option<Block>, world: &mut Closed) -> Result<Option<Vec<String>>, String> {
    let (program, names) = (document.program(), &document.program().names);
    let start = |it: Block| Point {
        procedure: it.procedure,
        node: program[it.procedure].first_node(it, Direction::Forward),
    };
    let (target, mut machine) = (block.map(start), Machine::new(program, world, MOST_NODES));
    machine.most_bits = MOST_BITS;
    for _ in 0..MOST_NODES {
        if let Some(&(_, variable)) = machine.all_unassigned_reads.iter().min() {
            return Err(format!("the run reads `{}`, which has no value", names.of(variable)));
        } else if machine.is_finished() && target.is_some() {
            return Ok(None);
        } else if machine.is_finished() || Some(machine.point()) == target {
            let procedure = machine.point().procedure;
            let visible = if target.is_some() {
                program.variables(procedure)
            } else {
                program.lasting_globals()
            };
            let variables = document.scope(procedure).variables(&visible).into_iter();
            let values = variables.filter_map(|it| Some(format!("{it}={}", machine.value(it.id)?.show(names))));
            let cells = machine
                .memory()
                .map(|(array, index, value)| format!("{array}[{index}]={}", value.show(names)));
            return Ok(Some(values.chain(cells).collect()));
        }
        machine.step_node().map_err(|failure| failure.message)?;
    }
    Err(format!("the run takes more than {MOST_NODES} steps"))
}

pub(super) fn claim(plain: &str) -> Claim {
    match typed::binding(plain) {
        Some((name, value)) if ["?", "⊥", "undefined", "undef"].contains(&value) => Claim::Unknown(name.to_owned()),
        Some((name, "true")) => Claim::Fact(format!("{name}=1")),
        Some((name, "false")) => Claim::Fact(format!("{name}=0")),
        Some((name, value)) => Claim::Fact(format!(
            "{name}={}",
            value.parse::<BigInt>().map_or(value.to_owned(), |it| it.to_string())
        )),
        None => Claim::Unreadable,
    }
}
