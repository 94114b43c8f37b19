//! Lays a directed graph out in layers, after Sugiyama, Tagawa and Toda (1981).
//!
//! 1. A depth-first search finds the edges that close a cycle, and they count as reversed.
//! 2. Each node goes into the layer of the longest path to it. An edge gets a *bend* in each layer that it crosses.
//!    Nodes use every other layer, so each edge has a bend, which keeps room for its label.
//! 3. Each layer is sorted by the mean position of its neighbours, so that few edges cross.
//! 4. Each point moves towards its neighbours, as far as the others in its layer allow.

use itertools::Itertools;

/// In ems, as all lengths here.
const GAP_IN_LAYER: f64 = 1.2;
const GAP_BETWEEN_LAYERS: f64 = 0.35;
const SWEEPS: usize = 12;

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub width: f64,
    pub height: f64,
}

/// `y` grows downwards.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub x: f64,
    pub y: f64,
}

pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Size,
}

pub(super) struct Layout {
    pub nodes: Vec<Position>,
    /// For each link, from its start to its end. The label belongs at the first. A link from a node to itself has none.
    pub bends: Vec<Vec<Position>>,
}

/// A node or a bend.
#[derive(Default)]
struct Point {
    size: Size,
    layer: usize,
    x: f64,
    above: Vec<usize>,
    below: Vec<usize>,
}

pub(super) fn lay_out(nodes: &[Size], links: &[Link]) -> Layout {
    let levels = levels(nodes.len(), links);
    let point = |(&size, level): (&Size, &usize)| Point {
        size,
        layer: 2 * level,
        ..Point::default()
    };
    let mut points = nodes.iter().zip(&levels).map(point).collect_vec();
    let bends = links.iter().map(|link| add_bends(&mut points, link)).collect_vec();
    let mut layers = vec![Vec::new(); points.iter().map(|it| it.layer + 1).max().unwrap_or(0)];
    for (index, point) in points.iter().enumerate() {
        layers[point.layer].push(index);
    }
    for sweep in 0..2 * SWEEPS {
        arrange(&mut points, &mut layers, sweep);
    }
    let (mut middles, mut top) = (Vec::new(), 0.0);
    for layer in &layers {
        let height = layer.iter().map(|&it| points[it].size.height).fold(0.6, f64::max);
        middles.push(top + height / 2.0);
        top += height + GAP_BETWEEN_LAYERS;
    }
    let position = |index: usize| Position {
        x: points[index].x,
        y: middles[points[index].layer],
    };
    Layout {
        nodes: (0..nodes.len()).map(position).collect(),
        bends: bends
            .iter()
            .map(|it| it.iter().copied().map(position).collect())
            .collect(),
    }
}

/// Steps 1 and 2. In reverse postorder, exactly the edges that close a cycle lead backwards.
fn levels(count: usize, links: &[Link]) -> Vec<usize> {
    let mut graph = petgraph::graph::DiGraph::<(), (), usize>::default();
    for _ in 0..count {
        graph.add_node(());
    }
    graph.extend_with_edges(links.iter().map(|it| (it.from, it.to)));
    let (mut search, mut postorder) = (petgraph::visit::DfsPostOrder::empty(&graph), Vec::new());
    for start in graph.node_indices() {
        search.move_to(start);
        while let Some(node) = search.next(&graph) {
            postorder.push(node);
        }
    }
    let (mut levels, mut is_done) = (vec![0; count], vec![false; count]);
    for node in postorder.into_iter().rev() {
        let earlier = graph.neighbors_undirected(node).filter(|it| is_done[it.index()]);
        levels[node.index()] = earlier.map(|it| levels[it.index()] + 1).max().unwrap_or(0);
        is_done[node.index()] = true;
    }
    levels
}

fn add_bends(points: &mut Vec<Point>, link: &Link) -> Vec<usize> {
    let (start, end) = (points[link.from].layer, points[link.to].layer);
    let layers = if start < end {
        (start + 1..end).collect_vec()
    } else {
        (end + 1..start).rev().collect()
    };
    let mut bends = Vec::new();
    for layer in layers {
        let size = if bends.is_empty() { link.label } else { Size::default() };
        bends.push(points.len());
        points.push(Point {
            size,
            layer,
            ..Point::default()
        });
    }
    let chain = std::iter::once(link.from).chain(bends.iter().copied()).chain([link.to]);
    for (from, to) in chain.tuple_windows().filter(|(from, to)| from != to) {
        let (upper, lower) = if start < end { (from, to) } else { (to, from) };
        points[upper].below.push(lower);
        points[lower].above.push(upper);
    }
    bends
}

/// Steps 3 and 4, for each layer once. The sweeps go down and up by turns. The later ones keep the order, and look both ways.
fn arrange(points: &mut [Point], layers: &mut [Vec<usize>], sweep: usize) {
    let (goes_down, sorts) = (sweep.is_multiple_of(2), sweep < SWEEPS - 1);
    for step in 0..layers.len() {
        let index = if goes_down { step } else { layers.len() - 1 - step };
        let wanted = |points: &[Point], index: usize| {
            let Point { above, below, x, .. } = &points[index];
            let neighbours = match (sorts, goes_down) {
                (true, true) => above.clone(),
                (true, false) => below.clone(),
                (false, _) => [above.clone(), below.clone()].concat(),
            };
            if neighbours.is_empty() {
                *x
            } else {
                neighbours.iter().map(|&it| points[it].x).sum::<f64>() / neighbours.len() as f64
            }
        };
        let layer = &mut layers[index];
        if sorts {
            layer.sort_by(|&left, &right| wanted(points, left).total_cmp(&wanted(points, right)));
        }
        let places = layer.iter().map(|&it| wanted(points, it)).collect_vec();
        place(points, layer, &places);
    }
}

/// Puts the points as near to these places as they can be without overlap. Neighbours that would overlap move as one run,
/// which is the method of pooling adjacent violators.
fn place(points: &mut [Point], layer: &[usize], wanted: &[f64]) {
    struct Run {
        count: usize,
        /// Of how far its members want to be from where tight packing would put them.
        sum: f64,
    }
    let (mut packed, mut right, mut runs) = (Vec::new(), 0.0, Vec::<Run>::new());
    for (&index, wanted) in layer.iter().zip(wanted) {
        let middle = right + points[index].size.width / 2.0;
        right += points[index].size.width + GAP_IN_LAYER;
        packed.push(middle);
        let mut run = Run {
            count: 1,
            sum: wanted - middle,
        };
        while let Some(last) = runs.pop_if(|last| last.sum / last.count as f64 > run.sum / run.count as f64) {
            run = Run {
                count: last.count + run.count,
                sum: last.sum + run.sum,
            };
        }
        runs.push(run);
    }
    let shifts = runs
        .iter()
        .flat_map(|run| std::iter::repeat_n(run.sum / run.count as f64, run.count));
    for ((&index, middle), shift) in layer.iter().zip(packed).zip(shifts) {
        points[index].x = middle + shift;
    }
}
