//! Queries from the tree to the IR, one procedure at a time.

use std::sync::Arc;

use analysis::analyses::checks::indirect_effects;
use base::limits;
use base::text::{TextRange, TextSize};
use itertools::{Itertools, izip};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::ir::{
    self, Block, Body, CallGraph, Cfg, ExprId, Indirect, Labels, Lowered, NodeId, Placed, Point, ProcId, Procedure,
    Program, Site, SourceMap,
};

use super::scopes::{enclosed_procedures, inner_names, locals, taken_words};
use super::source::spellings;
use super::units::{Extent, Unit, outline, signatures, units};
use super::{Db, Document, Input};

#[salsa::tracked(no_eq)]
fn lowered<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Arc<Lowered> {
    let input = Input::get(db);
    let context = ir::Context {
        names: db.names(),
        signatures: signatures(db, input),
        locals: locals(db, input),
        spellings: spellings(db, input),
        is_enclosed: enclosed_procedures(db, input).contains(&unit.id(db)),
        inner_names: &|| inner_names(db, unit).clone(),
        is_taken: &|word| taken_words(db, input).contains(word),
        implicit_main: &|top_level| implicit_main(db, input, top_level),
    };
    let earlier = db.previous().results().lowered.get(&unit.id(db)).cloned();
    let lowered = Arc::new(ir::lower(unit.id(db), &unit.tree(db).0, &context, earlier.as_deref()));
    db.previous().results().lowered.insert(unit.id(db), lowered.clone());
    lowered
}

/// `main` runs after the top-level statements, unless they lead to a call of it.
fn implicit_main(db: &dyn Db, input: Input, top_level: &Body) -> Option<ir::Main> {
    let main = signatures(db, input).get("main")?.id;
    let by_id: FxHashMap<_, _> = units(db, input).iter().map(|&unit| (unit.id(db), unit)).collect();
    let mut pending = top_level.calls().map(|(_, call)| call.callee).collect_vec();
    let mut reached = FxHashSet::default();
    while let Some(next) = pending.pop() {
        if reached.insert(next) {
            pending.extend(callees(db, by_id[&next]));
        }
    }
    (!reached.contains(&main)).then(|| ir::Main {
        id: main,
        returns_value: returns_value(db, by_id[&main]),
    })
}

#[salsa::tracked(returns(copy))]
fn returns_value<'db>(db: &'db dyn Db, unit: Unit<'db>) -> bool {
    body(db, unit).returned.is_some()
}

/// This is where an edit to white space or a comment stops: the body is equal to the last one.
#[salsa::tracked]
fn body<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Arc<Body> {
    lowered(db, unit).body.clone()
}

#[salsa::tracked]
fn callees<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<ProcId> {
    body(db, unit).calls().map(|(_, call)| call.callee).unique().collect()
}

#[salsa::tracked]
fn cfg<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Arc<Cfg> {
    Arc::new(Cfg::new(body(db, unit)))
}

#[salsa::tracked]
fn call_graph(db: &dyn Db, input: Input) -> Arc<CallGraph> {
    Arc::new(CallGraph::new(
        units(db, input)
            .iter()
            .map(|&unit| (unit.id(db), callees(db, unit).clone()))
            .collect(),
    ))
}

/// The program as if nothing happened through pointers, which is all that the points-to analysis needs.
#[salsa::tracked(no_eq)]
fn plain_program(db: &dyn Db, input: Input) -> Arc<Program> {
    let nothing = Arc::new(Indirect::default());
    let procedure = |&unit| Procedure {
        body: body(db, unit).clone(),
        cfg: cfg(db, unit).clone(),
        indirect: nothing.clone(),
    };
    let procedures = units(db, input).iter().map(procedure).collect();
    Arc::new(Program::new(
        db.names().clone(),
        call_graph(db, input).clone(),
        procedures,
    ))
}

#[salsa::tracked]
fn all_indirect(db: &dyn Db, input: Input) -> FxHashMap<ProcId, Arc<Indirect>> {
    indirect_effects(plain_program(db, input))
        .into_iter()
        .map(|(id, effects)| (id, Arc::new(effects)))
        .collect()
}

#[salsa::tracked]
pub(super) fn procedure<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Procedure {
    let indirect = all_indirect(db, Input::get(db))
        .get(&unit.id(db))
        .cloned()
        .unwrap_or_default();
    Procedure {
        body: body(db, unit).clone(),
        cfg: cfg(db, unit).clone(),
        indirect,
    }
}

#[salsa::tracked(no_eq)]
pub(super) fn program(db: &dyn Db, input: Input) -> Arc<Program> {
    let plain = plain_program(db, input);
    if all_indirect(db, input).is_empty() {
        return plain.clone();
    }
    let procedures = units(db, input)
        .iter()
        .map(|&unit| procedure(db, unit).clone())
        .collect();
    Arc::new(Program::new(plain.names.clone(), plain.calls.clone(), procedures))
}

#[salsa::tracked(no_eq)]
fn labels(db: &dyn Db, input: Input) -> Labels {
    let procedures = &plain_program(db, input).procedures;
    Labels::new(
        izip!(procedures, units(db, input), outline(db, input)).map(|(procedure, &unit, extent)| Placed {
            procedure,
            map: &lowered(db, unit).source_map,
            start: extent.range.start(),
        }),
    )
}

/// A procedure and its place in the text.
#[derive(Clone, Copy)]
pub struct Located<'a> {
    pub procedure: &'a Procedure,
    pub map: &'a SourceMap,
    /// The whole file, for the top level.
    pub range: TextRange,
    pub name: Option<TextRange>,
}

impl Located<'_> {
    pub fn id(self) -> ProcId {
        self.procedure.id()
    }

    /// Turns a range of the source map into one of the file.
    pub fn in_file(self, range: TextRange) -> TextRange {
        range + self.range.start()
    }

    pub fn node(self, node: NodeId) -> TextRange {
        self.in_file(self.map.node(node))
    }

    pub fn block(self, block: Block) -> TextRange {
        self.in_file(self.map.block(block))
    }

    pub fn expr(self, expr: ExprId) -> TextRange {
        self.in_file(self.map.expr(expr))
    }

    /// The blocks that touch a range of the file, in text order.
    pub fn blocks_in(self, range: TextRange) -> impl DoubleEndedIterator<Item = Block> {
        let nodes = self
            .range
            .intersect(range)
            .map(|inside| self.map.nodes_in(inside - self.range.start()));
        let sites = nodes.into_iter().flatten().map(move |node| self.procedure.site(node));
        sites.filter(|site| site.ends_block()).filter_map(Site::block)
    }
}

impl Document {
    pub fn program(&self) -> &Arc<Program> {
        program(self, self.input())
    }

    pub fn labels(&self) -> &Labels {
        labels(self, self.input())
    }

    /// In a long program an editor is shown less by default, so that nothing waits for every analysis.
    pub fn is_long(&self) -> bool {
        self.labels().blocks.len() > limits::BLOCKS_IN_EDITOR
    }

    pub fn located(&self, procedure: ProcId) -> Located<'_> {
        let (input, program) = (self.input(), self.program());
        let index = program.calls.position(procedure);
        let Extent { range, name, .. } = outline(self, input)[index];
        Located {
            procedure: &program.procedures[index],
            map: &lowered(self, units(self, input)[index]).source_map,
            range,
            name,
        }
    }

    /// The top level, and then the procedures in text order.
    pub fn procedures(&self) -> impl Iterator<Item = Located<'_>> {
        self.program()
            .procedures
            .iter()
            .map(|procedure| self.located(procedure.id()))
    }

    /// Where each procedure starts, its name and its source map. Unlike `procedures`, this needs no graphs.
    pub fn source_maps(&self) -> impl Iterator<Item = (TextSize, Option<TextRange>, &SourceMap)> {
        let extents = units(self, self.input()).iter().zip(outline(self, self.input()));
        extents.map(|(&unit, extent)| (extent.range.start(), extent.name, &lowered(self, unit).source_map))
    }

    /// Whether `main` runs after the top-level statements.
    pub fn runs_main(&self) -> bool {
        body(self, units(self, self.input())[0])
            .calls()
            .any(|(_, call)| call.is_implicit)
    }

    pub fn procedure_named(&self, name: &str) -> Option<ProcId> {
        signatures(self, self.input()).get(name).map(|signature| signature.id)
    }

    pub fn procedure_at(&self, at: TextSize) -> Located<'_> {
        let procedures = &outline(self, self.input())[1..];
        let started = &procedures[..procedures.partition_point(|extent| extent.range.start() <= at)];
        self.located(
            started
                .last()
                .filter(|extent| at < extent.range.end())
                .map_or(ProcId::TOP_LEVEL, |extent| extent.id),
        )
    }

    /// Where the next procedure after an offset starts, or else where the file ends.
    pub fn start_of_next_procedure(&self, at: TextSize) -> TextSize {
        let procedures = &outline(self, self.input())[1..];
        let next = procedures.get(procedures.partition_point(|extent| extent.range.start() <= at));
        next.map_or(TextSize::of(self.text()), |extent| extent.range.start())
    }

    pub fn range_of(&self, point: impl Into<Point>) -> TextRange {
        let point = point.into();
        self.located(point.procedure).node(point.node)
    }

    /// The line on which a block starts, counted from 1.
    pub fn line_of(&self, point: impl Into<Point>) -> u32 {
        self.line_number(self.range_of(point).start())
    }
}
