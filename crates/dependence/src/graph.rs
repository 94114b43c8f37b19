//! A directed graph with an entry and an exit. Its vertices are numbers, and the exit is the last.

pub const ENTRY: usize = 0;

#[derive(Clone)]
pub struct FlowGraph {
    pub successors: Vec<Vec<usize>>,
    pub predecessors: Vec<Vec<usize>>,
}

impl FlowGraph {
    pub(crate) fn new(vertices: usize) -> Self {
        Self {
            successors: vec![Vec::new(); vertices],
            predecessors: vec![Vec::new(); vertices],
        }
    }

    pub fn exit(&self) -> usize {
        self.successors.len() - 1
    }

    pub(crate) fn connect(&mut self, from: usize, to: usize) {
        if !self.successors[from].contains(&to) {
            self.successors[from].push(to);
            self.predecessors[to].push(from);
        }
    }

    /// Post-dominance needs a path from each vertex to the exit. So a loop without one gets an edge from its last vertex.
    pub fn with_ways_out(&self) -> Self {
        let (mut graph, mut leads_out) = (self.clone(), vec![false; self.successors.len()]);
        for last in (0..=self.exit()).rev() {
            if !leads_out[last] && last != self.exit() {
                graph.connect(last, self.exit());
            }
            let mut waiting = vec![last];
            while let Some(vertex) = waiting.pop() {
                if !std::mem::replace(&mut leads_out[vertex], true) {
                    waiting.extend(&self.predecessors[vertex]);
                }
            }
        }
        graph
    }
}
