//! The declared sizes of arrays. `int A[10]` has the cells 0 to 9. A declaration is no block, and nothing evaluates
//! its size, so only a number and a variable that keeps its value can serve as one.

use base::collections::Id;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::body::WrittenSize;
use super::{Array, ArrayId, Body, NodeId, ProcId, Program, Var};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Size {
    Number(BigInt),
    Variable(Var),
    Unknown,
}

/// The arrays that have a size.
#[derive(Debug, Default)]
pub struct Sizes(FxHashMap<ProcId, FxHashMap<SmolStr, Size>>);

impl Sizes {
    pub fn new(program: &Program) -> Self {
        let mut sizes = Self::default();
        for body in program.procedures.iter().map(|procedure| &procedure.body) {
            for array in &body.arrays {
                let size = match &array.size {
                    None => continue,
                    Some(WrittenSize::Number(number)) => Size::Number(number.clone()),
                    &Some(WrittenSize::Variable { variable, next })
                        if program.has_variable(body.id, variable)
                            && keeps_its_value(program, body.id, variable, next) =>
                    {
                        Size::Variable(variable)
                    }
                    Some(_) => Size::Unknown,
                };
                sizes.0.entry(body.id).or_default().insert(array.name.clone(), size);
            }
        }
        sizes
    }

    #[inline]
    pub fn of(&self, body: &Body, array: ArrayId) -> Option<&Size> {
        self.of_array(body.id, &body[array])
    }

    #[inline]
    pub fn of_array(&self, procedure: ProcId, array: &Array) -> Option<&Size> {
        let owner = if array.is_local { procedure } else { ProcId::TOP_LEVEL };
        self.0.get(&owner)?.get(&array.name)
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        let all = self.0.values().flat_map(FxHashMap::values);
        all.filter_map(|size| if let Size::Variable(it) = size { Some(*it) } else { None })
    }
}

fn keeps_its_value(program: &Program, procedure: ProcId, variable: Var, from: NodeId) -> bool {
    let mut later = program[procedure].sites().skip(from.index());
    !later.any(|site| program.may_change(site).contains(variable))
}
