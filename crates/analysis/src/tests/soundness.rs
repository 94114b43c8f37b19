//! No run contradicts a claim of an analysis.
//!
//! The runs are watched from outside the interpreter: each cell of memory is known by its variable and its frame,
//! and remembers which block wrote it last.

use std::collections::{HashMap, HashSet};

use base::collections::Set;
use semantics::interpreter::{Address, Location, Machine, Value};
use semantics::ir::{Action, Block, Expr, Point, Program, Site, Var};
use testkit::{Features, Script, for_each_seed, random_text};

use super::Example;
use crate::analyses::checks::{MaybeUnassigned, findings};
use crate::analyses::signs::DetectionOfSigns;
use crate::analyses::support::{InternedExpr, Values};
use crate::analyses::{
    AvailableExpressions, ConstantPropagation, CopyPropagation, LiveVariables, PointsTo, ReachingDefinitions,
    StronglyLiveVariables, VeryBusyExpressions,
};
use crate::dataflow::summaries::{self, Task};

const NODES: u64 = 250;

/// What has been seen so far, and the claims about the future that are still open.
#[derive(Default)]
struct Observations {
    /// The reads that are reported as uninitialized.
    warned: HashSet<(Point, Var)>,
    last_writer: HashMap<Address, Option<Block>>,
    /// The expressions that have been computed and not spoiled since, by the cells of their variables.
    computed: HashSet<(InternedExpr, Vec<Address>)>,
    /// Cells that are not live, so that nothing may read them before they are written.
    dead: HashSet<Address>,
    /// Very busy expressions, which have to be computed before one of their cells is written.
    promised: HashSet<(InternedExpr, Vec<Address>)>,
    /// Cells whose value depends on a variable that was not strongly live.
    faint: HashSet<Address>,
}

fn terms(example: &Example, site: Site) -> Vec<(InternedExpr, Vec<Var>)> {
    let (expressions, body) = (
        example.fixpoint::<AvailableExpressions>().subject.expressions(),
        site.body(),
    );
    let term = |expr| {
        Some((
            expressions.term(body.id, expr)?,
            body.variables_in(body.parts(expr)).collect(),
        ))
    };
    site.node.exprs().filter_map(term).collect()
}

fn uninitialized_reads(program: &Program) -> HashSet<(Point, Var)> {
    let solved = summaries::solve_afresh(&MaybeUnassigned::default(), program);
    let mut reads = HashSet::new();
    for procedure in &program.procedures {
        let task = Task::new(program, procedure.id(), Set::default(), &solved.summaries);
        let solution = &solved.results.contexts(procedure.id())[0].solution;
        for read in findings::uninitialized_reads(procedure, &task, solution) {
            reads.insert((procedure.site(read.node).point(), read.variable));
        }
    }
    reads
}

fn check_run(example: &Example, seed: u64, all_are_results: bool) {
    let program = example.program();
    let all_terms: HashMap<InternedExpr, Vec<Var>> = program.sites().flat_map(|site| terms(example, site)).collect();
    let mut script = Script::new(seed);
    let mut machine = Machine::new(program, &mut script, NODES);
    machine.records_changes = true;
    let mut seen = Observations {
        warned: uninitialized_reads(program),
        ..Observations::default()
    };
    for _ in 0..NODES {
        if machine.is_finished() {
            return check_end(example, &machine, &seen, all_are_results);
        }
        let (site, caller) = (program.site(machine.point()), machine.stack().nth_back(1));
        let instance = |term: InternedExpr| {
            (
                term,
                all_terms[&term]
                    .iter()
                    .map(|&it| machine.address(it))
                    .collect::<Vec<_>>(),
            )
        };
        let at = || {
            format!(
                "at line {} of\n{}",
                example.line_of(site.point()),
                example.text.replace('\r', "\n")
            )
        };
        if site.block().is_some() {
            check_state(example, site, &machine, &seen, &at);
            let available = example.fixpoint::<AvailableExpressions>().at(site).entry;
            assert!(
                available.iter().all(|term| seen.computed.contains(&instance(term))),
                "available {}",
                at()
            );
            seen.promised.extend(
                example
                    .fixpoint::<VeryBusyExpressions>()
                    .at(site)
                    .entry
                    .iter()
                    .map(instance),
            );
            let outside = |live: Set<Var>| {
                program
                    .variables(site.body().id)
                    .difference(&live)
                    .iter()
                    .map(|it| machine.address(it))
                    .collect::<Vec<_>>()
            };
            seen.dead
                .extend(outside(example.fixpoint::<LiveVariables>().at(site).entry));
            seen.faint
                .extend(outside(example.fixpoint::<StronglyLiveVariables>().at(site).entry));
        }

        let reads_of = |exprs: &mut dyn Iterator<Item = semantics::ir::ExprId>| -> Vec<Address> {
            let cell = |expr| match site.body()[expr] {
                Expr::Variable(variable) => Some(machine.address(variable)),
                Expr::Load(pointer) => match site.body()[pointer] {
                    Expr::Variable(pointer) => machine
                        .value(pointer)
                        .and_then(|it| if let Value::Pointer(to) = it { Some(*to) } else { None }),
                    _ => None,
                },
                _ => None,
            };
            // Following a pointer into a finished call reads nothing: it fails, unless `and` or `or` skips it.
            exprs.filter_map(cell).filter(|&cell| machine.is_alive(cell)).collect()
        };
        let mut reads = reads_of(&mut site.node.exprs());
        if *site.action() == Action::PrintState {
            let visible = program
                .variables(site.body().id)
                .difference(&program.hidden_globals(site.body().id));
            reads.extend(visible.iter().map(|it| machine.address(it)));
        }
        assert!(!reads.iter().any(|cell| seen.dead.contains(cell)), "live {}", at());
        let is_faint = |cells: &[Address]| cells.iter().any(|cell| seen.faint.contains(cell));
        let passes_faint: Vec<bool> = match (site.action(), caller.and_then(|it| program.site(it).action().call())) {
            (Action::Call(call), _) => call
                .arguments
                .iter()
                .map(|it| is_faint(&reads_of(&mut site.body().parts(it.value))))
                .collect(),
            (Action::Exit, Some(call)) => {
                let mut passes = Vec::new();
                for result in &call.results {
                    let cell = machine.address(result.parameter);
                    assert!(
                        !seen.dead.contains(&cell) || !is_temporary(example, result.target),
                        "live {}",
                        at()
                    );
                    assert!(
                        !is_faint(&[cell]) || !is_temporary(example, result.target),
                        "strongly live {}",
                        at()
                    );
                    passes.push(is_faint(&[cell]));
                }
                passes
            }
            // What goes into a temporary is needed, since this test does not follow it further.
            (&Action::Assign(semantics::ir::Place::Variable(target), _), _) if !is_temporary(example, target) => {
                vec![is_faint(&reads)]
            }
            _ => {
                assert!(!is_faint(&reads), "strongly live {}", at());
                Vec::new()
            }
        };
        // As in the tables, a test counts as evaluating both sides of `and` and `or`.
        for evaluated in terms(example, site).into_iter().map(|(term, _)| instance(term)) {
            seen.promised.remove(&evaluated);
            seen.computed.insert(evaluated);
        }

        if machine.step_node().is_err() {
            return;
        }
        for (index, (location, _)) in machine.changes.iter().enumerate() {
            let Location::Variable(cell) = *location else { continue };
            assert!(
                !seen.promised.iter().any(|(_, cells)| cells.contains(&cell)),
                "very busy {}",
                at()
            );
            seen.computed.retain(|(_, cells)| !cells.contains(&cell));
            let writer = caller
                .filter(|_| *site.action() == Action::Exit)
                .unwrap_or(site.point());
            seen.last_writer.insert(cell, program.site(writer).block());
            seen.dead.remove(&cell);
            seen.faint.remove(&cell);
            if passes_faint.get(index) == Some(&true) {
                seen.faint.insert(cell);
            }
        }
    }
}

fn is_temporary(example: &Example, variable: Var) -> bool {
    example
        .program()
        .procedures
        .iter()
        .any(|it| it.body.is_temporary(variable))
}

/// However a run ends, it shows its results and computes nothing more.
fn check_end(example: &Example, machine: &Machine, seen: &Observations, all_are_results: bool) {
    let text = example.text.replace('\r', "\n");
    assert!(seen.promised.is_empty(), "very busy at the end of\n{text}");
    for cell in example
        .program()
        .lasting_globals()
        .iter()
        .filter(|_| all_are_results)
        .map(|result| machine.address(result))
    {
        assert!(!seen.dead.contains(&cell), "live at the end of\n{text}");
        assert!(!seen.faint.contains(&cell), "strongly live at the end of\n{text}");
    }
}

fn check_state(example: &Example, site: Site, machine: &Machine, seen: &Observations, at: &dyn Fn() -> String) {
    let reaching = example.fixpoint::<ReachingDefinitions>();
    let definitions = reaching.at(site).entry;
    let constants = example
        .fixpoint::<ConstantPropagation>()
        .at(site)
        .entry
        .unwrap_or_else(|| panic!("unreachable {}", at()));
    let copies = example.fixpoint::<CopyPropagation>().at(site).entry.unwrap();
    let signs = example
        .fixpoint::<Values<DetectionOfSigns>>()
        .at(site)
        .entry
        .unwrap_or_else(|| panic!("unreachable {}", at()));
    let edges = example.fixpoint::<PointsTo>().at(site).entry.unwrap();
    let value = |variable| machine.value(variable).cloned().unwrap_or(Value::ZERO);
    let variables = example.program().variables(site.body().id);
    for variable in variables.iter() {
        let writer = seen.last_writer.get(&machine.address(variable)).copied();
        assert!(
            reaching
                .analysis
                .origins(&definitions, variable)
                .contains(&writer.flatten()),
            "reaching {}",
            at()
        );
        if let Some(constant) = constants.get(variable) {
            assert_eq!(value(variable), Value::from(constant.clone()), "constant {}", at());
        }
        if let Some(signs) = signs.get(variable) {
            assert!(
                value(variable).integer().is_some_and(|number| signs.has(number.sign())),
                "signs {}",
                at()
            );
        }
        for original in copies.of(variable).intersection(&variables).iter() {
            assert_eq!(value(variable), value(original), "copy {}", at());
        }
        if let Value::Pointer(target) = value(variable) {
            assert!(edges.of(variable).contains(target.variable), "points-to {}", at());
        }
        if writer.is_none() && site.named_reads().any(|read| read == variable) {
            assert!(
                seen.warned.contains(&(site.point(), variable)),
                "uninitialized {}",
                at()
            );
        }
    }
}

fn check_runs_with(contexts: [&str; 2]) {
    for_each_seed(300, |rng| {
        let text = random_text(rng, Features::ALL);
        for context in contexts {
            let at_exit = rng.choice(["all", "none"]).unwrap();
            let example = Example::with_flags(&text, &[("context", context), ("live-at-exit", at_exit)]);
            example.assert_no_errors();
            check_run(&example, rng.u64(..), at_exit == "all");
        }
    });
}

#[test]
fn no_run_contradicts_any_analysis_without_call_strings() {
    check_runs_with(["functional", "call-strings:0"]);
}

#[test]
fn no_run_contradicts_any_analysis_with_call_strings() {
    check_runs_with(["call-strings:1", "call-strings:2"]);
}
