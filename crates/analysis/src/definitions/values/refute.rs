//! Looks for counterexamples to a definition of values, by trying it on sample numbers. It checks that the order agrees
//! with the conditions, that each line of the table is sound, that each number has a least value, and that the table is
//! monotone.
//!
//! ```text
//! odd + odd => odd      is refuted by 1 + 1 = 2
//! ```

use itertools::{Itertools, iproduct};
use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;
use semantics::ir::{Operator, arithmetic};

use super::lattice::{BOTTOM, Lattice, TOP, Value};
use super::operations::{Operations, TableLine};
use crate::definitions::{Mistake, MistakeKind};

const SMALL: i32 = 16;
const MOST_SAMPLES: usize = 120;
/// How many pairs of numbers all lines together are tried on, at most.
const MOST_PAIRS: usize = 200_000;

/// Small numbers first, because they make the clearest examples. Then those around the numbers in the conditions.
pub(super) fn samples(lattice: &Lattice) -> Vec<BigInt> {
    let mut written = Vec::new();
    for value in &lattice.values {
        written.extend_from_slice(value.condition.numbers());
    }
    let mut samples = (0..=SMALL).chain((-SMALL..0).rev()).map(BigInt::from).collect_vec();
    for number in &written {
        samples.extend([number - 1, number.clone(), number + 1, 1 - number, -number, -number - 1]);
    }
    samples.extend(written.iter().map(|number| number * 2));
    samples.extend([1_000_003, -1_000_003, 1 << 20].map(BigInt::from));
    samples.into_iter().unique().take(MOST_SAMPLES).collect()
}

pub(super) fn has(lattice: &Lattice, value: Value, number: &BigInt) -> bool {
    lattice.values[value].condition.is_met_by(number) == Some(true)
}

/// Later checks rest on earlier ones, so only the first kind of mistake is given.
pub(super) fn mistakes(lattice: &Lattice, operations: &Operations) -> Vec<Mistake> {
    let samples = samples(lattice);
    let mut found = wrong_order(lattice, &samples);
    if found.is_empty() {
        found = wrong_results(lattice, operations, &samples);
        found.extend(number_without_least_value(lattice, &samples));
    }
    if found.is_empty() {
        found.extend(not_monotone(lattice, operations));
    }
    found
}

fn wrong_order(lattice: &Lattice, samples: &[BigInt]) -> Vec<Mistake> {
    let mut found = Vec::new();
    for pair in &lattice.written_order {
        if let Some(number) = samples
            .iter()
            .find(|it| has(lattice, pair.lower, it) && !has(lattice, pair.upper, it))
        {
            let (lower, upper) = (lattice.name(pair.lower), lattice.name(pair.upper));
            let message = format!("{number} is `{lower}` but not `{upper}`, so `{lower}` cannot be below `{upper}`");
            found.push(Mistake::new(MistakeKind::Unsound, pair.range, message));
        }
    }
    found
}

fn number_without_least_value(lattice: &Lattice, samples: &[BigInt]) -> Option<Mistake> {
    samples.iter().find_map(|number| {
        let [one, other, ..] = lattice.minimal(|value| has(lattice, value, number))[..] else {
            return None;
        };
        let message = format!(
            "{number} has no least value: it is both `{}` and `{}`; order the two, or add a value below both",
            lattice.name(one),
            lattice.name(other)
        );
        Some(Mistake::new(
            MistakeKind::NotALattice,
            lattice.values[other].range,
            message,
        ))
    })
}

fn sign_of(operator: Operator) -> &'static str {
    if operator == Operator::Equal {
        "="
    } else {
        operator.ascii()
    }
}

fn wrong_results(lattice: &Lattice, operations: &Operations, samples: &[BigInt]) -> Vec<Mistake> {
    let members = |value| {
        samples
            .iter()
            .filter(|number| has(lattice, value, number))
            .collect_vec()
    };
    let members = lattice.all().map(members).collect_vec();
    let mut is_member: FxHashMap<(Value, BigInt), bool> = FxHashMap::default();
    let mut found = Vec::new();
    for line in &operations.lines {
        let pairs = iproduct!(&members[line.left.unwrap_or(TOP)], &members[line.right.unwrap_or(TOP)]);
        for (left, right) in pairs.take(MOST_PAIRS / operations.lines.len()) {
            if arithmetic::is_too_large(left, line.operator, right, base::limits::CONSTANT_BITS) {
                continue;
            }
            let Some(result) = arithmetic::apply(left, line.operator, right) else {
                continue;
            };
            let condition = &lattice.values[line.result].condition;
            let known = is_member.entry((line.result, result.clone()));
            if !*known.or_insert_with(|| condition.is_met_by(&result) != Some(false)) {
                found.push(wrong_result(lattice, line, [left, right, &result]));
                break;
            }
        }
    }
    found
}

fn wrong_result(lattice: &Lattice, line: &TableLine, [left, right, result]: [&BigInt; 3]) -> Mistake {
    let right = if right.sign() == Sign::Minus {
        format!("({right})")
    } else {
        right.to_string()
    };
    let sum = format!("{left} {} {right}", sign_of(line.operator));
    let example = if line.operator.is_arithmetic() {
        format!("{sum} = {result}")
    } else {
        format!("{sum} gives {result}")
    };
    let message = match line.result {
        BOTTOM => format!("{example}, but `bottom` says that there is no result"),
        value => format!("{example}, which is not `{}`", lattice.name(value)),
    };
    Mistake::new(MistakeKind::Unsound, line.range, message)
}

/// Two pairs of operands, of which the smaller gives a result that is not below that of the larger.
fn not_monotone(lattice: &Lattice, operations: &Operations) -> Option<Mistake> {
    let covers = lattice.covers();
    for operator in operations.lines.iter().map(|line| line.operator).unique() {
        for (cover, same) in iproduct!(&covers, lattice.all()) {
            let on_left = ([cover.lower, same], [cover.upper, same]);
            let on_right = ([same, cover.lower], [same, cover.upper]);
            for (smaller, larger) in [on_left, on_right] {
                let result = |[left, right]: [Value; 2]| operations.apply(left, operator, right);
                if lattice.is_below(result(smaller), result(larger)) {
                    continue;
                }
                let gives = |operands: [Value; 2]| {
                    let [left, right] = operands.map(|value| lattice.name(value));
                    format!("{{x:{left}, y:{right}}} gives z:{}", lattice.name(result(operands)))
                };
                let message = format!(
                    "at `z := x {} y`, {}, but the larger state {}",
                    sign_of(operator),
                    gives(smaller),
                    gives(larger)
                );
                let names = |[left, right]: [Value; 2]| {
                    operations
                        .lines
                        .iter()
                        .find(|it| it.names(Some(left), operator, Some(right)))
                };
                let range = names(smaller)
                    .or(names(larger))
                    .map(|line| line.range)
                    .unwrap_or_default();
                return Some(Mistake::new(MistakeKind::NotMonotone, range, message));
            }
        }
    }
    None
}
