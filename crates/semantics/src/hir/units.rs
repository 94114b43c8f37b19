//! Cuts a file into its units: the top level, and each procedure. A unit is built and lowered on its own.

use base::text::TextRange;
use rustc_hash::FxHashMap;
use syntax::{Element, Kind, ast};

use super::{Names, ProcId};

#[derive(Clone, Copy)]
pub struct Unit<'a> {
    pub id: ProcId,
    /// The whole file, for the top level.
    pub syntax: Element<'a>,
    pub name: Option<TextRange>,
}

/// The top level, and then the procedures in text order.
pub fn units<'a>(file: Element<'a>, names: &Names) -> Vec<Unit<'a>> {
    let mut units = vec![Unit {
        id: ProcId::TOP_LEVEL,
        syntax: file,
        name: None,
    }];
    let mut procedures = Vec::new();
    ast::procedures(file, &mut procedures);
    let mut namesakes: FxHashMap<&str, usize> = FxHashMap::default();
    for syntax in procedures {
        let name = syntax.child(Kind::ProcedureName);
        let text = name.map_or("", Element::text);
        let earlier = namesakes.entry(text).or_default();
        units.push(Unit {
            id: names.procedure(text, *earlier),
            syntax,
            name: name.map(Element::range),
        });
        *earlier += 1;
    }
    units
}
