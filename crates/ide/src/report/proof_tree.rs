//! A tree of inferences, each with its premises over a bar and its conclusion below, and its layout on a page.
//!
//! ```text
//! ───────────────── ass
//! ⟨x := 1, s₁⟩ → s₂       T₁
//! ────────────────────────── comp
//! ⟨x := 1; y := x, s₁⟩ → s₃
//! ```
//!
//! The layout goes from the leaves down. Where a subtree would be too wide or too high, its largest premise is cut off
//! and gets a name, such as `T₁`. So no part is deep, however deep the tree is.

use base::text::subscript;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

/// The bars over one another in one part.
const MOST_LEVELS: usize = 10;

/// Each inference comes after its premises, and the root is the last.
#[derive(Clone, Debug, Default, Serialize)]
pub struct ProofTree(pub Vec<Inference>);

#[derive(Clone, Debug, Default, Serialize)]
pub struct Inference {
    /// `None` for a leaf without a bar, such as a side condition.
    pub rule: Option<&'static str>,
    pub conclusion: String,
    /// Positions in the tree.
    pub premises: Vec<usize>,
    /// The position of its statement among the places of the view.
    pub place: Option<usize>,
}

/// All in one unit, such as the columns of a terminal.
pub(super) struct Measures {
    pub page: usize,
    /// Between two premises.
    pub gap: usize,
    pub text: fn(&str) -> usize,
}

/// Where the pieces of a subtree lie, from its left edge.
#[derive(Clone, Copy, Default)]
struct Shape {
    width: usize,
    levels: usize,
    premises_start: usize,
    bar_start: usize,
    bar_length: usize,
    conclusion_start: usize,
    conclusion_end: usize,
}

/// A tree that fits the page. The first part of a tree has no name.
pub(super) struct Part {
    pub name: Option<String>,
    pub tree: ProofTree,
}

impl Measures {
    fn shape(&self, inference: &Inference, premises: &[Shape]) -> Shape {
        let row = premises
            .iter()
            .map(|it| it.width + self.gap)
            .sum::<usize>()
            .saturating_sub(self.gap);
        // The bar has to reach only as far as the conclusions of the premises.
        let start = premises.first().map_or(0, |it| it.conclusion_start);
        let end = premises.last().map_or(0, |it| row - it.width + it.conclusion_end);
        let conclusion = (self.text)(&inference.conclusion);
        let bar_length = conclusion.max(end - start);
        let overhang = (bar_length - (end - start)) / 2;
        let (premises_start, bar_start) = (overhang.saturating_sub(start), start.saturating_sub(overhang));
        let conclusion_start = bar_start + (bar_length - conclusion) / 2;
        let label = inference.rule.map_or(0, |it| (self.text)(" ") + (self.text)(it));
        Shape {
            width: (premises_start + row).max(bar_start + bar_length + label),
            levels: 1 + premises.iter().map(|it| it.levels).max().unwrap_or(0),
            premises_start,
            bar_start,
            bar_length,
            conclusion_start,
            conclusion_end: conclusion_start + conclusion,
        }
    }
}

fn reference(number: usize) -> Inference {
    Inference {
        conclusion: format!("T{}", subscript(number)),
        ..Inference::default()
    }
}

impl ProofTree {
    pub fn add(&mut self, inference: Inference) -> usize {
        self.0.push(inference);
        self.0.len() - 1
    }

    /// For each inference, whether it starts a part of its own.
    fn cuts(&self, measures: &Measures) -> Vec<bool> {
        let (mut shapes, mut is_cut) = (Vec::<Shape>::new(), vec![false; self.0.len()]);
        let name = measures.shape(&reference(self.0.len()), &[]);
        for inference in &self.0 {
            let shape = loop {
                let premises: Vec<_> = inference.premises.iter().map(|&it| shapes[it]).collect();
                let (shape, all) = (measures.shape(inference, &premises), inference.premises.iter().copied());
                let largest = if shape.levels > MOST_LEVELS {
                    all.max_by_key(|&it| shapes[it].levels)
                } else {
                    all.filter(|&it| shape.width > measures.page && shapes[it].width > name.width)
                        .max_by_key(|&it| shapes[it].width)
                };
                let Some(largest) = largest else { break shape };
                (shapes[largest], is_cut[largest]) = (name, true);
            };
            shapes.push(shape);
        }
        is_cut
    }

    pub(super) fn parts(&self, measures: &Measures) -> Vec<Part> {
        let (is_cut, mut roots, mut parts) = (
            self.cuts(measures),
            Vec::from_iter(self.0.len().checked_sub(1)),
            Vec::new(),
        );
        while let Some(&root) = roots.get(parts.len()) {
            let mut tree = Self::default();
            self.copy(root, &is_cut, &mut tree, &mut roots);
            let name = (!parts.is_empty()).then(|| reference(parts.len()).conclusion);
            parts.push(Part { name, tree });
        }
        parts
    }

    /// Copies a subtree up to its cuts, and adds those to the `roots` of the parts.
    fn copy(&self, index: usize, is_cut: &[bool], part: &mut Self, roots: &mut Vec<usize>) -> usize {
        let mut copy = self.0[index].clone();
        for premise in &mut copy.premises {
            *premise = if is_cut[*premise] {
                roots.push(*premise);
                part.add(reference(roots.len() - 1))
            } else {
                self.copy(*premise, is_cut, part, roots)
            };
        }
        part.add(copy)
    }

    pub(super) fn text(&self, columns: usize) -> String {
        let measures = Measures {
            page: columns,
            gap: 3,
            text: UnicodeWidthStr::width,
        };
        let drawn = self.parts(&measures).into_iter().map(|Part { name, tree }| {
            name.map_or_else(String::new, |name| format!("{name} is\n")) + &tree.drawn(&measures)
        });
        drawn.collect::<Vec<_>>().join("\n\n")
    }

    fn drawn(&self, measures: &Measures) -> String {
        let mut shapes = Vec::<Shape>::new();
        for inference in &self.0 {
            let premises: Vec<_> = inference.premises.iter().map(|&it| shapes[it]).collect();
            shapes.push(measures.shape(inference, &premises));
        }
        // The lines count from the bottom, and each is filled from left to right.
        let mut lines = Vec::<String>::new();
        let mut put = |line: usize, column: usize, text: &str| {
            lines.resize(lines.len().max(line + 1), String::new());
            let padding = " ".repeat(column.saturating_sub(lines[line].width()));
            lines[line] += &(padding + text);
        };
        let mut waiting = vec![(self.0.len() - 1, 0, 0)];
        while let Some((index, line, left)) = waiting.pop() {
            let (inference, shape) = (&self.0[index], shapes[index]);
            put(line, left + shape.conclusion_start, &inference.conclusion);
            if let Some(rule) = inference.rule {
                put(
                    line + 1,
                    left + shape.bar_start,
                    &format!("{} {rule}", "─".repeat(shape.bar_length)),
                );
            }
            let (first, mut left) = (waiting.len(), left + shape.premises_start);
            for &premise in &inference.premises {
                waiting.insert(first, (premise, line + 2, left));
                left += shapes[premise].width + measures.gap;
            }
        }
        lines.reverse();
        lines.join("\n")
    }
}
