//! What a call has to know about a procedure.

use rustc_hash::FxHashMap;

use super::{Name, Passing, ProcId, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub variable: Var,
    pub passing: Passing,
    /// It is another name for the caller's variable. What is passed is a pointer to that.
    pub is_reference: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub id: ProcId,
    pub name: Name,
    /// The parameters, and then the named results.
    pub parameters: Vec<Parameter>,
}

impl Signature {
    pub fn with_passing(&self, passing: Passing) -> impl Iterator<Item = Var> {
        self.parameters
            .iter()
            .filter(move |it| it.passing == passing)
            .map(|it| it.variable)
    }
}

/// The procedures that a call can name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signatures(FxHashMap<Name, Signature>);

impl Signatures {
    pub fn get(&self, name: Name) -> Option<&Signature> {
        self.0.get(&name)
    }
}

/// Of two procedures with one name, calls go to the first.
impl FromIterator<Signature> for Signatures {
    fn from_iter<I: IntoIterator<Item = Signature>>(in_text_order: I) -> Self {
        let mut by_name = FxHashMap::default();
        for signature in in_text_order {
            by_name.entry(signature.name).or_insert(signature);
        }
        Self(by_name)
    }
}
