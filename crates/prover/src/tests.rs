//! Polyhedra against concrete points, and the prover's states against runs. A wrong state is caught here even if it
//! happens to prove nothing false.

use analysis::analyses::checks::with_indirect_effects;
use analysis::dataflow::contexts::{self, Sensitivity};
use base::budget::Budget;
use base::collections::Id;
use base::limits;
use itertools::{Itertools, iproduct};
use semantics::interpreter::{Machine, Value};
use testkit::{arithmetic_text, for_each_seed, watch_run};

use crate::case::Case;
use crate::cases::{ATTEMPTS, CaseAnalysis};
use crate::congruence::Congruence;
use crate::polyhedra::{Constraint, Dim, LinearForm, Polyhedron};
use crate::preanalysis::Preanalysis;
use crate::proofs::states_before;

type Point = [i64; 3];

fn value(form: &LinearForm, point: &Point) -> i64 {
    form.constant
        + form
            .terms
            .iter()
            .map(|term| term.coefficient * point[term.dim.index()])
            .sum::<i64>()
}

fn meets(constraint: &Constraint, point: &Point) -> bool {
    constraint.halves().all(|form| value(&form, point) >= 0)
}

fn random_form(rng: &mut fastrand::Rng) -> LinearForm {
    let start = LinearForm::number(rng.i64(-3..6));
    (0..3).fold(start, |sum, dim| {
        sum.combined(1, &LinearForm::of(Dim::from_index(dim)), rng.i64(-2..3))
            .unwrap()
    })
}

/// A polyhedron, and its integer points near the origin.
fn random_polyhedron(rng: &mut fastrand::Rng, budget: &Budget) -> (Option<Polyhedron>, Vec<Point>) {
    let constraint = |_| Constraint {
        form: random_form(rng),
        is_equality: rng.u8(..8) == 0,
    };
    let constraints = (0..4).map(constraint).collect_vec();
    let polyhedron = Polyhedron::default().meet(constraints.clone(), budget);
    let (inside, outside): (Vec<_>, Vec<_>) = iproduct!(-4..=4, -4..=4, -4..=4)
        .map(Point::from)
        .partition(|point| constraints.iter().all(|it| meets(it, point)));
    assert!(
        inside.iter().all(|point| has(polyhedron.as_ref(), point)),
        "{constraints:?}"
    );
    assert!(
        !outside.iter().any(|point| has(polyhedron.as_ref(), point)),
        "{constraints:?}"
    );
    (polyhedron, inside)
}

fn has(polyhedron: Option<&Polyhedron>, point: &Point) -> bool {
    polyhedron.is_some_and(|it| it.constraints().all(|constraint| meets(constraint, point)))
}

#[test]
fn no_operation_on_polyhedra_loses_a_point() {
    for_each_seed(300, |rng| {
        let budget = &Budget::new(usize::MAX);
        let ((Some(left), points), (Some(right), others)) =
            (random_polyhedron(rng, budget), random_polyhedron(rng, budget))
        else {
            return;
        };
        let (form, index) = (random_form(rng), rng.usize(..3));
        let assigned = left.clone().assign(Dim::from_index(index), &form, budget);
        let mut forgotten = left.clone();
        forgotten.forget(|dim| dim.index() == index, budget);
        let (lowest, covers) = (left.lower_bound(&form, budget), right.covers(&left, budget));
        for point in &points {
            let mut moved = *point;
            moved[index] = value(&form, point);
            assert!(has(assigned.as_ref(), &moved) && has(Some(&forgotten), &moved));
            assert!(lowest.is_none_or(|lowest| lowest <= moved[index]));
            assert!(!covers || has(Some(&right), point));
        }
        assert!(points.is_empty() || left.may_have_integer_point(4, budget));
        for above in [
            left.join(&right, budget),
            left.widen(&right, None, budget),
            left.widen(&right, Some(&[form]), budget),
        ] {
            assert!(points.iter().chain(&others).all(|point| has(Some(&above), point)));
            assert!(above.covers(&left, budget) && above.covers(&right, budget));
        }
    });
}

/// Whether the values of the variables that have a number fit the case.
fn fits(case: &Case, preanalysis: &Preanalysis, machine: &Machine) -> bool {
    let (body, mut equalities) = (&preanalysis.program[machine.point().procedure].body, Vec::new());
    for variable in preanalysis.program.variables(body.id).union(&body.temporaries).iter() {
        let number = match (machine.value(variable), case.targets.get(variable)) {
            (Some(Value::Pointer(address)), target) if target.is_none_or(|&it| it == address.variable) => continue,
            (_, Some(_)) | (Some(Value::Pointer(_)), _) => return false,
            (Some(value), None) => value.integer().and_then(|number| i32::try_from(number).ok()),
            (None, None) => Some(0),
        };
        let (dim, Some(number)) = (preanalysis.dimensions.current(variable), number.map(i64::from)) else {
            continue;
        };
        if case
            .congruences
            .get(dim)
            .is_some_and(|it| !it.covers(Congruence::exactly(number)))
        {
            return false;
        }
        equalities.extend(LinearForm::of(dim).shifted(-number).map(Constraint::zero));
    }
    case.polyhedron
        .clone()
        .meet(equalities, &Budget::new(usize::MAX))
        .is_some()
}

#[test]
fn every_state_of_a_run_is_in_one_of_the_cases() {
    let mut finished = 0;
    for_each_seed(60, |rng| {
        let text = arithmetic_text(rng);
        let (program, budget) = (
            &with_indirect_effects(testkit::program(&text)),
            Budget::new(*limits::PROOF_WORK.start()),
        );
        let preanalysis = Preanalysis::new(program);
        let analysis = CaseAnalysis::new(&preanalysis, &budget, rng.choice(ATTEMPTS).unwrap(), None);
        let results = contexts::solve(&analysis, program, Sensitivity::FirstStates);
        let points = program.sites().map(|site| site.point()).collect_vec();
        let states = states_before(&analysis, program, &results, &points);
        if budget.is_spent() {
            return;
        }
        finished += 1;
        for round in 0..4 {
            let mut last = None;
            watch_run(program, rng, round % 2 == 0, |machine| {
                // After a failure the machine is shown again, in the middle of its node. A `halt` takes it to the exit.
                if last.replace(machine.point()) != Some(machine.point()) && !machine.is_finished() {
                    let mut cases = states[points.iter().position(|&it| it == machine.point()).unwrap()]
                        .iter()
                        .flatten();
                    let point = machine.point();
                    assert!(
                        cases.any(|case| fits(case, &preanalysis, machine)),
                        "at {point:?} of\n{text}"
                    );
                }
            });
        }
    });
    assert!(finished > 30, "{finished}");
}
