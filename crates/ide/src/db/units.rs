//! Queries that cut the tree into units: the procedures, and the top level.

use base::text::{TextRange, TextSize};
use rowan::GreenNode;
use rustc_hash::FxHashMap;
use semantics::ir::{ProcId, Signature, Signatures};
use syntax::{Element, Kind, ast};

use super::source::parse;
use super::{Db, Input};

/// The text of one procedure, or of the top level. It keeps its identity from edit to edit.
#[salsa::tracked]
pub(super) struct Unit<'db> {
    #[returns(copy)]
    pub id: ProcId,
    #[tracked]
    pub tree: Subtree,
}

impl<'db> Unit<'db> {
    /// Its ranges count from its own start.
    pub fn element(self, db: &'db dyn Db) -> Element<'db> {
        Element::new(&self.tree(db).0, TextSize::default())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Subtree(pub GreenNode);

/// An untouched procedure is the very same node as before, so nothing is gained by looking inside.
impl PartialEq for Subtree {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(&raw const *self.0, &raw const *other.0)
    }
}

/// Where each procedure is, with the top level first.
#[salsa::tracked]
pub(super) fn outline(db: &dyn Db, input: Input) -> Vec<Extent> {
    let root = parse(db, input).root();
    let mut procedures = Vec::new();
    ast::procedures(root, &mut procedures);
    let mut seen = FxHashMap::default();
    let extent = |id, element: Element, name| {
        Some(Extent {
            id,
            range: element.range(),
            name,
            tree: Subtree(element.green()?.to_owned()),
        })
    };
    let named = procedures.into_iter().filter_map(|procedure| {
        let name = procedure.child(Kind::ProcedureName);
        let text = name.map_or("", Element::text);
        let earlier = *seen.entry(text).and_modify(|count| *count += 1).or_insert(0);
        extent(db.names().procedure(text, earlier), procedure, name.map(Element::range))
    });
    extent(ProcId::TOP_LEVEL, root, None).into_iter().chain(named).collect()
}

/// The stretch of the file that a unit takes up.
#[derive(PartialEq)]
pub(super) struct Extent {
    pub id: ProcId,
    pub range: TextRange,
    pub name: Option<TextRange>,
    tree: Subtree,
}

#[salsa::tracked]
pub(super) fn units(db: &dyn Db, input: Input) -> Vec<Unit<'_>> {
    let extents = outline(db, input);
    db.previous().keep_only(extents.iter().map(|extent| extent.id));
    extents
        .iter()
        .map(|extent| Unit::new(db, extent.id, extent.tree.clone()))
        .collect()
}

#[salsa::tracked]
fn signature<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Signature {
    Signature::of(unit.id(db), unit.element(db), db.names())
}

#[salsa::tracked]
pub(super) fn signatures(db: &dyn Db, input: Input) -> Signatures {
    // Of two procedures with one name, calls go to the first.
    let procedures = units(db, input)[1..].iter().rev();
    procedures
        .map(|&unit| (db.names().of_procedure(unit.id(db)), signature(db, unit).clone()))
        .collect()
}
