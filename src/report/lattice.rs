//! A lattice in words, and as a Hasse diagram.

use itertools::Itertools;
use serde::Serialize;

use super::graph::{Graph, Node};
use super::sets::{self, UNREACHABLE};
use crate::analyses::{Shape, ValueLattice};

/// A powerset of more facts is a tangle of lines.
const MOST_DRAWN_FACTS: usize = 5;

#[derive(Serialize)]
pub(super) struct Description {
    elements: String,
    order: &'static str,
    pub join: &'static str,
    bottom: String,
    height: usize,
    size: String,
}

pub(super) fn describe(shape: &Shape) -> Description {
    match shape {
        &Shape::Sets { ref facts, is_must, is_lifted } => {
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
                height: count + usize::from(is_lifted),
                size: power(2, count, is_lifted),
            }
        }
        Shape::Values { variables, values } => Description {
            elements: format!(
                "the maps from {} to {}; and unreachable",
                sets::brief(&Some(variables.clone()), 400),
                values.description
            ),
            order: "⊑, variable by variable",
            join: "⊔",
            bottom: UNREACHABLE.to_owned(),
            height: variables.len() * values.height + 1,
            size: values
                .size
                .or(variables.is_empty().then_some(1))
                .map_or("infinite".to_owned(), |size| power(size, variables.len(), true)),
        },
    }
}

fn power(base: usize, exponent: usize, is_lifted: bool) -> String {
    let exact = base.checked_pow(exponent as u32).and_then(|size| size.checked_add(usize::from(is_lifted)));
    exact.map_or_else(|| format!("{base}^{exponent}{}", if is_lifted { " + 1" } else { "" }), |size| size.to_string())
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
pub(super) fn diagram(shape: &Shape) -> Graph {
    let Description { height, size, .. } = describe(shape);
    let mut graph = Graph {
        is_directed: false,
        grows_upwards: true,
        caption: format!("height {height}, size {size}"),
        ..Graph::default()
    };
    let covers = match shape {
        Shape::Sets { facts, .. } if facts.len() > MOST_DRAWN_FACTS => {
            graph.nodes.push(Node::new(
                "note",
                format!("This lattice is too large to draw: it has height {height} and size {size}."),
            ));
            return graph;
        }
        &Shape::Sets { ref facts, is_must, is_lifted } => {
            let set = |bits: usize| {
                sets::whole(&Some(
                    (0..facts.len())
                        .filter(|bit| (bits >> bit & 1 == 1) != is_must)
                        .map(|bit| facts[bit].clone())
                        .collect(),
                ))
            };
            graph.nodes.push(Node::new("e0", set(0)));
            let steps =
                (0..1 << facts.len()).cartesian_product(0..facts.len()).filter(|&(bits, bit)| bits >> bit & 1 == 0);
            let lifted = is_lifted.then(|| (UNREACHABLE.to_owned(), set(0)));
            steps.map(|(bits, bit)| (set(bits), set(bits | 1 << bit))).chain(lifted).collect_vec()
        }
        Shape::Values { values: ValueLattice { covers, .. }, .. } => {
            graph.caption = format!("one variable; the whole has {}", graph.caption);
            let least = covers
                .iter()
                .map(|(low, _)| low)
                .filter(|low| covers.iter().all(|(_, high)| high != *low))
                .unique()
                .collect_vec();
            let below = least.iter().filter(|_| least.len() > 1).map(|&low| ("⊥".to_owned(), low.clone()));
            below.chain(covers.iter().cloned()).collect()
        }
    };
    for (low, high) in covers {
        let [from, to] = [low, high].map(|text| {
            let known = graph.nodes.iter().position(|node| node.lines[0] == text).unwrap_or(graph.nodes.len());
            graph.nodes.extend((known == graph.nodes.len()).then(|| Node::new(format!("e{known}"), text)));
            format!("e{known}")
        });
        graph.connect(from, to, "");
    }
    graph
}
