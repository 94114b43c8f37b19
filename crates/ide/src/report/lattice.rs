//! Describes the lattice of an analysis in words, and draws it as a Hasse diagram, which has an edge from each element
//! to those directly above it.
//!
//! A small powerset is drawn whole. Of a large one, only the bottom and the sets that occur in the solution are drawn.
//! Of a lattice that maps variables to values, the values of one variable are drawn, or a sample if there are
//! infinitely many.

use std::collections::BTreeSet;

use analysis::analyses::Fact;
use analysis::analyses::support::{AbstractValue, Bound, Cover, Interval, Shape, ValueLattice};
use analysis::dataflow::Join;
use itertools::Itertools;
use serde::Serialize;

use super::graph::{Graph, GraphNode};
use super::sets::{self, UNREACHABLE};

/// A powerset of more facts is a tangle of lines.
const MOST_DRAWN_FACTS: usize = 5;
const MOST_DRAWN_SETS: usize = 64;
const WIDEST_SET: usize = 90;

#[derive(Serialize)]
pub(super) struct Description {
    elements: String,
    order: &'static str,
    pub join: &'static str,
    bottom: String,
    /// `None` if there are chains without an end.
    height: Option<usize>,
    size: String,
}

pub(super) fn describe(shape: &Shape) -> Description {
    match shape {
        &Shape::Sets {
            ref facts,
            join,
            is_lifted,
        } => {
            let is_must = join == Join::Intersection;
            let (all, count) = (sets::brief(&Some(facts.clone()), 400), facts.len());
            let extra = if is_lifted { ", and unreachable" } else { "" };
            Description {
                elements: format!("the subsets of {all}{extra}"),
                order: if is_must { "⊇" } else { "⊆" },
                join: if is_must { "∩" } else { "∪" },
                bottom: if is_lifted {
                    UNREACHABLE.to_owned()
                } else if is_must {
                    all
                } else {
                    "∅".to_owned()
                },
                height: Some(count + usize::from(is_lifted)),
                size: power(2, count, is_lifted),
            }
        }
        Shape::Values { variables, values } => {
            let (elements, height, size) = match values {
                ValueLattice::Integers => (
                    "ℤ ∪ {⊤}, with every integer below ⊤ and no two in order".to_owned(),
                    Some(1),
                    None,
                ),
                ValueLattice::Intervals | ValueLattice::Octagons => (
                    "the intervals [l,h] with l ≤ h, ordered by ⊆, whose bounds may be -inf and +inf".to_owned(),
                    None,
                    None,
                ),
                ValueLattice::Finite { values, height, .. } => {
                    (finite_values(values), Some(*height), Some(values.len()))
                }
            };
            let size = if variables.is_empty() { Some(1) } else { size };
            let height = if variables.is_empty() { Some(0) } else { height };
            let (pairs, order) = match values {
                ValueLattice::Octagons => (", and the sum and the difference of each two,", "⊑, bound by bound"),
                _ => ("", "⊑, variable by variable"),
            };
            Description {
                elements: format!(
                    "the maps from {}{pairs} to {elements}; and unreachable",
                    sets::brief(&Some(variables.clone()), 400)
                ),
                order,
                join: "⊔",
                bottom: UNREACHABLE.to_owned(),
                height: height.map(|height| variables.len() * height + 1),
                size: size.map_or("infinite".to_owned(), |size| power(size, variables.len(), true)),
            }
        }
    }
}

fn finite_values(values: &[AbstractValue]) -> String {
    match values.last() {
        Some(all @ AbstractValue::Signs(_)) => format!("the subsets of {all}, ordered by ⊆"),
        _ => sets::whole(&Some(values.to_vec())),
    }
}

fn power(base: usize, exponent: usize, is_lifted: bool) -> String {
    let exact = base
        .checked_pow(exponent as u32)
        .and_then(|size| size.checked_add(usize::from(is_lifted)));
    exact.map_or_else(
        || format!("{base}^{exponent}{}", if is_lifted { " + 1" } else { "" }),
        |size| size.to_string(),
    )
}

impl Description {
    pub fn rows(&self) -> [(&'static str, String); 4] {
        [
            ("lattice", self.elements.clone()),
            ("order", self.order.to_owned()),
            ("join", self.join.to_owned()),
            ("bottom ⊥", self.bottom.clone()),
        ]
    }
}

/// The bottom is drawn lowest. Of a map lattice, the values of one variable are drawn.
/// `solution` gives the sets at all blocks, unless those are too many. It is called only for a large powerset.
pub(super) fn diagram(shape: &Shape, solution: impl FnOnce() -> Option<Vec<Vec<Fact>>>) -> Graph {
    let Description { height, size, .. } = describe(shape);
    let height = height.map_or("infinite".to_owned(), |height| height.to_string());
    let mut graph = Graph {
        is_directed: false,
        grows_upwards: true,
        caption: format!("height {height}, size {size}"),
        ..Graph::default()
    };
    let hasse = match shape {
        Shape::Sets { facts, join, .. } if facts.len() > MOST_DRAWN_FACTS => {
            let bottom = if *join == Join::Union {
                Vec::new()
            } else {
                facts.clone()
            };
            let distinct = |sets: Vec<Vec<Fact>>| {
                sets.into_iter()
                    .chain([bottom])
                    .map(BTreeSet::from_iter)
                    .sorted()
                    .dedup()
                    .collect_vec()
            };
            let Some(visited) = solution().map(distinct).filter(|it| it.len() <= MOST_DRAWN_SETS) else {
                let note = format!("This lattice is too large to draw: it has height {height} and size {size}.");
                graph.nodes.push(GraphNode::new("note", note));
                return graph;
            };
            graph.caption = format!("the sets of the solution; the whole has {}", graph.caption);
            Hasse::of_some_sets(&visited, *join)
        }
        Shape::Sets { facts, join, is_lifted } => Hasse::of_sets(facts, *join, *is_lifted),
        Shape::Values { values, .. } => {
            let part = match values {
                ValueLattice::Intervals => "some intervals of one variable",
                ValueLattice::Octagons => "some intervals of one variable, sum or difference",
                _ => "one variable",
            };
            graph.caption = format!("{part}; the whole has {}", graph.caption);
            Hasse::of_values(values)
        }
    };
    // The nodes are numbered from the first element on, as the edges meet them.
    let met = hasse.covers.iter().flat_map(|cover| [cover.lower, cover.upper]);
    let drawn = std::iter::once(0).chain(met).unique().collect_vec();
    let id = |element: usize| format!("e{}", drawn.iter().take_while(|&&other| other != element).count());
    for &element in &drawn {
        graph.nodes.push(GraphNode::new(id(element), &hasse.elements[element]));
    }
    for cover in &hasse.covers {
        graph.connect(id(cover.lower), id(cover.upper), "");
    }
    graph
}

/// The pairs of elements that are in order, with nothing between them.
fn covers(elements: usize, is_below: impl Fn(usize, usize) -> bool) -> Vec<Cover> {
    let mut covers = Vec::new();
    for (lower, upper) in (0..elements).cartesian_product(0..elements) {
        if is_below(lower, upper) && !(0..elements).any(|it| is_below(lower, it) && is_below(it, upper)) {
            covers.push(Cover { lower, upper });
        }
    }
    covers
}

struct Hasse {
    elements: Vec<String>,
    covers: Vec<Cover>,
}

impl Hasse {
    /// Bit `i` of an element's index is set if it has fact `i`. Where the join is intersection, it is set if it lacks
    /// it.
    fn of_sets(facts: &[Fact], join: Join, is_lifted: bool) -> Self {
        let mut hasse = Self {
            elements: Vec::new(),
            covers: Vec::new(),
        };
        for bits in 0..1 << facts.len() {
            let mut members = Vec::new();
            for (bit, fact) in facts.iter().enumerate() {
                let is_up = bits >> bit & 1 == 1;
                if is_up == (join == Join::Union) {
                    members.push(fact);
                }
                if !is_up {
                    hasse.covers.push(Cover {
                        lower: bits,
                        upper: bits | 1 << bit,
                    });
                }
            }
            hasse.elements.push(sets::whole(&Some(members)));
        }
        if is_lifted {
            hasse.covers.push(Cover {
                lower: hasse.elements.len(),
                upper: 0,
            });
            hasse.elements.push(UNREACHABLE.to_owned());
        }
        hasse
    }

    fn of_some_sets(sets: &[BTreeSet<Fact>], join: Join) -> Self {
        let is_below = |lower: usize, upper: usize| match join {
            _ if lower == upper => false,
            Join::Union => sets[lower].is_subset(&sets[upper]),
            Join::Intersection => sets[lower].is_superset(&sets[upper]),
        };
        let name = |set: &BTreeSet<Fact>| sets::brief(&Some(set.iter().collect_vec()), WIDEST_SET);
        Self {
            elements: sets.iter().map(name).collect(),
            covers: covers(sets.len(), is_below),
        }
    }

    /// The intervals whose finite bounds are -1, 0 and 1.
    fn of_intervals() -> Self {
        let bounds = [
            Bound::MinusInfinity,
            Bound::of(-1),
            Bound::ZERO,
            Bound::of(1),
            Bound::PlusInfinity,
        ];
        let pairs = bounds.iter().cartesian_product(&bounds);
        let proper = pairs.map(|(low, high)| Interval::new(low.clone(), high.clone()));
        let all = std::iter::once(Interval::EMPTY).chain(proper).unique().collect_vec();
        let is_below = |lower: usize, upper: usize| lower != upper && all[lower].join(&all[upper]) == all[upper];
        let covers = covers(all.len(), is_below);
        let name = |it: &Interval| {
            if it.is_empty() {
                "⊥".to_owned()
            } else {
                it.to_string()
            }
        };
        Self {
            elements: all.iter().map(name).collect(),
            covers,
        }
    }

    fn of_values(values: &ValueLattice) -> Self {
        if let ValueLattice::Finite { values, covers, .. } = values {
            return Self {
                elements: values.iter().map(ToString::to_string).collect(),
                covers: covers.clone(),
            };
        }
        if !matches!(values, ValueLattice::Integers) {
            return Self::of_intervals();
        }
        let elements = ["⊥", "…", "-2", "-1", "0", "1", "2", "…", "⊤"]
            .map(String::from)
            .to_vec();
        let (bottom, top) = (0, elements.len() - 1);
        let below = (1..top).map(|upper| Cover { lower: bottom, upper });
        Self {
            elements,
            covers: below.chain((1..top).map(|lower| Cover { lower, upper: top })).collect(),
        }
    }
}
