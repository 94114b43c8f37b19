//! Writes a graph as a Mermaid flowchart. Most of the work is to escape the labels, which Mermaid reads as HTML and as
//! Markdown.

use std::fmt::Write;

use itertools::Itertools;

use super::graph::{COLOURS, Graph, GraphEdge, GraphNode, Group, NodeShape};
use super::markup::{self, printable};

/// Mermaid's default for `maxEdges`. Only the page that shows a diagram can raise it.
const MOST_EDGES: usize = 500;
/// The same for `maxTextSize`, which counts UTF-16 units.
const MOST_CHARACTERS: usize = 50_000;

pub struct Diagram {
    pub text: String,
    /// Why Mermaid will refuse to draw it.
    pub warnings: Vec<String>,
}

impl Graph {
    pub fn mermaid(&self) -> Diagram {
        let text = self.flowchart();
        let too_large = |size: usize, unit: &str, most: usize, setting: &str| {
            format!(
                "the graph has {size} {unit}, and Mermaid draws at most {most} unless its `{setting}` is raised; \
                 `--format dot` has no such limit"
            )
        };
        let mut warnings = Vec::new();
        if self.edges.len() > MOST_EDGES {
            warnings.push(too_large(self.edges.len(), "edges", MOST_EDGES, "maxEdges"));
        }
        let characters = text.encode_utf16().count();
        if characters > MOST_CHARACTERS {
            warnings.push(too_large(characters, "characters", MOST_CHARACTERS, "maxTextSize"));
        }
        Diagram { text, warnings }
    }

    fn flowchart(&self) -> String {
        let mut out = format!("flowchart {}\n", if self.grows_upwards { "BT" } else { "TD" });
        for (group, nodes) in self.groups() {
            if let Some(Group { number, procedure }) = group {
                _ = writeln!(out, "  subgraph group{number}[\"{}\"]", mermaid_text(procedure));
            }
            for GraphNode {
                id,
                lines,
                shape,
                colour,
                ..
            } in nodes
            {
                let (open, close) = match shape {
                    NodeShape::Block => ("[", "]"),
                    NodeShape::Test => ("{{", "}}"),
                    NodeShape::Plain => ("(", ")"),
                    NodeShape::Terminal => ("([", "])"),
                };
                _ = writeln!(out, "  {id}{open}\"{}\"{close}", node_label(lines));
                if let Some(colour) = colour {
                    _ = writeln!(out, "  style {id} fill:{},color:#000", COLOURS[colour % COLOURS.len()]);
                }
            }
            out += if group.is_some() { "  end\n" } else { "" };
        }
        for GraphEdge {
            from,
            to,
            label,
            is_dashed,
        } in &self.edges
        {
            let arrow = [["---", "-.-"], ["-->", "-.->"]][usize::from(self.is_directed)][usize::from(*is_dashed)];
            let label = if label.is_empty() {
                String::new()
            } else {
                format!("|\"{}\"|", mermaid_text(label))
            };
            _ = writeln!(out, "  {from} {arrow}{label} {to}");
        }
        if !self.caption.is_empty() {
            _ = writeln!(out, "  caption>\"{}\"]", mermaid_text(&self.caption));
        }
        out
    }
}

/// Some releases of Mermaid 11 decode the entities first and then read Markdown, but not inside a block of HTML.
fn node_label(lines: &[String]) -> String {
    let has_link = |line: &str| ["://", "www.", "@"].iter().any(|mark| line.contains(mark));
    let looks_like_markdown = lines
        .iter()
        .any(|line| has_link(line) || markup::markdown(line) != *line);
    let label = lines.iter().map(|line| mermaid_text(line)).join("<br>");
    if looks_like_markdown {
        format!("<div>{label}</div>")
    } else {
        label
    }
}

/// Mermaid looks for these in the whole diagram before it parses it, even between quotes.
const KEYWORDS: [&str; 3] = ["style", "classDef", "direction"];

/// Mermaid looks for these after it has decoded the entities: a formula, an icon, a line break,
/// and the marks with which it hides entities from its own parser. Only an element in between keeps them apart.
const SEQUENCES: [&str; 5] = ["$$", ":fa-", r"\n", "ﬂ°", "¶ß"];

/// Mermaid reads labels as HTML and as Markdown, and has its own form of entity.
fn mermaid_text(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let starts_one_of = |patterns: &[&str]| patterns.iter().any(|pattern| text[at..].starts_with(pattern));
        if "\"#&<>`*_\\|$%~[]".contains(character) || starts_one_of(&KEYWORDS) {
            _ = write!(escaped, "#{};", u32::from(character));
        } else {
            escaped.push(printable(character));
        }
        if starts_one_of(&SEQUENCES) {
            escaped.push_str("<span></span>");
        }
    }
    escaped
}
