//! The four classical analyses, solved as on paper: flow from the model's structure, sets of strings, and
//! rounds until nothing changes. It shares no code with the product.

use std::collections::{BTreeMap, BTreeSet};

use super::generator::{Expr, Name, Statement};
use super::speller::show;

pub(super) type Facts = BTreeSet<String>;

const END: usize = usize::MAX;

#[derive(Default)]
struct Block {
    assigns: Option<Name>,
    evaluates: Vec<Expr>,
    next: Vec<usize>,
    jumps_to: Option<usize>,
}

#[derive(Default)]
struct Flow {
    blocks: Vec<Block>,
    labels: BTreeMap<usize, usize>,
}

fn size(statements: &[Statement]) -> usize {
    let of_one = |statement: &Statement| match statement {
        Statement::If(_, then, otherwise) => 1 + size(then) + size(otherwise),
        Statement::While(_, body) => 1 + size(body),
        Statement::Labelled(_, inner) => size(std::slice::from_ref(inner)),
        _ => 1,
    };
    statements.iter().map(of_one).sum()
}

impl Flow {
    /// `around` holds the test of the enclosing loop, and what follows that loop.
    fn add(&mut self, statements: &[Statement], after: usize, around: (usize, usize)) {
        for (index, statement) in statements.iter().enumerate() {
            let own = self.blocks.len();
            let next = if index + 1 == statements.len() {
                after
            } else {
                own + size(&statements[index..=index])
            };
            let mut push = |assigns, evaluates: &[&Expr], next: &[usize]| {
                self.blocks.push(Block {
                    assigns,
                    evaluates: evaluates.iter().copied().cloned().collect(),
                    next: next.to_vec(),
                    jumps_to: None,
                });
            };
            match statement {
                Statement::Assign(Expr::Variable(target), value) => push(Some(*target), &[value], &[next]),
                Statement::Assign(cell, value) => push(None, &[cell, value], &[next]),
                Statement::Read(target) => push(Some(*target), &[], &[next]),
                Statement::Print(value) => push(None, &[value], &[next]),
                Statement::Skip | Statement::Call(..) => push(None, &[], &[next]),
                Statement::Scope(..) => unreachable!("the naive solver is given no inner declarations"),
                Statement::Break => push(None, &[], &[around.1]),
                Statement::Continue => push(None, &[], &[around.0]),
                Statement::Return => push(None, &[], &[END]),
                Statement::Goto(label) => self.blocks.push(Block {
                    jumps_to: Some(*label),
                    ..Block::default()
                }),
                Statement::Labelled(label, inner) => {
                    self.labels.insert(*label, own);
                    self.add(std::slice::from_ref(inner), next, around);
                }
                Statement::If(test, then, otherwise) => {
                    push(
                        None,
                        &[test],
                        &[
                            own + 1,
                            if otherwise.is_empty() {
                                next
                            } else {
                                own + 1 + size(then)
                            },
                        ],
                    );
                    self.add(then, next, around);
                    self.add(otherwise, next, around);
                }
                Statement::While(test, body) => {
                    push(None, &[test], &[own + 1, next]);
                    self.add(body, own, (own, next));
                }
            }
        }
    }
}

fn parts(expression: &Expr) -> Vec<&Expr> {
    let inner = match expression {
        Expr::Binary(left, _, right) => [parts(left), parts(right)].concat(),
        Expr::Unary(_, operand) | Expr::Cell(operand) => parts(operand),
        _ => Vec::new(),
    };
    [vec![expression], inner].concat()
}

fn variables(expression: &Expr) -> Vec<Name> {
    parts(expression)
        .into_iter()
        .filter_map(|part| {
            if let Expr::Variable(name) = part {
                Some(*name)
            } else {
                None
            }
        })
        .collect()
}

fn tracked(block: &Block) -> Vec<&Expr> {
    let is_tracked = |part: &&Expr| {
        matches!(part, Expr::Binary(_, "+" | "-" | "*" | "/" | "%", _))
            && !parts(part).iter().any(|it| matches!(it, Expr::Cell(_)))
    };
    block.evaluates.iter().flat_map(parts).filter(is_tracked).collect()
}

/// IN and OUT of each block, for the analysis with this short name.
pub(super) fn solve(program: &[Statement], analysis: &str, all_live_at_exit: bool) -> Vec<[Facts; 2]> {
    let mut flow = Flow::default();
    flow.add(program, END, (END, END));
    let blocks = &flow.blocks;
    let next = |block: usize| {
        blocks[block]
            .jumps_to
            .map_or(blocks[block].next.clone(), |label| vec![flow.labels[&label]])
    };
    let names: BTreeSet<Name> = blocks
        .iter()
        .flat_map(|it| it.evaluates.iter().flat_map(variables).chain(it.assigns))
        .collect();
    let text = |expression: &Expr| show(expression, 0, &str::to_owned);
    let expressions: Vec<&Expr> = blocks.iter().flat_map(tracked).collect();

    let (is_forward, is_must) = (["rd", "ae"].contains(&analysis), ["ae", "vb"].contains(&analysis));
    let boundary: Facts = match analysis {
        "rd" => names.iter().map(|name| format!("({name},?)")).collect(),
        "lv" if all_live_at_exit => names.iter().map(|&name| name.to_owned()).collect(),
        _ => Facts::new(),
    };
    let transfer = |index: usize, mut facts: Facts| {
        let block = &blocks[index];
        let is_spoiled = |expression: &Expr| {
            block
                .assigns
                .is_some_and(|target| variables(expression).contains(&target))
        };
        if let Some(target) = block.assigns {
            facts.retain(|fact| fact != target && !fact.starts_with(&format!("({target},")));
            expressions
                .iter()
                .filter(|it| is_spoiled(it))
                .for_each(|it| _ = facts.remove(&text(it)));
        }
        match analysis {
            "rd" => facts.extend(block.assigns.map(|target| format!("({target},{})", index + 1))),
            "lv" => facts.extend(block.evaluates.iter().flat_map(variables).map(str::to_owned)),
            _ => facts.extend(
                tracked(block)
                    .into_iter()
                    .filter(|it| analysis == "vb" || !is_spoiled(it))
                    .map(text),
            ),
        }
        facts
    };

    let bottom: Facts = expressions.iter().filter(|_| is_must).map(|it| text(it)).collect();
    let mut states = vec![[bottom.clone(), bottom.clone()]; blocks.len()];
    loop {
        let old = states.clone();
        for (index, state) in states.iter_mut().enumerate() {
            let flows_in = |&other: &usize| {
                if is_forward {
                    next(other).contains(&index)
                } else {
                    next(index).contains(&other)
                }
            };
            let is_extremal = if is_forward {
                index == 0
            } else {
                next(index).contains(&END)
            };
            let sources = (0..blocks.len())
                .filter(flows_in)
                .map(|other| &old[other][1])
                .chain(is_extremal.then_some(&boundary));
            let before = sources.fold(
                bottom.clone(),
                |all, more| if is_must { &all & more } else { &all | more },
            );
            *state = [before.clone(), transfer(index, before)];
        }
        if states == old {
            return states
                .into_iter()
                .map(|[before, after]| if is_forward { [before, after] } else { [after, before] })
                .collect();
        }
    }
}
