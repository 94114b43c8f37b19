//! Queries that build the program which the analyses read. For each procedure they resolve its names, turn its
//! statements into nodes and build its CFG. For the whole file they add the call graph, the effects through pointers
//! and the labels of the blocks. `Located` leads from a procedure's statements, nodes and expressions back to the text.

use std::sync::Arc;

use analysis::analyses::checks::indirect_effects;
use base::limits;
use base::text::{TextRange, TextSize};
use itertools::{Itertools, izip};
use rustc_hash::{FxHashMap, FxHashSet};
use semantics::hir;
use semantics::ir::{
    self, Block, BlockEnds, Body, CallGraph, Cfg, ExprId, Indirect, Labels, NodeId, Placed, Point, ProcId, Procedure,
    Program, Site, SourceMap,
};

use super::resolution::resolve;
use super::units::{Unit, UnitPlace, outline, signatures, units};
use super::{Db, Document, Input};

/// One unit as a tree and as a graph. It is one query, since an edit that changes either runs both steps.
struct Compiled {
    resolved: hir::Resolved,
    lowered: ir::Lowered,
}

#[salsa::tracked(no_eq)]
fn compiled<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Compiled {
    let resolved = resolve(db, unit);
    let lowered = ir::lower(&resolved, db.names(), |body| implicit_main(db, body));
    Compiled { resolved, lowered }
}

/// `main` runs after the top-level statements, unless they lead to a call of it.
fn implicit_main(db: &dyn Db, top_level: &Body) -> Option<ir::Main> {
    if top_level.id != ProcId::TOP_LEVEL {
        return None;
    }
    let input = Input::get(db);
    let signature = signatures(db, input).get(db.names().name("main"))?;
    let main = signature.id;
    let by_id: FxHashMap<_, _> = units(db, input).iter().map(|&unit| (unit.id(db), unit)).collect();
    let mut pending = top_level.calls().map(|(_, call)| call.callee).collect_vec();
    let mut reached = FxHashSet::default();
    while let Some(next) = pending.pop() {
        if reached.insert(next) {
            pending.extend(callees(db, by_id[&next]));
        }
    }
    (!reached.contains(&main)).then(|| ir::Main {
        signature: signature.clone(),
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
    compiled(db, unit).lowered.body.clone()
}

#[salsa::tracked]
fn callees<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<ProcId> {
    body(db, unit).calls().map(|(_, call)| call.callee).unique().collect()
}

#[salsa::tracked]
fn block_ends<'db>(db: &'db dyn Db, unit: Unit<'db>) -> BlockEnds {
    BlockEnds::of(body(db, unit))
}

#[salsa::tracked(no_eq)]
fn cfg<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Arc<Cfg> {
    Arc::new(Cfg::from_ends(block_ends(db, unit)))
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

pub(super) fn located(db: &dyn Db, input: Input, procedure: ProcId) -> Located<'_> {
    let program = program(db, input);
    let index = program.calls.position(procedure);
    let UnitPlace { range, name, .. } = outline(db, input)[index];
    let Compiled { resolved, lowered } = compiled(db, units(db, input)[index]);
    Located {
        procedure: &program.procedures[index],
        map: &lowered.source_map,
        tree: &resolved.tree,
        tree_map: &resolved.map,
        range,
        name,
    }
}

pub(super) fn trees(db: &dyn Db, input: Input) -> impl Iterator<Item = &hir::Tree> {
    units(db, input)
        .iter()
        .map(move |&unit| &compiled(db, unit).resolved.tree)
}

#[salsa::tracked(no_eq)]
fn labels(db: &dyn Db, input: Input) -> Labels {
    let procedures = &plain_program(db, input).procedures;
    Labels::new(
        izip!(procedures, units(db, input), outline(db, input)).map(|(procedure, &unit, place)| Placed {
            procedure,
            map: &compiled(db, unit).lowered.source_map,
            start: place.range.start(),
        }),
    )
}

/// A procedure and its place in the text.
#[derive(Clone, Copy)]
pub struct Located<'a> {
    pub procedure: &'a Procedure,
    pub map: &'a SourceMap,
    pub tree: &'a hir::Tree,
    pub tree_map: &'a hir::SourceMap,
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

    pub fn statement(self, statement: hir::StatementId) -> TextRange {
        self.in_file(self.tree_map.statement(statement))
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
        located(self, self.input(), procedure)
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
        let places = units(self, self.input()).iter().zip(outline(self, self.input()));
        places.map(|(&unit, place)| {
            (
                place.range.start(),
                place.name,
                &compiled(self, unit).lowered.source_map,
            )
        })
    }

    /// The tree of the top level and of each procedure. This needs no graphs either.
    pub fn trees(&self) -> impl Iterator<Item = &hir::Tree> {
        trees(self, self.input())
    }

    pub(crate) fn sliced_subject(&self) -> dependence::slicing::Subject<'_> {
        dependence::slicing::Subject {
            program: self.program(),
            trees: self.trees().collect(),
            maps: self.procedures().map(|it| it.map).collect(),
        }
    }

    /// Whether `main` runs after the top-level statements.
    pub fn runs_main(&self) -> bool {
        body(self, units(self, self.input())[0])
            .calls()
            .any(|(_, call)| call.is_implicit)
    }

    pub fn procedure_named(&self, name: &str) -> Option<ProcId> {
        signatures(self, self.input())
            .get(self.names.find_name(name)?)
            .map(|signature| signature.id)
    }

    pub fn procedure_at(&self, at: TextSize) -> Located<'_> {
        let procedures = &outline(self, self.input())[1..];
        let started = &procedures[..procedures.partition_point(|place| place.range.start() <= at)];
        self.located(
            started
                .last()
                .filter(|place| at < place.range.end())
                .map_or(ProcId::TOP_LEVEL, |place| place.id),
        )
    }

    /// The procedures that touch a range, in text order and without the top level.
    pub fn procedures_in(&self, range: TextRange) -> impl Iterator<Item = Located<'_>> {
        let places = &outline(self, self.input())[1..];
        let later = &places[places.partition_point(|place| place.range.end() < range.start())..];
        later
            .iter()
            .take_while(move |place| place.range.start() <= range.end())
            .map(|place| self.located(place.id))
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
