//! What the tests need to know of a program's text: the labels of its blocks, their lines, and whether it has errors.

use base::text::{LineIndex, TextSize};
use itertools::Itertools;
use semantics::ir::{self, Labels, Placed, Point, ProcId, Program, SourceMap};

pub struct Source {
    pub labels: Labels,
    pub has_errors: bool,
    lines: LineIndex,
    procedures: Vec<ProcedureSource>,
}

struct ProcedureSource {
    id: ProcId,
    start: TextSize,
    map: SourceMap,
}

impl Source {
    pub fn new(text: &str, program: &Program) -> Self {
        let (parse, names) = (syntax::parse(text), &program.names);
        let mut procedures = Vec::new();
        for (unit, tree) in semantics::hir::units(parse.root(), names)
            .iter()
            .zip_eq(testkit::trees(text, names))
        {
            procedures.push(ProcedureSource {
                id: unit.id,
                start: unit.syntax.range().start(),
                // The implicit call of `main` comes last and is no block, so the map can do without it.
                map: ir::lower(&tree, names, |_| None).source_map,
            });
        }
        Self {
            labels: Labels::new(procedures.iter().map(|it| Placed {
                procedure: &program[it.id],
                map: &it.map,
                start: it.start,
            })),
            has_errors: !parse.errors.is_empty() || procedures.iter().any(|it| !it.map.errors.is_empty()),
            lines: LineIndex::new(text),
            procedures,
        }
    }

    /// The line of the node's block, or else that on which its procedure starts.
    pub fn line_of(&self, program: &Program, point: Point) -> u32 {
        let procedure = &self.procedures[program.calls.position(point.procedure)];
        let offset = program
            .site(point)
            .block()
            .map(|block| procedure.map.block(block).start());
        self.lines.line_number(procedure.start + offset.unwrap_or_default())
    }
}
