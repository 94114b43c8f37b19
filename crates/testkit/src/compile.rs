//! Takes a text through every step to its flow graphs, from scratch and without the database.

use std::sync::Arc;

use itertools::Itertools;
use semantics::hir::{
    self, FileScope, Locals, Names, ProcId, Resolved, Signatures, TopLevelScopes, Unresolved, VariableUses,
};
use semantics::ir::{self, Body, CallGraph, Cfg, Main, Procedure, Program};
use syntax::settings::Settings;

/// The tree of the top level, and then those of the procedures. No `while:` comment counts.
pub fn trees(text: &str, names: &Names) -> Vec<Resolved> {
    resolve(text, names).trees
}

/// The program as if nothing happened through pointers. No `while:` comment counts.
pub fn program(text: &str) -> Arc<Program> {
    let names = Arc::new(Names::default());
    let File { trees, signatures } = resolve(text, &names);
    let mut bodies: Vec<_> = trees[1..]
        .iter()
        .map(|it| ir::lower(it, &names, |_| None).body)
        .collect();
    let top_level = ir::lower(&trees[0], &names, |top_level| {
        let signature = signatures.get(names.name("main"))?.clone();
        let calls = call_graph([top_level].into_iter().chain(bodies.iter().map(|it| &**it)));
        let returns_value = bodies.iter().any(|it| it.id == signature.id && it.returned.is_some());
        (!calls.is_reached(signature.id)).then_some(Main {
            signature,
            returns_value,
        })
    });
    bodies.insert(0, top_level.body);
    let calls = call_graph(bodies.iter().map(|it| &**it));
    let procedures = bodies.into_iter().map(|body| Procedure {
        cfg: Cfg::new(&body).into(),
        indirect: Arc::default(),
        body,
    });
    Arc::new(Program::new(names, calls.into(), procedures.collect()))
}

fn call_graph<'a>(bodies: impl Iterator<Item = &'a Body>) -> CallGraph {
    let callees = |body: &Body| body.calls().map(|(_, call)| call.callee).unique().collect();
    CallGraph::new(bodies.map(|body| (body.id, callees(body))).collect())
}

struct File {
    trees: Vec<Resolved>,
    signatures: Signatures,
}

fn resolve(text: &str, names: &Names) -> File {
    let (parse, settings) = (syntax::parse(text), Settings::default());
    let units = hir::units(parse.root(), names);
    let build = |unit: &hir::Unit| hir::build(&unit.syntax.green().unwrap().to_owned(), names, None);
    let built: Vec<Unresolved> = units.iter().map(build).collect();
    let procedures = units.iter().zip(&built).skip(1);
    let signatures: Signatures = procedures
        .map(|(unit, it)| it.signature(unit.id, names, None))
        .collect();

    let uses = built.iter().map(|it| VariableUses::of(it, &signatures)).collect_vec();
    let locals = Locals::of(&settings, &parse, || {
        hir::have_results_after_semicolon(units[1..].iter().map(|unit| unit.syntax))
            && hir::evident_globals(&uses[0], &uses[1..].iter().collect_vec(), &settings, names).is_empty()
    });
    let taken_in = |unit| hir::words_taken_in(unit, &signatures, &parse.spellings, names);
    let taken = built.iter().flat_map(taken_in).collect_vec();
    let top_level = Arc::new(TopLevelScopes::of(&built[0], &signatures));

    let mut trees = Vec::new();
    for (index, (unit, written)) in units.iter().zip(&built).enumerate() {
        let file = FileScope {
            names,
            signatures: &signatures,
            locals,
            joins_conditional_jumps: false,
            parameters: None,
            array_lengths: &|| {
                units
                    .iter()
                    .zip(&built)
                    .map(|(unit, it)| semantics::hir::array_lengths(unit.id, it, &signatures).into())
                    .collect()
            },
            spellings: &parse.spellings,
            is_enclosed: unit.id != ProcId::TOP_LEVEL && top_level.enclose(index - 1),
            top_level: &|| top_level.clone(),
            position: &|| index - 1,
            is_taken: &|word| taken.contains(&word),
        };
        trees.push(hir::resolve(unit.id, written, &file));
    }
    File { trees, signatures }
}
