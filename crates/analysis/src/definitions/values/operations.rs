//! What each operator gives for each two values, from lines such as `even * _ => even`. The first line that matches
//! applies. If none does, the result is the meet of the lines for larger operands, or else the top.

use base::text::TextRange;
use itertools::iproduct;
use rustc_hash::FxHashMap;
use semantics::ir::{Operator, arithmetic};

use super::lattice::{BOTTOM, Lattice, TOP, Value};
use crate::definitions::items::{Item, ItemKind, Operation, Word};
use crate::definitions::{Mistake, MistakeKind};

/// `even * _ => even`
pub(super) struct TableLine {
    /// `None` is the `_`.
    pub left: Option<Value>,
    pub operator: Operator,
    pub right: Option<Value>,
    pub result: Value,
    pub range: TextRange,
}

impl TableLine {
    fn read(operation: &Operation, range: TextRange, lattice: &Lattice) -> Result<Self, Mistake> {
        let operand = |word: &Word| {
            if word.text == "_" {
                Ok(None)
            } else {
                lattice.find(word).map(Some)
            }
        };
        if operation.result.text == "_" {
            return Err(Mistake::new(
                MistakeKind::Syntax,
                operation.result.range,
                "for a result that can be anything, write `top`",
            ));
        }
        Ok(Self {
            left: operand(&operation.left)?,
            operator: operation.operator,
            right: operand(&operation.right)?,
            result: lattice.find(&operation.result)?,
            range,
        })
    }

    /// Whether the line has these very operands, or `_` for them.
    pub fn names(&self, left: Option<Value>, operator: Operator, right: Option<Value>) -> bool {
        let fits = |own: Option<Value>, given| own.is_none() || own == given;
        self.operator == operator && fits(self.left, left) && fits(self.right, right)
    }
}

pub(super) struct Operations {
    pub lines: Vec<TableLine>,
    /// Without the results that are the top.
    results: FxHashMap<(Value, Operator, Value), Value>,
}

impl Operations {
    pub fn new(items: &[Item], lattice: &Lattice, mistakes: &mut Vec<Mistake>) -> Self {
        let mut operations = Self {
            lines: Vec::new(),
            results: FxHashMap::default(),
        };
        for item in items {
            let ItemKind::Operation(operation) = &item.kind else {
                continue;
            };
            match TableLine::read(operation, item.range, lattice) {
                Ok(line)
                    if operations
                        .lines
                        .iter()
                        .any(|it| it.names(line.left, line.operator, line.right)) =>
                {
                    mistakes.push(Mistake::unused_rule(item.range));
                }
                Ok(line) => operations.lines.push(line),
                Err(mistake) => mistakes.push(mistake),
            }
        }
        for operator in Operator::ALL {
            let lines: Vec<_> = operations
                .lines
                .iter()
                .filter(|line| line.operator == operator)
                .collect();
            if lines.is_empty() {
                continue;
            }
            for (left, right) in iproduct!(lattice.all(), lattice.all()) {
                let result = work_out(&lines, lattice, left, right);
                if result != TOP {
                    operations.results.insert((left, operator, right), result);
                }
            }
        }
        operations
    }

    pub fn apply(&self, left: Value, operator: Operator, right: Value) -> Value {
        // `and`, `or` and `=>` may skip their right side.
        if left == BOTTOM || (right == BOTTOM && arithmetic::goes_on_if(operator).is_none()) {
            return BOTTOM;
        }
        self.results.get(&(left, operator, right)).copied().unwrap_or(TOP)
    }
}

/// The first line that names the operands applies. Without one, all that is said of larger operands holds for them.
fn work_out(lines: &[&TableLine], lattice: &Lattice, left: Value, right: Value) -> Value {
    if let Some(line) = lines
        .iter()
        .find(|line| line.names(Some(left), line.operator, Some(right)))
    {
        return line.result;
    }
    let mut result = TOP;
    for line in lines {
        if lattice.is_below(left, line.left.unwrap_or(TOP)) && lattice.is_below(right, line.right.unwrap_or(TOP)) {
            result = lattice.meet(result, line.result);
        }
    }
    result
}
