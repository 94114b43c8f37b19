//! Intervals and octagons against concrete numbers, and against runs.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};
use num_bigint::{BigInt, Sign};
use semantics::interpreter::Machine;
use semantics::ir::{Block, Operator, ProcId, arithmetic};
use testkit::{arithmetic_text, for_each_seed, watch_run};

use super::Example;
use crate::analyses::support::{AbstractValue, Bound, Fact, Interval, Quantity, Second, Variable};
use crate::analyses::{BUILT_IN, Facts, Octagons, id_of};
use crate::dataflow::teaching::{Algorithm, Progress};
use crate::dataflow::{Method, Side};

fn random_interval(rng: &mut fastrand::Rng) -> Interval {
    let (low, length) = (rng.i32(-6..6), rng.i32(0..6));
    Interval::new(
        if rng.u8(..5) == 0 {
            Bound::MinusInfinity
        } else {
            Bound::of(low)
        },
        if rng.u8(..5) == 0 {
            Bound::PlusInfinity
        } else {
            Bound::of(low + length)
        },
    )
}

fn members(interval: &Interval) -> Vec<BigInt> {
    (-12..=12)
        .chain([-1000, 1000])
        .map(BigInt::from)
        .filter(|it| interval.contains(it))
        .collect()
}

#[test]
fn each_operator_on_intervals_holds_every_result_and_no_more_where_it_can() {
    for_each_seed(300, |rng| {
        let (left, right) = (random_interval(rng), random_interval(rng));
        let is_finite = [&left, &right]
            .iter()
            .all(|it| it.low.finite().and(it.high.finite()).is_some());
        for operator in Operator::ALL {
            let pairs = iproduct!(members(&left), members(&right));
            let results = pairs.filter_map(|(a, b)| arithmetic::apply(&a, operator, &b));
            let exact = results.fold(Interval::EMPTY, |all, result| all.join(&Interval::exactly(result)));
            let computed = left.apply(operator, &right);
            assert_eq!(computed.join(&exact), computed, "{left} {operator:?} {right}");
            if is_finite && operator != Operator::Remainder {
                assert_eq!(computed, exact, "{left} {operator:?} {right}");
            }
        }
        let widened = left.widen(&right, &[(-3).into(), 4.into()]);
        assert_eq!(widened.join(&left).join(&right), widened);
        for method in [Method::Plain, Method::Thresholds] {
            let narrowed = widened.narrow(&right, method);
            assert_eq!(
                (narrowed.join(&right), narrowed.join(&widened)),
                (narrowed.clone(), widened.clone())
            );
        }
        let factor = BigInt::from([-3, -1, 2, 4][rng.usize(..4)]);
        for number in (-12..=12).map(BigInt::from) {
            assert_eq!(
                left.before_times(&factor).contains(&number),
                left.contains(&(&number * &factor))
            );
        }
    });
}

/// Assumptions, copies and a join that an octagon can hold exactly, on all the points of a small box.
#[test]
fn an_octagon_is_the_tightest_around_its_points() {
    const NAMES: [&str; 3] = ["x", "y", "z"];
    for_each_seed(200, |rng| {
        let (mut branches, mut all) = (Vec::new(), Vec::new());
        for _ in 0..2 {
            let mut points = iproduct!(-3..=3, -3..=3, -3..=3).map(<[i32; 3]>::from).collect_vec();
            let mut text = "skip".to_owned();
            for _ in 0..rng.usize(1..6) {
                let (i, j, c) = (rng.usize(..3), rng.usize(..3), rng.i32(-2..4));
                let (a, b) = ([1, -1][rng.usize(..2)], [1, -1][rng.usize(..2)]);
                if rng.u8(..4) == 0 {
                    text += &format!("; {} := ({b}) * {} + ({c})", NAMES[i], NAMES[j]);
                    points.iter_mut().for_each(|point| point[i] = b * point[j] + c);
                } else {
                    text += &format!("; assume ({a}) * {} + ({b}) * {} <= {c}", NAMES[i], NAMES[j]);
                    points.retain(|point| a * point[i] + b * point[j] <= c);
                }
            }
            branches.push(text);
            all.extend(points);
        }
        let text = format!(
            "x := [-3,3]; y := [-3,3]; z := [-3,3]; if * then {} else {} fi; skip",
            branches[0], branches[1]
        );
        let example = Example::new(&text);
        let (scope, last) = (
            example.scope(ProcId::TOP_LEVEL),
            *example.labels().blocks.last().unwrap(),
        );
        for (i, j, sign) in iproduct!(0..3, 0..3, [-1, 0, 1]).filter(|&(i, j, _)| i != j) {
            let variable = |index: usize| {
                scope
                    .variable(scope.program.resolve(ProcId::TOP_LEVEL, NAMES[index]).unwrap())
                    .unwrap()
            };
            let second = [Some(Second::Minus(variable(j))), None, Some(Second::Plus(variable(j)))];
            let quantity = Quantity {
                first: variable(i),
                second: second[(sign + 1) as usize].clone(),
            };
            let values = all.iter().map(|point| Interval::exactly(point[i] + sign * point[j]));
            let found = example.solved(id_of::<Octagons>()).range(last, Side::In, &quantity);
            assert_eq!(
                found,
                values.reduce(|all, value| all.join(&value)),
                "{quantity} in {text}"
            );
        }
    });
}

fn random_settings(rng: &mut fastrand::Rng) -> Vec<(&'static str, &'static str)> {
    let mut all = vec![
        ("widening", "plain"),
        ("widen-at", "every-block"),
        ("widening-delay", "2"),
        ("narrowing", ["0", "1"][rng.usize(..2)]),
        ("refine-tests", ["on", "off"][rng.usize(..2)]),
        ("prune-branches", "off"),
        ("context", ["call-strings:0", "call-strings:1"][rng.usize(..2)]),
    ];
    all.retain(|_| rng.u8(..4) == 0);
    all
}

fn holds(fact: &Fact, machine: &Machine) -> bool {
    let value = |variable: &Variable| match machine.value(variable.id) {
        Some(value) => value.integer(),
        None => Some(BigInt::ZERO),
    };
    match fact {
        Fact::Value {
            variable,
            value: claimed,
        } => match (value(variable), claimed) {
            (Some(number), AbstractValue::Range(range)) => range.contains(&number),
            (Some(number), AbstractValue::Constant(constant)) => number == *constant,
            (Some(number), AbstractValue::Signs(signs)) => signs.contains(&number.sign()),
            (Some(number), AbstractValue::Named(parity)) => parity == if number.bit(0) { "odd" } else { "even" },
            // A pointer is not zero, and that is all.
            (None, claimed) => *claimed == AbstractValue::Signs(vec![Sign::Minus, Sign::Plus]),
        },
        Fact::Pair { quantity, range } => match (
            quantity.variables().map(value).collect::<Option<Vec<_>>>(),
            &quantity.second,
        ) {
            (Some(both), Some(Second::Minus(_))) => range.contains(&(&both[0] - &both[1])),
            (Some(both), _) => range.contains(&(&both[0] + &both[1])),
            (None, _) => true,
        },
        _ => false,
    }
}

/// `claims` are the IN sets of some analyses.
fn check_runs(example: &Example, rng: &mut fastrand::Rng, claims: &[HashMap<Block, Facts>], about: &str) {
    for _ in 0..6 {
        let leaves_unassigned = rng.bool();
        let mut last = None;
        watch_run(example.program(), rng, leaves_unassigned, |machine| {
            let site = example.program().site(machine.point());
            // After a failure the machine is shown again, in the middle of its node.
            if last.replace(site.point()) == Some(site.point()) || !site.starts_block() {
                return;
            }
            for facts in claims.iter().map(|claims| &claims[&site.block().unwrap()]) {
                let is_right = facts
                    .as_ref()
                    .is_some_and(|facts| facts.iter().all(|fact| holds(fact, machine)));
                let shown = || facts.as_ref().map(|facts| facts.iter().join(", "));
                assert!(
                    is_right,
                    "{:?} on line {} with {about} in\n{}",
                    shown(),
                    example.line_of(site.point()),
                    example.text
                );
            }
        });
    }
}

#[test]
fn no_run_leaves_a_bound_under_any_settings() {
    for_each_seed(150, |rng| {
        let (text, settings) = (arithmetic_text(rng), random_settings(rng));
        let example = Example::with_flags(&text, &settings);
        example.assert_no_errors();
        let table = |name| {
            let solved = example.solved(BUILT_IN.named(name).unwrap());
            let mut table = HashMap::new();
            for procedure in &example.program().procedures {
                let blocks = procedure.blocks().collect_vec();
                let scope = example.scope(procedure.id());
                table.extend(
                    blocks
                        .iter()
                        .copied()
                        .zip(solved.sets(&scope, &blocks).map(|sets| sets.entry)),
                );
            }
            table
        };
        check_runs(
            &example,
            rng,
            &["int", "oct", "sign", "const"].map(table),
            &format!("{settings:?}"),
        );
    });
}

/// With widening they need not end where the table does.
#[test]
fn no_run_leaves_the_bounds_at_which_a_teaching_solver_ends() {
    for_each_seed(30, |rng| {
        let (text, settings) = (arithmetic_text(rng), random_settings(rng));
        let example = Example::with_flags(&text, &settings);
        let (solved, blocks) = (
            example.solved(BUILT_IN.named(["int", "oct"][rng.usize(..2)]).unwrap()),
            &example.labels().blocks,
        );
        let last = |algorithm| {
            let mut table = HashMap::new();
            let mut record = |step: Progress<Facts>| {
                table.extend(step.changed.into_iter().map(|(index, facts)| (blocks[index], facts)));
                Ok(())
            };
            solved
                .trace(
                    &example.scopes(),
                    blocks,
                    Algorithm::into(algorithm),
                    &|_| Ok(()),
                    &mut record,
                )
                .unwrap();
            table
        };
        check_runs(&example, rng, &Algorithm::ALL.map(last), &format!("{settings:?}"));
    });
}

/// The limit of a table is checked on the counts, before any fact is made.
#[test]
fn an_octagon_has_as_many_facts_as_it_counts() {
    for_each_seed(50, |rng| {
        let example = Example::with_flags(&arithmetic_text(rng), &random_settings(rng));
        let solved = example.solved(id_of::<Octagons>());
        for procedure in &example.program().procedures {
            let (scope, blocks) = (example.scope(procedure.id()), procedure.blocks().collect_vec());
            for (count, sets) in solved.counts(&scope, &blocks).zip(solved.sets(&scope, &blocks)) {
                let made: usize = [sets.entry, sets.exit].iter().flatten().map(|it| it.len()).sum();
                assert_eq!(count, made, "{}", example.text);
            }
        }
    });
}

#[test]
fn octagons_start_at_zero_where_intervals_do() {
    let example = Example::with_flags("y := x + 1", &[("starts-at-zero", "on")]);
    let exit = |name| {
        super::rows(&example, crate::analyses::BUILT_IN.named(name).unwrap())
            .remove(0)
            .1[1]
            .clone()
            .unwrap()
    };
    assert_eq!([exit("int"), exit("oct")], [["x:[0,0]", "y:[1,1]"]; 2]);
}
