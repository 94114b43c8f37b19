//! Draws the interference graph of each procedure: an edge joins two variables that cannot share a register, and a
//! variable's colour is the register that `analyses::checks::registers` gives it.

use analysis::analyses::LiveVariables;
use analysis::analyses::checks::registers::{Allocated, allocate};
use base::text::count;
use itertools::Itertools;
use semantics::ir::Procedure;

use super::graph::{Graph, GraphNode, Group};
use crate::db::Document;

const MOST_VARIABLES: usize = 1_000;

pub(super) fn interference(document: &Document, procedures: &[Procedure]) -> Result<Graph, String> {
    let (program, mut graph) = (
        document.program(),
        Graph {
            is_directed: false,
            ..Graph::default()
        },
    );
    let mut needs = Vec::new();
    for procedure in procedures {
        if program.variables(procedure.id()).len() > MOST_VARIABLES {
            return Err(format!(
                "an interference graph can have at most {MOST_VARIABLES} variables in a procedure"
            ));
        }
        let allocation = allocate(document.shown::<LiveVariables>(), procedure);
        let id = |index: usize| format!("p{}v{index}", program.calls.position(procedure.id()));
        for (
            index,
            Allocated {
                variable,
                conflicts,
                register,
            },
        ) in allocation.iter().enumerate()
        {
            graph.nodes.push(GraphNode {
                lines: vec![program.names.of(*variable).into(), format!("R{}", register + 1)],
                group: Some(Group::of(program, procedure.id())),
                colour: Some(*register),
                ..GraphNode::new(id(index), "")
            });
            for &other in conflicts.iter().filter(|&&other| other > index) {
                graph.connect(id(index), id(other), "");
            }
        }
        let registers = count(
            allocation.iter().map(|it| it.register + 1).max().unwrap_or(0),
            "register",
        );
        let name = program.names.of_procedure(procedure.id());
        needs.push(if procedures.len() == 1 {
            registers
        } else {
            format!("{name}: {registers}")
        });
    }
    graph.caption = needs.iter().join(", ");
    Ok(graph)
}
