//! Queries that split a file into *units*, which are its procedures and its top level. For each they build the tree of
//! statements, with its names not yet resolved, and the signature. A procedure that an edit has not touched keeps its
//! syntax node, so its tree is not built again.

use std::sync::Arc;

use base::text::{TextRange, TextSize};
use rowan::GreenNode;
use semantics::hir::{self, ProcId, Signature, Signatures, Unresolved};
use syntax::Element;
use syntax::settings::ParametersSetting;

use super::source::{parse, settings};
use super::{Db, Input};

/// The text of one procedure, or of the top level. It keeps its identity from edit to edit.
#[salsa::tracked]
pub(super) struct Unit<'db> {
    #[returns(copy)]
    pub id: ProcId,
    #[tracked]
    pub syntax: Subtree,
}

impl<'db> Unit<'db> {
    /// Its ranges count from its own start.
    pub fn element(self, db: &'db dyn Db) -> Element<'db> {
        Element::new(&self.syntax(db).0, TextSize::default())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Subtree(GreenNode);

/// An untouched procedure is the very same node as before, so nothing is gained by looking inside.
impl PartialEq for Subtree {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(&raw const *self.0, &raw const *other.0)
    }
}

/// The stretch of the file that a unit takes up.
#[derive(PartialEq)]
pub(super) struct UnitPlace {
    pub id: ProcId,
    pub range: TextRange,
    pub name: Option<TextRange>,
    syntax: Subtree,
}

/// Where each procedure is, with the top level first.
#[salsa::tracked]
pub(super) fn outline(db: &dyn Db, input: Input) -> Vec<UnitPlace> {
    let place = |unit: hir::Unit| {
        Some(UnitPlace {
            id: unit.id,
            range: unit.syntax.range(),
            name: unit.name,
            syntax: Subtree(unit.syntax.green()?.to_owned()),
        })
    };
    hir::units(parse(db, input).root(), db.names())
        .into_iter()
        .filter_map(place)
        .collect()
}

#[salsa::tracked]
pub(super) fn units(db: &dyn Db, input: Input) -> Vec<Unit<'_>> {
    let places = outline(db, input);
    db.previous().keep_only(places.iter().map(|place| place.id));
    places
        .iter()
        .map(|place| Unit::new(db, place.id, place.syntax.clone()))
        .collect()
}

#[salsa::tracked(no_eq)]
pub(super) fn unresolved<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Arc<Unresolved> {
    let earlier = db.previous().results().unresolved.get(&unit.id(db)).cloned();
    let built = Arc::new(hir::build(&unit.syntax(db).0, db.names(), earlier.as_deref()));
    db.previous().results().unresolved.insert(unit.id(db), built.clone());
    built
}

#[salsa::tracked(returns(copy))]
fn parameters_setting(db: &dyn Db, input: Input) -> Option<ParametersSetting> {
    settings(db, input).parameters
}

#[salsa::tracked]
fn signature<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Signature {
    unresolved(db, unit).signature(unit.id(db), db.names(), parameters_setting(db, Input::get(db)))
}

#[salsa::tracked]
pub(super) fn signatures(db: &dyn Db, input: Input) -> Signatures {
    units(db, input)[1..]
        .iter()
        .map(|&unit| signature(db, unit).clone())
        .collect()
}
