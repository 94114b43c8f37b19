//! The `.analysis` files that come with while-lsp. Each serves as a template. All but the four classical ones, which
//! are built in, can also be run by name.

use std::sync::LazyLock;

use super::{Definition, link};
use crate::analyses::support::Provenance;
use crate::analyses::{BUILT_IN, Catalogue};

pub const TEXTS: [&str; 13] = [
    include_str!("dominators.analysis"),
    include_str!("post-dominators.analysis"),
    include_str!("definitely-assigned.analysis"),
    include_str!("partially-available-expressions.analysis"),
    include_str!("tainted.analysis"),
    include_str!("parity.analysis"),
    include_str!("anticipated.analysis"),
    include_str!("will-be-available.analysis"),
    include_str!("earliest.analysis"),
    include_str!("postponable.analysis"),
    include_str!("earliest-or-postponable.analysis"),
    include_str!("latest.analysis"),
    include_str!("used.analysis"),
];

/// The four classical analyses, each with the name of the built-in one that it equals. They are only templates.
pub const CLASSICAL: [(&str, &str); 4] = [
    ("lv", include_str!("../classical/live.analysis")),
    ("rd", include_str!("../classical/reaching.analysis")),
    ("ae", include_str!("../classical/available.analysis")),
    ("vb", include_str!("../classical/busy.analysis")),
];

/// The analyses that every document has: the built-in ones, and then the library's.
pub static STANDARD: LazyLock<Catalogue> = LazyLock::new(|| {
    link(
        &BUILT_IN,
        TEXTS
            .into_iter()
            .filter_map(|text| Definition::read(text).entry(Provenance::Library(text))),
    )
});
