//! A graph to be drawn, and how it is written in Graphviz's language DOT.

use std::fmt::Write;

use itertools::Itertools;
use semantics::ir::{ProcId, Program};
use serde::Serialize;

use super::markup::printable;

#[derive(Serialize)]
pub struct Graph {
    #[serde(rename = "directed")]
    pub is_directed: bool,
    #[serde(skip)]
    pub grows_upwards: bool,
    pub caption: String,
    pub nodes: Vec<GraphNode>,
    pub edges: Vec<GraphEdge>,
}

#[derive(Serialize)]
pub struct GraphNode {
    /// Letters and digits only. A block's is `b` and its label.
    pub id: String,
    pub lines: Vec<String>,
    #[serde(skip)]
    pub shape: NodeShape,
    /// The procedure whose box it is in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<Group>,
    /// Counted from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub colour: Option<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub struct Group {
    /// Tells the top level from a procedure `main`.
    #[serde(skip)]
    pub number: usize,
    pub procedure: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeShape {
    Plain,
    Block,
    Test,
    /// An entry or an exit.
    Terminal,
}

#[derive(Serialize)]
pub struct GraphEdge {
    pub from: String,
    pub to: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub label: String,
    #[serde(rename = "dashed")]
    pub is_dashed: bool,
}

/// Light enough for black text, and told apart by most colour-blind readers.
pub(super) const COLOURS: [&str; 8] = [
    "#9ecae1", "#fdd0a2", "#b8e186", "#f1b6da", "#fff2a8", "#c7c2e8", "#a8e6dd", "#d9d9d9",
];

impl Default for Graph {
    fn default() -> Self {
        Self {
            is_directed: true,
            grows_upwards: false,
            caption: String::new(),
            nodes: Vec::new(),
            edges: Vec::new(),
        }
    }
}

impl Group {
    pub fn of(program: &Program, procedure: ProcId) -> Self {
        Self {
            number: program.calls.position(procedure),
            procedure: program.names.of_procedure(procedure).into(),
        }
    }
}

impl GraphNode {
    pub fn new(id: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            lines: vec![text.into()],
            shape: NodeShape::Plain,
            group: None,
            colour: None,
        }
    }
}

impl Graph {
    pub fn connect(&mut self, from: String, to: String, label: impl Into<String>) -> &mut GraphEdge {
        self.edges.push_mut(GraphEdge {
            from,
            to,
            label: label.into(),
            is_dashed: false,
        })
    }

    /// The nodes of each box, or of none if all would be in one.
    pub(super) fn groups(&self) -> Vec<(Option<&Group>, Vec<&GraphNode>)> {
        let has_boxes = !self.nodes.iter().map(|node| &node.group).all_equal();
        let groups = self
            .nodes
            .iter()
            .chunk_by(|node| node.group.as_ref().filter(|_| has_boxes));
        groups
            .into_iter()
            .map(|(group, nodes)| (group, nodes.collect()))
            .collect()
    }

    pub fn dot(&self) -> String {
        let (keyword, arrow) = if self.is_directed {
            ("digraph", "->")
        } else {
            ("graph", "--")
        };
        let mut out = format!("{keyword} {{\n  graph [fontname=\"Helvetica\", fontsize=12, nodesep=0.4, ranksep=0.3");
        out += if self.grows_upwards {
            ", rankdir=BT, ranksep=0.6"
        } else {
            ""
        };
        _ = writeln!(out, ", label=\"{}\"];", dot_text(&self.caption));
        out += "  node [fontname=\"Courier\", fontsize=12, shape=box, height=0.3, margin=\"0.12,0.05\"];\n";
        out += "  edge [fontname=\"Helvetica\", fontsize=11, arrowsize=0.7];\n";
        for (group, nodes) in self.groups() {
            if let Some(Group { number, procedure }) = group {
                _ = writeln!(
                    out,
                    "  subgraph cluster_{number} {{\n  label=\"{}\"; labeljust=l; style=rounded; color=gray;",
                    dot_text(procedure)
                );
            }
            for GraphNode {
                id,
                lines,
                shape,
                colour,
                ..
            } in nodes
            {
                let label = match shape {
                    NodeShape::Block | NodeShape::Test if lines.len() > 1 => {
                        lines.iter().map(|line| dot_text(line) + "\\l").join("")
                    }
                    _ => lines.iter().map(|line| dot_text(line)).join("\\n"),
                };
                let look = match (shape, colour) {
                    (_, Some(colour)) => format!(
                        ", style=\"rounded,filled\", fillcolor=\"{}\", class=filled",
                        COLOURS[colour % COLOURS.len()]
                    ),
                    (NodeShape::Block, _) => String::new(),
                    (NodeShape::Test, _) => ", style=diagonals, margin=\"0.2,0.07\"".to_owned(),
                    (NodeShape::Plain, _) => ", style=rounded".to_owned(),
                    (NodeShape::Terminal, _) => ", shape=plaintext, fontname=\"Helvetica\", height=0.2".to_owned(),
                };
                _ = writeln!(out, "  {id} [id=\"{id}\", label=\"{label}\"{look}];");
            }
            out += if group.is_some() { "  }\n" } else { "" };
        }
        for GraphEdge {
            from,
            to,
            label,
            is_dashed,
        } in &self.edges
        {
            let label = if label.is_empty() {
                String::new()
            } else {
                format!(", label=\" {}\"", dot_text(label))
            };
            let look = if *is_dashed { ", style=dashed" } else { "" };
            _ = writeln!(out, "  {from} {arrow} {to} [id=\"{from}-{to}\"{label}{look}];");
        }
        out + "}\n"
    }
}

/// Graphviz reads entities such as `&lt;` even in a quoted string.
fn dot_text(text: &str) -> String {
    let text: String = text.chars().map(printable).collect();
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
