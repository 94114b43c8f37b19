//! Writes a graph as a TikZ picture. `layers.rs` places the nodes of a directed graph or a Hasse diagram, and those of
//! any other graph go on a circle. Every position is computed in advance, so it needs no TikZ library and no other
//! program.

use std::f64::consts::TAU;
use std::fmt::Write;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::layers::{Layout, Link, Position, Size, lay_out};
use super::{shrunk_to_fit, text, width_of};
use crate::report::Cell;
use crate::report::graph::{COLOURS, Graph, GraphNode, NodeShape};

/// In ems. TeX cannot compute with lengths of more than about 5 metres.
const LARGEST_PICTURE: f64 = 1_200.0;
const LINE_HEIGHT: f64 = 1.25;

impl Graph {
    /// Fails if the picture would be too large for TeX.
    pub fn tikz(&self) -> Result<String, String> {
        let has_procedures = self.groups().len() > 1;
        let lines = self
            .nodes
            .iter()
            .map(|node| lines_of(node, has_procedures))
            .collect_vec();
        let sizes = lines.iter().map(|lines| size_of(lines)).collect_vec();
        let too_large = || {
            format!(
                "this graph of {} nodes is too large for TeX to draw; `--format dot` has no limit",
                sizes.len()
            )
        };
        if sizes.len() + self.edges.len() > 2_000 {
            return Err(too_large());
        }
        let layout = if self.is_directed || self.grows_upwards {
            lay_out(&sizes, &self.links())
        } else {
            in_circle(&sizes, self.edges.len())
        };
        if layout
            .nodes
            .iter()
            .any(|it| it.x.abs().max(it.y.abs()) > LARGEST_PICTURE)
        {
            return Err(too_large());
        }
        let down = if self.grows_upwards { "1em" } else { "-1em" };
        let mut picture = format!("\\small\\begin{{tikzpicture}}[x=1em, y={down}, >=stealth, inner sep=0.35em]\n");
        for ((node, lines), Position { x, y }) in self.nodes.iter().zip(&lines).zip(&layout.nodes) {
            let content = lines.iter().map(|line| format!(r"\strut {}", text(line))).join(r"\\");
            _ = writeln!(
                picture,
                r"  \node[{}] ({}) at ({x:.2},{y:.2}) {{{content}}};",
                style_of(node),
                node.id
            );
        }
        for (edge, bends) in self.edges.iter().zip(&layout.bends) {
            let style = [
                self.is_directed.then_some("->"),
                edge.is_dashed.then_some("dashed"),
                Some("rounded corners=0.3em"),
            ];
            let label = match text(&Cell::from(&edge.label)) {
                words if words.is_empty() => words,
                words => format!(r" node[fill=white, inner sep=0.1em, font=\scriptsize] {{{words}}}"),
            };
            let mut way = if edge.from == edge.to {
                format!(" to[out=-10, in=10, loop, distance=2em]{label}")
            } else {
                " --".to_owned()
            };
            for (index, Position { x, y }) in bends.iter().enumerate() {
                _ = write!(way, " ({x:.2},{y:.2}){} --", if index == 0 { &label } else { "" });
            }
            _ = writeln!(
                picture,
                r"  \draw[{}] ({}){way} ({});",
                style.iter().flatten().join(", "),
                edge.from,
                edge.to
            );
        }
        if !self.caption.is_empty() {
            let caption = text(&Cell::from(&self.caption));
            _ = writeln!(
                picture,
                r"  \node[below=0.5em, text width=24em, align=flush center] at (current bounding box.south) {{{caption}}};"
            );
        }
        picture += r"\end{tikzpicture}";
        Ok(format!(
            "% This needs \\usepackage{{tikz}}.\n{}\n",
            shrunk_to_fit(&picture, 0.8)
        ))
    }

    fn links(&self) -> Vec<Link> {
        let index: FxHashMap<&String, usize> = self.nodes.iter().map(|it| &it.id).zip(0..).collect();
        let links = self.edges.iter().map(|edge| {
            let width = 0.8 * width_of(&Cell::from(&edge.label));
            Link {
                from: index[&edge.from],
                to: index[&edge.to],
                label: Size {
                    width,
                    height: width.min(1.5),
                },
            }
        });
        links.collect()
    }
}

/// No box is drawn around a procedure, so its entry and its exit name it.
fn lines_of(node: &GraphNode, has_procedures: bool) -> Vec<Cell> {
    let cell = |line: &String| match &node.group {
        Some(group) if node.shape == NodeShape::Terminal && has_procedures => {
            format!("{line} ({})", group.procedure).into()
        }
        _ if node.shape == NodeShape::Terminal => line.into(),
        _ => Cell::Code(line.clone()),
    };
    node.lines.iter().map(cell).collect()
}

fn size_of(lines: &[Cell]) -> Size {
    Size {
        width: lines.iter().map(width_of).fold(0.0, f64::max) + 0.7,
        height: LINE_HEIGHT * lines.len() as f64 + 0.7,
    }
}

fn style_of(node: &GraphNode) -> String {
    let mut style = match node.shape {
        NodeShape::Block => "draw, align=left",
        NodeShape::Test => "draw, rounded corners=0.8em, align=left",
        NodeShape::Plain => "draw, rounded corners=0.3em, align=center",
        NodeShape::Terminal => "inner sep=0.15em",
    }
    .to_owned();
    if let Some(colour) = node.colour {
        let part = |at: usize| u8::from_str_radix(&COLOURS[colour % COLOURS.len()][at..at + 2], 16).unwrap_or(255);
        _ = write!(
            style,
            ", fill={{rgb,255:red,{};green,{};blue,{}}}",
            part(1),
            part(3),
            part(5)
        );
    }
    style
}

/// For a graph that has no top.
fn in_circle(sizes: &[Size], edges: usize) -> Layout {
    let room = sizes.iter().map(|it| it.width.max(it.height)).fold(0.0, f64::max) + 2.0;
    let radius = (room * sizes.len() as f64 / TAU).max(room / 1.5);
    let position = |index: usize| {
        let (sine, cosine) = (TAU * index as f64 / sizes.len() as f64).sin_cos();
        Position {
            x: radius * sine,
            y: -radius * cosine,
        }
    };
    Layout {
        nodes: (0..sizes.len()).map(position).collect(),
        bends: vec![Vec::new(); edges],
    }
}
