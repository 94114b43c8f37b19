//! What a call has to know about a procedure.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use syntax::{Element, ast};

use super::{Names, Parameter, Passing, ProcId, Var};

/// The procedures that a call can name.
pub type Signatures = FxHashMap<SmolStr, Signature>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub id: ProcId,
    pub parameters: Vec<Parameter>,
}

impl Signature {
    pub fn of(id: ProcId, procedure: Element<'_>, names: &Names) -> Self {
        let mut parameters = Vec::new();
        for (name, passing) in ast::parameters(procedure) {
            parameters.push(Parameter {
                variable: names.variable(Some(id), name.text()),
                passing,
            });
        }
        Self { id, parameters }
    }

    pub fn with_passing(&self, passing: Passing) -> impl Iterator<Item = Var> {
        self.parameters
            .iter()
            .filter(move |it| it.passing == passing)
            .map(|it| it.variable)
    }
}
